//! The ways to write a judgment, or a side of one.

use std::ops::Range;

use super::notation::Notation;
use crate::rule_files::parser::lexer::Key;
use crate::rule_files::parser::productions::Breadth;
use crate::rule_files::parser::syntax::{Action, Child, Production, Shorthand, Symbol};
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::grammar::{Grammar, Piece, SortId};
use crate::rule_files::terms::spelling::word_length;

/// What it costs to leave out an empty map, or all that stands round the one part that is not empty.
const OMISSION: u32 = 4;

/// A row whose holes have these sorts, in the order of writing.
pub struct Row<'r> {
    pub grammar: &'r Grammar,
    pub pieces: &'r [Piece],
    pub sorts: Vec<SortId>,
}

impl<'r> Row<'r> {
    fn of(grammar: &'r Grammar, procedure: &'r Procedure, signature: &[SortId]) -> Self {
        let sort = |hole: usize| signature[procedure.order.get(hole).copied().unwrap_or(hole)];
        Self { grammar, pieces: &procedure.row, sorts: (0..signature.len()).map(sort).collect() }
    }

    fn is_hole(&self, at: usize) -> bool {
        self.pieces[at].terminal.is_none()
    }

    fn may_be_empty(&self, at: usize) -> bool {
        self.is_hole(at) && self.grammar.empty_of(self.sorts[(0..at).filter(|&at| self.is_hole(at)).count()]).is_some()
    }

    fn turnstile(&self) -> Option<usize> {
        self.pieces.iter().position(|piece| piece.terminal.is_some() && piece.terminal == self.grammar.terminal("⊢"))
    }

    /// The ways to leave out the empty maps before a `⊢`.
    fn contexts(&self) -> Vec<Vec<usize>> {
        let holes = || (0..self.turnstile().unwrap_or(0)).filter(|&at| self.is_hole(at));
        let mut all: Vec<Vec<usize>> = holes().filter(|&at| self.may_be_empty(at)).map(|at| vec![at]).collect();
        if all.len() > 1 && all.len() == holes().count() {
            all.extend(self.turnstile().map(|turnstile| (0..turnstile).collect()));
        }
        all
    }

    /// The ways in which people leave out the empty maps of one side, the first of which is not to.
    fn omissions(&self, side: Range<usize>) -> Vec<Vec<usize>> {
        let mut all = vec![Vec::new()];
        if let Some(turnstile) = self.turnstile().filter(|turnstile| side.contains(turnstile)) {
            all.extend(self.contexts());
            let is_empty = (0..turnstile).all(|at| !self.is_hole(at) || self.may_be_empty(at));
            all.extend(is_empty.then(|| (0..=turnstile).collect()));
        }
        let kept: Vec<usize> = side.clone().filter(|&at| self.is_hole(at) && !self.may_be_empty(at)).collect();
        let has_words = side.clone().any(|at| !self.is_hole(at) && word_length(&self.pieces[at].text) > 0);
        if let [only] = kept[..]
            && !has_words
            && side.clone().any(|at| self.may_be_empty(at))
        {
            let rest: Vec<usize> = side.filter(|&at| at != only).collect();
            all.extend((!all.contains(&rest)).then_some(rest));
        }
        all
    }

    fn without(&self, whole: &Production, dropped: &[usize]) -> Option<Production> {
        let empty = |hole: usize| self.grammar.empty_of(self.sorts[hole]).map_or(Action::Wildcard, Action::Form);
        Some(whole.without(dropped, empty)?.costing(whole.cost + OMISSION * dropped.len().min(2) as u32))
    }

    /// All of it, with or without the empty maps before its `⊢`.
    pub fn with_optional_context(&self, action: Action) -> Vec<Production> {
        let wholes = Production::judgment(self.pieces, &self.sorts, action);
        let ways = [vec![Vec::new()], self.contexts()].concat();
        let all = wholes.iter().flat_map(|whole| ways.iter().filter_map(|dropped| self.without(whole, dropped)));
        all.flat_map(|each| each.with_omissions(self.grammar, Breadth::Wide)).collect()
    }
}

/// Puts the inputs before the outputs.
fn in_order(production: Production, procedure: &Procedure) -> Production {
    let Some(children) = production.children.clone().filter(|_| !procedure.order.is_empty()) else { return production };
    let hole = |position: usize| procedure.order.iter().position(|&own| own == position);
    production.with_children((0..children.len()).filter_map(hole).map(|hole| children[hole]))
}

pub fn short_forms(grammar: &Grammar, notation: &Notation) -> Vec<Production> {
    let rows = notation.short_forms.iter().enumerate().flat_map(|(id, short)| {
        let row = Row { grammar, pieces: &short.row, sorts: short.sorts.clone() };
        row.with_optional_context(Action::Shorthand(Shorthand::ShortForm(id)))
    });
    rows.map(|row| Production { cost: row.cost + 1, ..row }).collect()
}

/// A judgment, or a case of a function, as a rule writes it.
pub fn in_rules(grammar: &Grammar, procedure: &Procedure, id: usize, breadth: Breadth) -> Vec<Production> {
    let mut all = Vec::new();
    for signature in &procedure.signatures {
        let row = Row::of(grammar, procedure, signature);
        match breadth {
            Breadth::Wide => all.extend(row.with_optional_context(Action::Procedure(id))),
            Breadth::Plain => {
                let wholes = Production::judgment(row.pieces, &row.sorts, Action::Procedure(id));
                all.extend(wholes.map(|whole| whole.with_children((0..signature.len()).map(Child::Hole))));
            }
        }
    }
    all.into_iter().map(|each| in_order(each, procedure)).collect()
}

/// Every judgment as a student writes it, or as a goal with one `?` for all its outputs.
pub fn in_answers(grammar: &Grammar, procedures: &[Procedure], notation: &Notation) -> Vec<Production> {
    let mut all = short_forms(grammar, notation);
    for (id, procedure) in procedures.iter().enumerate().filter(|(_, each)| !each.is_function) {
        for row in procedure.signatures.iter().map(|signature| Row::of(grammar, procedure, signature)) {
            let end = row.pieces.len();
            let arrow = procedure.arrow.unwrap_or(end);
            let wholes = Production::judgment(row.pieces, &row.sorts, Action::Procedure(id));
            let mut own = Vec::new();
            for (whole, before) in
                wholes.iter().flat_map(|whole| row.omissions(0..arrow).into_iter().map(move |way| (whole, way)))
            {
                let ways = row.omissions(arrow + 1..end).into_iter().map(|after| [&before[..], &after].concat());
                own.extend(ways.filter_map(|dropped| row.without(whole, &dropped)));
                let goal = row.without(whole, &before).filter(|_| end > arrow + 2);
                own.extend(goal.and_then(|goal| asking(grammar, &goal, end - arrow - 1)));
            }
            let own = own.into_iter().flat_map(|each| each.with_omissions(grammar, Breadth::Wide));
            all.extend(own.map(|each| in_order(each, procedure)));
        }
    }
    all
}

/// `whole`, with a `?` in place of its last `count` symbols.
fn asking(grammar: &Grammar, whole: &Production, count: usize) -> Option<Production> {
    let outputs: Vec<usize> = (whole.symbols.len() - count..whole.symbols.len()).collect();
    let mut goal = whole.without(&outputs, |_| Action::Wildcard)?;
    goal.symbols.push(Symbol::Token(Key::terminal(grammar.terminal("?")?)));
    Some(goal)
}
