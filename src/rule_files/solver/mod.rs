//! Compiled rules, and the search for derivations.

pub mod claims;
mod clause;
pub mod code;
pub mod evaluate;
mod faults;
pub mod first_answer;
mod frame;
mod output;
pub mod prepare;
pub mod record;
mod recording;
pub mod unknowns;
