//! Compiled rules, and the two drivers that find derivations: `first_answer` for rules that say at each point what to
//! do next, and `tabling` for those that need a search.

pub mod advance;
pub mod claims;
mod clause;
pub mod code;
mod contexts;
pub mod evaluate;
mod faults;
pub mod first_answer;
mod frame;
mod moves;
mod output;
pub mod prepare;
mod proofs;
pub mod record;
mod recording;
mod schemes;
mod search;
pub mod strand;
mod supply;
pub mod table;
pub mod tabling;
pub mod unknowns;
