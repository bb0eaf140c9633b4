//! Free names and fresh ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::grammar::Grammar;
use super::term::{FreeNames, Kind, Name, Term};
use crate::semantics::Result;

/// The names that `term` binds in one of its holes.
pub fn bound_in<'t>(grammar: &'t Grammar, term: &'t Term, hole: usize) -> impl DoubleEndedIterator<Item = Name> + 't {
    grammar.forms[term.kind()].binders[hole].iter().flat_map(|&binder| {
        let binder = &term.kids()[binder];
        binder.name().into_iter().chain(grammar.listed_binders(binder))
    })
}

pub fn free_names(grammar: &Grammar, term: &Term, budget: &mut Budget) -> Result<FxHashSet<Name>> {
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
                    for hole in (0..term.kids().len()).filter(|&hole| !grammar.forms[term.kind()].is_binder(hole)) {
                        tasks.extend(bound_in(grammar, term, hole).map(|name| Task::Bind(name, -1)));
                        tasks.push(Task::Visit(&term.kids()[hole]));
                        tasks.extend(bound_in(grammar, term, hole).map(|name| Task::Bind(name, 1)));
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

pub fn is_free(grammar: &Grammar, name: Name, term: &Term, budget: &mut Budget) -> Result<bool> {
    match term.free.get().listed() {
        Some(names) => Ok(names.contains(&name)),
        None => Ok(free_names(grammar, term, budget)?.contains(&name)),
    }
}

/// `stem` with the fewest primes that make a name which is not taken.
pub fn fresh_name(grammar: &Grammar, namespace: Kind, stem: &str, taken: &FxHashSet<Name>) -> Term {
    let mut text = stem.to_owned();
    while taken.contains(&grammar.intern(namespace, &text)) {
        text.push('\'');
    }
    grammar.name(namespace, &text)
}
