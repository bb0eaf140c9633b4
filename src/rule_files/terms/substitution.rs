//! Substitution that avoids capture, and renames nothing that it need not.

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::grammar::Grammar;
use super::term::{Data, Name, Term};
use crate::semantics::{Diagnostic, Result};

/// How many renamings may wait on one another, each new name being captured further in.
const DEEPEST_RENAMING: usize = 100;

impl Grammar {
    /// `body[value/name]`
    pub fn substitute(&self, body: &Term, name: Name, value: &Term, budget: &mut Budget) -> Result<Term> {
        Substitution::new(self, name, value, 0, budget)?.apply(body, budget)
    }
}

struct Substitution<'g> {
    grammar: &'g Grammar,
    name: Name,
    value: &'g Term,
    free_in_value: FxHashSet<Name>,
    depth: usize,
}

/// A node on the way down, and how far its children have come.
struct Visit {
    term: Term,
    hole: usize,
    /// Its children, once one has changed.
    changed: Option<Data>,
}

impl<'g> Substitution<'g> {
    fn new(grammar: &'g Grammar, name: Name, value: &'g Term, depth: usize, budget: &mut Budget) -> Result<Self> {
        if depth > DEEPEST_RENAMING {
            let message =
                format!("a substitution has to rename more than {DEEPEST_RENAMING} binders, each for the last");
            return Err(Diagnostic::limit(message));
        }
        let is_closed = value.free.get().is_empty();
        let free_in_value = if is_closed { FxHashSet::default() } else { grammar.free_names(value, budget)? };
        Ok(Self { grammar, name, value, free_in_value, depth })
    }

    fn may_be_free(&self, term: &Term) -> bool {
        term.free.get().listed().is_none_or(|names| names.contains(&self.name))
    }

    /// Whether the name can occur free in a hole of `term`.
    fn reaches(&self, term: &Term, hole: usize) -> bool {
        self.may_be_free(&term.kids()[hole])
            && !self.grammar.forms[term.kind()].is_binder(hole)
            && self.grammar.bound_in(term, hole).all(|bound| bound != self.name)
    }

    fn apply(&self, body: &Term, budget: &mut Budget) -> Result<Term> {
        if !self.may_be_free(body) {
            return Ok(body.clone());
        }
        let (mut above, mut next) = (Vec::<Visit>::with_capacity(16), body.clone());
        loop {
            budget.spend(2)?;
            let mut result = None;
            if next.name().is_some() {
                result = Some(self.value.clone());
            } else {
                let term = self.without_capture(next, budget)?;
                above.push(Visit { term, hole: 0, changed: None });
            }
            next = loop {
                let Some(visit) = above.last_mut() else { return Ok(result.unwrap_or_else(|| body.clone())) };
                if let Some(kid) = result.take() {
                    if !kid.is(&visit.term.kids()[visit.hole]) {
                        visit.changed.get_or_insert_with(|| visit.term.data.clone()).kids_mut()[visit.hole] = kid;
                    }
                    visit.hole += 1;
                }
                if let Some(hole) = (visit.hole..visit.term.kids().len()).find(|&hole| self.reaches(&visit.term, hole))
                {
                    visit.hole = hole;
                    break visit.term.kids()[hole].clone();
                }
                budget.spend(2)?;
                result = above.pop().map(|Visit { term, changed, .. }| match changed {
                    Some(data) => self.grammar.rebuilt(&term, data),
                    None => term,
                });
            };
        }
    }

    /// `term` with each of its own binders renamed that would capture a name of the value.
    fn without_capture(&self, mut term: Term, budget: &mut Budget) -> Result<Term> {
        let (grammar, form) = (self.grammar, &self.grammar.forms[term.kind()]);
        if form.binder_holes == 0 || self.free_in_value.is_empty() {
            return Ok(term);
        }
        let binders: Vec<usize> = (0..term.kids().len()).filter(|&hole| form.is_binder(hole)).collect();
        for &binder in &binders {
            let kids = term.kids();
            let Some(old) = kids[binder].name().filter(|old| self.free_in_value.contains(old)) else { continue };
            let scope: Vec<usize> = (0..kids.len()).filter(|&hole| form.binders[hole].contains(&binder)).collect();
            let (mut taken, mut captures) = (self.free_in_value.clone(), false);
            for &hole in &scope {
                let free = grammar.free_names(&kids[hole], budget)?;
                captures |= self.reaches(&term, hole) && free.contains(&self.name);
                taken.extend(free);
            }
            if !captures {
                continue;
            }
            taken.extend(binders.iter().filter_map(|&other| kids[other].name()));
            let new = grammar.fresh_name(kids[binder].kind(), &grammar.name_text(old), &taken);
            let renaming = Substitution::new(grammar, old, &new, self.depth + 1, budget)?;
            let mut data = term.data.clone();
            for hole in scope {
                if form.binders[hole].iter().rfind(|&&other| kids[other].name() == Some(old)) == Some(&binder) {
                    data.kids_mut()[hole] = renaming.apply(&kids[hole], budget)?;
                }
            }
            data.kids_mut()[binder] = new.clone();
            term = grammar.rebuilt(&term, data);
        }
        Ok(term)
    }
}
