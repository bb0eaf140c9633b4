//! Narrows a failure down: to a smaller program, and to the type checker or the evaluator.

use super::course::{Case, LIMITS};
use super::runner::Runner;
use super::tally::Failure;
use crate::marking::interpreters::comparison::{Difference, Stage, Symptom};
use crate::semantics::{Result, Rule, shrink};

pub struct Shrinker {
    /// How many more runs all failures together may take, where the clock must not decide that.
    runs_left: Option<usize>,
}

impl Shrinker {
    const MOST_RUNS: usize = 50;

    pub fn new(ignores_clock: bool) -> Self {
        Self { runs_left: ignores_clock.then_some(8 * Self::MOST_RUNS) }
    }

    /// Takes the shortest cut that keeps the fault, for as long as there is one.
    pub fn shrink(&mut self, runner: &mut Runner, failure: &mut Failure) -> Result<()> {
        if failure.difference.symptom == Symptom::Endless {
            return Ok(());
        }
        let rule = runner.tally.suspects(runner.course, failure).first().copied();
        let mut runs = Self::MOST_RUNS;
        while self.cut(runner, failure, rule, &mut runs)? {}
        Ok(())
    }

    /// Whether it found a smaller program, in at most `runs`.
    fn cut(
        &mut self,
        runner: &mut Runner,
        failure: &mut Failure,
        rule: Option<Rule>,
        runs: &mut usize,
    ) -> Result<bool> {
        const MOST_IN_A_FOLDER: usize = 120;
        let course = runner.course;
        let looping = runner.looping.clone();
        let larger = failure.clone();
        let is_promising = |case: &Case| {
            let involved = &larger.difference.involved;
            let has_cause = match larger.case.aims.iter().find(|aim| larger.case.rules.contains(aim)) {
                Some(aim) => case.rules.contains(aim),
                None => involved.iter().any(|rule| case.rules.contains(rule)),
            };
            has_cause && !case.rules.iter().any(|rule| looping.contains(rule) && !involved.contains(rule))
        };
        let texts = smaller(runner, &larger);
        let mut cases = texts.iter().filter_map(|text| course.admit(text)).filter(is_promising);
        loop {
            let batch: Vec<Case> = cases.by_ref().take(runner.batches.size().min(MOST_IN_A_FOLDER)).collect();
            if batch.is_empty() {
                failure.is_smallest = true;
                return Ok(false);
            }
            for case in &batch {
                while !runner.has_run(case) {
                    if !self.run_some(runner, &batch, runs)? {
                        return Ok(false);
                    }
                }
                let difference = runner.trials[&case.text].difference.as_ref();
                if let Some(difference) = difference.filter(|own| is_same_fault(&larger.difference, own, rule)) {
                    failure.case = Case { aims: larger.case.aims.clone(), ..case.clone() };
                    failure.difference = difference.clone();
                    return Ok(true);
                }
            }
        }
    }

    /// Runs some of `batch`, unless there is no run or time left.
    fn run_some(&mut self, runner: &mut Runner, batch: &[Case], runs: &mut usize) -> Result<bool> {
        let is_late = self.runs_left.map_or_else(|| runner.batches.command.is_late(), |left| left == 0);
        if *runs == 0 || is_late || runner.has_given_up().is_some() {
            return Ok(false);
        }
        runner.batches.command.show_progress("shrinking a difference")?;
        let pending: Vec<Case> = batch.iter().filter(|case| !runner.has_run(case)).cloned().collect();
        let failures = runner.try_some(&pending, false)?;
        let cost = match failures.iter().any(|failure| failure.difference.symptom == Symptom::Endless) {
            true => Self::MOST_RUNS,
            false if runner.batches.is_batching => 4,
            false => 1,
        };
        *runs = runs.saturating_sub(cost);
        self.runs_left = self.runs_left.map(|left| left.saturating_sub(cost));
        Ok(true)
    }
}

/// The texts to try in place of a failure's program, shortest first.
fn smaller(runner: &Runner, failure: &Failure) -> Vec<String> {
    let (course, text) = (runner.course, &failure.case.text);
    let atoms = course.atoms();
    let atoms: Vec<&str> = atoms.iter().map(String::as_str).collect();
    let cuts = shrink::cuts(course.language(), text, &atoms, &LIMITS);
    let mut texts: Vec<String> = cuts.iter().filter_map(|cut| course.respell(cut)).collect();
    texts.extend(failure.difference.restarts.iter().cloned());
    texts.retain(|own| own.len() < text.len());
    texts.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    texts.dedup();
    texts
}

/// Whether `smaller`, the difference of a smaller program, leaves the same case of the same `rule` at fault.
fn is_same_fault(difference: &Difference, smaller: &Difference, rule: Option<Rule>) -> bool {
    let is_same_case =
        rule.is_none_or(|rule| smaller.facet(rule).is_none_or(|own| difference.facet(rule) == Some(own)));
    is_same_case
        && match (difference.stage, smaller.stage) {
            (Stage::Step(_), Stage::Step(_)) => {
                (difference.symptom == Symptom::Unwritten) == (smaller.symptom == Symptom::Unwritten)
                    && (smaller.suspects.first() == difference.suspects.first()
                        || smaller.involved.iter().all(|rule| difference.involved.contains(rule)))
            }
            (stage, other) => stage == other && difference.symptom == smaller.symptom,
        }
}

/// Where all errors look alike, a program that is never run shows whether the type checker is at fault.
pub fn tell_checker_from_evaluator(runner: &mut Runner, failure: &mut Failure) -> Result<()> {
    let (course, symptom) = (runner.course, failure.difference.symptom);
    let may_be_either = matches!(symptom, Symptom::Rejects | Symptom::Crash | Symptom::Unwritten);
    let texts = course.unevaluated(&failure.case.text).filter(|_| may_be_either && runner.has_given_up().is_none());
    let Some([Some(unevaluated), Some(control)]) = texts.map(|texts| texts.map(|text| course.admit(&text))) else {
        return Ok(());
    };
    if !runner.trial(&control)?.has_passed() {
        return Ok(());
    }
    let trial = runner.trial(&unevaluated)?;
    let is_typing = match &trial.difference {
        Some(difference) if difference.symptom == symptom => true,
        None if trial.has_passed() => false,
        _ => return Ok(()),
    };
    if !is_typing && symptom == Symptom::Rejects {
        failure.difference.symptom = Symptom::WrongError;
    }
    failure.difference.involved.retain(|&rule| course.is_typing(rule) == is_typing);
    failure.case.aims.retain(|&rule| course.is_typing(rule) == is_typing);
    Ok(())
}
