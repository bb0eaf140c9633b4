//! Marks students' work and sets exercises and quizzes, in any language.

pub mod assignment;
pub mod assignments;
pub mod compare;
pub mod derivations;
pub mod drawing;
mod exercises;
pub mod hints;
pub mod interpreters;
pub mod position;
pub mod quiz;
pub mod reductions;
pub mod text;
pub mod verdict;

pub use assignment::Assignment;
pub use exercises::{aimed_exercises, exercises};
pub use position::HORIZON;
pub use quiz::Quiz;
pub use reductions::key::answer_key;
pub use reductions::marker::{FileMarks, Marker};
#[cfg(target_family = "wasm")]
pub use reductions::marking::{LineMark, LineStanding};
pub use reductions::set_problem::mark_reduction;
#[cfg(target_family = "wasm")]
pub use reductions::set_problem::{LineMarks, mark_lines};
pub use reductions::written::Requirements;
pub use verdict::{Status, Verdict};
