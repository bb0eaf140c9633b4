//! Writes a run as a reduction sequence that `check` accepts.

use std::rc::Rc;

use super::naming::chain_text;
use super::reading::Definitions;
use crate::marking::position::{HORIZON, Position};
use crate::semantics::{
    Comparer, Entry, Fault, Language, Limits, Machine, Result, RunContext, Source, TokenKind, ViewOptions,
};

/// Half of what `check` reads by default.
const LARGEST_KEY: usize = 8 << 20;

/// The run of `machine` as an answer key, and how that run ends within the step limit.
pub fn answer_key(
    language: Rc<dyn Language>,
    machine: Box<dyn Machine>,
    entry: &Entry,
    marks_language: bool,
    full_functions: bool,
    context: &mut RunContext,
) -> Result<(String, Result<()>)> {
    let outcome = match machine.fork().finish(context) {
        Err(error) if error.fault == Fault::Interrupted => return Err(error),
        outcome => outcome,
    };
    // The key must hold under the limits that `check` will have, whatever this run's are.
    let mut position = Position::new(language, machine, Limits::default());
    let has_definitions = !Definitions::in_program(entry, &*position.language).0.is_empty();
    // A name from `:define` means nothing to whoever checks the key.
    let full_functions = full_functions || (position.shows_whole_state() && !has_definitions);
    let mut key = first_line(&position, entry, marks_language, has_definitions);
    loop {
        context.poll(position.machine.steps())?;
        let line = match position.next() {
            Ok(None) => return Ok((key, outcome)),
            Ok(Some((next, chain))) if next.machine.steps() <= context.limits.steps => next
                .legible(full_functions)
                .or_else(|| next.legible(false))
                .map(|state| (format!("--> {state}    by {}\n", chain_text(&chain)), next)),
            _ => None,
        };
        let Some((line, next)) = line.filter(|(line, _)| key.len() + line.len() <= LARGEST_KEY) else { break };
        key.push_str(&line);
        position = next;
    }
    let end = position.end(HORIZON).ok().filter(|end| end.legible(false).is_some());
    key.push_str(&match end.and_then(|end| end.legible(full_functions).or_else(|| end.legible(false))) {
        Some(state) => format!("-->* {state}\n"),
        None => "--> …\n".to_owned(),
    });
    Ok((key, outcome))
}

/// The first state as a trace shows it if that is the same program, and otherwise the source itself.
fn first_line(start: &Position, entry: &Entry, marks_language: bool, has_definitions: bool) -> String {
    let language = start.language.clone();
    let source = entry.source.text.trim();

    let is_faithful = |state: &String| {
        let again = language.program_of_state(&Entry::program(Source::typed(state.as_str()), start.limits));
        let again = again.and_then(|again| language.session().start(&again).and(language.parse_tree(&again)));
        again
            .is_ok_and(|again| language.parse_tree(entry).is_ok_and(|tree| Comparer::of_programs().same(&tree, &again)))
    };
    let lexicon = language.lexicon();
    let is_blank = lexicon.code_tokens(source).next().is_none();
    let state = start.written(&ViewOptions { full_functions: true, self_contained: true, ..ViewOptions::EXACT });
    let term =
        state.filter(|state| is_blank || (!has_definitions && is_faithful(state))).unwrap_or_else(|| source.to_owned());
    let marker = lexicon.comment(language.name());
    // The source's own last comment would swallow a marker on its line, or be taken for one.
    if lexicon.tokens(&term).last().is_some_and(|token| token.kind == TokenKind::Comment) {
        format!("{term}\n{marker}\n")
    } else if marks_language {
        format!("{term}    {marker}\n")
    } else {
        term + "\n"
    }
}
