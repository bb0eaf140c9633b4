//! Follows a written reduction along the machine's own, and gives a verdict.

use std::cell::OnceCell;
use std::rc::Rc;

use super::compare::{Addresses, compare, matching, only_negates};
use super::diagnose::WrongStep;
use super::naming::chain_text;
use super::position::{HORIZON, Position};
use super::seek::{Effort, seek};
use super::sequence::{Attempt, Excerpt, Line, Segment, segments};
use super::verdict::{Judged, Status, Verdict, mistake};
use crate::semantics::words::{clipped, counted, grouped, quoted};
use crate::semantics::{Diagnostic, Entry, Language, Limits, Place, Result, Rule, Source, Tree};

/// Checks the reduction in `source`, which may be in any of `languages`. A comment that ends the first term
/// may name one; if none does, `choose` decides from that term.
pub fn check(
    source: &Rc<Source>,
    languages: &[Rc<dyn Language>],
    choose: &dyn Fn(&Entry) -> Rc<dyn Language>,
    limits: &Limits,
) -> Verdict {
    let first = |language: &dyn Language| segments(language.lexicon(), &source.text).next().unwrap_or_default();
    let marked = languages.iter().find(|&language| {
        let unspaced = |text: &str| text.replace(char::is_whitespace, "");
        let marker = unspaced(&language.lexicon().comment(language.name()));
        first(&**language).comment.is_some_and(|comment| unspaced(&source.text[comment]) == marker)
    });
    let language = marked.cloned().unwrap_or_else(|| {
        let body = languages.first().map_or(0..0, |language| first(&**language).body);
        choose(&Excerpt::new(source.place(body), limits).entry)
    });
    let mut verdict = match Checker::start(language.clone(), source, limits) {
        Ok((mut checker, start)) => checker.follow(start),
        Err(error) => Verdict::unreadable(0, &error),
    };
    if verdict.status != Status::Correct && marked.is_none() && languages.len() > 1 {
        verdict.notes.push(format!("read as {}; `--lang` chooses another language", language.name()).into());
    }
    verdict
}

/// How far the sequence has been followed.
#[derive(Clone)]
struct Progress {
    arrows: usize,
    position: Position,
    addresses: Addresses,
    /// The last term, as the student wrote it.
    term: Option<Rc<Tree>>,
}

impl Progress {
    /// Whether the student's last term already covers the step to `next`.
    fn covers(&self, next: &Position) -> bool {
        only_negates(&self.position, next)
            && self.term.as_ref().is_some_and(|term| matching(term, next, &self.addresses).is_some())
    }

    fn then(&self, line: &Line, position: Position, addresses: Addresses) -> Self {
        Self { arrows: self.arrows + 1, position, addresses, term: Some(Rc::clone(&line.term.tree)) }
    }
}

/// A `-->*` whose term may come round again later in the run.
struct Choice {
    before: Progress,
    found: Position,
}

struct Checker<'s> {
    source: &'s Rc<Source>,
    /// The first term, then one for each arrow.
    segments: Vec<Segment>,
    horizon: u64,
    end: OnceCell<Result<Position>>,
    effort: Effort,
    choices: Vec<Choice>,
}

fn right_step(after: &Position, chain: &[Rule]) -> String {
    format!("the right step: --> {}    by {}", after.shown(), clipped(&chain_text(chain), 400))
}

impl<'s> Checker<'s> {
    fn start(language: Rc<dyn Language>, source: &'s Rc<Source>, limits: &Limits) -> Result<(Self, Progress)> {
        let segments: Vec<Segment> = segments(language.lexicon(), &source.text).collect();
        let first = source.place(segments[0].body.clone());
        if first.span.is_empty() {
            return Err(Diagnostic::syntax(first, "a reduction starts with a term, and there is none"));
        }
        let excerpt = Excerpt::new(first.clone(), limits);
        let machine = language.program_of_state(&excerpt.entry).and_then(|entry| language.session().start(&entry));
        let position = Position::new(language.clone(), machine.map_err(|error| excerpt.relocate(error))?, *limits);
        let term = Attempt::read(&*language, first, limits).ok().map(|attempt| attempt.tree);
        // The default limit suits one long run, not a class's worth of runaway ones.
        let horizon = if limits.steps == Limits::default().steps { HORIZON } else { limits.steps };
        let effort = Effort::for_text(source.text.len());
        let checker = Self { source, segments, horizon, end: OnceCell::new(), effort, choices: Vec::new() };
        Ok((checker, Progress { arrows: 0, position, addresses: Addresses::default(), term }))
    }

