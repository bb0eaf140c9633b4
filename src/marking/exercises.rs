//! Makes up exercises from a language's templates.

use std::ops::RangeInclusive;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::reductions::naming::step_rules;
use crate::semantics::{
    Diagnostic, Entry, Fault, JudgmentKind, Language, Limits, Result, Rule, RunContext, Silence, Source, Template,
};

const STEPS: RangeInclusive<u64> = 3..=12;
/// Failures in a row after which a start symbol is taken to have nothing new to give.
const PATIENCE: usize = 1500;

/// `count` programs that take a few steps each, one of them by `rule`. The same seed gives the same ones.
pub fn exercises(
    language: &dyn Language,
    rule: Option<Rule>,
    seed: u64,
    count: usize,
    limits: &Limits,
) -> Result<Vec<String>> {
    language.require(JudgmentKind::Step)?;
    if let Some(rule) = rule.filter(|&rule| !step_rules(language).any(|own| own == rule)) {
        return Err(Diagnostic::usage(format!("{rule} is not a small-step rule, so no reduction uses it")));
    }
    let mut grammar = Grammar { templates: language.exercises(), random: Rng::with_seed(seed) };
    let (mut found, mut tried) = (Vec::new(), FxHashSet::default());
    // Programs that end in an error are a last resort.
    for (start, may_fail) in [("exercise", false), ("rare", false), ("rare", true), ("exercise", true)] {
        let mut failures = 0;
        while found.len() < count && failures < PATIENCE && (rule.is_some() || (start, may_fail) == ("exercise", false))
        {
            let text = grammar.expand(start, 0).filter(|text| tried.insert((text.clone(), may_fail)));
            match text.filter(|text| suits(language, text, rule, may_fail, limits)) {
                Some(text) => {
                    tried.insert((text.clone(), true));
                    found.push(text);
                    failures = 0;
                }
                None => failures += 1,
            }
        }
    }
    if found.is_empty() && count > 0 {
        let wanted = rule.map_or(String::new(), |rule| format!(" that uses {rule}"));
        return Err(Diagnostic::usage(format!("found no short {} exercise{wanted}", language.name())));
    }
    // Repeats come only once the templates are used up.
    Ok(found.into_iter().cycle().take(count).collect())
}

/// Random programs from the language's templates, without end. Nothing where an expansion grew too deep.
pub(super) fn programs(
    language: &dyn Language,
    start: &'static str,
    seed: u64,
) -> impl Iterator<Item = Option<String>> + use<> {
    let mut grammar = Grammar { templates: language.exercises(), random: Rng::with_seed(seed) };
    std::iter::repeat_with(move || grammar.expand(start, 0))
}

fn suits(language: &dyn Language, text: &str, rule: Option<Rule>, may_fail: bool, limits: &Limits) -> bool {
    let Ok(mut machine) = language.session().start(&Entry::program(Source::typed(text), *limits)) else { return false };
    let mut uses_rule = rule.is_none();
    while machine.steps() <= *STEPS.end()
        && let Some(chain) = machine.step_with_chain(&mut RunContext::new(*limits, &mut Silence))
    {
        uses_rule |= rule.is_some_and(|rule| chain.contains(&rule));
    }
    let ends_well = machine
        .ending()
        .is_some_and(|ending| ending.err().is_none_or(|error| may_fail && error.fault == Fault::Runtime));
    uses_rule && ends_well && STEPS.contains(&machine.steps())
}

struct Grammar {
    templates: Vec<Template>,
    random: Rng,
}

impl Grammar {
    /// A random expansion of `symbol`, unless it has none or grows too deep.
    fn expand(&mut self, symbol: &str, depth: usize) -> Option<String> {
        const DEEPEST: usize = 12;
        match symbol {
            "" => return Some(String::new()),
            "n" => return Some(self.random.u32(1..=9).to_string()),
            _ if depth > DEEPEST => return None,
            _ => {}
        }
        let choices: Vec<_> = self.templates.iter().filter(|template| template.symbol == symbol).collect();
        // Drawing a `u32` keeps a seed's exercises the same on every platform.
        let mut rest = choices.get(self.random.u32(0..choices.len().max(1) as u32) as usize)?.text;
        let mut text = String::new();
        while let Some((before, after)) = rest.split_once('‹') {
            let (inner, after) = after.split_once('›')?;
            text = text + before + &self.expand(inner, depth + 1)?;
            rest = after;
        }
        Some(text + rest)
    }
}
