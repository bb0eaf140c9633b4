//! The latest entry, the run that can be walked, and the breakpoints that stop it.

use std::rc::Rc;

use crate::debugger::{Breakpoint, Scanner, Timeline};
use crate::semantics::words::{grouped, quoted};
use crate::semantics::{Derivation, Diagnostic, Entry, Limits, Machine, Result, Session, Source};

/// A run, paused or ended.
#[derive(Clone)]
pub struct CurrentRun {
    pub timeline: Timeline,
    pub entry: Entry,
    /// For a stepped run, the session it began in. It counts only while that is still the
    /// current session, so it counts once however often it is walked.
    pub origin: Option<Rc<dyn Session>>,
    /// The session that it left, once it has counted.
    pub left: Option<Rc<dyn Session>>,
    /// The prompt is `step>`.
    pub is_paused: bool,
}

impl CurrentRun {
    pub fn new(machine: Box<dyn Machine>, entry: &Entry, origin: Option<Rc<dyn Session>>) -> Self {
        Self { timeline: Timeline::new(machine), entry: entry.clone(), origin, left: None, is_paused: false }
    }

    /// What a sentence calls its program.
    pub fn title(&self) -> String {
        title(&self.entry.source)
    }
}

pub fn title(source: &Source) -> String {
    let words: Vec<&str> = source.text.split_whitespace().take(40).collect();
    source.name.clone().unwrap_or_else(|| quoted(&words.join(" ")))
}

/// What the latest entry with a program in it came to. A command that speaks of anything else must say so.
#[derive(Clone, Default)]
pub enum Latest {
    /// It is the debugger's run, or it moved through that.
    Run,
    /// With the program or goal that it is of.
    Derivation(Rc<Derivation>, Rc<Source>),
    /// It left nothing to look at, as a refused program or `:type` does.
    #[default]
    Other,
}

#[derive(Clone)]
pub struct NumberedBreakpoint {
    pub number: usize,
    pub breakpoint: Breakpoint,
    /// Its condition has failed in this run, and that has been reported.
    pub has_failed: bool,
}

/// All of it belongs to one language, and is dropped when that is left.
#[derive(Clone, Default)]
pub struct Debugger {
    /// As a replay of the transcript would have it.
    pub latest: Latest,
    /// A later entry was left out of the transcript, as one that is interrupted is.
    pub is_overtaken: bool,
    pub run: Option<CurrentRun>,
    /// The run that was last stepped, once plain entries have taken its place.
    pub set_aside: Option<CurrentRun>,
    pub breakpoints: Vec<NumberedBreakpoint>,
    /// The files read so far, for `:break LINE`.
    pub files: Vec<Rc<Source>>,
}

fn no_run() -> Diagnostic {
    Diagnostic::usage("there is no run to look at").hint("start one with `:step EXPR` or `:step @FILE`")
}

impl Debugger {
    pub fn paused(&self) -> Option<&(dyn Machine + 'static)> {
        self.run.as_ref().filter(|run| run.is_paused).map(|run| run.timeline.machine())
    }

    pub fn is_paused(&self) -> bool {
        self.paused().is_some()
    }

    /// Whether the run was begun with `:step` or `:trace`.
    pub fn was_stepped(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.origin.is_some())
    }

    /// The run, if it is the latest entry's.
    pub fn latest_run(&self) -> Option<&CurrentRun> {
        self.run.as_ref().filter(|_| matches!(self.latest, Latest::Run))
    }

    /// Makes `run` the latest. A stepped run that it displaces is set aside, unless `run` is stepped too or has failed.
    pub fn begin(&mut self, run: CurrentRun) {
        let is_aside = run.origin.is_none() && run.left.is_some();
        let stepped = self.run.replace(run).filter(|earlier| earlier.origin.is_some());
        self.set_aside = stepped.or(self.set_aside.take()).filter(|_| is_aside);
        self.set_latest(Latest::Run);
    }

    pub fn set_latest(&mut self, latest: Latest) {
        self.latest = latest;
        self.is_overtaken = false;
    }

    /// For an entry that stays out of the transcript, before which the latest was `earlier`.
    pub fn unrecord(&mut self, earlier: Latest) {
        if matches!(self.latest, Latest::Other) && !matches!(earlier, Latest::Other) {
            self.latest = earlier;
            self.is_overtaken = true;
        }
    }

    /// Lets each condition report a failure again, for a new run.
    pub fn forget_failures(&mut self) {
        self.breakpoints.iter_mut().for_each(|numbered| numbered.has_failed = false);
    }

    pub fn run_mut(&mut self) -> Result<&mut CurrentRun> {
        self.run.as_mut().ok_or_else(no_run)
    }

    pub fn timeline(&self) -> Result<&Timeline> {
        self.run.as_ref().map(|run| &run.timeline).ok_or_else(no_run)
    }

    /// The run's timeline, unless the run is at its end.
    pub fn unfinished(&self) -> Result<&Timeline> {
        let timeline = self.timeline()?;
        let ended = || Diagnostic::usage(format!("the run has ended, at step {}", grouped(timeline.position())));
        match timeline.machine().ending() {
            Some(_) => Err(ended().hint("`:back` and `:restart` go back into it, and `:step EXPR` starts another")),
            None => Ok(timeline),
        }
    }

    /// A scanner for the breakpoints, in their order, and then for `extra`.
    pub fn scanner(&self, extra: Option<&Breakpoint>, limits: Limits) -> Scanner {
        Scanner::new(self.breakpoints.iter().map(|numbered| &numbered.breakpoint).chain(extra), limits)
    }

    /// Adds `breakpoint` unless it is there already, and gives its number.
    pub fn add(&mut self, breakpoint: Breakpoint) -> usize {
        if let Some(known) = self.breakpoints.iter().find(|known| known.breakpoint == breakpoint) {
            return known.number;
        }
        let number = self.breakpoints.last().map_or(1, |last| last.number + 1);
        self.breakpoints.push(NumberedBreakpoint { number, breakpoint, has_failed: false });
        number
    }
}
