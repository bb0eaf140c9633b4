//! One use of one rule, part of the way through its premises. It can be set aside, and copied to try another way.

use std::cell::Cell;
use std::rc::Rc;

use super::code::{Clause, Code, Expression, Pattern, Rules, Set, Shape, Slot, Test};
use super::contexts::{Splits, Surround};
use super::evaluate::{self, Valued};
use super::output::{LineTree, Printed};
use super::record::Attempt;
use super::supply::NameSupply;
use super::unknowns::Unifier;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::entries::{entries, map_base};
use crate::rule_files::terms::grammar::{ANY_SORT, Grammar};
use crate::rule_files::terms::term::{Data, Term};
use crate::semantics::Result;

/// A judgment's inputs and then its outputs. An output is missing if nothing is known of it.
pub type Parts = Vec<Option<Term>>;

/// What all the strands of one search share.
pub struct Resources<'r> {
    pub rules: &'r Rules,
    pub budget: Budget,
    pub names: NameSupply,
    pub lines: LineTree,
    /// Where a written node is checked, and nothing is searched for: the terms from which a fresh name may be taken.
    pub written: Option<Vec<Term>>,
    /// The most items that a sequence is given when nothing says how long it is.
    pub longest: usize,
    /// A longer one might have done.
    pub is_shortened: bool,
    pub keeps_premises: bool,
}

impl<'r> Resources<'r> {
    pub fn new(rules: &'r Rules, budget: Budget, goal: &[Option<Term>]) -> Self {
        Self {
            rules,
            budget,
            names: NameSupply::avoiding(goal.iter().flatten().cloned().collect()),
            lines: LineTree::default(),
            written: None,
            longest: 0,
            is_shortened: false,
            keeps_premises: true,
        }
    }

    pub fn grammar(&self) -> &'r Grammar {
        &self.rules.grammar
    }
}

/// A judgment that a strand has been given an answer to.
#[derive(Clone)]
pub struct Premise {
    pub step: usize,
    pub parts: Vec<Term>,
    /// Whatever its giver knows the answer by.
    pub answer: usize,
}

/// Where a step that has several ways is to go on.
#[derive(Clone)]
pub enum Resumption {
    From(usize),
    Splits(Splits),
}

#[derive(Clone)]
pub enum Postponed<'r> {
    /// A computation, and the unknown that stands for its result.
    Value(&'r Expression, Term),
    Test(&'r Test),
}

/// What cannot be done until more is known, with the slots as they were.
#[derive(Clone)]
pub struct Delay<'r> {
    pub what: Postponed<'r>,
    pub step: usize,
    pub slots: Vec<Option<Term>>,
}

#[derive(Clone)]
pub struct Strand<'r> {
    pub clause: &'r Clause,
    pub clause_id: usize,
    pub step: usize,
    pub goal: Parts,
    pub slots: Vec<Option<Term>>,
    /// Each by index.
    pub families: Vec<Rc<Vec<Option<Term>>>>,
    pub letters: Vec<Option<i64>>,
    /// Contexts that are built only when they are used, since most ways of splitting a term fail before that.
    pub contexts: Vec<(Slot, Surround)>,
    pub unifier: Unifier,
    /// The premise that it waits for; or, at its end, the outputs that the rule gives.
    pub asked: Parts,
    pub premises: Vec<Premise>,
    /// How many judgments it has had an answer to.
    pub derived: usize,
    pub delays: Vec<Delay<'r>>,
    pub printed: Printed,
    pub resumption: Option<Resumption>,
    pub growth: Option<Rc<Growth<'r>>>,
}

/// A sequence of labelled items that a strand has made up, where a longer one can fit only if this length does.
pub struct Growth<'r> {
    pub list: Slot,
    /// The strand that tries one item more.
    pub longer: Strand<'r>,
    pub is_begun: Cell<bool>,
}

/// Fails unless something holds.
pub fn require(holds: bool) -> Valued<()> {
    if holds { Ok(()) } else { Err(None) }
}

impl<'r> Strand<'r> {
    /// A strand for a goal with this many unknowns, if the patterns of the rule's inputs match it.
    pub fn start(clause_id: usize, goal: &Parts, unknowns: u32, shared: &mut Resources<'r>) -> Valued<Self> {
        let clause = &shared.rules.clauses[clause_id];
        Self::of(clause, clause_id, goal, unknowns, shared)
    }

