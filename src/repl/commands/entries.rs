//! Entries that are code, and the commands that run a file or change how entries run.

use std::rc::Rc;

use super::loading::{note_program, program, read_program};
use super::running::{Effects, run_entry};
use super::{definitions, languages, practice, stepping};
use crate::lang::is_rule_file;
use crate::repl::context::{Context, ProgramArgument};
use crate::repl::log::Recording;
use crate::repl::paths;
use crate::repl::run::Latest;
use crate::semantics::{Diagnostic, Entry, Form, Markup, Result};

/// An entry that is no command: an answer in a quiz, a step if it is empty, or else a program.
pub fn take_code(context: &mut Context, code: &str) -> Result<()> {
    if context.state.quiz.is_some() {
        practice::answer(context, code);
        Ok(())
    } else if code.is_empty() {
        stepping::step(context, "")
    } else if context.state.language().lexicon().code_tokens(code).next().is_none() {
        Ok(())
    } else {
        evaluate(context, code)
    }
}

fn evaluate(context: &mut Context, code: &str) -> Result<()> {
    let is_paused = context.state.debugger.is_paused();
    let (text, session) = match context.state.workspaces.current.extended_by(code).filter(|_| !is_paused) {
        Some((previous, before)) => (format!("{previous}\n{code}"), before.clone()),
        None => (code.to_owned(), context.state.session()),
    };
    context.state.debugger.set_latest(Latest::Other);
    let effects = if is_paused { Effects::Dropped("a run is paused; `:abort` leaves it") } else { Effects::Kept };
    run_entry(context, &session, &Entry { form: Form::Prompt, ..context.entry(&text) }, effects)?;
    if !is_paused && !context.state.debugger.is_paused() {
        context.state.workspaces.current.last = Some((text, session));
    }
    Ok(())
}

pub fn print(context: &mut Context, argument: &str) -> Result<()> {
    let entry = Entry { form: Form::Prompt, ..program(context, argument)? };
    run_entry(context, &context.state.session(), &entry, Effects::Dropped("`:print` changes nothing"))
}

pub fn load(context: &mut Context, argument: &str) -> Result<()> {
    if is_rule_file(&paths::portable(argument)) && !argument.contains(" as ") {
        return languages::switch_language(context, argument);
    }
    if context.state.debugger.is_paused() {
        return Err(Diagnostic::usage("a run is paused, so nothing that the file declares would be kept")
            .hint("leave the run with `:abort` first"));
    }
    let entry = read_program(context, argument)?;
    note_program(context, argument, false);
    let before = context.state.workspaces.current.clone();
    let outcome = match definitions::take_from(context, &entry) {
        Ok(Some(entry)) => {
            run_entry(context, &Rc::clone(&context.state.workspaces.current.session), &entry, Effects::Kept)
        }
        other => other.map(drop),
    };
    // The file is one entry, so its definitions fail with it.
    if outcome.is_err() && context.state.workspaces.current.definitions.len() > before.definitions.len() {
        context.state.workspaces.current = before;
        return outcome.map_err(|error| error.hint("the file has failed, so none of its definitions is kept"));
    }
    outcome
}

pub fn reload(context: &mut Context, _: &str) -> Result<()> {
    if context.state.workspaces.current.rule_file.is_some() {
        return languages::reload(context);
    }
    let Some(ProgramArgument { text, is_stepped }) = context.state.last_program.clone() else {
        let error = Diagnostic::usage("no program or rule file has been loaded, so there is nothing to read again");
        return Err(error.hint("`:load FILE` runs a program, and `:lang FILE.rules` reads a language"));
    };
    // The transcript names the file, so that it can point at it or carry it.
    context.state.debugger.set_latest(Latest::Other);
    if is_stepped {
        context.recording = Recording::As(format!(":step @{text}"));
        return stepping::step(context, &format!("@{text}"));
    }
    if context.state.debugger.is_paused() {
        stepping::abort(context, "")?;
        context.log.add_equivalent(context.prompt, ":abort".to_owned(), context.output.end_entry());
        context.output.begin_entry(context.limits());
        context.prompt = context.state.prompt();
    }
    context.recording = Recording::As(format!(":load {text}"));
    load(context, &text)
}

pub fn set(context: &mut Context, argument: &str) -> Result<()> {
    if argument.is_empty() {
        let row = |(name, value, meaning): (&str, String, &str)| (format!("{name} = {value}").into(), meaning.into());
        let rows: Vec<(Markup, Markup)> = context.state.settings.list().into_iter().map(row).collect();
        context.output.explain(|page| page.table(&rows));
        return Ok(());
    }
    let is_separator = |character: char| character.is_whitespace() || character == '=';
    let (name, value) = argument.split_once(is_separator).unwrap_or((argument, ""));
    let now = context.state.settings.change(name, value.trim_start_matches(is_separator))?;
    context.output.say(now);
    Ok(())
}
