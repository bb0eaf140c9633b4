//! When two terms are the same.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::budget::Budget;
use super::cycles;
use super::entries::{Entry, entries, map_base};
use super::grammar::Grammar;
use super::names;
use super::term::{Data, Key, Name, Node, Term};
use crate::semantics::{Diagnostic, Limits, Result, with_stack};

/// Whether two nodes agree, their children aside. 0 agrees with -0, and NaN with NaN.
#[inline]
pub fn same_head(a: &Term, b: &Term) -> bool {
    a.has_head_of(b)
}

/// A hash in which [`identical`] terms agree. Each node keeps its own.
pub fn fingerprint(term: &Term) -> u32 {
    let is_missing = |term: &&Term| term.fingerprint.get() == 0;
    let mut pending = Vec::from_iter(Some(term).filter(is_missing));
    while let Some(&next) = pending.last() {
        let waiting = pending.len();
        pending.extend(next.kids().iter().filter(is_missing));
        if pending.len() > waiting {
            continue;
        }
        let mut hasher = FxHasher::default();
        next.hash_head(&mut hasher);
        next.kids().iter().for_each(|kid| kid.fingerprint.get().hash(&mut hasher));
        next.fingerprint.set((hasher.finish() as u32).max(1));
        pending.pop();
    }
    term.fingerprint.get()
}

/// The pairs of large nodes met so far. Closures share their environments, so as trees they are exponentially large.
#[derive(Default)]
struct Met(FxHashSet<(*const Node, *const Node)>);

impl Met {
    fn again(&mut self, a: &Term, b: &Term) -> bool {
        a.is(b) || (a.size > 1000 && !self.0.insert((&raw const **a, &raw const **b)))
    }
}

/// Whether nothing can tell two terms apart: not their bound names, nor the order of a map, nor the sign of 0.
#[inline]
pub fn identical(a: &Term, b: &Term, budget: &mut Budget) -> Result<bool> {
    if a.is(b) || a.size != b.size || a.kind() != b.kind() {
        return Ok(a.is(b));
    }
    let (mut pending, mut met) = (vec![(a, b)], Met::default());
    while let Some((a, b)) = pending.pop() {
        budget.spend(1)?;
        let signs_differ = matches!((&a.data, &b.data), (Data::Float(a), Data::Float(b)) if a.to_bits() != b.to_bits());
        let bounds_differ = matches!((&a.data, &b.data), (Data::Unknown(_, a), Data::Unknown(_, b)) if a != b);
        if a.size != b.size || a.label != b.label || signs_differ || bounds_differ || !same_head(a, b) {
            return Ok(false);
        }
        pending.extend(a.kids().iter().zip(b.kids()).filter(|(a, b)| !met.again(a, b)));
    }
    Ok(true)
}

enum Task<'t> {
    Compare(&'t Term, &'t Term),
    Bind(Name, Name),
    Unbind(Name, Name),
}

/// Equality up to the names of bound variables and the order of maps.
#[inline]
pub fn equal(grammar: &Grammar, a: &Term, b: &Term, budget: &mut Budget) -> Result<bool> {
    if a.data.is_leaf() && b.data.is_leaf() {
        budget.spend(a.data.bytes() / 64)?;
        return Ok(same_head(a, b));
    }
    equal_within(grammar, a, b, 0, &mut Vec::new(), budget)
}

