//! Runs an entry that is not stepped.

use std::rc::Rc;

use super::loading::{session_for, start};
use super::stepping::{announce, arrive, has_effects, report_failures, show_result, with_undoing};
use crate::debugger::{Scanner, Timeline, period};
use crate::repl::context::Context;
use crate::repl::output::Muted;
use crate::repl::run::CurrentRun;
use crate::semantics::words::{counted, grouped};
use crate::semantics::{Diagnostic, Entry, Fault, JudgmentKind, Markup, Recorder, Result, RunContext, Session, Style};

/// What becomes of an entry's effects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effects {
    /// They count if it ends well, and it can be walked afterwards.
    Kept,
    /// They are dropped, for this reason.
    Dropped(&'static str),
}

/// For a rule file that has only big steps, or only types.
fn run_without_steps(context: &mut Context, session: &dyn Session, entry: &Entry, effects: Effects) -> Result<()> {
    if !context.state.language().has(JudgmentKind::Eval) {
        return session.type_of(entry, &mut Recorder::off()).map(|answer| context.output.answer(&answer));
    }
    let answer = session.evaluate(entry, &mut RunContext::new(entry.limits, context.output), &mut Recorder::off())?;
    context.output.answer(&answer);
    if effects == Effects::Kept {
        context.state.workspaces.current.note_value(&answer);
    }
    Ok(())
}

/// Runs as for a person: to the end or a breakpoint, looking now and then whether the run goes round in a circle.
fn run_watched(
    context: &mut Context,
    timeline: &mut Timeline,
    scanner: &mut Scanner,
    entry: &Entry,
) -> Result<Option<usize>> {
    let mut pause = 1024;
    loop {
        let target = entry.limits.steps.min(pause);
        let hit = timeline.run_to(scanner, target, &mut RunContext::new(entry.limits, context.output))?;
        if hit.is_some() || timeline.machine().ending().is_some() || target == entry.limits.steps {
            return Ok(hit);
        }
        if let Some(period) = period(timeline.machine(), (pause / 4096).clamp(200, 20_000), &entry.limits) {
            context.rely_on_person()?;
            let interval = if period == 1 { "step".to_owned() } else { counted(period, "step") };
            let message =
                format!("the run never ends: it comes back to the same state every {interval}, and prints nothing");
            return Err(Diagnostic::limit(message).hint("`:step` before the program shows how"));
        }
        pause = pause.saturating_mul(2);
    }
}

/// A script expects its entries to finish, so in a pipe they do, with a word on the first breakpoint that was passed.
fn mention_breakpoints(context: &mut Context, timeline: &Timeline, entry: &Entry) -> Result<()> {
    const SEARCHED: u64 = 100_000;
    let mut scanner = context.state.debugger.scanner(None, entry.limits);
    let mut again = Timeline::new(timeline.machine_at(0, &entry.limits)?);
    let target = timeline.position().min(SEARCHED);
    let hit =
        again.run_to(&mut scanner, target, &mut RunContext::new(entry.limits, &mut Muted::new(context.output)))?;
    report_failures(context, &mut scanner);
    let passed = match hit.map(|index| &context.state.debugger.breakpoints[index]) {
        Some(hit) => format!("Breakpoint {} was passed at step {}", hit.number, grouped(again.position())),
        None if timeline.position() > SEARCHED => "A breakpoint may have been passed".to_owned(),
        None => return Ok(()),
    };
    context.output.note(format!("({passed}: here only a run begun with `:step` stops.)"));
    Ok(())
}

/// Runs an entry in `session` to its end, or for a person to a breakpoint.
pub fn run_entry(context: &mut Context, session: &Rc<dyn Session>, entry: &Entry, effects: Effects) -> Result<()> {
    const HEAVIEST_KEPT: usize = 64 << 20;
    let seen = session_for(context, session, entry);
    if !context.state.language().has(JudgmentKind::Step) {
        return run_without_steps(context, &*seen, entry, effects);
    }
    let mut run = CurrentRun::new(start(context, &*seen, entry)?, entry, None);
    let has_breakpoints = effects == Effects::Kept && !context.state.debugger.breakpoints.is_empty();
    // A run that stops must be able to count later, which it does only from the current session.
    let stops =
        has_breakpoints && context.is_interactive() && Rc::ptr_eq(session, &context.state.workspaces.current.session);
    let mut scanner = if stops { context.state.debugger.scanner(None, entry.limits) } else { Scanner::default() };
    if has_breakpoints {
        context.state.debugger.forget_failures();
    }
    if stops {
        context.rely_on_person()?;
    }
    let hit = match context.is_interactive() {
        true => run_watched(context, &mut run.timeline, &mut scanner, entry),
        false => run.timeline.run(&mut scanner, None, &mut RunContext::new(entry.limits, context.output)),
    };
    report_failures(context, &mut scanner);
    if let Some(hit) = hit? {
        context.state.debugger.begin(CurrentRun { origin: Some(Rc::clone(session)), ..run });
        let moved = announce(context, Some(hit));
        return arrive(context, moved, true);
    }
    if has_breakpoints && !stops {
        mention_breakpoints(context, &run.timeline, entry)?;
    }
    let machine = run.timeline.machine();
    let outcome = machine.verdict(&entry.limits).map(|()| show_result(context.output, machine));
    if let Effects::Dropped(reason) = effects {
        if outcome.is_ok() && has_effects(&**session, machine) {
            context.output.say(Markup::styled(Style::Faint, format!("(not kept: {reason})")));
        }
        return outcome.map(drop);
    }
    let outcome = match outcome {
        Ok(answer) => {
            run.left = Some(context.state.workspaces.current.keep(entry.clone(), machine, &answer));
            Ok(())
        }
        Err(error) if error.fault == Fault::Runtime => Err(with_undoing(error, &**session, machine)),
        Err(error) => return Err(error),
    };
    let is_heavy = machine.weight() > HEAVIEST_KEPT;
    context.state.debugger.begin(run);
    context.state.debugger.run.take_if(|_| is_heavy);
    outcome
}
