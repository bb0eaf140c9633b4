//! Leaves out the parts of a term that a step has not touched, until the rest fits a height.

use super::lines::laid_out;
use super::measure::{Measure, measured, width};
use crate::semantics::words::counted;
use crate::semantics::{Cue, Group, Markup, Span, Style};

/// How much one attempt keeps.
#[derive(Clone, Copy)]
struct Allowance {
    /// The bodies of functions that are part of the redex.
    redex_bodies: bool,
    /// Statements after the redex's own.
    following: usize,
    /// Places that the step changed.
    changes: usize,
}

/// From the most generous to the least.
const ALLOWANCES: [Allowance; 8] = [
    Allowance { redex_bodies: true, following: 2, changes: usize::MAX },
    Allowance { redex_bodies: true, following: 1, changes: usize::MAX },
    Allowance { redex_bodies: false, following: 1, changes: usize::MAX },
    Allowance { redex_bodies: false, following: 0, changes: usize::MAX },
    Allowance { redex_bodies: false, following: 0, changes: 4 },
    Allowance { redex_bodies: false, following: 0, changes: 2 },
    Allowance { redex_bodies: false, following: 0, changes: 1 },
    Allowance { redex_bodies: false, following: 0, changes: 0 },
];

/// `term` in at most `height` lines of `room` columns. The redex is always kept, and what the step changed if it can be.
pub fn folded(term: &Markup, room: usize, height: usize) -> Vec<Markup> {
    if width(&term.text) <= room {
        return vec![term.part(0..term.text.len())];
    }
    let mut lines = laid_out(term, room);
    if lines.len() <= height {
        return lines;
    }
    let measures = measured(term);
    for allowance in ALLOWANCES {
        lines = laid_out(&Folder::new(term, &measures, room, allowance).finish(), room);
        if lines.len() <= height {
            return lines;
        }
    }
    window(lines, room, height)
}

/// What lies between two cues, and the words that stand for it.
struct Fold {
    until: usize,
    words: String,
    /// It stands on a line of its own.
    is_a_line: bool,
}

struct Folder<'t> {
    term: &'t Markup,
    measures: &'t [Measure],
    room: usize,
    allowance: Allowance,
    redex: Span,
    /// Where the redex and each change that is kept begin, in order.
    kept: Vec<usize>,
    /// For each cue, the fold that begins there.
    folds: Vec<Option<Fold>>,
}

impl<'t> Folder<'t> {
    fn new(term: &'t Markup, measures: &'t [Measure], room: usize, allowance: Allowance) -> Self {
        let marked = |wanted: Style| term.marks.iter().filter(move |(_, style)| *style == wanted).map(|(span, _)| span);
        let redex = marked(Style::Redex).next();
        let changes = marked(Style::Product).filter(|change| redex.is_none_or(|redex| !redex.contains(&change.start)));
        let mut kept: Vec<usize> = changes.take(allowance.changes).chain(redex).map(|span| span.start).collect();
        kept.sort_unstable();
        let folds = term.cues.iter().map(|_| None).collect();
        Self { term, measures, room, allowance, redex: redex.cloned().unwrap_or_default(), kept, folds }
    }

    fn span(&self, from: usize, until: usize) -> Span {
        self.term.cues[from].0..self.term.cues[until].0
    }

    fn is_kept(&self, span: &Span) -> bool {
        self.kept.get(self.kept.partition_point(|&at| at < span.start)).is_some_and(|at| span.contains(at))
    }

    /// The cues before and after each statement of the group that opens at `open`.
    fn statements(&self, open: usize) -> Vec<(usize, usize)> {
        let first = if self.term.cues[open].1 == Cue::Open(Group::Program) { open } else { self.measures[open].next };
        let starts = std::iter::successors(Some(first), |&cue| Some(self.measures[cue].next));
        let starts = starts.take_while(|&cue| !matches!(self.term.cues[cue].1, Cue::Align | Cue::Close));
        starts.map(|cue| (cue, self.measures[cue].next)).collect()
    }

    fn fold_statements(&mut self, open: usize) {
        let statements = self.statements(open);
        let spans: Vec<Span> = statements.iter().map(|&(from, until)| self.span(from, until)).collect();
        let mut is_shown: Vec<bool> = spans.iter().map(|span| self.is_kept(span)).collect();
        let focus = spans.iter().position(|span| !self.redex.is_empty() && span.contains(&self.redex.start));
        if let Some(focus) = focus.or((!is_shown.contains(&true)).then_some(0)) {
            is_shown.iter_mut().skip(focus).take(1 + self.allowance.following).for_each(|shown| *shown = true);
        }
        let mut first = 0;
        for run in is_shown.chunk_by(bool::eq) {
            let (from, until) = (statements[first].0, statements[first + run.len() - 1].1);
            first += run.len();
            let saves_nothing =
                run.len() == 1 && self.measures[until].column - self.measures[from].column < self.room / 2;
            if !run[0] && !saves_nothing {
                // A printer that runs out of room stops for good, so its cut is the last thing in a group.
                let mut last_cues =
                    self.term.cues[from..until].iter().rev().filter(|(_, cue)| !matches!(cue, Cue::Close | Cue::Align));
                let least = if last_cues.next().is_some_and(|&(_, cue)| cue == Cue::Cut) { "at least " } else { "" };
                let words = format!("… {least}{}", counted(run.len(), "more statement"));
                self.folds[from] = Some(Fold { until, words, is_a_line: true });
            }
        }
    }

