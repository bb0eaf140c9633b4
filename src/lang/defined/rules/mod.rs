//! Compiled rules, and the search for derivations.

pub mod claims;
pub mod code;
pub mod evaluate;
mod faults;
mod output;
pub mod record;
pub mod solver;
