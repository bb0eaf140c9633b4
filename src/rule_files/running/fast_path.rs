//! Takes the steps of a deep term without deriving each from the root, which would make a recursion quadratic.
//!
//! The outer rules of a derivation are set aside if they are congruences. They stand for as long as the top of the
//! term inside them keeps its shape and its sorts, and the rest of the state stays as it is: no pattern further out
//! can see any other change. When a step changes that top, the rule around it is taken back, and so on outwards.

use std::cell::OnceCell;

use super::congruence::{Congruence, reach};
use crate::rule_files::solver::code::{Clause, Rules};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::terms::equality::same_head;
use crate::rule_files::terms::term::Term;
use crate::semantics::RunContext;

/// A derivation that is higher than this is worth cutting.
pub const HIGH: usize = 3;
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
    /// Outermost first: each term around the state's subject, as it was when its rule was set aside.
    around: Vec<(Term, &'a Congruence)>,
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
        let pause = solver.budget.spent() + WORK_BETWEEN_POLLS;
        solver.traced = Some(self.judgment);
        while from + taken < context.until && solver.budget.spent() < pause + 100 * focus.around.len() as u64 {
            solver.budget.limits.depth = depth.saturating_sub(focus.around.len() as u64);
            let Ok(step) = solver.solve(self.judgment, focus.state) else { break };
            let Some(mut step) = step else {
                if focus.ascend() {
                    continue;
                }
                break;
            };
            let keeps_rest =
                (0..step.outputs.len()).all(|hole| hole == subject || step.outputs[hole].is(&focus.state[hole]));
            if !keeps_rest || !focus.refocus(step.outputs.swap_remove(subject), &solver.trace) {
                break;
            }
            taken += 1;
            step.printed.iter().for_each(|line| context.print(&rules.printed(line)));
        }
        while focus.ascend() {}
        solver.traced = None;
        solver.budget.limits.depth = depth;
        taken
    }
}

impl<'a> Focus<'a> {
    /// Takes the step that makes the subject `new`, and moves to the innermost part that the rules around still lead
    /// to. Gives false, and leaves all as it was, if one of those rules would not have taken the step's result.
    fn refocus(&mut self, mut new: Term, trace: &[(u32, Option<u32>)]) -> bool {
        let (sight, mut kept) = (self.known.sight, self.around.len());
        let mut old = &self.state[self.subject];
        while kept > 0 && !have_same_top(old, &new, sight) {
            kept -= 1;
            let (outer, congruence) = &self.around[kept];
            if new.sorts & congruence.product_sorts == 0 {
                return false;
            }
            new = self.rules.grammar.with_part(outer, &congruence.path, new);
            old = outer;
            if !self.fits_signature(outer, &new) {
                return false;
            }
        }
        let mut old = old.clone();
        let mut used = trace.last().filter(|_| kept == self.around.len());
        self.around.truncate(kept);
        while let Some(&(clause, Some(inner))) = used
            && let Some(congruence) = self.congruence(clause as usize)
            && have_same_top(old.below(&congruence.path), new.below(&congruence.path), sight)
            && !congruence.rivals.iter().any(|&rival| self.fits(&self.rules.clauses[rival], &new))
        {
            old = old.below(&congruence.path).clone();
            let part = new.below(&congruence.path).clone();
            self.around.push((std::mem::replace(&mut new, part), congruence));
            used = trace.get(inner as usize);
        }
        self.state[self.subject] = new;
        true
    }

    fn congruence(&self, clause: usize) -> Option<&'a Congruence> {
        self.known.congruences[clause].get_or_init(|| Congruence::of(self.rules, clause)).as_ref()
    }

    /// The state, with `subject` as its subject.
    fn with<'t>(&'t self, subject: &'t Term) -> impl Iterator<Item = &'t Term> + Clone {
        self.state.iter().enumerate().map(move |(hole, part)| if hole == self.subject { subject } else { part })
    }

    fn fits(&self, clause: &Clause, subject: &Term) -> bool {
        clause.inputs.iter().zip(self.with(subject)).all(|(pattern, term)| pattern.fits(term))
    }

    fn fits_signature(&self, before: &Term, after: &Term) -> bool {
        let parts = self.with(before).chain(self.with(after));
        let fits = |sorts: &Vec<usize>| parts.clone().zip(sorts).all(|(term, sort)| term.sorts >> sort & 1 == 1);
        self.rules.procedures[self.known.judgment].signatures.iter().any(fits)
    }

    /// Takes back the innermost rule that was set aside, and gives whether there was one.
    fn ascend(&mut self) -> bool {
        let Some((outer, Congruence { path, .. })) = self.around.pop() else { return false };
        let inner = &mut self.state[self.subject];
        *inner =
            if outer.below(path).is(inner) { outer } else { self.rules.grammar.with_part(&outer, path, inner.clone()) };
        true
    }
}
