//! What a running program prints, on its way to the console or into a line of JSON.

use std::cell::RefCell;

use crate::native::console::Console;
use crate::render::harmless;
use crate::semantics::{Limits, Observer, Result};

/// Where a program's output goes.
pub enum Destination {
    Printed,
    /// Held for a line of JSON, with its size in bytes.
    Held(Vec<String>, usize),
    Dropped,
}

impl Destination {
    pub fn held_if(json: bool, otherwise: Self) -> Self {
        if json { Self::Held(Vec::new(), 0) } else { otherwise }
    }
}

pub struct ProgramOutput<'a, 'c> {
    pub console: &'a RefCell<&'c mut Console>,
    pub destination: Destination,
    pub limits: Limits,
}

impl ProgramOutput<'_, '_> {
    pub fn held(self) -> Option<Vec<String>> {
        if let Destination::Held(lines, _) = self.destination { Some(lines) } else { None }
    }
}

impl Observer for ProgramOutput<'_, '_> {
    fn print(&mut self, line: &str) -> Result<()> {
        match &mut self.destination {
            Destination::Printed => {
                let mut console = self.console.borrow_mut();
                let line = if console.is_terminal() { harmless(line, &['\n', '\t']) } else { line.into() };
                console.write(&line);
                console.write("\n");
            }
            Destination::Held(lines, bytes) => {
                // Each line also costs its quotes and comma, so even empty ones add up.
                *bytes += line.len() + 3;
                if *bytes > self.limits.output_bytes() {
                    return Err(self.limits.too_much_output());
                }
                lines.push(line.to_owned());
            }
            Destination::Dropped => {}
        }
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.console.borrow_mut().poll(steps)
    }
}
