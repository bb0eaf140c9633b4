//! The syntax of rules: the language's own, with metavariables and computations in its holes.

use indexmap::IndexSet;

use crate::rule_files::parser::lexer::Key;
use crate::rule_files::parser::productions::{Breadth, Part, Stage, of_sorts};
use crate::rule_files::parser::syntax::{Action, Hole, Nonterminal, Production, Symbol};
use crate::rule_files::programs::judgment_syntax::in_rules;
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Alternative, Grammar, NUMBER, STRING, SortId};
use crate::rule_files::terms::term::{Kind, Sorts};

/// The terminals that rules have whatever the grammar, beside those of arithmetic.
pub const OWN_TERMINALS: [&str; 15] =
    ["(", ")", "[", "]", "{", "}", ",", "↦", "∈", "∉", "dom", "fv", "print", "show", "parseNumber"];

/// The nonterminals that come after the sorts.
#[derive(Clone, Copy)]
pub enum Extra {
    Judgment,
    /// A judgment, and any conditions after it.
    Conclusion,
    Premise,
    Case,
    /// A term of any sort.
    Term,
    /// The same, but its outermost operator computes.
    Side,
    Sum,
    Product,
    Signed,
    Atom,
    /// What stands beside `op` when it computes.
    Operand,
    Set,
    Elements,
    Map,
    Name,
    /// For each sort, two: what can be substituted in where that sort is wanted, and its metavariables.
    PerSort,
}

impl Extra {
    pub fn id(self, grammar: &Grammar) -> Nonterminal {
        grammar.sorts.len() + self as usize
    }
}

/// What a hole can hold.
pub(super) struct Wanted {
    pub shares: Sorts,
    pub has_numbers: bool,
    pub has_strings: bool,
    pub has_truths: bool,
}

/// A reading that builds a term where it should compute is a last resort.
const LAST_RESORT: u32 = 1000;

pub struct Builder<'g> {
    pub grammar: &'g Grammar,
    pub procedures: &'g [Procedure],
    pub breadth: Breadth,
    pub productions: Vec<Vec<Production>>,
    /// Each sort of maps, with its keys' sort and its values'.
    pub maps: IndexSet<[SortId; 3]>,
}

/// For each terminal of `sort`, its own form and the form in which it is at `position` among holes.
pub fn operator_forms(grammar: &Grammar, sort: SortId, position: usize, length: usize) -> Option<Vec<(Kind, Kind)>> {
    let form = |(own, terminal)| {
        let shape: Vec<_> = (0..length).map(|at| (at == position).then_some(terminal)).collect();
        Some((own, grammar.form_of(&shape)?))
    };
    grammar.operators(sort)?.into_iter().map(form).collect()
}

impl<'g> Builder<'g> {
    /// The productions that both notations have.
    pub fn new(grammar: &'g Grammar, procedures: &'g [Procedure], breadth: Breadth) -> Self {
        let mut productions = of_sorts(grammar, breadth, Stage::Running);
        productions.resize(Extra::PerSort.id(grammar) + 2 * grammar.sorts.len(), Vec::new());
        let named = grammar.sorts.iter().filter(|sort| !sort.is_hidden);
        let all: IndexSet<&Alternative> = named.flat_map(|sort| &sort.alternatives).collect();
        let map_sorts = |each: &&Alternative| {
            grammar.forms[each.kind].map.map(|map| [map.older, map.key, map.value].map(|hole| each.holes[hole]))
        };
        let maps = all.iter().filter_map(map_sorts).collect();
        let mut builder = Self { grammar, procedures, breadth, productions, maps };
        (0..grammar.sorts.len()).for_each(|sort| builder.sort(sort));
        builder.any_sort(&all);
        builder.arithmetic();
        builder.lines();
        builder
    }

