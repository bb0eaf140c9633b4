//! Exercises drawn from the grammar. Few random programs take a few steps and end well, so they are sifted here.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::sampler::Sampler;
use crate::rule_files::solver::code::{Rules, Start};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::Term;
use crate::semantics::words::interned;
use crate::semantics::{JudgmentKind, Limits, Result, Template, ViewOptions};

const DRAWS: usize = 20_000;
/// A program is kept only if some rule of its run has fewer than this, so that the commonest do not crowd out the rest.
const FOR_EACH_RULE: usize = 40;
const MOST_STEPS: usize = 12;
const FEWEST_STEPS: usize = 3;
const LONGEST: usize = 72;
/// The work of all the trials, and of one.
const WORK: (u64, u64) = (1_000_000, 5000);

struct TrialRun {
    steps: usize,
    ends_well: bool,
    clauses: BTreeSet<usize>,
}

/// Nothing if the program is ill typed, or takes too many steps.
fn tried(rules: &Rules, run: &Start, program: &Term, solver: &mut Solver) -> Result<Option<TrialRun>> {
    solver.levels = 0;
    if let Some(typing) = &rules.typing
        && typing.derive(rules, program, solver)?.is_none()
    {
        return Ok(None);
    }
    let (mut state, mut clauses) = (run.inputs(rules, program, solver)?, BTreeSet::new());
    solver.levels = usize::MAX;
    for steps in 0..=MOST_STEPS {
        let Some(step) = solver.solve(run.judgment, &state)? else {
            let ends_well = run.outcome(&state, solver)?.is_some() && !rules.is_error(&state[run.program], solver)?;
            return Ok(Some(TrialRun { steps, ends_well, clauses }));
        };
        let derived = solver.records.iter().filter(|record| record.outputs.is_some());
        clauses.extend(derived.filter_map(|record| Some(record.attempt.as_ref()?.clause)));
        state = step.outputs;
    }
    Ok(None)
}

/// Always the same whole programs. Those that end in an error are `rare`.
pub fn exercises(rules: &Rules) -> Vec<Template> {
    let Some(run) = &rules.run else { return tree_exercises(rules) };
    let (mut sampler, mut found, mut stocked) = (Sampler::new(rules, 0), IndexSet::new(), FxHashSet::default());
    let quota =
        |clause: usize| usize::from(rules.procedures[rules.clauses[clause].procedure].role == Some(JudgmentKind::Step));
    let quotas: Vec<usize> = (0..rules.clauses.len()).map(|clause| FOR_EACH_RULE * quota(clause)).collect();
    let (mut aimed_at, mut spent) = (vec![0; quotas.len()], 0);
    // How many more programs each rule wants: of those that end in an error, and of those that end well.
    let mut wanted = [quotas.clone(), quotas];
    for draw in 0..DRAWS {
        if spent > WORK.0 || wanted[1].iter().all(|&count| count == 0) {
            break;
        }
        // Once there is a stock, every other draw aims at a rule, and most often at those with the fewest programs.
        let drawn = if draw > DRAWS / 10 && draw % 2 == 0 {
            let short = (0..rules.clauses.len()).filter(|&clause| wanted[1][clause] > 0);
            let aim =
                short.min_by_key(|&clause| aimed_at[clause] * (1 + FOR_EACH_RULE - wanted[1][clause])).unwrap_or(0);
            aimed_at[aim] += 1;
            let clause = &rules.clauses[aim];
            clause
                .inputs
                .get(rules.procedures[clause.procedure].subject)
                .and_then(|pattern| sampler.sample_like(pattern, rules.program))
        } else {
            let size = 3 + sampler.below(15);
            sampler.sample(rules.program, size)
        };
        let Some(program) = drawn.filter(|program| program.size < 40) else { continue };
        let solver = &mut Solver::new(rules, Budget::of(WORK.1, Limits::default()), 0);
        let outcome = tried(rules, run, &program, solver);
        spent += solver.budget.spent();
        let Ok(Some(TrialRun { steps, ends_well, clauses })) = outcome else { continue };
        let (text, wanted) =
            (|| print::result_text(&rules.grammar, &program, ViewOptions::SCREEN), &mut wanted[usize::from(ends_well)]);
        if steps >= FEWEST_STEPS
            && clauses.iter().any(|&clause| wanted[clause] > 0)
            && let Some(text) = Some(text()).filter(|text| is_settable(text))
            && found.insert((ends_well, text))
        {
            clauses.iter().for_each(|&clause| wanted[clause] = wanted[clause].saturating_sub(1));
        }
        if ends_well && (3..13).contains(&program.size) && stocked.insert(text()) {
            sampler.stock(program);
        }
    }
    let template = |(ends_well, text): &(bool, String)| Template {
        symbol: if *ends_well { "exercise" } else { "rare" },
        text: interned(text),
    };
    found.iter().map(template).collect()
}

/// For a file with no small steps: programs whose `eval` or `type` line has a derivation of a handful of judgments.
fn tree_exercises(rules: &Rules) -> Vec<Template> {
    const WANTED: usize = 400;
    const NODES: RangeInclusive<usize> = 4..=15;
    let Some(start) = rules.eval.as_ref().or(rules.typing.as_ref()) else { return Vec::new() };
    let (mut sampler, mut found) = (Sampler::new(rules, 0), IndexSet::new());
    let (mut uses, mut spent) = (vec![0; rules.clauses.len()], 0);
    for _ in 0..DRAWS {
        if found.len() == WANTED || spent > WORK.0 {
            break;
        }
        let size = 3 + sampler.below(12);
        let Some(program) = sampler.sample(rules.program, size) else { continue };
        let solver = &mut Solver::new(rules, Budget::of(WORK.1, Limits::default()), 0);
        let clauses = derived_by(rules, start, &program, solver);
        spent += solver.budget.spent();
        let Ok(Some(clauses)) = clauses else { continue };
        let text = print::result_text(&rules.grammar, &program, ViewOptions::SCREEN);
        let is_wanted = clauses.iter().any(|&clause| uses[clause] < WANTED / 2);
        if is_wanted && NODES.contains(&clauses.len()) && is_settable(&text) && found.insert(text) {
            BTreeSet::from_iter(clauses).into_iter().for_each(|clause| uses[clause] += 1);
            sampler.stock(program);
        }
    }
    found.iter().map(|text| Template { symbol: "exercise", text: interned(text) }).collect()
}

/// A template would take a `‹` for the start of a symbol.
pub fn is_settable(text: &str) -> bool {
    text.chars().count() <= LONGEST && !text.contains('‹')
}

/// The rule of each judgment in a program's derivation. Nothing if it has none, or is ill typed.
fn derived_by(rules: &Rules, start: &Start, program: &Term, solver: &mut Solver) -> Result<Option<Vec<usize>>> {
    for line in rules.typing.iter().chain([start]) {
        if line.derive(rules, program, solver)?.is_none() {
            return Ok(None);
        }
    }
    let inputs = start.inputs(rules, program, solver)?;
    solver.levels = usize::MAX;
    solver.solve(start.judgment, &inputs)?;
    let (mut clauses, mut pending) = (Vec::new(), vec![solver.records.len() - 1]);
    while let Some(attempt) = pending.pop().and_then(|id| solver.records[id].attempt.as_ref()) {
        solver.budget.spend(1)?;
        clauses.push(attempt.clause);
        pending.extend(attempt.premises.iter().map(|&(_, premise)| premise));
    }
    Ok(Some(clauses))
}
