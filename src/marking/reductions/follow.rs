//! Follows a written reduction along the machine's own, and gives a verdict.

use std::cell::OnceCell;

use super::diagnose::of_difference;
use super::paths::Paths;
use super::reading::{Attempt, Claim, Phrase, Start, WrittenStep};
use super::seek::{Effort, seek};
use super::steps::{Progress, check_names_used, one_step, same_term, step_note, unnamed, unused_name};
use super::written::{Written, WrittenState};
use crate::marking::compare::{addresses_on_screen, compare, matching};
use crate::marking::position::{HORIZON, Position};
use crate::marking::text::name_list::means;
use crate::marking::verdict::{Judged, Status, Verdict, mistake};
use crate::semantics::words::{counted, grouped, quoted};
use crate::semantics::{Addresses, Diagnostic, Difference, Place, Result, Rule};

/// How far a reduction is right.
pub struct Followed {
    pub first: Position,
    /// Where the first term is written.
    pub place: Place,
    /// How many of its steps are right, and the state after those.
    pub right: usize,
    pub reached: Position,
}

/// A `-->*` whose term may come round again later in the run.
struct Star {
    before: Progress,
    found: Position,
}

struct Follower<'a> {
    written: &'a Written<'a>,
    steps: &'a [WrittenStep],
    /// The default step limit suits one long run, not a class's worth of runaway ones.
    horizon: u64,
    end: OnceCell<Result<Position>>,
    effort: &'a mut Effort,
    stars: Vec<Star>,
}

pub fn follow(written: &Written, start: Start, effort: &mut Effort) -> (Verdict, Followed) {
    let term = written.parsers.terms.state(&*start.language, &start.excerpt).ok();
    let mut position = Position::new(start.language, start.machine, written.parsers.limits());
    position.program = Some(start.program.source);
    let addresses = if position.shows_whole_state() { addresses_on_screen(&position) } else { Addresses::default() };
    let first = position.clone();
    let steps = &written.problem.steps;
    let horizon = written.requirements.steps.unwrap_or(HORIZON);
    let mut follower = Follower { written, steps, horizon, end: OnceCell::new(), effort, stars: Vec::new() };
    let (verdict, last) = follower.follow(Progress { index: 0, position, addresses, term, skipped: 0, rewritings: 0 });
    if let Some(end) = follower.end.get() {
        follower.effort.spend_on_running(end.as_ref().map_or(horizon, |end| end.machine.steps()));
    }
    (verdict, Followed { first, place: start.excerpt.place(), right: last.index, reached: last.position })
}

fn ending_note(end: &Position) -> String {
    format!("the run ends at step {} in {}", grouped(end.machine.steps()), end.shown())
}

