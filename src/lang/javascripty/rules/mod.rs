//! The rule tables of the three levels.

pub mod big;
pub mod casts;
pub mod small;
pub mod typing;
pub mod vocabulary;

use std::ops::RangeInclusive;

use super::syntax::Level;
use crate::semantics::{Judgment, RuleEntry};

type Levels = RangeInclusive<Level>;

const ALL: Levels = Level::Jsy3..=Level::Jsy5;
const JSY3: Levels = Level::Jsy3..=Level::Jsy3;
const JSY4: Levels = Level::Jsy4..=Level::Jsy4;
const JSY5: Levels = Level::Jsy5..=Level::Jsy5;
const PURE: Levels = Level::Jsy3..=Level::Jsy4;
const TYPED: Levels = Level::Jsy4..=Level::Jsy5;

pub fn of_level(level: Level) -> Vec<RuleEntry> {
    let tables = [
        (Judgment::Step, small::TABLE),
        (Judgment::Eval, big::TABLE),
        (Judgment::Type, typing::TABLE),
        (Judgment::Cast, casts::TABLE),
    ];
    let rows = tables.into_iter().flat_map(|(judgment, table)| table.iter().map(move |row| (judgment, row)));
    let rows = rows.filter(|(_, row)| row.scope.contains(&level));
    rows.map(|(judgment, row)| row.entry(judgment, &vocabulary::NOTATION, level == Level::Jsy5)).collect()
}