    /// The same, for any clause.
    pub fn of(
        clause: &'r Clause,
        clause_id: usize,
        goal: &Parts,
        unknowns: u32,
        shared: &mut Resources<'r>,
    ) -> Valued<Self> {
        let inputs = || clause.inputs.iter().zip(goal.iter().flatten());
        shared.budget.spend(1)?;
        require(inputs().all(|(pattern, term)| term.has_unknowns || pattern.fits(term)))?;
        let mut strand = Self {
            clause,
            clause_id,
            step: 0,
            goal: goal.clone(),
            slots: vec![None; clause.slots],
            families: (0..clause.families).map(|_| Rc::default()).collect(),
            letters: vec![None; clause.letters],
            contexts: Vec::new(),
            unifier: Unifier::after(unknowns),
            asked: Vec::new(),
            premises: Vec::new(),
            derived: 0,
            delays: Vec::new(),
            printed: None,
            resumption: None,
            growth: None,
        };
        inputs().try_for_each(|(pattern, term)| strand.fit(pattern, term, shared))?;
        strand.update(shared)?;
        Ok(strand)
    }

    /// About how much memory it takes, its terms aside.
    pub fn bytes(&self) -> usize {
        let terms = self.goal.len() + self.slots.len() + self.asked.len() + 8 * self.premises.len();
        size_of::<Self>() + 100 + terms * size_of::<Term>()
    }

    pub fn attempt(&self) -> Attempt {
        Attempt { clause: self.clause_id, steps: self.step, slots: self.slots.clone(), premises: Vec::new() }
    }

    /// Every term that it holds.
    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let has_unknowns = |family: &&mut Rc<Vec<Option<Term>>>| family.iter().flatten().any(|term| term.has_unknowns);
        let families = self.families.iter_mut().filter(has_unknowns).flat_map(|family| Rc::make_mut(family).iter_mut());
        let delays = self.delays.iter_mut().flat_map(|delay| {
            let result = if let Postponed::Value(_, result) = &mut delay.what { Some(result) } else { None };
            delay.slots.iter_mut().flatten().chain(result)
        });
        let premises = self.premises.iter_mut().flat_map(|premise| &mut premise.parts);
        let own = self.goal.iter_mut().chain(&mut self.slots).chain(&mut self.asked).chain(families);
        own.flatten().chain(premises).chain(delays)
    }

    /// Puts what has been found for its unknowns into all its terms.
    pub fn update(&mut self, shared: &mut Resources) -> Result<()> {
        if !self.unifier.has_news() {
            return Ok(());
        }
        let mut unifier = std::mem::take(&mut self.unifier);
        for term in self.terms_mut().filter(|term| term.has_unknowns) {
            *term = unifier.resolved(shared.grammar(), term, &mut shared.budget)?;
        }
        unifier.forget();
        self.unifier = unifier;
        Ok(())
    }

    pub fn unify(&mut self, a: &Term, b: &Term, shared: &mut Resources) -> Valued<()> {
        require(self.unifier.unify(shared.grammar(), a, b, &mut shared.budget)?)
    }

    /// Gives a slot a value, or sees that it has that one.
    pub fn fill(&mut self, slot: Slot, term: &Term, shared: &mut Resources) -> Valued<()> {
        match self.slots[slot].clone() {
            Some(known) => self.unify(&known, term, shared),
            None => {
                self.slots[slot] = Some(term.clone());
                Ok(())
            }
        }
    }

    pub fn fit(&mut self, pattern: &Pattern, term: &Term, shared: &mut Resources) -> Valued<()> {
        let (grammar, term) = (shared.grammar(), self.unifier.current(term));
        match &pattern.shape {
            Shape::Anything => return Ok(()),
            Shape::Slot(slot, sorts) => {
                require(self.unifier.restrict(grammar, &term, *sorts, &mut shared.budget)?)?;
                return self.fill(*slot, &term, shared);
            }
            Shape::Literal(literal) if term.unknown().is_some() => return self.unify(&term, literal, shared),
            Shape::Form(kind) if term.unknown().is_some() => {
                let kids: Vec<Term> = pattern.kids.iter().map(|_| self.unifier.unknown(grammar, ANY_SORT)).collect();
                self.unify(&term, &grammar.node(*kind, Data::of(&kids)), shared)?;
                return self.fit(pattern, &term, shared);
            }
            Shape::Operator(..) if term.unknown().is_some() => {
                // It would have to be tried with each operator. The search is not whole without that.
                shared.is_shortened = true;
                return Err(None);
            }
            Shape::Operator(operators, own) => {
                let (_, operator) = operators.iter().find(|(kind, _)| *kind == term.kind()).ok_or(None)?;
                self.fit(own, operator, shared)?;
            }
            Shape::Literal(_) | Shape::Form(_) => require(pattern.fits_head(&term))?,
        }
        pattern.kids.iter().zip(term.kids()).try_for_each(|(pattern, kid)| self.fit(pattern, kid, shared))
    }

    /// What a pattern is known to match. Under a binder nothing is asked for, since an unknown cannot stand there.
    pub fn shape(&mut self, pattern: &Pattern, grammar: &Grammar) -> Option<Term> {
        match &pattern.shape {
            Shape::Slot(slot, _) => self.slots[*slot].clone(),
            Shape::Literal(literal) => Some(literal.clone()),
            Shape::Form(kind) if grammar.forms[*kind].binders.iter().all(Vec::is_empty) => {
                let mut part = |kid: &Pattern| {
                    let sorts = if let Shape::Slot(_, sorts) = kid.shape { sorts } else { ANY_SORT };
                    self.shape(kid, grammar).unwrap_or_else(|| self.unifier.unknown(grammar, sorts))
                };
                Some(grammar.node(*kind, Data::of(&pattern.kids.iter().map(&mut part).collect::<Vec<_>>())))
            }
            Shape::Anything | Shape::Form(_) | Shape::Operator(..) => None,
        }
    }

    /// Makes an unknown of each slot in `expression` that has no value.
    pub fn supply(&mut self, expression: &Expression, grammar: &Grammar) {
        if let Some(slot) = expression.slot().filter(|&slot| self.slots[slot].is_none()) {
            self.slots[slot] = Some(self.unifier.unknown(grammar, self.clause.sorts[slot]));
        }
        expression.kids.iter().for_each(|kid| self.supply(kid, grammar));
    }

    /// The value of `expression`. For a computation that needs what is still unknown, it is another unknown.
    pub fn value(&mut self, expression: &'r Expression, shared: &mut Resources) -> Valued<Term> {
        let grammar = shared.grammar();
        self.supply(expression, grammar);
        if self.unifier.count == 0 || is_ready(expression, &self.slots, shared)? {
            return evaluate::value(grammar, expression, &self.slots, &mut shared.budget);
        }
        if let Code::Build(kind) = expression.code
            && grammar.forms[kind].map.is_none()
            && grammar.forms[kind].binders.iter().all(Vec::is_empty)
        {
            return Ok(grammar
                .node(kind, Data::children(expression.kids.len(), |at| self.value(&expression.kids[at], shared))?));
        }
        let result = self.unifier.unknown(grammar, ANY_SORT);
        self.postpone(Postponed::Value(expression, result.clone()));
        Ok(result)
    }

    pub fn postpone(&mut self, what: Postponed<'r>) {
        self.delays.push(Delay { what, step: self.step, slots: self.slots.clone() });
    }
}

