//! Takes the steps of a deep term without deriving each from the root, which would make a recursion quadratic.
//!
//! The outer rules of a derivation are set aside if they are congruences. They stand for as long as the top of the
//! term inside them keeps its shape and its sorts, and the rest of the state stays as it is: no pattern further out
//! can see any other change. A step that breaks this is thrown away, and derived again from further out.

use std::cell::OnceCell;

use super::congruence::{Congruence, reach};
use crate::rule_files::solver::code::{Rules, Test};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::record::Question;
use crate::rule_files::terms::equality::same_head;
use crate::rule_files::terms::term::Term;
use crate::semantics::RunContext;

/// A derivation that is higher than this is worth cutting.
pub const HIGH: usize = 20;
/// How many rules a cut leaves, and how many are taken back at once.
const MARGIN: usize = 6;
pub const WORK_BETWEEN_POLLS: u64 = 2_000_000;

/// What is known of the rules of the `run` line's judgment.
pub struct FastPath {
    judgment: usize,
    /// By clause.
    congruences: Vec<OnceCell<Option<Congruence>>>,
    /// How far down a pattern can see into a term that it has just reached.
    sight: usize,
}

struct Focus<'a> {
    rules: &'a Rules,
    known: &'a FastPath,
    subject: usize,
    /// Outermost first: each term around the state's subject, and the way to the next.
    around: Vec<(Term, &'a [usize])>,
    state: &'a mut Vec<Term>,
}

fn have_same_top(old: &Term, new: &Term, depth: usize) -> bool {
    let kids = || old.kids().iter().zip(new.kids()).all(|(old, new)| have_same_top(old, new, depth - 1));
    old.is(new) || (old.sorts == new.sorts && same_head(old, new) && (depth == 0 || kids()))
}

impl FastPath {
    pub fn new(rules: &Rules, judgment: usize) -> Self {
        let patterns =
            rules.clauses.iter().filter(|clause| clause.procedure == judgment).flat_map(|clause| &clause.inputs);
        let sight = patterns.map(reach).max().unwrap_or(0).saturating_sub(1);
        Self { judgment, congruences: rules.clauses.iter().map(|_| OnceCell::new()).collect(), sight }
    }

    /// Takes some steps from `state`, which is at step `from`, and gives how many. Whatever is unusual is left undone.
    pub fn run(
        &self,
        rules: &Rules,
        (state, from): (&mut Vec<Term>, u64),
        solver: &mut Solver,
        context: &mut RunContext,
    ) -> u64 {
        let subject = rules.procedures[self.judgment].subject;
        let mut focus = Focus { rules, known: self, subject, around: Vec::new(), state };
        let (mut taken, depth) = (0, solver.budget.limits.depth);
        focus.descend(solver);
        let pause = solver.budget.spent() + WORK_BETWEEN_POLLS + 2000 * focus.around.len() as u64;
        let mut next_cut = HIGH;
        while !focus.around.is_empty() && from + taken < context.until && solver.budget.spent() < pause {
            solver.budget.limits.depth = depth.saturating_sub(focus.around.len() as u64);
            let Ok(step) = solver.solve(self.judgment, focus.state) else { break };
            let keeps_rest = |outputs: &[Term]| {
                (0..outputs.len()).all(|hole| hole == subject || outputs[hole].is(&focus.state[hole]))
            };
            match step {
                Some(step) if !keeps_rest(&step.outputs) => break,
                Some(step) if have_same_top(&focus.state[subject], &step.outputs[subject], self.sight) => {
                    (*focus.state, taken) = (step.outputs, taken + 1);
                    step.printed.iter().for_each(|line| context.print(&rules.printed(line)));
                    if solver.highest > next_cut {
                        next_cut = if focus.descend(solver) { HIGH } else { 2 * next_cut };
                    }
                }
                _ => focus.ascend(MARGIN),
            }
        }
        focus.ascend(usize::MAX);
        solver.budget.limits.depth = depth;
        taken
    }
}

impl<'a> Focus<'a> {
    /// Sets aside the outer rules of the next step, and gives whether there were any.
    fn descend(&mut self, solver: &mut Solver) -> bool {
        solver.levels = usize::MAX;
        let has_step = matches!(solver.solve(self.known.judgment, self.state), Ok(Some(_)));
        let (records, before) = (std::mem::take(&mut solver.records), self.around.len());
        solver.levels = 0;
        let mut record = records.last().filter(|_| has_step);
        for _ in MARGIN..solver.highest {
            let Some((outer, (path, inner))) = record.and_then(|outer| Some((outer, self.way_in(outer, &records)?)))
            else {
                break;
            };
            self.around.push((outer.inputs[self.subject].clone(), path));
            self.state[self.subject] = inner.inputs[self.subject].clone();
            record = Some(inner);
        }
        self.around.len() > before
    }

    /// The way to the inner step of `outer`, and that step, if the rule of `outer` can be set aside.
    fn way_in<'r>(&self, outer: &Question, records: &'r [Question]) -> Option<(&'a [usize], &'r Question)> {
        let (rules, attempt) = (self.rules, outer.attempt.as_ref()?);
        let congruence =
            self.known.congruences[attempt.clause].get_or_init(|| Congruence::of(rules, attempt.clause)).as_ref()?;
        let inner = &records[attempt.premise(congruence.step)?];
        let Test::Ask { outputs, .. } = &rules.clauses[attempt.clause].steps[congruence.step].test else { return None };
        // Every later step leaves the sorts as they are now, so the rule must take these as outputs.
        let fits =
            |sorts: &Vec<usize>| outer.inputs.iter().cycle().zip(sorts).all(|(term, sort)| term.sorts >> sort & 1 == 1);
        let stands = outputs.iter().zip(&inner.inputs).all(|(pattern, term)| pattern.fits(term))
            && rules.procedures[outer.procedure].signatures.iter().any(fits)
            && !congruence.rivals.iter().any(|&rival| rules.clauses[rival].fits(&outer.inputs));
        stands.then_some((&congruence.path, inner))
    }

    fn ascend(&mut self, levels: usize) {
        for (outer, path) in self.around.drain(self.around.len().saturating_sub(levels)..).rev() {
            let inner = &mut self.state[self.subject];
            *inner = if outer.below(path).is(inner) {
                outer
            } else {
                self.rules.grammar.with_part(&outer, path, inner.clone())
            };
        }
    }
}
