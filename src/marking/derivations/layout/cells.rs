//! Cuts a row of premises into its judgments. Wide gaps are a first guess, which the language then corrects.

use super::lines::trimmed;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{has_relation, outside_strings, part_name, turnstile, undressed};
use crate::marking::derivations::tree::is_placeholder;
use crate::semantics::Span;

/// The pieces of `span` that tabs, or two spaces or more, set apart.
pub fn at_gaps(text: &str, span: Span) -> Vec<Span> {
    let row = &text[span.clone()];
    let mut cells = Vec::new();
    let mut start = 0;
    for (at, next, _) in outside_strings(row).filter(|(_, next, _)| next.is_whitespace()) {
        if next == '\t' || row[at + next.len_utf8()..].starts_with(char::is_whitespace) {
            cells.extend((start < at).then(|| trimmed(text, span.start + start..span.start + at)));
            start = at + next.len_utf8();
        }
    }
    cells.push(trimmed(text, span.start + start..span.end));
    cells.retain(|cell| !cell.is_empty());
    cells
}

/// `span` without the commas and the like that part it from its neighbours.
fn unpunctuated(text: &str, span: Span) -> Span {
    let is_separator = |next: char| next.is_whitespace() || ",;&∧".contains(next);
    let rest = text[span.clone()].trim_start_matches(is_separator);
    let rest = if rest == "and" { "" } else { rest.strip_prefix("and ").unwrap_or(rest) };
    let start = span.end - rest.len();
    start..start + rest.trim_end_matches(is_separator).len()
}

/// A row that is being cut. It stands at the offset `at` of its file.
pub struct Cutter<'c, 'l> {
    pub text: &'c str,
    pub at: usize,
    pub reader: &'c mut Reader<'l>,
}

impl Cutter<'_, '_> {
    fn reads(&mut self, span: &Span) -> bool {
        self.reader.reads(undressed(&self.text[unpunctuated(self.text, span.clone())]), self.at)
    }

    /// `cells`, joined where a judgment has a gap in it, and cut where two have none between them.
    pub fn judgments(&mut self, cells: &[Span]) -> Vec<Span> {
        let mut found = Vec::new();
        let mut index = 0;
        while index < cells.len() {
            let count = self.cells_of_first(&cells[index..]);
            let whole = cells[index].start..cells[index + count - 1].end;
            let pieces = if self.reads(&whole) { None } else { self.split(&whole) };
            found.extend(pieces.unwrap_or(vec![whole]).into_iter().map(|piece| unpunctuated(self.text, piece)));
            index += count;
        }
        found.retain(|piece| !piece.is_empty());
        found
    }

    /// How many of `cells` the first judgment takes.
    fn cells_of_first(&mut self, cells: &[Span]) -> usize {
        const MOST: usize = 8;
        let mut count = 1;
        for (index, cell) in cells.iter().enumerate().take(MOST).skip(1) {
            let so_far = cells[0].start..cells[count - 1].end;
            let own = &self.text[cell.clone()];
            let has_context = turnstile(&self.text[cells[0].start..cell.start]).is_some();
            let lacks_context = !has_context && turnstile(own).is_some();
            let is_apart = is_placeholder(own) && cell.start - so_far.end > 2 || self.reader.is_rule(own);
            if (has_context && turnstile(own).is_some())
                || (count == index && !lacks_context && self.reads(&so_far) && (is_apart || self.reads(cell)))
            {
                break;
            }
            if self.reads(&(cells[0].start..cell.end)) {
                count = index + 1;
            }
        }
        count
    }

    /// Cuts `span` at commas or spaces into pieces that all read.
    pub fn split(&mut self, span: &Span) -> Option<Vec<Span>> {
        const MOST_CUTS: usize = 48;
        let row = &self.text[span.clone()];
        let places = outside_strings(row).filter(|&(_, next, depth)| depth == 0 && matches!(next, ',' | ';' | ' '));
        let mut cuts: Vec<usize> = places.map(|(at, ..)| span.start + at).collect();
        if cuts.len() > MOST_CUTS {
            cuts.retain(|&at| !self.text[at..].starts_with(' '));
        }
        if cuts.len() > MOST_CUTS || !(has_relation(row) || row.contains([',', ';'])) {
            return None;
        }
        let edges = [&[span.start], &cuts[..], &[span.end]].concat();
        let has_contexts = turnstile(row).is_some();
        // For each edge that whole pieces lead to, the edge before it. Earlier ones come first, so pieces are long.
        let mut before: Vec<Option<usize>> = vec![None; edges.len()];
        for from in 0..edges.len() - 1 {
            for to in from + 1..edges.len() {
                if (from == 0 || before[from].is_some())
                    && before[to].is_none()
                    && self.is_piece(edges[from]..edges[to], has_contexts)
                {
                    before[to] = Some(from);
                }
            }
        }
        let mut pieces = Vec::new();
        let mut to = edges.len() - 1;
        while to > 0 {
            let from = before[to]?;
            pieces.push(unpunctuated(self.text, edges[from]..edges[to]));
            to = from;
        }
        pieces.reverse();
        Some(pieces)
    }

    fn is_piece(&mut self, span: Span, has_contexts: bool) -> bool {
        let text = self.text;
        let piece = &text[unpunctuated(text, span.clone())];
        let is_set_off = text[span.end..].starts_with([',', ';']) || text[span.start..].starts_with([',', ';']);
        match self.reader.judgment(piece, self.at) {
            // `x: Nat` before another judgment is more likely a context with a slip in it.
            Some(read) => read.kind.is_none() || !has_contexts || turnstile(piece).is_some(),
            None => is_set_off && !piece.is_empty() && (is_placeholder(piece) || part_name(piece).is_some()),
        }
    }
}
