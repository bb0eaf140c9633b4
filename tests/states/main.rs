//! What is shown of a state: its layout, its memory, and the names in it.

#[path = "../common/mod.rs"]
mod common;
mod layout;
mod memory;
mod names;

/// A piped session.
fn session(language: &str, lines: &[&str]) -> common::Outcome {
    common::steplab(&["--lang", language], lines.join("\n") + "\n")
}
