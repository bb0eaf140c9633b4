//! Syntax trees that belong to no language, and the one way to compare them.

mod addresses;
mod comparer;
mod nodes;

pub use addresses::Addresses;
pub use comparer::{Comparer, Difference, Mismatch, Surroundings};
pub use nodes::{Leaf, Subtree, Tree, TreeId, TreeNode};
