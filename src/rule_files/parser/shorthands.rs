//! What people write for terms beside the grammar's own forms: maps in any brackets, `λx y. e`, and dots.

use super::lexer::Key;
use super::productions::Part;
use super::syntax::{Action, CLOSED, Child, Hole, Nonterminal, Production, Shorthand, Symbol};
use crate::rule_files::terms::grammar::{Alternative, Grammar, MapHoles, NUMBER, SortId};
use crate::rule_files::terms::spelling::DOTS;
use crate::rule_files::terms::term::Kind;

/// What may stand between a key and its value.
const PAIRING: [&str; 5] = ["↦", "→", "=", ":", ":="];
const EMPTY_MAPS: [&[&str]; 7] = [&["∅"], &["{", "}"], &["[", "]"], &["·"], &["."], &["•"], &["Ø"]];

/// The terminals that a map may be written with.
pub fn map_terminals() -> impl Iterator<Item = &'static str> {
    PAIRING.into_iter().chain(EMPTY_MAPS.into_iter().flatten().copied()).chain([","])
}

pub struct Shorthands<'s> {
    pub grammar: &'s Grammar,
    pub productions: &'s mut Vec<Vec<Production>>,
    /// The nonterminals that take a term of any sort.
    pub any_sort: &'s [Nonterminal],
}

