//! Programs and states: from text to terms, and from terms to the trees that the tutor compares.

pub mod lexicon;
pub mod notation;
pub mod reader;
mod syntax_errors;
pub mod tree;
