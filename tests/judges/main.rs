//! The built-in languages' judges, through `derive` and `check`.

#[path = "../common/mod.rs"]
mod common;

mod derived;
mod goals;
mod written;

use serde_json::Value;

/// The verdict on each of `trees`, which are marked together.
fn verdicts(language: &str, trees: &[String]) -> Vec<Value> {
    let desk = common::desk::Desk::new();
    let names: Vec<String> = (0..trees.len()).map(|index| format!("{index:05}.txt")).collect();
    let mut arguments = vec!["check", "--lang", language, "--json"];
    for (name, tree) in names.iter().zip(trees) {
        desk.write(name, tree);
        arguments.push(name);
    }
    let verdicts = desk.run(&arguments, "").json();
    assert_eq!(verdicts.len(), trees.len());
    verdicts
}
