//! Follows a written reduction along the machine's own, and gives a verdict.

use std::cell::OnceCell;
use std::rc::Rc;

use super::diagnose::of_difference;
use super::reading::{Attempt, Phrase, Start, WrittenStep};
use super::seek::{Effort, seek};
use super::steps::{Progress, check_names_used, one_step, step_note, unnamed};
use super::written::{Line, Written};
use crate::marking::compare::{compare, matching};
use crate::marking::position::{HORIZON, Position};
use crate::marking::verdict::{Judged, Status, Verdict, mistake};
use crate::semantics::words::{counted, grouped, quoted};
use crate::semantics::{Addresses, Diagnostic, Difference, Result};

/// A `-->*` whose term may come round again later in the run.
struct Choice {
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
    choices: Vec<Choice>,
}

pub fn follow(written: &Written, start: Start, effort: &mut Effort) -> Verdict {
    let term = start.language.read_state(&start.excerpt.entry).ok().map(Rc::new);
    let mut position = Position::new(start.language, start.machine, written.parsers.limits);
    position.program = Some(start.program.source);
    let (steps, horizon) = (&written.problem.steps, written.demands.steps.unwrap_or(HORIZON));
    let mut follower = Follower { written, steps, horizon, end: OnceCell::new(), effort, choices: Vec::new() };
    let verdict = follower.follow(Progress { index: 0, position, addresses: Addresses::default(), term, skipped: 0 });
    if let Some(end) = follower.end.get() {
        follower.effort.spend_on_running(end.as_ref().map_or(horizon, |end| end.machine.steps()));
    }
    verdict
}

fn ending_note(end: &Position) -> String {
    format!("the run ends at step {} in {}", grouped(end.machine.steps()), end.shown())
}

