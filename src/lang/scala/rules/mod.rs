//! The rule tables.

pub mod big;
pub mod small;
pub mod typing;
pub mod vocabulary;

use crate::semantics::{Judgment, RuleEntry};

pub fn all() -> Vec<RuleEntry> {
    let steps = small::TABLE.iter().map(|row| row.entry(Judgment::Step).with_memory());
    let evaluations = big::TABLE.iter().map(|row| row.entry(Judgment::Eval));
    steps.chain(evaluations).chain(typing::TABLE.iter().map(|row| row.entry(Judgment::Type))).collect()
}
