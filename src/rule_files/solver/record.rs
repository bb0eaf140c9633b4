//! What the solver can keep of its search: the derivation, or the way that came nearest to one.

use super::code::{Clause, Rules};
use crate::rule_files::terms::term::Term;

#[derive(Clone, Default)]
pub struct Solution {
    pub outputs: Vec<Term>,
    pub printed: Vec<Term>,
}

/// One judgment that was asked.
pub struct Question {
    pub procedure: usize,
    pub inputs: Vec<Term>,
    /// What a relation that has no answer was told of its outputs.
    pub wanted: Vec<Option<Term>>,
    /// Nothing if no rule applies.
    pub outputs: Option<Vec<Term>>,
    /// The rule that applies, or else the one that came furthest. Nothing if no conclusion matches.
    pub attempt: Option<Attempt>,
}

pub struct Attempt {
    pub clause: usize,
    /// How many of the clause's steps held.
    pub steps: usize,
    pub slots: Vec<Option<Term>>,
    /// Each recorded judgment that it asked, after the step that asked it.
    pub premises: Vec<(usize, usize)>,
}

/// Premises come before their conclusions, so the root is last.
pub type Questions = [Question];

impl Attempt {
    /// The value of a metavariable, if it has come to have one.
    pub fn value_of(&self, clause: &Clause, name: &str) -> Option<&Term> {
        let &(_, slot, _) = clause.variables.iter().find(|(own, _, from)| own == name && *from <= self.steps)?;
        self.slots[slot].as_ref()
    }

    /// The record of the judgment that `step` asked last.
    pub fn premise(&self, step: usize) -> Option<usize> {
        self.premises.iter().rfind(|&&(own, _)| own == step).map(|&(_, record)| record)
    }

    /// The judgment that it stopped at, if that has no answer.
    pub fn unanswered(&self, records: &Questions) -> Option<usize> {
        self.premise(self.steps).filter(|&record| records[record].outputs.is_none())
    }

    /// How near it came. Of two that stop equally early, one that waits for an answer says more than a failed test.
    pub(super) fn progress(&self, rules: &Rules, records: &Questions) -> (usize, bool) {
        let clause = &rules.clauses[self.clause];
        let derived = clause.steps[..self.steps].iter().filter(|step| rules.is_judgment(&step.test)).count();
        let waits =
            self.unanswered(records).is_some_and(|record| rules.procedures[records[record].procedure].outputs > 0);
        (derived, waits)
    }
}

impl Question {
    pub fn subject<'r>(&'r self, rules: &Rules) -> Option<&'r Term> {
        self.inputs.get(rules.procedures[self.procedure].subject)
    }
}
