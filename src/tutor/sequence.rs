//! Cuts a written reduction into its first term, its arrows, and their terms and rule names.

use std::rc::Rc;

use super::naming::Names;
use crate::semantics::{Diagnostic, Entry, Language, Lexicon, Limits, Place, Result, Source, Span, TokenKind, Tree};

const ARROWS: [&str; 4] = ["-->", "->", "→", "⟶"];
/// Stands for the rest of a run that cannot be written down.
pub const ELLIPSIS: &str = "…";

/// The first term, or an arrow and what follows it.
#[derive(Default)]
pub struct Segment {
    pub arrow: Span,
    pub is_starred: bool,
    /// From the first token to the last, without the comments around them.
    pub body: Span,
    /// The comment that ends it.
    pub comment: Option<Span>,
}

/// The segments of `text`. There is always a first, which has no arrow.
pub fn segments<'t>(lexicon: &'t Lexicon, text: &'t str) -> impl Iterator<Item = Segment> {
    let mut tokens = lexicon.tokens(text);
    let mut open = Some(Segment::default());
    std::iter::from_fn(move || {
        let mut segment = open.take()?;
        for token in tokens.by_ref().filter(|token| token.end() > segment.arrow.end) {
            let start = token.start.max(segment.arrow.end);
            if let Some(arrow) = ARROWS.iter().find(|&arrow| text[start..].starts_with(arrow)) {
                let is_starred = text[start + arrow.len()..].starts_with('*');
                let end = start + arrow.len() + usize::from(is_starred);
                open = Some(Segment { arrow: start..end, is_starred, body: end..end, comment: None });
                break;
            } else if token.kind == TokenKind::Comment {
                segment.comment = Some(token.span());
            } else {
                segment.body = if segment.body.is_empty() { start } else { segment.body.start }..token.end();
                segment.comment = None;
            }
        }
        Some(segment)
    })
}

/// A term as a student wrote it.
pub struct Attempt {
    pub tree: Rc<Tree>,
    pub excerpt: Excerpt,
}

impl Attempt {
    pub fn read(language: &dyn Language, place: Place, limits: &Limits) -> Result<Self> {
        let excerpt = Excerpt::new(place, limits);
        let tree = language.read_state(&excerpt.entry).map_err(|error| excerpt.relocate(error))?;
        Ok(Self { tree: Rc::new(tree), excerpt })
    }
}

/// A part of a file as a source of its own, indented so that it keeps its lines and columns.
pub struct Excerpt {
    pub entry: Entry,
    pub place: Place,
    indent: usize,
}

impl Excerpt {
    pub fn new(place: Place, limits: &Limits) -> Self {
        // Bounded, because a whole reduction may stand on one line.
        const WIDEST: usize = 400;
        let Place { source, span } = &place;
        let indent = source.text[..span.start].chars().rev().take(WIDEST).take_while(|&next| next != '\n').count();
        let text = " ".repeat(indent) + &source.text[span.clone()];
        let entry = Entry::program(Source::excerpt(source.name.clone(), text, place.line() - 1), *limits);
        Self { entry, place, indent }
    }

    pub fn text(&self) -> &str {
        &self.entry.source.text[self.indent..]
    }

    /// Where a span of the excerpt lies in the file.
    pub fn locate(&self, span: &Span) -> Place {
        let whole = &self.place.span;
        let shift = |offset: usize| (whole.start + offset.saturating_sub(self.indent)).min(whole.end);
        self.place.source.place(shift(span.start)..shift(span.end))
    }

    /// Makes an error show the file's own line, arrow and all.
    pub fn relocate(&self, error: Diagnostic) -> Diagnostic {
        let place = match &error.place {
            Some(place) if Rc::ptr_eq(&place.source, &self.entry.source) => self.locate(&place.span),
            Some(_) | None => self.place.clone(),
        };
        error.at(place)
    }
}

/// What an arrow leads to.
pub struct Line {
    pub is_starred: bool,
    pub term: Attempt,
    pub names: Option<(Names, Place)>,
}

impl Line {
    /// Reads a segment that has an arrow. Gives nothing for an ellipsis.
    pub fn read(
        language: &dyn Language,
        file: &Rc<Source>,
        segment: &Segment,
        limits: &Limits,
    ) -> Result<Option<Self>> {
        let Segment { arrow, is_starred, body, .. } = segment;
        let text = &file.text[body.clone()];
        if text == ELLIPSIS || text == "..." {
            return Ok(None);
        }
        let read = |length: usize| match length {
            0 => Err(Diagnostic::syntax(file.place(arrow.clone()), "a term must follow the arrow")),
            _ => Attempt::read(language, file.place(body.start..body.start + length), limits),
        };
        let line = |term, names| Some(Self { is_starred: *is_starred, term, names });
        let Some((by, names)) = annotation(language.lexicon(), text) else {
            return Ok(line(read(text.len())?, None));
        };
        // `by` may also be a variable, with another on the line below it.
        if names.first_unknown(language).is_some()
            && let Ok(term) = read(text.len())
        {
            return Ok(line(term, None));
        }
        Ok(line(read(text[..by].trim_end().len())?, Some((names, file.place(body.start + by..body.end)))))
    }
}

/// The offset of the last `by` in `text` and the names after it, if only names follow it.
fn annotation(lexicon: &Lexicon, text: &str) -> Option<(usize, Names)> {
    // Rule names need not be tokens of the language, so the lexicon serves only to blank comments out.
    let mut code = String::with_capacity(text.len());
    for comment in lexicon.tokens(text).filter(|token| token.kind == TokenKind::Comment) {
        code.push_str(&text[code.len()..comment.start]);
        code.extend(std::iter::repeat_n(' ', comment.text.len()));
    }
    code.push_str(&text[code.len()..]);
    let (by, _) = code.rmatch_indices(['b', 'B']).find(|&(at, _)| {
        code[at + 1..].strip_prefix(['y', 'Y']).is_some_and(|rest| rest.starts_with(char::is_whitespace))
            && !code[..at].ends_with(|before: char| before.is_alphanumeric() || matches!(before, '_' | '$'))
    })?;
    Some((by, Names::read(&code[by + 2..])?))
}
