//! From the programs that failed to the rules at fault, each fault once.

use rustc_hash::FxHashMap;

use super::course::Case;
use crate::marking::interpreters::comparison::{Difference, Helper, Stage, Symptom, distinct};
use crate::semantics::Rule;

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
    pub fn suspects(&self, failure: &Failure) -> Vec<Rule> {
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
        aims.sort_by_key(|rule| rule.name.starts_with("Type") != may_be_typing);
        aims.retain(|rule| may_be_typing || !rule.name.starts_with("Type") || difference.involved.contains(rule));
        let mut by_tally: Vec<Rule> = difference.involved.iter().rev().copied().collect();
        by_tally.sort_by(|&a, &b| self.suspicion(b).total_cmp(&self.suspicion(a)));
        let named: Vec<Rule> = aims.into_iter().chain(pointed).collect();
        let never_passed = named
            .iter()
            .chain(&by_tally)
            .filter(|&&rule| difference.involved.contains(&rule) && !self.has_passed(rule));
        let (first, later) = named.split_at(named.len().min(2));
        let likeliest = never_passed.take(1).chain(first).chain(by_tally.first()).chain(later);
        let fill = by_tally.iter().filter(|_| named.is_empty());
        distinct(likeliest.chain(fill).copied()).into_iter().take(MOST).collect()
    }
}

pub struct Finding {
    pub failure: Failure,
    /// Likeliest first.
    pub suspects: Vec<Rule>,
    /// Rules akin to the first suspect that fail in the same way, each with a program.
    pub also: Vec<(Rule, String)>,
}

/// A name that rules share if they are usually written together, as DoAndTrue and DoOrFalse are.
fn family(rule: Rule) -> String {
    let mut words: Vec<String> = Vec::new();
    for letter in rule.name.chars().filter(char::is_ascii_alphabetic) {
        match words.last_mut().filter(|_| letter.is_lowercase()) {
            Some(word) => word.push(letter),
            None => words.push(letter.into()),
        }
    }
    words.retain(|word| !["Rec", "True", "False"].contains(&word.as_str()));
    words.truncate(if words.get(1).is_some_and(|word| word == "Error" || word == "Ok") { 3 } else { 2 });
    words.concat().replace("Propagate", "Search").replace("Or", "And").replace("TypePlus", "TypeArith")
}

impl Finding {
    /// The rules that are taken to be wrong from here on.
    pub fn faulty(&self) -> impl Iterator<Item = Rule> {
        let is_aim = |&&rule: &&Rule| self.failure.case.aims.contains(&rule) && !self.is_unwritten();
        let second = self.suspects.get(1).filter(is_aim);
        self.suspects.first().into_iter().chain(second).copied().chain(self.also.iter().map(|(rule, _)| *rule))
    }

    /// Whether a whole rule is missing, and not a case of a function that it uses.
    pub fn is_unwritten(&self) -> bool {
        self.failure.difference.symptom == Symptom::Unwritten && self.failure.difference.helper.is_none()
    }

    /// A case that is missing gives no state at all, so a wrong one comes from some other line of the rule.
    fn is_apart_from(&self, other: &Difference) -> bool {
        let own = &self.failure.difference;
        matches!((own.stage, own.symptom), (Stage::Step(_), Symptom::Crash | Symptom::Stuck))
            && other.symptom == Symptom::WrongState
    }

    /// Whether this fault is enough to cause `other`.
    pub fn explains(&self, other: &Difference) -> bool {
        let can_cause = match (self.failure.difference.symptom, other.symptom) {
            _ if self.is_apart_from(other) => false,
            (Symptom::AcceptsIllTyped, symptom) => symptom == Symptom::AcceptsIllTyped,
            (symptom, Symptom::Unwritten) => symptom == Symptom::Unwritten,
            _ => true,
        };
        let may_mistype = matches!(self.failure.difference.symptom, Symptom::WrongType | Symptom::Rejects);
        let has_part = |rule| other.involved.contains(&rule) || (may_mistype && other.underlying.contains(&rule));
        can_cause && self.faulty().any(has_part)
    }

    /// Whether `other`, with `rule` as its first suspect, is most likely this fault again in another rule.
    pub fn is_akin_to(&self, other: &Difference, rule: Rule) -> bool {
        let own = &self.failure.difference;
        // In the stack language, one case of the code is both `div` and `divByZero`.
        let is_its_error =
            |own: Rule| rule.name.strip_prefix(own.name).is_some_and(|rest| rest.starts_with(['E', 'B']));
        let is_relative = self.faulty().any(|own| family(own) == family(rule) || is_its_error(own));
        // Without states, a substitution may be only what sets the scene.
        let is_telling = |helper: &Helper| *helper != Helper::Substitution || matches!(other.stage, Stage::Step(_));
        let shares_helper = own.helper.as_ref().is_some_and(is_telling) && own.helper == other.helper;
        let is_alike = (own.symptom == Symptom::Unwritten) == (other.symptom == Symptom::Unwritten);
        !self.is_unwritten() && !self.is_apart_from(other) && is_alike && (shares_helper || is_relative)
    }

    /// All its suspects: the first, those akin to that, and then the others.
    pub fn all_suspects(&self) -> Vec<Rule> {
        let (first, others) = self.suspects.split_at(self.suspects.len().min(1));
        distinct(first.iter().chain(self.also.iter().map(|(rule, _)| rule)).chain(others).copied())
    }
}
