//! Which rules are suspects for a program that failed, going by all the programs so far.

use rustc_hash::FxHashMap;

use super::course::{Case, Course};
use crate::marking::interpreters::comparison::{Difference, Stage, Symptom, distinct};
use crate::semantics::{Rule, RuleKind};

#[derive(Clone)]
pub struct Failure {
    pub case: Case,
    pub difference: Difference,
    /// No smaller program that was tried shows it.
    pub is_smallest: bool,
}

/// How often each rule had a part in a program that passed, and in one that failed.
#[derive(Default)]
pub struct Tally {
    passed: FxHashMap<Rule, u32>,
    failed: FxHashMap<Rule, u32>,
}

impl Tally {
    pub fn of_passes(passed: FxHashMap<Rule, u32>) -> Self {
        Self { passed, failed: FxHashMap::default() }
    }

    pub fn passes(&self, rule: Rule) -> u32 {
        self.passed.get(&rule).copied().unwrap_or(0)
    }

    pub fn pass(&mut self, rules: &[Rule]) {
        distinct(rules.iter().copied()).into_iter().for_each(|rule| *self.passed.entry(rule).or_default() += 1);
    }

    pub fn fail(&mut self, rules: &[Rule]) {
        rules.iter().for_each(|&rule| *self.failed.entry(rule).or_default() += 1);
    }

    pub fn has_passed(&self, rule: Rule) -> bool {
        self.passed.contains_key(&rule)
    }

    /// Ochiai's measure of how closely failure goes with a rule, but for a factor that all rules share.
    fn suspicion(&self, rule: Rule) -> f64 {
        let [passed, failed] =
            [&self.passed, &self.failed].map(|counts| f64::from(counts.get(&rule).copied().unwrap_or(0)));
        failed / (passed + failed + 1.0).sqrt()
    }

    /// The rules that may be at fault for `failure`, likeliest first.
    pub fn suspects(&self, course: &dyn Course, failure: &Failure) -> Vec<Rule> {
        const MOST: usize = 3;
        let Failure { case, difference, is_smallest } = failure;
        let pointed = difference.suspects.iter().copied();
        if let Stage::Step(_) = difference.stage {
            // The inner part alone steps rightly, or the program would have shrunk to it.
            let is_needed = *is_smallest && difference.suspects.first().is_some_and(|&rule| self.has_passed(rule));
            let outermost = difference.chain.first().copied().filter(|_| is_needed);
            return distinct(outermost.into_iter().chain(pointed)).into_iter().take(MOST).collect();
        }
        // A typing rule cannot give a wrong value to a program that it lets through.
        let may_be_typing = !matches!(difference.symptom, Symptom::WrongResult | Symptom::Endless);
        let mut aims = case.aims.clone();
        // No rule of the run has had its turn in a program that the type checker refuses.
        let is_refused =
            difference.symptom == Symptom::Rejects && difference.involved.iter().any(|&rule| course.is_typing(rule));
        let has_had_its_turn = |rule| !is_refused || course.is_typing(rule);
        aims.retain(|&rule| has_had_its_turn(rule));
        aims.sort_by_key(|rule| course.is_typing(*rule) != may_be_typing);
        aims.retain(|rule| may_be_typing || !course.is_typing(*rule) || difference.involved.contains(rule));
        let mut by_tally: Vec<Rule> = difference.involved.iter().rev().copied().collect();
        by_tally.sort_by(|&a, &b| self.suspicion(b).total_cmp(&self.suspicion(a)));
        // Of two rules that fail together, the one that only passes a step on is the less likely to give a wrong value.
        let failures = |rule: Rule| self.failed.get(&rule).copied().unwrap_or(0);
        let searches = |rule: Rule| difference.symptom == Symptom::WrongResult && course.kind(rule) == RuleKind::Search;
        let has_rival = |rule| difference.involved.iter().any(|&own| !searches(own) && failures(own) >= failures(rule));
        by_tally.sort_by_key(|&rule| searches(rule) && self.has_passed(rule) && has_rival(rule));
        by_tally.sort_by_key(|&rule| !has_had_its_turn(rule));
        let named: Vec<Rule> = aims.into_iter().chain(pointed).collect();
        let is_unproven =
            |&&rule: &&Rule| difference.involved.contains(&rule) && !self.has_passed(rule) && has_had_its_turn(rule);
        let never_passed = named.iter().chain(&by_tally).filter(is_unproven);
        let (first, later) = named.split_at(named.len().min(2));
        let likeliest = never_passed.take(1).chain(first).chain(by_tally.first()).chain(later);
        let fill = by_tally.iter().filter(|_| named.is_empty());
        distinct(likeliest.chain(fill).copied()).into_iter().take(MOST).collect()
    }
}
