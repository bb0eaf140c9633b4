//! What the `run`, `eval` and `type` lines do with a program.

pub mod definition;
mod inspect;
pub mod judging;
mod machine;
pub mod session;
