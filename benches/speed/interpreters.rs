//! Marking a driver's output, and testing an interpreter of a rule file.

use anyhow::{Result, ensure};

use super::measure::{STEPLAB, measure};

/// What a Lab 3 driver prints for `1 + 1 + … + 1`.
fn sum_trace(terms: usize) -> String {
    let state = |step: usize| {
        let left = terms - 1 - step;
        format!("## {step:4}: {}N({}.0){}\n", "Binary(Plus,".repeat(left), step + 1, ",N(1.0))".repeat(left))
    };
    format!("# Stepping ...\n{}{terms}\n", (0..terms).map(state).collect::<String>())
}

pub fn section() -> Result<()> {
    println!("| job | seconds | peak MB |\n|---|--:|--:|");
    let marked = measure(STEPLAB, &["check", "-"], &sum_trace(500))?;
    ensure!(marked.tail.contains("499 steps follow"), "check said {}", marked.tail);
    println!("| `check` on a driver's 500 states | {:.3} | {:.0} |", marked.seconds, marked.megabytes);
    let tested = measure(STEPLAB, &["test", "--lang", "fae", "--", STEPLAB, "run", "--lang", "fae", "-"], "")?;
    ensure!(tested.tail.contains("6 of 6 rules passed"), "test said {}", tested.tail);
    println!("| `test --lang fae`, on `steplab run` | {:.3} | {:.0} |", tested.seconds, tested.megabytes);
    Ok(())
}