    fn follow(&mut self, mut progress: Progress) -> Verdict {
        let language = progress.position.language.name();
        let mut furthest: Option<Verdict> = None;
        loop {
            let step = progress.arrows + 1;
            let error = match self.advance(progress, furthest.is_some()) {
                Ok(Some(next)) => {
                    progress = next;
                    continue;
                }
                Ok(None) => {
                    let step = self.segments.len() - 1;
                    return Verdict::correct(step, format!("{} in {language}", counted(step, "step")));
                }
                Err(error) if error.place.is_some() && !error.is_limit => *error,
                Err(error) => error.at(self.place(step)),
            };
            let verdict = furthest.filter(|verdict| verdict.step >= step).unwrap_or(Verdict { step, ..error });
            match self.backtrack().filter(|_| verdict.status == Status::Wrong) {
                Some(other) => (progress, furthest) = (other, Some(verdict)),
                None => return verdict,
            }
        }
    }

    /// The term after arrow `step`, or the last term if there are fewer arrows.
    fn place(&self, step: usize) -> Place {
        self.source.place(self.segments[step.min(self.segments.len() - 1)].body.clone())
    }

    fn line(&self, progress: &Progress) -> Result<Option<Line>> {
        let Position { language, limits, .. } = &progress.position;
        Line::read(&**language, self.source, &self.segments[progress.arrows + 1], limits)
    }

    /// Follows one more arrow. Gives nothing once the sequence is complete and right.
    fn advance(&mut self, progress: Progress, is_retry: bool) -> Judged<Option<Progress>> {
        let step = progress.arrows + 1;
        if is_retry {
            // A failure looks some way ahead for its diagnosis, which retries must pay for.
            self.effort.spend_on_parsing(64 * self.place(step).span.len())?;
        }
        if step == self.segments.len() {
            return self.finish(progress).map(|()| None);
        }
        match self.line(&progress)? {
            None => self.trail_off(&progress).map(|()| None),
            Some(line) if line.is_starred => self.many_steps(&progress, &line).map(Some),
            Some(line) => one_step(progress, &line).map(Some),
        }
    }

    fn finish(&self, mut progress: Progress) -> Judged<()> {
        while let Some((next, chain)) = progress.position.next()? {
            if !progress.covers(&next) {
                let message = "the reduction stops before the value: this term can still step";
                return Err(mistake(self.place(progress.arrows), message).note(right_step(&next, &chain)).into());
            }
            progress.position = next;
        }
        Ok(())
    }

    /// Judges an ellipsis.
    fn trail_off(&self, progress: &Progress) -> Judged<()> {
        let step = progress.arrows + 1;
        if step + 1 < self.segments.len() {
            return Err(
                Diagnostic::syntax(self.place(step), "nothing may follow `…`; pass over steps with `-->*`").into()
            );
        }
        match progress.position.end(HORIZON).ok().filter(|end| end.legible(false).is_some()) {
            Some(end) => {
                let message = "the reduction stops before the value: `…` is for a run that never ends";
                Err(mistake(self.place(step), message).note(ending_note(&end)).into())
            }
            None => Ok(()),
        }
    }

