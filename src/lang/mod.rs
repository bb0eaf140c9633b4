//! The languages. Outside their folders, only the registry names them.
#![allow(non_upper_case_globals, reason = "rules keep the names that the handouts give them")]

mod excerpts;
mod extended;
mod javascripty;
mod registry;
mod scala;
#[cfg(test)]
mod shortcut_tests;
mod stack;

pub use javascripty::trees as javascripty_trees;
pub use registry::{Registry, is_rule_file, lowest_fitting};
