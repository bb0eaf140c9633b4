//! Finite maps. One is a chain of extensions, newest first, in which no key comes twice.

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::equality::identical;
use super::grammar::{ADDRESS, Grammar, MapHoles, SortId};
use super::term::{Data, Kind, Term};
use crate::semantics::{Limits, Result};

#[derive(Clone, Copy)]
pub struct Entry<'t> {
    pub node: &'t Term,
    pub holes: MapHoles,
    pub key: &'t Term,
    pub value: &'t Term,
}

impl Grammar {
    /// Newest first.
    pub fn entries<'t>(&'t self, mut map: &'t Term) -> impl Iterator<Item = Entry<'t>> {
        std::iter::from_fn(move || {
            let (node, holes, kids) = (map, self.forms[map.kind()].map?, map.kids());
            map = &kids[holes.older];
            Some(Entry { node, holes, key: &kids[holes.key], value: &kids[holes.value] })
        })
    }

    /// The same, without those that a total map would give anyway.
    pub fn telling_entries<'t>(&'t self, map: &'t Term) -> impl Iterator<Item = Entry<'t>> {
        self.entries(map).filter(|entry| {
            let default = self.forms[entry.node.kind()].default.as_ref();
            let budget = || Budget::new(Limits::default());
            default.is_none_or(|default| !identical(default, entry.value, &mut budget()).unwrap_or(false))
        })
    }

    /// The value of the entry for `key`.
    pub fn value_at(&self, map: &Term, key: &Term, budget: &mut Budget) -> Result<Option<Term>> {
        let unrolled = self.unrolled(map, budget)?;
        Ok(self.look_up(unrolled.as_ref().unwrap_or(map), key, budget)?.map(|(_, entry)| entry.value.clone()))
    }

    /// What a map of `sort` gives for a key that it lacks, if it is total.
    pub fn default_of(&self, sort: SortId) -> Option<&Term> {
        self.sorts[sort].alternatives.iter().find_map(|alternative| self.forms[alternative.kind].default.as_ref())
    }

    /// The same, for a map whose outermost form is `kind`.
    pub fn default_for(&self, kind: Kind) -> Option<&Term> {
        (0..self.sorts.len()).filter(|&sort| self.sorts[sort].has(kind)).find_map(|sort| self.default_of(sort))
    }

    /// The empty map that `map` was built on.
    pub fn map_base<'t>(&'t self, map: &'t Term) -> &'t Term {
        self.entries(map).last().map_or(map, |oldest| &oldest.node.kids()[oldest.holes.older])
    }

    /// The entry for `key`, and how many are newer.
    pub fn look_up<'t>(&'t self, map: &'t Term, key: &Term, budget: &mut Budget) -> Result<Option<(usize, Entry<'t>)>> {
        let (mut passed, mut found) = (0, None);
        for entry in self.entries(map) {
            if self.equal(key, entry.key, budget)? {
                found = Some((passed, entry));
                break;
            }
            passed += 1;
        }
        budget.spend(passed / 8)?;
        Ok(found)
    }

    /// A term of any form. If the form extends a map with a key that is there, its value is replaced in place.
    #[inline]
    pub fn build(&self, kind: Kind, mut data: Data, budget: &mut Budget) -> Result<Term> {
        let Some(holes) = self.forms[kind].map else { return Ok(self.node(kind, data)) };
        if let Some(unrolled) = self.unrolled(&data.kids()[holes.older], budget)? {
            data.kids_mut()[holes.older] = unrolled;
        }
        let (older, key, value) = (&data.kids()[holes.older], &data.kids()[holes.key], &data.kids()[holes.value]);
        let Some((newer, entry)) = self.look_up(older, key, budget)? else { return Ok(self.node(kind, data)) };
        budget.spend(2 * newer)?;
        let above: Vec<Entry> = self.entries(older).take(newer).collect();
        let replaced = self.with_kid(entry.node, entry.holes.value, value.clone());
        Ok(above.iter().rfold(replaced, |map, entry| self.with_kid(entry.node, entry.holes.older, map)))
    }

    /// The least address that is not a key of `map`.
    pub fn fresh_address(&self, map: &Term, budget: &mut Budget) -> Result<Term> {
        let addresses = || {
            self.entries(map).filter_map(|entry| if let Data::Address(at) = entry.key.data { Some(at) } else { None })
        };
        let (count, greatest) =
            addresses().filter(|&at| at > 0).fold((0, 0), |(count, most), at| (count + 1, at.max(most)));
        budget.spend(count as usize / 8)?;
        let taken: FxHashSet<u64> = if count == greatest { FxHashSet::default() } else { addresses().collect() };
        let least = if count == greatest { None } else { (1..=count).find(|at| !taken.contains(at)) };
        Ok(self.node(ADDRESS, Data::Address(least.unwrap_or(count + 1))))
    }
}
