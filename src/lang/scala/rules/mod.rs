//! The rule tables.

pub mod big;
pub mod small;
pub mod typing;
pub mod vocabulary;

use crate::semantics::{Judgment, RuleEntry};

pub fn all() -> Vec<RuleEntry> {
    let tables = [(Judgment::Step, small::TABLE), (Judgment::Eval, big::TABLE), (Judgment::Type, typing::TABLE)];
    let entries =
        tables.map(|(judgment, table)| table.iter().map(move |row| row.entry(judgment, &vocabulary::NOTATION, true)));
    entries.into_iter().flatten().collect()
}
