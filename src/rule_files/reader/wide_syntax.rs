//! What handouts write in rules beside the plain notation. A line is read with these only if it has no plain reading.

use super::rule_syntax::{Builder, Extra, Wanted};
use crate::rule_files::parser::lexer::Key;
use crate::rule_files::parser::productions::{Breadth, Part};
use crate::rule_files::parser::shorthands::{Shorthands, map_terminals};
use crate::rule_files::parser::syntax::{Action, CLOSED, Child, Nonterminal, Production, Shorthand};
use crate::rule_files::programs::judgment_syntax::short_forms;
use crate::rule_files::programs::notation::Notation;
use crate::rule_files::reader::outline::CONDITIONS;
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Grammar, SortId, Terminal};
use crate::rule_files::terms::spelling::DOTS;
use crate::rule_files::terms::term::Sorts;

const AND: [&str; 3] = ["∧", "&&", "and"];
const OR: [&str; 3] = ["∨", "||", "or"];
pub const NOT: [&str; 4] = ["¬", "!", "not", "~"];
const DOMAIN: [&str; 4] = ["Domain", "Dom", "domain", "DOM"];
const FREE_NAMES: [&str; 4] = ["FV", "Fv", "ftv", "FTV"];
const GENERALISES: [&str; 2] = ["generalises", "generalizes"];
const OTHERS: [&str; 10] = ["%", "−", "÷", "?", "is", "fresh", "an", "instance", "of", "otherwise"];

/// The terminals that only the wide notation has.
pub fn wide_terminals() -> impl Iterator<Item = &'static str> {
    let lists = [&AND[..], &OR, &NOT, &DOMAIN, &FREE_NAMES, &GENERALISES, &OTHERS, &CONDITIONS, &DOTS];
    lists.into_iter().flatten().copied().chain(map_terminals())
}

pub fn wide_productions(grammar: &Grammar, procedures: &[Procedure], notation: &Notation) -> Vec<Vec<Production>> {
    let mut wide = Wide { builder: Builder::new(grammar, procedures, Breadth::Wide), grammar };
    let any_sort = [Extra::Term.id(grammar), Extra::Side.id(grammar)];
    Shorthands { grammar, productions: &mut wide.builder.productions, any_sort: &any_sort }.add_all();
    wide.builder.productions[Extra::Judgment.id(grammar)].extend(short_forms(grammar, notation));
    wide.substitutions();
    wide.plugs();
    wide.arithmetic();
    wide.logic();
    wide.premises();
    wide.conditions();
    wide.builder.productions
}

struct Wide<'g> {
    builder: Builder<'g>,
    grammar: &'g Grammar,
}

fn shorthand(kind: Shorthand) -> Action {
    Action::Shorthand(kind)
}

