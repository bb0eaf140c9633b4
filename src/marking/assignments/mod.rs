//! A homework of several kinds of problem, from its TOML file to each student's marks. Nothing here does I/O.

pub mod answers;
mod counterexamples;
pub mod feedback;
mod file;
pub mod grading;
mod headings;
mod key;
mod load;
mod loose_rules;
mod mark;
mod outcome;
pub mod paper;
mod problem;
mod programs;
mod results;
mod rule_answers;
pub mod student;
mod students_copy;

#[cfg(any(target_family = "wasm", fuzzing))]
pub use grading::mark_answer;
pub use load::{Defaults, load};
pub use mark::{ProblemMark, Standing};
pub use problem::{Homework, Problem};
#[cfg(target_family = "wasm")]
pub use problem::{Property, Task};
pub use students_copy::{self_contained_copy, students_copy, toml_of_problems};
