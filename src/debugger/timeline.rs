//! A run that can be walked in both directions. Going back is restoring a checkpoint and running forward.

use std::rc::Rc;

use super::breakpoints::Scanner;
use super::guided::{Chosen, Guided};
use super::tracer::Tracer;
use crate::semantics::{Goal, Limits, Machine, Result, RunContext, Silence, TraceStep, ViewOptions};

pub struct Timeline {
    machine: Box<dyn Machine>,
    /// In order, the first at step 0.
    checkpoints: Vec<Box<dyn Machine>>,
    /// Steps between checkpoints. It doubles whenever they outgrow their budget.
    interval: u64,
    /// Step 0, with no choice made.
    start: Rc<dyn Machine>,
    chosen: Rc<[Chosen]>,
}

impl Clone for Timeline {
    fn clone(&self) -> Self {
        let checkpoints = self.checkpoints.iter().map(|checkpoint| checkpoint.fork()).collect();
        Self {
            machine: self.machine.fork(),
            checkpoints,
            interval: self.interval,
            start: Rc::clone(&self.start),
            chosen: Rc::clone(&self.chosen),
        }
    }
}

impl Timeline {
    const MOST_CHECKPOINTS: usize = 256;
    const MOST_BYTES: usize = 40 << 20;

    pub fn new(machine: Box<dyn Machine>) -> Self {
        let start = machine.fork().into();
        Self { checkpoints: vec![machine.fork()], machine, interval: 1024, start, chosen: Rc::new([]) }
    }

    /// Makes `machine`, the one at `index` among this step's choices, the way on. Later choices are forgotten.
    pub fn choose(&mut self, index: usize, machine: Box<dyn Machine>) {
        let earlier = self.chosen.iter().filter(|chosen| chosen.machine.steps() < self.position());
        self.chosen = earlier.cloned().chain([Chosen { index, machine: machine.fork().into() }]).collect();
        self.machine = Guided::boxed(machine, &self.chosen);
        self.checkpoints = vec![Guided::boxed(self.start.fork(), &self.chosen)];
        if self.position() > 0 {
            self.checkpoints.push(self.machine.fork());
        }
    }

    /// The index among this step's choices of the one that the run takes.
    pub fn next_choice(&self) -> usize {
        self.chosen.iter().find(|chosen| chosen.machine.steps() == self.position()).map_or(0, |chosen| chosen.index)
    }

    pub fn has_choices_made(&self) -> bool {
        !self.chosen.is_empty()
    }

    pub fn machine(&self) -> &(dyn Machine + 'static) {
        &*self.machine
    }

    pub fn position(&self) -> u64 {
        self.machine.steps()
    }

    /// The latest checkpoint that is not past `step`.
    fn checkpoint_for(&self, step: u64) -> &dyn Machine {
        &*self.checkpoints[self.checkpoints.partition_point(|checkpoint| checkpoint.steps() <= step) - 1]
    }

    fn leave_checkpoint(&mut self) {
        let step = self.position();
        let is_due =
            step.is_multiple_of(self.interval) && self.checkpoints.last().is_some_and(|last| last.steps() < step);
        if !is_due || self.machine.ending().is_some() || self.machine.weight() > Self::MOST_BYTES / 2 {
            return;
        }
        self.checkpoints.push(self.machine.fork());
        let bytes = |checkpoints: &[Box<dyn Machine>]| {
            checkpoints[1..].iter().map(|checkpoint| checkpoint.weight()).sum::<usize>()
        };
        while self.checkpoints.len() > Self::MOST_CHECKPOINTS || bytes(&self.checkpoints) > Self::MOST_BYTES {
            self.interval *= 2;
            self.checkpoints.retain(|checkpoint| checkpoint.steps().is_multiple_of(self.interval));
        }
    }

    /// Runs forward to `target` or the end, sending the output on the way to the context.
    fn advance(&mut self, target: u64, context: &mut RunContext) -> Result<()> {
        while self.position() < target && self.machine.ending().is_none() {
            let next_checkpoint = (self.position() / self.interval + 1) * self.interval;
            self.machine.run_to(target.min(next_checkpoint), context)?;
            self.leave_checkpoint();
        }
        Ok(())
    }

