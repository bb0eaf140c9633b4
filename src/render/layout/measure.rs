//! How many columns text takes, and where each group of a term begins and ends.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::semantics::{Cue, Markup};

pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// Where the first line of `text` ends, and where the next begins.
pub fn first_line(text: &str, room: usize) -> (usize, usize) {
    if text.len() <= room {
        return (text.len(), text.len());
    }
    let mut used = 0;
    let overflows = |&(at, character): &(usize, char)| {
        used += character.width().unwrap_or(0);
        used > room && at > 0
    };
    let Some((end, next)) = text.char_indices().find(overflows) else { return (text.len(), text.len()) };
    let space = if next == ' ' { Some(end) } else { text[..end].rfind(' ').filter(|&space| space > 0) };
    space.map_or((end, end), |space| (space, space + 1))
}

/// What is known of one cue before any line is broken.
#[derive(Clone, Copy, Default)]
pub(super) struct Measure {
    /// Its column, were the term on one line.
    pub column: usize,
    /// The column of the first break after it, or of the term's end.
    pub reach: usize,
    /// The next cue of its own group: a break, or the close.
    pub next: usize,
    /// For an opening cue, its close, and the last indenting break between the two.
    pub close: usize,
    pub last_break: Option<usize>,
}

pub(super) fn measured(term: &Markup) -> Vec<Measure> {
    /// Wider than any screen, so that no group around a forced break fits on a line.
    const FORCED: usize = 1 << 16;
    let mut measures = vec![Measure::default(); term.cues.len()];
    // Each open group, with its latest cue.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let (mut offset, mut column) = (0, 0);
    for (index, &(at, cue)) in term.cues.iter().enumerate() {
        column += width(&term.text[offset..at]) + if cue == Cue::Force { FORCED } else { 0 };
        (offset, measures[index].column) = (at, column);
        match (cue, open.last_mut()) {
            (Cue::Open(_), _) => open.push((index, index)),
            (Cue::Break | Cue::Align | Cue::Close, Some((opening, latest))) => {
                measures[std::mem::replace(latest, index)].next = index;
                let group = &mut measures[*opening];
                group.close = index;
                group.last_break = if cue == Cue::Break { Some(index) } else { group.last_break };
                open.pop_if(|_| cue == Cue::Close);
            }
            _ => {}
        }
    }
    let mut reach = column + width(&term.text[offset..]);
    for (measure, &(at, cue)) in measures.iter_mut().zip(&term.cues).rev() {
        measure.reach = reach;
        if matches!(cue, Cue::Break | Cue::Align) {
            reach = measure.column - usize::from(term.text[..at].ends_with(' '));
        }
    }
    measures
}
