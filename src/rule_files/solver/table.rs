//! What the searching driver keeps for each goal: the answers so far, and the ways in which more may come.

use std::hash::{Hash, Hasher};

use super::output::Printed;
use super::strand::{Parts, Strand};
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality::{fingerprint, identical};
use crate::rule_files::terms::term::Term;
use crate::semantics::Limits;

pub type TableId = usize;

/// Terms whose unknowns are numbered in order of writing, so that two goals which differ only in those are one.
#[derive(Clone)]
pub struct Variant(pub Parts);

impl Hash for Variant {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.iter().for_each(|part| part.as_ref().map_or(0, fingerprint).hash(hasher));
    }
}

impl PartialEq for Variant {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|pair| match pair {
            (Some(a), Some(b)) if a.is(b) => true,
            (Some(a), Some(b)) => {
                let budget = &mut Budget::of(u64::MAX, Limits::default());
                fingerprint(a) == fingerprint(b) && identical(a, b, budget).unwrap_or(false)
            }
            (a, b) => a.is_none() && b.is_none(),
        })
    }
}

impl Eq for Variant {}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Goal {
    pub procedure: usize,
    pub parts: Variant,
    /// It is what a context rule has asked, so that rule is not used again.
    pub is_in_context: bool,
    /// The most rules that a derivation may be high, in a fair round.
    pub height: Option<u32>,
}

pub struct Answer<'r> {
    pub parts: Vec<Term>,
    pub printed: Printed,
    /// The strand that concluded it, if derivations are kept.
    pub proof: Option<Box<Strand<'r>>>,
}

pub struct Task<'r> {
    pub strand: Strand<'r>,
    /// The table that it waits on, and how many of that one's answers it has had.
    pub waits: Option<(TableId, usize)>,
}

/// The use of a rule that came nearest to an answer.
pub struct Failure<'r> {
    pub rank: (usize, bool, bool),
    pub strand: Strand<'r>,
    /// The premise that it stopped at, if that has no answer.
    pub unanswered: Option<TableId>,
}

pub struct Table<'r> {
    pub goal: Goal,
    pub unknowns: u32,
    /// The table that first asked it, and how many judgments that one's rule had derived by then.
    pub asker: Option<(TableId, usize)>,
    pub untried: &'r [usize],
    /// The next to work on is last.
    pub tasks: Vec<Task<'r>>,
    /// Those that wait, through a circle, for a table that is being worked on.
    pub blocked: Vec<Task<'r>>,
    /// The least depth of such a table.
    pub lowest: usize,
    pub answers: Vec<usize>,
    /// Its place among the tables that are being worked on.
    pub depth: Option<usize>,
    /// When it was last left with only blocked tasks, and the outermost table that those waited for.
    pub stalled: Option<(u64, TableId)>,
    /// Its first answer is its only one.
    pub has_one_answer: bool,
    pub is_complete: bool,
    /// Some way to an answer was given up, so there may be more than it has.
    pub is_cut: bool,
    /// Something has waited for it through a circle.
    pub is_looping: bool,
    pub nearest: Option<Box<Failure<'r>>>,
}

impl Table<'_> {
    pub fn complete(&mut self) {
        self.is_complete = true;
        self.untried = &[];
        self.tasks = Vec::new();
        self.blocked = Vec::new();
    }
}
