//! Text with meanings attached to its ranges. Formatters decide how each meaning looks.

use std::collections::BTreeSet;

use super::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// What the next step will reduce.
    Redex,
    /// What the last step produced.
    Product,
    /// The place that an error is about.
    Culprit,
    Rule,
    Error,
    Success,
    Hint,
    Heading,
    Faint,
    /// Words that stand for a part of a term that is left out.
    Fold,
    Keyword,
    Number,
    Text,
}

/// A part of a term that is written on one line if it fits there. The kinds differ in what happens if it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Statements with a [`Cue::Break`] between each two. They get a line each, and can be folded.
    Program,
    /// The same inside brackets: a [`Cue::Break`] follows the opening one, and a [`Cue::Align`] precedes the other.
    Block,
    /// A function's body, which can be folded whole.
    Body,
    /// Takes all its breaks.
    List,
    /// A list, except that a last item which needs several lines anyway begins on the first.
    Arguments,
    /// Takes a break only where that helps.
    Flow,
}

/// A point in a term's structure. Groups nest, and a break belongs to the innermost one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    Open(Group),
    Close,
    /// A line may end here, dropping the space beside it. The next is indented.
    Break,
    /// The same, but the next line starts where the group's first did.
    Align,
    /// No group around this point may stand on one line.
    Force,
    /// The printer ran out of room here.
    Cut,
}

/// The text is always one line. Where marks overlap, the earlier one wins.
#[derive(Clone, Debug, Default)]
pub struct Markup {
    pub text: String,
    pub marks: Vec<(Span, Style)>,
    /// In the order of their offsets.
    pub cues: Vec<(usize, Cue)>,
}

impl Markup {
    pub fn styled(style: Style, text: impl AsRef<str>) -> Self {
        Self::default().with(style, text)
    }

    /// Appends plain text.
    pub fn and(mut self, text: impl AsRef<str>) -> Self {
        self.text.push_str(text.as_ref());
        self
    }

    /// Appends styled text.
    pub fn with(mut self, style: Style, text: impl AsRef<str>) -> Self {
        let start = self.text.len();
        self.text.push_str(text.as_ref());
        self.marks.push((start..self.text.len(), style));
        self
    }

    /// Appends `other`, with its marks and cues.
    pub fn then(mut self, other: &Self) -> Self {
        let shift = self.text.len();
        self.text.push_str(&other.text);
        self.marks.extend(other.marks.iter().map(|(span, style)| (span.start + shift..span.end + shift, *style)));
        self.cues.extend(other.cues.iter().map(|&(at, cue)| (at + shift, cue)));
        self
    }

    /// Puts `cue` at the end of the text so far.
    pub fn cue(&mut self, cue: Cue) {
        self.cues.push((self.text.len(), cue));
    }

    /// A part of the text with its marks, and without cues.
    pub fn part(&self, range: Span) -> Self {
        let clamp = |at: usize| at.clamp(range.start, range.end) - range.start;
        let marks = self.marks.iter().map(|(span, style)| (clamp(span.start)..clamp(span.end), *style));
        Self { marks: marks.filter(|(span, _)| !span.is_empty()).collect(), ..self.text[range.clone()].into() }
    }

    pub fn has(&self, wanted: Style) -> bool {
        self.marks.iter().any(|&(_, style)| style == wanted)
    }

    /// Cuts `range` at each edge of a mark, into pieces that have one style each.
    pub fn pieces(&self, range: Span) -> impl Iterator<Item = (&str, Option<Style>)> {
        let mut edges = vec![(range.end, usize::MAX)];
        for (index, (span, _)) in self.marks.iter().enumerate() {
            if span.start < range.end && range.start < span.end {
                edges.extend([(span.start.max(range.start), index), (span.end.min(range.end), index)]);
            }
        }
        edges.sort_unstable();
        let (mut start, mut open) = (range.start, BTreeSet::<usize>::new());
        edges.into_iter().filter_map(move |(at, index)| {
            let piece = (start < at).then(|| (&self.text[start..at], open.first().map(|&first| self.marks[first].1)));
            start = at;
            if !open.remove(&index) {
                open.insert(index);
            }
            piece
        })
    }
}

impl<T: Into<String>> From<T> for Markup {
    fn from(text: T) -> Self {
        Self { text: text.into(), marks: Vec::new(), cues: Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_piece_has_the_style_of_the_first_mark_over_it() {
        let mut rng = fastrand::Rng::with_seed(1);
        let span = |rng: &mut fastrand::Rng| {
            let start = rng.usize(..=12);
            start..rng.usize(start..=12)
        };
        for _ in 0..500 {
            let marks = [Style::Redex, Style::Product, Style::Rule, Style::Fold].map(|style| (span(&mut rng), style));
            let (markup, range) = (Markup { marks: marks.to_vec(), .."abcdefghijkl".into() }, span(&mut rng));
            let first_over = |at| marks.iter().find(|(span, _)| span.contains(&at)).map(|&(_, style)| style);
            let expected: Vec<_> = range.clone().map(|at| (markup.text.as_bytes()[at], first_over(at))).collect();
            let found = markup.pieces(range).flat_map(|(text, style)| text.bytes().map(move |byte| (byte, style)));
            assert_eq!(found.collect::<Vec<_>>(), expected, "{marks:?}");
        }
    }
}
