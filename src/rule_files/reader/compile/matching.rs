//! The parts of a pattern that one look at a term cannot match: contexts, maps, and what has a value already.

use super::{Compiler, Known, key};
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::reader::lines::{Meaning, Phrase};
use crate::rule_files::solver::code::{Code, Expression, Move, Pattern, Shape, Slot, Test};
use crate::rule_files::terms::grammar::{ANY_SORT, MapHoles};
use crate::rule_files::terms::maps;
use crate::semantics::Result;

impl Compiler<'_> {
    /// The steps that match each slot against its phrase. Those that give metavariables their values come first.
    pub(super) fn finish_matching(&mut self, mut known: Vec<Known>) -> Result<()> {
        known.sort_by_key(|(_, phrase)| match phrase.meaning {
            Meaning::Sequence(_) | Meaning::Action(Action::Plug) => 0,
            Meaning::Member { .. } => 1,
            _ => 2,
        });
        for (slot, phrase) in known {
            let is_new = self.unknown(phrase).is_some();
            match phrase.meaning {
                Meaning::Sequence(form) if self.can_take_apart(form, phrase) => {
                    self.match_sequence(slot, form, phrase)?
                }
                Meaning::Member { .. } => self.match_member(slot, phrase, false)?,
                Meaning::Action(Action::Plug) if is_new => self.split(slot, phrase)?,
                _ if is_new && self.is_look_up(phrase) => self.look_up(slot, phrase)?,
                _ => {
                    let value = self.known(phrase)?;
                    self.add(Test::Same(slot, value), &phrase.span);
                }
            }
        }
        Ok(())
    }

    /// The steps that match a value against `phrase`.
    pub(in crate::rule_files::reader) fn match_value(&mut self, value: Expression, phrase: &Phrase) -> Result<()> {
        let mut known = Vec::new();
        let pattern = self.bound_next(|compiler| compiler.pattern(phrase, &mut known))?;
        self.add(Test::Match(value, pattern), &phrase.span);
        self.compare_known(std::slice::from_ref(phrase), known)
    }

    /// `E[e]`
    fn split(&mut self, whole: Slot, phrase: &Phrase) -> Result<()> {
        let Some((name, sort)) = key(&phrase.kids[0]) else {
            let error = self.text.mistake_at(&phrase.kids[0].span, "only a metavariable can match a context");
            return Err(error.hint("write it as in `E[e]`"));
        };
        let is_new = !self.variables.contains_key(&name);
        let context = if is_new { self.define(name, sort, 1) } else { self.slot() };
        let inner = self.slot();
        self.add(Test::Move(Move::Split { whole, sort, context, inner }), &phrase.span);
        self.match_value(Expression::of(Code::Slot(inner)), &phrase.kids[1])?;
        if !is_new {
            let value = self.expression(&phrase.kids[0])?;
            self.add(Test::Same(context, value), &phrase.span);
        }
        Ok(())
    }

    fn map_holes(&self, phrase: &Phrase) -> Option<MapHoles> {
        let Action::Form(kind) = phrase.action()? else { return None };
        self.grammar.forms[kind].map
    }

    /// Whether `phrase` is like `Γ, x:T`, with `x` known. `Γ` must not stand alone anywhere, since nothing says whether
    /// it would then have the entry.
    fn is_look_up(&self, phrase: &Phrase) -> bool {
        let Some(holes) = self.map_holes(phrase) else { return false };
        let older = &phrase.kids[holes.older];
        let is_only_extended = |name: &str| {
            let parts = || self.phrases.iter().flat_map(Phrase::parts);
            let extends = |part: &&Phrase| {
                self.map_holes(part).is_some_and(|own| {
                    let keys = (key(&part.kids[own.key]), key(&phrase.kids[holes.key]));
                    part.kids[own.older].variable() == Some(name) && keys.0 == keys.1
                })
            };
            parts().filter(extends).count() == parts().filter(|part| part.variable() == Some(name)).count()
        };
        let is_open = match older.variable() {
            Some(name) => !self.variables.contains_key(name) && is_only_extended(name),
            None => older.action() == Some(Action::Wildcard) || self.is_look_up(older),
        };
        is_open && self.unknown(&phrase.kids[holes.key]).is_none()
    }

    fn look_up(&mut self, map: Slot, phrase: &Phrase) -> Result<()> {
        let whole = || Expression::of(Code::Slot(map));
        let Some(holes) = self.map_holes(phrase) else { return self.match_value(whole(), phrase) };
        let mut kids = vec![whole(), self.expression(&phrase.kids[holes.key])?];
        kids.extend(self.default_of(phrase).map(|default| Expression::of(Code::Constant(default))));
        self.match_value(Expression { code: Code::LookUp, kids }, &phrase.kids[holes.value])?;
        self.look_up(map, &phrase.kids[holes.older])
    }

    /// The steps that take from a relation's goal what it says of the outputs.
    pub(super) fn expect(&mut self, outputs: &[Phrase]) -> Result<()> {
        let Some(first) = outputs.first() else { return Ok(()) };
        let mut sequences = Vec::new();
        let patterns = outputs.iter().map(|output| self.expectation(output, &mut sequences)).collect();
        self.add(Test::Move(Move::Expect(patterns)), &(first.span.start..outputs[outputs.len() - 1].span.end));
        for (slot, phrase) in sequences {
            let Meaning::Sequence(form) = phrase.meaning else { continue };
            let guard = self.steps.len();
            self.add(Test::Move(Move::Guard { slot, end: 0 }), &phrase.span);
            self.match_sequence(slot, form, phrase)?;
            self.steps[guard].test = Test::Move(Move::Guard { slot, end: self.steps.len() });
        }
        Ok(())
    }

    /// A pattern that whatever `phrase` builds must match. It does not look under binders, or into computations.
    fn expectation<'p>(&mut self, phrase: &'p Phrase, sequences: &mut Vec<Known<'p>>) -> Pattern {
        let mut kids = Vec::new();
        let is_plain = |kind: usize| {
            let form = &self.grammar.forms[kind];
            form.map.is_none()
                && form.binders.iter().all(Vec::is_empty)
                && maps::default_for(self.grammar, kind).is_none()
        };
        let shape = match &phrase.meaning {
            Meaning::Variable(name, sort) => {
                let known = self.variables.get(name).map(|&(slot, _)| slot).or(self.expected.get(name).copied());
                let slot = known.unwrap_or_else(|| self.slot_of(1 << sort));
                self.expected.insert(name.clone(), slot);
                Shape::Slot(slot, 1 << sort)
            }
            Meaning::Literal(literal) => Shape::Literal(literal.clone()),
            &Meaning::Action(Action::Form(kind)) if is_plain(kind) => {
                kids = phrase.kids.iter().map(|kid| self.expectation(kid, sequences)).collect();
                Shape::Form(kind)
            }
            &Meaning::Sequence(form) if self.is_measured(form, phrase) => {
                let slot = self.slot();
                sequences.push((slot, phrase));
                Shape::Slot(slot, ANY_SORT)
            }
            _ => Shape::Anything,
        };
        Pattern { shape, kids, span: phrase.span.clone() }
    }
}
