//! Whether the rule names that a student gives for a step are the step's.

use crate::lang::Registry;
use crate::marking::position::Successor;
use crate::marking::text::name_list::means;
use crate::marking::text::rule_names::Given;
use crate::marking::verdict::{Judged, Verdict};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{JudgmentKind, Language, Machine, Rule};

/// The names given for one step, a list for each remark.
#[derive(Default)]
pub struct Names(pub Vec<Given>);

/// The rules of the next step of `machine`, outermost first.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    rules: &'a [Rule],
    machine: &'a dyn Machine,
    language: &'a dyn Language,
}

impl<'a> Chain<'a> {
    pub fn of(step: &'a Successor) -> Self {
        Self { rules: &step.chain, machine: &*step.before.machine, language: &*step.before.language }
    }

    fn is_named(self, level: usize, name: &str) -> bool {
        let is_it = |rule: &Rule| means(self.language, rule.name, name);
        is_it(&self.rules[level]) || self.machine.explainer().other_names(level).iter().any(is_it)
    }

    pub fn has(self, name: &str) -> bool {
        (0..self.rules.len()).any(|level| self.is_named(level, name))
    }

    /// Whether `runs` are the whole chain in either order, or its last rule.
    fn is_spelt_by<'r>(self, runs: impl Iterator<Item = &'r (String, usize)> + Clone) -> bool {
        let length = runs.clone().fold(0usize, |sum, run| sum.saturating_add(run.1));
        let last = self.rules.len() - 1;
        let names = || runs.clone().flat_map(|(name, count)| std::iter::repeat_n(name, *count)).enumerate();
        (length == 1 || length == self.rules.len())
            && (names().all(|(index, name)| self.is_named(last - index, name))
                || (length > 1 && names().all(|(index, name)| self.is_named(index, name))))
    }
}

impl Names {
    pub fn each(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|given| &given.runs).map(|(name, _)| name.as_str())
    }

    /// Whether one of them is the rule that does the work.
    pub fn has_last(&self, chain: Chain) -> bool {
        self.each().any(|name| chain.is_named(chain.rules.len() - 1, name))
    }

    /// Fails, saying why, unless the step uses each name, and each list is its chain or its last rule.
    pub fn judge(&self, registry: &Registry, chain: Chain) -> Judged<()> {
        let language = chain.language;
        if let Some(name) = self.each().find(|name| !chain.has(name)) {
            return Err(unknown_name(language, registry, name)
                .unwrap_or_else(|| {
                    let entry = language
                        .rules()
                        .iter()
                        .find(|entry| entry.judgment == JudgmentKind::Step && means(language, entry.rule.name, name));
                    Verdict::wrong(0, format!("this step does not use {}", entry.map_or(name, |entry| entry.rule.name)))
                        .notes(
                            entry
                                .filter(|entry| !entry.sentence.is_empty())
                                .map(|entry| format!("{}: {}", entry.rule, entry.sentence)),
                        )
                })
                .into());
        }
        let lists = || self.0.iter().filter(|given| given.is_list);
        // A chain may be spread over several remarks, or be given twice.
        if lists().all(|list| chain.is_spelt_by(list.runs.iter()))
            || chain.is_spelt_by(self.0.iter().flat_map(|given| &given.runs))
        {
            return Ok(());
        }
        let last = chain.rules[chain.rules.len() - 1];
        let advice = "give the whole chain in order, or only its last rule";
        Err(Verdict::wrong(0, format!("{advice}, {last}")).or_discreetly(advice).into())
    }
}

/// What to say of `name`, if it is no small-step rule of `language`.
pub fn unknown_name(language: &dyn Language, registry: &Registry, name: &str) -> Option<Verdict> {
    if step_rules(language).any(|rule| means(language, rule.name, name)) {
        return None;
    }
    let elsewhere = registry.rule_elsewhere(language, name).filter(|_| language.rule(name).is_none());
    let near = suggestion(name, step_rules(language).map(|rule| rule.name));
    let message = format!("{} has no small-step rule {}", language.name(), quoted(name));
    Some(Verdict::wrong(0, message).notes(elsewhere).notes(near))
}

pub fn step_rules(language: &dyn Language) -> impl Iterator<Item = Rule> {
    language.rules().iter().filter(|entry| entry.judgment == JudgmentKind::Step).map(|entry| entry.rule)
}

/// A chain as it follows `by`, with long repeats folded.
pub fn chain_text(chain: &[Rule]) -> String {
    let fold = |run: &[Rule]| match run {
        [rule] => rule.to_string(),
        [rule, _] => format!("{rule}, {rule}"),
        _ => format!("{} ×{}", run[0], run.len()),
    };
    chain.chunk_by(Rule::eq).map(fold).collect::<Vec<_>>().join(", ")
}
