//! Reads and marks derivation trees, in any notation and any language.
//!
//! `layout` finds a tree of texts, `reader` has the language read each, and `marker` has it judge each node.

mod abbreviations;
#[cfg(target_family = "wasm")]
mod editing;
mod exercises;
mod formulas;
mod goals;
mod layout;
mod marked;
mod marker;
mod reader;
mod signs;
mod texts;
mod tree;

pub use exercises::tree_exercises;
pub use goals::{concluded, credit, derive_goal};
pub use texts::{FoundTrees, mark_trees};
pub use tree::TreeOptions;
#[cfg(target_family = "wasm")]
pub use {
    editing::{mark_tree, read_trees, wanted_premises},
    marked::{MarkedTree, Standing},
    tree::TextTree,
};
