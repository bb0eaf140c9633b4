//! What rule files cost where maps are large, derivations deep, or a search does not end.

use anyhow::Result;

use crate::measure::{STEPLAB, measure, measure_ending};

struct Job {
    title: &'static str,
    arguments: &'static [&'static str],
    program: fn(usize) -> String,
    /// It is run at this size, and at ten times it.
    size: usize,
}

const JOBS: [Job; 4] = [
    Job {
        title: "nested `val`s, by `fae`",
        arguments: &["run", "--lang", "fae", "-"],
        program: |count| (0..count).map(|key| format!("val x{key} = {key}; ")).collect::<String>() + "x0",
        size: 4000,
    },
    Job {
        title: "variables assigned twice, by `imp`",
        arguments: &["run", "--lang", "imp", "-"],
        program: |count| (0..2 * count).map(|key| format!("x{} := 1; ", key % count)).collect::<String>() + "skip",
        size: 2000,
    },
    Job {
        title: "terms of a sum, derived in `fae`",
        arguments: &["derive", "--lang", "fae", "-"],
        program: |count| "1 + ".repeat(count) + "1",
        size: 1600,
    },
    Job {
        title: "redexes, by the relation of `lambda-beta`",
        arguments: &["run", "--lang", "lambda-beta", "-"],
        program: |count| "(λx. x) (".repeat(count) + "y" + &")".repeat(count),
        size: 900,
    },
];

pub fn section() -> Result<()> {
    println!("| rule files | size | seconds | ten times the size |\n|---|--:|--:|--:|");
    for Job { title, arguments, program, size } in JOBS {
        let small = measure(STEPLAB, arguments, &program(size))?.seconds;
        let large = measure(STEPLAB, arguments, &program(10 * size))?.seconds;
        println!("| {title} | {size} | {small:.3} | {large:.3} |");
    }
    let endless = format!("{}/tests/relations/fixtures/endless.rules", env!("CARGO_MANIFEST_DIR"));
    let search = measure_ending(3, STEPLAB, &["run", "--lang", &endless, "-"], "S(S(S(Z)))")?;
    println!("| a search that cannot end | | {:.3} | |", search.seconds);
    Ok(())
}
