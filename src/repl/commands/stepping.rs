//! The commands that move through a run.

use std::collections::HashMap;
use std::rc::Rc;

use super::loading::{note_program, program, session_for, start};
use crate::debugger::{Breakpoint, ConditionFailure, Scanner, Trigger};
use crate::repl::context::Context;
use crate::repl::facts::Fact;
use crate::repl::log::Recording;
use crate::repl::output::{Muted, Output};
use crate::repl::run::{CurrentRun, Debugger, Latest};
use crate::repl::settings::{Settings, number};
use crate::semantics::words::{counted, grouped, listed, quoted};
use crate::semantics::{
    Answer, Assignment, Diagnostic, Entry, Fault, Goal, LAST_VALUE, Layout, Limits, Machine, Markup, MemoryMap,
    Observer, Result, RunContext, Session, Silence, Skip, Style, TraceStep, ViewOptions,
};

/// Whether `argument` is a whole number. Its digits may be grouped as our own are, but `1,2` is a program.
pub fn is_number(argument: &str) -> bool {
    number(argument).is_ok_and(|count| grouped(count) == argument)
        || (!argument.is_empty() && argument.bytes().all(|digit| digit.is_ascii_digit()))
}

/// Whether `:step`'s argument is a number of steps.
pub fn is_count(argument: &str, debugger: &Debugger) -> bool {
    // One `:step 3` too many must not replace the run that has just ended by the program `3`.
    is_number(argument) && (debugger.is_paused() || debugger.was_stepped())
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
    let seen = session_for(context, &session, &entry);
    let run = CurrentRun::new(start(context, &*seen, &entry)?, &entry, Some(session));
    let step = run.timeline.current_step(context.state.settings.view(), &context.limits())?;
    show(context.output, &context.state.settings, &step, run.timeline.machine());
    context.state.debugger.begin(run);
    context.state.debugger.forget_failures();
    Ok(())
}

/// Before a move, which makes the run the latest again. At `step>` it is plain which run that is.
pub fn resume(context: &mut Context) -> Result<()> {
    context.state.debugger.timeline()?;
    if !context.state.debugger.is_paused() {
        context.name_run();
    }
    context.state.debugger.set_latest(Latest::Run);
    Ok(())
}

/// The same for a move forward.
pub fn resume_unfinished(context: &mut Context) -> Result<()> {
    context.state.debugger.unfinished()?;
    resume(context)
}

pub fn step(context: &mut Context, argument: &str) -> Result<()> {
    let count = match argument {
        "" => 1,
        _ if is_count(argument, &context.state.debugger) => number(argument)?,
        _ => {
            let entry = program(context, argument)?;
            argument.strip_prefix('@').into_iter().for_each(|file| note_program(context, file.trim_start(), true));
            return begin(context, entry).and_then(|()| settle(context));
        }
    };
    resume_unfinished(context)?;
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
    let earlier = context.state.debugger.clone();
    context.state.debugger.run = None;
    let limits = Limits { steps: context.state.settings.trace_steps().min(entry.limits.steps), ..entry.limits };
    let outcome = begin(context, entry).and_then(|()| conclude(context)).and_then(|()| {
        if context.state.debugger.is_paused() {
            take_steps(context, limits.steps)?;
            conclude(context)?;
        }
        context.state.debugger.paused().map_or(Ok(()), |machine| machine.verdict(&limits))
    });
    match &mut context.state.debugger.run {
        Some(run) if !outcome.as_ref().is_err_and(|error| error.fault == Fault::Interrupted) => run.is_paused = false,
        _ => context.state.debugger = earlier,
    }
    outcome
}

/// Shows the result of a run that has ended well.
pub fn show_result(output: &mut Output, machine: &dyn Machine) -> Answer {
    let answer = machine.answer(Answer::SCREEN_BUDGET);
    output.answer(&answer);
    let mut names = machine.inspector().names_of_result();
    names.retain(|name| name != LAST_VALUE);
    if !names.is_empty() {
        output.note(format!("= {}", listed(&names, "and")));
    }
    answer
}

