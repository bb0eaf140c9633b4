//! Reads a rule file, and says what is wrong with it.

pub mod assemble;
mod compile;
mod computation_syntax;
mod line_errors;
mod lines;
mod map_errors;
pub mod merge;
mod notes;
mod outline;
mod precedence;
mod premises;
mod rows;
mod rule_syntax;
mod signatures;
mod sorts;
mod sugar;
pub mod warnings;
