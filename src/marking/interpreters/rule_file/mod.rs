//! Any language from a rule file. Its interpreters get a program in its own syntax, and print the result.

mod aiming;
mod course;
mod expectation;
mod results;

pub use course::RuleFile;
