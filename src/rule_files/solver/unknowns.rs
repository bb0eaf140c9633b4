//! Parts of terms that are still to be found, and the type variables that those which never are become.

use rustc_hash::FxHashMap;

use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::entries::{entries, map_base};
use crate::rule_files::terms::equality::{self, same_head};
use crate::rule_files::terms::grammar::{ANY_SORT, Alternative, Grammar, INTERNAL, SortId};
use crate::rule_files::terms::names;
use crate::rule_files::terms::substitution;
use crate::rule_files::terms::term::{Data, FreeNames, Node, Sorts, Term};
use crate::semantics::Result;

/// The sorts in a set.
pub fn each_sort(sorts: Sorts) -> impl Iterator<Item = SortId> {
    let rest = |sorts: Sorts| Some(sorts).filter(|&sorts| sorts != 0);
    let sets = std::iter::successors(rest(sorts & !ANY_SORT), move |sorts| rest(sorts & (sorts - 1)));
    sets.map(|sorts| sorts.trailing_zeros() as SortId)
}

/// The sorts that an unknown must all have.
pub fn bounds(term: &Term) -> Sorts {
    if let Data::Unknown(_, sorts) = &term.data { **sorts } else { 0 }
}

/// The unknowns in a term, in the order of writing.
pub fn unknowns_in(term: &Term) -> impl Iterator<Item = &Term> {
    term.parts_where(|part| part.has_unknowns).filter(|part| part.unknown().is_some())
}

/// `'a`, where the grammar has no such names: some one term of `sort`, equal only to itself.
pub fn type_variable(grammar: &Grammar, text: &str, sort: SortId) -> Term {
    let wider = grammar.sorts.iter().enumerate().filter(|(_, other)| other.takes >> sort & 1 == 1);
    let sorts = wider.fold(ANY_SORT | 1 << sort, |sorts, (other, _)| sorts | 1 << other);
    Term::new(INTERNAL, sorts, FreeNames::default(), Data::Name(grammar.intern(INTERNAL, text)))
}

/// A term with this in it is taken to be of every sort that it may turn out to be of.
pub fn unknown(grammar: &Grammar, number: u32, sorts: Sorts) -> Term {
    let possible = each_sort(sorts).fold(Sorts::MAX, |possible, sort| possible & grammar.sorts[sort].shares);
    Term::new(INTERNAL, possible | ANY_SORT, FreeNames::default(), Data::Unknown(number, Box::new(sorts & !ANY_SORT)))
}

/// `term` with something in place of each unknown. If `goes_on`, the same is done inside that, unless it is an unknown.
fn with_unknowns(
    grammar: &Grammar,
    term: &Term,
    replace: &mut dyn FnMut(&Term) -> Term,
    goes_on: bool,
    budget: &mut Budget,
) -> Result<Term> {
    // Each node on the way down, with the child in hand and its children so far.
    let mut above: Vec<(Term, usize, Option<Data>)> = Vec::new();
    let mut large: FxHashMap<*const Node, Term> = FxHashMap::default();
    let mut next = term.clone();
    loop {
        let is_unknown = next.unknown().is_some();
        let part = if is_unknown { replace(&next) } else { next };
        let mut done = if !part.has_unknowns || part.unknown().is_some() || (is_unknown && !goes_on) {
            part
        } else if let Some(known) = large.get(&part.address()) {
            known.clone()
        } else {
            budget.spend(2)?;
            next = part.kids()[0].clone();
            above.push((part, 0, None));
            continue;
        };
        next = loop {
            let Some((outer, hole, changed)) = above.last_mut() else { return Ok(done) };
            if !done.is(&outer.kids()[*hole]) {
                changed.get_or_insert_with(|| outer.data.clone()).kids_mut()[*hole] = done;
            }
            *hole += 1;
            if let Some(kid) = outer.kids().get(*hole) {
                break kid.clone();
            }
            done = changed.take().map_or_else(|| outer.clone(), |data| grammar.rebuilt(outer, data));
            if done.size >= Node::LARGE {
                large.insert(outer.address(), done.clone());
            }
            above.pop();
        };
    }
}

/// `terms` with their unknowns numbered from `first` in order of writing, and how many there are.
pub fn renumbered<'t>(
    grammar: &Grammar,
    terms: impl Iterator<Item = &'t mut Term>,
    first: u32,
    budget: &mut Budget,
) -> Result<u32> {
    let mut new: FxHashMap<u32, Term> = FxHashMap::default();
    for term in terms.filter(|term| term.has_unknowns) {
        let mut replace = |old: &Term| {
            let (own, number) = (old.unknown().unwrap_or_default(), first + new.len() as u32);
            let make = || if own == number { old.clone() } else { unknown(grammar, number, bounds(old)) };
            new.entry(own).or_insert_with(make).clone()
        };
        *term = with_unknowns(grammar, term, &mut replace, false, budget)?;
    }
    Ok(new.len() as u32)
}

/// The unknowns of one use of a rule, and what has been found for them since its terms were last brought up to date.
/// Searches are set aside and copied, so each has one of these, and nothing is ever undone.
#[derive(Clone, Default)]
pub struct Unifier {
    pub count: u32,
    found: FxHashMap<u32, Term>,
}

impl Unifier {
    pub fn after(count: u32) -> Self {
        Self { count, found: FxHashMap::default() }
    }

    pub fn unknown(&mut self, grammar: &Grammar, sorts: Sorts) -> Term {
        self.count += 1;
        unknown(grammar, self.count - 1, sorts)
    }

