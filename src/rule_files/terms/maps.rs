//! Finite maps. One is a chain of extensions, newest first, in which no key comes twice. In a long chain, a
//! node every so often has a table of all the entries from there down, so that no operation walks far.

use std::cell::OnceCell;
use std::rc::Rc;

use rpds::HashTrieMap;
use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::cycles;
use super::entries::{Entry, entries};
use super::equality;
use super::grammar::{ADDRESS, Grammar, MapHoles, SortId};
use super::term::{Data, Indexed, Key, Kind, Term};
use crate::semantics::Result;

/// A chain that has this many nodes without a table gets one.
const LONGEST_WALK: usize = 24;

/// Where a key is in a map.
enum Whereabouts<'t> {
    Chain(Entry<'t>),
    /// With its value.
    Table(&'t Term),
    Nowhere,
}

/// The value of the entry for `key`.
pub fn value_at(grammar: &Grammar, map: &Term, key: &Term, budget: &mut Budget) -> Result<Option<Term>> {
    let unrolled = cycles::unrolled(grammar, map, budget)?;
    Ok(match locate(grammar, unrolled.as_ref().unwrap_or(map), key, budget)?.1 {
        Whereabouts::Chain(Entry { value, .. }) | Whereabouts::Table(value) => Some(value.clone()),
        Whereabouts::Nowhere => None,
    })
}

/// What a map of `sort` gives for a key that it lacks, if it is total.
pub fn default_of(grammar: &Grammar, sort: SortId) -> Option<&Term> {
    grammar.sorts[sort].alternatives.iter().find_map(|alternative| grammar.forms[alternative.kind].default.as_ref())
}

/// The same, for a map whose outermost form is `kind`.
pub fn default_for(grammar: &Grammar, kind: Kind) -> Option<&Term> {
    (0..grammar.sorts.len()).filter(|&sort| grammar.sorts[sort].has(kind)).find_map(|sort| default_of(grammar, sort))
}

/// The entries that are newer than any table, and the node that is below them.
fn above_table<'t>(grammar: &'t Grammar, mut map: &'t Term) -> (Vec<Entry<'t>>, &'t Term) {
    let mut entries = Vec::new();
    while let (Some(holes), Data::Three(kids)) = (grammar.forms[map.kind()].map, &map.data) {
        entries.push(Entry { node: map, holes, key: &kids[holes.key], value: &kids[holes.value] });
        map = &kids[holes.older];
    }
    (entries, map)
}

/// How many nodes it has passed, and what it has found.
fn locate<'t>(
    grammar: &'t Grammar,
    mut map: &'t Term,
    key: &Term,
    budget: &mut Budget,
) -> Result<(usize, Whereabouts<'t>)> {
    let mut passed = 0;
    let found = loop {
        match (grammar.forms[map.kind()].map, &map.data) {
            (_, Data::Indexed(table)) => {
                break table.values.get(&Key(key.clone())).map_or(Whereabouts::Nowhere, Whereabouts::Table);
            }
            (Some(holes), Data::Three(kids)) if equality::equal(grammar, key, &kids[holes.key], budget)? => {
                break Whereabouts::Chain(Entry { node: map, holes, key: &kids[holes.key], value: &kids[holes.value] });
            }
            (Some(holes), Data::Three(kids)) => map = &kids[holes.older],
            _ => break Whereabouts::Nowhere,
        }
        passed += 1;
    };
    budget.spend(passed / 8)?;
    Ok((passed, found))
}

/// The table of `map` with `value` for `key`. Nothing if some key has children, or some node is not of the form `kind`.
fn table(
    grammar: &Grammar,
    kind: Kind,
    map: &Term,
    (key, value): (&Term, &Term),
    budget: &mut Budget,
) -> Result<Option<Indexed>> {
    let Some(holes) = grammar.forms[kind].map.filter(|_| key.data.is_leaf()) else { return Ok(None) };
    let (newer, below) = above_table(grammar, map);
    let is_plain = |entry: &Entry| entry.node.kind() == kind && entry.key.data.is_leaf();
    let (mut values, mut addresses) = match &below.data {
        _ if map.has_unknowns || key.has_unknowns || value.has_unknowns || !newer.iter().all(is_plain) => {
            return Ok(None);
        }
        Data::Indexed(_) if below.kind() != kind => return Ok(None),
        Data::Indexed(table) => (table.values.clone(), table.addresses),
        _ => (HashTrieMap::new_with_degree(16), (0, 0)),
    };
    budget.spend(2 * newer.len() + 4)?;
    for (key, value) in newer.iter().map(|entry| (entry.key, entry.value)).chain([(key, value)]) {
        let count = values.size();
        values.insert_mut(Key(key.clone()), value.clone());
        if let (Data::Address(at @ 1..), true) = (&key.data, values.size() > count) {
            addresses = (addresses.0 + 1, addresses.1.max(*at));
        }
    }
    Ok(Some(Indexed {
        values,
        addresses,
        holes: [holes.older, holes.key, holes.value],
        kids: OnceCell::new(),
        stale: None,
    }))
}

