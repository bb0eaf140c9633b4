//! A run, as states with a labelled arrow between each two.

use super::paper::Paper;
use super::text::{code, flowing, prose, typewriter, width, words};
use crate::render::export::ExportedRun;
use crate::render::layout::{folded, laid_out};
use crate::render::states::{records_with_gaps, values_text, write_bindings};
use crate::semantics::words::counted;
use crate::semantics::{Layout, Markup, RecordView, StackView, Style, TraceStep};

/// The columns that `\slrow` keeps for its labels.
const MARGIN: usize = 9;
/// The most lines of a folded term, and of any term that is kept on one page.
const HEIGHT: usize = 14;

pub fn latex_trace(run: &ExportedRun, paper: Paper) -> String {
    let mut writer = Writer { room: paper.columns() - MARGIN, widest: 0, body: String::new() };
    let mut expected = 1;
    for step in run.steps {
        let skipped = step.number.saturating_sub(expected);
        if skipped > 0 {
            writer.body += "\\medskip\n";
            writer.row("", &format!(r"\emph{{{} not shown}}", counted(skipped, "step")));
        }
        expected = step.number.saturating_add(1);
        writer.step(step);
    }
    if !run.outcome.is_empty() {
        writer.body += "\\medskip\n";
        writer.row("outcome", &typewriter(run.outcome));
    }
    // One size serves the whole run: the largest at which its widest line fits.
    let size = format!("\\slsize{{\\hskip4.5em\\slfont\\hskip{}\\fontdimen2\\font}}\n", writer.widest);
    paper.around(Some(format!("A run in {}", run.language.name())), &(size + &writer.body))
}

struct Writer {
    room: usize,
    /// The columns of the longest line of a term so far.
    widest: usize,
    body: String,
}

impl Writer {
    fn row(&mut self, label: &str, content: &str) {
        self.body += &format!("\\slrow{{{label}}}{{{content}}}\n");
    }

    fn step(&mut self, step: &TraceStep) {
        if !step.rules.is_empty() {
            self.body += &format!("\\slstep{{{}}}{{{}}}\n", step.number, words(&step.chain_text()));
        }
        step.state.stack.iter().for_each(|stack| self.stack(stack));
        let term = &step.state.term;
        let lines =
            if step.layout == Layout::Whole { laid_out(term, self.room) } else { folded(term, self.room, HEIGHT) };
        for (index, line) in lines.iter().enumerate() {
            self.body += if index > 0 && lines.len() <= HEIGHT { "\\nopagebreak" } else { "" };
            self.line(if index == 0 && step.state.stack.is_some() { "program" } else { "" }, line);
        }
        step.printed.iter().flat_map(|text| text.split('\n')).for_each(|line| self.row("prints", &typewriter(line)));
        if let (Some(write), None) = (&step.write, &step.state.stack) {
            self.row("memory", &typewriter(write));
        }
    }

    /// A line is still a paragraph, so that TeX can break one whose characters are wider than the layout took them for.
    fn line(&mut self, label: &str, line: &Markup) {
        self.widest = self.widest.max(width(&code(&line.text)).min(self.room));
        let indent = line.text.len() - line.text.trim_start_matches(' ').len();
        let pieces = line.pieces(indent..line.text.len()).map(|(text, style)| match style {
            Some(Style::Fold) => format!(r"\slfold{{{}}}", prose(text)),
            _ => flowing(&code(text), style == Some(Style::Redex)),
        });
        // A dear break between pieces, for a term without spaces.
        let text = pieces.collect::<Vec<_>>().join("\\penalty500{}%\n");
        self.body += &format!("\\slline{{{label}}}{{{indent}}}{{{text}}}\n");
    }

    fn stack(&mut self, stack: &StackView) {
        self.row("stack", &typewriter(&values_text(stack)));
        for (gap, record) in records_with_gaps(stack) {
            if gap > 0 {
                self.row("", &format!(r"\emph{{{}}}", counted(gap, "more record")));
            }
            self.record(record);
        }
    }

    fn record(&mut self, record: &RecordView) {
        let mut bindings = String::new();
        write_bindings(&mut bindings, record);
        let bindings = typewriter(&bindings);
        match &record.call {
            Some((link, program)) => self.row(
                "record",
                &format!("{}: link {link}, {bindings}, return to {}", record.position, typewriter(program)),
            ),
            None => self.row("global", &bindings),
        }
    }
}
