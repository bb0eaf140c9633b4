//! A run's link to the world outside: its limits, its output, and the chance to be stopped.

use super::diagnostic::{Diagnostic, Result};
use super::limits::Limits;

/// Watches a run. An error from either method pauses it.
pub trait Observer {
    fn print(&mut self, line: &str) -> Result<()>;

    /// Called every so often with the number of steps taken.
    fn poll(&mut self, _steps: u64) -> Result<()> {
        Ok(())
    }
}

/// Drops all output.
pub struct Silence;

impl Observer for Silence {
    fn print(&mut self, _line: &str) -> Result<()> {
        Ok(())
    }
}

/// Keeps all output.
impl Observer for Vec<String> {
    fn print(&mut self, line: &str) -> Result<()> {
        self.push(line.to_owned());
        Ok(())
    }
}

pub struct RunContext<'o> {
    pub limits: Limits,
    /// The step count at which a machine must hand control back. Its inner loop checks nothing else.
    pub until: u64,
    observer: &'o mut dyn Observer,
    objection: Option<Diagnostic>,
}

impl<'o> RunContext<'o> {
    /// Steps between polls: few enough that Ctrl-C feels instant.
    pub const BATCH: u64 = 1 << 16;

    pub fn new(limits: Limits, observer: &'o mut dyn Observer) -> Self {
        Self { limits, until: 0, observer, objection: None }
    }

    pub fn print(&mut self, line: &str) {
        if let Err(objection) = self.observer.print(line) {
            self.objection = Some(objection);
        }
        self.poll_soon();
    }

    /// Ends the batch early, after a step that took long.
    pub fn poll_soon(&mut self) {
        self.until = 0;
    }

    /// Whether the observer has refused some output.
    pub fn objection(&mut self) -> Result<()> {
        self.objection.take().map_or(Ok(()), Err)
    }

    /// For a caller that takes single steps: polls as often as a batch would.
    pub fn after_step(&mut self, steps: u64) -> Result<()> {
        if steps < self.until && self.until - steps <= Self::BATCH {
            return Ok(());
        }
        self.until = steps + Self::BATCH;
        self.poll(steps)
    }

    /// Asks whether the run may go on.
    pub fn poll(&mut self, steps: u64) -> Result<()> {
        self.objection()?;
        self.observer.poll(steps)
    }
}