/// A term of any form. If the form extends a map with a key that is there, its value is replaced in place.
#[inline]
pub fn build(grammar: &Grammar, kind: Kind, data: Data, budget: &mut Budget) -> Result<Term> {
    match grammar.forms[kind].map {
        Some(holes) => extended(grammar, kind, holes, data, budget),
        None => Ok(grammar.node(kind, data)),
    }
}

fn extended(grammar: &Grammar, kind: Kind, holes: MapHoles, mut data: Data, budget: &mut Budget) -> Result<Term> {
    if let Some(unrolled) = cycles::unrolled(grammar, &data.kids()[holes.older], budget)? {
        data.kids_mut()[holes.older] = unrolled;
    }
    let Data::Three(kids) = &data else { return Ok(grammar.node(kind, data)) };
    let (older, key, value) = (&kids[holes.older], &kids[holes.key], &kids[holes.value]);
    let (passed, found) = locate(grammar, older, key, budget)?;
    let is_far = passed >= LONGEST_WALK || matches!(found, Whereabouts::Table(_));
    let table = if is_far { table(grammar, kind, older, (key, value), budget)? } else { None };
    let old = match found {
        Whereabouts::Chain(Entry { value: old, .. }) | Whereabouts::Table(old) => old,
        Whereabouts::Nowhere => {
            let table = table.map(|table| Indexed { kids: OnceCell::from(kids.clone()), ..table });
            return Ok(grammar.node(kind, table.map_or(data, |table| Data::Indexed(Rc::new(table)))));
        }
    };
    // A value of other sorts could change those of the map, which have to be known at once.
    let keeps_sorts = || old.sorts == value.sorts || grammar.node(kind, data.clone()).sorts == older.sorts;
    if let Some(table) = table.filter(|_| keeps_sorts()) {
        let stale = if let Data::Indexed(own) = &older.data { own.stale.as_ref() } else { None };
        let size = if older.size == u32::MAX { older.size } else { (older.size - old.size).saturating_add(value.size) };
        return Ok(Term::updated(older, size, Indexed { stale: Some(stale.unwrap_or(older).clone()), ..table }));
    }
    let mut above = Vec::new();
    for entry in entries(grammar, older) {
        budget.spend(2)?;
        if equality::equal(grammar, key, entry.key, budget)? {
            let replaced = grammar.with_kid(entry.node, entry.holes.value, value.clone());
            return Ok(above
                .iter()
                .rfold(replaced, |map, own: &Entry| grammar.with_kid(own.node, own.holes.older, map)));
        }
        above.push(entry);
    }
    Ok(older.clone())
}

/// The least address that is not a key of `map`.
pub fn fresh_address(grammar: &Grammar, map: &Term, budget: &mut Budget) -> Result<Term> {
    let address = |entry: Entry| if let Data::Address(at @ 1..) = entry.key.data { Some(at) } else { None };
    let (newer, below) = above_table(grammar, map);
    budget.spend(newer.len() / 8)?;
    let known = if let Data::Indexed(table) = &below.data { table.addresses } else { (0, 0) };
    let (count, greatest) =
        newer.into_iter().filter_map(address).fold(known, |(count, most), at| (count + 1, at.max(most)));
    let mut least = count + 1;
    if count != greatest {
        budget.spend(count as usize / 8)?;
        let taken: FxHashSet<u64> = entries(grammar, map).filter_map(address).collect();
        least = (1..=count).find(|at| !taken.contains(at)).unwrap_or(least);
    }
    Ok(grammar.node(ADDRESS, Data::Address(least)))
}
