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
mod verdict;

pub use check::check;
pub use compare::{Addresses, compare};
pub use exercises::exercises;
pub use key::answer_key;
pub use position::Position;
pub use quiz::Quiz;
pub use verdict::{Status, Verdict};
