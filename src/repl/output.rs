//! Where the REPL's output goes: to the host at its own width, and to the transcript at 80 columns.

use super::facts::Fact;
use super::hints::for_prompt;
use super::host::{Host, Stream};
use crate::render::{Page, Screen, harmless};
use crate::semantics::words::clipped;
use crate::semantics::{Answer, Diagnostic, Fault, Limits, Markup, Observer, Result, Style};

pub struct Output<'h> {
    pub host: &'h mut dyn Host,
    /// Off for `steplab replay`, which shows only differences.
    pub is_shown: bool,
    pub was_interrupted: bool,
    /// Kept only while a transcript in an older format is played.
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
        self.limits = limits;
        self.entry_start = self.recorded.text.len();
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
        self.record(fact, &draw);
        self.aside(draw);
    }

    fn record(&mut self, fact: impl FnOnce() -> Fact, draw: impl Fn(&mut Page)) {
        let start = self.recorded.text.len();
        draw(&mut self.recorded);
        if let Some(facts) = &mut self.facts {
            facts.push(match fact() {
                Fact::Wording => Fact::Wording,
                line @ Fact::Line(_) => line,
                fact => Fact::AnyOf(vec![fact, Fact::shown(&self.recorded.text[start..])]),
            });
        }
    }

    /// Shows lines that stay whole in a pipe and a transcript. `draw` is told whether to wrap them, as for a person.
    pub fn show_whole(&mut self, draw: impl Fn(&mut Page, bool)) {
        self.record(|| Fact::drawn(|page| draw(page, false)), |page| draw(page, false));
        let wraps = self.host.is_interactive();
        self.aside(|page| draw(page, wraps));
    }

    pub fn answer(&mut self, answer: &Answer) {
        self.show_whole(|page, wraps| page.answer_wrapped(answer, wraps));
    }

    /// Shows something that the older formats did not have, and so is no fact.
    pub fn add(&mut self, draw: impl Fn(&mut Page)) {
        draw(&mut self.recorded);
        self.aside(draw);
    }

    pub fn note(&mut self, text: impl AsRef<str>) {
        self.add(|page| page.paragraph(Markup::styled(Style::Faint, text.as_ref())));
    }

    /// Marks the entry as one whose result used to be wrong.
    pub fn excuse(&mut self) {
        self.facts.iter_mut().for_each(|facts| facts.push(Fact::Corrected));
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
        self.complain(error, |page, error| page.diagnostic(error, None));
    }

    /// A warning is no fact.
    pub fn warn(&mut self, warning: &Diagnostic) {
        self.complain(warning, Page::warning);
    }

    fn complain(&mut self, diagnostic: &Diagnostic, draw: impl Fn(&mut Page, &Diagnostic)) {
        draw(&mut self.recorded, diagnostic);
        if self.is_shown && !self.host.is_closed() {
            let shown = if self.host.is_interactive() { for_prompt(diagnostic.clone()) } else { diagnostic.clone() };
            self.host.show(Stream::Errors, &|page| draw(page, &shown));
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
