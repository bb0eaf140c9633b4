//! Evaluation contexts: terms with a hole, and the ways of taking a term apart into one and what is in its hole.

use rpds::List;

use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::grammar::{Grammar, SortId};
use crate::rule_files::terms::term::{Data, Sorts, Term};
use crate::semantics::Result;

/// A context that has not been built: each term around the hole, innermost first, and which of its holes leads on.
pub type Surround = List<(Term, usize)>;

/// The ways of taking a term apart that are still to come, the next one first.
#[derive(Clone)]
pub struct Splits(List<(Surround, Term, SortId)>);

impl Splits {
    pub fn new(term: Term, sort: SortId) -> Self {
        Self(List::new().push_front((List::new(), term, sort)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The next context and what is in its hole. Outer holes come first, and otherwise the grammar's order holds.
    pub fn next(&mut self, grammar: &Grammar, budget: &mut Budget) -> Result<Option<(Surround, Term)>> {
        while let Some((around, term, sort)) = self.0.first().cloned() {
            self.0.drop_first_mut();
            budget.spend(2)?;
            let alternatives = &grammar.sorts[sort].alternatives;
            for alternative in alternatives.iter().rev().filter(|each| each.kind == term.kind()) {
                let holes = &alternative.holes;
                let Some(inner) = holes.iter().position(|&hole| grammar.sorts[hole].is_context) else { continue };
                let fits = |hole: usize| hole == inner || term.kids()[hole].sorts >> holes[hole] & 1 == 1;
                if (0..holes.len()).all(fits) {
                    let around = around.push_front((term.clone(), inner));
                    self.0.push_front_mut((around, term.kids()[inner].clone(), holes[inner]));
                }
            }
            if grammar.hole.is_some_and(|hole| grammar.sorts[sort].has(hole)) {
                return Ok(Some((around, term)));
            }
        }
        Ok(None)
    }
}

/// The context as a term.
pub fn context(grammar: &Grammar, around: &Surround, budget: &mut Budget) -> Result<Option<Term>> {
    budget.spend(2 * around.len())?;
    let hole = grammar.hole.map(|hole| grammar.node(hole, Data::Nothing));
    Ok(hole.map(|hole| around.iter().fold(hole, |inner, (outer, at)| grammar.with_kid(outer, *at, inner))))
}

/// `context[inner]`
pub fn plugged(grammar: &Grammar, context: &Term, inner: Term, budget: &mut Budget) -> Result<Option<Term>> {
    let contexts: Sorts = (0..grammar.sorts.len()).filter(|&id| grammar.sorts[id].is_context).map(|id| 1 << id).sum();
    let (mut around, mut part) = (Vec::new(), context);
    while Some(part.kind()) != grammar.hole {
        budget.spend(2)?;
        let Some(at) = part.kids().iter().position(|kid| kid.sorts & contexts != 0) else { return Ok(None) };
        around.push((part, at));
        part = &part.kids()[at];
    }
    Ok(Some(around.into_iter().rfold(inner, |inner, (outer, at)| grammar.with_kid(outer, at, inner))))
}