/// Whether the slots in `expression` have no unknowns.
pub fn is_known(expression: &Expression, slots: &[Option<Term>]) -> bool {
    let is_whole = |slot: Slot| slots[slot].as_ref().is_some_and(|term| !term.has_unknowns);
    expression.slot().is_none_or(is_whole) && expression.kids.iter().all(|kid| is_known(kid, slots))
}

/// Whether it is known which keys the map has. Its values may be unknowns.
fn has_known_keys(map: &Expression, slots: &[Option<Term>], shared: &mut Resources) -> Valued<bool> {
    if is_known(map, slots) || !is_ready(map, slots, shared)? {
        return Ok(is_known(map, slots));
    }
    let grammar = shared.grammar();
    let map = evaluate::value(grammar, map, slots, &mut shared.budget)?;
    Ok(map_base(grammar, &map).unknown().is_none() && entries(grammar, &map).all(|entry| !entry.key.has_unknowns))
}

/// Whether `expression` has the same value whatever its unknowns turn out to be, but for those.
pub fn is_ready(expression: &Expression, slots: &[Option<Term>], shared: &mut Resources) -> Valued<bool> {
    let grammar = shared.grammar();
    for (hole, kid) in expression.kids.iter().enumerate() {
        let form = if let Code::Build(kind) = expression.code { Some(&grammar.forms[kind]) } else { None };
        let is_ready = match (&expression.code, form) {
            (Code::LookUp, _) if hole == 0 => has_known_keys(kid, slots, shared)?,
            (_, Some(form)) if form.map.is_some_and(|map| hole == map.older) => has_known_keys(kid, slots, shared)?,
            (_, Some(form)) if form.map.is_some_and(|map| hole == map.key) => is_known(kid, slots),
            (_, Some(form)) if form.is_binder(hole) || !form.binders[hole].is_empty() => is_known(kid, slots),
            (Code::Build(_) | Code::Gather, _) => is_ready(kid, slots, shared)?,
            (Code::BuildOperator(_), _) if hole + 1 < expression.kids.len() => is_ready(kid, slots, shared)?,
            _ => is_known(kid, slots),
        };
        if !is_ready {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether it is known what is in `set`.
pub fn is_known_set(set: &Set, slots: &[Option<Term>], shared: &mut Resources) -> Valued<bool> {
    match set {
        Set::Domain(map) => has_known_keys(map, slots, shared),
        Set::Listed(_) | Set::FreeNames(_) => Ok(set.expressions().iter().all(|part| is_known(part, slots))),
    }
}
