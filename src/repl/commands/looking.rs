//! The commands that show a state or a program, and change nothing.

use std::rc::Rc;

use super::loading::{program, session_for};
use crate::debugger::count_rules;
use crate::render::{Page, Screen};
use crate::repl::context::Context;
use crate::repl::facts::Fact;
use crate::repl::output::Muted;
use crate::repl::run::CurrentRun;
use crate::repl::settings::number;
use crate::semantics::words::grouped;
use crate::semantics::{
    Diagnostic, JudgmentKind, Machine, Markup, MemoryMap, Place, Recorder, Result, RunContext, Source, StackView,
    Style, ViewOptions,
};

pub fn show_state(context: &mut Context, _: &str) -> Result<()> {
    let options = context.state.settings.view_like(ViewOptions::WHOLE);
    let limits = context.limits();
    let mut step = context.named_timeline()?.current_step(options, &limits)?;
    // The whole memory follows, so the one cell need not be shown apart.
    let memory = step.state.memory.take().filter(|memory| !memory.cells.is_empty());
    step.write.take_if(|_| memory.is_some());
    context.output.show(|page| page.step(&step, false));
    if let Some(memory) =
        context.state.debugger.timeline()?.machine().inspector().memory_map().filter(|_| memory.is_some())
    {
        show_cells(context, &memory);
    }
    Ok(())
}

/// The lines of `source` around line `middle`, with `redex` marked.
fn draw_source(page: &mut Page, source: &Source, middle: usize, redex: Option<&Place>) {
    const AROUND: usize = 6;
    let count = source.text.trim_end().lines().count();
    let first = middle.saturating_sub(AROUND).min(count.saturating_sub(2 * AROUND)).max(1);
    let last = count.min(first + 2 * AROUND);
    let name = source.name.as_deref().unwrap_or("the program");
    page.paragraph(Markup::styled(Style::Faint, format!("{name}, lines {first} to {last} of {count}")));
    for (number, line) in (1..=last).zip(source.text.lines()).skip(first - 1) {
        let redex = redex.filter(|place| place.line() == number);
        let gutter =
            format!("{} {number:>width$} | ", if redex.is_some() { '→' } else { ' ' }, width = last.to_string().len());
        let [before, marked, after] = redex.map_or([line, "", ""], Place::line_parts);
        page.source_line(
            &Markup::styled(Style::Faint, gutter),
            &Markup::from(before).with(Style::Redex, marked).and(after),
        );
    }
}

pub fn list(context: &mut Context, argument: &str) -> Result<()> {
    let debugger = &context.state.debugger;
    let redex = debugger.timeline().ok().and_then(|timeline| timeline.machine().inspector().place());
    let stepped = debugger.run.as_ref().filter(|_| debugger.was_stepped()).map(|run| &run.entry.source);
    let is_of_run = redex.is_some() || stepped.is_some();
    let source = redex.as_ref().map(|place| &place.source).or(stepped).or(debugger.files.last());
    let source = Rc::clone(source.ok_or_else(|| {
        Diagnostic::usage("there is no source to list").hint("use `:step EXPR`, `:step @FILE` or `:load FILE` first")
    })?);
    let line = if argument.is_empty() { redex.as_ref().map_or(1, Place::line) } else { number(argument)? as usize };
    let count = source.text.lines().count();
    if !(1..=count).contains(&line) {
        return Err(Diagnostic::usage(format!("there is no line {line}; the lines go from 1 to {count}")));
    }
    if is_of_run {
        context.name_run();
    }
    context.output.show(|page| draw_source(page, &source, line, redex.as_ref()));
    Ok(())
}

pub fn show_environment(context: &mut Context, _: &str) -> Result<()> {
    let bindings = context.state.session().bindings();
    if bindings.is_empty() {
        context.output.say("No name is bound.");
    }
    context.output.show_whole(|page, wraps| bindings.iter().for_each(|line| page.binding(&line.into(), wraps)));
    Ok(())
}

fn show_cells(context: &mut Context, memory: &MemoryMap) {
    let draw = |page: &mut Page| page.memory(memory);
    // The older formats listed names that were out of scope as if they were in it.
    let has_other_names = memory.cells.iter().any(|used| !used.names_out_of_scope.is_empty());
    context.output.show_as(|| if has_other_names { Fact::cells(memory) } else { Fact::drawn(draw) }, draw);
}

/// What a language has in place of a memory, or the memory itself.
type Store = (Option<MemoryMap>, Option<StackView>);

fn store_of(context: &Context, machine: &dyn Machine) -> Store {
    let options = ViewOptions { items: 50, ..context.state.settings.view_like(ViewOptions::SCREEN) };
    (machine.inspector().memory_map(), machine.view(&options).stack.or_else(|| machine.session().stack()))
}

