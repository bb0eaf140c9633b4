//! What a judge says of a node, and the bookkeeping of the premises written above it.

use super::phrase::Phrase;
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Candidate, Diagnostic, Fault, Formula, Result, Rule, RuleEntry, Ruling};

/// Why the work on a node stops before it has reached its conclusion.
pub enum Stop {
    /// The words that follow the rule's name in a remark.
    Objection(String),
    /// The same, for a premise that is not there.
    Missing(String),
    /// A premise that the rule needs has been left open, so nothing more can be told.
    Open,
    Limit(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        match error.fault {
            Fault::Limit | Fault::Interrupted => Self::Limit(error),
            _ => Self::Objection(format!("does not apply: {error}")),
        }
    }
}

pub type Checked<T> = std::result::Result<T, Stop>;

pub fn object<T>(words: String) -> Checked<T> {
    Err(Stop::Objection(words))
}

/// The objection to a conclusion whose `part` is not what the rule makes it.
pub fn gives<T>(part: &str, found: &str, written: &str) -> Checked<T> {
    object(format!("gives {part}{} here, but {} is written", quoted(found), quoted(written)))
}

/// The judgments written above a node, from which a rule takes what it asks for.
pub struct Premises<T> {
    /// Each with its position among all that is written there. A place is emptied when its premise is taken.
    written: Vec<Option<(usize, T)>>,
    /// The judgments of other kinds.
    strays: Vec<usize>,
    open: usize,
    is_ordered: bool,
    /// All before this have been taken.
    first_left: usize,
    last_taken: Option<usize>,
    pub taken: usize,
}

impl<T> Premises<T> {
    pub fn new(written: Vec<(usize, T)>, strays: Vec<usize>, open: usize, is_ordered: bool) -> Self {
        let written = written.into_iter().map(Some).collect();
        Self { written, strays, open, is_ordered, first_left: 0, last_taken: None, taken: 0 }
    }

    /// The first premise that `is_about` the right thing and has no `fault`. `wanted` says what is missing otherwise.
    pub fn take(
        &mut self,
        is_about: impl Fn(&T) -> bool,
        fault: impl Fn(&T) -> Option<String>,
        wanted: impl Fn() -> String,
    ) -> Checked<T> {
        let mut first_fault = None;
        for index in self.first_left..self.written.len() {
            let Some((_, premise)) = self.written[index].as_ref().filter(|(_, premise)| is_about(premise)) else {
                continue;
            };
            if let Some(fault) = fault(premise) {
                first_fault.get_or_insert(fault);
                continue;
            }
            if self.is_ordered && self.last_taken > Some(index) {
                return object(format!("needs its premises in order, and the one {} stands too early", wanted()));
            }
            self.last_taken = Some(index);
            self.taken += 1;
            let taken = self.written[index].take();
            while matches!(self.written.get(self.first_left), Some(None)) {
                self.first_left += 1;
            }
            return taken.map(|(_, premise)| premise).ok_or(Stop::Open);
        }
        match first_fault {
            Some(fault) => object(fault),
            None if self.open > 0 => Err(Stop::Open),
            None => Err(Stop::Missing(format!("needs a premise {}, and there is none", wanted()))),
        }
    }

    pub fn unasked(&self) -> Vec<usize> {
        let left = self.written.iter().flatten().map(|(position, _)| *position);
        let mut unasked: Vec<usize> = left.chain(self.strays.iter().copied()).collect();
        unasked.sort_unstable();
        unasked
    }
}

/// What the language's own arms made of a node.
pub struct Finding {
    /// The rule that they used, as far as they came.
    pub rule: Option<Rule>,
    /// Other rules of which the node is then an instance too.
    pub also: Vec<Rule>,
    pub outcome: Checked<()>,
    pub unasked: Vec<usize>,
    /// The term of a small step, on which any rule can be tried.
    pub candidate: Option<Candidate>,
}

impl Finding {
    pub fn new(rule: Option<Rule>, outcome: Checked<()>, unasked: Vec<usize>) -> Self {
        Self { rule, also: Vec::new(), outcome, unasked, candidate: None }
    }

    /// The ruling on a node that names the rule `named`.
    pub fn ruling(self, named: Option<&RuleEntry>) -> Result<Ruling> {
        let is_complete = self.outcome.is_ok();
        let fits = |entry: &RuleEntry| match (self.rule, &self.outcome) {
            // Which rule applies may hang on the premise that is open.
            (_, Err(Stop::Open)) if self.candidate.is_none() => entry.premises.iter().any(is_judgment),
            (Some(rule), _) => entry.rule == rule || self.also.contains(&entry.rule),
            (None, Err(Stop::Missing(_))) => entry.premises.iter().any(is_judgment),
            (None, _) => true,
        };
        let misfit = named.filter(|entry| !fits(entry)).map(|entry| misfit(entry, self.candidate.as_ref()));
        let words = match self.outcome {
            Err(Stop::Limit(error)) => return Err(error),
            Err(Stop::Objection(words) | Stop::Missing(words)) => misfit.or(Some(words)),
            Ok(()) | Err(Stop::Open) => misfit,
        };
        let rule = named.map(|entry| entry.rule).or(self.rule);
        let objection = words.map(|words| match (rule, words.strip_prefix("does not apply")) {
            (Some(rule), _) => format!("{rule} {words}"),
            (None, Some(reason)) => format!("no rule applies{reason}"),
            (None, None) => format!("the rule for this term {words}"),
        });
        Ok(Ruling { rule, objection, unasked: if is_complete { self.unasked } else { Vec::new() } })
    }
}

/// Whether a premise of a rule's statement needs a derivation of its own, as a side condition does not.
pub fn is_judgment(premise: &Formula) -> bool {
    premise.pieces.iter().any(|(text, _)| text.contains(['⊢', '⟶', '⇝']))
}

/// Why `entry` is not the rule of a node.
pub fn misfit(entry: &RuleEntry, candidate: Option<&Candidate>) -> String {
    if let Some(candidate) = candidate.filter(|_| !entry.pattern.forms.is_empty()) {
        let term = quoted(&candidate.text);
        if !entry.pattern.forms.contains(&candidate.form) {
            return format!("is about {}, but {term} is {}", listed(&entry.pattern.forms, "or"), candidate.form);
        }
        if let Some(unmet) = entry.unmet(candidate) {
            return format!("does not apply to {term}: {unmet}");
        }
    }
    let premises: Vec<String> = entry.premises.iter().map(|premise| format!("`{premise}`")).collect();
    let from = if premises.is_empty() { String::new() } else { format!(" from {}", listed(&premises, "and")) };
    format!("concludes `{}`{from}, and this node does not have that form", entry.conclusion)
}

/// The objection to a node with a side condition that does not hold.
pub fn false_condition(rule: Option<Rule>, condition: &Phrase) -> String {
    match rule {
        Some(rule) => format!("{rule} cannot rest on {}, which is false", condition.quoted()),
        None => format!("{} is false", condition.quoted()),
    }
}
