//! Says why a node is no instance of a rule: which part does not fit, what is there, and what the rule needs.

use super::node::{NodeCheck, Reach};
use crate::rule_files::explain::conditions::sort_name;
use crate::rule_files::explain::objection::Objector;
use crate::rule_files::solver::code::{Clause, Rules, Shape, Test};
use crate::rule_files::solver::strand::{Parts, Strand};
use crate::rule_files::solver::unknowns::Unifier;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::term::Term;
use crate::semantics::Limits;
use crate::semantics::words::quoted;

pub struct Blame<'a, 'r, 'w> {
    check: &'a NodeCheck<'r, 'w>,
    clause: &'r Clause,
    budget: Budget,
}

impl<'a, 'r, 'w> Blame<'a, 'r, 'w> {
    /// The verdict is in already, so looking for where two huge terms differ is worth only this much work.
    const WORK: u64 = 1_000_000;

    pub fn new(check: &'a NodeCheck<'r, 'w>, clause: &'r Clause, limits: Limits) -> Self {
        Self { check, clause, budget: Budget::of(Self::WORK, limits) }
    }

    fn rules(&self) -> &'r Rules {
        self.check.rules
    }

    fn objector(&self) -> Objector<'r> {
        Objector { rules: self.rules(), clause: self.clause, budget: self.budget }
    }

    /// What follows the rule's name.
    pub fn words(&mut self, reach: &Reach<'r>) -> String {
        match reach {
            Reach::Nowhere => {
                let inputs: Vec<Term> = self.check.conclusion.iter().flatten().cloned().collect();
                let misfit = self.objector().misfit(&self.clause.inputs, &inputs);
                format!("does not fit this conclusion: {}", misfit.unwrap_or_else(|| "its form is another".to_owned()))
            }
            Reach::Unanswered(strand, procedure) => self.unanswered(strand, *procedure),
            Reach::Stopped(strand) | Reach::End(strand) => {
                let mismatch = self.other_output(strand).or_else(|| self.other_premise_output(strand));
                mismatch.unwrap_or_else(|| {
                    let verb = if strand.step < self.clause.matching_steps { "fit this conclusion" } else { "apply" };
                    format!("does not {verb}: {}", self.objector().failure(&strand.attempt(), &[]))
                })
            }
        }
    }

    fn can_be(&mut self, needed: &Term, written: &Term) -> bool {
        Unifier::after(u32::MAX / 2).unify(&self.rules().grammar, needed, written, &mut self.budget).unwrap_or(false)
    }

    /// Two terms that differ, in backquotes. Of two long ones, only the parts where they differ.
    fn contrast(&mut self, needed: &Term, written: &Term) -> [String; 2] {
        const SHORT: u32 = 14;
        let (rules, mut pair) = (self.rules(), (needed, written));
        while pair.0.size.max(pair.1.size) > SHORT && pair.0.kind() == pair.1.kind() {
            let kids = pair.0.kids().iter().zip(pair.1.kids());
            let differing: Vec<_> = kids.filter(|(needed, written)| !self.can_be(needed, written)).collect();
            let [only] = differing[..] else { break };
            pair = only;
        }
        let within = if pair.0.is(needed) { String::new() } else { format!(" inside {}", rules.quote(written)) };
        [rules.quote(pair.0), rules.quote(pair.1) + &within]
    }

    fn premise_formula(&self, strand: &Strand) -> String {
        quoted(&self.clause.lines[self.clause.steps[strand.step].line].formula.to_string())
    }

    /// The rule holds, and gives something else than is written.
    fn other_output(&mut self, strand: &Strand) -> Option<String> {
        let written = &self.check.conclusion[self.clause.inputs.len()..];
        if strand.step < self.clause.steps.len() || strand.asked.len() != written.len() {
            return None;
        }
        let pairs =
            || strand.asked.iter().zip(written).filter_map(|(given, written)| given.as_ref().zip(written.as_ref()));
        let (given, written) = pairs().find(|(given, written)| !self.can_be(given, written)).or(pairs().next())?;
        let [given, written] = self.contrast(given, written);
        let basis = if strand.derived == 0 { "here" } else { "from these premises" };
        Some(format!("gives {given} {basis}, but the conclusion has {written}"))
    }

    /// A premise has the right inputs, but an output that is not the one that the rule has met elsewhere.
    fn other_premise_output(&mut self, strand: &Strand) -> Option<String> {
        let step = self.clause.steps.get(strand.step)?;
        let (Test::Same(slot, value), Some(last)) = (&step.test, strand.premises.last()) else { return None };
        if self.clause.steps[last.step].line != step.line {
            return None;
        }
        let needed = self.objector().value(value, &strand.attempt())?;
        let [needed, written] = self.contrast(&needed, strand.slots[*slot].as_ref()?);
        let (part, premise) = (quoted(self.clause.written(&step.span)), self.premise_formula(strand));
        Some(format!("needs {needed} for {part} in its premise {premise}, but the tree has {written}"))
    }

    fn unanswered(&mut self, strand: &Strand, procedure: usize) -> String {
        let (rules, premise) = (self.rules(), self.premise_formula(strand));
        let subject = rules.procedures[procedure].subject;
        let unused: Vec<(usize, &Parts)> = self.check.unused(strand).filter_map(|premise| premise.judgment).collect();
        let considered = unused.iter().take(if self.check.is_ordered { 1 } else { usize::MAX });
        let mut likeness = |parts: &Parts| {
            let fits = strand.asked.iter().zip(parts).map(|pair| match pair {
                (Some(needed), Some(written)) => self.can_be(needed, written),
                _ => true,
            });
            let fits: Vec<bool> = fits.collect();
            (fits.get(subject).copied().unwrap_or(true), fits.iter().filter(|&&fits| fits).count(), fits)
        };
        let alike = considered.filter(|(own, _)| *own == procedure).map(|(_, parts)| (likeness(parts), *parts));
        let nearest =
            alike.collect::<Vec<_>>().into_iter().rev().max_by_key(|((is_about, count, _), _)| (*is_about, *count));
        let still_asked = self.clause.steps[strand.step..].iter().filter(|step| rules.is_judgment(&step.test)).count();
        let is_short = unused.len() < still_asked || self.clause.is_in_loop(strand.step);
        let Some(((_, _, fits), parts)) = nearest.filter(|((is_about, ..), _)| *is_about || !is_short) else {
            let goal = rules.quote_goal(procedure, &strand.asked);
            return match unused.first().filter(|_| !is_short) {
                Some((other, parts)) => {
                    format!("needs the premise {goal}, but the tree has {}", rules.quote_goal(*other, parts))
                }
                None => format!("needs the premise {premise}, which is {goal} here, and the tree does not have it"),
            };
        };
        let differing =
            fits.iter().position(|&fits| !fits).and_then(|at| strand.asked[at].as_ref().zip(parts[at].as_ref()));
        let [needed, written] = match differing {
            Some((needed, written)) => self.contrast(needed, written),
            None => self
                .misfit_output(strand, parts)
                .unwrap_or_else(|| [rules.quote_goal(procedure, &strand.asked), rules.quote_goal(procedure, parts)]),
        };
        format!("needs {needed} in its premise {premise}, but the tree has {written}")
    }

    /// The pattern that an output of a written premise does not match, and that output.
    fn misfit_output(&self, strand: &Strand, parts: &Parts) -> Option<[String; 2]> {
        let Test::Ask { inputs, outputs, .. } = &self.clause.steps[strand.step].test else { return None };
        let mut pairs = outputs.iter().zip(parts[inputs.len()..].iter().flatten());
        let (pattern, term) = pairs.find_map(|(pattern, term)| pattern.misfit(term))?;
        let written = quoted(self.clause.written(&pattern.span));
        let needed = match pattern.shape {
            Shape::Slot(_, sorts) => format!("a term of the sort `{}` for {written}", sort_name(self.rules(), sorts)),
            Shape::Form(_) | Shape::Operator(..) if !pattern.kids.is_empty() => format!("the form {written}"),
            _ => written,
        };
        Some([needed, self.rules().quote(term)])
    }
}
