//! Makes up exercises from a language's templates.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::reductions::naming::step_rules;
use crate::semantics::{
    Diagnostic, Entry, Fault, JudgmentKind, Language, Limits, Result, Rule, RuleEntry, RuleKind, RunContext, Silence,
    Source, Template,
};

const STEPS: RangeInclusive<u64> = 3..=12;
/// A loop needs more, to go round.
const AIMED_STEPS: RangeInclusive<u64> = 3..=24;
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
            match text.filter(|text| suits(language, text, (rule, STEPS), may_fail, limits)) {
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

/// The same for an assignment. Without `rule`, each program is aimed at the next of the rules that do some work.
pub fn aimed_exercises(
    language: &dyn Language,
    rule: Option<Rule>,
    seed: u64,
    count: usize,
    limits: &Limits,
) -> Result<Vec<String>> {
    const TRIES: usize = 300;
    language.require(JudgmentKind::Step)?;
    let mut grammar = Grammar { templates: language.aimed_exercises(), random: Rng::with_seed(seed) };
    let does_work = |entry: &&RuleEntry| entry.judgment == JudgmentKind::Step && entry.kind == RuleKind::Do;
    let working = || language.rules().iter().filter(does_work).map(|entry| entry.rule).collect();
    let mut aims: VecDeque<Rule> = rule.map_or_else(working, |rule| VecDeque::from([rule]));
    let first = grammar.random.u32(0..aims.len().max(1) as u32);
    aims.rotate_left(first as usize);
    let mut found: Vec<String> = Vec::new();
    // A rule that has nothing new to give is not tried again.
    while found.len() < count
        && let Some(aim) = aims.pop_front()
    {
        let mut drawn = (0..TRIES).filter_map(|_| grammar.expand("exercise", 0));
        let is_wanted =
            |text: &String| !found.contains(text) && suits(language, text, (Some(aim), AIMED_STEPS), false, limits);
        if let Some(text) = drawn.find(is_wanted) {
            found.push(text);
            aims.push_back(aim);
        }
    }
    if found.len() < count {
        found.extend(exercises(language, rule, seed, count - found.len(), limits)?);
    }
    Ok(found)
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

fn suits(
    language: &dyn Language,
    text: &str,
    (rule, steps): (Option<Rule>, RangeInclusive<u64>),
    may_fail: bool,
    limits: &Limits,
) -> bool {
    let Ok(mut machine) = language.session().start(&Entry::program(Source::typed(text), *limits)) else { return false };
    let mut uses_rule = rule.is_none();
    while machine.steps() <= *steps.end()
        && let Some(chain) = machine.step_with_chain(&mut RunContext::new(*limits, &mut Silence))
    {
        uses_rule |= rule.is_some_and(|rule| chain.contains(&rule));
    }
    let ends_well = machine
        .ending()
        .is_some_and(|ending| ending.err().is_none_or(|error| may_fail && error.fault == Fault::Runtime));
    uses_rule && ends_well && steps.contains(&machine.steps())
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
