//! Marks a program that is meant to have some property.

use std::rc::Rc;

use super::mark::ProblemMark;
use super::outcome::{Checking, Outcome, Workbench};
use super::problem::Property;
use crate::marking::verdict::Verdict;
use crate::semantics::words::quoted;
use crate::semantics::{Entry, Fault, JudgmentKind, Limits, Result, RunContext, Silence, Source, ViewOptions};

/// Each state is printed and typed, which costs far more than a step.
const MOST_TYPED_STATES: u64 = 1000;
/// A run counts as endless only beside one that ends within this part of the budget.
const EARLY_ENDING: u64 = 100;

fn verdict(holds: bool, message: String) -> Verdict {
    if holds { Verdict::correct(0, message) } else { Verdict::wrong(0, message) }
}

/// The program's type, or else the verdict on a program that needed one.
fn well_typed(bench: &Workbench, entry: &Entry) -> Result<std::result::Result<String, Verdict>> {
    match bench.type_of(entry) {
        Ok(ty) => Ok(Ok(ty)),
        Err(error) if error.fault == Fault::Type => Ok(Err(verdict(false, format!("it has no type: {error}")))),
        Err(error) => Err(error),
    }
}

fn stuck(bench: &Workbench, program: &str) -> Result<Verdict> {
    let outcome = bench.run(program)?;
    Ok(match &outcome.ending {
        Err(error) if error.fault == Fault::Type => verdict(false, format!("it is refused before it runs: {error}")),
        Err(error) if error.is_stuck => verdict(true, error.message.clone()),
        Err(error) => verdict(false, format!("it ends in an error that the rules provide for: {error}")),
        Ok(_) => verdict(false, format!("it does not get stuck: it {}", outcome.account())),
    })
}

fn ill_typed_but_runs(bench: &Workbench, program: &str) -> Result<Verdict> {
    let entry = bench.entry(program);
    if let Ok(ty) = well_typed(bench, &entry)? {
        return Ok(verdict(false, format!("it is not ill typed: it has the type {}", quoted(&ty))));
    }
    let outcome = bench.run_in(&*bench.language.session(), &entry, Checking::Unchecked)?;
    let joint = if outcome.ending.is_ok() { "and yet" } else { "but when it is run" };
    Ok(verdict(outcome.ending.is_ok(), format!("it has no type, {joint} it {}", outcome.account())))
}

fn changes_type(bench: &Workbench, program: &str) -> Result<Verdict> {
    let entry = bench.entry(program);
    let first = match well_typed(bench, &entry)? {
        Ok(ty) => ty,
        Err(verdict) => return Ok(verdict),
    };
    let options = ViewOptions { full_functions: true, self_contained: true, budget: 5000, ..ViewOptions::EXACT };
    let limits = Limits { steps: MOST_TYPED_STATES.min(bench.limits.steps), ..bench.limits };
    let mut machine = bench.language.session().start(&entry)?;
    while machine.steps() < limits.steps && machine.step(&mut RunContext::new(limits, &mut Silence)).is_some() {
        // An error has no type to keep, and a state with addresses is no program.
        let is_error = machine.ending().is_some_and(|ending| ending.is_err_and(|error| !error.is_stuck));
        let Some(state) = machine.written(&options, &[]).filter(|_| !is_error) else { continue };
        let now = match bench.type_of(&bench.alone(&state)) {
            Ok(ty) if ty != first => format!("the type {}", quoted(&ty)),
            Err(error) if error.fault == Fault::Type && machine.inspector().cells_allocated() == 0 => "none".to_owned(),
            _ => continue,
        };
        let (first, state) = (quoted(&first), quoted(&state));
        return Ok(verdict(true, format!("it has the type {first}, and steps to {state}, which has {now}")));
    }
    match machine.verdict(&limits) {
        Err(error) if error.fault == Fault::Limit => Err(error),
        _ => Ok(verdict(false, format!("it keeps the type {} to the end of its run", quoted(&first)))),
    }
}

/// The verdict on a program that has `ended` under one language and met a limit under the other.
fn endless_on_one_side(ended: &Workbench, endless: &Workbench, program: &str) -> Result<Verdict> {
    let early = Limits { steps: ended.limits.steps / EARLY_ENDING, ..ended.limits };
    let outcome = Workbench { limits: early, ..ended.clone() }.run(program)?;
    let (first, second, account) = (&ended.name, &endless.name, outcome.account());
    let message = format!("in {first} it {account}, and in {second} it has not ended within the budget");
    Ok(verdict(outcome.ending.is_ok(), message))
}

fn differs(own: &Workbench, other: &Workbench, program: &str) -> Result<Verdict> {
    let outcomes: [Outcome; 2] = match (own.run(program), other.run(program)) {
        (Ok(first), Ok(second)) => [first, second],
        (Ok(_), Err(error)) if error.fault == Fault::Limit => return endless_on_one_side(own, other, program),
        (Err(error), Ok(_)) if error.fault == Fault::Limit => return endless_on_one_side(other, own, program),
        (Err(error), _) | (_, Err(error)) => return Err(error),
    };
    let [first, second] = &outcomes;
    let holds = !own.are_same_ending(first, second) || first.printed != second.printed;
    let (own, other) = (&own.name, &other.name);
    Ok(match &first.ending {
        _ if holds => verdict(true, format!("in {own} it {}, and in {other} it {}", first.account(), second.account())),
        Ok(_) => verdict(false, format!("it {} in both {own} and {other}", first.account())),
        Err(_) => verdict(false, format!("it fails in both {own} and {other}, and two errors do not differ")),
    })
}

pub fn mark_counterexample(bench: &Workbench, property: &Property, answer: &Rc<Source>) -> ProblemMark {
    let program = &answer.text;
    let judged = bench.check_syntax(answer).and_then(|()| match property {
        Property::Stuck => stuck(bench, program),
        Property::IllTypedButRuns => ill_typed_but_runs(bench, program),
        Property::ChangesType => changes_type(bench, program),
        Property::Differs(other) => differs(bench, other, program),
    });
    judged.map_or_else(|error| ProblemMark::unreadable(&error), ProblemMark::from)
}

/// Fails unless the language has the rules without which no program has `property`.
pub fn require_rules_for(bench: &Workbench, property: &Property) -> Result<()> {
    let language = &bench.language;
    let runs = || language.require(JudgmentKind::Eval).or_else(|_| language.require(JudgmentKind::Step));
    match property {
        Property::Stuck => runs(),
        Property::IllTypedButRuns => language.require(JudgmentKind::Type).and_then(|()| runs()),
        Property::ChangesType => language.require(JudgmentKind::Type).and(language.require(JudgmentKind::Step)),
        Property::Differs(_) => Ok(()),
    }
}
