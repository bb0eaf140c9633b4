//! Turns a grammar's forms into productions.

use indexmap::IndexSet;

use super::lexer::Key;
use super::syntax::{Action, CLOSED, Child, Hole, Nonterminal, OPEN, Production, Symbol};
use crate::rule_files::terms::grammar::{ADDRESS, Alternative, Form, Grammar, Level, NUMBER, Piece, STRING, SortId};
use crate::rule_files::terms::term::Kind;

/// A row has a production for each way to leave out its first few lists.
const MOST_OMITTED: usize = 4;
/// What it costs to read a word of a judgment as a name.
const WORD_AS_NAME: u32 = 20;

/// Every text is read in the plain notation if it can be, so that no shorthand changes what it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    /// Each form as the grammar writes it.
    Plain,
    /// Also the shorthands that people write.
    Wide,
}

/// Which terms a sort has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Program,
    /// Also the values that a substitution may put in.
    Running,
}

/// A piece of a production that is no form.
#[derive(Clone, Copy)]
pub enum Part<'t> {
    Text(&'t str),
    Token(Key),
    Hole(Nonterminal),
}

fn side_level(symbol: Option<&Symbol>) -> Level {
    if matches!(symbol, Some(Symbol::Hole(_))) { OPEN } else { CLOSED }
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
        let (left, right) = (side_level(symbols.first()), side_level(symbols.last()));
        Self { symbols, action, children: None, cost: 0, left, right, has_right_edge: false, infix: None, awaits: None }
    }

    pub fn with_children(self, children: impl IntoIterator<Item = Child>) -> Self {
        Self { children: Some(children.into_iter().collect()), ..self }
    }

    /// Where each hole is among the symbols.
    fn holes(&self) -> Vec<usize> {
        (0..self.symbols.len()).filter(|&at| matches!(self.symbols[at], Symbol::Hole(_))).collect()
    }

    /// The same without the symbols at `dropped`, if any are left. A hole among them gives what `blank` has for it.
    pub fn without(&self, dropped: &[usize], blank: impl Fn(usize) -> Action) -> Option<Self> {
        let holes = self.holes();
        let moved = |child: Child| match child {
            Child::Hole(hole) if dropped.contains(&holes[hole]) => Child::Blank(blank(hole)),
            Child::Hole(hole) => Child::Hole(holes[..hole].iter().filter(|at| !dropped.contains(at)).count()),
            Child::Blank(_) => child,
        };
        let children =
            self.children.as_ref().map_or_else(|| (0..holes.len()).map(Child::Hole).collect(), |own| own.to_vec());
        let mut shorter = self.clone().with_children(children.into_iter().map(moved));
        shorter.symbols =
            (0..self.symbols.len()).filter(|at| !dropped.contains(at)).map(|at| self.symbols[at]).collect();
        if dropped.contains(&0) {
            shorter.left = side_level(shorter.symbols.first());
        }
        if dropped.contains(&0) || dropped.contains(&1) {
            shorter.infix = None;
        }
        if dropped.contains(&(self.symbols.len() - 1)) {
            shorter.right = side_level(shorter.symbols.last());
            shorter.has_right_edge = false;
        }
        (!shorter.symbols.is_empty()).then_some(shorter)
    }

    /// Each way to leave out some of its holes whose lists are empty, with the symbols that go.
    fn omissions(&self, grammar: &Grammar, breadth: Breadth) -> Vec<Vec<usize>> {
        let may_go = |at: &usize| {
            let Symbol::Hole(Hole { nonterminal: sort, .. }) = self.symbols[*at] else { return false };
            let empty = grammar.sorts.get(sort).and_then(|_| grammar.empty_list(sort));
            empty.is_some_and(|empty| breadth == Breadth::Wide || grammar.forms[empty].row.is_empty())
        };
        let lists: Vec<usize> = self.holes().into_iter().filter(may_go).take(MOST_OMITTED).collect();
        let chosen = |set: usize| (0..lists.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| lists[bit]).collect();
        (1..1 << lists.len()).map(chosen).collect()
    }

    fn without_lists(&self, grammar: &Grammar, dropped: &[usize]) -> Option<Self> {
        let holes = self.holes();
        let empty = |hole: usize| match self.symbols[holes[hole]] {
            Symbol::Hole(hole) => Action::Form(grammar.empty_list(hole.nonterminal).unwrap_or_default()),
            Symbol::Token(_) => Action::Pass,
        };
        let omitted = holes.iter().filter(|at| dropped.contains(at)).count();
        Some(self.without(dropped, empty)?.costing(self.cost + omitted as u32))
    }

    /// Itself, and the same with some of its empty lists left out.
    pub fn with_omissions(self, grammar: &Grammar, breadth: Breadth) -> Vec<Self> {
        let omissions = self.omissions(grammar, breadth);
        let shorter = omissions.iter().filter_map(|dropped| self.without_lists(grammar, dropped));
        // A call that is only its argument would hold itself.
        let is_call = matches!(self.action, Action::Call(_));
        let mut all: Vec<Self> = shorter.filter(|each| !is_call || each.sole_hole().is_none()).collect();
        all.insert(0, self);
        all
    }

    /// The nonterminal that is all of it, if one is.
    fn sole_hole(&self) -> Option<Nonterminal> {
        if let [Symbol::Hole(hole)] = self.symbols[..] { Some(hole.nonterminal) } else { None }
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
        let mut production = Self { awaits: form.awaits, ..Self::row(&form.row, holes, action) };
        if let Some(Symbol::Hole(hole)) = production.symbols.last_mut() {
            hole.ending = form.ending(form.row.len() - 1);
        }
        if let (true, Some(Symbol::Hole(hole))) = (form.has_left_edge, production.symbols.first_mut()) {
            *hole = Hole { loosest: None, needs: form.needs(true), ending: None, ..*hole };
            production.left = form.level;
            production.infix = form.infix();
        }
        if let (true, Some(Symbol::Hole(hole))) = (form.has_right_edge, production.symbols.last_mut()) {
            hole.loosest = Some(form.needs(false));
            production.right = form.level;
            production.has_right_edge = true;
        }
        production
    }

    /// Every way to write an alternative.
    pub fn alternative(
        grammar: &Grammar,
        &Alternative { kind, ref holes }: &Alternative,
        breadth: Breadth,
    ) -> Vec<Self> {
        let form = &grammar.forms[kind];
        let leaf = |key: Key| Self::plain(grammar, Action::Leaf(kind), &[Part::Token(key)]);
        match (kind, form.prefix) {
            (NUMBER, _) => vec![leaf(Key::Number)],
            (STRING, _) => vec![leaf(Key::Text)],
            (ADDRESS, _) => vec![leaf(Key::Address)],
            (_, Some(prefix)) => vec![leaf(Key::Prefixed(prefix))],
            _ if form.is_name && breadth == Breadth::Plain => vec![leaf(Key::Name)],
            _ if form.is_name => vec![leaf(Key::Name), leaf(Key::Word).costing(WORD_AS_NAME)],
            _ if form.row.is_empty() => Vec::new(),
            _ => Self::form_with_omissions(grammar, kind, holes, breadth),
        }
    }

    fn form_with_omissions(grammar: &Grammar, kind: Kind, holes: &[SortId], breadth: Breadth) -> Vec<Self> {
        let form = &grammar.forms[kind];
        // `(e)` is grouping before it is a tuple of one.
        let is_tuple = matches!(&form.row[..], [open, _, close] if open.text == "(" && close.text == ")");
        let is_tuple = is_tuple && holes.first().is_some_and(|&sort| grammar.sorts[sort].is_hidden);
        let whole = Self::form(form, holes, Action::Form(kind)).costing(u32::from(is_tuple));
        let mut all = Vec::new();
        for mut dropped in whole.omissions(grammar, breadth) {
            if let Some(list) = form.list.filter(|list| dropped.contains(&whole.holes()[list.older])) {
                // `a; b;` has a separator after its last item, but `, a` is no list.
                let may_keep = list.separator.is_some() && list.older > 0;
                all.extend(may_keep.then(|| whole.without_lists(grammar, &dropped)).flatten());
                dropped.extend(list.separator);
            }
            all.extend(whole.without_lists(grammar, &dropped));
        }
        all.insert(0, whole);
        all
    }
}

