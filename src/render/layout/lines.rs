//! Decides which of a term's breaks to take.

use super::measure::{Measure, first_line, measured, width};
use crate::semantics::{Cue, Group, Markup, Span, Style};

const INDENT: usize = 2;

/// How a group that does not fit on its line takes its breaks.
#[derive(Clone, Copy)]
enum Breaking {
    All,
    AsNeeded,
    None,
}

struct OpenGroup {
    breaking: Breaking,
    /// The indentation of the line on which it opened, and of those that its breaks begin.
    outer: usize,
    inner: usize,
}

/// `term` in lines of at most `room` columns. Only white space changes. A redex of many lines is marked on its first.
pub fn laid_out(term: &Markup, room: usize) -> Vec<Markup> {
    const MOST_MARKED_LINES: usize = 2;
    let mut lines: Vec<Markup> = Vec::new();
    for (indent, span) in broken(term, room) {
        // Text with no structure to break at, such as a long type, goes on below its own start.
        let (mut start, mut margin) = (span.start, indent);
        loop {
            let (length, advance) = first_line(&term.text[start..span.end], room.saturating_sub(margin).max(1));
            lines.push(Markup::from(" ".repeat(margin)).then(&term.part(start..start + length)));
            (start, margin) = (start + advance, indent + INDENT);
            if start >= span.end {
                break;
            }
        }
    }
    let marked = || lines.iter().enumerate().filter(|(_, line)| line.has(Style::Redex)).map(|(index, _)| index);
    if let (Some(head), Some(_)) = (marked().next(), marked().nth(MOST_MARKED_LINES)) {
        lines[head + 1..].iter_mut().for_each(|line| line.marks.retain(|&(_, style)| style != Style::Redex));
    }
    lines
}

/// Each line's indentation, and its part of the text.
fn broken(term: &Markup, room: usize) -> Vec<(usize, Span)> {
    let measures = measured(term);
    let (mut lines, mut groups) = (Vec::new(), Vec::<OpenGroup>::new());
    let (mut indent, mut start, mut start_column) = (0, 0, 0);
    let mut index = 0;
    while let Some(&(at, cue)) = term.cues.get(index) {
        let here = measures[index];
        // Whether the line, were it to go on to this column of the one-line term, would fit.
        let fits = |column: usize| indent + column.saturating_sub(start_column) <= room;
        let fits_below = |from: usize, to: usize, indent: usize| indent + to.saturating_sub(from) <= room;
        match (cue, groups.last()) {
            (Cue::Open(_), _) if fits(measures[here.close].reach) => index = index.max(here.close),
            (Cue::Open(group), _) => {
                // Past half the screen, deeper indentation would cost more than it shows.
                let inner = if group == Group::Program { indent } else { (indent + INDENT).min(room / 2) };
                let hugs = |last: usize| {
                    let Measure { column, reach, next, .. } = measures[last];
                    let end = measures[next].column;
                    !fits_below(column, end, inner) && reach < end && fits(reach)
                };
                let breaking = match group {
                    Group::Flow | Group::Body => Breaking::AsNeeded,
                    Group::Arguments if here.last_break.is_some_and(hugs) => Breaking::None,
                    _ => Breaking::All,
                };
                groups.push(OpenGroup { breaking, outer: indent, inner });
            }
            (Cue::Close, _) => drop(groups.pop()),
            (Cue::Break | Cue::Align, Some(group)) => {
                let below = if cue == Cue::Break { group.inner } else { group.outer };
                let next = measures[here.next];
                let is_last = term.cues[here.next].1 == Cue::Close;
                let end = if is_last { next.reach } else { next.column };
                let is_taken = match group.breaking {
                    Breaking::All => true,
                    Breaking::AsNeeded => !fits(here.reach) || (!fits(end) && fits_below(here.column, end, below)),
                    Breaking::None => false,
                };
                if is_taken {
                    let line = term.text[start..at.max(start)].trim_end_matches(' ');
                    lines.extend((!line.is_empty()).then(|| (indent, start..start + line.len())));
                    let space = usize::from(term.text[at..].starts_with(' '));
                    (indent, start, start_column) = (below, at + space, here.column + space);
                }
            }
            _ => {}
        }
        index += 1;
    }
    if lines.is_empty() || width(&term.text[start..]) > 0 {
        lines.push((indent, start..term.text.len()));
    }
    lines
}
