//! A map that has itself among its values. It is kept as `μσ.(…)`, a binder like any other, and unrolled when it is used.

use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::grammar::{Alternative, Form, Grammar, Piece, SortId};
use crate::rule_files::terms::term::{Data, Kind, Sorts, Term};
use crate::semantics::Result;

impl Grammar {
    /// Gives each sort that has maps of the form `map` their cycles too.
    pub fn add_cycles(&mut self, map: Kind) {
        let owners: Vec<SortId> = (0..self.sorts.len()).filter(|&sort| self.sorts[sort].has(map)).collect();
        let (Some(own), None) = (self.own_sort(map), self.cycle_of(map)) else { return };
        let sorts: Sorts = owners.iter().map(|sort| 1 << sort).sum();
        let name = self.sorts[own].name.clone();
        let mut piece = |text: &str| {
            let terminal = (text != name).then(|| self.add_terminal(text));
            Piece { terminal, text: text.to_owned(), is_spaced: false }
        };
        let row = ["μ", &name, ".", "(", &name, ")"].map(&mut piece).to_vec();
        let (form, namespace) = (self.forms.len(), self.forms.len() + 1);
        let signatures = vec![(sorts, vec![1 << own; 2])];
        self.forms.push(Form {
            row,
            signatures,
            binders: vec![Vec::new(), vec![0]],
            binder_holes: 1,
            ..Form::default()
        });
        self.forms.push(Form { is_name: true, signatures: vec![(sorts, Vec::new())], ..Form::default() });
        for sort in owners {
            let added =
                [Alternative { kind: form, holes: vec![own; 2] }, Alternative { kind: namespace, holes: Vec::new() }];
            self.sorts[sort].alternatives.extend(added);
        }
        self.cycles.push((form, namespace));
    }

    /// The sort of the map that the form `map` extends.
    fn own_sort(&self, map: Kind) -> Option<SortId> {
        let alternative = self.sorts.iter().flat_map(|sort| &sort.alternatives).find(|each| each.kind == map)?;
        Some(alternative.holes[self.forms[map].map?.older])
    }

    fn cycle_of(&self, map: Kind) -> Option<(Kind, Kind)> {
        let sort = &self.sorts[self.own_sort(map)?];
        self.cycles.iter().copied().find(|&(form, _)| sort.has(form))
    }

    /// What stands for a map of the form `map` inside itself.
    pub fn loose_end(&self, map: Kind) -> Option<Term> {
        Some(self.name(self.cycle_of(map)?.1, &self.sorts[self.own_sort(map)?].name))
    }

    /// The cycle in which the loose end in `body` is `body` itself.
    pub fn knot(&self, map: Kind, body: Term) -> Option<Term> {
        Some(self.node(self.cycle_of(map)?.0, Data::Two([self.loose_end(map)?, body])))
    }

    #[inline]
    pub fn is_cycle(&self, term: &Term) -> bool {
        self.cycles.iter().any(|&(form, _)| form == term.kind())
    }

    /// The map that a cycle is, with the cycle among its values. Nothing for any other term.
    #[inline]
    pub fn unrolled(&self, term: &Term, budget: &mut Budget) -> Result<Option<Term>> {
        match &term.data {
            Data::Two([name, body]) if self.is_cycle(term) => {
                name.name().map(|name| self.substitute(body, name, term, budget)).transpose()
            }
            _ => Ok(None),
        }
    }
}
