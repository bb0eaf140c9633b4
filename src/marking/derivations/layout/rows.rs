//! One line of a tree that is drawn with bars: its bars with their labels, and its texts, by column.

use super::cells::{Cutter, at_gaps};
use super::lines::advanced;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{has_relation, outside_strings};
use crate::semantics::Span;

pub struct Bar {
    pub span: Span,
    pub columns: Span,
    /// The columns with those of its labels.
    pub reach: Span,
    pub label: String,
}

pub struct Cell {
    pub span: Span,
    pub columns: Span,
}

#[derive(Default)]
pub struct Row {
    pub bars: Vec<Bar>,
    pub cells: Vec<Cell>,
}

pub fn overlap(one: &Span, other: &Span) -> usize {
    one.end.min(other.end).saturating_sub(one.start.max(other.start))
}

pub fn distance(one: &Span, other: &Span) -> usize {
    one.start.max(other.start).saturating_sub(one.end.min(other.end))
}

/// The positions of those of `items`, which stand from left to right, that lie in `columns` or next to them.
pub fn around<T>(items: &[T], columns_of: impl Fn(&T) -> &Span, columns: &Span) -> Span {
    let first = items.partition_point(|item| columns_of(item).end <= columns.start);
    let last = items.partition_point(|item| columns_of(item).start < columns.end);
    first.saturating_sub(1)..items.len().min(last + 1)
}

/// The bars of `line`. An arrow, an operator or a table's rule is none.
pub fn bars_in(line: &str) -> Vec<Span> {
    let mut runs: Vec<(Span, usize)> = Vec::new();
    for (at, next, _) in outside_strings(line).filter(|(_, next, _)| "-─_=━═—―–‾¯⎯".contains(*next)) {
        let is_alike = |run: &Span| run.end == at && line[run.clone()].ends_with('=') == (next == '=');
        match runs.last_mut().filter(|(run, _)| is_alike(run)) {
            Some((run, count)) => {
                run.end += next.len_utf8();
                *count += 1;
            }
            None => runs.push((at..at + next.len_utf8(), 1)),
        }
    }
    runs.retain(|(run, count)| {
        let (before, after) = (&line[..run.start], &line[run.end..]);
        let is_in_term = after.starts_with(|next: char| !next.is_whitespace() && !next.is_uppercase() && next != '[');
        let least = match line[run.clone()].chars().next() {
            Some('=') => 4,
            Some('-' | '_') => 3 + usize::from(is_in_term),
            _ => 2,
        };
        let is_branch =
            before.ends_with(['|', '├', '└', '┌', '╭', '╰', '+', '`', '<', '┬']) || after.starts_with(['>', '|', '→']);
        *count >= least && !is_branch && !(line.starts_with('|') && line.trim_end().ends_with('|'))
    });
    runs.into_iter().map(|(run, _)| run).collect()
}

impl Row {
    /// Reads the line `span` of `text`. It stands under `above`, and tabs stop every `tab` columns.
    pub fn read(text: &str, span: Span, above: &Self, tab: usize, reader: &mut Reader) -> Self {
        let mut column_at = vec![0; span.len() + 1];
        for (at, next) in text[span.clone()].char_indices() {
            column_at[at + next.len_utf8()] = advanced(column_at[at], next, tab);
        }
        let columns = |piece: &Span| column_at[piece.start - span.start]..column_at[piece.end - span.start];
        let mut row = Self::default();
        let mut stretches = Vec::new();
        let mut start = span.start;
        for run in bars_in(&text[span.clone()]) {
            let bar = span.start + run.start..span.start + run.end;
            stretches.push(at_gaps(text, start..bar.start));
            start = bar.end;
            row.bars.push(Bar { columns: columns(&bar), reach: columns(&bar), span: bar, label: String::new() });
        }
        stretches.push(at_gaps(text, start..span.end));

        let mut labels = Vec::new();
        for cells in stretches {
            let is_label = |cell: &Span| {
                let own = &text[cell.clone()];
                let beneath = around(&above.bars, |bar| &bar.columns, &columns(cell));
                let is_under_bar = above.bars[beneath].iter().any(|bar| overlap(&bar.columns, &columns(cell)) > 0);
                let is_judgment =
                    has_relation(own) && reader.judgment(own, span.start).is_some_and(|read| read.kind.is_some());
                !row.bars.is_empty() && !is_judgment && (!is_under_bar || reader.is_rule(own))
            };
            let (own, others): (Vec<Span>, Vec<Span>) = cells.into_iter().partition(is_label);
            labels.push(own.into_iter().map(|span| Cell { columns: columns(&span), span }).collect());
            let judgments = Cutter { text, at: span.start, reader }.judgments(&others);
            row.cells.extend(judgments.into_iter().map(|span| Cell { columns: columns(&span), span }));
        }
        row.hand_out(text, &labels);
        row
    }

    /// Gives each label to its bar. `labels` has those before the first bar, and then those after each.
    fn hand_out(&mut self, text: &str, labels: &[Vec<Cell>]) {
        let has_first = !labels[0].is_empty();
        let has_last = !labels[labels.len() - 1].is_empty();
        for (next, cells) in labels.iter().enumerate() {
            for cell in cells {
                let gap_to = |index: usize| self.bars.get(index).map(|bar| distance(&bar.reach, &cell.columns));
                let is_of_next = match (gap_to(next.wrapping_sub(1)), gap_to(next)) {
                    (Some(left), Some(right)) if cells.len() == 1 && has_first != has_last && left.min(right) > 0 => {
                        // A name that is far from the usual bar and close to the other belongs to the other.
                        if has_first { right <= 3 || right <= left } else { left > 3 && right < left }
                    }
                    (Some(left), Some(right)) => right < left || (right == left && has_first && !has_last),
                    (left, _) => left.is_none(),
                };
                let bar = &mut self.bars[if is_of_next { next } else { next - 1 }];
                bar.reach = bar.reach.start.min(cell.columns.start)..bar.reach.end.max(cell.columns.end);
                bar.label.extend([&text[cell.span.clone()], " "]);
            }
        }
    }

    /// Makes one bar of `─── Name ───`, where one conclusion of `below` stands under both halves.
    pub fn mend_bars(&mut self, below: &Self) {
        self.bars.dedup_by(|right, left| {
            let gap = left.columns.end.saturating_sub(1)..right.columns.start + 1;
            let under = &below.cells[around(&below.cells, |cell| &cell.columns, &gap)];
            let whole = left.columns.start..right.columns.end;
            let is_only = under.iter().filter(|cell| overlap(&cell.columns, &whole) > 0).count() == 1;
            let is_one = distance(&left.reach, &right.reach) <= 1
                && is_only
                && under.iter().any(|cell| overlap(&cell.columns, &gap) > 1);
            if is_one {
                left.columns.end = right.columns.end;
                left.reach.end = right.reach.end;
                left.label.push_str(&right.label);
            }
            is_one
        });
    }
}
