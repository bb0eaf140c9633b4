//! Marks students' work and sets exercises and quizzes, in any language.

mod assignment;
mod compare;
mod exercises;
mod hints;
pub mod interpreters;
mod position;
mod quiz;
mod reductions;
mod verdict;

pub use assignment::Assignment;
pub use exercises::exercises;
pub use position::HORIZON;
pub use quiz::Quiz;
pub use reductions::key::answer_key;
pub use reductions::marker::{Marker, Report};
pub use reductions::written::Demands;
pub use verdict::{Status, Verdict};
