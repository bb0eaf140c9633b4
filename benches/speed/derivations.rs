//! Marking derivation trees: a class of small ones, and single large ones.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::measure::{STEPLAB, measure};

const FILES: usize = 1000;
/// Its typing derivation has 15 nodes.
const GOAL: &str = r"|- (\f:Nat -> Nat. \x:Nat. if iszero x then f x else succ (f 0)) (\y:Nat. y) : ?";
const RAISED: [&str; 4] = ["--max-source", "256", "--max-output", "256"];

fn derived(arguments: &[&str]) -> Result<String> {
    let output = Command::new(STEPLAB).arg("derive").args(arguments).output()?;
    ensure!(output.status.success(), "derive {arguments:?} ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

pub fn section() -> Result<()> {
    println!("\n| `check` on derivations | seconds | MB | result |\n|---|--:|--:|---|");
    let class = tempfile::tempdir()?;
    let tree = derived(&["--lang", "stlc", "--goal", GOAL, "--width", "400", "--full"])?;
    for number in 0..FILES {
        fs::write(class.path().join(format!("{number}.txt")), &tree)?;
    }
    let marked = measure(STEPLAB, &["check", "--lang", "stlc", &class.path().to_string_lossy()], "")?;
    println!(
        "| {FILES} files, each a tree of 15 nodes | {:.2} | {:.0} | {} |",
        marked.seconds, marked.megabytes, marked.tail
    );

    for number in [14, 19] {
        let goal = format!(
            "|- let rec fib = fun n -> if n < 3 then 1 else fib (n - 1) + fib (n - 2) in fib {number} evalto ?"
        );
        let tree =
            derived(&[&["--lang", "copl-evalml3", "--format", "braces", "--goal", &goal], &RAISED[..]].concat())?;
        let marked = measure(STEPLAB, &[&["check", "--lang", "copl-evalml3", "-"], &RAISED[..]].concat(), &tree)?;
        let size = tree.len() as f64 / 1e6;
        println!(
            "| fib {number} in EvalML3, {size:.1} MB | {:.2} | {:.0} | {} |",
            marked.seconds, marked.megabytes, marked.tail
        );
    }
    Ok(())
}
