//! Carries a small term from one grammar to another that has its forms, without the cost of printing and parsing it.

use crate::rule_files::terms::grammar::{ADDRESS, Grammar, NUMBER};
use crate::rule_files::terms::term::{Data, Kind, Term};

/// Carrying recurses.
const LARGEST: u32 = 300;

pub struct Translation<'g> {
    from: &'g Grammar,
    to: &'g Grammar,
    kinds: Vec<Option<Kind>>,
}

/// Each namespace, with the name of the sort that declares it.
fn namespaces(grammar: &Grammar) -> Vec<(Kind, &str)> {
    let owner =
        |kind: Kind| grammar.sorts.iter().filter(|sort| sort.has(kind)).min_by_key(|sort| sort.alternatives.len());
    (0..grammar.forms.len())
        .filter(|&kind| grammar.forms[kind].is_name)
        .filter_map(|kind| Some((kind, &*owner(kind)?.name)))
        .collect()
}

impl<'g> Translation<'g> {
    pub fn new(from: &'g Grammar, to: &'g Grammar) -> Self {
        let (ours, theirs) = (namespaces(from), namespaces(to));
        let counterpart = |kind: Kind| match ours.iter().find(|(own, _)| *own == kind) {
            Some((_, name)) => {
                theirs.iter().find(|(_, other)| other == name || theirs.len() == 1).map(|&(kind, _)| kind)
            }
            None if kind <= ADDRESS => (kind != NUMBER || from.has_floats == to.has_floats).then_some(kind),
            None => {
                let terminal =
                    |id: Option<usize>| id.map_or(Some(None), |id| to.terminal(&from.terminals[id]).map(Some));
                let shape: Vec<_> =
                    from.forms[kind].row.iter().map(|piece| terminal(piece.terminal)).collect::<Option<_>>()?;
                to.form_of(&shape).filter(|&form| !to.forms[form].is_sugar)
            }
        };
        Self { from, to, kinds: (0..from.forms.len()).map(counterpart).collect() }
    }

    pub fn carried(&self, term: &Term) -> Option<Term> {
        let kind = self.kinds[term.kind()].filter(|_| term.size <= LARGEST)?;
        Some(match &term.data {
            Data::Name(name) => self.to.name(kind, &self.from.name_text(*name)),
            literal if term.kids().is_empty() => self.to.node(kind, literal.clone()),
            _ => self
                .to
                .node(kind, Data::children(term.kids().len(), |hole| self.carried(&term.kids()[hole]).ok_or(())).ok()?),
        })
    }
}
