//! Marks the states that a driver printed, each against the step that the rules give.

use std::collections::BTreeMap;

use super::blame::{Evidence, blame};
use super::dump;
use super::edition::Edition;
use super::follower::{ExpectedStep, Follower};
use super::layout::{Dumps, ERRORS, Heading, Layout};
use super::nodes::Term;
use super::printed::{self, Printed, joined};
use super::restarts::restarts;
use super::state::State;
use super::transcript::{is_error, symptom_of};
use super::{source, unsettled};
use crate::lang::javascripty_trees::Construct;
use crate::marking::interpreters::comparison::{Comparison, Difference, Stage, Symptom, Verdict};
use crate::marking::interpreters::output::{Exception, OutputLine, listed_lines};
use crate::semantics::words::{clipped, counted, quoted};
use crate::semantics::{Diagnostic, Limits, Markup, Result};

/// Goes on with `comparison` from `first`, the state that shows `program`.
pub fn mark(
    edition: &Edition,
    layout: &Layout,
    first: Dumps,
    program: &State,
    limits: &Limits,
    comparison: &mut Comparison,
) {
    let outcome = Follower::at(edition, program, limits).and_then(|follower| {
        let addresses = BTreeMap::new();
        let cursor = first.end;
        Marker { edition, layout, program, limits, follower, comparison, cursor, addresses }.all_steps()
    });
    comparison.verdict = outcome.unwrap_or_else(Verdict::Unknown);
}

struct Marker<'m> {
    edition: &'m Edition,
    layout: &'m Layout<'m>,
    program: &'m State,
    limits: &'m Limits,
    follower: Follower<'m>,
    comparison: &'m mut Comparison,
    /// The index of the line after the last state.
    cursor: usize,
    /// Our number for each of the driver's addresses, since any fresh address is right.
    addresses: BTreeMap<usize, usize>,
}

