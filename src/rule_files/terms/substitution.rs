//! Substitution that avoids capture, and renames nothing that it need not.

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::grammar::Grammar;
use super::names;
use super::term::{Data, Name, Term};
use crate::semantics::{Diagnostic, Result};

/// How many renamings may wait on one another, each new name being captured further in.
const DEEPEST_RENAMING: usize = 100;

/// `body[value/name]`
pub fn substitute(grammar: &Grammar, body: &Term, name: Name, value: &Term, budget: &mut Budget) -> Result<Term> {
    Substitution::new(grammar, name, value, 0, budget)?.apply(body, budget)
}

/// `body` with each value put for its name, all at once. Of two equal names the later wins.
pub fn substitute_all(grammar: &Grammar, body: &Term, pairs: &[(Term, Name)], budget: &mut Budget) -> Result<Term> {
    let mut body = body.clone();
    let mut pairs = pairs.to_vec();
    pairs.reverse();
    // One value may have another's name in it, so the names first make way for some that no text can spell.
    if pairs.iter().any(|(value, _)| !value.free.get().is_empty()) {
        for (index, (_, name)) in pairs.iter_mut().enumerate() {
            let spare = grammar.name(grammar.namespace_of(*name), &format!("#{index}"));
            body = substitute(grammar, &body, *name, &spare, budget)?;
            *name = spare.name().unwrap_or(*name);
        }
    }
    pairs.iter().try_fold(body, |body, (value, name)| substitute(grammar, &body, *name, value, budget))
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
        let free_in_value = if is_closed { FxHashSet::default() } else { names::free_names(grammar, value, budget)? };
        Ok(Self { grammar, name, value, free_in_value, depth })
    }

    fn may_be_free(&self, term: &Term) -> bool {
        term.free.get().listed().is_none_or(|names| names.contains(&self.name))
    }

    /// Whether the name can occur free in a hole of `term`.
    fn reaches(&self, term: &Term, hole: usize) -> bool {
        self.may_be_free(&term.kids()[hole])
            && !self.grammar.forms[term.kind()].is_binder(hole)
            && names::bound_in(self.grammar, term, hole).all(|bound| bound != self.name)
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
        if self.free_in_value.is_empty() {
            return Ok(term);
        }
        if form.binders.iter().flatten().any(|&binder| !form.is_binder(binder)) {
            return self.without_capture_by_list(term, budget);
        }
        let binders: Vec<usize> = (0..term.kids().len()).filter(|&hole| form.is_binder(hole)).collect();
        for &binder in &binders {
            let kids = term.kids();
            let Some(old) = kids[binder].name().filter(|old| self.free_in_value.contains(old)) else { continue };
            let scope: Vec<usize> = (0..kids.len()).filter(|&hole| form.binders[hole].contains(&binder)).collect();
            let (mut taken, mut captures) = (self.free_in_value.clone(), false);
            for &hole in &scope {
                let free = names::free_names(grammar, &kids[hole], budget)?;
                captures |= self.reaches(&term, hole) && free.contains(&self.name);
                taken.extend(free);
            }
            if !captures {
                continue;
            }
            taken.extend(binders.iter().filter_map(|&other| kids[other].name()));
            let new = names::fresh_name(grammar, kids[binder].kind(), &grammar.name_text(old), &taken);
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

    /// The same, for a form that binds the names in a list.
    fn without_capture_by_list(&self, mut term: Term, budget: &mut Budget) -> Result<Term> {
        let (grammar, form) = (self.grammar, &self.grammar.forms[term.kind()]);
        let holes = 0..term.kids().len();
        let bound: Vec<Name> = holes.clone().flat_map(|hole| names::bound_in(grammar, &term, hole)).collect();
        let mut taken: FxHashSet<Name> = self.free_in_value.iter().chain(&bound).copied().collect();
        for old in bound.into_iter().filter(|old| self.free_in_value.contains(old)) {
            let scope: Vec<usize> = holes.clone().filter(|&hole| grammar.binds(form, term.kids(), hole, old)).collect();
            let mut captures = false;
            for &hole in &scope {
                let free = names::free_names(grammar, &term.kids()[hole], budget)?;
                captures |= self.reaches(&term, hole) && free.contains(&self.name);
                taken.extend(free);
            }
            if !captures {
                continue;
            }
            let new = names::fresh_name(grammar, grammar.namespace_of(old), &grammar.name_text(old), &taken);
            taken.extend(new.name());
            let renaming = Substitution::new(grammar, old, &new, self.depth + 1, budget)?;
            let mut data = term.data.clone();
            for hole in scope {
                data.kids_mut()[hole] = renaming.apply(&term.kids()[hole], budget)?;
            }
            for &binder in form.binders.iter().flatten() {
                data.kids_mut()[binder] = renaming.in_binders(&data.kids()[binder]);
            }
            term = grammar.rebuilt(&term, data);
        }
        Ok(term)
    }

    /// A binder, or a list of items with binders, with the value in place of the name.
    fn in_binders(&self, binder: &Term) -> Term {
        let grammar = self.grammar;
        let renamed = |name: &Term| if name.name() == Some(self.name) { self.value.clone() } else { name.clone() };
        let mut list = None;
        for cell in grammar.cells(binder).collect::<Vec<_>>().into_iter().rev() {
            let form = &grammar.forms[cell.kind()];
            let mut data = cell.data.clone();
            for (_, kid) in data.kids_mut().iter_mut().enumerate().filter(|(hole, _)| form.is_binder(*hole)) {
                *kid = renamed(kid);
            }
            if let Some((older, own)) = list.take().zip(form.list) {
                data.kids_mut()[own.older] = older;
            }
            list = Some(grammar.rebuilt(cell, data));
        }
        list.unwrap_or_else(|| renamed(binder))
    }
}
