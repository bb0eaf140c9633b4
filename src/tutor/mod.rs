//! Checks written reductions, writes answer keys, sets exercises and runs quizzes, in any language.

mod assignment;
mod compare;
mod diagnose;
mod exercises;
mod follow;
mod hints;
mod key;
mod marker;
mod marking;
mod naming;
mod position;
mod quiz;
mod reading;
mod seek;
mod steps;
mod verdict;
mod written;

pub use assignment::Assignment;
pub use exercises::exercises;
pub use key::answer_key;
pub use marker::{Marker, Report};
pub use position::HORIZON;
pub use quiz::Quiz;
pub use verdict::{Status, Verdict};
pub use written::Demands;