impl Shorthands<'_> {
    pub fn add_all(&mut self) {
        for (id, sort) in self.grammar.sorts.iter().enumerate() {
            self.empty(id);
            self.negative(id);
            for alternative in &sort.alternatives {
                match self.grammar.forms[alternative.kind].map {
                    Some(holes) => self.map(id, alternative, holes),
                    None => self.several_names(id, alternative),
                }
                self.dots(id, alternative.kind);
            }
        }
    }

    fn nonterminal(&mut self) -> Nonterminal {
        self.productions.push(Vec::new());
        self.productions.len() - 1
    }

    fn plain(&self, action: Action, cost: u32, parts: &[Part]) -> Production {
        Production::plain(self.grammar, action, parts).costing(cost)
    }

    /// Adds a production whose brackets show what it is wherever it stands.
    fn add_anywhere(&mut self, sort: SortId, production: &Production) {
        self.productions[sort].push(production.clone());
        for &any in self.any_sort {
            // Where several sorts would do, the first is taken.
            self.productions[any].push(production.clone().costing(production.cost + 1 + sort as u32));
        }
    }

    fn empty(&mut self, sort: SortId) {
        let grammar = self.grammar;
        let Some(empty) = grammar.empty_of(sort).filter(|_| !grammar.sorts[sort].is_hidden) else { return };
        let spellings = EMPTY_MAPS.into_iter().filter(|_| grammar.empty_map(sort).is_some());
        for spelling in spellings.chain([&["(", ")"][..]]) {
            let parts: Vec<Part> = spelling.iter().copied().map(Part::Text).collect();
            self.add_anywhere(sort, &self.plain(Action::Form(empty), 3, &parts));
        }
    }

    /// `- 1`, and `-1` in a hole that lacks the language's negation.
    fn negative(&mut self, sort: SortId) {
        let own = &self.grammar.sorts[sort];
        if own.has(NUMBER) && self.grammar.prefix_minus().is_none_or(|minus| !own.has(minus)) {
            let negative = self.plain(Action::Negative, 2, &[Part::Token(Key::Sign), Part::Token(Key::Number)]);
            self.productions[sort].push(negative);
        }
    }

    /// Each entry gives the tree that the grammar's own form gives, so that the two ways to write it are one reading.
    fn map(&mut self, sort: SortId, alternative: &Alternative, holes: MapHoles) {
        let Some(empty) = self.grammar.empty_map(sort) else { return };
        let entries = self.nonterminal();
        let extension = self.nonterminal();
        let older = Part::Hole(alternative.holes[holes.older]);
        let comma = Part::Text(",");
        let starts: [(Nonterminal, &[Part]); 5] = [
            (entries, &[]),
            (entries, &[Part::Hole(entries), comma]),
            (extension, &[older, Part::Text("[")]),
            (extension, &[Part::Hole(extension), comma]),
            (sort, &[older, comma]),
        ];
        for (nonterminal, start) in starts {
            for pairing in PAIRING {
                let entry = self.entry(alternative, holes, start, pairing, empty);
                self.productions[nonterminal].push(entry);
            }
        }
        for list in [entries, extension] {
            self.add_dots(list, alternative.kind, Some(comma));
        }
        for (open, close) in [("[", "]"), ("{", "}")] {
            let parts = [Part::Text(open), Part::Hole(entries), Part::Text(close)];
            self.add_anywhere(sort, &self.plain(Action::Pass, 0, &parts));
        }
        let extended = self.plain(Action::Pass, 0, &[Part::Hole(extension), Part::Text("]")]);
        self.add_anywhere(sort, &Production { left: CLOSED, ..extended });
        let bare = self.plain(Action::Pass, 2, &[Part::Hole(entries)]);
        self.productions[sort].push(bare);
    }

    /// `start`, which has the older map unless that is `empty`, and then a key and its value.
    fn entry(&self, form: &Alternative, holes: MapHoles, start: &[Part], pairing: &str, empty: Kind) -> Production {
        let pair = [Part::Hole(form.holes[holes.key]), Part::Text(pairing), Part::Hole(form.holes[holes.value])];
        let mut entry = self.plain(Action::Form(form.kind), 1, &[start, &pair].concat());
        if let Some(Symbol::Hole(value)) = entry.symbols.last_mut() {
            value.ending = self.grammar.terminal(",");
        }
        let first = usize::from(!start.is_empty());
        let mut children = [Child::Blank(Action::Form(empty)); 3];
        if !start.is_empty() {
            children[holes.older] = Child::Hole(0);
        }
        children[holes.key] = Child::Hole(first);
        children[holes.value] = Child::Hole(first + 1);
        entry.with_children(children)
    }

    /// `λx y. e`
    fn several_names(&mut self, sort: SortId, Alternative { kind, holes }: &Alternative) {
        let form = &self.grammar.forms[*kind];
        let opening = form.row.iter().take_while(|piece| piece.terminal.is_some()).count();
        let binds_one = holes.len() == 2 && form.binders[1] == [0] && form.is_binder(0);
        if opening == 0 || !binds_one || !self.grammar.sorts[holes[1]].has(*kind) {
            return;
        }
        let rest = self.nonterminal();
        let whole = Production::form(form, holes, Action::Form(*kind));
        let more = Symbol::Hole(Hole { is_outer: true, ..Hole::inner(rest) });
        let last = Production { symbols: whole.symbols[opening..].to_vec(), ..whole.clone() };
        let before = |from: usize| Production {
            symbols: [&whole.symbols[from..=opening], &[more]].concat(),
            has_right_edge: true,
            ..whole.clone().costing(1)
        };
        self.productions[rest] = vec![last, before(opening)];
        self.add_anywhere(sort, &before(0));
    }

    /// `Γ, …` and `σ…`
    fn dots(&mut self, sort: SortId, kind: Kind) {
        let form = &self.grammar.forms[kind];
        let separator = match (form.list, form.map) {
            (Some(list), _) if list.older == 0 => list.separator.map(|at| &form.row[at]),
            (None, Some(map)) if map.older == 0 => form.row.get(1).filter(|piece| piece.text == ","),
            _ => return,
        };
        self.add_dots(sort, kind, separator.map(|piece| Part::Text(&piece.text)));
    }

    /// Only rules have dots, and only they have holes of any sort.
    fn add_dots(&mut self, list: Nonterminal, kind: Kind, separator: Option<Part>) {
        if self.any_sort.is_empty() {
            return;
        }
        for dots in DOTS {
            let parts: Vec<Part> =
                [Some(Part::Hole(list)), separator, Some(Part::Text(dots))].into_iter().flatten().collect();
            let production = self.plain(Action::Shorthand(Shorthand::Dots(kind)), 0, &parts);
            self.productions[list].push(production);
        }
    }
}
