//! The three levels of JavaScripty, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod binding;
mod errors;
mod hints;
mod levels;
mod rules;
mod values;

use serde_json::Value;

/// The result of `run --json`, at the given level.
fn run(level: &str, program: &str) -> Value {
    common::steplab(&["run", "--json", "--lang", level, "-"], program).result()
}

/// What the REPL answers to `entries`, errors last.
fn repl(level: &str, entries: &str) -> String {
    common::steplab(&["--lang", level], entries).text()
}
