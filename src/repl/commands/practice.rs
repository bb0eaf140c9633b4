//! `:quiz` and `:check`.

use super::loading::{program, read_text};
use crate::marking::drawing::draw_report;
use crate::marking::{self, Marker, Quiz, Requirements};
use crate::repl::context::Context;
use crate::semantics::words::suggestion;
use crate::semantics::{Diagnostic, Result};

pub fn quiz(context: &mut Context, argument: &str) -> Result<()> {
    let language = context.state.language();
    let is_rule = language.rule(argument).is_some();
    let (entry, session) = if argument.is_empty() || is_rule {
        let rule = is_rule.then(|| context.state.registry.step_rule(&*language, argument)).transpose()?;
        let exercise = marking::exercises(&*language, rule, next_seed(context)?, 1, &context.limits())?.concat();
        (context.entry(&exercise), language.session())
    } else {
        (program(context, argument)?, context.state.session())
    };
    let as_rule = (context.state.registry.rule_elsewhere(&*language, argument))
        .or_else(|| suggestion(argument, language.rules().iter().map(|entry| entry.rule.name)))
        .filter(|_| argument.chars().all(char::is_alphanumeric));
    let machine = session.start(&entry).map_err(|error| error.hints(as_rule))?;
    let (quiz, lines) = Quiz::start(&context.state.registry, context.state.language(), machine, &entry.limits)?;
    let quiz = if context.is_interactive() { context.rely_on_person().map(|()| quiz.with_second_try())? } else { quiz };
    context.state.quiz = Some(quiz).filter(|quiz| !quiz.is_over());
    lines.into_iter().for_each(|line| context.output.remark(line));
    Ok(())
}

/// With no seed set, one is drawn and recorded, so that the session still replays.
fn next_seed(context: &mut Context) -> Result<u64> {
    if context.state.settings.seed.is_none() {
        let seed = if context.origin.is_typed() { context.output.host.random() % 1_000_000 } else { 0 };
        context.preset("seed", &seed.to_string())?;
    }
    let seed = context.state.settings.seed.unwrap_or_default();
    context.state.settings.seed = Some(seed.wrapping_add(1));
    Ok(seed)
}

pub fn answer(context: &mut Context, line: &str) {
    let lines = context.state.quiz.as_mut().map(|quiz| quiz.answer(line)).unwrap_or_default();
    context.state.quiz.take_if(|quiz| quiz.is_over());
    lines.into_iter().for_each(|line| context.output.remark(line));
}

pub fn check(context: &mut Context, argument: &str) -> Result<()> {
    let work = match argument.strip_prefix('@') {
        Some(file) => read_text(context, file.trim_start(), 0)?,
        None if argument.trim().is_empty() => {
            let error = Diagnostic::usage("there is nothing to mark");
            return Err(error.hint("paste a reduction or a derivation after `:check`, or write `:check @FILE`"));
        }
        None => context.entry(argument),
    };
    let marker = Marker::new(&context.state.registry, work.limits, Requirements::default(), None);
    let marker = marker.with_definitions(&context.state.workspaces.current.definition_lines());
    let report = marker.mark(&work.source, &[context.state.language()]);
    context.output.show(|page| draw_report(page, work.source.name.as_deref().unwrap_or_default(), &report));
    Ok(())
}
