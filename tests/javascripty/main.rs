//! The dialects of JavaScripty, through the real binary and the library.

#[path = "../common/mod.rs"]
mod common;

mod binding;
mod editions;
mod errors;
mod hints;
mod levels;
mod rules;
mod syntax;
mod values;

use serde_json::Value;
use steplab::Stepper;

const DIALECTS: &str = "jsy3 jsy4 jsy5 jsy4-2016 jsy5-2016 jsy3-2024 jsy4-2024 jsy5-2024";

/// The value of a program, or the report of its error.
fn outcome(dialect: &str, program: &str) -> Result<String, String> {
    let mut stepper = Stepper::new(dialect, program).map_err(|error| error.to_string())?;
    while stepper.step().map_err(|error| error.to_string())?.is_some() {}
    Ok(stepper.value().unwrap())
}

/// The result of `run --json`, at the given level.
fn run(level: &str, program: &str) -> Value {
    common::steplab(&["run", "--json", "--lang", level, "-"], program).result()
}

/// What the REPL answers to `entries`, errors last.
fn repl(level: &str, entries: &str) -> String {
    common::steplab(&["--lang", level], entries).text()
}
