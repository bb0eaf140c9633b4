//! What the `run`, `eval` and `type` lines do with a program.

mod conditions;
mod congruence;
pub mod definition;
mod fast_path;
mod inspect;
pub mod judging;
mod machine;
pub mod session;
