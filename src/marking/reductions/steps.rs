//! Judges one arrow: its term, and the rules named for it.

use std::rc::Rc;

use super::diagnose::{WrongStep, overruling};
use super::naming::{Chain, chain_text, unknown_name};
use super::reading::WrittenStep;
use super::written::{Written, WrittenState};
use crate::marking::compare::{compare, matching, only_negates};
use crate::marking::position::{Position, Successor};
use crate::marking::text::name_list::means;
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
    /// The lines that only wrote their term in another way.
    pub rewritings: usize,
}

impl Progress {
    /// Whether the student's last term already covers the step from `position` to `next`.
    pub fn covers(&self, position: &Position, next: &Position) -> bool {
        only_negates(position, next)
            && self.term.as_ref().is_some_and(|term| matching(term, next, &self.addresses).is_some())
    }

    pub fn then(&self, state: &WrittenState, position: Position, addresses: Addresses) -> Self {
        let addresses = position.still_in_use(addresses);
        Self { index: self.index + 1, position, addresses, term: Some(Rc::clone(&state.term.tree)), ..*self }
    }
}

/// The note that shows the first of `successors`. `which` is `right` or `next`.
pub fn step_note(which: &str, successors: &[Successor]) -> Option<String> {
    let Successor { after, chain, .. } = successors.first()?;
    let title = match successors.len() {
        1 => format!("the {which} step"),
        count => format!("one of {count} possible steps"),
    };
    Some(format!("{title}: --> {}    by {}", after.shown(), clipped(&chain_text(chain), 400)))
}

pub fn misnamed(place: &Place, why: Verdict) -> Verdict {
    let explained = |why: &str| format!("the right term under the wrong rule: {why}");
    let discreet = why.discreet.as_deref().map(explained);
    Verdict { discreet, ..mistake(place.clone(), explained(&why.message)) }.notes(why.notes)
}

pub fn unnamed(state: &WrittenState) -> Verdict {
    mistake(state.term.excerpt.place(), "the term is right, but the rule that does the work is not named")
}

fn judge_names(written: &Written, state: &WrittenState, step: &Successor) -> Judged<()> {
    let chain = Chain::of(step);
    if let Some((names, place)) = &state.names {
        names.judge(written.registry, chain).map_err(|why| misnamed(place, *why))?;
    }
    if written.requirements.rule_names && !state.names.as_ref().is_some_and(|(names, _)| names.has_last(chain)) {
        return Err(unnamed(state).into());
    }
    Ok(())
}

fn past_the_end(written: &Written, position: &Position, step: &WrittenStep, state: &WrittenState) -> Verdict {
    let mut last = position.clone();
    last.step();
    let why = last.machine.ending().and_then(|ending| ending.err()).map(|error| error.message.clone());
    let message = format!("there is no step to take: the run has ended in {}", quoted(&position.shown()));
    written.unless_passed_over(step.passed_over.as_ref(), mistake(state.term.excerpt.place(), message).notes(why))
}

