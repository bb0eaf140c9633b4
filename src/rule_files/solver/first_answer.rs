//! Finds the answer to a judgment. Derivations can be millions of rules high, so it keeps a stack of its own.

use super::code::{Rules, Test};
use super::evaluate::{self, settled};
use super::faults::{self, DEEPEST_CALLS};
use super::frame::{Frame, PremiseOutcome, fitting};
use super::output::LineTree;
use super::record::{Question, Solution};
use super::search::{Found, Search};
use super::strand::Parts;
use super::tabling::{Breadth, Poll};
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality::identical;
use crate::rule_files::terms::term::Term;
use crate::semantics::{Result, RunContext};

enum Progress<'r> {
    Fails,
    Asks(Frame<'r>),
    Concludes,
}

pub struct Solver<'r> {
    pub(super) rules: &'r Rules,
    pub budget: Budget,
    /// The most judgments that one search may ask.
    pub most_asked: u64,
    /// How many levels of the derivation to record. If any, each failure is recorded too.
    pub levels: usize,
    pub records: Vec<Question>,
    /// The judgment whose rules go into `trace`, which is much cheaper to keep than records.
    pub traced: Option<usize>,
    /// For each answer to that, its clause, and the first such answer that the clause took. The root is last.
    pub trace: Vec<(u32, Option<u32>)>,
    /// The most judgments that the last search had open at once.
    pub highest: usize,
    /// What [`Solver::pursue`] calls the names that rules make up, in order.
    pub preferred: Vec<Term>,
    asked: u64,
    pub(super) stack: Vec<Option<Term>>,
    frames: Vec<Frame<'r>>,
    answers: Vec<PremiseOutcome>,
    pub(super) premises: Vec<(usize, usize)>,
    output: LineTree,
}

impl<'r> Solver<'r> {
    pub fn new(rules: &'r Rules, budget: Budget, levels: usize) -> Self {
        let (records, stack, frames, answers, premises, output) = Default::default();
        Self {
            rules,
            budget,
            most_asked: u64::MAX,
            levels,
            records,
            traced: None,
            trace: Vec::new(),
            highest: 0,
            preferred: Vec::new(),
            asked: 0,
            stack,
            frames,
            answers,
            premises,
            output,
        }
    }

    pub fn solve(&mut self, procedure: usize, inputs: &[Term]) -> Result<Option<Solution>> {
        self.search(procedure, inputs, None, &mut |_| Ok(()))
    }