    /// Moves to step `target`, or to the end if that comes first. Output on the way may or may not reach the context.
    pub fn seek(&mut self, target: u64, context: &mut RunContext) -> Result<()> {
        let checkpoint = self.checkpoint_for(target);
        if target < self.position() || checkpoint.steps() > self.position() {
            self.machine = checkpoint.fork();
        }
        self.advance(target.min(context.limits.steps.max(self.position())), context)
    }

    /// Runs to step `target`, unless a breakpoint is hit or the run ends first. Gives the breakpoint's index.
    pub fn run_to(&mut self, scanner: &mut Scanner, target: u64, context: &mut RunContext) -> Result<Option<usize>> {
        if scanner.is_empty() {
            return self.advance(target, context).map(|()| None);
        }
        scanner.attach(self.machine());
        self.scan(scanner, None, target, context)
    }

    /// Runs until a breakpoint is hit, `goal` is reached, or the run ends. Gives the breakpoint's index.
    pub fn run(
        &mut self,
        scanner: &mut Scanner,
        goal: Option<Goal>,
        context: &mut RunContext,
    ) -> Result<Option<usize>> {
        scanner.attach(self.machine());
        self.run_on(scanner, goal, context)
    }

    /// The same, where nothing but `scanner` has moved the run since [`Self::run`].
    pub fn run_on(
        &mut self,
        scanner: &mut Scanner,
        goal: Option<Goal>,
        context: &mut RunContext,
    ) -> Result<Option<usize>> {
        if scanner.is_empty() && goal.is_none() {
            return self.advance(context.limits.steps, context).map(|()| None);
        }
        self.scan(scanner, goal, context.limits.steps, context)
    }

    fn scan(
        &mut self,
        scanner: &mut Scanner,
        goal: Option<Goal>,
        target: u64,
        context: &mut RunContext,
    ) -> Result<Option<usize>> {
        while self.machine.ending().is_none() && self.position() < target {
            let hit = scanner.step(&mut *self.machine, context);
            self.leave_checkpoint();
            context.after_step(self.position())?;
            if hit.is_some() || goal.is_some_and(|goal| self.machine.inspector().has_reached(goal)) {
                return Ok(hit);
            }
        }
        Ok(None)
    }

    /// Goes back to the last hit before this step, or to step 0. Gives the breakpoint's index.
    pub fn reverse(&mut self, scanner: &mut Scanner, context: &mut RunContext) -> Result<Option<usize>> {
        let mut end = if scanner.is_empty() { 0 } else { self.position().saturating_sub(1) };
        let mut found = None;
        while end > 0 && found.is_none() {
            let mut machine = self.checkpoint_for(end - 1).fork();
            let start = machine.steps();
            scanner.attach(&*machine);
            while machine.steps() < end && machine.ending().is_none() {
                found = scanner.step(&mut *machine, context).map(|index| (machine.steps(), index)).or(found);
                context.after_step(machine.steps())?;
            }
            end = start;
        }
        self.seek(found.map_or(0, |(step, _)| step), context)?;
        Ok(found.map(|(_, index)| index))
    }

    /// Takes up to `count` steps, handing each to `show`.
    pub fn step(
        &mut self,
        count: u64,
        options: ViewOptions,
        context: &mut RunContext,
        mut show: impl FnMut(&TraceStep, &dyn Machine) -> Result<()>,
    ) -> Result<()> {
        let mut tracer = Tracer::new(self.machine(), options);
        for _ in 0..count.min(context.limits.steps.saturating_sub(self.position())) {
            let Some(step) = tracer.step(&mut *self.machine, &[], context)? else { break };
            self.leave_checkpoint();
            show(&step, self.machine())?;
        }
        Ok(())
    }

    /// A separate machine at `step`, which must not be past this one.
    pub fn machine_at(&self, step: u64, limits: &Limits) -> Result<Box<dyn Machine>> {
        let mut machine = self.checkpoint_for(step).fork();
        machine.run_to(step, &mut RunContext::new(*limits, &mut Silence))?;
        Ok(machine)
    }

    /// The current step, described just as when it was first taken.
    pub fn current_step(&self, options: ViewOptions, limits: &Limits) -> Result<TraceStep> {
        let mut machine = self.machine_at(self.position().saturating_sub(1), limits)?;
        let mut tracer = Tracer::new(&*machine, options);
        let step = match self.position() {
            0 => None,
            _ => tracer.step(&mut *machine, &[], &mut RunContext::new(*limits, &mut Silence))?,
        };
        Ok(step.unwrap_or_else(|| tracer.start(self.machine())))
    }
}
