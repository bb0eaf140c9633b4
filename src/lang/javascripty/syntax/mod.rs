//! Reading and printing JavaScripty.

pub mod advice;
pub mod construct;
pub mod errors;
pub mod forms;
pub mod grammar;
pub mod parse;
pub mod parse_signatures;
pub mod print;
pub mod print_signatures;
pub mod reader;
pub mod refusals;
pub mod summary;
pub mod terms;
pub mod tree;
pub mod warnings;
