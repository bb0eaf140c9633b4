//! Marks one answer to one problem, of whatever kind.

use std::rc::Rc;

use super::answers::{Answer, after_restating};
use super::counterexamples::mark_counterexample;
use super::mark::{ProblemMark, Standing};
use super::problem::{Problem, Task};
use super::programs::mark_program;
use super::results::{mark_type, mark_value};
use super::rule_answers::mark_rules;
use crate::lang::Registry;
use crate::marking::derivations::{TreeOptions, credit};
use crate::marking::text::typography::plain;
use crate::marking::verdict::{Status, Verdict};
use crate::marking::{Requirements, mark_reduction};
use crate::semantics::{Diagnostic, Source};

pub fn tree_options(problem: &Problem) -> TreeOptions {
    let mut options = TreeOptions::new(problem.bench.limits);
    options.requires_rules = problem.requires_rules;
    options.definitions.clone_from(&problem.bench.definitions);
    options
}

fn reduction(problem: &Problem, term: &str, answer: &Rc<Source>, registry: &Registry) -> ProblemMark {
    let bench = &problem.bench;
    let requirements =
        Requirements { every_step: true, rule_names: problem.requires_rules, steps: Some(bench.limits.steps) };
    let mut marked = mark_reduction(registry, &bench.language, &bench.entry(term), answer, requirements);
    let share = match marked.verdict.status {
        Status::Correct => 1.0,
        // Wrong work never earns full marks, even if all the steps that were needed are there.
        _ => marked.right as f64 / marked.needed.max(marked.right + 1) as f64,
    };
    let is_wrong = marked.verdict.status == Status::Wrong;
    let right_step = if is_wrong { std::mem::take(&mut marked.verdict.notes) } else { Vec::new() };
    ProblemMark { teachers_notes: right_step, ..ProblemMark::of_share(share, marked.verdict) }
}

fn derivation(problem: &Problem, goal: &str, answer: &Rc<Source>) -> ProblemMark {
    match credit(answer, &*problem.bench.language, goal, &tree_options(problem)) {
        Ok(credit) => ProblemMark::of_share(credit.share(), credit.verdict),
        Err(error) => ProblemMark::unreadable(&error),
    }
}

fn mark_reading(problem: &Problem, reading: &Rc<Source>, registry: &Registry) -> ProblemMark {
    let bench = &problem.bench;
    let on_one_line = || reading.text.lines().map(str::trim).collect::<Vec<_>>().join("\n").trim().to_owned();
    match &problem.task {
        Task::Reduce(term) => reduction(problem, term, reading, registry),
        Task::Derive(goal) => derivation(problem, goal, reading),
        Task::Value { term, expected } => mark_value(bench, term, expected, &on_one_line()),
        Task::Type { term, expected } => mark_type(bench, term, expected, &on_one_line()),
        Task::Program(tests) => mark_program(bench, tests, reading),
        Task::Counterexample(property) => mark_counterexample(bench, property, reading),
        Task::Rules(task) => mark_rules(bench, task, reading),
        Task::Manual => ProblemMark::for_a_person("a person marks this"),
    }
}

/// The texts that a student may have meant as the answer, the likeliest first.
fn readings(problem: &Problem, answer: &Answer) -> Vec<Rc<Source>> {
    let mut readings = match problem.task {
        // The readers of these pass over prose and fences themselves.
        Task::Reduce(_) | Task::Derive(_) | Task::Manual => return answer.with_and_without_title(),
        Task::Rules(_) => return answer.without_wrapping(),
        _ => answer.as_terms(),
    };
    if let Task::Value { term, .. } | Task::Type { term, .. } = &problem.task {
        let stated = |reading: &Rc<Source>| Some(reading.rewritten(after_restating(term, &reading.text)?.to_owned()));
        readings.splice(0..0, readings.iter().filter_map(stated).collect::<Vec<_>>());
    }
    let lexicon = problem.bench.language.lexicon();
    for reading in readings.clone() {
        let text = plain(&reading.text, lexicon);
        if text != reading.text {
            readings.push(reading.rewritten(text));
        }
    }
    readings
}

/// The mark on the reading of `answer` that does best.
pub fn mark_answer(problem: &Problem, answer: &Answer, registry: &Registry) -> ProblemMark {
    let limits = problem.bench.limits;
    if matches!(problem.task, Task::Manual) {
        return ProblemMark::for_a_person("a person marks this");
    }
    if answer.source.text.len() > limits.source_bytes() {
        return ProblemMark::unreadable(&limits.source_too_large());
    }
    if answer.is_blank() {
        return Verdict::wrong(0, "there is no answer").into();
    }
    let rank = |mark: &ProblemMark| (mark.share, mark.standing() != Standing::Unreadable);
    let mut best: Option<ProblemMark> = None;
    for reading in readings(problem, answer) {
        let mark = mark_reading(problem, &reading, registry);
        let is_final = mark.share.is_none_or(|share| share >= 1.0) || mark.verdict.is_limit;
        if best.as_ref().is_none_or(|best| is_final && !mark.verdict.is_limit || rank(&mark) > rank(best)) {
            best = Some(mark);
        }
        if is_final {
            break;
        }
    }
    let mut mark = best.unwrap_or_else(|| ProblemMark::unreadable(&Diagnostic::usage("there is no answer")));
    if problem.is_partial && mark.standing() == Standing::Correct {
        mark.verdict = mark.verdict.note("your teacher's marking tries more than this copy does");
    }
    mark
}
