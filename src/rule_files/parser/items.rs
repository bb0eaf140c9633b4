//! The records that a chart is made of.

use std::ops::Range;

use super::lexer::Key;
use super::syntax::GoalId;
use crate::rule_files::terms::grammar::Level;

pub const NONE: u32 = u32::MAX;

/// A route, read up to `dot` from the token `origin` on.
#[derive(Clone, Copy)]
pub struct Waiter {
    pub route: u32,
    pub dot: u32,
    pub origin: u32,
    /// The item that has read those symbols, unless there are none.
    pub item: u32,
}

pub struct Item {
    pub waiter: Waiter,
    pub links: u32,
}

/// A goal that has been read, from its outlook's origin to `end`.
pub struct Phrase {
    pub outlook: u32,
    pub end: u32,
    pub links: u32,
}

/// One way to have read an item or a phrase.
#[derive(Clone, Copy)]
pub enum Advance {
    /// `waiter` took a phrase, or a token if that is `NONE`.
    Took { route: u32, item: u32, phrase: u32 },
    /// A chain of outlooks leads here from this phrase.
    Chain(u32),
}

pub struct Link {
    pub step: Advance,
    pub next: u32,
}

/// A goal that is read from `origin`, with this level down its right edges, and these readings of the next token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Situation {
    pub origin: u32,
    pub goal: GoalId,
    pub right: Level,
    pub next: [Key; 2],
}

/// What can come of a situation.
pub struct Outlook {
    pub origin: u32,
    pub right: Level,
    /// Those that can go on.
    pub waiters: Range<u32>,
    /// The outlook of the one waiter, if it finishes; and the last of such a chain.
    pub parent: u32,
    pub top: u32,
    pub is_accepted: bool,
    /// The latest phrase that has it.
    pub phrase: u32,
}
