//! What rule files can do by search: relations, unknowns, sequences, contexts and cycles; and the judging of their nodes.

#[path = "../common/mod.rs"]
mod common;
mod enumeration;
mod judging;
mod running;

use std::path::Path;

use common::Outcome;

/// Runs the binary where the fixtures are.
fn steplab(arguments: &[&str], input: &str) -> Outcome {
    common::steplab_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/relations/fixtures"), arguments, input)
}
