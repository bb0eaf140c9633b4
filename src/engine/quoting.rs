//! Parts of a state as short texts.

use super::calculus::{BinderId, Datum};
use super::heap::Ref;
use super::printer::{Print, TermPrinter};
use super::snapshot::{Snapshot, Term};
use crate::semantics::{Condition, Markup, ViewOptions};

impl<C: Print> Snapshot<'_, C> {
    pub fn markup(&self, term: Term<C>, options: &ViewOptions) -> Markup {
        TermPrinter::new(self, options).term(term).term
    }

    /// A term, short enough to quote.
    pub fn brief(&self, term: Term<C>) -> String {
        self.markup(term, &ViewOptions::BRIEF).text
    }

    pub fn value_text(&self, value: C::Value, options: &ViewOptions) -> String {
        TermPrinter::new(self, options).written(|printer| C::write_value(printer, value)).text
    }

    /// A value, short enough to quote.
    pub fn brief_value(&self, value: C::Value) -> String {
        self.value_text(value, &ViewOptions::BRIEF)
    }

    /// What a step substituted to make `env`: for a call, the function and its arguments, and for any
    /// other rule, what it added to `before`.
    pub(super) fn substitutions(&self, env: Ref, is_call: bool, before: Ref) -> Vec<Condition> {
        const MOST: usize = 20;
        let is_function = |&node: &Ref| self.heap.get(node).as_function().is_some_and(|closure| closure.env == node);
        let stop = if is_call {
            self.heap.iter(env).find(is_function).map_or(Ref::NIL, |node| self.heap.skip(node, 1))
        } else {
            before
        };
        let describe = |(binder, value): (BinderId, C::Value)| Condition::Substitution {
            value: self.brief(Term::Value(value)),
            name: self.program.name(binder).to_owned(),
        };
        let mut substitutions: Vec<Condition> = self.bindings(env, stop).take(MOST).map(describe).collect();
        substitutions.reverse();
        substitutions
    }

    /// `a1 = 3`.
    pub fn cell_text(&self, cell: Ref) -> String {
        format!("{} = {}", self.heap.address(cell), self.brief_value(self.heap.get(cell)))
    }
}