    fn many_steps(&mut self, progress: &Progress, line: &Line) -> Judged<Progress> {
        let is_last = progress.arrows + 2 == self.segments.len();
        let (cache, horizon) = (&self.end, self.horizon);
        let end = || cache.get_or_init(|| progress.position.end(horizon)).as_ref();
        let at_end = || {
            let end = end().ok()?;
            Some((end.clone(), matching(&line.term.tree, end, &progress.addresses)?))
        };
        let mut search =
            || seek(progress.position.clone(), &line.term, &progress.addresses, (horizon, &mut self.effort));
        let found = match is_last.then(at_end).flatten() {
            Some(found) => Some(found),
            None => match (search(), is_last) {
                (Ok(found), _) => found,
                // Whether or not the run passes through this term, it does not end there.
                (Err(_), true) => end().map(|_| None).map_err(Diagnostic::clone)?,
                (Err(limit), false) => Some(at_end().ok_or(limit)?),
            },
        };
        let Some((position, addresses)) = found else {
            let message = if is_last { "the run does not end in this term" } else { "the run never reaches this term" };
            let error = mistake(line.term.excerpt.place.clone(), message).notes(end().ok().map(ending_note));
            let next = progress.position.next().ok().flatten();
            return Err(error
                .notes(next.map(|(next, chain)| right_step(&next, &chain).replacen("right", "next", 1)))
                .into());
        };
        self.remember(progress, &position);
        check_names_used(line, &progress.position, position.machine.steps())?;
        Ok(progress.then(line, position, addresses))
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
            let line = self.line(&before).ok()??;
            if found.step().is_some()
                && let Ok(Some((position, addresses))) =
                    seek(found, &line.term, &before.addresses, (self.horizon, &mut self.effort))
            {
                self.remember(&before, &position);
                self.effort.spend_on_parsing(position.machine.steps() as usize).ok()?;
                if check_names_used(&line, &before.position, position.machine.steps()).is_ok() {
                    return Some(before.then(&line, position, addresses));
                }
            }
        }
        None
    }
}

fn ending_note(end: &Position) -> String {
    format!("the run ends at step {} in {}", grouped(end.machine.steps()), end.shown())
}

fn one_step(mut progress: Progress, line: &Line) -> Judged<Progress> {
    // A misnamed negation says more than whatever is wrong with the step after it.
    let mut misnamed = None;
    loop {
        let Progress { position, addresses, .. } = &progress;
        let Some((next, chain)) = position.next()? else {
            let mut last = position.clone();
            last.step();
            let why = last.machine.ending().and_then(|ending| ending.err()).map(|error| error.message.clone());
            let message = format!("there is no step to take: the run has ended in {}", quoted(&position.shown()));
            return Err(misnamed
                .unwrap_or_else(|| mistake(line.term.excerpt.place.clone(), message).notes(why))
                .into());
        };
        let outcome = next.tree().map(|_| compare(&line.term.tree, &next, addresses))?;
        match (outcome, &line.names) {
            (Ok(_), Some((names, place))) if let Err(error) = names.judge(&*next.language, &chain) => {
                let message = format!("the right term under the wrong rule: {}", error.message);
                let error = mistake(place.clone(), message).note(right_step(&next, &chain)).notes(error.notes);
                if !progress.covers(&next) {
                    return Err(error.into());
                }
                misnamed.get_or_insert(error);
            }
            (Ok(addresses), _) => return Ok(progress.then(line, next, addresses)),
            (Err(_), _) if progress.covers(&next) => {}
            (Err(mismatch), _) => {
                let slip = WrongStep { before: position, after: &next, attempt: &line.term, addresses };
                return Err(misnamed
                    .unwrap_or_else(|| slip.diagnose(&mismatch).note(right_step(&next, &chain)))
                    .into());
            }
        }
        progress.position = next;
    }
}

/// Each name after a `-->*` must be a rule that one of its steps uses.
fn check_names_used(line: &Line, from: &Position, until: u64) -> Judged<()> {
    let Some((names, place)) = &line.names else { return Ok(()) };
    let mut position = from.clone();
    let (mut used, mut seen_depth) = (Vec::new(), 0);
    while let Some(name) = names.first_outside(&used) {
        let machine = &position.machine;
        let searches: Vec<Rule> =
            (seen_depth..machine.search_depth()).filter_map(|level| machine.search_rule(level)).collect();
        let Some(last) = (machine.steps() < until).then(|| position.step()).flatten() else {
            return Err(mistake(
                place.clone(),
                format!("the right term under the wrong rule: no step here uses {name}"),
            )
            .into());
        };
        for rule in searches.into_iter().chain([last]) {
            if !used.contains(&rule) {
                used.push(rule);
            }
        }
        // The innermost frame that was kept may have moved on to its next operand.
        seen_depth = position.machine.kept_depth().saturating_sub(1);
    }
    Ok(())
}
