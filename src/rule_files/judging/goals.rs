//! Derives a goal whose outputs may be given, and tells whether a written judgment is true.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::rule_files::solver::code::Rules;
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::strand::Parts;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality;
use crate::rule_files::terms::term::{Kind, Term};
use crate::semantics::{Diagnostic, Fault, JudgmentKind, Recorder, Result, RunContext, Source};

impl Rules {
    /// Whether `outputs` are those that `goal` has, as far as it has any.
    fn gives(&self, outputs: &[Term], goal: &Parts, budget: &mut Budget) -> Result<bool> {
        for (output, wanted) in outputs.iter().zip(&goal[goal.len() - outputs.len()..]) {
            if !wanted.as_ref().map_or(Ok(true), |wanted| equality::equal(&self.grammar, output, wanted, budget))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What `goal` has where `outputs` have names that rules have made up, in the order in which those were made.
    fn spellings(&self, outputs: &[Term], goal: &Parts) -> Vec<Term> {
        let (inputs, wanted) = goal.split_at(goal.len() - outputs.len());
        let given: FxHashSet<_> = inputs.iter().flatten().flat_map(Term::parts).map(|part| part.identity()).collect();
        let invented: Vec<bool> = (0..self.grammar.forms.len()).map(|kind| self.invents(kind)).collect();
        let mut spellings: FxHashMap<(Kind, u64), Term> = FxHashMap::default();
        let mut pending: Vec<_> =
            outputs.iter().zip(wanted).filter_map(|(own, wanted)| Some((own, wanted.as_ref()?))).collect();
        while let Some((own, wanted)) = pending.pop() {
            if own.kind() == wanted.kind() {
                pending.extend(own.kids().iter().zip(wanted.kids()));
                let is_new = |term: &Term| invented[term.kind()] && !given.contains(&term.identity());
                spellings.extend(
                    own.identity().filter(|_| is_new(own) && is_new(wanted)).map(|name| (name, wanted.clone())),
                );
            }
        }
        let mut spellings: Vec<_> = spellings.into_iter().collect();
        spellings.sort_by_key(|&(name, _)| name);
        spellings.into_iter().map(|(_, spelling)| spelling).collect()
    }

    /// Derives `goal`, whose inputs may have unknowns.
    pub fn derive_goal(
        &self,
        (judgment, goal): (usize, &Parts),
        source: &Rc<Source>,
        context: &mut RunContext,
        recorder: &mut Recorder,
    ) -> Result<()> {
        let procedure = &self.procedures[judgment];
        let fault = if procedure.role == Some(JudgmentKind::Type) { Fault::Type } else { Fault::Runtime };
        let solver = &mut Solver::new(self, Budget::new(context.limits), 0);
        let inputs: Vec<Term> = goal[..procedure.inputs].iter().flatten().cloned().collect();
        if procedure.is_relation || inputs.iter().any(|input| input.has_unknowns) {
            return self.prove((judgment, goal), (fault, source), solver, context, recorder).map(drop);
        }
        // Where the first rule wins, what the goal says of the outputs must not steer the search.
        let open = procedure.goal(&inputs, &[]);
        if (0..self.grammar.forms.len()).any(|kind| self.invents(kind))
            && goal[inputs.len()..].iter().any(Option::is_some)
        {
            solver.most_asked = context.limits.steps;
            let first = solver.answer(judgment, &open, &mut |asked| context.poll(asked))?;
            solver.preferred = first.map(|first| self.spellings(&first.outputs, goal)).unwrap_or_default();
        }
        let solution = self.prove((judgment, &open), (fault, source), solver, context, recorder)?;
        if self.gives(&solution.outputs, goal, &mut solver.budget)? {
            return Ok(());
        }
        let derived = self.quote_judgment(judgment, &inputs, Some(&solution.outputs));
        Err(Diagnostic::new(
            fault,
            format!("no rule derives {}: the rules give {derived}", self.quote_goal(judgment, goal)),
        ))
    }

    /// Why a whole judgment is false, where the first rule wins.
    pub fn refutation(&self, (judgment, parts): (usize, &Parts), context: &mut RunContext) -> Result<Option<String>> {
        let procedure = &self.procedures[judgment];
        if procedure.is_relation {
            return Ok(None);
        }
        let inputs: Vec<Term> = parts[..procedure.inputs].iter().flatten().cloned().collect();
        let mut solver = Solver::new(self, Budget::new(context.limits), 1);
        solver.most_asked = context.limits.steps;
        let Some(solution) = solver.search(judgment, &inputs, None, &mut |asked| context.poll(asked))? else {
            return Ok(Some(format!("no rule derives {}", self.question(judgment, &inputs))));
        };
        // Any other choice of fresh names would have done, so outputs that have some say nothing.
        let given: FxHashSet<_> = inputs.iter().flat_map(Term::parts).map(|part| part.identity()).collect();
        let new: FxHashSet<Kind> = (solution.outputs.iter().flat_map(Term::parts))
            .filter(|part| part.identity().is_some() && !given.contains(&part.identity()))
            .map(|part| part.kind())
            .collect();
        if new.into_iter().any(|kind| self.invents(kind)) || self.gives(&solution.outputs, parts, &mut solver.budget)? {
            return Ok(None);
        }
        let first = solver.records.last().and_then(|root| root.attempt.as_ref());
        let rule = first.map_or("another rule", |attempt| self.clauses[attempt.clause].rule.name);
        let given = self.quote_outputs(judgment, &solution.outputs);
        Ok(Some(format!("the first rule that applies is {rule}, and it gives {given}")))
    }
}
