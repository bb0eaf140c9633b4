//! Assignments in TOML: `steplab assignment`, and `steplab check` with one.

mod autograder;
mod class;
mod overrides;
mod reading;
mod results;
mod verb;

pub use class::{ClassFlags, Printing, mark_class};
pub use reading::is_homework;
pub use verb::Assignment;
