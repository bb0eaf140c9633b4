//! The commands that move through a run.

use std::rc::Rc;

use super::loading::{program, start};
use crate::debugger::Breakpoint;
use crate::repl::context::Context;
use crate::repl::facts::Fact;
use crate::repl::log::Recording;
use crate::repl::output::{Muted, Output};
use crate::repl::run::{CurrentRun, Debugger};
use crate::repl::settings::{Settings, number};
use crate::semantics::words::grouped;
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, Goal, Layout, Limits, Machine, Markup, Observer, Result, RunContext, Silence,
    Skip, Style, TraceStep, ViewOptions,
};

/// Whether `:step`'s argument is a number of steps. Its digits may be grouped as our own are, but `1,2` is a program.
pub fn is_count(argument: &str, debugger: &Debugger) -> bool {
    let is_number = number(argument).is_ok_and(|count| grouped(count) == argument)
        || (!argument.is_empty() && argument.bytes().all(|digit| digit.is_ascii_digit()));
    // One `:step 3` too many must not replace the run that has just ended by the program `3`.
    is_number && (debugger.is_paused() || debugger.was_stepped())
}

/// Shows the step that led to `machine`'s state.
fn show(output: &mut Output, settings: &Settings, step: &TraceStep, machine: &dyn Machine) {
    let result_follows = matches!(machine.ending(), Some(Ok(())));
    let unfolded = || {
        let state = machine.view(&settings.view_like(ViewOptions::SCREEN));
        Fact::drawn(|page| page.step(&TraceStep { state, layout: Layout::OneLine, ..step.clone() }, result_follows))
    };
    output.show_as(unfolded, |page| page.step(step, result_follows));
}

/// Makes `entry` the current run, and shows step 0.
fn begin(context: &mut Context, entry: Entry) -> Result<()> {
    let session = Rc::clone(&context.state.workspaces.current.session);
    let run = CurrentRun::new(start(context, &*session, &entry)?, &entry.source, Some(session));
    let step = run.timeline.current_step(context.state.settings.view(), &context.limits())?;
    show(context.output, &context.state.settings, &step, run.timeline.machine());
    context.state.debugger.run = Some(run);
    settle(context)
}

pub fn step(context: &mut Context, argument: &str) -> Result<()> {
    let count = match argument {
        "" => 1,
        _ if is_count(argument, &context.state.debugger) => number(argument)?,
        _ => return program(context, argument).and_then(|entry| begin(context, entry)),
    };
    context.state.debugger.unfinished()?;
    match take_steps(context, count) {
        Err(error) => arrive(context, Err(error), true),
        Ok(()) => settle(context),
    }
}

fn take_steps(context: &mut Context, count: u64) -> Result<()> {
    let (limits, options) = (context.limits(), context.state.settings.view());
    let (run, output) = (context.state.debugger.run_mut()?, &mut *context.output);
    run.timeline.step(count, options, &mut RunContext::new(limits, &mut Silence), |step, machine| {
        show(output, &context.state.settings, step, machine);
        output.check_room(0).and_then(|()| output.poll(step.number))
    })
}

pub fn trace(context: &mut Context, argument: &str) -> Result<()> {
    let entry = program(context, argument)?;
    let earlier = context.state.debugger.run.take();
    let limits = Limits { steps: context.state.settings.trace_steps().min(entry.limits.steps), ..entry.limits };
    let outcome = begin(context, entry).and_then(|()| {
        if context.state.debugger.is_paused() {
            take_steps(context, limits.steps)?;
            settle(context)?;
        }
        context.state.debugger.paused().map_or(Ok(()), |machine| machine.verdict(&limits))
    });
    match &mut context.state.debugger.run {
        Some(run) if !outcome.as_ref().is_err_and(|error| error.fault == Fault::Interrupted) => run.is_paused = false,
        run => *run = earlier,
    }
    outcome
}

/// After a move: pauses the run, or reports its end and lets it count.
fn settle(context: &mut Context) -> Result<()> {
    let (limits, current) = (context.limits(), Rc::clone(&context.state.workspaces.current.session));
    let run = context.state.debugger.run_mut()?;
    let machine = run.timeline.machine();
    run.is_paused = machine.ending().is_none();
    if run.is_paused && machine.steps() < limits.steps {
        return Ok(());
    }
    machine.verdict(&limits)?;
    let answer = machine.answer(Answer::SCREEN_BUDGET);
    context.output.show(|page| page.answer(&answer));
    if run.origin.as_ref().is_some_and(|origin| Rc::ptr_eq(origin, &current)) {
        context.state.workspaces.current.keep(machine.session());
    }
    Ok(())
}

