//! `steplab check`, `steplab exercise` and the quiz.

mod class;
#[path = "../common/mod.rs"]
mod common;
mod exercises;
mod keys;
mod quiz;
mod relations;
mod sequences;
mod styles;
mod written;

use serde_json::Value;

/// Marks each text as a file with its extension, all in one run.
fn verdicts<'t>(flags: &[&str], files: impl IntoIterator<Item = (&'t str, &'t str)>) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    let write = |(index, (extension, text)): (usize, (&str, &str))| {
        std::fs::write(folder.path().join(format!("{index:05}{extension}")), text).unwrap();
    };
    let count = files.into_iter().enumerate().map(write).count();
    let outcome = common::steplab_in(folder.path(), &[&["check", "--json", "."], flags].concat(), "");
    assert_eq!(outcome.json().len(), count, "{outcome:?}");
    outcome.json()
}

fn exercises(language: &str, extra: &[&str]) -> String {
    let outcome = common::steplab(&[&["exercise", "--lang", language], extra].concat(), "");
    assert_eq!(outcome.status, 0, "{language} {extra:?}: {outcome:?}");
    outcome.stdout
}

fn is_thorough() -> bool {
    std::env::var_os("STEPLAB_THOROUGH").is_some()
}