impl Follower<'_> {
    fn follow(&mut self, mut progress: Progress) -> Verdict {
        let arrows = self.steps.last().map_or(0, |step| step.number);
        let mut furthest: Option<Verdict> = None;
        loop {
            let index = progress.index;
            let error = match self.advance(&progress, furthest.is_some()) {
                Ok(Some(next)) => {
                    progress = next;
                    continue;
                }
                Ok(None) => return Verdict::solved(arrows, progress.skipped, progress.position.language.name()),
                Err(error) if error.place.is_some() && !error.is_limit => *error,
                Err(error) => error.at(self.written.place(index)),
            };
            let step = self.steps.get(index).map_or(arrows + 1, |step| step.number.max(1));
            let verdict = furthest.filter(|verdict| verdict.step >= step).unwrap_or(Verdict { step, ..error });
            match self.backtrack().filter(|_| verdict.status == Status::Wrong) {
                Some(other) => (progress, furthest) = (other, Some(verdict)),
                None => return verdict,
            }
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
        if step.arrow.is_starred && written.demands.every_step {
            return Err(self.skips(step).into());
        }
        let line = written.line(index, target)?;
        if written.demands.every_step && line.term.tree.leaves_parts_open() {
            let message = "a part of this state is left open, and the assignment asks for each state in full";
            let next = progress.position.next()?.map(|(next, chain)| step_note("right", &next, &chain));
            return Err(mistake(line.term.excerpt.place(), message).notes(next).into());
        }
        if step.arrow.is_starred { self.many_steps(progress, &line) } else { one_step(written, progress, step, &line) }
            .map(Some)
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
        while let Some((next, chain)) = position.next()? {
            if !progress.covers(&position, &next) {
                let message = "the reduction stops before the value: this term can still step";
                let verdict =
                    mistake(self.written.place(progress.index), message).note(step_note("right", &next, &chain));
                let verdict = Verdict { stops_early: true, ..verdict };
                return Err(self.written.unless_unread(self.written.problem.passed_over.as_ref(), verdict).into());
            }
            position = next;
        }
        Ok(())
    }

    /// Judges an ellipsis at the end.
    fn trail_off(&mut self, progress: &Progress, step: &WrittenStep) -> Judged<()> {
        if self.written.demands.every_step {
            return Err(self.skips(step).into());
        }
        self.effort.spend_on_parsing(0)?;
        // A low step limit must not make a run that ends pass for one that does not.
        let horizon = self.horizon.max(HORIZON);
        let end = progress.position.end(horizon);
        self.effort.spend_on_running(end.as_ref().map_or(HORIZON, |end| end.machine.steps()));
        match end {
            Ok(end) if end.legible(false).is_some() => {
                let message = "the reduction stops before the value: `…` is for a run that never ends";
                Err(mistake(self.written.place(progress.index), message).note(ending_note(&end)).into())
            }
            _ => Ok(()),
        }
    }

    fn many_steps(&mut self, progress: &Progress, line: &Line) -> Judged<Progress> {
        self.effort.spend_on_parsing(0)?;
        let is_last = progress.index + 1 == self.steps.len();
        let (cache, horizon) = (&self.end, self.horizon);
        let end = || cache.get_or_init(|| progress.position.end(horizon)).as_ref();
        let at_end = || {
            let end = end().ok()?;
            Some((end.clone(), matching(&line.term.tree, end, &progress.addresses)?))
        };
        let mut search = || seek(progress.position.clone(), &line.term, &progress.addresses, (horizon, self.effort));
        let found = match is_last.then(at_end).flatten() {
            Some(found) => Ok(found),
            None => match (search(), is_last) {
                (Ok(found), _) => found,
                // Whether or not the run passes through this term, it does not end there.
                (Err(_), true) => end().map(|_| Err(None)).map_err(Diagnostic::clone)?,
                (Err(limit), false) => Ok(at_end().ok_or(limit)?),
            },
        };
        let (position, addresses) = found.map_err(|near| {
            let verdict = self.written.strange_word(&line.term);
            let at_end = || {
                let end = end().ok().filter(|_| is_last)?;
                Some((compare(&line.term.tree, end, &progress.addresses).err()?, end.clone()))
            };
            let near = at_end().filter(|(mismatch, _)| matches!(mismatch.kind, Difference::Cell(..))).or(near);
            let verdict = verdict
                .or_else(|| near.and_then(|(mismatch, at)| of_difference(&line.term, &mismatch, &at)))
                .unwrap_or_else(|| unreached(&line.term, is_last));
            let next = progress.position.next().ok().flatten();
            verdict.notes(end().ok().map(ending_note)).notes(next.map(|(next, chain)| step_note("next", &next, &chain)))
        })?;
        self.remember(progress, &position);
        self.arrive(progress, line, position, addresses)
    }

    fn arrive(&self, before: &Progress, line: &Line, position: Position, addresses: Addresses) -> Judged<Progress> {
        check_names_used(self.written, line, &before.position, position.machine.steps())?;
        let steps = position.machine.steps() - before.position.machine.steps();
        if self.written.demands.rule_names && line.names.is_none() && steps > 0 {
            let message = format!("no rule is named for these {}", counted(steps, "step"));
            return Err(if steps == 1 { unnamed(line) } else { mistake(line.term.excerpt.place(), message) }.into());
        }
        Ok(Progress { skipped: before.skipped + steps, ..before.then(line, position, addresses) })
    }

    fn remember(&mut self, before: &Progress, found: &Position) {
        const MOST_CHOICES: usize = 16;
        if self.choices.len() == MOST_CHOICES {
            self.choices.remove(0);
        }
        self.choices.push(Choice { before: before.clone(), found: found.clone() });
    }

    /// Another reading of a recent `-->*`: a term can recur, with a different memory and so a different future.
    fn backtrack(&mut self) -> Option<Progress> {
        while let Some(Choice { before, mut found }) = self.choices.pop().filter(|_| !self.effort.is_spent()) {
            let line = self.written.line(before.index, self.steps[before.index].target.as_ref()?).ok()?;
            if found.step().is_some()
                && let Ok(Ok((position, addresses))) =
                    seek(found, &line.term, &before.addresses, (self.horizon, self.effort))
            {
                self.remember(&before, &position);
                self.effort.spend_on_parsing(position.machine.steps() as usize).ok()?;
                if let Ok(progress) = self.arrive(&before, &line, position, addresses) {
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
