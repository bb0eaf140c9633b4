//! Which programs are fair tests: the course's parsers read them as we do, and its own interpreter agrees with ours.

use super::edition::Edition;
use super::nodes::Term;
use super::state::State;
use super::unsettled;
use crate::engine::Mode;
use crate::lang::javascripty_trees::{BinaryOp, Construct};
use crate::marking::interpreters::reference::{Evaluation, Typing, entry};
use crate::marking::interpreters::testing::course::LIMITS;
use crate::semantics::{Fault, Rule};

/// The rules that `program`, written as `text`, uses. Nothing if it is not fair to a driver that `shows_states` or not.
pub fn rules_if_fair(edition: &Edition, state: &State, text: &str, shows_states: bool) -> Option<Vec<Rule>> {
    let lab = edition.lab;
    let program = state.term();
    let has_modes = program.has(|construct| matches!(construct, Construct::Declare(mode) if mode != Mode::Const))
        || program.signatures().flat_map(|own| own.parameters).any(|parameter| parameter.mode != Mode::Const);
    let is_fair = |term: Term| match term.construct() {
        Construct::Object => match &term.field_names()[..] {
            [] => lab.year != 2014,
            names => names.len() <= 4 && names.is_sorted() && has_settled_order(term, has_modes, shows_states),
        },
        Construct::Function { is_named: true } if lab.is_typed() => {
            term.signature().is_some_and(|own| own.returns.is_some())
        }
        _ => true,
    };
    if !declares_in_statements(program, true)
        || !program.all().all(is_fair)
        || unsettled::names_parameters_differently(program)
    {
        return None;
    }
    let entry = entry(text, &LIMITS);
    let mut rules = Vec::new();
    if lab.is_typed() {
        let typing = Typing::of(&*edition.language, &entry);
        // A refusal prints a type too, but there is no telling which.
        let lacks_parameters = program.signatures().any(|signature| signature.parameters.is_empty());
        let is_printable = match &typing.outcome {
            Ok(ty) => lab.year != 2014 || unsettled::is_printable(edition.read_type(ty)?.ty(), lab),
            Err(error) => error.fault == Fault::Type && (lab.year != 2014 || lab.has_memory() || !lacks_parameters),
        };
        if !is_printable || unsettled::typing(state, lab, typing.outcome.is_ok()).is_some() {
            return None;
        }
        rules.extend(typing.exercised());
        if typing.outcome.is_err() {
            return Some(rules);
        }
    }
    let evaluation = Evaluation::by_small_steps(&*edition.language, &entry);
    let is_short = evaluation.has_ended() && evaluation.steps.len() <= 80;
    if lab.converts() {
        // Dynamic scope could make the big-step half loop.
        let big = Evaluation::by_big_steps(&*edition.language, &entry);
        big.has_ended().then_some(())?;
        rules.extend(big.rules);
    }
    rules.extend(evaluation.rules);
    (is_short && unsettled::run(edition, state, &LIMITS).is_none()).then_some(rules)
}

/// Drivers differ in which field they step first. States show that, and then two sums can do no harm.
fn has_settled_order(object: Term, has_modes: bool, shows_states: bool) -> bool {
    let works = |part: &Term| match part.construct() {
        Construct::Variable(_) => has_modes,
        Construct::Function { .. } => false,
        _ => !part.parts().is_empty(),
    };
    let is_arithmetic = |part: Term| !part.has(|form| !matches!(form, Construct::Number(_) | Construct::Binary(_)));
    let working: Vec<Term> = object.parts().into_iter().filter(works).collect();
    working.len() <= 1 || (shows_states && working.into_iter().all(is_arithmetic))
}

/// Whether no declaration needs a `{{ }}` block, which Lab 4 lacks.
fn declares_in_statements(term: Term, is_statement: bool) -> bool {
    let goes_on = match term.construct() {
        Construct::Declare(_) | Construct::Interface if !is_statement => return false,
        Construct::Declare(_) | Construct::Interface | Construct::Function { .. } => true,
        Construct::Binary(BinaryOp::Comma) => is_statement,
        _ => false,
    };
    let parts = term.parts();
    parts.iter().enumerate().all(|(index, &part)| declares_in_statements(part, goes_on && index + 1 == parts.len()))
}
