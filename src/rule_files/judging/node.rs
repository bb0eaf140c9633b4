//! Runs one rule on one written node. Its premises are answered from what is written, so nothing is searched for.

use crate::rule_files::solver::advance::{Pause, Reply};
use crate::rule_files::solver::code::{Clause, Rules};
use crate::rule_files::solver::evaluate::settled;
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::strand::{Parts, Resources, Strand};
use crate::rule_files::solver::table::Variant;
use crate::rule_files::solver::unknowns;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality::same_head;
use crate::rule_files::terms::term::Term;
use crate::semantics::Result;

/// A judgment that stands above the bar.
pub struct WrittenPremise<'w> {
    /// Among all the node's premises.
    pub position: usize,
    /// Its procedure and its parts; nothing if it is open.
    pub judgment: Option<(usize, &'w Parts)>,
}

#[derive(Clone, Copy)]
pub struct NodeCheck<'r, 'w> {
    pub rules: &'r Rules,
    pub conclusion: &'w Parts,
    pub premises: &'w [WrittenPremise<'w>],
    pub is_ordered: bool,
    /// Any judgment that the rule asks for is taken to hold.
    pub assumes_all: bool,
}

/// How far a rule has come with a node.
pub enum Reach<'r> {
    /// Its conclusion's patterns do not match.
    Nowhere,
    /// It stops at the strand's step, or at its outputs if it has taken every step.
    Stopped(Box<Strand<'r>>),
    /// No written premise that is left is the judgment of this procedure that the strand asks for.
    Unanswered(Box<Strand<'r>>, usize),
    End(Box<Strand<'r>>),
}

impl<'r> Reach<'r> {
    pub fn strand(&self) -> Option<&Strand<'r>> {
        match self {
            Self::Nowhere => None,
            Self::Stopped(strand) | Self::Unanswered(strand, _) | Self::End(strand) => Some(strand),
        }
    }

    /// Greater for one that has come further.
    pub fn progress(&self) -> (bool, bool, usize, bool, usize) {
        let Some(strand) = self.strand() else { return Default::default() };
        let is_matched = strand.step >= strand.clause.matching_steps;
        (
            matches!(self, Self::End(_)),
            is_matched,
            strand.derived,
            strand.step == strand.clause.steps.len(),
            1 + strand.step,
        )
    }
}

impl<'r, 'w> NodeCheck<'r, 'w> {
    /// The written judgments that `strand` has not used.
    pub fn unused(&self, strand: &Strand) -> impl Iterator<Item = &'w WrittenPremise<'w>> {
        let mut used: Vec<usize> = strand.premises.iter().map(|premise| premise.answer).collect();
        used.sort_unstable();
        self.premises.iter().filter(move |premise| used.binary_search(&premise.position).is_err())
    }

    /// The furthest that `clause`, which is number `id`, comes in any way of giving it the written premises.
    pub fn run(&self, clause: &'r Clause, id: usize, budget: &mut Budget) -> Result<Reach<'r>> {
        let written = self.premises.iter().filter_map(|premise| premise.judgment).map(|(_, parts)| parts);
        let terms: Parts = [self.conclusion].into_iter().chain(written).flatten().cloned().collect();
        let mut shared = Resources::new(self.rules, *budget, &terms);
        shared.written = Some(terms.into_iter().flatten().collect());
        let reach = self.explore(clause, id, &mut shared);
        *budget = shared.budget;
        reach
    }

    fn explore(&self, clause: &'r Clause, id: usize, shared: &mut Resources<'r>) -> Result<Reach<'r>> {
        let mut goal = self.conclusion.clone();
        let unknowns = unknowns::renumbered(&self.rules.grammar, goal.iter_mut().flatten(), 0, &mut shared.budget)?;
        let mut strands = Vec::from_iter(settled(Strand::of(clause, id, &goal, unknowns, shared))?);
        let mut furthest = Reach::Nowhere;
        while let Some(mut strand) = strands.pop() {
            let reach = match strand.advance(&mut strands, shared)? {
                Pause::Concludes => return Ok(Reach::End(Box::new(strand))),
                Pause::Fails => Reach::Stopped(Box::new(strand)),
                Pause::Asks(procedure) if self.rules.procedures[procedure].is_function => {
                    if self.call(&mut strand, procedure, shared)? {
                        strands.push(strand);
                        continue;
                    }
                    Reach::Stopped(Box::new(strand))
                }
                Pause::Asks(procedure) => {
                    let answered = self.answers(&strand, procedure, shared)?;
                    if !answered.is_empty() {
                        strands.extend(answered.into_iter().rev());
                        continue;
                    }
                    Reach::Unanswered(Box::new(strand), procedure)
                }
            };
            if reach.progress() > furthest.progress() {
                furthest = reach;
            }
        }
        Ok(furthest)
    }

    /// Works out the call that `strand` asks for, and gives whether it can go on.
    fn call(&self, strand: &mut Strand<'r>, function: usize, shared: &mut Resources<'r>) -> Result<bool> {
        let is_open = self.assumes_all || self.premises.iter().any(|premise| premise.judgment.is_none());
        if is_open && strand.asked.iter().flatten().any(|argument| argument.has_unknowns) {
            return strand.assume(0, shared);
        }
        let mut solver = Solver::new(self.rules, shared.budget, 0);
        let solution = solver.answer(function, &strand.asked, &mut |_| Ok(()));
        shared.budget = solver.budget;
        let Some(solution) = solution? else { return Ok(false) };
        let parts: Vec<Term> = strand.asked.iter().flatten().cloned().chain(solution.outputs).collect();
        strand.accept(&Reply { parts: &parts, id: 0, printed: None }, shared)
    }

    /// `strand` after each written premise that is what it asks for. An open premise comes last.
    fn answers(&self, strand: &Strand<'r>, procedure: usize, shared: &mut Resources<'r>) -> Result<Vec<Strand<'r>>> {
        let (mut answered, mut tried) = (Vec::new(), Vec::new());
        let mut open = self.assumes_all.then_some(0);
        for premise in self.unused(strand).take(if self.is_ordered { 1 } else { usize::MAX }) {
            shared.budget.spend(1)?;
            let Some((own, parts)) = premise.judgment else {
                open.get_or_insert(premise.position);
                continue;
            };
            let has_form = |pair: (&Option<Term>, &Option<Term>)| match pair {
                (Some(asked), Some(part)) if asked.kids().is_empty() && part.kids().is_empty() => {
                    asked.has_unknowns || same_head(asked, part)
                }
                _ => true,
            };
            if own != procedure
                || !strand.asked.iter().zip(parts).all(has_form)
                || tried.contains(&Variant(parts.clone()))
            {
                continue;
            }
            let (mut next, terms) = (strand.clone(), parts.iter().flatten().cloned().collect::<Vec<Term>>());
            shared.budget.spend(strand.premises.len())?;
            if next.accept(&Reply { parts: &terms, id: premise.position, printed: None }, shared)? {
                tried.push(Variant(parts.clone()));
                answered.push(next);
            }
        }
        if let Some(position) = open {
            let mut next = strand.clone();
            answered.extend(next.assume(position, shared)?.then_some(next));
        }
        Ok(answered)
    }
}