/// Shows where a move has ended. With `was_loud`, what its last step printed has been shown already.
fn arrive(context: &mut Context, moved: Result<()>, was_loud: bool) -> Result<()> {
    let is_interrupted = moved.as_ref().is_err_and(|error| error.fault == Fault::Interrupted);
    if let Err(error) = &moved {
        context.output.error(error);
    }
    if is_interrupted {
        // Ctrl-C cannot be replayed, but going to the same step can.
        context.output.restart_entry();
        context.recording = Recording::As(format!(":goto {}", context.state.debugger.timeline()?.position()));
    }
    let timeline = context.state.debugger.timeline()?;
    // Describing the step would mean running out of memory a second time.
    if !matches!(timeline.machine().ending(), Some(Err(error)) if error.fault == Fault::Limit) {
        let mut step = timeline.current_step(context.state.settings.view(), &context.limits())?;
        step.printed.retain(|_| !was_loud || is_interrupted);
        show(context.output, &context.state.settings, &step, timeline.machine());
    }
    settle(context)
}

fn announce(context: &mut Context, hit: Option<usize>) {
    if let Some((number, breakpoint)) = hit.and_then(|index| context.state.debugger.breakpoints.get(index)) {
        context.output.say(Markup::styled(Style::Heading, format!("Breakpoint {number}: {breakpoint}")));
    }
}

/// Runs forward until a breakpoint, `extra` or `goal`.
fn run_until(context: &mut Context, extra: Option<Breakpoint>, goal: Option<Goal>) -> Result<()> {
    context.state.debugger.unfinished()?;
    let (limits, mut breakpoints) = (context.limits(), context.state.debugger.unnumbered_breakpoints());
    breakpoints.extend(extra.clone());
    let run = context.state.debugger.run_mut()?;
    let hit = run.timeline.run(&breakpoints, goal, &mut RunContext::new(limits, context.output));
    if let (Some(extra), Ok(None)) = (extra, &hit) {
        context.output.say(format!("No step on the way used {extra}."));
    }
    let moved = hit.map(|hit| announce(context, hit));
    arrive(context, moved, true)
}

pub fn continue_run(context: &mut Context, _: &str) -> Result<()> {
    run_until(context, None, None)
}

pub fn next(context: &mut Context, _: &str) -> Result<()> {
    let goal = context.state.debugger.unfinished()?.machine().inspector().goal(Skip::Over);
    run_until(context, None, goal)
}

pub fn out(context: &mut Context, _: &str) -> Result<()> {
    let goal = context.state.debugger.unfinished()?.machine().inspector().goal(Skip::Out);
    let language = context.state.language();
    if !language.has_calls_and_cells() {
        return Err(Diagnostic::usage(format!("steplab cannot tell which steps of {} are calls", language.name()))
            .hint("`:next` finishes the redex in hand, and `:until RULE` runs to a rule"));
    }
    goal.ok_or_else(|| Diagnostic::usage("the run is not inside a call").hint("`:continue` runs it to the end"))?;
    run_until(context, None, goal)
}

pub fn until(context: &mut Context, name: &str) -> Result<()> {
    let rule = context.state.registry.step_rule(&*context.state.language(), name)?;
    run_until(context, Some(Breakpoint::Rule(rule)), None)
}

pub fn reverse(context: &mut Context, _: &str) -> Result<()> {
    let (limits, breakpoints) = (context.limits(), context.state.debugger.unnumbered_breakpoints());
    let run = context.state.debugger.run_mut()?;
    let hit = run.timeline.reverse(&breakpoints, &mut RunContext::new(limits, &mut Muted::new(context.output)));
    let moved = hit.map(|hit| announce(context, hit));
    arrive(context, moved, false)
}

fn seek(context: &mut Context, target: u64) -> Result<()> {
    let limits = context.limits();
    let run = context.state.debugger.run_mut()?;
    let moved = run.timeline.seek(target, &mut RunContext::new(limits, &mut Muted::new(context.output)));
    let position = run.timeline.position();
    if position < target && run.timeline.machine().ending().is_some() {
        context.output.say(format!("The run ends at step {}.", grouped(position)));
    }
    arrive(context, moved, false)
}

pub fn goto(context: &mut Context, argument: &str) -> Result<()> {
    seek(context, number(argument)?)
}

pub fn back(context: &mut Context, argument: &str) -> Result<()> {
    let count = if argument.is_empty() { 1 } else { number(argument)? };
    let position = context.state.debugger.timeline()?.position();
    if count > position {
        context.output.say("The run starts at step 0.");
    }
    seek(context, position.saturating_sub(count))
}

pub fn restart(context: &mut Context, _: &str) -> Result<()> {
    seek(context, 0)
}

pub fn abort(context: &mut Context, _: &str) -> Result<()> {
    if let Some(quiz) = context.state.quiz.take() {
        context.output.remark(quiz.score());
    } else if context.state.debugger.is_paused() {
        context.state.debugger.run = None;
        context.output.say("The run is abandoned.");
    } else {
        context.output.say("No run is paused.");
    }
    Ok(())
}
