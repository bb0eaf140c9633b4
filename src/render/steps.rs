//! One step of a run, as text: its rules, the state that it led to, and what it printed or wrote.

use super::page::Page;
use super::states::{record_rows, stack_text};
use crate::semantics::words::counted;
use crate::semantics::{Layout, Markup, Place, StackView, Style, TraceStep, file_name};

/// The most lines that a folded step takes, what it prints aside.
const HEIGHT: usize = 16;
/// The fewest lines that a folded term is given.
const LEAST_TERM: usize = 4;

/// A labelled part of a step, in lines.
type Row = (&'static str, Vec<Markup>);

impl Page {
    /// A step and the state it led to. The term is left out if the result that follows will show it.
    pub fn step(&mut self, step: &TraceStep, result_follows: bool) {
        let mut digits = itoa::Buffer::new();
        let mut number = Some(digits.format(step.number));
        let margin = number.map_or(0, str::len).max(4);
        // The first row has the step's number in its margin.
        let mut begin = |page: &mut Self, label: &str| {
            let number = number.take().unwrap_or_default();
            page.repeat(' ', margin - number.len());
            page.faint(number);
            page.text.push_str("  ");
            page.faint(label);
            margin + 2 + label.len()
        };
        let shows_term = !result_follows || step.rules.is_empty() || step.state.stack.is_some();
        if step.layout == Layout::OneLine || !self.screen.wraps {
            return unbroken_rows(step, shows_term, |label, body| {
                let indent = begin(self, label);
                self.wrapped(indent, body);
            });
        }
        for (label, lines) in self.rows(step, shows_term, margin + 2) {
            let indent = begin(self, label);
            self.lines(indent, &lines);
        }
    }

    /// One of the steps that can come next: its rules, the state with its redex marked, and what that becomes.
    pub fn choice(&mut self, number: usize, rules: &Markup, before: &Markup, after: &Markup) {
        const MARGIN: usize = 6;
        self.hanging(&Markup::styled(Style::Heading, format!("{:>4}  ", format!("{number}."))), rules);
        let mut after = after.clone();
        after.marks.retain(|&(_, style)| style != Style::Redex);
        for (label, term) in [("", before), ("⟶ ", &after)] {
            self.faint(&format!("{label:>MARGIN$}"));
            self.lines(MARGIN, &self.fitted(MARGIN, term, Some(LEAST_TERM)));
        }
    }

    fn rows(&self, step: &TraceStep, shows_term: bool, margin: usize) -> Vec<Row> {
        let folds = step.layout == Layout::Folded;
        let row = |label: &'static str, body: &Markup, most: usize| -> Row {
            (label, self.fitted(margin + label.len(), body, folds.then_some(most)))
        };
        let cut_row = |label: &'static str, body: &Markup, most: usize| -> Row {
            (label, self.clipped(margin + label.len(), body, if folds { most } else { usize::MAX }))
        };
        let (mut above, mut below) = (Vec::new(), Vec::new());
        if !step.rules.is_empty() {
            let chain = |inner: usize| cut_row("", &Markup::styled(Style::Rule, step.chain_keeping(inner)), usize::MAX);
            let short = [TraceStep::INNER_RULES, 8, 6, 4, 2]
                .into_iter()
                .map(chain)
                .find(|(_, lines)| !folds || lines.len() <= 3);
            above.push(short.unwrap_or_else(|| chain(1)));
        }
        let printed = |label| {
            printed_lines(step)
                .map(move |line| (label, self.clipped(margin + str::len(label), &line.into(), usize::MAX)))
        };
        match &step.state.stack {
            Some(stack) => {
                above.push(cut_row("S  ", &stack_text(stack).into(), 2));
                let (records, tall) =
                    (environment_lines(stack, if folds { 4 } else { usize::MAX }), stack.records.len() <= 2);
                let labels = ["E  "].into_iter().chain(std::iter::repeat("   "));
                above.extend(labels.zip(&records).map(|(label, line)| cut_row(label, line, if tall { 2 } else { 1 })));
                above.extend(printed("T  prints: "));
            }
            None => below.extend(
                printed("prints: ").chain(step.write.iter().map(|write| cut_row("memory: ", &write.into(), 2))),
            ),
        }
        if shows_term {
            let source = step.place.as_ref().and_then(source_line);
            below.splice(0..0, source.map(|line| ("", self.clipped(margin, &line, 1))));
            let used: usize = above.iter().chain(&below).map(|(_, lines)| lines.len()).sum();
            let label = if step.state.stack.is_some() { "P  " } else { "" };
            // Without colour, each marked line has a line of carets under it.
            let height = |carets: usize| HEIGHT.saturating_sub(used + carets).max(LEAST_TERM);
            let term = row(label, &step.state.term, height(1));
            let marked = term.1.iter().filter(|line| line.has(Style::Redex)).count();
            above.push(if marked > 1 { row(label, &step.state.term, height(marked)) } else { term });
        }
        above.extend(below);
        above
    }
}

fn printed_lines(step: &TraceStep) -> impl Iterator<Item = &str> {
    step.printed.iter().flat_map(|text| text.split('\n'))
}

/// The rows of a step, each with its label and on one line.
fn unbroken_rows(step: &TraceStep, shows_term: bool, mut row: impl FnMut(&str, &Markup)) {
    if !step.rules.is_empty() {
        let chain = step.chain_text();
        row("", &Markup { marks: vec![(0..chain.len(), Style::Rule)], ..chain.into() });
    }
    if let Some(stack) = &step.state.stack {
        row("S  ", &stack_text(stack).into());
        let mut label = "E  ";
        record_rows(stack, |line| row(std::mem::replace(&mut label, "   "), line));
        printed_lines(step).for_each(|line| row("T  prints: ", &line.into()));
        return row("P  ", &step.state.term);
    }
    if shows_term {
        row("", &step.state.term);
    }
    printed_lines(step).for_each(|line| row("prints: ", &line.into()));
    step.write.iter().for_each(|write| row("memory: ", &write.into()));
}

/// A line for each record, in at most `most` lines: the top records, and the global bindings.
fn environment_lines(stack: &StackView, most: usize) -> Vec<Markup> {
    let mut lines = Vec::new();
    record_rows(stack, |line| lines.push(line.clone()));
    if lines.len() > most {
        let left_out = stack.records[most - 3].position - 1;
        lines.splice(most - 2..lines.len() - 1, [format!("… {}", counted(left_out, "more record")).into()]);
    }
    lines
}

/// The line that the redex comes from, unless its source is a single typed line, which the term already shows.
pub(super) fn source_line(place: &Place) -> Option<Markup> {
    const LONGEST: usize = 400;
    let label = match &place.source.name {
        Some(name) => format!("{}:{}", file_name(name), place.line()),
        None if place.source.text.trim().contains('\n') => format!("line {}", place.line()),
        None => return None,
    };
    let [before, redex, after] = place.line_parts();
    let before = before.trim_start();
    let text: String = match before.len() > LONGEST / 8 {
        true => ["…", redex, after].into_iter().flat_map(str::chars).take(LONGEST).collect(),
        false => [before, redex, after].into_iter().flat_map(str::chars).take(LONGEST).collect(),
    };
    Some(Markup::styled(Style::Faint, format!("{label} | {}", text.trim_end())))
}
