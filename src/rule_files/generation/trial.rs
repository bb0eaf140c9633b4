//! Runs one small program under one rule file, and watches for what should never happen.

use indexmap::IndexSet;

use crate::rule_files::running::judging::Outcome;
use crate::rule_files::solver::code::{Rules, Start};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::record::{Question, Solution};
use crate::rule_files::solver::table::Variant;
use crate::rule_files::solver::tabling::Breadth;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality;
use crate::rule_files::terms::term::Term;
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Fault, JudgmentKind, Limits};

const MOST_STEPS: u64 = 30;
/// How many of the states that a relation can reach from one program are looked at.
const MOST_STATES: usize = 200;
const MOST_WORK: u64 = 100_000;

/// What is wrong with the rules, as one program shows it.
pub struct Flaw {
    pub fault: String,
    /// The line whose run or derivation shows it.
    pub judgment: JudgmentKind,
    /// The most steps of that run to show.
    pub steps: u64,
    /// What that disagrees with, if the flaw is a disagreement.
    pub rival: Option<Side>,
}

#[derive(Clone, Copy)]
pub enum Side {
    BigSteps,
    OtherFile(JudgmentKind),
}

/// What ends a trial before its program has ended.
pub enum Stop {
    GivenUp,
    Flaw(Flaw),
    Mistake(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        if error.fault == Fault::Limit { Self::GivenUp } else { Self::Mistake(error) }
    }
}

pub type Tried<T> = Result<T, Stop>;

pub enum End {
    Value(Outcome),
    Error(Term),
    Stuck,
}

pub struct Ending {
    pub end: End,
    /// Nothing if there is no big-step derivation, which says nothing of what was printed on the way.
    pub printed: Option<Vec<String>>,
}

pub struct Trial<'r> {
    pub rules: &'r Rules,
    solver: Solver<'r>,
    /// Keeps the derivations that are searched for overlapping rules. Nothing if the file is only run.
    recorder: Option<Solver<'r>>,
    limits: Limits,
}

impl<'r> Trial<'r> {
    pub fn new(rules: &'r Rules, limits: Limits, looks_for_flaws: bool) -> Self {
        let solver = |levels| Solver::new(rules, Budget::of(MOST_WORK, limits), levels);
        Self { rules, solver: solver(0), recorder: looks_for_flaws.then(|| solver(usize::MAX)), limits }
    }

    pub fn begin(&mut self) {
        let budget = Budget::of(MOST_WORK, self.limits);
        [&mut self.solver].into_iter().chain(&mut self.recorder).for_each(|solver| solver.budget = budget);
    }

    /// The work done since [`Self::begin`].
    pub fn spent(&self) -> u64 {
        self.solver.budget.spent()
    }

