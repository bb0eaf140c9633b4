//! Makes up goals whose derivations are small enough to write by hand.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::goals::derive_goal;
use crate::marking::exercises::programs;
use crate::semantics::{
    Claim, Derivation, Diagnostic, Entry, JudgmentKind, Language, Limits, Recorder, Result, Rule, RunContext, Silence,
    Source,
};

const NODES: RangeInclusive<usize> = 4..=15;
/// Failures in a row after which a start symbol is taken to have nothing new to give.
const PATIENCE: usize = 1500;

#[derive(Clone)]
pub struct TreeExercise {
    pub goal: String,
    pub key: Derivation,
}

/// `count` goals of `kind`, each with `rule` in its derivation. The same seed gives the same ones.
pub fn tree_exercises(
    language: &dyn Language,
    kind: JudgmentKind,
    rule: Option<Rule>,
    seed: u64,
    count: usize,
    limits: &Limits,
) -> Result<Vec<TreeExercise>> {
    language.require(kind)?;
    let uses_rule = |key: &Derivation| rule.is_none() || key.inferences.iter().any(|inference| inference.rule == rule);
    let mut found = Vec::new();
    let mut tried = FxHashSet::default();
    for start in ["exercise", "rare"] {
        let mut failures = 0;
        let mut drawn = programs(language, start, seed);
        while found.len() < count && failures < PATIENCE {
            let program = drawn.next().flatten().filter(|program| tried.insert(program.clone()));
            let exercise = program.and_then(|program| exercise_of(language, kind, &program, limits));
            match exercise.filter(|exercise| uses_rule(&exercise.key)) {
                Some(exercise) => {
                    found.push(exercise);
                    failures = 0;
                }
                None => failures += 1,
            }
        }
    }
    if found.is_empty() && count > 0 {
        let wanted = rule.map_or(String::new(), |rule| format!(" that uses {rule}"));
        return Err(Diagnostic::usage(format!("found no small {} derivation{wanted}", language.name())));
    }
    // Repeats come only once the templates are used up.
    Ok(found.into_iter().cycle().take(count).collect())
}

fn exercise_of(language: &dyn Language, kind: JudgmentKind, program: &str, limits: &Limits) -> Option<TreeExercise> {
    const MOST_STEPS: u64 = 1000;
    let limits = Limits { steps: MOST_STEPS, ..*limits };
    let entry = |text: &str| Entry::program(Source::typed(text), limits);
    let mut silence = Silence;
    let context = &mut RunContext::new(limits, &mut silence);
    let mut recorder = Recorder::to_depth(usize::MAX).whole();
    if kind == JudgmentKind::Type {
        language.session().type_of(&entry(program), &mut recorder).ok()?;
    } else {
        language.session().evaluate(&entry(program), context, &mut recorder).ok()?;
    }
    let derivation = Some(recorder.finish(None)).filter(|derivation| NODES.contains(&derivation.size()))?;
    let goal = Claim { result: "?".into(), ..derivation.inferences[0].conclusion.clone() }.text();
    // The key is derived from the goal as it is set, so that it is an answer to just that.
    let (key, outcome) = derive_goal(language, &entry(&goal), Recorder::to_depth(usize::MAX).whole(), context).ok()?;
    (outcome.is_ok() && NODES.contains(&key.size())).then_some(TreeExercise { goal, key })
}
