//! The commands that move through a run.

use std::rc::Rc;

use super::commands::number;
use super::entries::Workspace;
use super::output::Muted;
use super::{Recording, Repl};
use crate::debugger::{Breakpoint, Timeline, count_rules};
use crate::render::Page;
use crate::semantics::words::grouped;
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, Goal, Limits, Machine, Markup, Observer, Result, RunContext, Session, Silence,
    Stride, Style, TraceStep,
};

/// The current run, paused or ended.
pub struct Run {
    pub timeline: Timeline,
    /// For a stepped run, the session it began in. It counts only while that is still the
    /// current session, so it counts once however often it is walked.
    origin: Option<Rc<dyn Session>>,
    /// The prompt is `step>`.
    is_paused: bool,
}

impl Run {
    pub fn new(machine: Box<dyn Machine>, origin: Option<Rc<dyn Session>>) -> Self {
        Self { timeline: Timeline::new(machine), origin, is_paused: false }
    }

    pub fn was_stepped(&self) -> bool {
        self.origin.is_some()
    }
}

fn no_run() -> Diagnostic {
    Diagnostic::usage("there is no run to look at").hint("start one with `:step EXPR` or `:step @FILE`")
}

/// Digits, perhaps grouped as our own messages group them. `1,2` is a program.
fn is_count(text: &str) -> bool {
    text.bytes().all(|digit| digit.is_ascii_digit()) || number(text).is_ok_and(|count| grouped(count) == text)
}

fn draw(page: &mut Page, moment: &TraceStep, machine: &dyn Machine) {
    page.moment(moment, matches!(machine.ending(), Some(Ok(()))));
}

