//! Where the REPL's output goes: to the host at its own width, and to the transcript at 80 columns.

use super::facts::Fact;
use super::host::{Host, Stream};
use crate::render::{Page, Screen, harmless};
use crate::semantics::words::clipped;
use crate::semantics::{Diagnostic, Fault, Limits, Markup, Observer, Result};

pub struct Output<'h> {
    pub host: &'h mut dyn Host,
    /// Off for `steplab replay`, which shows only differences.
    pub is_shown: bool,
    pub was_interrupted: bool,
    /// Kept only while a format 1 transcript is played.
    pub facts: Option<Vec<Fact>>,
    recorded: Page,
    /// Where the entry in hand starts in `recorded`.
    entry_start: usize,
    limits: Limits,
}

impl<'h> Output<'h> {
    pub fn new(host: &'h mut dyn Host) -> Self {
        Self {
            host,
            is_shown: true,
            was_interrupted: false,
            facts: None,
            recorded: Page::new(Screen::TRANSCRIPT),
            entry_start: 0,
            limits: Limits::default(),
        }
    }

    pub fn hidden(host: &'h mut dyn Host) -> Self {
        Self { is_shown: false, ..Self::new(host) }
    }

    pub fn begin_entry(&mut self, limits: Limits) {
        (self.limits, self.entry_start) = (limits, self.recorded.text.len());
        self.host.begin_entry();
    }

    /// Leaves what the entry has shown so far out of the transcript.
    pub fn restart_entry(&mut self) {
        self.recorded.text.truncate(self.entry_start);
    }

    /// What the entry has shown.
    pub fn end_entry(&mut self) -> String {
        self.host.flush();
        self.recorded.text[self.entry_start..].to_owned()
    }

    /// All that has been shown since [`Self::forget`].
    pub fn recorded(&self) -> &str {
        &self.recorded.text
    }

    pub fn forget(&mut self) {
        self.recorded.text.clear();
        self.entry_start = 0;
        self.facts.iter_mut().for_each(Vec::clear);
    }

    /// Shows something whose meaning is `fact`.
    pub fn show_as(&mut self, fact: impl FnOnce() -> Fact, draw: impl Fn(&mut Page)) {
        if let Some(facts) = &mut self.facts {
            facts.push(fact());
        }
        draw(&mut self.recorded);
        self.aside(draw);
    }

    /// Shows something of which every word counts.
    pub fn show(&mut self, draw: impl Fn(&mut Page)) {
        self.show_as(|| Fact::drawn(&draw), &draw);
    }

    pub fn say(&mut self, text: impl Into<Markup>) {
        let text = text.into();
        self.show(|page| page.paragraph(text.clone()));
    }

    /// Shows help, an explanation or a quiz, whose words have changed since format 1.
    pub fn explain(&mut self, draw: impl Fn(&mut Page)) {
        self.show_as(|| Fact::Wording, draw);
    }

    pub fn remark(&mut self, text: impl Into<Markup>) {
        let text = text.into();
        self.explain(|page| page.paragraph(text.clone()));
    }

    /// Shows something that is no part of any entry's output.
    pub fn aside(&mut self, draw: impl Fn(&mut Page)) {
        if self.is_shown {
            self.host.show(Stream::Output, &draw);
        }
    }

    pub fn error(&mut self, error: &Diagnostic) {
        self.was_interrupted |= error.fault == Fault::Interrupted;
        self.facts.iter_mut().for_each(|facts| facts.push(Fact::error(error)));
        self.complain(|page| page.diagnostic(error, None));
    }

    /// Format 1 had no warnings, so a warning is no fact.
    pub fn warn(&mut self, warning: &Diagnostic) {
        self.complain(|page| page.warning(warning));
    }

    fn complain(&mut self, draw: impl Fn(&mut Page)) {
        draw(&mut self.recorded);
        if self.is_shown && !self.host.is_closed() {
            self.host.show(Stream::Errors, &draw);
        }
    }

    /// The transcript keeps all of an entry's output, so there is a limit to it.
    pub fn check_room(&self, more: usize) -> Result<()> {
        let is_full = self.recorded.text.len() - self.entry_start + more > self.limits.output_bytes();
        if is_full { Err(self.limits.too_much_output()) } else { Ok(()) }
    }
}

impl Observer for Output<'_> {
    fn print(&mut self, text: &str) -> Result<()> {
        self.check_room(text.len() + 1)?;
        for line in text.split('\n') {
            self.show_as(|| Fact::Line(harmless(line, &['\t']).into_owned()), |page| page.verbatim(line));
        }
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.host.poll(steps)
    }
}

/// Watches a run without showing what it prints, and keeps the first few lines.
pub struct Muted<'h> {
    host: &'h mut dyn Host,
    pub first_lines: Vec<String>,
}

impl<'h> Muted<'h> {
    pub fn new(output: &'h mut Output) -> Self {
        Self { host: &mut *output.host, first_lines: Vec::new() }
    }
}

impl Observer for Muted<'_> {
    fn print(&mut self, line: &str) -> Result<()> {
        const KEPT: usize = 40;
        match self.first_lines.len() {
            ..KEPT => self.first_lines.push(clipped(line, 400)),
            KEPT => self.first_lines.push("…".to_owned()),
            _ => {}
        }
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.host.poll(steps)
    }
}
