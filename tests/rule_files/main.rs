//! Languages from rule files, through the command line and the REPL.

#[path = "../common/mod.rs"]
mod common;
mod counterexample;
mod format;
mod handouts;
mod limits;
mod mistakes;
mod repl;
mod tools;

use common::Outcome;
use common::desk::Desk;

fn is_thorough() -> bool {
    std::env::var_os("STEPLAB_THOROUGH").is_some()
}

/// Runs the binary where the fixtures are.
fn steplab(arguments: &[&str], input: &str) -> Outcome {
    common::steplab_in(
        &std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rule_files/fixtures"),
        arguments,
        input,
    )
}

/// Runs the binary with `--lang mine.rules`, a file that holds `rules`.
fn with_rules(rules: &str, arguments: &[&str]) -> Outcome {
    Desk::new().write("mine.rules", rules).run(&[arguments, &["--lang", "mine.rules"]].concat(), "")
}