impl Repl<'_> {
    pub(super) fn is_stepping(&self) -> bool {
        self.paused().is_some()
    }

    pub(super) fn paused(&self) -> Option<&(dyn Machine + 'static)> {
        self.state.run.as_ref().filter(|run| run.is_paused).map(|run| run.timeline.machine())
    }

    pub(super) fn timeline(&self) -> Result<&Timeline> {
        self.state.run.as_ref().map(|run| &run.timeline).ok_or_else(no_run)
    }

    /// The run's timeline, unless the run is at its end.
    fn unfinished(&self) -> Result<&Timeline> {
        let timeline = self.timeline()?;
        let ended = || Diagnostic::usage(format!("the run has ended, at step {}", grouped(timeline.position())));
        match timeline.machine().ending() {
            Some(_) => Err(ended().hint("`:back` and `:restart` go back into it, and `:step EXPR` starts another")),
            None => Ok(timeline),
        }
    }

    /// Makes `entry` the current run, and shows step 0.
    pub(super) fn begin(&mut self, entry: Entry) -> Result<()> {
        let session = Rc::clone(&self.workspace().session);
        let run = Run::new(session.start(&entry)?, Some(session));
        let moment = run.timeline.moment(self.state.settings.view(), &self.limits())?;
        self.output.show(|page| draw(page, &moment, run.timeline.machine()));
        self.state.run = Some(run);
        self.settle()
    }

    pub(super) fn step(&mut self, argument: &str) -> Result<()> {
        // One `:step 3` too many must not replace the run that has just ended by the program `3`.
        let counts = self.is_stepping() || self.state.run.as_ref().is_some_and(Run::was_stepped);
        let count = match argument {
            "" => 1,
            _ if counts && is_count(argument) => number(argument)?,
            _ => return self.program(argument).and_then(|entry| self.begin(entry)),
        };
        self.unfinished()?;
        match self.take_steps(count) {
            Err(error) => self.arrive(Err(error), true),
            Ok(()) => self.settle(),
        }
    }

    fn take_steps(&mut self, count: u64) -> Result<()> {
        let (limits, options) = (self.limits(), self.state.settings.view());
        let (run, output) = (self.state.run.as_mut().ok_or_else(no_run)?, &mut self.output);
        run.timeline.step(count, options, &mut RunContext::new(limits, &mut Silence), |moment, machine| {
            output.show(|page| draw(page, moment, machine));
            output.check_room(0).and_then(|()| output.poll(moment.number))
        })
    }

    pub(super) fn trace(&mut self, argument: &str) -> Result<()> {
        let entry = self.program(argument)?;
        let earlier = self.state.run.take();
        let limits = Limits { steps: self.state.settings.trace_steps().min(entry.limits.steps), ..entry.limits };
        let outcome = self.begin(entry).and_then(|()| {
            if self.is_stepping() {
                self.take_steps(limits.steps)?;
                self.settle()?;
            }
            self.paused().map_or(Ok(()), |machine| machine.verdict(&limits))
        });
        match &mut self.state.run {
            Some(run) if !outcome.as_ref().is_err_and(|error| error.fault == Fault::Interrupted) => {
                run.is_paused = false
            }
            run => *run = earlier,
        }
        outcome
    }

    /// After a move: pauses the run, or reports its end and lets it count.
    fn settle(&mut self) -> Result<()> {
        let (limits, current) = (self.limits(), Rc::clone(&self.workspace().session));
        let run = self.state.run.as_mut().ok_or_else(no_run)?;
        let machine = run.timeline.machine();
        run.is_paused = machine.ending().is_none();
        if run.is_paused && machine.steps() < limits.steps {
            return Ok(());
        }
        machine.verdict(&limits)?;
        let answer = machine.answer(Answer::SCREEN_BUDGET);
        self.output.show(|page| page.answer(&answer));
        if run.origin.as_ref().is_some_and(|origin| Rc::ptr_eq(origin, &current)) {
            *self.workspace() = Workspace::holding(machine.session());
        }
        Ok(())
    }

    /// Shows where a move has ended. With `was_loud`, what its last step printed has been shown already.
    fn arrive(&mut self, moved: Result<()>, was_loud: bool) -> Result<()> {
        let is_interrupted = moved.as_ref().is_err_and(|error| error.fault == Fault::Interrupted);
        if let Err(error) = &moved {
            self.output.error(error);
        }
        if is_interrupted {
            // Ctrl-C cannot be replayed, but going to the same step can.
            self.output.end_entry();
            self.recording = Recording::As(format!(":goto {}", self.timeline()?.position()));
        }
        let timeline = self.timeline()?;
        // Describing the step would mean running out of memory a second time.
        if !matches!(timeline.machine().ending(), Some(Err(error)) if error.fault == Fault::Limit) {
            let mut moment = timeline.moment(self.state.settings.view(), &self.limits())?;
            moment.printed.retain(|_| !was_loud || is_interrupted);
            let has_ended_well = matches!(timeline.machine().ending(), Some(Ok(())));
            self.output.show(|page| page.moment(&moment, has_ended_well));
        }
        self.settle()
    }

    fn announce(&mut self, hit: Option<usize>) {
        if let Some((number, breakpoint)) = hit.and_then(|index| self.state.breakpoints.get(index)) {
            self.output.say(Markup::styled(Style::Heading, format!("Breakpoint {number}: {breakpoint}")));
        }
    }

    fn breakpoints(&self) -> Vec<Breakpoint> {
        self.state.breakpoints.iter().map(|(_, breakpoint)| breakpoint.clone()).collect()
    }

    /// Runs forward until a breakpoint, `extra` or `goal`.
    fn run_until(&mut self, extra: Option<Breakpoint>, goal: Option<Goal>) -> Result<()> {
        self.unfinished()?;
        let (limits, mut breakpoints) = (self.limits(), self.breakpoints());
        breakpoints.extend(extra.clone());
        let run = self.state.run.as_mut().ok_or_else(no_run)?;
        let hit = run.timeline.run(&breakpoints, goal, &mut RunContext::new(limits, &mut self.output));
        if let (Some(extra), Ok(None)) = (extra, &hit) {
            self.output.say(format!("No step on the way used {extra}."));
        }
        let moved = hit.map(|hit| self.announce(hit));
        self.arrive(moved, true)
    }

    pub(super) fn continue_run(&mut self, _: &str) -> Result<()> {
        self.run_until(None, None)
    }

    pub(super) fn next(&mut self, _: &str) -> Result<()> {
        let goal = self.unfinished()?.machine().inspector().goal(Stride::Over);
        self.run_until(None, goal)
    }

    pub(super) fn out(&mut self, _: &str) -> Result<()> {
        let goal = self.unfinished()?.machine().inspector().goal(Stride::Out);
        goal.ok_or_else(|| Diagnostic::usage("the run is not inside a call").hint("`:continue` runs it to the end"))?;
        self.run_until(None, goal)
    }

    pub(super) fn until(&mut self, name: &str) -> Result<()> {
        self.run_until(Some(Breakpoint::Rule(self.registry.step_rule(&*self.state.language, name)?)), None)
    }

    pub(super) fn reverse(&mut self, _: &str) -> Result<()> {
        let (limits, breakpoints) = (self.limits(), self.breakpoints());
        let run = self.state.run.as_mut().ok_or_else(no_run)?;
        let hit = run.timeline.reverse(&breakpoints, &mut RunContext::new(limits, &mut Muted::new(&mut self.output)));
        let moved = hit.map(|hit| self.announce(hit));
        self.arrive(moved, false)
    }

    fn seek(&mut self, target: u64) -> Result<()> {
        let limits = self.limits();
        let run = self.state.run.as_mut().ok_or_else(no_run)?;
        let moved = run.timeline.seek(target, &mut RunContext::new(limits, &mut Muted::new(&mut self.output)));
        let position = run.timeline.position();
        if position < target && run.timeline.machine().ending().is_some() {
            self.output.say(format!("The run ends at step {}.", grouped(position)));
        }
        self.arrive(moved, false)
    }

    pub(super) fn goto(&mut self, argument: &str) -> Result<()> {
        self.seek(number(argument)?)
    }

    pub(super) fn back(&mut self, argument: &str) -> Result<()> {
        let count = if argument.is_empty() { 1 } else { number(argument)? };
        let position = self.timeline()?.position();
        if count > position {
            self.output.say("The run starts at step 0.");
        }
        self.seek(position.saturating_sub(count))
    }

    pub(super) fn restart(&mut self, _: &str) -> Result<()> {
        self.seek(0)
    }

    pub(super) fn abort(&mut self, _: &str) -> Result<()> {
        if let Some(quiz) = self.state.quiz.take() {
            self.output.say(quiz.score());
        } else if self.is_stepping() {
            self.state.run = None;
            self.output.say("The run is abandoned.");
        } else {
            self.output.say("No run is paused.");
        }
        Ok(())
    }

    pub(super) fn show_context(&mut self, _: &str) -> Result<()> {
        const MOST_FRAMES: usize = 20;
        let machine = self.timeline()?.machine();
        let (frames, depth) = (machine.inspector().context(MOST_FRAMES), machine.inspector().depth());
        if frames.is_empty() {
            self.output.say("The run has ended, so it has no context; `:back` goes to the step before.");
        }
        self.output.show(|page| page.context(&frames, depth));
        Ok(())
    }

    pub(super) fn show_stats(&mut self, _: &str) -> Result<()> {
        let (limits, timeline) = (self.limits(), self.timeline()?);
        let (mut machine, position) = (timeline.machine_at(0, &limits)?, timeline.position());
        let (stats, outcome) =
            count_rules(&mut *machine, position, &mut RunContext::new(limits, &mut Muted::new(&mut self.output)));
        outcome.map(|()| self.output.show(|page| page.stats(&stats)))
    }
}
