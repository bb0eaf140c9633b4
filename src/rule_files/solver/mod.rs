//! Compiled rules, and the search for derivations.

pub mod claims;
pub mod code;
pub mod evaluate;
mod faults;
pub mod first_answer;
mod frame;
mod output;
pub mod record;
mod recording;
