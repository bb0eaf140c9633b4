//! Where the REPL's output goes: to the screen at its own width, and to the transcript at 80 columns.

use crate::native::console::Console;
use crate::render::{Page, Screen};
use crate::semantics::{Diagnostic, Fault, Limits, Markup, Observer, Result};

pub struct Output<'c> {
    pub console: &'c mut Console,
    /// Off for `steplab replay`, which shows only differences.
    pub is_shown: bool,
    pub was_interrupted: bool,
    recorded: Page,
    limits: Limits,
}

impl<'c> Output<'c> {
    pub fn new(console: &'c mut Console) -> Self {
        Self {
            console,
            is_shown: true,
            was_interrupted: false,
            recorded: Page::new(Screen::TRANSCRIPT),
            limits: Limits::default(),
        }
    }

    pub fn begin_entry(&mut self, limits: Limits) {
        self.limits = limits;
        self.console.begin_run();
    }

    /// What the entry has shown.
    pub fn end_entry(&mut self) -> String {
        self.console.flush();
        std::mem::take(&mut self.recorded.text)
    }

    pub fn show(&mut self, draw: impl Fn(&mut Page)) {
        draw(&mut self.recorded);
        self.aside(draw);
    }

    /// Shows something that is no part of any entry's output.
    pub fn aside(&mut self, draw: impl Fn(&mut Page)) {
        if self.is_shown {
            self.console.show(draw);
        }
    }

    pub fn say(&mut self, text: impl Into<Markup>) {
        let text = text.into();
        self.show(|page| page.paragraph(text.clone()));
    }

    pub fn error(&mut self, error: &Diagnostic) {
        self.was_interrupted |= error.fault == Fault::Interrupted;
        self.recorded.diagnostic(error, None);
        if self.is_shown && self.console.broken().is_none() {
            self.console.complain(|page| page.diagnostic(error, None));
        }
    }

    /// The transcript keeps all of an entry's output, so there is a limit to it.
    pub fn check_room(&self, more: usize) -> Result<()> {
        if self.recorded.text.len() + more > self.limits.output_bytes() {
            Err(self.limits.too_much_output())
        } else {
            Ok(())
        }
    }
}

impl Observer for Output<'_> {
    fn print(&mut self, line: &str) -> Result<()> {
        self.check_room(line.len() + 1)?;
        self.show(|page| page.verbatim(line));
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.console.poll(steps)
    }
}

/// Watches a run without showing what it prints, and keeps the first few lines.
pub struct Muted<'o, 'c> {
    output: &'o mut Output<'c>,
    pub first_lines: Vec<String>,
}

impl<'o, 'c> Muted<'o, 'c> {
    pub fn new(output: &'o mut Output<'c>) -> Self {
        Self { output, first_lines: Vec::new() }
    }
}

impl Observer for Muted<'_, '_> {
    fn print(&mut self, line: &str) -> Result<()> {
        const KEPT: usize = 40;
        match self.first_lines.len() {
            ..KEPT => self.first_lines.push(crate::semantics::words::clipped(line, 400)),
            KEPT => self.first_lines.push("…".to_owned()),
            _ => {}
        }
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.output.poll(steps)
    }
}
