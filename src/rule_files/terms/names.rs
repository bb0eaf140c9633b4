//! Free names and fresh ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::grammar::{Form, Grammar};
use super::term::{FreeNames, Kind, Name, Term};
use crate::semantics::Result;

impl Grammar {
    /// The names that `term` binds in one of its holes.
    pub fn bound_in<'t>(&'t self, term: &'t Term, hole: usize) -> impl DoubleEndedIterator<Item = Name> + 't {
        self.forms[term.kind()].binders[hole].iter().flat_map(|&binder| {
            let binder = &term.kids()[binder];
            binder.name().into_iter().chain(self.listed_binders(binder))
        })
    }

    /// Whether a term of `form` with the children `kids` binds `name` in one of its holes.
    #[inline]
    pub fn binds(&self, form: &Form, kids: &[Term], hole: usize, name: Name) -> bool {
        form.binders[hole].iter().any(|&binder| match kids[binder].name() {
            Some(own) => own == name,
            None => self.listed_binders(&kids[binder]).contains(&name),
        })
    }

    /// The nodes that add the items of a list, the last item's first.
    pub fn cells<'t>(&'t self, mut list: &'t Term) -> impl Iterator<Item = &'t Term> {
        std::iter::from_fn(move || {
            let cell = list;
            list = &cell.kids()[self.forms[cell.kind()].list?.older];
            Some(cell)
        })
    }

    /// The names that the items of `list` are binders of, in order.
    pub(super) fn listed_binders(&self, list: &Term) -> Vec<Name> {
        let mut names = Vec::new();
        for cell in self.cells(list) {
            let binders = (0..cell.kids().len()).rev().filter(|&hole| self.forms[cell.kind()].is_binder(hole));
            names.extend(binders.filter_map(|hole| cell.kids()[hole].name()));
        }
        names.reverse();
        names
    }

    pub fn free_names(&self, term: &Term, budget: &mut Budget) -> Result<FxHashSet<Name>> {
        enum Task<'t> {
            Visit(&'t Term),
            Bind(Name, isize),
        }
        let (mut found, mut bound) = (FxHashSet::default(), FxHashMap::<Name, isize>::default());
        let mut tasks = vec![Task::Visit(term)];
        while let Some(task) = tasks.pop() {
            budget.spend(1)?;
            match task {
                Task::Bind(name, change) => *bound.entry(name).or_default() += change,
                Task::Visit(term) => match term.free.get().listed() {
                    Some(names) => {
                        found.extend(names.iter().filter(|name| bound.get(name).is_none_or(|&count| count == 0)))
                    }
                    None => {
                        for hole in (0..term.kids().len()).filter(|&hole| !self.forms[term.kind()].is_binder(hole)) {
                            tasks.extend(self.bound_in(term, hole).map(|name| Task::Bind(name, -1)));
                            tasks.push(Task::Visit(&term.kids()[hole]));
                            tasks.extend(self.bound_in(term, hole).map(|name| Task::Bind(name, 1)));
                        }
                    }
                },
            }
        }
        // A closed function over many names would otherwise be searched again by every substitution.
        let mut exact = FreeNames::default();
        found.iter().for_each(|&name| exact.add(name));
        term.free.set(exact);
        Ok(found)
    }

    pub fn is_free(&self, name: Name, term: &Term, budget: &mut Budget) -> Result<bool> {
        match term.free.get().listed() {
            Some(names) => Ok(names.contains(&name)),
            None => Ok(self.free_names(term, budget)?.contains(&name)),
        }
    }

    /// `stem` with the fewest primes that make a name which is not taken.
    pub fn fresh_name(&self, namespace: Kind, stem: &str, taken: &FxHashSet<Name>) -> Term {
        let mut text = stem.to_owned();
        while taken.contains(&self.intern(namespace, &text)) {
            text.push('\'');
        }
        self.name(namespace, &text)
    }
}
