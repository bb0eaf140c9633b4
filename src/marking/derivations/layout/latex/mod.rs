//! Trees in LaTeX.

pub mod document;
mod macros;
mod nested;
pub mod trees;