/// For each sort, its alternatives and its parentheses.
pub fn of_sorts(grammar: &Grammar, breadth: Breadth, stage: Stage) -> Vec<Vec<Production>> {
    let mut all: Vec<Vec<Production>> = Vec::new();
    for (id, sort) in grammar.sorts.iter().enumerate() {
        let substituted = sort.substituted.iter().filter(|_| stage == Stage::Running);
        let mut own = Vec::new();
        for alternative in sort.alternatives.iter().chain(substituted) {
            let productions = Production::alternative(grammar, alternative, breadth).into_iter();
            own.extend(productions.filter(|each| each.sole_hole().is_none_or(|hole| !can_be_only(&all, hole, id))));
        }
        own.extend((!sort.is_hidden).then(|| Production::group(grammar, id)));
        all.push(own);
    }
    all
}

/// Whether a text that is all one `inner` can be read as an `outer`. The reverse would then give endless readings.
fn can_be_only(productions: &[Vec<Production>], outer: Nonterminal, inner: Nonterminal) -> bool {
    let mut found = IndexSet::from([outer]);
    for index in 0.. {
        let Some(&next) = found.get_index(index) else { break };
        found.extend(productions.get(next).into_iter().flatten().filter_map(Production::sole_hole));
    }
    found.contains(&inner)
}
