//! The commands that show a state or a program, and change nothing.

use std::rc::Rc;

use super::loading::program;
use crate::debugger::count_rules;
use crate::render::Page;
use crate::repl::context::Context;
use crate::repl::output::Muted;
use crate::repl::settings::number;
use crate::semantics::{
    Diagnostic, JudgmentKind, Markup, Place, Recorder, Result, RunContext, Source, Style, ViewOptions,
};

pub fn show_state(context: &mut Context, _: &str) -> Result<()> {
    let options = context.state.settings.view_like(ViewOptions::WHOLE);
    let mut step = context.state.debugger.timeline()?.current_step(options, &context.limits())?;
    // The whole memory follows, so the one cell need not be shown apart.
    let memory = step.state.memory.take().filter(|memory| !memory.cells.is_empty());
    step.write.take_if(|_| memory.is_some());
    context.output.show(|page| page.step(&step, false));
    if let Some(memory) =
        context.state.debugger.timeline()?.machine().inspector().memory_map().filter(|_| memory.is_some())
    {
        context.output.show(|page| page.memory(&memory));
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
    let stepped = debugger.run.as_ref().filter(|_| debugger.was_stepped()).map(|run| &run.source);
    let source = redex.as_ref().map(|place| &place.source).or(stepped).or(debugger.files.last());
    let source = Rc::clone(source.ok_or_else(|| {
        Diagnostic::usage("there is no source to list").hint("use `:step EXPR`, `:step @FILE` or `:load FILE` first")
    })?);
    let line = if argument.is_empty() { redex.as_ref().map_or(1, Place::line) } else { number(argument)? as usize };
    let count = source.text.lines().count();
    if !(1..=count).contains(&line) {
        return Err(Diagnostic::usage(format!("there is no line {line}; the lines go from 1 to {count}")));
    }
    context.output.show(|page| draw_source(page, &source, line, redex.as_ref()));
    Ok(())
}

pub fn show_environment(context: &mut Context, _: &str) -> Result<()> {
    let bindings = context.state.session().bindings();
    if bindings.is_empty() {
        context.output.say("No name is bound.");
    }
    context.output.show(|page| bindings.iter().for_each(|line| page.verbatim(line)));
    Ok(())
}

pub fn show_memory(context: &mut Context, _: &str) -> Result<()> {
    let (session, options) = (context.state.session(), context.state.settings.view_like(ViewOptions::SCREEN));
    let (memory, stack) = match context.state.debugger.paused() {
        Some(machine) => (machine.inspector().memory_map(), machine.view(&ViewOptions { items: 50, ..options }).stack),
        None => (session.memory_map(), session.stack()),
    };
    match (memory, stack) {
        (Some(memory), _) => context.output.show(|page| page.memory(&memory)),
        (None, Some(stack)) => context.output.show(|page| page.stack(&stack, true)),
        (None, None) if context.state.language().has_calls_and_cells() => {
            context.output.say(format!("{} has no memory: nothing in it can change.", context.state.language().name()))
        }
        (None, None) => context.output.say("This language keeps no memory apart from its state, which `:show` shows."),
    }
    Ok(())
}

pub fn show_context(context: &mut Context, _: &str) -> Result<()> {
    const MOST_FRAMES: usize = 20;
    let machine = context.state.debugger.timeline()?.machine();
    let (frames, depth) = (machine.inspector().context(MOST_FRAMES), machine.inspector().depth());
    if frames.is_empty() && machine.ending().is_none() {
        return Err(Diagnostic::usage("steplab cannot show the context of this step"));
    } else if frames.is_empty() {
        context.output.say("The run has ended, so it has no context; `:back` goes to the step before.");
    }
    context.output.show(|page| page.context(&frames, depth));
    Ok(())
}

pub fn show_stats(context: &mut Context, _: &str) -> Result<()> {
    let (limits, timeline) = (context.limits(), context.state.debugger.timeline()?);
    let (mut machine, position) = (timeline.machine_at(0, &limits)?, timeline.position());
    let (stats, outcome) =
        count_rules(&mut *machine, position, &mut RunContext::new(limits, &mut Muted::new(context.output)));
    outcome.map(|()| context.output.show(|page| page.stats(&stats)))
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
    let answer = context.state.session().type_of(&entry, &mut Recorder::off())?;
    context.output.show(|page| page.answer(&answer));
    Ok(())
}

pub fn show_tree(context: &mut Context, argument: &str) -> Result<()> {
    let entry = program(context, argument)?;
    let tree = context.state.language().parse_tree(&entry)?;
    context.output.show(|page| page.syntax_tree(&tree));
    Ok(())
}
