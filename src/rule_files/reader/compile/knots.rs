//! Compiles `σ' = σ[f ↦ ⟨λx.e, σ'⟩]`, which makes a cycle.

use super::{Compiler, key};
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::reader::lines::{Meaning, Phrase};
use crate::rule_files::solver::code::{Code, Expression, Pattern, Shape, Slot, Test};
use crate::rule_files::terms::grammar::ANY_SORT;
use crate::rule_files::terms::term::Kind;
use crate::semantics::{Result, Span};

fn mentions(phrase: &Phrase, name: &str) -> bool {
    phrase.parts().any(|part| part.variable() == Some(name))
}

/// `phrase`, with what is in `slot` in place of each part that `is_it`.
fn replaced(phrase: &Phrase, is_it: &dyn Fn(&Phrase) -> bool, slot: Slot) -> Phrase {
    let mut copy = phrase.clone();
    if is_it(phrase) {
        copy.meaning = Meaning::Hole(slot);
        copy.kids.clear();
    } else {
        copy.kids = phrase.kids.iter().map(|kid| replaced(kid, is_it, slot)).collect();
    }
    copy
}

impl Compiler<'_> {
    /// Compiles `variable = value` if the new metavariable is in its own value, inside a map; and gives whether it is.
    /// The cycle is always cut at that map, so that only the operations on maps need know of cycles.
    pub(in crate::rule_files::reader) fn knot(&mut self, variable: &Phrase, value: &Phrase) -> Result<bool> {
        let Some((name, _)) = key(variable).filter(|(name, _)| !self.variables.contains_key(name)) else {
            return Ok(false);
        };
        let Some((map, kind)) = self.map_around(value, &name) else { return Ok(false) };
        let is_map = |part: &Phrase| std::ptr::eq(part, map);
        let loose_end = self.stored(Expression::of(Code::LooseEnd(kind)), &value.span);
        let inner = self.expression(&replaced(value, &is_map, loose_end))?;
        let inner = self.stored(inner, &value.span);
        let body = self.expression(&replaced(map, &|part| part.variable() == Some(&name), inner))?;
        let cycle = self.stored(Expression { code: Code::Knot(kind), kids: vec![body] }, &value.span);
        let whole = self.expression(&replaced(value, &is_map, cycle))?;
        self.match_value(whole, variable)?;
        Ok(true)
    }

    /// The outermost map in `phrase` that has every mention of `name` among its values, and its form.
    fn map_around<'p>(&self, phrase: &'p Phrase, name: &str) -> Option<(&'p Phrase, Kind)> {
        let Action::Form(kind) = phrase.action()? else { return None };
        let inside: Vec<&Phrase> = phrase.kids.iter().filter(|kid| mentions(kid, name)).collect();
        match (self.grammar.forms[kind].map, &inside[..]) {
            (Some(_), [_, ..]) => self.has_only_in_values(phrase, name).then_some((phrase, kind)),
            (None, [only]) => self.map_around(only, name),
            _ => None,
        }
    }

    fn has_only_in_values(&self, map: &Phrase, name: &str) -> bool {
        match map.action() {
            Some(Action::Form(kind)) if let Some(holes) = self.grammar.forms[kind].map => {
                !mentions(&map.kids[holes.key], name) && self.has_only_in_values(&map.kids[holes.older], name)
            }
            _ => !mentions(map, name),
        }
    }

    fn stored(&mut self, value: Expression, span: &Span) -> Slot {
        let slot = self.slot();
        let pattern = Pattern { shape: Shape::Slot(slot, ANY_SORT), kids: Vec::new(), span: span.clone() };
        self.add(Test::Match(value, pattern), span);
        slot
    }
}
