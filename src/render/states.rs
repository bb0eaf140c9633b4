//! Results, memory and contexts, as text.

use super::layout::first_line;
use super::page::Page;
use crate::semantics::words::{counted, grouped};
use crate::semantics::{ActiveCall, Answer, ContextFrame, Markup, MemoryMap, RecordView, StackView, Stats, Style};

/// Appends `[x = 1, y = 2]`.
pub(super) fn write_bindings(text: &mut String, record: &RecordView) {
    text.push('[');
    for (index, slot) in record.bindings.iter().enumerate() {
        text.extend([if index > 0 { ", " } else { "" }, &slot.name, " = ", &slot.text]);
    }
    if record.omitted_bindings > 0 {
        text.extend([", … ", itoa::Buffer::new().format(record.omitted_bindings), " more"]);
    }
    text.push(']');
}

fn record_text(record: &RecordView) -> String {
    let mut text = String::with_capacity(128);
    let (mut position, mut link) = (itoa::Buffer::new(), itoa::Buffer::new());
    match &record.call {
        Some(call) => text.extend(["record ", position.format(record.position), ": link ", link.format(call.0), ", "]),
        None => text.push_str("global: "),
    }
    write_bindings(&mut text, record);
    text.extend(record.call.iter().flat_map(|(_, program)| [", return to ", program]));
    text
}

/// `2 :: 1 :: ∅`
pub(super) fn values_text(stack: &StackView) -> String {
    let mut text = String::with_capacity(128);
    text.extend(stack.values.iter().flat_map(|value| [value, " :: "]));
    match stack.omitted_values {
        0 => text.push('∅'),
        omitted => text.extend(["… ", itoa::Buffer::new().format(omitted), " more"]),
    }
    text
}

/// Each record, after the number of records left out just above it.
pub(super) fn records_with_gaps(stack: &StackView) -> impl Iterator<Item = (usize, &RecordView)> {
    let mut above: Option<usize> = None;
    stack.records.iter().map(move |record| {
        (above.replace(record.position).map_or(0, |above| above.saturating_sub(record.position + 1)), &**record)
    })
}

/// A line for each record, and for each gap between two.
pub(super) fn record_rows(stack: &StackView, mut row: impl FnMut(&Markup)) {
    for (gap, record) in records_with_gaps(stack) {
        if gap > 0 {
            row(&["… ", &counted(gap, "more record")].concat().into());
        }
        row(record.line.get_or_init(|| record_text(record).into()));
    }
}

pub(super) fn stack_text(stack: &StackView) -> String {
    [if stack.values.is_empty() { "" } else { "top → " }, &values_text(stack)].concat()
}

impl Page {
    /// The stack, and with `records` the environment too.
    pub fn stack(&mut self, stack: &StackView, records: bool) {
        self.hanging(&Markup::styled(Style::Faint, "stack: "), &stack_text(stack).into());
        if records {
            record_rows(stack, |line| self.hanging(&Markup::default(), line));
        }
    }

    /// A declaration or a value. With `wraps`, it is broken between tokens, where a terminal would break it anywhere.
    pub fn binding(&mut self, line: &Markup, wraps: bool) {
        const INDENT: &str = "  ";
        let (length, advance) = first_line(&line.text, self.room(0));
        if !wraps || advance == line.text.len() || line.text.contains(['\n', '\t']) {
            return if line.marks.is_empty() { self.verbatim(&line.text) } else { self.line(line) };
        }
        self.line(&line.part(0..length));
        self.hanging(&INDENT.into(), &line.part(advance..line.text.len()));
    }

    /// What an entry has to show at the prompt, with each of its lines whole.
    pub fn answer(&mut self, answer: &Answer) {
        self.answer_wrapped(answer, false);
    }

    pub fn answer_wrapped(&mut self, answer: &Answer, wraps: bool) {
        answer.declared.iter().for_each(|line| self.binding(&line.into(), wraps));
        let shows_result = !answer.only_declares || answer.declared.is_empty();
        match (&answer.value, &answer.ty) {
            (Some(value), Some(ty)) if shows_result => {
                self.binding(&Markup::from(value).with(Style::Faint, format!(": {ty}")), wraps)
            }
            (Some(text), None) | (None, Some(text)) if shows_result => self.binding(&text.into(), wraps),
            _ => {}
        }
        answer.stack.iter().for_each(|stack| self.stack(stack, false));
    }

