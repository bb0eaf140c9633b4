//! Checks written reductions, writes answer keys, sets exercises and runs quizzes, in any language.

mod check;
mod compare;
mod diagnose;
mod exercises;
mod key;
mod naming;
mod position;
mod quiz;
mod seek;
mod sequence;

pub use check::{Status, Verdict, check};
pub use exercises::exercises;
pub use key::answer_key;
pub use quiz::Quiz;