    /// The same, by the rule `only` if one is given. `poll` is told now and then how many judgments have been asked.
    pub fn search(
        &mut self,
        procedure: usize,
        inputs: &[Term],
        only: Option<usize>,
        poll: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<Option<Solution>> {
        (self.asked, self.highest) = (0, 0);
        if self.rules.procedures[procedure].is_searched {
            return self.pursue(procedure, self.rules.procedures[procedure].goal(inputs, &[]), only, poll);
        }
        self.records.clear();
        self.trace.clear();
        self.stack.clear();
        self.frames.clear();
        self.answers.clear();
        self.premises.clear();
        self.stack.extend(inputs.iter().cloned().map(Some));
        let mut frame = self.open(procedure, 0, 0)?;
        if let Some(only) = only {
            frame.untried = frame.untried.iter().find(|&&clause| clause == only).map_or(&[], std::slice::from_ref);
        }
        let (mut is_alive, mut turns) = (false, 0u64);
        let answer = loop {
            let holds = is_alive || self.next_clause(&mut frame)?;
            is_alive = false;
            match holds.then(|| self.advance(&mut frame)).transpose()? {
                Some(Progress::Fails) => continue,
                Some(Progress::Asks(inner)) => {
                    self.frames.push(std::mem::replace(&mut frame, inner));
                    turns += 1;
                    if turns.is_multiple_of(RunContext::BATCH) {
                        poll(self.asked)?;
                    }
                    continue;
                }
                Some(Progress::Concludes) | None => {}
            }
            let answer = self.close(frame, holds);
            let Some(outer) = self.frames.pop() else { break answer };
            frame = outer;
            self.answers.push(answer);
            is_alive = self.take_answer(&mut frame, answer);
        };
        let printed = self.output.take(answer.printed, &mut self.budget)?;
        Ok(answer.holds.then(|| Solution { outputs: self.stack.drain(inputs.len()..).flatten().collect(), printed }))
    }

    /// The first answer that fits `goal`, by whichever driver can find it.
    pub fn answer(&mut self, procedure: usize, goal: &Parts, poll: Poll) -> Result<Option<Solution>> {
        let (inputs, outputs) = goal.split_at(self.rules.procedures[procedure].inputs);
        let inputs: Vec<Term> = inputs.iter().flatten().cloned().collect();
        let is_plain = outputs.iter().all(Option::is_none) && inputs.iter().all(|input| !input.has_unknowns);
        match is_plain && self.preferred.is_empty() {
            true => self.search(procedure, &inputs, None, poll),
            false => self.pursue(procedure, goal.clone(), None, poll),
        }
    }

    /// The first answer that fits `parts`, by the searching driver.
    pub fn pursue(
        &mut self,
        procedure: usize,
        parts: Parts,
        only: Option<usize>,
        poll: Poll,
    ) -> Result<Option<Solution>> {
        let (solution, records) = Search { only, ..self.searching(procedure, parts) }.first(poll)?;
        self.records = records;
        Ok(solution)
    }

    /// Every answer that `state` has.
    pub fn steps(&mut self, judgment: usize, state: &[Term], breadth: Breadth, poll: Poll) -> Result<Vec<Found>> {
        self.searching(judgment, self.rules.procedures[judgment].goal(state, &[])).all(breadth, poll)
    }

    fn searching(&mut self, procedure: usize, parts: Parts) -> Search<'r, '_> {
        let (rules, levels, most_asked) = (self.rules, self.levels, self.most_asked);
        Search {
            rules,
            budget: &mut self.budget,
            procedure,
            parts,
            only: None,
            levels,
            most_asked,
            preferred: self.preferred.clone(),
        }
    }

    /// A frame for the inputs that lie from `base` to the top of the stack.
    #[inline]
    fn open(&mut self, id: usize, base: usize, height: u32) -> Result<Frame<'r>> {
        let procedure = &self.rules.procedures[id];
        let height = height + u32::from(!procedure.is_function);
        self.asked += u64::from(!procedure.is_function);
        self.highest = self.highest.max(height as usize);
        if self.asked > self.most_asked {
            return Err(faults::too_many_rules(&self.budget.limits));
        }
        self.budget.other_bytes = size_of_val(&self.frames[..])
            + size_of_val(&self.stack[..])
            + size_of_val(&self.answers[..])
            + self.records.len() * 3 * size_of::<Question>()
            + self.output.bytes();
        let inputs = &self.stack[base..];
        let signatures = fitting(procedure, u64::MAX, 0, inputs);
        let kind = inputs.get(procedure.subject).and_then(Option::as_ref).map_or(0, |subject| subject.kind());
        let untried = if signatures == 0 { &[][..] } else { &procedure.candidates[kind] };
        if !untried.is_empty() {
            self.stack.resize(self.stack.len() + procedure.slots, None);
        }
        let (answers, kept) = (self.answers.len() as u32, (self.premises.len() as u32, self.records.len() as u32));
        let (clause, printed, nearest) = (None, None, None);
        Ok(Frame {
            procedure: id,
            base,
            untried,
            clause,
            step: 0,
            signatures,
            answers: (answers, answers),
            kept,
            printed,
            height,
            nearest,
            inner: None,
        })
    }

