//! Parts of a state as short texts.

use super::calculus::{BinderId, Datum, NodeId};
use super::heap::Ref;
use super::printer::{Print, TermPrinter};
use super::snapshot::{Site, Snapshot, Term};
use crate::semantics::{Condition, Markup, ViewOptions};

impl<C: Print> Snapshot<'_, C> {
    /// The operand of `site` at `position`, which was `code` before evaluation began.
    #[inline(always)]
    pub fn operand(&self, site: &Site, position: usize, code: NodeId) -> Term<C> {
        let position = position as u32;
        let term = match site.level.and_then(|level| self.frame(level)) {
            Some((frame, hole)) if position == frame.index => hole,
            Some((frame, _)) if position < frame.index => Term::Value(C::held(self, frame, position)),
            _ => return Term::Code(code, site.scope),
        };
        match (term, self.product) {
            (Term::Value(value), Some(product))
                if (Some(product.level), product.position) == (site.level, Some(position)) =>
            {
                Term::Produced(value)
            }
            _ => term,
        }
    }

    pub fn markup(&self, term: Term<C>, options: &ViewOptions) -> Markup {
        TermPrinter::new(self, options).render(term, |printer, term| C::write(printer, term)).term
    }

    /// A term, short enough to quote.
    pub fn brief(&self, term: Term<C>) -> String {
        self.markup(term, &ViewOptions::BRIEF).text
    }

    pub fn value_text(&self, value: C::Value, options: &ViewOptions) -> String {
        TermPrinter::new(self, options)
            .render(Term::Value(value), |printer, _| C::write_value(printer, value))
            .term
            .text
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
