//! Turns a grammar's forms into productions.

use super::lexer::Key;
use super::syntax::{Action, CLOSED, Hole, Nonterminal, OPEN, Production, Symbol};
use crate::rule_files::terms::grammar::{ADDRESS, Alternative, Form, Grammar, NUMBER, Piece, STRING};

/// A piece of a production that is no form.
#[derive(Clone, Copy)]
pub enum Part<'t> {
    Text(&'t str),
    Token(Key),
    Hole(Nonterminal),
}

impl Production {
    /// A production with no edges. Its terminals must be in the grammar.
    pub fn plain(grammar: &Grammar, action: Action, parts: &[Part]) -> Self {
        let symbol = |part: &Part| match *part {
            Part::Text(text) => Symbol::Token(grammar.terminal(text).map_or(Key::Unknown, Key::terminal)),
            Part::Token(key) => Symbol::Token(key),
            Part::Hole(nonterminal) => Symbol::Hole(Hole::inner(nonterminal)),
        };
        Self::of(parts.iter().map(symbol).collect(), action)
    }

    fn of(symbols: Vec<Symbol>, action: Action) -> Self {
        let level = |symbol: Option<&Symbol>| if matches!(symbol, Some(Symbol::Hole(_))) { OPEN } else { CLOSED };
        let (left, right) = (level(symbols.first()), level(symbols.last()));
        Self { symbols, action, cost: 0, left, right, has_right_edge: false, infix: None }
    }

    pub fn costing(self, cost: u32) -> Self {
        Self { cost, ..self }
    }

    /// `( nonterminal )`
    pub fn group(grammar: &Grammar, nonterminal: Nonterminal) -> Self {
        Self::plain(grammar, Action::Pass, &[Part::Text("("), Part::Hole(nonterminal), Part::Text(")")])
    }

    /// A row with no edges. Each hole ends at the terminal after it.
    pub fn row(row: &[Piece], holes: &[Nonterminal], action: Action) -> Self {
        let mut holes = holes.iter();
        let symbol = |(index, piece): (usize, &Piece)| match piece.terminal {
            Some(terminal) => Symbol::Token(Key::terminal(terminal)),
            None => Symbol::Hole(Hole {
                is_outer: index == 0 || index + 1 == row.len(),
                ending: row.get(index + 1).and_then(|next| next.terminal),
                ..Hole::inner(holes.next().copied().unwrap_or_default())
            }),
        };
        Self::of(row.iter().enumerate().map(symbol).collect(), action)
    }

    /// A judgment's row; and at a cost, the same with holes that may hold the terminals which end them.
    pub fn judgment(row: &[Piece], holes: &[Nonterminal], action: Action) -> [Self; 2] {
        let strict = Self::row(row, holes, action);
        let mut lenient = strict.clone().costing(10);
        for symbol in &mut lenient.symbols {
            if let Symbol::Hole(hole) = symbol {
                hole.ending = None;
            }
        }
        [strict, lenient]
    }

    pub fn form(form: &Form, holes: &[Nonterminal], action: Action) -> Self {
        let mut production = Self::row(&form.row, holes, action);
        if let (true, Some(Symbol::Hole(hole))) = (form.has_left_edge, production.symbols.first_mut()) {
            *hole = Hole { loosest: None, needs: form.needs(true), ending: None, ..*hole };
            (production.left, production.infix) = (form.level, form.infix());
        }
        if let (true, Some(Symbol::Hole(hole))) = (form.has_right_edge, production.symbols.last_mut()) {
            hole.loosest = Some(form.needs(false));
            (production.right, production.has_right_edge) = (form.level, true);
        }
        production
    }

    pub fn alternative(grammar: &Grammar, &Alternative { kind, ref holes }: &Alternative) -> Self {
        let key = match kind {
            NUMBER => Key::Number,
            STRING => Key::Text,
            ADDRESS => Key::Address,
            _ if grammar.forms[kind].is_name => Key::Name,
            _ => return Self::form(&grammar.forms[kind], holes, Action::Form(kind)),
        };
        Self::plain(grammar, Action::Leaf(kind), &[Part::Token(key)])
    }
}

/// For each sort, its alternatives and its parentheses.
pub fn of_sorts(grammar: &Grammar) -> Vec<Vec<Production>> {
    let of_sort = |sort: usize| {
        let alternatives = grammar.sorts[sort].alternatives.iter().map(|each| Production::alternative(grammar, each));
        alternatives.chain([Production::group(grammar, sort)]).collect()
    };
    (0..grammar.sorts.len()).map(of_sort).collect()
}
