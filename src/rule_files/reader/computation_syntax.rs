//! The syntax of the computations in rules.

use super::rule_syntax::{Builder, Extra, Wanted, operator_forms};
use crate::rule_files::parser::lexer::Key;
use crate::rule_files::parser::productions::Part;
use crate::rule_files::parser::syntax::{Action, CLOSED, Hole, Nonterminal, OPEN, Production, Symbol};
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{NUMBER, STRING, SortId};
use crate::rule_files::terms::term::{Kind, Sorts};

impl Builder<'_> {
    /// Look-ups and calls.
    pub(super) fn functions(&mut self, nonterminal: Nonterminal, wanted: &Wanted) {
        let (open, close, side) = (Part::Text("("), Part::Text(")"), self.hole(Extra::Side));
        for [map, key, _] in self.maps.clone().into_iter().filter(|[.., value]| wanted.shares >> value & 1 == 1) {
            let production = self.add(nonterminal, Action::LookUp, 0, &[Part::Hole(map), open, Part::Hole(key), close]);
            production.left = CLOSED;
            production.symbols[0] = Symbol::Hole(Hole { needs: CLOSED, ..Hole::inner(map) });
        }
        for (id, function) in self.procedures.iter().enumerate().filter(|(_, each)| each.is_function) {
            let sorts = &function.signatures[0];
            if wanted.shares >> sorts[function.inputs] & 1 == 1 {
                let call = &function.row[..function.row.len() - 2];
                let ways = Production::judgment(call, sorts, Action::Call(id)).into_iter();
                self.productions[nonterminal]
                    .extend(ways.flat_map(|way| way.with_omissions(self.grammar, self.breadth)));
            }
        }
        if wanted.has_strings {
            self.add(nonterminal, Action::Show, 1, &[Part::Text("show"), open, side, close]);
        }
        if wanted.has_numbers {
            self.add(nonterminal, Action::ParseNumber, 1, &[Part::Text("parseNumber"), open, side, close]);
        }
    }

    /// The nonterminals on either side of an operation.
    pub(super) fn operands(&self, operation: Operation) -> [Part<'static>; 2] {
        match operation {
            Operation::Add | Operation::Subtract => [Extra::Sum, Extra::Product],
            Operation::Equal | Operation::Unequal => [Extra::Side; 2],
            _ if operation.compares() => [Extra::Sum; 2],
            _ => [Extra::Product, Extra::Signed],
        }
        .map(|extra| self.hole(extra))
    }

    /// The operators that compute in a hole: those that its sort has no form for.
    pub(super) fn operators(&mut self, nonterminal: Nonterminal, wanted: &Wanted, sort: Option<SortId>) {
        let grammar = self.grammar;
        let lacks = |form: Option<Kind>| !sort.zip(form).is_some_and(|(sort, form)| grammar.sorts[sort].has(form));
        let gives = |operation: Operation| match operation.compares() || operation.is_logical() {
            true => wanted.has_truths,
            false => wanted.has_numbers || (wanted.has_strings && operation == Operation::Add),
        };
        for (text, operation) in Operation::WRITTEN {
            if gives(operation) && lacks(grammar.form_of(&[None, grammar.terminal(text), None])) {
                let [left, right] = self.operands(operation);
                let parts = [Part::Text("("), left, Part::Text(text), right, Part::Text(")")];
                let is_bare = !operation.compares() || nonterminal == Extra::Side.id(grammar);
                self.add(nonterminal, Action::Compute(operation), 1, if is_bare { &parts[1..4] } else { &parts });
            }
        }
        if wanted.has_numbers && lacks(grammar.prefix_minus()) {
            self.add(nonterminal, Action::Negate, 1, &[Part::Token(Key::Sign), self.hole(Extra::Signed)]);
        }
        for operator in 0..grammar.sorts.len() {
            let spelled = |&(_, terminal): &(Kind, usize)| Operation::spelled(&grammar.terminals[terminal]);
            let builds = operator_forms(grammar, operator, 1, 3)
                .is_some_and(|forms| forms.iter().all(|&(_, form)| !lacks(Some(form))));
            if !builds && grammar.operators(operator).is_some_and(|all| all.iter().filter_map(spelled).any(gives)) {
                let operand = self.hole(Extra::Operand);
                self.add(nonterminal, Action::Apply, 1, &[operand, Part::Hole(self.variable(operator)), operand]);
            }
        }
    }

    pub(super) fn substitutions(&mut self, nonterminal: Nonterminal, body: Nonterminal) {
        let [open, slash, close, to] = ["[", "/", "]", "↦"].map(Part::Text);
        let [value, name] = [Extra::Term, Extra::Name].map(|extra| self.hole(extra));
        // Where the grammar extends a map as `σ[n/x]`, that is meant.
        let shape = [None, Some("["), None, Some("/"), None, Some("]")].map(|text| self.grammar.terminal(text?));
        let cost = u32::from(self.grammar.form_of(&shape).is_some());
        self.after_body(nonterminal, body, Action::Substitute([0, 1, 2]), cost, &[open, value, slash, name, close]);
        self.before_body(nonterminal, body, Action::Substitute([2, 0, 1]), 0, &[open, value, slash, name, close]);
        self.before_body(nonterminal, body, Action::Substitute([2, 1, 0]), 0, &[open, name, to, value, close]);
    }

    /// `e[v/x]`, which is tighter than any form.
    pub(super) fn after_body(
        &mut self,
        nonterminal: Nonterminal,
        body: Nonterminal,
        action: Action,
        cost: u32,
        parts: &[Part],
    ) {
        let after = self.add(nonterminal, action, cost, &[&[Part::Hole(body)], parts].concat());
        after.left = CLOSED;
        after.symbols[0] = Symbol::Hole(Hole { needs: CLOSED, loosest: Some(CLOSED), ..Hole::inner(body) });
    }

    /// `[v/x]e`
    pub(super) fn before_body(
        &mut self,
        nonterminal: Nonterminal,
        body: Nonterminal,
        action: Action,
        cost: u32,
        parts: &[Part],
    ) -> &mut Production {
        let before = self.add(nonterminal, action, cost, parts);
        before.symbols.push(Symbol::Hole(Hole { loosest: Some(CLOSED), is_outer: true, ..Hole::inner(body) }));
        before.right = OPEN;
        before.has_right_edge = true;
        before
    }

    pub(super) fn arithmetic(&mut self) {
        let grammar = self.grammar;
        let [sum, product, signed, atom, operand] =
            [Extra::Sum, Extra::Product, Extra::Signed, Extra::Atom, Extra::Operand].map(|extra| extra.id(grammar));
        for (text, operation) in Operation::WRITTEN.into_iter().filter(|(_, operation)| !operation.compares()) {
            let [left, right] = self.operands(operation);
            let level = if matches!(operation, Operation::Add | Operation::Subtract) { sum } else { product };
            self.add(level, Action::Compute(operation), 1, &[left, Part::Text(text), right]);
        }
        for (outer, inner) in [(operand, sum), (sum, product), (product, signed), (signed, atom)] {
            self.add(outer, Action::Pass, 0, &[Part::Hole(inner)]);
        }
        self.add(signed, Action::Negate, 1, &[Part::Token(Key::Sign), Part::Hole(signed)]);
        self.add(atom, Action::Leaf(NUMBER), 0, &[Part::Token(Key::Number)]);
        self.add(atom, Action::Leaf(STRING), 0, &[Part::Token(Key::Text)]);
        self.productions[atom].push(Production::group(grammar, sum));
        let has = |sort: SortId, kinds: [Option<Kind>; 2]| {
            kinds.into_iter().flatten().any(|kind| grammar.sorts[sort].has(kind))
        };
        let computes = |sort: SortId| has(sort, [Some(NUMBER), Some(STRING)]);
        self.metavariables(atom, computes);
        self.metavariables(operand, |sort| has(sort, grammar.truths));
        let shares = (0..grammar.sorts.len()).map(|sort| Sorts::from(computes(sort)) << sort).sum();
        self.functions(atom, &Wanted { shares, has_numbers: true, has_strings: true, has_truths: false });
        for operator in (0..grammar.sorts.len()).filter(|&sort| grammar.operators(sort).is_some()) {
            let applied = [Part::Hole(operand), Part::Hole(self.variable(operator)), Part::Hole(operand)];

            let parts = [&[Part::Text("(")], &applied[..], &[Part::Text(")")]].concat();
            self.add(atom, Action::Apply, 2, &parts);
        }
    }
}
