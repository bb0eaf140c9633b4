//! The rule tables.

pub mod big;
pub mod small;
pub mod typing;
pub mod vocabulary;

use crate::semantics::{JudgmentKind, RuleEntry};

pub fn all() -> Vec<RuleEntry> {
    let tables =
        [(JudgmentKind::Step, small::TABLE), (JudgmentKind::Eval, big::TABLE), (JudgmentKind::Type, typing::TABLE)];
    let entries =
        tables.map(|(judgment, table)| table.iter().map(move |row| row.entry(judgment, &vocabulary::NOTATION, true)));
    entries.into_iter().flatten().collect()
}
