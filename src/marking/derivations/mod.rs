//! Reads and marks derivation trees, in any notation and any language.
//!
//! `layout` finds a tree of texts, `reader` has the language read each, and `marker` has it judge each node.

mod abbreviations;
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
pub use goals::{Credit, concluded, credit, derive_goal};
pub use marked::{MarkedTree, NodeMark, Standing};
pub use texts::{FoundTrees, mark_tree, mark_trees, read_trees};
pub use tree::{TextNode, TextTree, TreeOptions};
