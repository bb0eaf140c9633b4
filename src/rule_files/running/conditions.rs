//! A breakpoint's condition, worked out by the file's own rules in the store of the paused run.

use super::machine::RuleMachine;
use crate::rule_files::programs::questions::{evaluators, read_question};
use crate::rule_files::solver::code::Rules;
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::grammar::SortId;
use crate::rule_files::terms::substitution::substitute_all;
use crate::rule_files::terms::term::{Data, Term};
use crate::semantics::{BreakCondition, Diagnostic, JudgmentKind, Result};

/// The work that a try may take for each step that it is allowed.
const WORK_FOR_A_STEP: u64 = 10;

#[derive(Default)]
struct Compiled {
    term: Option<Term>,
    evaluators: Vec<usize>,
}

fn truth(rules: &Rules, term: &Term) -> Option<bool> {
    [false, true].into_iter().find(|&holds| rules.grammar.truths[usize::from(holds)] == Some(term.kind()))
}

impl RuleMachine {
    pub fn try_condition(&self, condition: &mut BreakCondition) -> Result<bool> {
        let rules = self.rules();
        let (entry, compiled) = condition.parts::<Compiled>();
        let work = BreakCondition::MOST_STEPS * WORK_FOR_A_STEP;
        let solver = &mut Solver::new(rules, Budget::of(work, entry.limits), 0);
        let term = match &compiled.term {
            Some(term) => term,
            None => {
                compiled.evaluators = evaluators(rules);
                compiled.term.insert(read_question(rules, entry)?)
            }
        };
        let mut term = substitute_all(&rules.grammar, term, &self.substituted, &mut solver.budget)?;
        for (name, own) in &self.setting.named {
            term = substitute_all(&rules.grammar, &term, &[(own.clone(), *name)], &mut solver.budget)?;
        }
        let mut stuck = term.clone();
        for &id in &compiled.evaluators {
            let reached = self.evaluated(id, &term, solver).map_err(|error| match solver.budget.left() {
                0 => BreakCondition::too_long(),
                _ => error,
            })?;
            if let Some(reached) = reached {
                if let Some(holds) = truth(rules, &reached) {
                    return Ok(holds);
                }
                stuck = reached;
            }
        }
        truth(rules, &stuck).ok_or_else(|| {
            match rules.is_result(&stuck) || stuck.kids().is_empty() && stuck.name().is_none() {
                true => BreakCondition::no_truth_value(&rules.quote(&stuck)),
                false => Diagnostic::usage(format!("no rule takes {} to true or false here", rules.quote(&stuck))),
            }
        })
    }

    /// The part of the state, other than its program, that is of `sort`; or else that sort's empty map.
    fn surrounding(&self, sort: SortId) -> Option<Term> {
        let (rules, grammar) = (self.rules(), &self.rules().grammar);
        let subject = rules.procedures[self.judgment].subject;
        let beside = self.state.iter().enumerate().filter(|(at, _)| *at != subject).map(|(_, part)| part);
        let is_store = |part: &&Term| part.sorts >> sort & 1 == 1 && part.sorts >> rules.program & 1 == 0;
        let found = beside.chain(self.state[subject].kids()).find(is_store).cloned();
        found.or_else(|| Some(grammar.node(grammar.empty_of(sort)?, Data::Nothing)))
    }

    /// What the judgment or function `id` makes of `term`, if it can be asked about it.
    fn evaluated(&self, id: usize, term: &Term, solver: &mut Solver) -> Result<Option<Term>> {
        let (rules, procedure) = (self.rules(), &self.rules().procedures[id]);
        let inputs_for = |sorts: &Vec<SortId>| {
            let input = |(at, &sort): (usize, &SortId)| match at == procedure.subject {
                true => Some(term.clone()).filter(|term| term.sorts >> sort & 1 == 1),
                false => self.surrounding(sort),
            };
            sorts[..procedure.inputs].iter().enumerate().map(input).collect::<Option<Vec<Term>>>()
        };
        let Some(mut inputs) = procedure.signatures.iter().find_map(inputs_for) else { return Ok(None) };
        if procedure.role != Some(JudgmentKind::Step) {
            let outputs = solver.solve(id, &inputs)?.map_or(Vec::new(), |solution| solution.outputs);
            return Ok(outputs.iter().find(|output| truth(rules, output).is_some()).or(outputs.first()).cloned());
        }
        while let Some(mut step) = solver.solve(id, &inputs)? {
            match procedure.outputs == procedure.inputs {
                true => inputs = step.outputs,
                false => inputs[procedure.subject] = step.outputs.swap_remove(procedure.product.unwrap_or(0)),
            }
        }
        Ok(Some(inputs.swap_remove(procedure.subject)))
    }
}