    pub(super) fn wanted(&self, sort: SortId) -> Wanted {
        let own = &self.grammar.sorts[sort];
        let has_truths = self.grammar.truths.iter().flatten().any(|&truth| own.has(truth));
        Wanted { shares: own.shares, has_numbers: own.has(NUMBER), has_strings: own.has(STRING), has_truths }
    }

    pub(super) fn hole(&self, extra: Extra) -> Part<'static> {
        Part::Hole(extra.id(self.grammar))
    }

    pub(super) fn add(
        &mut self,
        nonterminal: Nonterminal,
        action: Action,
        cost: u32,
        parts: &[Part],
    ) -> &mut Production {
        self.productions[nonterminal].push_mut(Production::plain(self.grammar, action, parts).costing(cost))
    }

    pub(super) fn metavariables(&mut self, nonterminal: Nonterminal, wanted: impl Fn(SortId) -> bool) {
        for sort in (0..self.grammar.sorts.len()).filter(|&sort| wanted(sort)) {
            self.add(nonterminal, Action::Metavariable(sort), 0, &[Part::Token(Key::metavariable(sort))]);
        }
    }

    fn wildcard(&mut self, nonterminal: Nonterminal) {
        let cost = u32::from(self.grammar.terminal("_").is_some());
        self.add(nonterminal, Action::Wildcard, cost, &[Part::Token(Key::Wildcard)]);
    }

    /// The nonterminal that is a metavariable of `sort`, and nothing else.
    pub(super) fn variable(&self, sort: SortId) -> Nonterminal {
        Extra::PerSort.id(self.grammar) + 2 * sort + 1
    }

    fn sort(&mut self, id: SortId) {
        let sort = &self.grammar.sorts[id];
        self.metavariables(id, |other| sort.takes >> other & 1 == 1);
        self.metavariables(self.variable(id), |other| other == id);
        self.wildcard(id);
        let wanted = self.wanted(id);
        self.functions(id, &wanted);
        self.operators(id, &wanted, Some(id));
        let forms = self.operator_rows(id);
        self.productions[id].extend(forms);
        if sort.is_hidden {
            return;
        }
        self.substitutions(id, id);
        if sort.shares != sort.takes {
            let wider = self.variable(id) - 1;
            self.metavariables(wider, |other| (sort.shares & !sort.takes) >> other & 1 == 1);
            self.substitutions(wider, wider);
            self.substitutions(id, wider);
        }
    }

    /// The productions such as `e op e`, for each operator all of whose forms `sort` has.
    fn operator_rows(&self, id: SortId) -> Vec<Production> {
        let (grammar, own) = (self.grammar, &self.grammar.sorts[id]);
        let mut found = Vec::new();
        for (sort, operators) in (0..grammar.sorts.len()).filter_map(|sort| Some((sort, grammar.operators(sort)?))) {
            for Alternative { kind, holes } in &own.alternatives {
                let row = &grammar.forms[*kind].row;
                let position = row.iter().position(|piece| piece.terminal == Some(operators[0].1));
                let Some(position) = position.filter(|_| row.len() == holes.len() + 1 && !holes.is_empty()) else {
                    continue;
                };
                let forms = operator_forms(grammar, sort, position, row.len())
                    .filter(|forms| forms.iter().all(|&(_, form)| own.has(form)));
                let loosest =
                    forms.into_iter().flatten().map(|(_, form)| &grammar.forms[form]).min_by_key(|form| form.level);
                let Some(loosest) = loosest else { continue };
                let mut production =
                    Production::form(loosest, holes, Action::OperatorForm { sort, position, length: row.len() });
                production.symbols[position] = Symbol::Hole(Hole::inner(self.variable(sort)));
                production.infix = None;
                found.push(production);
            }
        }
        found
    }

    fn any_sort(&mut self, all: &IndexSet<&Alternative>) {
        let grammar = self.grammar;
        let has_numbers = all.iter().any(|alternative| alternative.kind == NUMBER);
        let wanted =
            Wanted { shares: Sorts::MAX, has_numbers, has_strings: true, has_truths: grammar.truths != [None; 2] };
        let operator_rows: Vec<Production> =
            (0..grammar.sorts.len()).flat_map(|sort| self.operator_rows(sort)).collect();
        for (nonterminal, to_build) in [(Extra::Term.id(grammar), 0), (Extra::Side.id(grammar), LAST_RESORT)] {
            for alternative in all {
                let infix = match &grammar.forms[alternative.kind].row[..] {
                    [first, infix, _] if first.terminal.is_none() => infix.terminal.map(|id| &*grammar.terminals[id]),
                    _ => None,
                };
                let computes = infix.is_some_and(|infix| Operation::WRITTEN.iter().any(|&(text, _)| text == infix));
                // `{a, b}` is a set of two before it is a set of one list.
                let cost = if computes || Some(alternative.kind) == grammar.prefix_minus() {
                    to_build
                } else {
                    u32::from(infix == Some(",") || grammar.hole == Some(alternative.kind))
                };
                let ways = Production::alternative(grammar, alternative, self.breadth).into_iter();
                self.productions[nonterminal].extend(ways.map(|way| Production { cost: way.cost + cost, ..way }));
            }
            self.productions[nonterminal].extend(operator_rows.iter().map(|row| row.clone().costing(to_build)));
            self.productions[nonterminal].push(Production::group(grammar, nonterminal));
            self.add(nonterminal, Action::Leaf(STRING), 0, &[Part::Token(Key::Text)]);
            self.metavariables(nonterminal, |_| true);
            self.wildcard(nonterminal);
            self.functions(nonterminal, &wanted);
            self.operators(nonterminal, &wanted, None);
            self.substitutions(nonterminal, Extra::Term.id(grammar));
        }
    }

    fn lines(&mut self) {
        let grammar = self.grammar;
        let [judgment, premise, case, set, elements, map, name] =
            [Extra::Judgment, Extra::Premise, Extra::Case, Extra::Set, Extra::Elements, Extra::Map, Extra::Name]
                .map(|extra| extra.id(grammar));
        for (id, procedure) in self.procedures.iter().enumerate() {
            let rows = in_rules(grammar, procedure, id, self.breadth);
            self.productions[if procedure.is_function { case } else { judgment }].extend(rows);
        }
        let [open, close, comma] = ["(", ")", ","].map(Part::Text);
        let side = self.hole(Extra::Side);
        self.add(premise, Action::Pass, 0, &[Part::Hole(judgment)]);
        self.add(Extra::Conclusion.id(grammar), Action::Pass, 0, &[Part::Hole(judgment)]);
        for (text, operation) in Operation::WRITTEN.into_iter().filter(|(_, operation)| operation.compares()) {
            let [left, right] = self.operands(operation);
            self.add(premise, Action::Compute(operation), 1, &[left, Part::Text(text), right]);
        }
        self.add(premise, Action::In, 1, &[side, Part::Text("∈"), Part::Hole(set)]);
        self.add(premise, Action::NotIn, 1, &[side, Part::Text("∉"), Part::Hole(set)]);
        self.add(premise, Action::Print, 1, &[Part::Text("print"), side]);
        self.add(set, Action::Pass, 0, &[Part::Text("{"), Part::Hole(elements), Part::Text("}")]);
        self.add(set, Action::Domain, 0, &[Part::Text("dom"), open, Part::Hole(map), close]);
        self.add(set, Action::FreeNames, 0, &[Part::Text("fv"), open, self.hole(Extra::Term), close]);
        self.add(elements, Action::Elements, 0, &[side]);
        self.add(elements, Action::Elements, 0, &[side, comma, Part::Hole(elements)]);
        for [sort, ..] in self.maps.clone() {
            self.add(map, Action::Pass, 0, &[Part::Hole(sort)]);
        }
        self.metavariables(name, |sort| grammar.namespace(sort).is_some());
    }
}
