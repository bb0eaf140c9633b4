//! Program text, and places in it.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

/// A range of bytes in one source.
pub type Span = Range<usize>;

/// A program's text, with `\n` line ends.
#[derive(Debug)]
pub struct Source {
    /// The file it came from, if any.
    pub name: Option<String>,
    pub text: String,
    /// How many lines of the file come before `text`.
    lines_before: usize,
    line_starts: OnceCell<Vec<usize>>,
}

/// Rewrites CRLF and CR as LF.
pub fn to_unix_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

impl Source {
    pub fn new(name: Option<String>, text: impl Into<String>) -> Rc<Self> {
        Self::excerpt(name, text, 0)
    }

    /// Text that was typed, not read from a file.
    pub fn typed(text: impl Into<String>) -> Rc<Self> {
        Self::new(None, text)
    }

    /// A part of a file, whose places keep the file's line numbers.
    pub fn excerpt(name: Option<String>, text: impl Into<String>, lines_before: usize) -> Rc<Self> {
        let text = to_unix_line_ends(text.into());
        Rc::new(Self { name, text, lines_before, line_starts: OnceCell::new() })
    }

    /// Another text in the place of this one, in the same file and from the same line.
    pub fn rewritten(&self, text: String) -> Rc<Self> {
        Self::excerpt(self.name.clone(), text, self.lines_before)
    }

    pub fn place(self: &Rc<Self>, span: Span) -> Place {
        Place { source: Rc::clone(self), span }
    }

    /// The index of the line that holds `offset`, and where that line starts.
    fn line_of(&self, offset: usize) -> (usize, usize) {
        let starts = self
            .line_starts
            .get_or_init(|| std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect());
        let index = starts.partition_point(|&start| start <= offset) - 1;
        (index, starts[index])
    }
}

/// A span together with its source, so that it can be shown long after the entry was typed.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Rc<Source>,
    pub span: Span,
}

impl Place {
    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.source.lines_before + self.source.line_of(self.span.start).0 + 1
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        self.line_parts()[0].chars().count() + 1
    }

    /// The first line of the place, cut into what comes before it, the place, and what follows.
    pub fn line_parts(&self) -> [&str; 3] {
        let text = &self.source.text;
        let start = self.span.start;
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let end = self.span.end.min(line_end);
        [&text[self.source.line_of(start).1..start], &text[start..end], &text[end..line_end]]
    }

    /// `file:line:column`, or `line 1, column 2` for typed text.
    pub fn position(&self) -> String {
        match &self.source.name {
            Some(name) => format!("{name}:{}:{}", self.line(), self.column()),
            None => format!("line {}, column {}", self.line(), self.column()),
        }
    }
}

/// The last part of a path that has either system's separators.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}