/// Whether `machine`, which began in `session`, has declared a name or changed a cell that `:mem` shows.
pub fn has_effects(session: &dyn Session, machine: &dyn Machine) -> bool {
    let cells = |memory: Option<MemoryMap>| {
        memory.into_iter().flat_map(|memory| memory.cells).map(|used| (used.cell.address, used.cell.text))
    };
    let before: HashMap<String, String> = cells(session.memory_map()).collect();
    let is_changed = |(address, now): (String, String)| before.get(&address).is_some_and(|old| *old != now);
    !machine.answer(0).declared.is_empty()
        || machine.inspector().has_declared()
        || (!before.is_empty() && cells(machine.inspector().memory_map()).any(is_changed))
}

/// `error`, which has ended the run of `machine` from `session`, with a word on what that has undone.
pub fn with_undoing(error: Diagnostic, session: &dyn Session, machine: &dyn Machine) -> Diagnostic {
    let has_assigned = || session.stack().is_some() && session.bindings() != machine.session().bindings();
    let is_undone = error.fault == Fault::Runtime && (has_effects(session, machine) || has_assigned());
    error.hints(is_undone.then(|| "the entry has failed, so its declarations and assignments are undone".to_owned()))
}

/// Pauses the run, or reports its end and lets it count.
fn conclude(context: &mut Context) -> Result<()> {
    let (limits, workspace) = (context.limits(), &mut context.state.workspaces.current);
    let run = context.state.debugger.run_mut()?;
    let machine = run.timeline.machine();
    run.is_paused = machine.ending().is_none();
    if run.is_paused && machine.steps() < limits.steps {
        return Ok(());
    }
    let counts = run.origin.as_ref().is_some_and(|origin| Rc::ptr_eq(origin, &workspace.session));
    match machine.verdict(&limits) {
        Err(error) if counts => return Err(with_undoing(error, &*workspace.session, machine)),
        verdict => verdict?,
    }
    let answer = show_result(context.output, machine);
    if counts {
        run.left = Some(workspace.keep(run.entry.clone(), machine, &answer));
    }
    Ok(())
}

/// After a move: concludes it, and says if the next step is one of several.
fn settle(context: &mut Context) -> Result<()> {
    conclude(context)?;
    let limits = context.limits();
    let Some(machine) = context.state.debugger.paused() else { return Ok(()) };
    match machine.choices(&mut RunContext::new(limits, &mut Silence)).map_or(0, |choices| choices.len()) {
        0 | 1 => {}
        count => context.output.note(format!("({} can come next: `:choices` lists them)", counted(count, "step"))),
    }
    Ok(())
}

