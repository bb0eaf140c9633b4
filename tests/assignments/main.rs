//! Whole homeworks: reading one, marking a class, and what is made for students.

mod answers;
mod class;
#[path = "../common/mod.rs"]
mod common;
mod documents;
mod kinds;
mod manual;
mod mistakes;

use std::path::Path;

use common::desk::Desk;
use serde_json::Value;

/// A desk with the example homework, its rule files and its class.
fn homework() -> Desk {
    fn copy(desk: &Desk, folder: &Path, inside: &Path) {
        for entry in std::fs::read_dir(folder.join(inside)).unwrap() {
            let name = inside.join(entry.unwrap().file_name());
            match std::fs::read(folder.join(&name)) {
                Ok(bytes) => drop(desk.write(name.to_str().unwrap(), bytes)),
                Err(_) => copy(desk, folder, &name),
            }
        }
    }
    let desk = Desk::new();
    copy(&desk, &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/assignments/homework"), Path::new(""));
    desk
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

fn scores(student: &Value) -> Value {
    student["problems"].as_array().unwrap().iter().map(|problem| problem["score"].clone()).collect()
}

/// The marks of one file of answers.
fn marked(assignment: &str, answers: &str) -> Value {
    let desk = Desk::new();
    desk.write("hw.toml", assignment).write("work.txt", answers);
    desk.run(&words("check --json --assignment hw.toml work.txt"), "").result()
}
