//! Results, memory and contexts, as text.

use super::page::Page;
use crate::semantics::words::counted;
use crate::semantics::{Answer, ContextFrame, Markup, MemoryMap, RecordView, StackView, Style};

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

    /// What an entry has to show at the prompt.
    pub fn answer(&mut self, answer: &Answer) {
        answer.declared.iter().for_each(|line| self.verbatim(line));
        let shows_result = !answer.only_declares || answer.declared.is_empty();
        match (&answer.value, &answer.ty) {
            (Some(value), Some(ty)) if shows_result => {
                self.line(&Markup::from(value).with(Style::Faint, format!(": {ty}")))
            }
            (Some(text), None) | (None, Some(text)) if shows_result => self.verbatim(text),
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
            let contents = Markup::from(&used.cell.text).and("   ");
            let body = match (used.reachable, used.names.is_empty()) {
                (false, _) => contents.with(Style::Faint, "(unreachable)"),
                (true, true) => contents.with(Style::Faint, "(in use, under no name)"),
                (true, false) => contents.with(Style::Hint, format!("← {}", used.names.join(", "))),
            };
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

    pub fn stats(&mut self, stats: &crate::semantics::Stats) {
        use crate::semantics::words::grouped;
        let totals =
            [("steps", stats.steps), ("deepest context", stats.deepest as u64), ("cells allocated", stats.cells)];
        let totals = totals.into_iter().map(|(label, count)| (Markup::from(label), count));
        let rows: Vec<(Markup, u64)> = totals
            .chain(stats.fired.iter().map(|&(rule, count)| (Markup::styled(Style::Rule, rule.name), count)))
            .collect();
        let column = rows.iter().map(|(_, count)| grouped(*count).len()).max().unwrap_or(0);
        rows.iter().for_each(|(label, count)| self.hanging(&format!("{:>column$}  ", grouped(*count)).into(), label));
    }
}
