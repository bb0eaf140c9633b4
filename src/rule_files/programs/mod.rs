//! Programs, states and written judgments: from text to terms, and from terms to the trees that markers compare.

mod building;
mod conditions;
pub mod judgment_syntax;
pub mod lexicon;
pub mod notation;
mod parsing;
pub mod problems;
pub mod questions;
pub mod reader;
pub mod statements;
mod syntax_errors;
pub mod tree;
