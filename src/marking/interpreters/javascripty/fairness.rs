//! Which programs are fair tests: the course's parsers read them as we do, and its own interpreter agrees with ours.

use super::edition::Edition;
use super::term::{Form, Mode, Operator, Term};
use super::unsettled;
use crate::marking::interpreters::reference::{Evaluation, Typing, entry};
use crate::marking::interpreters::testing::course::LIMITS;
use crate::semantics::{Fault, Rule};

/// The rules that `program`, written as `text`, uses. Nothing if it is not fair to a driver that `shows_states` or not.
pub fn rules_if_fair(edition: &Edition, program: &Term, text: &str, shows_states: bool) -> Option<Vec<Rule>> {
    let lab = edition.lab;
    let has_modes = program.has(|form| match form {
        Form::Declare(mode, _) => *mode != Mode::Const,
        Form::Function(signature) => signature.parameters.iter().any(|parameter| parameter.mode != Mode::Const),
        _ => false,
    });
    let is_fair = |term: &Term| match &term.form {
        Form::Object(names) if names.is_empty() => lab.year != 2014,
        Form::Object(names) => {
            names.len() <= 4 && names.is_sorted() && has_settled_order(term, has_modes, shows_states)
        }
        Form::Function(signature) => !lab.is_typed() || signature.name.is_none() || signature.returns.is_some(),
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
        let lacks_parameters =
            |form: &Form| matches!(form, Form::Function(signature) if signature.parameters.is_empty());
        let is_printable = match &typing.outcome {
            Ok(ty) => lab.year != 2014 || unsettled::is_printable(&edition.read_type(ty)?, lab),
            Err(error) => {
                error.fault == Fault::Type && (lab.year != 2014 || lab.has_memory() || !program.has(lacks_parameters))
            }
        };
        if !is_printable || unsettled::typing(program, lab, typing.outcome.is_ok()).is_some() {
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
    (is_short && unsettled::run(edition, program, &LIMITS).is_none()).then_some(rules)
}

/// Drivers differ in which field they step first. States show that, and then two sums can do no harm.
fn has_settled_order(object: &Term, has_modes: bool, shows_states: bool) -> bool {
    let works = |part: &&Term| match part.form {
        Form::Variable(_) => has_modes,
        Form::Function(_) => false,
        _ => !part.parts.is_empty(),
    };
    let is_arithmetic = |part: &Term| !part.has(|form| !matches!(form, Form::Number(_) | Form::Binary(_)));
    let working: Vec<&Term> = object.parts.iter().filter(works).collect();
    working.len() <= 1 || (shows_states && working.into_iter().all(is_arithmetic))
}

/// Whether no declaration needs a `{{ }}` block, which Lab 4 lacks.
fn declares_in_statements(term: &Term, is_statement: bool) -> bool {
    let goes_on = match term.form {
        Form::Declare(..) | Form::Interface(..) if !is_statement => return false,
        Form::Declare(..) | Form::Interface(..) | Form::Function(_) => true,
        Form::Binary(Operator::Seq) => is_statement,
        _ => false,
    };
    term.parts
        .iter()
        .enumerate()
        .all(|(index, part)| declares_in_statements(part, goes_on && index + 1 == term.parts.len()))
}