/// Where the latest run has stopped without counting, shows what it had, and says that what follows is not that.
fn show_undone_store(context: &mut Context) {
    let current = &context.state.workspaces.current.session;
    let is_undone =
        |run: &&CurrentRun| !run.is_paused && !run.left.as_ref().is_some_and(|left| Rc::ptr_eq(left, current));
    let Some(run) = context.state.debugger.latest_run().filter(is_undone) else { return };
    let (title, step) = (run.title(), grouped(run.timeline.position()));
    let (heading, sequel) = match run.timeline.machine().ending() {
        Some(Ok(())) => (format!("When {title} ended, at step {step}:"), "Now, after the later entries:"),
        Some(Err(_)) => (format!("When {title} failed, at step {step}:"), "Now that its assignments are undone:"),
        None => (format!("When {title} was cut short, at step {step}:"), "Now that its assignments are undone:"),
    };
    let (memory, stack) = store_of(context, run.timeline.machine());
    if memory.is_some() || stack.is_some() {
        context.output.note(heading);
        memory.iter().for_each(|memory| context.output.add(|page| page.memory(memory)));
        stack.iter().for_each(|stack| context.output.add(|page| page.stack(stack, true)));
        context.output.note(sequel);
    }
}

pub fn show_memory(context: &mut Context, _: &str) -> Result<()> {
    show_undone_store(context);
    let session = context.state.session();
    let store = match context.state.debugger.paused() {
        Some(machine) => store_of(context, machine),
        None => (session.memory_map(), session.stack()),
    };
    if context.state.debugger.is_paused() && (store.0.is_some() || store.1.is_some()) {
        context.name_run();
    }
    match store {
        (Some(memory), _) => show_cells(context, &memory),
        (None, Some(stack)) => context.output.show(|page| page.stack(&stack, true)),
        (None, None) if context.state.language().has_calls_and_cells() => {
            context.output.say(format!("{} has no memory: nothing in it can change.", context.state.language().name()))
        }
        (None, None) => context.output.say("This language keeps no memory apart from its state, which `:show` shows."),
    }
    Ok(())
}

/// Says that what follows is where the run failed, if it did.
fn note_failure(context: &mut Context) -> Result<()> {
    let timeline = context.state.debugger.timeline()?;
    if let Some(Err(_)) = timeline.machine().ending() {
        context.output.note(format!("The run failed at step {}, here:", grouped(timeline.position())));
    }
    Ok(())
}

const NO_CONTEXT: &str = "The run has ended, so it has no context; `:back` goes to the step before.";

pub fn show_context(context: &mut Context, _: &str) -> Result<()> {
    const MOST_FRAMES: usize = 20;
    let machine = context.named_timeline()?.machine();
    let (frames, depth) = (machine.inspector().context(MOST_FRAMES), machine.inspector().depth());
    match (&frames[..], machine.ending().map(|ending| ending.is_ok())) {
        ([], None) => return Err(Diagnostic::usage("steplab cannot show the context of this step")),
        ([], Some(_)) => context.output.say(NO_CONTEXT),
        (_, Some(false)) => {
            note_failure(context)?;
            // The older formats left out the redex that failed.
            context.output.explain(|page| page.context(&frames, depth));
        }
        _ => context.output.show(|page| page.context(&frames, depth)),
    }
    Ok(())
}

pub fn show_calls(context: &mut Context, argument: &str) -> Result<()> {
    const USUAL: u64 = 12;
    const MOST: u64 = 10_000;
    let most = if argument.is_empty() { USUAL } else { number(argument)?.clamp(1, MOST) };
    if !context.state.language().has_calls_and_cells() {
        return show_context(context, "");
    }
    let machine = context.named_timeline()?.machine();
    let (calls, omitted) = machine.inspector().calls(most as usize);
    if calls.is_empty() {
        context.output.say(NO_CONTEXT);
        return Ok(());
    }
    note_failure(context)?;
    context.output.show(|page| page.calls(&calls, omitted));
    Ok(())
}

pub fn show_stats(context: &mut Context, _: &str) -> Result<()> {
    let limits = context.limits();
    let timeline = context.named_timeline()?;
    let (mut machine, position) = (timeline.machine_at(0, &limits)?, timeline.position());
    let (stats, outcome) =
        count_rules(&mut *machine, position, &mut RunContext::new(limits, &mut Muted::new(context.output)));
    outcome?;
    // The older formats counted "1  steps".
    let as_it_was =
        || Fact::shown(&Page::drawn(Screen::TRANSCRIPT, |page| page.stats(&stats)).replacen("step\n", "steps\n", 1));
    context.output.show_as(as_it_was, |page| page.stats(&stats));
    Ok(())
}

pub fn show_type(context: &mut Context, argument: &str) -> Result<()> {
    let entry = program(context, argument)?;
    let languages = context.state.registry.without_edition().principal();
    let typed: Vec<&str> =
        languages.iter().filter(|other| other.has(JudgmentKind::Type)).map(|other| other.name()).collect();
    context
        .state
        .language()
        .require(JudgmentKind::Type)
        .map_err(|error| error.hint(format!("these have: {}", typed.join(", "))))?;
    let answer = session_for(context, &context.state.session(), &entry).type_of(&entry, &mut Recorder::off())?;
    context.output.answer(&answer);
    Ok(())
}

pub fn show_tree(context: &mut Context, argument: &str) -> Result<()> {
    let entry = program(context, argument)?;
    let tree = context.state.language().parse_tree(&entry)?;
    context.output.show(|page| page.syntax_tree(&tree));
    Ok(())
}
