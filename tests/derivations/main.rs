//! Reading, marking and writing derivation trees.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod copl;
mod notations;
mod properties;
mod sizes;

use common::steplab;
use serde_json::Value;

/// What `check --json` says of `text`.
fn checked(language: &str, flags: &[&str], text: &str) -> Value {
    steplab(&[&["check", "--json", "--lang", language], flags, &["-"]].concat(), text).result()
}

fn wrong_nodes(result: &Value) -> Vec<Value> {
    result["wrong_nodes"].as_array().cloned().unwrap_or_default()
}

/// What `derive --goal` writes.
fn derived(language: &str, goal: &str, flags: &[&str]) -> String {
    let outcome = steplab(&[&["derive", "--lang", language, "--goal", goal], flags].concat(), "");
    assert_eq!(outcome.status, 0, "{language}: {goal}\n{}", outcome.text());
    outcome.stdout
}