    /// Gives whether the body is folded.
    fn fold_body(&mut self, open: usize) -> bool {
        let close = self.measures[open].close;
        let span = self.span(open, close);
        let is_short = self.measures[close].column - self.measures[open].column < self.room / 3;
        let is_wanted = self.allowance.redex_bodies && self.redex.contains(&span.start);
        if is_short || is_wanted || self.is_kept(&span) {
            return false;
        }
        // A block keeps its braces.
        let is_block =
            self.term.cues[open + 1].1 == Cue::Open(Group::Block) && self.measures[open + 1].close == close - 1;
        let (from, until) = if is_block { (self.measures[open + 1].next, close - 2) } else { (open, close) };
        self.folds[from] = Some(Fold { until, words: "…".to_owned(), is_a_line: false });
        true
    }

    fn finish(mut self) -> Markup {
        let mut index = 0;
        while let Some(&(_, cue)) = self.term.cues.get(index) {
            match cue {
                Cue::Open(Group::Program | Group::Block) => self.fold_statements(index),
                Cue::Open(Group::Body) if self.fold_body(index) => index = self.measures[index].close,
                _ => {}
            }
            index = self.folds[index].as_ref().map_or(index + 1, |fold| fold.until);
        }
        self.rewritten()
    }

    fn rewritten(&self) -> Markup {
        let Markup { text, cues, marks } = self.term;
        let mut out = Markup::default();
        // Each folded span, and where its words lie in the new text.
        let mut moves: Vec<(Span, Span)> = Vec::new();
        let (mut copied, mut index) = (0, 0);
        while let Some(&(at, cue)) = cues.get(index) {
            out.text.push_str(&text[copied..at]);
            out.cue(cue);
            (copied, index) = (at, index + 1);
            if let Some(fold) = &self.folds[index - 1] {
                let old = at..cues[fold.until].0;
                let spaces = (text[old.clone()].starts_with(' '), text[old.clone()].ends_with(' '));
                out.text.push_str(if spaces.0 { " " } else { "" });
                let start = out.text.len();
                out = out.with(Style::Fold, &fold.words);
                moves.push((old.clone(), start..out.text.len()));
                if fold.is_a_line {
                    out.cue(Cue::Force);
                }
                out.text.push_str(if spaces.1 { " " } else { "" });
                (copied, index) = (old.end, fold.until);
            }
        }
        out.text.push_str(&text[copied..]);
        let moved = |at: usize| match moves[..moves.partition_point(|(old, _)| old.start < at)].last() {
            Some((old, new)) => {
                new.end + at.saturating_sub(old.end) + usize::from(at >= old.end && text[old.clone()].ends_with(' '))
            }
            None => at,
        };
        let is_folded = |span: &Span| {
            let before = moves[..moves.partition_point(|(old, _)| old.start <= span.start)].last();
            before.is_some_and(|(old, _)| span.end <= old.end)
        };
        let kept = marks.iter().filter(|(span, _)| !is_folded(span));
        out.marks.splice(0..0, kept.map(|(span, style)| (moved(span.start)..moved(span.end), *style)));
        out
    }
}

/// The last resort, for a context too deep or a statement too long: the lines around the redex, and the first and last.
fn window(lines: Vec<Markup>, room: usize, height: usize) -> Vec<Markup> {
    let marked = |style: Style| lines.iter().position(|line| line.has(style));
    let focus = marked(Style::Redex).or(marked(Style::Product)).unwrap_or(0);
    let ends = usize::from(height >= 7);
    let middle = height.saturating_sub(2 + 2 * ends).max(1);
    let start = focus.saturating_sub(middle / 2).min(lines.len() - middle);
    let is_shown =
        |index: usize| (start..start + middle).contains(&index) || index < ends || index + ends >= lines.len();
    let indices: Vec<usize> = (0..lines.len()).collect();
    let runs = indices.chunk_by(|&one, &next| !is_shown(one) && !is_shown(next));
    runs.map(|run| match *run {
        [only] => lines[only].clone(),
        _ => {
            let (text, words) = (&lines[run[0]].text, format!("… {}", counted(run.len(), "more line")));
            let margin = (width(text) - width(text.trim_start())).min(room.saturating_sub(width(&words)));
            Markup::from(" ".repeat(margin)).with(Style::Fold, words)
        }
    })
    .collect()
}
