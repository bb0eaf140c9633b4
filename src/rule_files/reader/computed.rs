//! Where an operator that the grammar has as a form can only have been meant to compute.

use super::lines::{Meaning, Phrase};
use super::longhand::Longhand;
use super::wide_syntax::NOT;
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Grammar, NUMBER, SortId};
use crate::semantics::Result;

pub struct Computing<'c> {
    pub longhand: Longhand<'c>,
    /// The functions whose results are truth values, though their sort has other forms too.
    pub predicates: &'c [usize],
}

/// Whether every term of `sort` is a literal or a constant.
fn is_values(grammar: &Grammar, sort: SortId) -> bool {
    grammar.sorts[sort].alternatives.iter().all(|each| each.holes.is_empty() && !grammar.forms[each.kind].is_name)
}

fn has_values(grammar: &Grammar, sort: SortId) -> bool {
    grammar.truths.into_iter().flatten().chain([NUMBER]).any(|kind| grammar.sorts[sort].has(kind))
}

/// Whether `sort` is that of conditions: it has the truth values, and no numbers and no names.
pub fn is_conditions(grammar: &Grammar, sort: SortId) -> bool {
    let own = &grammar.sorts[sort];
    grammar.truths.iter().all(|truth| truth.is_some_and(|truth| own.has(truth)))
        && !own.has(NUMBER)
        && grammar.namespace(sort).is_none()
}

impl Computing<'_> {
    /// `phrase` as a number or a truth value, if it is one or can be read as computing one.
    pub fn value(&self, phrase: &Phrase) -> Result<Option<Phrase>> {
        self.value_among(phrase, is_values)
    }

    /// The same, where a metavariable counts as an operand if its sort passes `is_operand`.
    fn value_among(&self, phrase: &Phrase, is_operand: fn(&Grammar, SortId) -> bool) -> Result<Option<Phrase>> {
        let Longhand { grammar, procedures, text, .. } = self.longhand;
        let is_value = match phrase.meaning {
            Meaning::Literal(_) => true,
            Meaning::Variable(_, sort) | Meaning::Member { sort, .. } => is_operand(grammar, sort),
            Meaning::Action(Action::Call(id)) => {
                self.predicates.contains(&id) || is_values(grammar, procedures[id].signatures[0][procedures[id].inputs])
            }
            Meaning::Action(Action::Form(kind)) => grammar.truths.contains(&Some(kind)),
            Meaning::Action(action) => {
                matches!(action, Action::Compute(_) | Action::Negate | Action::Apply | Action::LookUp)
            }
            _ => false,
        };
        let Some(Action::Form(kind)) = phrase.action().filter(|_| !is_value) else {
            return Ok(is_value.then(|| phrase.clone()));
        };
        let operands =
            phrase.kids.iter().map(|kid| self.value_among(kid, is_operand)).collect::<Result<Option<Vec<Phrase>>>>()?;
        let row: Vec<_> =
            grammar.forms[kind].row.iter().map(|piece| Some(&*grammar.terminals[piece.terminal?])).collect();
        let node = |action, operands| Phrase::new(Meaning::Action(action), operands, phrase.span.clone(), text);
        match (&row[..], operands) {
            ([None, Some(sign), None], Some(operands)) => {
                Operation::spelled(sign).map(|operation| node(Action::Compute(operation), operands)).transpose()
            }
            ([Some("-" | "−"), None], Some(operands)) => node(Action::Negate, operands).map(Some),
            ([Some(sign), None], Some(mut operands)) if NOT.contains(sign) && !grammar.truths.contains(&None) => {
                self.longhand.not(operands.remove(0), &phrase.span).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `b = b1 ∧ b2`, where no `b` is such a term.
    pub fn in_comparison(&self, mut premise: Phrase) -> Result<Phrase> {
        let grammar = self.longhand.grammar;
        let (Some(Action::Compute(Operation::Equal | Operation::Unequal)), 2) = (premise.action(), premise.kids.len())
        else {
            return Ok(premise);
        };
        // After `≠`, a term with wider metavariables is a pattern.
        let is_operand =
            if premise.action() == Some(Action::Compute(Operation::Equal)) { has_values } else { is_values };
        for side in 0..2 {
            let Some(Action::Form(kind)) = premise.kids[side].action() else { continue };
            let cannot_be = match premise.kids[1 - side].meaning {
                Meaning::Variable(_, sort) | Meaning::Member { sort, .. } => {
                    grammar.sorts[sort].running().all(|each| each.kind != kind)
                }
                Meaning::Action(Action::Form(other)) => grammar.truths.contains(&Some(other)),
                Meaning::Literal(_) => true,
                _ => false,
            };
            if cannot_be && let Some(value) = self.value_among(&premise.kids[side], is_operand)? {
                premise.kids[side] = value;
            }
        }
        Ok(premise)
    }
}
