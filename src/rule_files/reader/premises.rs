//! Compiles each kind of premise.

use super::compile::{Compiler, Known, key};
use super::lines::Phrase;
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::solver::code::{Set, Test};
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{ADDRESS, SortId};
use crate::rule_files::terms::spelling::ARROWS;
use crate::semantics::{Result, Span};

impl Compiler<'_> {
    /// `inputs_of` says how many inputs a judgment has.
    pub(super) fn premise(&mut self, premise: &Phrase, inputs_of: &dyn Fn(usize) -> usize) -> Result<()> {
        let test = match (premise.action(), &premise.kids[..]) {
            (Some(Action::Procedure(procedure)), holes) => {
                let (inputs, outputs) = holes.split_at(inputs_of(procedure));
                let has_no_arrow = outputs.is_empty() && inputs.len() > 1;
                let all_inputs =
                    || format!("this judgment has no outputs: those come after one of `{}`", ARROWS.join(" "));
                let inputs = self.expressions(inputs).map_err(|error| error.hints(has_no_arrow.then(all_inputs)))?;
                let mut known = Vec::new();
                let patterns = self.bound_next(|compiler| compiler.patterns(outputs, &mut known))?;
                self.add(Test::Ask { procedure, inputs, outputs: patterns }, &premise.span);
                return self.compare_known(outputs, known);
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

    /// Compiles patterns that the next step matches.
    fn bound_next<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let before = self.variables.len();
        let compiled = compile(self)?;
        self.variables[before..].values_mut().for_each(|(_, from)| *from += 1);
        Ok(compiled)
    }

    fn comparison(&mut self, operation: Operation, [left, right]: [&Phrase; 2], span: &Span) -> Result<()> {
        let is_equality = matches!(operation, Operation::Equal | Operation::Unequal);
        let (pattern, value) = match (self.unknown(left), self.unknown(right)) {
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
        let can_be_fresh =
            |sort: SortId| self.grammar.sorts[sort].has(ADDRESS) || self.grammar.namespace(sort).is_some();
        match key(element).filter(|(name, sort)| !self.variables.contains_key(name) && can_be_fresh(*sort)) {
            Some((name, sort)) if !is_wanted && !matches!(set, Set::Listed(_)) => {
                let slot = self.slot();
                self.variables.insert(name, (slot, self.steps.len() + 1));
                Ok(Test::Fresh(slot, sort, set))
            }
            _ => Ok(Test::Member { element: self.expression(element)?, set, is_wanted }),
        }
    }
}
