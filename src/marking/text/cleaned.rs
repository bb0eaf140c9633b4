//! A file's text as the reader sees it, and the way back to the file.

use std::rc::Rc;

use super::rewrite::{Rewritten, Strings, first_line};
use super::{latex, typography};
use crate::semantics::{Diagnostic, Entry, Lexicon, Limits, Place, Source, Span, TokenKind};

/// Stands for each byte of a comment in [`Cleaned::shape`].
pub const COMMENT: char = '\u{1}';

pub struct Cleaned {
    source: Rc<Source>,
    pub text: String,
    /// The text with its strings and comments blotted out, byte for byte.
    pub shape: String,
    origins: Vec<u32>,
    /// The text is all program, as it stands in the file.
    pub is_verbatim: bool,
}

impl Cleaned {
    pub fn verbatim(source: &Rc<Source>, lexicon: &Lexicon) -> Rc<Self> {
        let blots = lexicon.tokens(&source.text).filter_map(|token| match token.kind {
            TokenKind::Comment => Some((token.span(), COMMENT)),
            TokenKind::Text => Some((token.span(), '"')),
            _ => None,
        });
        Self::with_blots(source, Rewritten::unchanged(&source.text), blots.collect(), true)
    }

    pub fn new(source: &Rc<Source>, lexicon: &Lexicon) -> Rc<Self> {
        let mut text = Rewritten::unchanged(&source.text);
        if latex::is_latex(&text.text) {
            text = latex::cleaned(&text, lexicon);
        }
        let text = typography::cleaned(&text, lexicon);
        let blots = strings_and_comments(&text.text, lexicon);
        Self::with_blots(source, text, blots, false)
    }

    fn with_blots(source: &Rc<Source>, text: Rewritten, blots: Vec<(Span, char)>, is_verbatim: bool) -> Rc<Self> {
        let Rewritten { text, origins } = text;
        let mut shape = String::with_capacity(text.len());
        let copy = |shape: &mut String, end: usize| shape.push_str(&text[shape.len()..end].replace(COMMENT, "\0"));
        for (span, blot) in blots {
            copy(&mut shape, span.start);
            shape.extend(std::iter::repeat_n(blot, span.len()));
        }
        copy(&mut shape, text.len());
        Rc::new(Self { source: Rc::clone(source), text, shape, origins, is_verbatim })
    }

    /// The same text with the comments that `opens` picks taken for code. It is given what follows `//`.
    pub fn uncommented(&self, lexicon: &Lexicon, opens: impl Fn(&str) -> bool) -> Rc<Self> {
        let mut text = self.text.clone();
        let mut at = 0;
        for line in self.text.split_inclusive('\n') {
            let start = at + line.len() - line.trim_start().len();
            if let Some(opener) = lexicon.line_comment
                && line.trim_start().strip_prefix(opener).is_some_and(|rest| opens(rest.trim()))
            {
                text.replace_range(start..start + opener.len(), &" ".repeat(opener.len()));
            }
            at += line.len();
        }
        let blots = strings_and_comments(&text, lexicon);
        Self::with_blots(&self.source, Rewritten { text, origins: self.origins.clone() }, blots, false)
    }

    /// The same text with spaces in place of `spans`.
    pub fn blanked(&self, spans: &[Span]) -> Rc<Self> {
        let mut text = self.text.clone();
        let mut shape = self.shape.clone();
        for span in spans {
            let blank = |byte: u8| if byte == b'\n' { '\n' } else { ' ' };
            let spaces: String = self.text[span.clone()].bytes().map(blank).collect();
            text.replace_range(span.clone(), &spaces);
            shape.replace_range(span.clone(), &spaces);
        }
        Rc::new(Self { source: Rc::clone(&self.source), text, shape, origins: self.origins.clone(), ..*self })
    }

    /// Where `span` lies in the file.
    pub fn place(&self, span: &Span) -> Place {
        self.source.place(self.origins[span.start] as usize..self.origins[span.end] as usize)
    }

    pub fn trimmed(&self, span: Span) -> Span {
        self.without(span, char::is_whitespace)
    }

    /// `span` without the space and the comments around it.
    pub fn code(&self, span: Span) -> Span {
        self.without(span, |next| next.is_whitespace() || next == COMMENT)
    }

    fn without(&self, span: Span, is_dropped: fn(char) -> bool) -> Span {
        let rest = self.shape[span.clone()].trim_start_matches(is_dropped);
        let start = span.end - rest.len();
        start..start + rest.trim_end_matches(is_dropped).len()
    }

    /// The comments in `span`.
    pub fn comments(&self, span: Span) -> Vec<Span> {
        let mut comments: Vec<Span> = Vec::new();
        for (at, _) in self.shape[span.clone()].match_indices(COMMENT) {
            match comments.last_mut().filter(|last| last.end == span.start + at) {
                Some(last) => last.end += 1,
                None => comments.push(span.start + at..span.start + at + 1),
            }
        }
        comments
    }

    /// Each line, without its end. A comment over several lines makes them one.
    pub fn lines(&self) -> Vec<Span> {
        let mut start = 0;
        let span = |line: &str| {
            start += line.len() + 1;
            start - line.len() - 1..start - 1
        };
        self.shape.split('\n').map(span).collect()
    }
}

/// Unlike the lexicon's, this scan survives prose: what is never closed is no string or comment.
fn strings_and_comments(text: &str, lexicon: &Lexicon) -> Vec<(Span, char)> {
    let (mut strings, mut found) = (Strings::new(lexicon), Vec::new());
    let (mut at, mut comments_close) = (0, true);
    while let Some(next) = text[at..].chars().next() {
        let (before, rest) = text.split_at(at);
        let blot = if lexicon.line_comment.is_some_and(|opener| rest.starts_with(opener)) {
            Some((first_line(rest).len(), COMMENT))
        } else if comments_close && rest.starts_with(lexicon.block_comment.0) {
            let comment = lexicon.tokens(rest).next().filter(|token| token.kind == TokenKind::Comment);
            comments_close = comment.is_some();
            comment.map(|token| (token.text.len(), COMMENT))
        } else {
            strings.length(before, rest).map(|length| (length, '"'))
        };
        found.extend(blot.map(|(length, blot)| (at..at + length, blot)));
        at += blot.map_or(next.len_utf8(), |(length, _)| length);
    }
    found
}

/// A part of the text as a program of its own.
#[derive(Clone)]
pub struct Excerpt {
    pub entry: Entry,
    pub span: Span,
    whole: Rc<Cleaned>,
}

impl Excerpt {
    pub fn new(whole: &Rc<Cleaned>, span: Span, limits: &Limits) -> Self {
        let entry = Entry::program(Source::typed(&whole.text[span.clone()]), *limits);
        Self { entry, span, whole: Rc::clone(whole) }
    }

    pub fn text(&self) -> &str {
        &self.entry.source.text
    }

    pub fn place(&self) -> Place {
        self.whole.place(&self.span)
    }

    /// Where a span of the excerpt lies in the file.
    pub fn locate(&self, span: &Span) -> Place {
        let shift = |offset: usize| (self.span.start + offset).min(self.span.end);
        self.whole.place(&(shift(span.start)..shift(span.end)))
    }

    /// Makes an error show the file's own line, arrow and all.
    pub fn relocate(&self, error: Diagnostic) -> Diagnostic {
        let place = match &error.place {
            Some(place) if place.source.text == self.text() => self.locate(&place.span),
            Some(_) | None => self.place(),
        };
        error.at(place)
    }
}