    pub fn has_news(&self) -> bool {
        !self.found.is_empty()
    }

    pub fn forget(&mut self) {
        self.found = FxHashMap::default();
    }

    /// `term`, or what has been found for it.
    pub fn current(&self, term: &Term) -> Term {
        let mut term = term;
        while let Some(value) = term.unknown().and_then(|number| self.found.get(&number)) {
            term = value;
        }
        term.clone()
    }

    /// `term` with all that has been found put in.
    pub fn resolved(&self, grammar: &Grammar, term: &Term, budget: &mut Budget) -> Result<Term> {
        if !term.has_unknowns || self.found.is_empty() {
            return Ok(term.clone());
        }
        with_unknowns(grammar, term, &mut |unknown| self.current(unknown), true, budget)
    }

    /// Says what an unknown is, with no check.
    pub fn settle(&mut self, unknown: &Term, value: Term) {
        self.found.extend(unknown.unknown().map(|number| (number, value)));
    }

    /// Makes the two equal, if that can be done.
    pub fn unify(&mut self, grammar: &Grammar, a: &Term, b: &Term, budget: &mut Budget) -> Result<bool> {
        let mut pending = vec![(a.clone(), b.clone())];
        while let Some((a, b)) = pending.pop() {
            budget.spend(1)?;
            let (a, b) = (self.current(&a), self.current(&b));
            let holds = if a.is(&b) {
                true
            } else if !a.has_unknowns && !b.has_unknowns {
                equality::equal(grammar, &a, &b, budget)?
            } else if a.unknown() > b.unknown() {
                self.bind(grammar, &a, &b, budget)?
            } else if a.unknown() < b.unknown() {
                self.bind(grammar, &b, &a, budget)?
            } else {
                a.unknown().is_some() || (same_head(&a, &b) && pair_parts(grammar, &a, &b, &mut pending, budget)?)
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn bind(&mut self, grammar: &Grammar, unknown: &Term, value: &Term, budget: &mut Budget) -> Result<bool> {
        let value = self.resolved(grammar, value, budget)?;
        if unknowns_in(&value).any(|part| part.unknown() == unknown.unknown()) {
            return Ok(false);
        }
        self.settle(unknown, value.clone());
        self.restrict(grammar, &value, bounds(unknown), budget)
    }

    /// Makes `term` one of each of `sorts`, if that can be done.
    pub fn restrict(&mut self, grammar: &Grammar, term: &Term, sorts: Sorts, budget: &mut Budget) -> Result<bool> {
        if !term.has_unknowns {
            return Ok(term.sorts & sorts == sorts);
        }
        let mut pending: Vec<(Term, SortId)> = each_sort(sorts).map(|sort| (term.clone(), sort)).collect();
        while let Some((term, sort)) = pending.pop() {
            budget.spend(1)?;
            let (term, own) = (self.current(&term), &grammar.sorts[sort].alternatives);
            if term.sorts >> sort & 1 == 0 {
                return Ok(false);
            }
            if term.unknown().is_some() {
                let is_within = |known: SortId| {
                    known == sort || grammar.sorts[known].alternatives.iter().all(|each| own.contains(each))
                };
                if !each_sort(bounds(&term)).any(is_within) {
                    let narrower = self.unknown(grammar, bounds(&term) | 1 << sort);
                    self.settle(&term, narrower);
                }
            } else if term.has_unknowns {
                let fits = |each: &&Alternative| {
                    let holes = || term.kids().iter().zip(&each.holes).all(|(kid, hole)| kid.sorts >> hole & 1 == 1);
                    each.kind == term.kind() && holes()
                };
                // Where several alternatives could fit, the rule that comes to match the term will tell.
                if let [only] = own.iter().filter(fits).collect::<Vec<_>>()[..] {
                    pending.extend(term.kids().iter().cloned().zip(only.holes.iter().copied()));
                }
            }
        }
        Ok(true)
    }
}

/// Adds the parts of two terms of one form that must be equal for them to be, and gives whether they can be.
fn pair_parts(
    grammar: &Grammar,
    a: &Term,
    b: &Term,
    pairs: &mut Vec<(Term, Term)>,
    budget: &mut Budget,
) -> Result<bool> {
    let form = &grammar.forms[a.kind()];
    let has_keys = |map: &Term| {
        map_base(grammar, map).unknown().is_none() && entries(grammar, map).all(|entry| !entry.key.has_unknowns)
    };
    if form.map.is_some() && has_keys(a) && has_keys(b) {
        let Some(entries) = equality::paired_entries(grammar, a, b, 0, budget)? else { return Ok(false) };
        pairs.extend(entries.into_iter().map(|(a, b)| (a.clone(), b.clone())));
        return Ok(true);
    }
    for hole in (0..a.kids().len()).rev() {
        let (ours, theirs) = (&a.kids()[hole], &b.kids()[hole]);
        if form.is_binder(hole) && !ours.has_unknowns && !theirs.has_unknowns {
            continue;
        }
        let mut renaming = Vec::new();
        for (own, other) in
            names::bound_in(grammar, a, hole).zip(names::bound_in(grammar, b, hole)).filter(|(own, other)| own != other)
        {
            if names::is_free(grammar, own, b, budget)? {
                return Ok(false);
            }
            renaming.push((grammar.name(grammar.namespace_of(own), &grammar.name_text(own)), other));
        }
        pairs.push((ours.clone(), substitution::substitute_all(grammar, theirs, &renaming, budget)?));
    }
    Ok(true)
}
