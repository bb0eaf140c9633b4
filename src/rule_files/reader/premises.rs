//! Compiles each kind of premise.

use super::compile::{Compiler, Known, key};
use super::lines::{Meaning, Phrase};
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::solver::code::{Code, Expression, Move, Set, Test};
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{ADDRESS, SortId};
use crate::rule_files::terms::spelling::ARROWS;
use crate::semantics::{Result, Span};

impl Compiler<'_> {
    /// `inputs_of` says how many inputs a judgment has.
    pub(super) fn premise(&mut self, premise: &Phrase, inputs_of: &dyn Fn(usize) -> usize) -> Result<()> {
        if let Meaning::Each { letter, range } | Meaning::Some { letter, range } = premise.meaning {
            return self.quantified(premise, (letter, range), inputs_of);
        }
        let test = match (premise.action(), &premise.kids[..]) {
            (Some(Action::All), all) => return all.iter().try_for_each(|each| self.premise(each, inputs_of)),
            (Some(Action::IsFresh), [name]) => return self.new_name(name),
            (Some(Action::Instance), [ty, scheme]) => {
                let scheme = self.expression(scheme)?;
                Test::Move(Move::Instance([self.solved(ty)?, scheme]))
            }
            (Some(Action::Generalises), [scheme, ty, context]) => {
                let Some((_, sort)) = key(scheme) else {
                    let error = self.text.mistake_at(&scheme.span, "only a metavariable can stand for the scheme here");
                    return Err(error.hint("write it as in `s generalises t in Γ`"));
                };
                let (ty, context) = (self.expression(ty)?, self.expression(context)?);
                Test::Move(Move::Generalise(sort, [self.solved(scheme)?, ty, context]))
            }
            (Some(Action::Procedure(procedure)), holes) => {
                let (inputs, outputs) = holes.split_at(inputs_of(procedure));
                return self.ask(procedure, (inputs, outputs), &premise.span);
            }
            (Some(Action::Compute(operation)), [left, right]) => {
                return self.comparison(operation, [left, right], &premise.span);
            }
            (Some(action @ (Action::In | Action::NotIn)), [element, set]) => {
                self.membership(element, set, action == Action::In)?
            }
            (_, printed) => Test::Print(self.expression(printed.first().unwrap_or(premise))?),
        };
        self.add(test, &premise.span);
        Ok(())
    }

    fn ask(&mut self, procedure: usize, (inputs, outputs): (&[Phrase], &[Phrase]), span: &Span) -> Result<()> {
        let has_no_arrow = outputs.is_empty() && inputs.len() > 1;
        let all_inputs = || format!("this judgment has no outputs: those come after one of `{}`", ARROWS.join(" "));
        self.is_asking = !has_no_arrow;
        let inputs = self.expressions(inputs).map_err(|error| error.hints(has_no_arrow.then(all_inputs)))?;
        self.is_asking = false;
        let given: Vec<&Phrase> =
            outputs.iter().flat_map(Phrase::parts).filter(|part| self.is_given(part, procedure)).collect();
        let mut known = Vec::new();
        let patterns = self.bound_next(|compiler| compiler.patterns(outputs, &mut known))?;
        // A relation is told what is known of its outputs, where a judgment's answer is compared with that.
        for (slot, phrase) in known.extract_if(.., |(_, phrase)| given.iter().any(|own| std::ptr::eq(*own, *phrase))) {
            let value = self.expression(phrase)?;
            self.add(Test::Move(Move::Assign(slot, value)), &phrase.span);
        }
        if self.is_relation {
            known.iter().for_each(|(slot, phrase)| self.peek(*slot, phrase));
        }
        self.add(Test::Ask { procedure, inputs, outputs: patterns }, span);
        self.compare_known(outputs, known)
    }

    /// Whether a part of a premise's outputs has a value that `procedure` can use.
    fn is_given(&self, part: &Phrase, procedure: usize) -> bool {
        let is_indexed = |part: &Phrase| matches!(part.meaning, Meaning::Member { .. } | Meaning::Fresh(..));
        let is_relation = self.procedures.get(procedure).is_some_and(|asked| asked.is_relation);
        is_relation && self.unknown(part).is_none() && !part.parts().any(is_indexed)
    }

    /// A term whose new metavariables the premise in hand solves for.
    fn solved(&mut self, phrase: &Phrase) -> Result<Expression> {
        let is_relation = std::mem::replace(&mut self.is_relation, true);
        let solved = self.expression(phrase);
        self.is_relation = is_relation;
        solved
    }

    fn can_be_fresh(&self, sort: SortId) -> bool {
        self.grammar.sorts[sort].has(ADDRESS) || self.grammar.namespace(sort).is_some()
    }

    /// `α is fresh`
    fn new_name(&mut self, variable: &Phrase) -> Result<()> {
        let (Meaning::Variable(_, sort) | Meaning::Member { sort, .. }) = variable.meaning else {
            return Err(self.text.mistake_at(&variable.span, "only a metavariable can be fresh"));
        };
        let name = self.written(variable);
        if !self.can_be_fresh(sort) {
            let error = self.text.mistake_at(&variable.span, format!("{name} cannot be fresh: its sort has no names"));
            return Err(error.hint("declare a sort of names, as in `α ::= <name>`, and use a metavariable of that"));
        }
        if self.unknown(variable).is_none() {
            let error =
                self.text.mistake_at(&variable.span, format!("{name} has a value already, so it cannot be fresh"));
            return Err(
                error.hint("put this premise before its first use; to test a name, write `x ∉ fv(t)` or `x ∉ dom(σ)`")
            );
        }
        let slot = self.slot();
        self.add(Test::Move(Move::NewName(slot, sort)), &variable.span);
        self.match_value(Expression::of(Code::Slot(slot)), variable)
    }

    /// Compiles patterns that the next step matches.
    pub(super) fn bound_next<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let before = self.variables.len();
        let compiled = compile(self)?;
        self.variables[before..].values_mut().for_each(|(_, from)| *from += 1);
        Ok(compiled)
    }

    fn comparison(&mut self, operation: Operation, [left, right]: [&Phrase; 2], span: &Span) -> Result<()> {
        let is_equality = matches!(operation, Operation::Equal | Operation::Unequal);
        if operation == Operation::Equal && (self.knot(left, right)? || self.knot(right, left)?) {
            return Ok(());
        }
        // In a relation, `x ≠ y` waits for a `y` that the rest of the rule gives.
        let is_awaited = |side: &Phrase| side.variable().is_some_and(|name| self.is_used_outside(name, side));
        let waits = self.is_relation && operation == Operation::Unequal;
        let new = |side| self.unknown(side).filter(|_| !(waits && is_awaited(side)));
        let (pattern, value) = match (new(left), new(right)) {
            (Some(_), Some(_)) if is_equality && right.variable().is_some() && left.variable().is_none() => {
                (right, left)
            }
            (Some(_), _) if is_equality => (left, right),
            (None, Some(_)) if is_equality => (right, left),
            _ => {
                let test = Test::Compare(operation, self.expression(left)?, self.expression(right)?);
                self.add(test, span);
                return Ok(());
            }
        };
        let (value, before, mut known) = (self.expression(value)?, self.variables.len(), Vec::new());
        let compiled = self.bound_next(|compiler| compiler.pattern(pattern, &mut known))?;
        if operation == Operation::Equal {
            self.add(Test::Match(value, compiled), span);
            return self.compare_known(std::slice::from_ref(pattern), known);
        }
        // A repeated metavariable can be compared, but a computation comes before the match and cannot use what that binds.
        let (repeated, computed): (Vec<Known>, Vec<Known>) =
            known.into_iter().partition(|(_, part)| key(part).is_some());
        let mut same =
            repeated.into_iter().map(|(slot, part)| Ok((slot, self.known(part)?))).collect::<Result<Vec<_>>>()?;
        self.variables.truncate(before);
        for (slot, part) in computed {
            same.push((slot, self.known(part)?));
        }
        self.add(Test::Differ(value, compiled, same), span);
        Ok(())
    }

    fn membership(&mut self, element: &Phrase, set: &Phrase, is_wanted: bool) -> Result<Test> {
        let set = match set.action() {
            Some(Action::Domain) => Set::Domain(self.expression(&set.kids[0])?),
            Some(Action::FreeNames) => Set::FreeNames(self.expression(&set.kids[0])?),
            _ => Set::Listed(self.expressions(&set.kids)?),
        };
        match key(element).filter(|(name, sort)| !self.variables.contains_key(name) && self.can_be_fresh(*sort)) {
            Some((name, sort)) if !is_wanted && !matches!(set, Set::Listed(_)) => {
                Ok(Test::Fresh(self.define(name, sort, 1), sort, set))
            }
            _ => Ok(Test::Member { element: self.expression(element)?, set, is_wanted }),
        }
    }
}