    pub fn memory(&mut self, memory: &MemoryMap) {
        if memory.omitted > 0 {
            self.paragraph(Markup::styled(
                Style::Faint,
                format!("{} older or reclaimed, and not shown", counted(memory.omitted, "cell")),
            ));
        } else if memory.cells.is_empty() {
            self.paragraph("The memory is empty.");
        }
        for used in &memory.cells {
            let mut body = Markup::from(&used.cell.text);
            if !used.reachable {
                body = body.and("   ").with(Style::Faint, "(unreachable)");
            } else if used.names.is_empty() && used.names_out_of_scope.is_empty() {
                body = body.and("   ").with(Style::Faint, "(in use, under no name)");
            }
            if used.reachable && !used.names.is_empty() {
                body = body.and("   ").with(Style::Hint, format!("← {}", used.names.join(", ")));
            }
            if used.reachable && !used.names_out_of_scope.is_empty() {
                let names = used.names_out_of_scope.join(", ");
                body = body.and("   ").with(Style::Faint, format!("(out of scope here: {names})"));
            }
            self.hanging(&Markup::styled(Style::Heading, &used.cell.address).and(" = "), &body);
        }
    }

    /// The frames of a context, innermost first, of `depth` in all.
    pub fn context(&mut self, frames: &[ContextFrame], depth: usize) {
        const MOST_LINES: usize = 4;
        for frame in frames {
            let owner = frame.function.as_ref().map_or(String::new(), |name| format!(", in {name}"));
            self.paragraph(Markup::styled(Style::Rule, &frame.title).with(
                Style::Faint,
                frame.place.iter().map(|place| format!(" at {}", place.position())).collect::<String>() + &owner,
            ));
            self.text.push_str("    ");
            let lines = self.fitted(4, &frame.text, Some(MOST_LINES));
            self.lines(4, &lines.into_iter().map(|line| line.text.into()).collect::<Vec<_>>());
        }
        if depth >= frames.len() && !frames.is_empty() {
            self.paragraph(format!("… and {} further out", counted(depth + 1 - frames.len(), "frame")));
        }
    }

    /// The calls under way, innermost first. `omitted` more lie just inside the entry itself.
    pub fn calls(&mut self, calls: &[ActiveCall], omitted: usize) {
        let gap = |page: &mut Self| page.paragraph(format!("… {} further out", counted(omitted, "more call")));
        for (index, call) in calls.iter().enumerate() {
            let is_after_gap = omitted > 0 && call.function.is_none();
            if is_after_gap {
                gap(self);
            }
            let mut text = Markup::styled(Style::Rule, call.function.as_deref().unwrap_or("the entry"));
            if !call.variables.is_empty() {
                text = text.and(format!(" ({})", call.variables.join(", ")));
            }
            if let Some(place) = &call.place {
                text = text.with(Style::Faint, format!(" at {}", place.position()));
            }
            let number = if is_after_gap { index + omitted } else { index };
            self.hanging(&format!("#{number:<2} ").into(), &text);
        }
        if omitted > 0 && calls.last().is_some_and(|call| call.function.is_some()) {
            gap(self);
        }
    }

    pub fn stats(&mut self, stats: &Stats) {
        let steps = if stats.steps == 1 { "step" } else { "steps" };
        let totals =
            [(steps, stats.steps), ("deepest context", stats.deepest as u64), ("cells allocated", stats.cells)];
        let totals = totals.into_iter().map(|(label, count)| (Markup::from(label), count));
        let rows: Vec<(Markup, u64)> = totals
            .chain(stats.fired.iter().map(|&(rule, count)| (Markup::styled(Style::Rule, rule.name), count)))
            .collect();
        let column = rows.iter().map(|(_, count)| grouped(*count).len()).max().unwrap_or(0);
        rows.iter().for_each(|(label, count)| self.hanging(&format!("{:>column$}  ", grouped(*count)).into(), label));
    }
}
