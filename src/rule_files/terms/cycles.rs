//! A map that has itself among its values. It is kept as `μσ.(…)`, a binder like any other, and unrolled when it is used.

use super::budget::Budget;
use super::grammar::{Alternative, Form, Grammar, Piece, SortId};
use super::substitution;
use super::term::{Data, Kind, Sorts, Term};
use crate::semantics::Result;

/// Gives each sort that has maps of the form `map` their cycles too.
pub fn add_cycles(grammar: &mut Grammar, map: Kind) {
    let owners: Vec<SortId> = (0..grammar.sorts.len()).filter(|&sort| grammar.sorts[sort].has(map)).collect();
    let (Some(own), None) = (own_sort(grammar, map), cycle_of(grammar, map)) else { return };
    let sorts: Sorts = owners.iter().map(|sort| 1 << sort).sum();
    let name = grammar.sorts[own].name.clone();
    let mut piece = |text: &str| {
        let terminal = (text != name).then(|| grammar.add_terminal(text));
        Piece { terminal, text: text.to_owned(), is_spaced: false }
    };
    let row = ["μ", &name, ".", "(", &name, ")"].map(&mut piece).to_vec();
    let (form, namespace) = (grammar.forms.len(), grammar.forms.len() + 1);
    let signatures = vec![(sorts, vec![1 << own; 2])];
    grammar.forms.push(Form {
        row,
        signatures,
        binders: vec![Vec::new(), vec![0]],
        binder_holes: 1,
        ..Form::default()
    });
    grammar.forms.push(Form { is_name: true, signatures: vec![(sorts, Vec::new())], ..Form::default() });
    for sort in owners {
        let added =
            [Alternative { kind: form, holes: vec![own; 2] }, Alternative { kind: namespace, holes: Vec::new() }];
        grammar.sorts[sort].alternatives.extend(added);
    }
    grammar.cycles.push((form, namespace));
}

/// The sort of the map that the form `map` extends.
fn own_sort(grammar: &Grammar, map: Kind) -> Option<SortId> {
    let alternative = grammar.sorts.iter().flat_map(|sort| &sort.alternatives).find(|each| each.kind == map)?;
    Some(alternative.holes[grammar.forms[map].map?.older])
}

fn cycle_of(grammar: &Grammar, map: Kind) -> Option<(Kind, Kind)> {
    let sort = &grammar.sorts[own_sort(grammar, map)?];
    grammar.cycles.iter().copied().find(|&(form, _)| sort.has(form))
}

/// What stands for a map of the form `map` inside itself.
pub fn loose_end(grammar: &Grammar, map: Kind) -> Option<Term> {
    Some(grammar.name(cycle_of(grammar, map)?.1, &grammar.sorts[own_sort(grammar, map)?].name))
}

/// The cycle in which the loose end in `body` is `body` itself.
pub fn knot(grammar: &Grammar, map: Kind, body: Term) -> Option<Term> {
    Some(grammar.node(cycle_of(grammar, map)?.0, Data::Two([loose_end(grammar, map)?, body])))
}

#[inline]
pub fn is_cycle(grammar: &Grammar, term: &Term) -> bool {
    grammar.cycles.iter().any(|&(form, _)| form == term.kind())
}

/// The map that a cycle is, with the cycle among its values. Nothing for any other term.
#[inline]
pub fn unrolled(grammar: &Grammar, term: &Term, budget: &mut Budget) -> Result<Option<Term>> {
    match &term.data {
        Data::Two([name, body]) if is_cycle(grammar, term) => {
            name.name().map(|name| substitution::substitute(grammar, body, name, term, budget)).transpose()
        }
        _ => Ok(None),
    }
}
