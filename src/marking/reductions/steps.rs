//! Judges one arrow: its term, and the rules named for it.

use std::rc::Rc;

use super::diagnose::WrongStep;
use super::naming::{Chain, chain_text, unknown_name};
use super::reading::{WrittenStep, same_name};
use super::written::{Line, Written};
use crate::marking::compare::{compare, matching, only_negates};
use crate::marking::position::Position;
use crate::marking::verdict::{Judged, Verdict, mistake};
use crate::semantics::words::{clipped, quoted};
use crate::semantics::{Addresses, Place, Rule, Tree};

/// How far a reduction has been followed.
#[derive(Clone)]
pub struct Progress {
    /// The index of the next step.
    pub index: usize,
    pub position: Position,
    pub addresses: Addresses,
    /// The last term, as the student wrote it.
    pub term: Option<Rc<Tree>>,
    /// The steps that stars have passed over.
    pub skipped: u64,
}

impl Progress {
    /// Whether the student's last term already covers the step from `position` to `next`.
    pub fn covers(&self, position: &Position, next: &Position) -> bool {
        only_negates(position, next)
            && self.term.as_ref().is_some_and(|term| matching(term, next, &self.addresses).is_some())
    }

    pub fn then(&self, line: &Line, position: Position, addresses: Addresses) -> Self {
        Self { index: self.index + 1, position, addresses, term: Some(Rc::clone(&line.term.tree)), ..*self }
    }
}

/// `which` is `right` or `next`.
pub fn step_note(which: &str, after: &Position, chain: &[Rule]) -> String {
    format!("the {which} step: --> {}    by {}", after.shown(), clipped(&chain_text(chain), 400))
}

fn misnamed(place: &Place, why: Verdict) -> Verdict {
    mistake(place.clone(), format!("the right term under the wrong rule: {}", why.message)).notes(why.notes)
}

pub fn unnamed(line: &Line) -> Verdict {
    mistake(line.term.excerpt.place(), "the term is right, but the rule that does the work is not named")
}

fn judge_names(written: &Written, line: &Line, before: &Position, rules: &[Rule]) -> Judged<()> {
    let chain = Chain { rules, machine: &*before.machine };
    if let Some((names, place)) = &line.names {
        names.judge(&*before.language, written.registry, chain).map_err(|why| misnamed(place, *why))?;
    }
    if written.demands.rule_names && !line.names.as_ref().is_some_and(|(names, _)| names.has_last(chain)) {
        return Err(unnamed(line).into());
    }
    Ok(())
}

pub fn one_step(written: &Written, progress: &Progress, step: &WrittenStep, line: &Line) -> Judged<Progress> {
    // A misnamed negation says more than whatever is wrong with the step after it.
    let mut misnamed = None;
    let (mut position, addresses) = (progress.position.clone(), &progress.addresses);
    loop {
        let Some((next, chain)) = position.next()? else {
            let mut last = position.clone();
            last.step();
            let why = last.machine.ending().and_then(|ending| ending.err()).map(|error| error.message.clone());
            let message = format!("there is no step to take: the run has ended in {}", quoted(&position.shown()));
            let verdict = written
                .unless_unread(step.passed_over.as_ref(), mistake(line.term.excerpt.place(), message).notes(why));
            return Err(misnamed.or_else(|| written.strange_word(&line.term)).unwrap_or(verdict).into());
        };
        next.tree()?;
        let right_step = || step_note("right", &next, &chain);
        match compare(&line.term.tree, &next, addresses) {
            Ok(addresses) => match judge_names(written, line, &position, &chain) {
                Ok(()) => return Ok(progress.then(line, next, addresses)),
                Err(mut verdict) => {
                    verdict.notes.insert(0, right_step().into());
                    if !progress.covers(&position, &next) {
                        return Err(verdict);
                    }
                    misnamed.get_or_insert(*verdict);
                }
            },
            Err(_) if progress.covers(&position, &next) => {}
            Err(mismatch) => {
                let unwritten = position.machine.steps() - progress.position.machine.steps();
                let wrong = WrongStep { before: &position, after: &next, attempt: &line.term, addresses, unwritten };
                let diagnosis = || {
                    let passed_over = step.passed_over.as_ref().filter(|_| wrong.steps_taken().is_some());
                    written.unless_unread(passed_over, wrong.diagnose(&mismatch).note(right_step()))
                };
                let strange = || written.strange_word(&line.term).map(|verdict| verdict.note(right_step()));
                return Err(misnamed.or_else(strange).unwrap_or_else(diagnosis).into());
            }
        }
        position = next;
    }
}

/// Each name after a `-->*` must be a rule that one of its steps uses.
pub fn check_names_used(written: &Written, line: &Line, from: &Position, until: u64) -> Judged<()> {
    let Some((names, place)) = &line.names else { return Ok(()) };
    let mut position = from.clone();
    let (mut unused, mut seen_depth) = (names.each().collect::<Vec<_>>(), 0);
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(&name) = unused.first() {
        let machine = &position.machine;
        let mut used: Vec<Rule> =
            (seen_depth..machine.search_depth()).filter_map(|level| machine.search_rule(level)).collect();
        used.extend((seen_depth..=machine.search_depth()).flat_map(|level| machine.explainer().other_names(level)));
        let Some(last) = (machine.steps() < until).then(|| position.step()).flatten() else {
            let why = unknown_name(&*from.language, written.registry, name);
            return Err(misnamed(place, why.unwrap_or(Verdict::wrong(0, format!("no step here uses {name}")))).into());
        };
        for rule in used.into_iter().chain([last]).filter(|&rule| seen.insert(rule)) {
            unused.retain(|name| !same_name(rule.name, name));
        }
        // The innermost frame that was kept may have moved on to its next operand.
        seen_depth = position.machine.kept_depth().saturating_sub(1);
    }
    Ok(())
}
