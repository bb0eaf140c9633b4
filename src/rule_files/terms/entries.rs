//! Walks along the chain of a map.

use super::grammar::{Grammar, MapHoles};
use super::term::Term;

#[derive(Clone, Copy)]
pub struct Entry<'t> {
    pub node: &'t Term,
    pub holes: MapHoles,
    pub key: &'t Term,
    pub value: &'t Term,
}

/// Newest first.
pub fn entries<'t>(grammar: &'t Grammar, mut map: &'t Term) -> impl Iterator<Item = Entry<'t>> {
    std::iter::from_fn(move || {
        let (node, holes, kids) = (map, grammar.forms[map.kind()].map?, map.kids());
        map = &kids[holes.older];
        Some(Entry { node, holes, key: &kids[holes.key], value: &kids[holes.value] })
    })
}

/// The empty map that `map` was built on.
pub fn map_base<'t>(grammar: &'t Grammar, map: &'t Term) -> &'t Term {
    entries(grammar, map).last().map_or(map, |oldest| &oldest.node.kids()[oldest.holes.older])
}
