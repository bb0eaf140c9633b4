//! Marking a whole class.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::measure::{STEPLAB, measure_ending};

const STUDENTS: usize = 200;

pub fn section() -> Result<()> {
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/assignments/homework");
    let assignment = example.join("homework.toml").display().to_string();
    println!("| work | seconds | peak MB |\n|---|--:|--:|");
    // Right rules are the dearest answer, since they are tried on every program.
    for (title, file, students, status) in [
        ("200 students, every answer right", "class/first.md", STUDENTS, 0),
        ("200 students, every answer wrong", "class/second.txt", STUDENTS, 1),
        ("one student, four runaway answers", "others/runaway.txt", 1, 1),
    ] {
        let class = tempfile::tempdir()?;
        for student in 0..students {
            fs::copy(example.join(file), class.path().join(format!("student-{student}.txt")))?;
        }
        let arguments = ["check", "--json", "--assignment", &assignment, &class.path().to_string_lossy()];
        let marked = measure_ending(status, STEPLAB, &arguments, "")?;
        ensure!(marked.tail.contains("\"points\":22"), "the marking gave {}", marked.tail);
        println!("| {title} | {:.2} | {:.0} |", marked.seconds, marked.megabytes);
    }
    Ok(())
}
