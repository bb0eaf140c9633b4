//! JavaScripty: one language, in a dialect for each lab of each edition of the course.

mod binding;
mod dialect;
mod display;
mod equality;
mod eval;
mod exercises;
mod fast_path;
mod features;
mod grammar;
mod inspect;
mod language;
mod objects;
mod operators;
mod parse;
mod parse_signatures;
mod print;
mod reader;
mod rules;
mod run_errors;
mod search;
mod side_judgments;
mod step;
mod syntax;
mod syntax_errors;
mod text;
mod tree;
mod type_text;
mod types;
mod typing;
mod value;
mod wrapper;

pub use language::dialects;
