//! The answer to a problem, as a student would hand it in.

use super::problem::{Problem, Task};
use crate::marking::answer_key;
use crate::marking::derivations::derive_goal;
use crate::render::outlines::indented;
use crate::semantics::{Fault, JudgmentKind, Recorder, Result, RunContext, Silence};

/// The answer that steplab can give by itself, if it can. Fails if the problem has none.
pub fn worked_answer(problem: &Problem) -> Result<Option<String>> {
    let bench = &problem.bench;
    let mut silence = Silence;
    let context = &mut RunContext::new(bench.limits, &mut silence);
    Ok(match &problem.task {
        Task::Reduce(term) => {
            bench.language.require(JudgmentKind::Step)?;
            let entry = bench.entry(term);
            let machine = bench.language.session().start(&entry)?;
            // A reduction that ends in an error is an answer too.
            if let Err(error) = machine.fork().finish(context)
                && error.fault == Fault::Limit
            {
                return Err(error);
            }
            Some(answer_key(bench.language.clone(), machine, &entry, false, false, context)?.0)
        }
        Task::Derive(goal) => {
            let recorder = Recorder::to_depth(usize::MAX).whole();
            let (derivation, outcome) = derive_goal(&*bench.language, &bench.entry(goal), recorder, context)?;
            outcome?;
            Some(indented(&derivation))
        }
        Task::Value { expected, .. } => expected.ending.as_ref().ok().map(|value| value.shown.clone()),
        Task::Type { expected, .. } => Some(expected.clone()),
        Task::Rules(task) => task.solution.as_ref().map(|solution| solution.text.clone()),
        Task::Program(_) | Task::Counterexample(_) | Task::Manual => None,
    })
}