/// Shows where a move has ended. With `was_loud`, what its last step printed has been shown already.
pub fn arrive(context: &mut Context, moved: Result<()>, was_loud: bool) -> Result<()> {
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

/// Reports each condition that has failed for the first time in this run.
pub fn report_failures(context: &mut Context, scanner: &mut Scanner) {
    for ConditionFailure { index, step, error } in scanner.failures.drain(..) {
        let Some(numbered) = context.state.debugger.breakpoints.get_mut(index) else { continue };
        if !std::mem::replace(&mut numbered.has_failed, true) {
            let (number, step) = (numbered.number, grouped(step));
            let code = quoted(numbered.breakpoint.condition.as_deref().unwrap_or_default());
            let warning =
                Diagnostic::usage(format!("the condition {code} of breakpoint {number} fails at step {step}: {error}"));
            let consequence = "it counts as false wherever it fails, which is not reported again in this run";
            context.output.warn(&warning.hints(error.hints.iter().cloned()).hint(consequence));
        }
    }
}

/// Names the breakpoint that the run has stopped at, and for a watch the old value and the new.
pub fn announce(context: &mut Context, hit: Option<usize>) -> Result<()> {
    let (limits, debugger) = (context.limits(), &context.state.debugger);
    let Some(numbered) = hit.and_then(|index| debugger.breakpoints.get(index)) else { return Ok(()) };
    context
        .output
        .say(Markup::styled(Style::Heading, format!("Breakpoint {}: {}", numbered.number, numbered.breakpoint)));
    if let Trigger::Watch(_) = numbered.breakpoint.trigger {
        let timeline = debugger.timeline()?;
        let before = timeline.machine_at(timeline.position().saturating_sub(1), &limits)?;
        if let Some(Assignment { old, new }) = before.inspector().next_assignment() {
            context.output.add(|page| {
                page.hanging(&Markup::styled(Style::Faint, "  old: "), &old.as_deref().unwrap_or("(none)").into());
                page.hanging(&Markup::styled(Style::Faint, "  new: "), &new.as_str().into());
            });
        }
    }
    Ok(())
}

/// Where a move forward is to stop, besides the breakpoints and the end.
#[derive(Default)]
struct Stop {
    rule: Option<Breakpoint>,
    goal: Option<Goal>,
    /// How many hits of breakpoints do not stop it.
    passes: u64,
}

fn run_until(context: &mut Context, stop: Stop) -> Result<()> {
    resume_unfinished(context)?;
    let limits = context.limits();
    let mut scanner = context.state.debugger.scanner(stop.rule.as_ref(), limits);
    let timeline = &mut context.state.debugger.run_mut()?.timeline;
    let running = &mut RunContext::new(limits, context.output);
    let (mut hit, mut passed) = (timeline.run(&mut scanner, stop.goal, running), 0);
    while passed < stop.passes && matches!(hit, Ok(Some(_))) {
        passed += 1;
        hit = timeline.run_on(&mut scanner, None, running);
    }
    report_failures(context, &mut scanner);
    if let (Some(rule), Ok(None)) = (stop.rule, &hit) {
        context.output.say(format!("No step on the way used {rule}."));
    }
    if stop.passes > 0 && hit.is_ok() {
        context.output.note(format!("Passed {}.", counted(passed, "hit")));
    }
    let moved = hit.and_then(|hit| announce(context, hit));
    arrive(context, moved, true)
}

pub fn continue_run(context: &mut Context, argument: &str) -> Result<()> {
    let passes = if argument.is_empty() { 0 } else { number(argument)? };
    run_until(context, Stop { passes, ..Stop::default() })
}

pub fn next(context: &mut Context, _: &str) -> Result<()> {
    let goal = context.state.debugger.unfinished()?.machine().inspector().goal(Skip::Over);
    run_until(context, Stop { goal, ..Stop::default() })
}

pub fn out(context: &mut Context, _: &str) -> Result<()> {
    let goal = context.state.debugger.unfinished()?.machine().inspector().goal(Skip::Out);
    let language = context.state.language();
    if !language.has_calls_and_cells() {
        return Err(Diagnostic::usage(format!("steplab cannot tell which steps of {} are calls", language.name()))
            .hint("`:next` finishes the redex in hand, and `:until RULE` runs to a rule"));
    }
    goal.ok_or_else(|| Diagnostic::usage("the run is not inside a call").hint("`:continue` runs it to the end"))?;
    run_until(context, Stop { goal, ..Stop::default() })
}

pub fn until(context: &mut Context, name: &str) -> Result<()> {
    let rule = context.state.registry.step_rule(&*context.state.language(), name)?;
    let rule = Some(Breakpoint { trigger: Trigger::Rule(rule), condition: None });
    run_until(context, Stop { rule, ..Stop::default() })
}

pub fn reverse(context: &mut Context, _: &str) -> Result<()> {
    resume(context)?;
    let limits = context.limits();
    let mut scanner = context.state.debugger.scanner(None, limits);
    let run = context.state.debugger.run_mut()?;
    let hit = run.timeline.reverse(&mut scanner, &mut RunContext::new(limits, &mut Muted::new(context.output)));
    report_failures(context, &mut scanner);
    let moved = hit.and_then(|hit| announce(context, hit));
    arrive(context, moved, false)
}

fn seek(context: &mut Context, target: u64) -> Result<()> {
    resume(context)?;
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
    resume(context)?;
    let position = context.state.debugger.timeline()?.position();
    if count > position {
        context.output.say("The run starts at step 0.");
    }
    seek(context, position.saturating_sub(count))
}

pub fn restart(context: &mut Context, _: &str) -> Result<()> {
    seek(context, 0)
}

pub fn revisit(context: &mut Context, _: &str) -> Result<()> {
    let debugger = &mut context.state.debugger;
    match debugger.set_aside.take() {
        Some(run) => debugger.begin(run),
        None if debugger.was_stepped() => debugger.set_latest(Latest::Run),
        None => {
            let error = Diagnostic::usage("there is no stepped run to return to");
            return Err(error.hint("start one with `:step EXPR` or `:trace EXPR`"));
        }
    }
    let run = debugger.run_mut()?;
    context.output.say(format!("Back in the run of {}, at step {}.", run.title(), grouped(run.timeline.position())));
    Ok(())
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
