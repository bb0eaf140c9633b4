//! Entries that are code, and the commands that run a file or change how entries run.

use std::collections::HashMap;

use super::loading::{read_program, start};
use super::{languages, practice, stepping};
use crate::lang::is_rule_file;
use crate::repl::context::Context;
use crate::repl::paths;
use crate::repl::run::CurrentRun;
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, Form, JudgmentKind, Machine, Markup, MemoryMap, Recorder, Result, RunContext,
    Session, Style,
};

/// Whether `machine`, which began in `session`, has declared a name or changed a cell that `:mem` shows.
fn has_effects(session: &dyn Session, machine: &dyn Machine) -> bool {
    let cells = |memory: Option<MemoryMap>| {
        memory.into_iter().flat_map(|memory| memory.cells).map(|used| (used.cell.address, used.cell.text))
    };
    let before: HashMap<String, String> = cells(session.memory_map()).collect();
    !machine.answer(0).declared.is_empty()
        || cells(machine.inspector().memory_map())
            .any(|(address, now)| before.get(&address).is_some_and(|old| *old != now))
}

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
    run_entry(context, &*session, &Entry { form: Form::Prompt, ..context.entry(&text) })?;
    if !is_paused {
        context.state.workspaces.current.last = Some((text, session));
    }
    Ok(())
}

/// Runs an entry to its end. It counts only if it ends well, and not while another run is paused.
fn run_entry(context: &mut Context, session: &dyn Session, entry: &Entry) -> Result<()> {
    const HEAVIEST_KEPT: usize = 64 << 20;
    // A rule file may have only big steps, or only types.
    let language = context.state.language();
    if !language.has(JudgmentKind::Step) {
        let answer = match language.has(JudgmentKind::Eval) {
            true => session.evaluate(entry, &mut RunContext::new(entry.limits, context.output), &mut Recorder::off()),
            false => session.type_of(entry, &mut Recorder::off()),
        };
        return answer.map(|answer| context.output.show(|page| page.answer(&answer)));
    }
    let mut run = CurrentRun::new(start(context, session, entry)?, &entry.source, None);
    let outcome = run.timeline.run(&[], None, &mut RunContext::new(entry.limits, context.output));
    let (machine, debugger) = (run.timeline.machine(), &mut context.state.debugger);
    let outcome = outcome.and_then(|_| machine.verdict(&entry.limits));
    if outcome.is_ok() {
        let answer = machine.answer(Answer::SCREEN_BUDGET);
        context.output.show(|page| page.answer(&answer));
    }
    let fault = outcome.as_ref().err().map(|error| error.fault);
    if debugger.is_paused() {
        if fault.is_none() && has_effects(session, machine) {
            context.output.say(Markup::styled(Style::Faint, "(not kept: a run is paused; `:abort` leaves it)"));
        }
        return outcome;
    }
    if fault.is_none() {
        context.state.workspaces.current.keep(machine.session());
    }
    // `:back` can walk this entry too, unless that would displace a run that was stepped on purpose.
    if fault == Some(Fault::Runtime) || (fault.is_none() && !debugger.was_stepped()) {
        debugger.run = (machine.weight() <= HEAVIEST_KEPT).then_some(run);
    }
    outcome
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
    run_entry(context, &*context.state.session(), &entry)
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