    /// Gives up the clause in hand for the next whose patterns match, if there is one.
    #[inline]
    fn next_clause(&mut self, frame: &mut Frame<'r>) -> Result<bool> {
        let rules = self.rules;
        if self.is_recording(frame) {
            self.note_failure(frame);
        }
        let (inputs, slots) = self.stack[frame.base..].split_at_mut(rules.procedures[frame.procedure].inputs);
        let pairs = |clause: usize| rules.clauses[clause].inputs.iter().zip(inputs.iter().flatten());
        let found = frame.untried.iter().position(|&clause| pairs(clause).all(|(pattern, term)| pattern.fits(term)));
        self.budget
            .spend(4 + found.unwrap_or(frame.untried.len()) / 2)
            .map_err(|error| faults::within(rules, frame.untried.first(), error))?;
        let Some(found) = found else { return Ok(false) };
        let clause = frame.untried[found];
        pairs(clause).for_each(|(pattern, term)| pattern.bind(term, slots));
        frame.untried = &frame.untried[found + 1..];
        frame.clause = Some(clause as u32);
        frame.step = 0;
        frame.printed = None;
        frame.inner = None;
        frame.answers.1 = self.answers.len() as u32;
        Ok(true)
    }

    /// Takes the steps of the clause in hand as far as they go without a new frame. Leaves its outputs on the stack.
    #[inline]
    fn advance(&mut self, frame: &mut Frame<'r>) -> Result<Progress<'r>> {
        let (rules, grammar) = (self.rules, &self.rules.grammar);
        let (clause, procedure) =
            (&rules.clauses[frame.clause.unwrap_or(0) as usize], &rules.procedures[frame.procedure]);
        let first_slot = frame.base + procedure.inputs;
        loop {
            let (step, top) = (clause.steps.get(frame.step as usize), self.stack.len());
            let expressions = match step.map(|step| &step.test) {
                None => &clause.outputs[..],
                Some(Test::Ask { inputs, .. }) => inputs,
                Some(Test::Print(value)) => std::slice::from_ref(value),
                Some(test) => {
                    match settled(evaluate::holds(grammar, test, &mut self.stack[first_slot..], &mut self.budget))? {
                        Some(true) => &[],
                        _ => return Ok(Progress::Fails),
                    }
                }
            };
            for expression in expressions {
                let Some(value) =
                    settled(evaluate::value(grammar, expression, &self.stack[first_slot..], &mut self.budget))?
                else {
                    self.stack.truncate(top);
                    return Ok(Progress::Fails);
                };
                self.stack.push(Some(value));
            }
            match step.map(|step| &step.test) {
                None if fitting(procedure, frame.signatures, procedure.inputs, &self.stack[top..]) != 0 => {
                    return Ok(Progress::Concludes);
                }
                None => return Err(faults::wrong_output(rules, clause, frame.signatures, &self.terms(top))),
                Some(&Test::Ask { procedure, .. }) => match self.known_answer(frame, procedure, top)? {
                    None => return self.ask(frame, procedure, top).map(Progress::Asks),
                    Some(answer) if self.take_answer(frame, answer) => continue,
                    Some(_) => return Ok(Progress::Fails),
                },
                Some(Test::Print(_)) => {
                    let line = self.stack.pop().flatten().and_then(|term| self.output.line(term));
                    frame.printed = self.output.joined(frame.printed, line);
                }
                Some(_) => {}
            }
            frame.step += 1;
        }
    }

    pub(super) fn terms(&self, from: usize) -> Vec<Term> {
        self.stack[from..].iter().flatten().cloned().collect()
    }

    /// Whether the inputs from `top` up are those at `base`.
    fn are_inputs_at(&mut self, base: usize, top: usize) -> Result<bool> {
        for (old, new) in self.stack[base..].iter().flatten().zip(self.stack[top..].iter().flatten()) {
            if !identical(old, new, &mut self.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The answer that an earlier rule got to the same question. The question's inputs are then dropped.
    #[inline]
    fn known_answer(&mut self, frame: &Frame, procedure: usize, top: usize) -> Result<Option<PremiseOutcome>> {
        for index in frame.answers.0..frame.answers.1 {
            let answer = self.answers[index as usize];
            if answer.procedure == procedure && self.are_inputs_at(answer.base, top)? {
                self.stack.truncate(top);
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    #[inline]
    fn ask(&mut self, frame: &Frame, procedure: usize, top: usize) -> Result<Frame<'r>> {
        const USUAL_DEPTH: usize = 64;
        let (rules, depth) = (self.rules, self.frames.len());
        let asker = (&rules.clauses[frame.clause.unwrap_or(0) as usize], frame.step as usize);
        // A search that goes round in a circle comes back to the frame at some power of two (Brent).
        if depth > USUAL_DEPTH {
            let earlier = &self.frames[1 << (depth - 1).ilog2()];
            if earlier.procedure == procedure && self.are_inputs_at(earlier.base, top)? {
                return Err(faults::circular(rules, asker, procedure, &self.terms(top)));
            }
            if depth - (frame.height as usize).min(depth) > DEEPEST_CALLS {
                return Err(faults::too_many_calls(asker));
            }
        }
        let inner = self.open(procedure, top, frame.height)?;
        if u64::from(inner.height) > self.budget.limits.depth {
            return Err(faults::too_high(asker, &self.budget.limits));
        }
        if inner.signatures == 0 && !rules.procedures[procedure].is_function {
            return Err(faults::wrong_input(rules, asker, procedure, &self.terms(top)));
        }
        Ok(inner)
    }

    /// Matches the outputs of the premise in hand, and gives whether the clause can go on.
    #[inline]
    fn take_answer(&mut self, frame: &mut Frame, answer: PremiseOutcome) -> bool {
        let rules = self.rules;
        self.premises.extend(answer.record.map(|record| (frame.step as usize, record as usize)));
        let step = &rules.clauses[frame.clause.unwrap_or(0) as usize].steps[frame.step as usize];
        let (Test::Ask { inputs, outputs, .. }, true) = (&step.test, answer.holds) else { return false };
        let (below, terms) = self.stack.split_at_mut(answer.base + inputs.len());
        let slots = &mut below[frame.base + rules.procedures[frame.procedure].inputs..];
        for (pattern, term) in outputs.iter().zip(terms.iter().flatten()) {
            if !pattern.fits(term) {
                return false;
            }
            pattern.bind(term, slots);
        }
        frame.step += 1;
        frame.printed = self.output.joined(frame.printed, answer.printed);
        frame.inner = frame.inner.or(answer.traced);
        true
    }

    /// Leaves only the frame's inputs on the stack, and its outputs if it `holds`.
    #[inline]
    fn close(&mut self, mut frame: Frame, holds: bool) -> PremiseOutcome {
        let procedure = &self.rules.procedures[frame.procedure];
        let (first_slot, outputs) = (frame.base + procedure.inputs, if holds { procedure.outputs } else { 0 });
        let first_output = self.stack.len() - outputs;
        // What a rule builds in place of its subject comes from the same part of the program.
        if let (Some(at), true) = (procedure.product, holds) {
            let origin = self.stack[frame.base + procedure.subject].as_ref().and_then(|subject| subject.origin());
            self.stack[first_output + at] = self.stack[first_output + at].take().map(|product| product.at(origin));
        }
        let record =
            self.is_recording(&frame).then(|| self.record(&mut frame, holds.then_some(first_output))).flatten();
        (0..outputs).for_each(|at| self.stack.swap(first_slot + at, first_output + at));
        self.stack.truncate(first_slot + outputs);
        self.answers.truncate(frame.answers.0 as usize);
        let traced = frame.clause.filter(|_| holds && self.traced == Some(frame.procedure)).map(|clause| {
            self.trace.push((clause, frame.inner));
            self.trace.len() as u32 - 1
        });
        PremiseOutcome {
            traced,
            procedure: frame.procedure,
            base: frame.base,
            holds,
            printed: frame.printed.filter(|_| holds),
            record,
        }
    }
}
