//! Exercises drawn from the grammar. Few random programs take a few steps and end well, so they are sifted here.

use indexmap::IndexSet;

use super::sampler::Sampler;
use crate::lang::defined::rules::code::{Rules, Start};
use crate::lang::defined::rules::solver::Solver;
use crate::lang::defined::terms::budget::Budget;
use crate::lang::defined::terms::term::Term;
use crate::semantics::words::interned;
use crate::semantics::{Limits, Result, Template, ViewOptions};

const DRAWS: usize = 5000;
const ENOUGH: usize = 1200;
const MOST_STEPS: usize = 12;
const FEWEST_STEPS: usize = 3;
const LONGEST: usize = 72;

/// How many steps a program takes, and whether it ends well; nothing if it is ill typed or takes too many.
fn tried(rules: &Rules, run: &Start, program: &Term, solver: &mut Solver) -> Result<Option<(usize, bool)>> {
    solver.budget = Budget::of(20_000, Limits::default());
    if let Some(typing) = &rules.typing
        && typing.derive(rules, program, solver)?.is_none()
    {
        return Ok(None);
    }
    let mut state = run.inputs(rules, program, solver)?;
    for steps in 0..=MOST_STEPS {
        match solver.solve(run.judgment, &state)? {
            Some(step) => state = step.outputs,
            None => {
                let outcome = run.outcome(&state, solver)?;
                return Ok(Some((steps, outcome.is_some() && !rules.is_error(&state[run.program], solver)?)));
            }
        }
    }
    Ok(None)
}

/// Always the same whole programs. Those that end in an error are `rare`.
pub fn exercises(rules: &Rules) -> Vec<Template> {
    let Some(run) = &rules.run else { return Vec::new() };
    let (mut sampler, mut found, mut stocked) = (Sampler::new(rules, 0), IndexSet::new(), IndexSet::new());
    let solver = &mut Solver::new(rules, Budget::new(Limits::default()), 0);
    for _ in 0..DRAWS {
        let size = 3 + sampler.below(15);
        let Some(program) = sampler.sample(rules.program, size).filter(|program| program.size < 40) else { continue };
        let Ok(Some((steps, ends_well))) = tried(rules, run, &program, solver) else { continue };
        if steps >= FEWEST_STEPS {
            let text = rules.grammar.result_text(&program, ViewOptions::SCREEN);
            // A template would take a `‹` for the start of a symbol.
            found.extend((text.chars().count() <= LONGEST && !text.contains('‹')).then_some((ends_well, text)));
        }
        if ends_well && (4..12).contains(&program.size) && stocked.insert(rules.grammar.text(&program, LONGEST)) {
            sampler.stock.push(program);
        }
        if found.len() == ENOUGH {
            break;
        }
    }
    let template = |(ends_well, text): &(bool, String)| Template {
        symbol: if *ends_well { "exercise" } else { "rare" },
        text: interned(text),
    };
    found.iter().map(template).collect()
}