impl Follower<'_> {
    /// The verdict, and the furthest that the work is right.
    fn follow(&mut self, mut progress: Progress) -> (Verdict, Progress) {
        let arrows = self.steps.last().map_or(0, |step| step.number);
        let mut furthest: Option<(Verdict, Progress)> = None;
        loop {
            let index = progress.index;
            let error = match self.advance(&progress, furthest.is_some()) {
                Ok(Some(next)) => {
                    progress = next;
                    continue;
                }
                Ok(None) => {
                    let language = progress.position.language.name();
                    return (Verdict::solved(arrows, progress.rewritings, progress.skipped, language), progress);
                }
                Err(error) if error.place.is_some() && !error.is_limit => *error,
                Err(error) => error.at(self.written.place(index)),
            };
            let step = self.steps.get(index).map_or(arrows + 1, |step| step.number.max(1));
            let best = furthest.filter(|(best, _)| best.step >= step).unwrap_or((Verdict { step, ..error }, progress));
            let Some(other) = (best.0.status == Status::Wrong).then(|| self.backtrack()).flatten() else { return best };
            progress = other;
            furthest = Some(best);
        }
    }

    /// Follows one more arrow. Gives nothing once the sequence is complete and right.
    fn advance(&mut self, progress: &Progress, is_retry: bool) -> Judged<Option<Progress>> {
        let (written, index) = (self.written, progress.index);
        if is_retry {
            // A failure looks some way ahead for its diagnosis, which retries must pay for.
            self.effort.spend_on_parsing(64 * written.place(index).span.len())?;
        }
        let Some(step) = self.steps.get(index) else { return self.finish(progress).map(|()| None) };
        step.restated.iter().try_for_each(|restated| self.check_restated(progress, restated))?;
        let Some(target) = &step.target else { return self.trail_off(progress, step).map(|()| None) };
        if step.arrow.claim == Claim::AnySteps && written.requirements.every_step {
            return Err(self.skips(step).into());
        }
        let likeliest = written.state(index, target)?;
        let refusal = match self.take(progress, step, &likeliest, true) {
            Err(refusal) if !refusal.is_limit => refusal,
            taken => return taken.map(Some),
        };
        let others = written.other_states(index, target, &likeliest);
        others.iter().find_map(|other| self.take(progress, step, other, false).ok()).map(Some).ok_or(refusal)
    }

    /// Follows `step` under one reading of its term.
    fn take(
        &mut self,
        progress: &Progress,
        step: &WrittenStep,
        state: &WrittenState,
        is_explained: bool,
    ) -> Judged<Progress> {
        let written = self.written;
        if written.requirements.every_step && state.term.tree.leaves_parts_open() {
            let message = "a part of this state is left open, and the assignment asks for each state in full";
            let next = step_note("right", &progress.position.successors()?);
            return Err(mistake(state.term.excerpt.place(), message).notes(next).into());
        }
        match step.arrow.claim {
            Claim::OneStep => one_step(written, progress, state, is_explained),
            Claim::AnySteps if progress.position.has_choices()? => self.along_any_path(progress, state),
            Claim::AnySteps => self.many_steps(progress, state),
            Claim::Same => same_term(written, progress, state),
            // A rule's name says that the line is a step.
            Claim::OneStepOrSame if state.names.is_some() => one_step(written, progress, state, is_explained),
            Claim::OneStepOrSame => one_step(written, progress, state, false)
                .or_else(|_| same_term(written, progress, state))
                .or_else(|_| one_step(written, progress, state, is_explained)),
        }
    }

    fn skips(&self, step: &WrittenStep) -> Verdict {
        let place = self.written.whole.place(&step.arrow.span);
        mistake(place, "steps are passed over here, and the assignment asks for every one")
    }

    fn check_restated(&self, progress: &Progress, restated: &Phrase) -> Judged<()> {
        let term = self.written.attempt(restated)?;
        if matching(&term.tree, &progress.position, &progress.addresses).is_some() {
            return Ok(());
        }
        let message =
            format!("this step must start where the last one ended, at {}", quoted(&progress.position.shown()));
        Err(self.written.strange_word(&term).unwrap_or_else(|| mistake(term.excerpt.place(), message)).into())
    }

    fn finish(&self, progress: &Progress) -> Judged<()> {
        let mut position = progress.position.clone();
        loop {
            let successors = position.successors()?;
            if successors.is_empty() {
                return Ok(());
            } else if let Some(negation) = successors.iter().find(|own| progress.covers(&position, &own.after)) {
                position = negation.after.clone();
                continue;
            }
            let message = "the reduction stops before the value: this term can still step";
            let verdict = mistake(self.written.place(progress.index), message).notes(step_note("right", &successors));
            let verdict = Verdict { stops_early: true, ..verdict };
            return Err(self.written.unless_passed_over(self.written.problem.passed_over.as_ref(), verdict).into());
        }
    }

    /// Judges an ellipsis at the end.
    fn trail_off(&mut self, progress: &Progress, step: &WrittenStep) -> Judged<()> {
        if self.written.requirements.every_step {
            return Err(self.skips(step).into());
        }
        self.effort.spend_on_parsing(0)?;
        // A low step limit must not make a run that ends pass for one that does not.
        let horizon = self.horizon.max(HORIZON);
        let end = progress.position.unlikely_end(horizon);
        self.effort.spend_on_running(end.as_ref().map_or(HORIZON, |end| end.machine.steps()));
        match end {
            Ok(end) if end.legible(false).is_some() && self.must_end(&progress.position)? => {
                let message = "the reduction stops before the value: `…` is for a run that never ends";
                Err(mistake(self.written.place(progress.index), message).note(ending_note(&end)).into())
            }
            _ => Ok(()),
        }
    }

    /// Whether no choice of steps keeps a run going, given that the first choices do not.
    fn must_end(&mut self, position: &Position) -> Result<bool> {
        Ok(!position.has_choices()? || Paths::from(position)?.all_end(self.effort))
    }

    /// Follows a `-->*` of a relation.
    fn along_any_path(&mut self, progress: &Progress, state: &WrittenState) -> Judged<Progress> {
        let Progress { position: from, addresses, .. } = progress;
        // A long run is beyond any search, but is mostly written to where the first choices lead.
        if state.names.is_none()
            && let Ok(found) = self.along_first_path(progress, state)
        {
            return Ok(found);
        }
        let mut paths = Paths::from(from)?;
        let (number, position, addresses) = match paths.find(&state.term.tree, addresses, self.effort) {
            Ok(Some(found)) => found,
            Ok(None) => {
                let verdict = mistake(state.term.excerpt.place(), "no choice of steps reaches this term");
                let verdict =
                    self.written.unless_misread(progress.index, verdict.notes(step_note("next", &from.successors()?)));
                return Err(self.written.strange_word(&state.term).unwrap_or(verdict).into());
            }
            Err(limit) => return self.along_first_path(progress, state).map_err(|_| limit.into()),
        };
        if let Some((names, place)) = &state.names {
            let is_meant = |rule: Rule, name: &str| means(&*from.language, rule.name, name);
            if let Some(name) = paths.unused(number, &names.each().collect::<Vec<_>>(), is_meant, self.effort)? {
                return Err(unused_name(self.written, from, place, name).into());
            }
        }
        self.pass_over(progress, state, position, addresses)
    }

    /// The same by the first choices alone, with an allowance of its own.
    fn along_first_path(&mut self, progress: &Progress, state: &WrittenState) -> Judged<Progress> {
        let Progress { position: from, addresses, .. } = progress;
        let at_end = || {
            let end = from.unlikely_end(self.horizon.min(from.machine.steps() + 20_000)).ok()?;
            let addresses = matching(&state.term.tree, &end, addresses)?;
            Some((end, addresses))
        };
        self.effort.spend_on_parsing(10_000)?;
        let found = seek(from.clone(), &state.term, addresses, (self.horizon, &mut Effort::slight()));
        let (position, addresses) =
            found.ok().and_then(|found| found.ok()).or_else(at_end).ok_or(Verdict::wrong(0, ""))?;
        self.arrive(progress, state, position, addresses)
    }

    fn many_steps(&mut self, progress: &Progress, state: &WrittenState) -> Judged<Progress> {
        self.effort.spend_on_parsing(0)?;
        let is_last = progress.index + 1 == self.steps.len();
        let (cache, horizon) = (&self.end, self.horizon);
        let end = || cache.get_or_init(|| progress.position.end(horizon)).as_ref();
        let at_end = || {
            let end = end().ok()?;
            Some((end.clone(), matching(&state.term.tree, end, &progress.addresses)?))
        };
        let mut search = || seek(progress.position.clone(), &state.term, &progress.addresses, (horizon, self.effort));
        let found = match is_last.then(at_end).flatten() {
            Some(found) => Ok(found),
            None => match (search(), is_last) {
                (Ok(found), _) => found,
                // Whether or not the run passes through this term, it does not end there.
                (Err(_), true) => {
                    end().map_err(Diagnostic::clone)?;
                    Err(None)
                }
                (Err(limit), false) => Ok(at_end().ok_or(limit)?),
            },
        };
        let (position, addresses) = found.map_err(|near| {
            let verdict = self.written.strange_word(&state.term);
            let at_end = || {
                let end = end().ok().filter(|_| is_last)?;
                Some((compare(&state.term.tree, end, &progress.addresses).err()?, end.clone()))
            };
            let near = at_end().filter(|(mismatch, _)| matches!(mismatch.kind, Difference::Cell(..))).or(near);
            let verdict = verdict
                .or_else(|| near.and_then(|(mismatch, at)| of_difference(&state.term, &mismatch, &at)))
                .unwrap_or_else(|| unreached(&state.term, is_last));
            let next = step_note("next", &progress.position.successors().unwrap_or_default());
            self.written.unless_misread(progress.index, verdict.notes(end().ok().map(ending_note)).notes(next))
        })?;
        self.remember(progress, &position);
        self.arrive(progress, state, position, addresses)
    }

    fn arrive(
        &self,
        before: &Progress,
        state: &WrittenState,
        position: Position,
        addresses: Addresses,
    ) -> Judged<Progress> {
        check_names_used(self.written, state, &before.position, position.machine.steps())?;
        self.pass_over(before, state, position, addresses)
    }

    fn pass_over(
        &self,
        before: &Progress,
        state: &WrittenState,
        position: Position,
        addresses: Addresses,
    ) -> Judged<Progress> {
        let steps = position.machine.steps() - before.position.machine.steps();
        if self.written.requirements.rule_names && state.names.is_none() && steps > 0 {
            let message = format!("no rule is named for these {}", counted(steps, "step"));
            return Err(if steps == 1 { unnamed(state) } else { mistake(state.term.excerpt.place(), message) }.into());
        }
        Ok(Progress { skipped: before.skipped + steps, ..before.then(state, position, addresses) })
    }

    fn remember(&mut self, before: &Progress, found: &Position) {
        const MOST_STARS: usize = 16;
        if self.stars.len() == MOST_STARS {
            self.stars.remove(0);
        }
        self.stars.push(Star { before: before.clone(), found: found.clone() });
    }

    /// Another reading of a recent `-->*`: a term can recur, with a different memory and so a different future.
    fn backtrack(&mut self) -> Option<Progress> {
        while let Some(Star { before, mut found }) = self.stars.pop().filter(|_| !self.effort.is_spent()) {
            let state = self.written.state(before.index, self.steps[before.index].target.as_ref()?).ok()?;
            if found.step().is_some()
                && let Ok(Ok((position, addresses))) =
                    seek(found, &state.term, &before.addresses, (self.horizon, self.effort))
            {
                self.remember(&before, &position);
                self.effort.spend_on_parsing(position.machine.steps() as usize).ok()?;
                if let Ok(progress) = self.arrive(&before, &state, position, addresses) {
                    return Some(progress);
                }
            }
        }
        None
    }
}

fn unreached(term: &Attempt, is_last: bool) -> Verdict {
    let message = if is_last { "the run does not end in this term" } else { "the run never reaches this term" };
    mistake(term.excerpt.place(), message)
}