impl Wide<'_> {
    fn nonterminal(&mut self) -> Nonterminal {
        self.builder.productions.push(Vec::new());
        self.builder.productions.len() - 1
    }

    fn named_sorts(&self) -> Vec<SortId> {
        (0..self.grammar.sorts.len()).filter(|&sort| !self.grammar.sorts[sort].is_hidden).collect()
    }

    fn any_sort(&self) -> [Nonterminal; 2] {
        [Extra::Term.id(self.grammar), Extra::Side.id(self.grammar)]
    }

    /// Whether the hole `nonterminal` builds a term with this row, and so does not compute.
    fn builds(&self, nonterminal: Nonterminal, row: &[Option<&str>]) -> bool {
        let shape: Vec<_> = row.iter().map(|text| self.grammar.terminal((*text)?)).collect();
        let sort = self.grammar.sorts.get(nonterminal);
        sort.zip(self.grammar.form_of(&shape)).is_some_and(|(sort, form)| sort.has(form))
    }

    /// One or more of `item` with commas between, some of which may be dots.
    fn list(&mut self, item: Part) -> Part<'static> {
        let list = self.nonterminal();
        let (older, comma) = (Part::Hole(list), Part::Text(","));
        self.builder.add(list, shorthand(Shorthand::Items), 0, &[item]);
        self.builder.add(list, shorthand(Shorthand::Items), 0, &[older, comma, item]);
        for dots in DOTS {
            self.builder.add(list, shorthand(Shorthand::MoreItems), 0, &[older, comma, Part::Text(dots)]);
        }
        older
    }

    fn substitutions(&mut self) {
        let [value, name] = [Extra::Term, Extra::Name].map(|extra| self.builder.hole(extra));
        let pair = self.nonterminal();
        self.builder.add(pair, shorthand(Shorthand::Pair), 0, &[value, Part::Text("/"), name]);
        for sign in ["↦", ":=", "→"] {
            let production = self.builder.add(pair, shorthand(Shorthand::Pair), 0, &[name, Part::Text(sign), value]);
            production.children = Some([Child::Hole(1), Child::Hole(0)].into());
        }
        let [pairs, values, names] = [Part::Hole(pair), value, name].map(|item| self.list(item));
        let mut places: Vec<_> = self.any_sort().map(|any| (any, Extra::Term.id(self.grammar))).into();
        for sort in self.named_sorts().into_iter().filter(|&sort| self.grammar.empty_map(sort).is_none()) {
            places.extend([(sort, sort), (sort, self.builder.variable(sort) - 1)]);
        }
        let action = shorthand(Shorthand::Substitution);
        for (nonterminal, body) in places {
            for (open, close) in [("[", "]"), ("{", "}")] {
                // Extending a map is cheaper, where both could be meant.
                for (cost, inside) in [(200, &[pairs][..]), (201, &[values, Part::Text("/"), names])] {
                    let parts = [&[Part::Text(open)], inside, &[Part::Text(close)]].concat();
                    let lists = inside.len().div_ceil(2);
                    self.builder.after_body(nonterminal, body, action, cost, &parts);
                    let before = self.builder.before_body(nonterminal, body, action, cost, &parts);
                    before.children = Some([lists].into_iter().chain(0..lists).map(Child::Hole).collect());
                }
            }
        }
    }

    /// `E[e]`
    fn plugs(&mut self) {
        let grammar = self.grammar;
        let Some(hole) = grammar.hole else { return };
        for context in self.named_sorts().into_iter().filter(|&sort| grammar.sorts[sort].has(hole)) {
            let variable = Part::Hole(self.builder.variable(context));
            let parts = [variable, Part::Text("["), self.builder.hole(Extra::Term), Part::Text("]")];
            let sorts = self.named_sorts().into_iter().filter(|&sort| grammar.sorts[context].shares >> sort & 1 == 1);
            for nonterminal in sorts.chain(self.any_sort()) {
                self.builder.add(nonterminal, Action::Plug, 1, &parts).left = CLOSED;
            }
        }
    }

    /// `%`, and `−` and `÷` where the grammar has them for its own forms.
    fn arithmetic(&mut self) {
        let grammar = self.grammar;
        for text in ["%", "−", "÷"] {
            let Some(operation) = Operation::spelled(text) else { continue };
            let [left, right] = self.builder.operands(operation);
            let level = if operation == Operation::Subtract { Extra::Sum } else { Extra::Product };
            let sorts = self.named_sorts().into_iter().filter(|&sort| self.builder.wanted(sort).has_numbers);
            let holes: Vec<_> = sorts.chain(self.any_sort()).chain([level.id(grammar)]).collect();
            for nonterminal in holes {
                if !self.builds(nonterminal, &[None, Some(text), None]) {
                    self.builder.add(nonterminal, Action::Compute(operation), 1, &[left, Part::Text(text), right]);
                }
            }
        }
    }

    /// `¬`, `∧` and `∨`, and a comparison as a value.
    fn logic(&mut self) {
        let grammar = self.grammar;
        let [Some(no), Some(yes)] = grammar.truths else { return };
        let [either, both, negated, atom] = [(); 4].map(|()| self.nonterminal());
        let has_truths = |sort: SortId| grammar.sorts[sort].has(no) || grammar.sorts[sort].has(yes);
        let sorts = self.named_sorts().into_iter().filter(|&sort| has_truths(sort));
        let holes: Vec<Nonterminal> = sorts.chain(self.any_sort()).collect();
        let mut add = |level: Nonterminal, action: Action, parts: &[Part]| {
            let row: Vec<_> =
                parts.iter().map(|part| if let Part::Text(text) = part { Some(*text) } else { None }).collect();
            for &nonterminal in holes.iter().chain([&level]) {
                if !self.builds(nonterminal, &row) {
                    self.builder.add(nonterminal, action, 2, parts);
                }
            }
        };
        for text in OR {
            add(either, Action::Compute(Operation::Or), &[Part::Hole(either), Part::Text(text), Part::Hole(both)]);
        }
        for text in AND {
            add(both, Action::Compute(Operation::And), &[Part::Hole(both), Part::Text(text), Part::Hole(negated)]);
        }
        for text in NOT {
            add(negated, shorthand(Shorthand::Not), &[Part::Text(text), Part::Hole(negated)]);
        }
        let operand = Part::Hole(Extra::Operand.id(grammar));
        for (text, operation) in Operation::WRITTEN.into_iter().filter(|(_, operation)| operation.compares()) {
            add(atom, Action::Compute(operation), &[operand, Part::Text(text), operand]);
        }
        for (outer, inner) in [(either, both), (both, negated), (negated, atom)] {
            self.builder.add(outer, Action::Pass, 0, &[Part::Hole(inner)]);
        }
        for (text, kind) in [("false", no), ("true", yes)] {
            self.builder.add(atom, Action::Form(kind), 0, &[Part::Text(text)]);
        }
        self.builder.productions[atom].push(Production::group(grammar, either));
        self.builder.metavariables(atom, has_truths);
        let shares = (0..grammar.sorts.len()).map(|sort| Sorts::from(has_truths(sort)) << sort).sum();
        self.builder.functions(atom, &Wanted { shares, has_numbers: false, has_strings: false, has_truths: true });
        self.builder.add(Extra::Premise.id(grammar), shorthand(Shorthand::Holds), 8, &[Part::Hole(either)]);
    }

    fn premises(&mut self) {
        let grammar = self.grammar;
        let [premise, set] = [Extra::Premise, Extra::Set].map(|extra| extra.id(grammar));
        let [open, close, within] = ["(", ")", "∈"].map(Part::Text);
        let [term, map] = [Extra::Term, Extra::Map].map(|extra| self.builder.hole(extra));
        for [sort, key, value] in self.builder.maps.clone() {
            let [sort, key, value] = [sort, key, value].map(Part::Hole);
            let entry = shorthand(Shorthand::Entry);
            for sign in [":", "↦", "=", "→", ","].map(Part::Text) {
                self.builder.add(premise, entry, 0, &[key, sign, value, within, sort]);
                self.builder.add(premise, entry, 0, &[open, key, sign, value, close, within, sort]);
            }
        }
        self.builder.add(set, Action::Domain, 1, &[map]);
        for word in DOMAIN {
            self.builder.add(set, Action::Domain, 0, &[Part::Text(word), open, map, close]);
        }
        for word in FREE_NAMES {
            self.builder.add(set, Action::FreeNames, 0, &[Part::Text(word), open, term, close]);
        }
        for sort in 0..grammar.sorts.len() {
            self.builder.add(set, shorthand(Shorthand::SortOf), 2, &[Part::Hole(self.builder.variable(sort))]);
        }
        let [is, fresh] = ["is", "fresh"].map(Part::Text);
        for sort in (0..grammar.sorts.len()).map(|sort| Part::Hole(self.builder.variable(sort))).collect::<Vec<_>>() {
            for parts in [&[sort, is, fresh][..], &[sort, fresh], &[fresh, sort]] {
                self.builder.add(premise, Action::IsFresh, 1, parts);
            }
        }
        let instance = ["is", "an", "instance", "of"].map(Part::Text);
        self.builder.add(premise, Action::Instance, 1, &[&[term], &instance[..], &[term]].concat());
        for word in GENERALISES {
            self.builder.add(premise, Action::Generalises, 1, &[term, Part::Text(word), term, within, term]);
        }
    }

    /// `if …` and `where …`, and several premises in one.
    fn conditions(&mut self) {
        let grammar = self.grammar;
        let [premise, conclusion, case] =
            [Extra::Premise, Extra::Conclusion, Extra::Case].map(|extra| extra.id(grammar));
        let [single, several, condition, equation] = [(); 4].map(|()| self.nonterminal());
        self.builder.productions.swap(premise, single);
        self.builder.productions.swap(case, equation);
        let [open, close, comma] = ["(", ")", ","].map(Part::Text);
        self.builder.add(several, Action::Pass, 0, &[Part::Hole(single)]);
        for joiner in ["and", "∧", "&&", ","] {
            self.builder.add(several, Action::All, 0, &[Part::Hole(several), Part::Text(joiner), Part::Hole(single)]);
        }
        self.builder.add(condition, Action::Pass, 5, &[open, Part::Hole(several), close]);
        for word in CONDITIONS.map(Part::Text) {
            self.builder.add(condition, Action::Pass, 5, &[word, Part::Hole(several)]);
            self.builder.add(condition, Action::Pass, 5, &[open, word, Part::Hole(several), close]);
        }
        self.builder.add(premise, Action::Pass, 0, &[Part::Hole(several)]);
        self.builder.add(premise, Action::Pass, 0, &[Part::Hole(condition)]);
        self.builder.add(case, Action::Pass, 0, &[Part::Hole(equation)]);
        self.builder.add(case, Action::Pass, 5, &[Part::Hole(equation), Part::Text("otherwise")]);
        for whole in [conclusion, case] {
            for between in [&[][..], &[comma]] {
                let parts = [&[Part::Hole(whole)], between, &[Part::Hole(condition)]].concat();
                self.builder.add(whole, shorthand(Shorthand::Provided), 0, &parts);
            }
        }
    }
}

/// Lets the productions of rules read a side condition of an answer, which has names where they have metavariables.
pub fn admit_names(grammar: &Grammar, productions: &mut [Vec<Production>]) {
    for kind in (0..grammar.forms.len()).filter(|&kind| grammar.forms[kind].is_name) {
        let key = grammar.forms[kind].prefix.map_or(Key::Name, Key::Prefixed);
        productions[Extra::Name.id(grammar)].push(Production::plain(grammar, Action::Leaf(kind), &[Part::Token(key)]));
    }
}

/// The terminals of which every side condition has one.
pub fn signs_of_conditions(grammar: &Grammar, procedures: &[Procedure]) -> Vec<Terminal> {
    let comparisons =
        Operation::WRITTEN.into_iter().filter(|(_, operation)| operation.compares()).map(|(text, _)| text);
    let words = ["∈", "∉", "print", "fresh", "instance"].into_iter().chain(GENERALISES).chain(AND).chain(OR).chain(NOT);
    let calls = procedures.iter().filter(|each| each.is_function).flat_map(Procedure::input_row);
    let names = calls.map(|piece| &*piece.text).filter(|text| !["(", ")", ","].contains(text));
    comparisons.chain(words).chain(names).filter_map(|text| grammar.terminal(text)).collect()
}