    pub fn are_equal(&mut self, first: &[Term], second: &[Term]) -> Tried<bool> {
        for (first, second) in first.iter().zip(second) {
            if !equality::equal(&self.rules.grammar, first, second, &mut self.solver.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn lines(&self, solution: &Solution) -> Vec<String> {
        solution.printed.iter().map(|line| self.rules.printed(line)).collect()
    }

    /// The answer to a line's judgment, unless two rules apply somewhere on the way to it.
    fn solve(
        &mut self,
        start: &Start,
        inputs: &[Term],
        (judgment, steps): (JudgmentKind, u64),
    ) -> Tried<Option<Solution>> {
        let Some(recorder) = &mut self.recorder else { return Ok(self.solver.solve(start.judgment, inputs)?) };
        let solution = recorder.solve(start.judgment, inputs)?;
        for record in std::mem::take(&mut recorder.records).iter().filter(|record| record.outputs.is_some()) {
            if self.rules.procedures[record.procedure].is_relation {
                continue;
            }
            if let Some(fault) = self.overlap(record)? {
                return Err(Stop::Flaw(Flaw { fault, judgment, steps, rival: None }));
            }
        }
        Ok(solution)
    }

    fn overlap(&mut self, record: &Question) -> Tried<Option<String>> {
        let (rules, Question { procedure, inputs, .. }) = (self.rules, record);
        let first = record.attempt.as_ref().map_or(0, |attempt| attempt.clause);
        let candidates =
            &rules.procedures[*procedure].candidates[record.subject(rules).map_or(0, |subject| subject.kind())];
        for &later in candidates.iter().filter(|&&later| later > first && rules.clauses[later].fits(inputs)) {
            let Some(second) = self.solver.search(*procedure, inputs, Some(later), &mut |_| Ok(()))? else { continue };
            let Some(own) = self.solver.solve(*procedure, inputs)? else { continue };
            let prints_differ = self.lines(&own) != self.lines(&second);
            if prints_differ || !self.are_equal(&own.outputs, &second.outputs)? {
                let [first, second] = [(first, own), (later, second)].map(|(clause, solution)| {
                    let printing = if prints_differ {
                        format!(" and {}", printing(&self.lines(&solution)))
                    } else {
                        String::new()
                    };
                    format!(
                        "{} gives {}{printing}",
                        rules.clauses[clause].rule,
                        rules.quote_outputs(*procedure, &solution.outputs)
                    )
                });
                return Ok(Some(format!(
                    "two rules apply to {}: {first}, and {second}",
                    rules.quote_inputs(*procedure, inputs)
                )));
            }
        }
        Ok(None)
    }

    /// The program's type, or nothing if it has none. Call only with the `type` line.
    pub fn type_of(&mut self, typing: &Start, program: &Term) -> Tried<Option<Outcome>> {
        let ty = typing.derive(self.rules, program, &mut self.solver)?;
        if ty.is_some() && self.recorder.is_some() {
            let inputs = typing.inputs(self.rules, program, &mut self.solver)?;
            self.solve(typing, &inputs, (JudgmentKind::Type, 0))?;
        }
        Ok(ty)
    }

    fn end(&mut self, start: &Start, outputs: &[Term]) -> Tried<End> {
        let outcome = start.outcome(outputs, &mut self.solver)?;
        for term in outcome
            .iter()
            .flat_map(|outcome| &outcome.result)
            .chain(outputs.get(start.program).filter(|_| outcome.is_none()))
        {
            if self.rules.is_error(term, &mut self.solver)? {
                return Ok(End::Error(term.clone()));
            }
        }
        Ok(outcome.map_or(End::Stuck, End::Value))
    }

    /// Runs `program`, whose type is `ty`, by small steps.
    pub fn run(&mut self, run: &Start, program: &Term, ty: Option<&Outcome>) -> Tried<Ending> {
        let (mut state, mut printed) = (run.inputs(self.rules, program, &mut self.solver)?, Vec::new());
        let typing = self.rules.typing.as_ref().zip(ty).filter(|_| matches!(&state[..], [only] if only.is(program)));
        if self.recorder.is_some() && self.rules.procedures[run.judgment].is_relation {
            self.explore(run, &state, (ty.is_some(), typing))?;
        }
        for steps in 0..=MOST_STEPS {
            let Some(step) = self.solve(run, &state, (JudgmentKind::Step, steps))? else {
                return Ok(Ending { end: self.end(run, &state)?, printed: Some(printed) });
            };
            printed.extend(self.lines(&step));
            state = step.outputs;
            if let Some((typing, ty)) = typing
                && let Some(fault) = self.change_of_type(typing, ty, &state[0])?
            {
                return Err(Stop::Flaw(Flaw { fault, judgment: JudgmentKind::Step, steps: steps + 1, rival: None }));
            }
        }
        Err(Stop::GivenUp)
    }

    /// Follows every run of a relation from `first`, shortest first, and sees that all end alike.
    fn explore(
        &mut self,
        run: &Start,
        first: &[Term],
        (is_typed, typing): (bool, Option<(&Start, &Outcome)>),
    ) -> Tried<()> {
        let rules = self.rules;
        let flaw = |fault| Stop::Flaw(Flaw { fault, judgment: JudgmentKind::Step, steps: u64::MAX, rival: None });
        let text = |state: &[Term]| rules.quote_inputs(run.judgment, state);
        let mut states = IndexSet::from([Variant(first.iter().cloned().map(Some).collect())]);
        let mut ending: Option<(Vec<Term>, Vec<Term>)> = None;
        for index in 0..MOST_STATES {
            let Some(state) = states.get_index(index) else { break };
            let state: Vec<Term> = state.0.iter().flatten().cloned().collect();
            if let Some((typing, ty)) = typing.filter(|_| index > 0)
                && let Some(fault) = self.change_of_type(typing, ty, &state[0])?
            {
                return Err(flaw(fault));
            }
            let steps = self.solver.steps(run.judgment, &state, Breadth::Answers, &mut |_| Ok(()))?;
            if !steps.is_empty() {
                let next = steps.into_iter().filter_map(|(step, _)| step);
                states.extend(next.map(|step| Variant(step.outputs.into_iter().map(Some).collect())));
                continue;
            }
            let result = match self.end(run, &state)? {
                End::Stuck if is_typed && index > 0 => {
                    return Err(flaw(format!(
                        "gets stuck: the program has a type, but one of its runs stops at {}",
                        text(&state)
                    )));
                }
                End::Value(Outcome { result: Some(result), .. }) | End::Error(result) => vec![result],
                End::Value(_) => state.clone(),
                End::Stuck => Vec::new(),
            };
            let (earlier, known) = ending.get_or_insert_with(|| (state.clone(), result.clone()));
            if known.len() != result.len() || !self.are_equal(known, &result)? {
                return Err(flaw(format!(
                    "two runs end differently: one in {}, and another in {}",
                    text(earlier),
                    text(&state)
                )));
            }
        }
        Ok(())
    }

    /// Sees that a relation of big steps gives `inputs` only one result.
    fn compare_answers(&mut self, eval: &Start, inputs: &[Term]) -> Tried<()> {
        let answers = self.solver.steps(eval.judgment, inputs, Breadth::Answers, &mut |_| Ok(()))?;
        let mut outcomes = Vec::new();
        for answer in answers.into_iter().filter_map(|(answer, _)| answer) {
            outcomes.extend(eval.outcome(&answer.outputs, &mut self.solver)?);
        }
        for other in outcomes.iter().skip(1) {
            if !self.are_equal(outcomes[0].result.as_slice(), other.result.as_slice())? {
                let [one, another] = [&outcomes[0], other].map(|outcome| quoted(&eval.text(self.rules, outcome, 60)));
                let fault = format!("two runs end differently: one in {one}, and another in {another}");
                return Err(Stop::Flaw(Flaw { fault, judgment: JudgmentKind::Eval, steps: u64::MAX, rival: None }));
            }
        }
        Ok(())
    }

    fn change_of_type(&mut self, typing: &Start, before: &Outcome, term: &Term) -> Tried<Option<String>> {
        let rules = self.rules;
        if term.size as u64 > MOST_WORK {
            return Err(Stop::GivenUp);
        }
        // No rule can give an error a type, since it would have to guess one.
        let has_error = || rules.error_pattern().is_some_and(|error| term.parts().any(|part| error.fits(part)));
        if term.sorts >> rules.program & 1 == 0 || has_error() {
            return Ok(None);
        }
        // In a relation a term may have many types, and a step may give it more.
        let procedure = &rules.procedures[typing.judgment];
        if procedure.is_relation {
            let wanted: Vec<Option<Term>> = before.outputs.iter().cloned().map(Some).collect();
            let goal = procedure.goal(&typing.inputs(rules, term, &mut self.solver)?, &wanted);
            if self.solver.answer(typing.judgment, &goal, &mut |_| Ok(()))?.is_some() {
                return Ok(None);
            }
        }
        let now = match typing.derive(rules, term, &mut self.solver)? {
            Some(after) if self.are_equal(before.result.as_slice(), after.result.as_slice())? => return Ok(None),
            Some(after) => format!("the type {}", quoted(&typing.text(rules, &after, 60))),
            None => "none".to_owned(),
        };
        let (before, term) = (quoted(&typing.text(rules, before, 60)), rules.quote(term));
        Ok(Some(format!("changes type: the program has the type {before}, and steps to {term}, which has {now}")))
    }

    pub fn evaluate(&mut self, eval: &Start, program: &Term) -> Tried<Ending> {
        let inputs = eval.inputs(self.rules, program, &mut self.solver)?;
        if self.recorder.is_some() && self.rules.procedures[eval.judgment].is_relation {
            self.compare_answers(eval, &inputs)?;
        }
        Ok(match self.solve(eval, &inputs, (JudgmentKind::Eval, 0))? {
            Some(solution) => Ending { end: self.end(eval, &solution.outputs)?, printed: Some(self.lines(&solution)) },
            None => Ending { end: End::Stuck, printed: None },
        })
    }
}

/// Such as ``prints `1` and `2` ``.
pub fn printing(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| quoted(line)).collect();
    format!("prints {}", if lines.is_empty() { "nothing".to_owned() } else { listed(&lines, "then") })
}
