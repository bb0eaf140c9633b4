//! Text with meanings attached to its ranges. Formatters decide how each meaning looks.

use super::Span;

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
    Keyword,
    Number,
    Text,
}

/// Where marks overlap, the earlier one wins.
#[derive(Clone, Debug, Default)]
pub struct Markup {
    pub text: String,
    pub marks: Vec<(Span, Style)>,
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

    pub fn style_at(&self, offset: usize) -> Option<Style> {
        self.marks.iter().find(|(span, _)| span.contains(&offset)).map(|&(_, style)| style)
    }

    /// Cuts `range` into the longest pieces that have one style each.
    pub fn pieces(&self, range: Span) -> impl Iterator<Item = (&str, Option<Style>)> {
        let mut start = range.start;
        std::iter::from_fn(move || {
            let from = start;
            let edges = self.marks.iter().flat_map(|(span, _)| [span.start, span.end]);
            start = edges.filter(|&edge| edge > from).fold(range.end, usize::min);
            (from < range.end).then(|| (&self.text[from..start], self.style_at(from)))
        })
    }
}

impl<T: Into<String>> From<T> for Markup {
    fn from(text: T) -> Self {
        Self { text: text.into(), marks: Vec::new() }
    }
}
