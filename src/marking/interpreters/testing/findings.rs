//! From the programs that failed to the faults, each fault once.

use super::course::Course;
use super::tally::{Failure, Tally};
use crate::marking::interpreters::comparison::{Difference, Helper, Stage, Symptom, distinct};
use crate::semantics::{Rule, RuleKind};

pub struct Finding {
    pub failure: Failure,
    /// Likeliest first.
    pub suspects: Vec<Rule>,
    /// Rules akin to the first suspect that fail in the same way, each with a program.
    pub also: Vec<(Rule, String)>,
    /// The first suspect is right in some other program.
    pub has_worked: bool,
    /// The program that is most like this one and passes.
    pub passing: Option<String>,
}

impl Finding {
    pub fn rule(&self) -> Option<Rule> {
        self.suspects.first().copied()
    }

    /// The rules that are said to be wrong.
    pub fn failed(&self) -> impl Iterator<Item = Rule> {
        self.rule().into_iter().chain(self.also.iter().map(|(rule, _)| *rule))
    }

    /// The rules that are taken to be wrong from here on.
    pub fn faulty(&self) -> impl Iterator<Item = Rule> {
        let is_aim = |&&rule: &&Rule| self.failure.case.aims.contains(&rule) && !self.is_unwritten();
        self.failed().chain(self.suspects.get(1).filter(is_aim).copied())
    }

    /// Whether a whole rule is missing, and not one case of it or of a function that it uses.
    pub fn is_unwritten(&self) -> bool {
        self.failure.difference.symptom == Symptom::Unwritten && !self.has_worked
    }

    /// All its suspects: the first, those akin to that, and then the others.
    pub fn all_suspects(&self) -> Vec<Rule> {
        distinct(self.failed().chain(self.suspects.iter().copied()))
    }

    pub fn hint(&self) -> Option<String> {
        let difference = &self.failure.difference;
        let is_shared = difference.symptom == Symptom::Unwritten && !self.also.is_empty();
        let shared = is_shared.then_some("Look for one missing case in a function that these rules share.".to_owned());
        difference.helper.as_ref().filter(|_| !self.is_unwritten()).map(Helper::advice).or(shared)
    }

    /// A case that is missing gives no state at all, so a wrong one comes from some other line of the rule.
    fn is_apart_from(&self, other: &Difference) -> bool {
        let own = &self.failure.difference;
        matches!((own.stage, own.symptom), (Stage::Step(_), Symptom::Crash | Symptom::Stuck))
            && other.symptom == Symptom::WrongState
    }

    /// Whether this fault is enough to cause `other`.
    fn explains(&self, other: &Difference) -> bool {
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

    /// Whether both point to one function that several rules use.
    fn shares_helper(&self, other: &Difference) -> bool {
        let own = &self.failure.difference;
        // Without states, a substitution may be only what sets the scene.
        let is_telling = |helper: &Helper| {
            *helper != Helper::Substitution
                || matches!(other.stage, Stage::Step(_))
                || own.symptom == Symptom::Unwritten
        };
        own.helper.as_ref().is_some_and(is_telling) && own.helper == other.helper
    }

    /// Whether `other` breaks the same `rule` in another way: at another premise, or for another operator.
    fn differs_from(&self, other: &Difference, rule: Rule) -> bool {
        let own = &self.failure.difference;
        own.facet(rule) != other.facet(rule) && !self.shares_helper(other)
    }

    /// Whether `other`, with `rule` as its first suspect, is most likely this fault again in another rule.
    fn is_akin_to(&self, other: &Difference, rule: Rule, has_worked: bool, course: &dyn Course) -> bool {
        let own = &self.failure.difference;
        match (own.symptom, other.symptom) {
            _ if self.is_unwritten() || self.is_apart_from(other) => false,
            // A rule that has never worked is missing itself, unless it cannot do without a conversion.
            (Symptom::Unwritten, Symptom::Unwritten) if !has_worked => {
                matches!(own.helper, Some(Helper::Conversion(..))) && self.shares_helper(other)
            }
            (Symptom::Unwritten, Symptom::Unwritten) => {
                self.shares_helper(other)
                    || (own.helper.is_none() && other.helper.is_none() && own.got.text == other.got.text)
            }
            (Symptom::Unwritten, _) | (_, Symptom::Unwritten) => false,
            _ => {
                // In the stack language, one case of the code is both `div` and `divByZero`.
                let is_error = other.stage == Stage::Result && matches!(course.kind(rule), RuleKind::Raise(_));
                let is_relative =
                    |own| course.are_akin([own, rule]) || (is_error && course.are_about_one_form([own, rule]));
                self.shares_helper(other) || self.faulty().any(is_relative)
            }
        }
    }
}

#[derive(Default)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    /// Whether a finding explains `failure`, or takes it as a relative. A long one must first be shrunk for that.
    pub fn account_for(&mut self, failure: &Failure, is_shrunk: bool, tally: &Tally, course: &dyn Course) -> bool {
        let difference = &failure.difference;
        let is_clear = is_shrunk || difference.chain.len() == 1 || !failure.case.aims.is_empty();
        let rule = tally.suspects(course, failure).first().copied();
        if rule.is_some_and(|rule| tally.has_passed(rule) && self.lack_case_of(rule, difference)) {
            return false;
        }
        let is_reported = |finding: &Finding| {
            finding.rule() == rule && finding.failure.difference.symptom == difference.symptom && is_shrunk
        };
        if self.0.iter().any(|finding| finding.explains(difference) || is_reported(finding)) {
            return true;
        }
        let Some(rule) = rule.filter(|_| is_clear) else { return false };
        let is_akin = |finding: &&mut Finding| finding.is_akin_to(difference, rule, tally.has_passed(rule), course);
        let Some(relative) = self.0.iter_mut().find(is_akin) else { return false };
        if relative.failed().all(|own| own != rule) {
            relative.also.push((rule, failure.case.text.clone()));
        }
        true
    }

    /// Whether `rule` has findings, `difference` is a case of it that they do not show, and no other rule explains that.
    fn lack_case_of(&self, rule: Rule, difference: &Difference) -> bool {
        const MOST_FOR_A_RULE: usize = 6;
        let (own, others): (Vec<&Finding>, Vec<&Finding>) = self.0.iter().partition(|own| own.rule() == Some(rule));
        (1..MOST_FOR_A_RULE).contains(&own.len())
            && own.iter().all(|finding| finding.differs_from(difference, rule))
            && !others.iter().any(|finding| finding.explains(difference))
    }

    /// Puts it after the others of its rule.
    pub fn add(&mut self, failure: Failure, tally: &Tally, course: &dyn Course) {
        let suspects = tally.suspects(course, &failure);
        let has_worked = suspects.first().is_some_and(|&rule| tally.has_passed(rule));
        let finding = Finding { failure, suspects, also: Vec::new(), has_worked, passing: None };
        let last = self.0.iter().rposition(|own| own.rule() == finding.rule());
        self.0.insert(last.map_or(self.0.len(), |last| last + 1), finding);
    }
}