/// Takes the step that gives `state`. Of a refusal, only what is cheap to find out is said unless it `is_explained`.
pub fn one_step(written: &Written, progress: &Progress, state: &WrittenState, is_explained: bool) -> Judged<Progress> {
    let step = &written.problem.steps[progress.index];
    let addresses = &progress.addresses;
    // A misnamed negation says more than whatever is wrong with the step after it.
    let mut misnamed_negation: Option<Verdict> = None;
    let mut position = progress.position.clone();
    loop {
        let successors = position.successors()?;
        let mut misnamed = None;
        for successor in &successors {
            successor.after.tree()?;
            let Some(addresses) = matching(&state.term.tree, &successor.after, addresses) else { continue };
            match judge_names(written, state, successor) {
                Ok(()) => return Ok(progress.then(state, successor.after.clone(), addresses)),
                Err(mut verdict) => {
                    verdict.notes.splice(0..0, step_note("right", std::slice::from_ref(successor)).map(Into::into));
                    misnamed.get_or_insert(*verdict);
                }
            }
        }
        if let Some(negation) = successors.iter().find(|own| progress.covers(&position, &own.after)) {
            misnamed_negation = misnamed_negation.or(misnamed);
            position = negation.after.clone();
            continue;
        } else if let Some(mut verdict) = misnamed.or(misnamed_negation) {
            let is_it = |step: &&Successor| {
                matching(&state.term.tree, &step.after, addresses).is_some()
                    && judge_names(written, state, step).is_ok()
            };
            if let (Some(first), Some(later)) =
                (successors.first(), position.overruled().unwrap_or_default().iter().find(is_it))
            {
                verdict.message = overruling(&first.chain, &later.chain);
            }
            return Err(verdict.into());
        } else if !is_explained {
            return Err(Verdict::wrong(0, "").into());
        }
        let right_step = step_note("right", &successors);
        if let Some(verdict) = written.strange_word(&state.term) {
            return Err(verdict.notes(right_step).into());
        }
        let verdict = match successors.first() {
            None => past_the_end(written, &position, step, state),
            Some(first) => {
                let unwritten = position.machine.steps() - progress.position.machine.steps();
                let wrong = WrongStep { successors: &successors, attempt: &state.term, addresses, unwritten };
                let verdict = match compare(&state.term.tree, &first.after, addresses) {
                    Err(mismatch) => wrong.diagnose(&mismatch),
                    Ok(_) => Verdict::wrong(0, "this is not what the step gives"),
                };
                let passed_over =
                    step.passed_over.as_ref().filter(|_| successors.len() > 1 || wrong.steps_taken().is_some());
                written.unless_passed_over(passed_over, verdict.notes(right_step))
            }
        };
        return Err(written.unless_misread(progress.index, verdict).into());
    }
}

/// Takes a line that must be the term before it, in other words.
pub fn same_term(written: &Written, progress: &Progress, state: &WrittenState) -> Judged<Progress> {
    let Progress { position, addresses, .. } = progress;
    let mismatch = match compare(&state.term.tree, position, addresses) {
        Ok(addresses) => {
            let rewritings = progress.rewritings + 1;
            return Ok(Progress { rewritings, ..progress.then(state, position.clone(), addresses) });
        }
        Err(mismatch) => mismatch,
    };
    position.tree()?;
    let step = &written.problem.steps[progress.index];
    let sign = quoted(&written.whole.text[step.arrow.span.clone()]);
    let is_step = |own: &Successor| matching(&state.term.tree, &own.after, addresses).is_some();
    let verdict = if position.successors()?.iter().any(is_step) {
        let message = format!("this is a step, and {sign} is for a line that only renames, brackets or unfolds");
        mistake(state.term.excerpt.place(), message)
    } else {
        let message =
            format!("this is not the same term: after {sign} only bound names, brackets and definitions may change");
        mistake(state.term.excerpt.locate(&mismatch.span), message)
    };
    let verdict =
        written.unless_misread(progress.index, written.unless_passed_over(step.passed_over.as_ref(), verdict));
    Err(written.strange_word(&state.term).unwrap_or(verdict).into())
}

/// The verdict on a name after a `-->*` that none of its steps uses.
pub fn unused_name(written: &Written, from: &Position, place: &Place, name: &str) -> Verdict {
    let why = unknown_name(&*from.language, written.registry, name);
    misnamed(place, why.unwrap_or(Verdict::wrong(0, format!("no step here uses {name}"))))
}

/// Each name after a `-->*` must be a rule that one of its steps uses.
pub fn check_names_used(written: &Written, state: &WrittenState, from: &Position, until: u64) -> Judged<()> {
    let Some((names, place)) = &state.names else { return Ok(()) };
    let mut position = from.clone();
    let mut unused: Vec<&str> = names.each().collect();
    let mut seen_depth = 0;
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(&name) = unused.first() {
        let machine = &position.machine;
        let mut used: Vec<Rule> =
            (seen_depth..machine.search_depth()).filter_map(|level| machine.search_rule(level)).collect();
        used.extend((seen_depth..=machine.search_depth()).flat_map(|level| machine.explainer().other_names(level)));
        let Some(last) = (machine.steps() < until).then(|| position.step()).flatten() else {
            return Err(unused_name(written, from, place, name).into());
        };
        for rule in used.into_iter().chain([last]).filter(|&rule| seen.insert(rule)) {
            unused.retain(|name| !means(&*from.language, rule.name, name));
        }
        // The innermost frame that was kept may have moved on to its next operand.
        seen_depth = position.machine.kept_depth().saturating_sub(1);
    }
    Ok(())
}
