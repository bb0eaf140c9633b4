//! Names and addresses that nothing else in a derivation has.

use rustc_hash::FxHashSet;

use super::unknowns::{bounds, each_sort};
use crate::rule_files::terms::grammar::{ADDRESS, Grammar, INTERNAL, SortId};
use crate::rule_files::terms::term::{Data, FreeNames, Kind, Name, Term, unknown_text};

#[derive(Default)]
pub struct NameSupply {
    /// Terms whose names are taken. They are looked through only once a name is asked for.
    unread: Vec<Term>,
    taken: FxHashSet<Name>,
    last_address: u64,
    /// The names to give before any other, as a goal spells them.
    pub preferred: Vec<Term>,
    /// How many numbered names have been tried, and how many type variables.
    numbered: u32,
    lettered: u32,
}

impl NameSupply {
    pub fn avoiding(terms: Vec<Term>) -> Self {
        Self { unread: terms, ..Self::default() }
    }

    fn read(&mut self) {
        for part in std::mem::take(&mut self.unread).iter().flat_map(Term::parts) {
            self.taken.extend(part.name());
            if let Data::Address(address) = part.data {
                self.last_address = self.last_address.max(address);
            }
        }
    }

    /// Nothing if `sort` has neither names nor addresses.
    pub fn next(&mut self, grammar: &Grammar, sort: SortId) -> Option<Term> {
        self.read();
        if let Some(at) = self.preferred.iter().position(|name| name.sorts >> sort & 1 == 1) {
            return Some(self.preferred.remove(at));
        }
        let Some(namespace) = grammar.namespace(sort) else {
            self.last_address += 1;
            return grammar.sorts[sort].has(ADDRESS).then(|| grammar.node(ADDRESS, Data::Address(self.last_address)));
        };
        loop {
            let text = if has_type_variables(grammar, namespace) {
                self.lettered += 1;
                unknown_text(self.lettered - 1)[1..].to_owned()
            } else {
                self.numbered += 1;
                format!("{}{}", grammar.sorts[sort].name, self.numbered)
            };
            if self.taken.insert(grammar.intern(namespace, &text)) {
                return Some(grammar.name(namespace, &text));
            }
        }
    }

    /// The sort of names such as `'a` that an unknown could be one of.
    pub fn variable_sort(grammar: &Grammar, unknown: &Term) -> Option<SortId> {
        let is_allowed = |kind: Kind| each_sort(bounds(unknown)).all(|sort| grammar.sorts[sort].has(kind));
        let has_variables = |kind: Kind| has_type_variables(grammar, kind) && is_allowed(kind);
        (0..grammar.sorts.len()).find(|&sort| grammar.namespace(sort).is_some_and(has_variables))
    }

    /// What an unknown that is left in a result becomes.
    pub fn type_variable(&mut self, grammar: &Grammar, unknown: &Term) -> Term {
        if let Some(name) = Self::variable_sort(grammar, unknown).and_then(|sort| self.next(grammar, sort)) {
            return name;
        }
        self.read();
        loop {
            self.lettered += 1;
            let name = grammar.intern(INTERNAL, &unknown_text(self.lettered - 1));
            if self.taken.insert(name) {
                return Term::new(INTERNAL, unknown.sorts, FreeNames::default(), Data::Name(name));
            }
        }
    }

    /// What one that makes no difference to the result becomes: a constant if it can be one, since that reads back.
    pub fn filler(&mut self, grammar: &Grammar, unknown: &Term) -> Term {
        let alternatives = each_sort(bounds(unknown)).flat_map(|sort| &grammar.sorts[sort].alternatives);
        let constants = alternatives.filter(|each| grammar.forms[each.kind].sole_terminal().is_some());
        let mut constants = constants.map(|each| grammar.node(each.kind, Data::Nothing));
        let constant = constants.find(|constant| constant.sorts & bounds(unknown) == bounds(unknown));
        constant.unwrap_or_else(|| self.type_variable(grammar, unknown))
    }
}

/// Whether the names of a namespace are written as `'a` is.
fn has_type_variables(grammar: &Grammar, namespace: Kind) -> bool {
    grammar.name_text(grammar.intern(namespace, "a")).starts_with('\'')
}