impl Marker<'_> {
    fn all_steps(&mut self) -> Result<Verdict> {
        loop {
            let Some(step) = self.follower.step()? else { return Ok(self.ending()) };
            if let Some(verdict) = self.one_step(&step)? {
                return Ok(verdict);
            }
        }
    }

    fn number(&self) -> u64 {
        self.comparison.steps + 1
    }

    fn pass(&mut self, step: &ExpectedStep) {
        self.comparison.steps += 1;
        for rule in &step.chain {
            if !self.comparison.passed.contains(rule) {
                self.comparison.passed.push(*rule);
            }
        }
    }

    /// Once the rules give no further step.
    fn ending(&mut self) -> Verdict {
        if !self.follower.has_value() {
            let note = format!("No rule applies after step {}, so nothing later is marked.", self.comparison.steps);
            self.comparison.notes.push(note);
            return Verdict::Agrees;
        }
        let extra = self.layout.state(self.cursor, self.number());
        let is_numbered = |dumps: &Dumps| matches!(self.layout.heading(dumps.start), Some(Heading::State(..)));
        // A final string is printed bare, and may look like anything.
        let Some(extra) = extra.filter(|extra| is_numbered(extra) && extra.end < self.layout.lines.len()) else {
            return self.wrong_result().map_or(Verdict::Agrees, Verdict::from);
        };
        let got = extra.readings(&[]).next().map_or(extra.term.into(), |got| self.show(&got.state, None));
        let difference = Difference::new(Stage::Step(self.number()), Symptom::WrongState, got, "no step from a value");
        let before = Some(self.show(&self.follower.state, None));
        Difference { before, line: self.line(extra.start), ..difference }.into()
    }

    /// What a driver should print for the value that the run has ended in. Nothing for a blank string.
    fn result(&self) -> Option<Printed> {
        match self.follower.state.term().text() {
            Some(text) => (!text.trim().is_empty()).then(|| Printed::Text(text.into())),
            None => Some(Printed::value(&self.follower.value())),
        }
    }

    /// Whether one of `lines` shows the value that the run has ended in.
    fn shows_result(&self, lines: &[OutputLine]) -> bool {
        let Some(result) = self.result() else { return true };
        let own = self.follower.state.term().address();
        // An address that no state has shown is the last to be made.
        let is_own = |theirs| {
            self.addresses.get(&theirs).or(own.as_ref().filter(|&&own| own > self.addresses.len())) == own.as_ref()
        };
        lines.iter().any(|line| match printed::address(line.text.trim_end()) {
            Some(theirs) if own.is_some() => is_own(theirs),
            _ => result.is_shown_by(line),
        })
    }

    /// How the lines after the last state differ from it: they may dump it again, and then print its value.
    fn wrong_result(&self) -> Option<Difference> {
        let state = &self.follower.state;
        let known = state.texts();
        let mut lines = joined(&self.layout.lines[self.cursor..]);
        let is_result = |line: &OutputLine| self.shows_result(std::slice::from_ref(line));
        let is_other_state = |line: &&OutputLine| match Heading::of(&line.text) {
            Some(Heading::Value(text) | Heading::Last(text)) if dump::starts_as_term(text) && !is_result(line) => {
                !dump::terms(text, &known, State::default()).take(8).any(|got| got.state.term().is_same(state.term()))
            }
            _ => false,
        };
        let wrong = match lines.iter().find(is_other_state) {
            Some(line) => vec![line.clone()],
            // The course's own printer may fail.
            None if self.shows_result(&lines) || self.layout.exception(self.cursor).is_some() => return None,
            None => {
                lines.retain(|line| !line.is_decoration() && Heading::of(&line.text).is_none());
                lines
            }
        };
        let line = Some(wrong.first()?.number);
        let got = listed_lines(wrong.iter().map(|line| line.text.as_str()));
        let expected = state.term().text().map_or_else(|| self.follower.value(), Into::into);
        let difference = Difference::new(Stage::Step(self.comparison.steps), Symptom::WrongResult, got, expected);
        Some(Difference { before: Some(self.show(state, None)), line, ..difference })
    }

    /// Nothing if the step is right and the run goes on.
    fn one_step(&mut self, step: &ExpectedStep) -> Result<Option<Verdict>> {
        let lines = self.layout.lines;
        // What the step prints is not a heading or an exception, however much it looks like one.
        let is_mimic = |at: &usize| {
            step.printed.as_ref().is_some_and(|text| lines[*at].says(text))
                && (Heading::of(&lines[*at].text).is_some() || Exception::of(&lines[*at], ERRORS).is_some())
        };
        let mimic = step.printed.as_ref().and_then(|_| (self.cursor..lines.len()).take(200).find(is_mimic));
        let from = mimic.map_or(self.cursor, |at| at + 1);
        let Some(dumps) = self.layout.state(from, self.number()) else {
            return Ok(Some(self.without_state(step, from)));
        };
        let Some((got, is_right)) = self.read(dumps).map(|(got, is_right)| (got, is_right && step.error.is_none()))
        else {
            let line = lines[dumps.end - 1].number;
            return Err(Diagnostic::usage(format!("the state on line {line} cannot be read: {}", quoted(dumps.term))));
        };
        if !is_right {
            let is_local = step.error.is_none() && step.divergence(got.term()).0 == step.path.len();
            match unsettled::step(step.redex(), self.program.term(), self.edition.lab).filter(|_| is_local) {
                Some(question) if got.term().free_variable().is_none() => self.let_pass(question),
                _ => return Ok(Some(self.wrong_state(step, &got, dumps.start))),
            }
        }
        if let Some(verdict) = self.wrong_output(step, dumps.start) {
            return Ok(Some(verdict));
        }
        if !is_right || !self.follower.state.runs_like(&got) {
            self.follower = Follower::at(self.edition, &got, self.limits)?;
        }
        self.pass(step);
        self.cursor = dumps.end;
        Ok(None)
    }

    fn let_pass(&mut self, question: &str) {
        let note = format!("Step {} is not ours, but the course does not settle {question}.", self.number());
        self.comparison.notes.push(note);
    }

    /// The state in our addresses, by the reading that is right if one is, and whether it is.
    fn read(&mut self, dumps: Dumps) -> Option<(State, bool)> {
        let expected = &self.follower.state;
        let mut known = if dumps.term.contains("S(") || dumps.memory.is_some() { expected.texts() } else { Vec::new() };
        known.retain(|text| text.contains(['(', ')']));
        known.sort_unstable();
        known.dedup();
        let mut likeliest = None;
        for reading in dumps.readings(&known) {
            let fresh = reading.state.cells.keys().filter(|address| !self.addresses.contains_key(address));
            for order in orders(fresh.copied().collect()) {
                let mut addresses = self.addresses.clone();
                addresses.extend(order.into_iter().zip(self.addresses.len() + 1..));
                let got = reading.state.renumbered(|address| addresses.get(&address).copied().unwrap_or(address));
                if got.term().is_same(expected.term()) && self.has_right_interfaces(&got) && self.has_right_memory(&got)
                {
                    self.addresses = addresses;
                    return Some((got, true));
                }
                likeliest.get_or_insert(got);
            }
        }
        likeliest.map(|got| (got, false))
    }

    fn has_right_memory(&self, got: &State) -> bool {
        let holds = |(address, contents)| got.cell(address).is_some_and(|own| own.is_same(contents));
        got.cells.len() == self.follower.cells() && self.follower.state.memory().all(holds)
    }

    /// Whether each interface in `got` has the fields that the program gives it.
    fn has_right_interfaces(&self, got: &State) -> bool {
        got.lowered_interfaces().all(|(name, body)| {
            let mut namesakes = self.program.lowered_interfaces().filter(|&(own, _)| own == name).peekable();
            namesakes.peek().is_none() || namesakes.any(|(_, own)| own.is_same(body))
        })
    }

    fn show(&self, state: &State, marked: Option<Term>) -> Markup {
        source::state(state, self.edition.lab, marked)
    }

    fn line(&self, index: usize) -> Option<usize> {
        self.layout.lines.get(index).or(self.layout.lines.last()).map(|line| line.number)
    }

    /// `shown` is what came and what should have, which is by default the next state.
    fn wrong(
        &self,
        step: &ExpectedStep,
        symptom: Symptom,
        shown: (Markup, Option<Markup>),
        evidence: &Evidence,
        at: usize,
    ) -> Verdict {
        let next = || step.error.map_or_else(|| self.show(&self.follower.state, None), Markup::from);
        let mut difference =
            Difference::new(Stage::Step(self.number()), symptom, shown.0, shown.1.unwrap_or_else(next));
        blame(&mut difference, self.edition, step, evidence, &self.comparison.passed);
        difference.before = Some(self.show(&step.before, None));
        difference.restarts = restarts(step, self.edition.lab);
        Difference { line: self.line(at), ..difference }.into()
    }

    fn wrong_state(&self, step: &ExpectedStep, got: &State, at: usize) -> Verdict {
        let expected = &self.follower.state;
        if step.error.is_some() {
            let marked = step.before.term().difference(got.term()).map(|[_, own]| own);
            return self.wrong(
                step,
                Symptom::MissedError,
                (self.show(got, marked), None),
                &Evidence::Term(got.term()),
                at,
            );
        }
        let (symptom, evidence, marked) = match expected.term().difference(got.term()) {
            Some(terms) => (Symptom::WrongState, Evidence::Term(got.term()), terms.map(Some)),
            None => {
                let in_cell = |address| match (expected.cell(address), got.cell(address)) {
                    (Some(right), Some(own)) => right.difference(own).map(|terms| terms.map(Some)),
                    (right, own) => Some([right, own]),
                };
                let marked = expected.cells.keys().chain(got.cells.keys()).copied().find_map(in_cell);
                (Symptom::WrongMemory, Evidence::Effect, marked.unwrap_or_default())
            }
        };
        self.wrong(step, symptom, (self.show(got, marked[1]), Some(self.show(expected, marked[0]))), &evidence, at)
    }

    /// Compares the lines from the last state up to `end` with what the step prints.
    fn wrong_output(&self, step: &ExpectedStep, end: usize) -> Option<Verdict> {
        let lines = joined(&self.layout.lines[self.cursor..end]);
        let shown_by = |printed: Printed| lines.iter().filter(|line| printed.is_shown_by(line)).count();
        let is_right = match &step.printed {
            Some(text) if text.contains(['\n', '\r']) => {
                text.lines().all(|own| lines.iter().any(|line| line.says(own)))
            }
            // A blank line is easily lost in copying.
            Some(text) if text.trim().is_empty() => lines.is_empty() || shown_by(Printed::Text(String::new())) > 0,
            Some(text) if step.redex().parts()[0].text().is_some() => shown_by(Printed::Text(text.clone())) == 1,
            Some(text) => shown_by(Printed::value(text)) == 1,
            // Other lines are the student's debugging, unless they are what some `console.log` is waiting to print.
            None if lines.is_empty() => true,
            None => {
                let prints = step.before.term().all().filter(|term| term.construct() == Construct::Print);
                let mut waiting = prints.filter_map(|print| print.parts()[0].text());
                !waiting.any(|text| !text.trim().is_empty() && lines.iter().any(|line| line.text == text))
            }
        };
        let prints = |text: String| Markup::from(format!("prints {text}"));
        (!is_right).then(|| {
            let got = prints(listed_lines(lines.iter().map(|line| line.text.as_str())));
            let expected = prints(listed_lines(step.printed.as_deref()));
            self.wrong(step, Symptom::WrongOutput, (got, Some(expected)), &Evidence::Effect, self.cursor)
        })
    }

    /// The verdict where the output has no state for `step` from line `from` on.
    fn without_state(&mut self, step: &ExpectedStep, from: usize) -> Verdict {
        let lines = self.layout.lines;
        let exception = self.layout.exception(from);
        let has_more =
            lines[from..].iter().any(|line| !line.text.trim().is_empty() && !line.text.starts_with("[success]"));
        let is_right_error = match (step.error, exception) {
            (Some(error), Some((_, exception))) => is_error(&exception, error),
            // The error went to standard error.
            (Some(_), None) => !has_more,
            (None, _) => false,
        };
        if is_right_error {
            self.pass(step);
            self.comparison.passed.extend(self.follower.remaining_rules());
            return Verdict::Agrees;
        }
        match exception {
            Some((_, Exception { class: "TerminationError", .. })) => {
                let steps = counted(self.comparison.steps, "step");
                self.comparison.notes.push(format!("The driver stopped at its bound of {steps}."));
                Verdict::Agrees
            }
            Some((at, exception)) => self.thrown(step, at, exception),
            None if step.error.is_none() && self.follower.has_value() && has_more && !self.heads_last_state() => {
                self.last_value(step, from)
            }
            None => {
                let (symptom, got) = match step.error {
                    Some(_) => {
                        (Symptom::MissedError, listed_lines(lines[from..].iter().map(|line| line.text.as_str())))
                    }
                    None => (Symptom::StopsEarly, "no further state".to_owned()),
                };
                self.wrong(step, symptom, (got.into(), None), &Evidence::Message(""), from)
            }
        }
    }

    fn thrown(&self, step: &ExpectedStep, at: usize, exception: Exception) -> Verdict {
        // The course's own errors have their message on the next line.
        let next = self.layout.lines.get(at + 1).filter(|_| exception.text == exception.class);
        let message = next.map_or(exception.text, |line| &line.text);
        let got = clipped(if ERRORS.contains(&exception.class) { exception.class } else { exception.text }, 200);
        self.wrong(step, symptom_of(&exception), (got.into(), None), &Evidence::Message(message), at)
    }

    /// Whether some line announces the state that is due, though that is out of place or has no dump.
    fn heads_last_state(&self) -> bool {
        let is_result =
            |at: usize| self.follower.state.term().text().is_some_and(|text| self.layout.lines[at].says(&text));
        (self.layout.stepping.unwrap_or(0)..self.layout.lines.len()).any(|at| match self.layout.heading(at) {
            Some(Heading::State(number, _)) => number == self.number() && !is_result(at),
            Some(Heading::Last(_)) => !is_result(at),
            _ => false,
        })
    }

    /// Some drivers print only the memory and the value of the last state.
    fn last_value(&mut self, step: &ExpectedStep, from: usize) -> Verdict {
        let lines = self.layout.lines;
        let expected = &self.follower.state;
        let memory = (from..lines.len()).find_map(|at| match self.layout.heading(at)? {
            Heading::Memory(memory) => Some((at, memory)),
            _ => None,
        });
        if let Some((at, memory)) = memory {
            let known = expected.texts();
            let readings = dump::memories(memory, &known, State::clone(expected));
            let states: Vec<State> = readings.take(4).map(|reading| reading.state).collect();
            if states.is_empty() {
                let line = lines[at].number;
                let message = format!("the memory on line {line} cannot be read: {}", quoted(memory));
                return Verdict::Unknown(Diagnostic::usage(message));
            }
            let is_renumbered = self.addresses.iter().any(|(theirs, ours)| theirs != ours);
            if !is_renumbered && !states.iter().any(|got| self.has_right_memory(got)) {
                return self.wrong_state(step, &states[0], at);
            }
        }
        let start = memory.map_or(from, |(at, _)| at + 1);
        let rest = joined(&lines[start..]);
        if !self.shows_result(&rest) {
            let got = listed_lines(rest.iter().map(|line| line.text.as_str()));
            return self.wrong(step, Symptom::WrongResult, (got.into(), None), &Evidence::Message(""), start);
        }
        memory.and_then(|(at, _)| self.wrong_output(step, at)).unwrap_or_else(|| {
            self.pass(step);
            Verdict::Agrees
        })
    }
}

/// The orders in which the cells of one step may have been made: all for a few cells, else forwards and backwards.
fn orders(fresh: Vec<usize>) -> Vec<Vec<usize>> {
    match fresh.len() {
        0 | 1 => vec![fresh],
        2..=4 => (0..fresh.len())
            .flat_map(|index| {
                let mut rest = fresh.clone();
                let first = rest.remove(index);
                orders(rest).into_iter().map(move |order| [vec![first], order].concat())
            })
            .collect(),
        _ => vec![fresh.clone(), fresh.into_iter().rev().collect()],
    }
}