/// `keys` counts the keys of maps that the two terms lie in. `assumed` has the cycles that are being compared.
fn equal_within(
    grammar: &Grammar,
    a: &Term,
    b: &Term,
    keys: usize,
    assumed: &mut Vec<[Term; 2]>,
    budget: &mut Budget,
) -> Result<bool> {
    const DEEPEST_KEY: usize = 50;
    if keys > DEEPEST_KEY {
        return Err(Diagnostic::limit(format!("maps are nested more than {DEEPEST_KEY} deep in one another's keys")));
    }
    // For each side, the depths at which each name is bound.
    let mut scopes: [FxHashMap<Name, Vec<usize>>; 2] = Default::default();
    let (mut tasks, mut depth, mut met) = (vec![Task::Compare(a, b)], 0, Met::default());
    while let Some(task) = tasks.pop() {
        budget.spend(1)?;
        let (a, b) = match task {
            Task::Compare(a, b) => (a, b),
            Task::Bind(a, b) => {
                depth += 1;
                scopes.iter_mut().zip([a, b]).for_each(|(scope, name)| scope.entry(name).or_default().push(depth));
                continue;
            }
            Task::Unbind(a, b) => {
                depth -= 1;
                scopes.iter_mut().zip([a, b]).for_each(|(scope, name)| _ = scope.entry(name).or_default().pop());
                continue;
            }
        };
        if let (Some(a), Some(b)) = (a.name(), b.name()) {
            let (first, second) =
                (scopes[0].get(&a).and_then(|at| at.last()), scopes[1].get(&b).and_then(|at| at.last()));
            if first != second || (first.is_none() && a != b) {
                return Ok(false);
            }
            continue;
        }
        if cycles::is_cycle(grammar, a) || cycles::is_cycle(grammar, b) {
            if !unfold_alike(grammar, [a, b], keys, assumed, budget)? {
                return Ok(false);
            }
            continue;
        }
        // A total map may be empty on one side, and have only what is the default on the other.
        let is_total = |term: &Term| grammar.forms[term.kind()].default.is_some();
        if !same_head(a, b) && !is_total(a) && !is_total(b) {
            return Ok(false);
        }
        if (depth == 0 || (a.free.get().is_empty() && b.free.get().is_empty())) && met.again(a, b) {
            continue;
        }
        let form = &grammar.forms[a.kind()];
        if form.map.is_some() || is_total(b) {
            let Some(pairs) = paired_entries(grammar, a, b, keys, budget)? else { return Ok(false) };
            tasks.extend(pairs.into_iter().map(|(a, b)| Task::Compare(a, b)));
            continue;
        }
        for hole in (0..a.kids().len()).filter(|&hole| !form.is_binder(hole)) {
            let names = || names::bound_in(grammar, a, hole).zip(names::bound_in(grammar, b, hole));
            tasks.extend(names().map(|(a, b)| Task::Unbind(a, b)));
            tasks.push(Task::Compare(&a.kids()[hole], &b.kids()[hole]));
            tasks.extend(names().collect::<Vec<_>>().into_iter().rev().map(|(a, b)| Task::Bind(a, b)));
        }
    }
    Ok(true)
}

/// Whether two maps, one of which is a cycle, differ nowhere however far they are unrolled.
fn unfold_alike(
    grammar: &Grammar,
    [a, b]: [&Term; 2],
    keys: usize,
    assumed: &mut Vec<[Term; 2]>,
    budget: &mut Budget,
) -> Result<bool> {
    if identical(a, b, budget)? {
        return Ok(true);
    }
    budget.spend(assumed.len())?;
    for [first, second] in assumed.iter() {
        if identical(first, a, budget)? && identical(second, b, budget)? {
            return Ok(true);
        }
    }
    assumed.push([a.clone(), b.clone()]);
    let (first, second) = (cycles::unrolled(grammar, a, budget)?, cycles::unrolled(grammar, b, budget)?);
    with_stack(|| {
        equal_within(grammar, first.as_ref().unwrap_or(a), second.as_ref().unwrap_or(b), keys, assumed, budget)
    })
}

/// What two maps were built on, and their values key by key; nothing if their keys differ.
pub fn paired_entries<'t>(
    grammar: &'t Grammar,
    a: &'t Term,
    b: &'t Term,
    keys: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<(&'t Term, &'t Term)>>> {
    let (simple, mut others): (Vec<_>, Vec<_>) =
        telling_entries(grammar, b).partition(|entry| entry.key.data.is_leaf());
    #[expect(clippy::mutable_key_type, reason = "a term only caches its own hash")]
    let mut simple: FxHashMap<Key, &Term> = simple.iter().map(|entry| (Key(entry.key.clone()), entry.value)).collect();
    others.reverse();
    let mut pairs = vec![(map_base(grammar, a), map_base(grammar, b))];
    'entries: for entry in telling_entries(grammar, a) {
        if let Some(other) = simple.remove(&Key(entry.key.clone())) {
            budget.spend(1)?;
            pairs.push((entry.value, other));
            continue;
        }
        for at in (0..others.len()).rev() {
            budget.spend(1)?;
            let other = others[at].key;
            if same_head(entry.key, other)
                && (other.kids().is_empty()
                    || equal_within(grammar, entry.key, other, keys + 1, &mut Vec::new(), budget)?)
            {
                pairs.push((entry.value, others.remove(at).value));
                continue 'entries;
            }
        }
        return Ok(None);
    }
    Ok((simple.is_empty() && others.is_empty()).then_some(pairs))
}

/// A map's entries, without those that a total map would give anyway.
pub fn telling_entries<'t>(grammar: &'t Grammar, map: &'t Term) -> impl Iterator<Item = Entry<'t>> {
    entries(grammar, map).filter(|entry| {
        let default = grammar.forms[entry.node.kind()].default.as_ref();
        let budget = || Budget::new(Limits::default());
        default.is_none_or(|default| !identical(default, entry.value, &mut budget()).unwrap_or(false))
    })
}
