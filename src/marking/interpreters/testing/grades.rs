//! Which rules an interpreter has passed.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::course::Case;
use super::findings::{Finding, Findings};
use super::runner::{Runner, Trial};
use crate::semantics::{Rule, RuleKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Passed,
    Failed,
    /// Some program that it needs did not pass, for another rule's sake.
    Blocked,
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Blocked => "blocked",
        }
    }
}

/// The programs that are a test of each rule: those aimed at it, and the simplest that uses it.
///
/// A program that names no aim is aimed at the rarest of its rules, for the others only set the scene.
fn tests_of_rules(aimed: &[Case]) -> FxHashMap<Rule, Vec<&Case>> {
    let mut uses: FxHashMap<Rule, usize> = FxHashMap::default();
    for &rule in aimed.iter().flat_map(|case| &case.rules) {
        *uses.entry(rule).or_default() += 1;
    }
    let mut tests: FxHashMap<Rule, Vec<&Case>> = FxHashMap::default();
    for case in aimed {
        let fewest = case.rules.iter().map(|rule| uses[rule]).min();
        for &rule in &case.rules {
            let is_aim = if case.aims.is_empty() { Some(uses[&rule]) == fewest } else { case.aims.contains(&rule) };
            if is_aim || !tests.contains_key(&rule) {
                tests.entry(rule).or_default().push(case);
            }
        }
    }
    tests
}

pub(super) fn standings(runner: &Runner, aimed: &[Case], findings: &Findings) -> Vec<(Rule, Standing)> {
    let (course, tests) = (runner.course, tests_of_rules(aimed));
    let rules = course.rules();
    let failed: Vec<Rule> = findings.0.iter().flat_map(Finding::failed).collect();
    let shows = |case: &Case, rule: Rule| {
        runner.trials.get(&case.text).is_some_and(|trial| match &trial.difference {
            Some(difference) => trial.passed.contains(&rule) && !difference.involved.contains(&rule),
            None => true,
        })
    };
    let raises = |rule: Rule| matches!(course.kind(rule), RuleKind::Raise(_));
    let ends_well = |trial: &&Trial| !trial.passed.iter().copied().any(raises);
    let working: FxHashSet<Rule> =
        runner.trials.values().filter(ends_well).flat_map(|trial| trial.passed.clone()).collect();
    // An interpreter that lacks a whole form ends in an error there, whether or not it should.
    let fails_anyway = |rule: Rule| {
        let does_the_work = |&&own: &&Rule| course.kind(own) == RuleKind::Do && course.are_about_one_form([own, rule]);
        let mut workers = rules.iter().filter(does_the_work).peekable();
        raises(rule) && workers.peek().is_some() && workers.all(|own| !working.contains(own))
    };
    let standing = |rule: Rule| {
        let mut own = tests.get(&rule).into_iter().flatten();
        if failed.contains(&rule) {
            Standing::Failed
        } else if runner.tally.has_passed(rule) && own.all(|case| shows(case, rule)) && !fails_anyway(rule) {
            Standing::Passed
        } else {
            Standing::Blocked
        }
    };
    rules.iter().map(|&rule| (rule, standing(rule))).collect()
}
