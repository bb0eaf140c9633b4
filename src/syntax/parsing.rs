//! Runs a pest parser within the limits, and words its failures for a student.

use std::rc::Rc;

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;
use pest::{Parser, RuleType};

use super::nesting::{BareForms, depth};
use crate::semantics::words::{listed, quoted};
use crate::semantics::{
    Brackets, Diagnostic, Lexicon, Limits, Result, Source, Span, Token, TokenKind, with_parser_stack,
};

/// How one language talks about its syntax errors.
pub struct Wording<R, H = fn(&ParseFailure) -> Option<Diagnostic>> {
    pub lexicon: &'static Lexicon,
    pub bare_forms: BareForms,
    /// What a student calls a grammar rule, if it is worth mentioning.
    pub describe: fn(R) -> Option<&'static str>,
    /// Recognises a habit from another language.
    pub habit: H,
}

/// A parse failure, as tokens.
pub struct ParseFailure<'t> {
    pub source: &'t Rc<Source>,
    pub tokens: Vec<Token<'t>>,
    /// The token that did not fit; `tokens.len()` at the end of the text.
    pub index: usize,
}

impl<'t> ParseFailure<'t> {
    pub fn new(source: &'t Rc<Source>, lexicon: &'t Lexicon, offset: usize) -> Self {
        let tokens: Vec<Token> = lexicon.code_tokens(&source.text).collect();
        let index = tokens.partition_point(|token| token.end() <= offset);
        Self { source, tokens, index }
    }

    /// The token `distance` after the one that did not fit.
    pub fn token(&self, distance: isize) -> Option<&Token<'t>> {
        self.tokens.get(self.index.checked_add_signed(distance)?)
    }

    /// That token's text, or nothing.
    pub fn text(&self, distance: isize) -> &'t str {
        self.token(distance).map_or("", |token| token.text)
    }

    pub fn is(&self, distance: isize, kind: TokenKind) -> bool {
        self.token(distance).is_some_and(|token| token.kind == kind)
    }

    /// An error at that token, or at the end of the last one.
    pub fn error(&self, distance: isize, message: impl Into<String>) -> Diagnostic {
        let end = self.tokens.last().map_or(0, Token::end);
        Diagnostic::syntax(self.source.place(self.token(distance).map_or(end..end, Token::span)), message)
    }
}

pub fn span_of<R: RuleType>(pair: &Pair<R>) -> Span {
    pair.as_span().start()..pair.as_span().end()
}

/// The next part of a parsed form, where the grammar guarantees one.
pub fn part<'t, R: RuleType>(parts: &mut impl Iterator<Item = Pair<'t, R>>) -> Pair<'t, R> {
    parts.next().expect("the grammar guarantees this part")
}

/// Parses all of `source` as `start`.
pub fn parse<'t, P: Parser<R>, R: RuleType>(
    start: R,
    source: &'t Rc<Source>,
    wording: &Wording<R, impl Fn(&ParseFailure) -> Option<Diagnostic>>,
    limits: &Limits,
) -> Result<Pair<'t, R>> {
    let levels = depth(source, wording.lexicon, &wording.bare_forms, limits)?;
    match with_parser_stack(levels, || P::parse(start, &source.text)) {
        Ok(mut pairs) => Ok(part(&mut pairs)),
        Err(error) => {
            let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
            Err(match error.variant {
                ErrorVariant::ParsingError { positives, .. } => explain(source, wording, offset, &positives),
                ErrorVariant::CustomError { .. } => limits.nested_too_deeply(),
            })
        }
    }
}

fn explain<R: RuleType>(
    source: &Rc<Source>,
    wording: &Wording<R, impl Fn(&ParseFailure) -> Option<Diagnostic>>,
    offset: usize,
    expected: &[R],
) -> Diagnostic {
    let failure = ParseFailure::new(source, wording.lexicon, offset);
    if let Some(error) =
        unclosed(&failure, wording.lexicon).or_else(|| pasted_character(&failure)).or_else(|| (wording.habit)(&failure))
    {
        return error;
    }
    let mut phrases: Vec<&str> = Vec::new();
    for phrase in expected.iter().filter_map(|&rule| (wording.describe)(rule)) {
        if !phrases.contains(&phrase) {
            phrases.push(phrase);
        }
    }
    // A name is an expression.
    if phrases.contains(&"an expression") {
        phrases.retain(|&phrase| phrase != "a name");
    }
    let mut brackets = Brackets::default();
    failure.tokens[..failure.index].iter().for_each(|token| brackets.feed(wording.lexicon, token));
    let innermost = brackets.open.last();
    let is_closer = wording.lexicon.brackets.iter().any(|(_, closer, _)| *closer == failure.text(0));
    let found = failure.token(0).map_or("the end of the input".to_owned(), |token| quoted(token.text));
    let error = if is_closer && innermost.is_none() && failure.text(-1) != "=" {
        failure.error(0, format!("this {found} has nothing to close"))
    } else if phrases.is_empty() {
        failure.error(0, format!("{found} cannot stand here"))
    } else {
        failure.error(0, format!("expected {}, but found {found}", listed(&phrases, "or")))
    };
    let at_end = failure.token(0).is_none();
    let still_open = innermost.filter(|open| at_end || (is_closer && open.closer != failure.text(0))).map(|open| {
        let place = source.place(open.start..open.start);
        format!(
            "the `{}` at line {}, column {} still needs its `{}`",
            open.opener,
            place.line(),
            place.column(),
            open.closer
        )
    });
    if at_end { error.unfinished() } else { error }.hints(still_open)
}

fn unclosed(failure: &ParseFailure, lexicon: &Lexicon) -> Option<Diagnostic> {
    let (opener, closer) = lexicon.block_comment;
    match failure.token(0)?.kind {
        TokenKind::UnclosedComment => {
            Some(failure.error(0, format!("this `{opener}` comment has no closing `{closer}`")).unfinished())
        }
        TokenKind::UnclosedText if lexicon.raw_strings => {
            Some(failure.error(0, "this text has no closing quote").unfinished())
        }
        TokenKind::UnclosedText => Some(
            failure
                .error(0, "this string has no closing quote")
                .hint("a string ends on its own line; write `\\n` for a line break"),
        ),
        _ => None,
    }
}

/// Characters that PDFs and word processors put in place of plain ones: each with its name and the plain spelling.
#[rustfmt::skip]
const LOOKALIKES: &[(&str, &str, &str)] = &[
    ("“”„″", "a curly double quote", "\""), ("‘’‚′´", "a curly single quote", "'"),
    ("−", "the minus sign", "-"), ("‐‑‒–—", "a dash", "-"), ("⇒⟹", "a double arrow", "=>"), ("→", "an arrow", "=>"),
    ("▷⊳▹▶", "a triangle", "|>"), ("×∗·⋅", "a multiplication sign", "*"), ("÷∕⁄", "a division sign", "/"),
    ("≤⩽", "the less-or-equal sign", "<="), ("≥⩾", "the greater-or-equal sign", ">="), ("≠", "the not-equal sign", "!=="),
    ("∧", "the logical-and sign", "&&"), ("∨", "the logical-or sign", "||"), ("∼˜", "a tilde", "~"), ("∣", "a vertical bar", "|"),
    ("（", "a wide parenthesis", "("), ("）", "a wide parenthesis", ")"), ("；\u{37e}", "a look-alike semicolon", ";"),
    ("，", "a wide comma", ","), ("：", "a wide colon", ":"),
    ("ﬀ", "a ligature", "ff"), ("ﬁ", "a ligature", "fi"), ("ﬂ", "a ligature", "fl"), ("ﬃ", "a ligature", "ffi"),
    ("ﬄ", "a ligature", "ffl"), ("ﬅﬆ", "a ligature", "st"),
    ("\u{ad}", "a soft hyphen", ""), ("\u{200b}\u{200c}\u{200d}\u{2060}\u{feff}", "an invisible character", ""),
];

fn pasted_character(failure: &ParseFailure) -> Option<Diagnostic> {
    // A ligature cuts a word in two, so the parser may give up just before or after it.
    let near = [0, 1, -1].into_iter().filter(|&distance| failure.is(distance, TokenKind::Symbol));
    near.into_iter().find_map(|distance| {
        let character = failure.text(distance).chars().next()?;
        let code = format!("U+{:04X}", u32::from(character));
        let (name, plain) = match LOOKALIKES.iter().find(|(characters, ..)| characters.contains(character)) {
            Some(&(_, name, plain)) => (name, plain),
            None if character.is_control() => ("a control character", ""),
            None => return None,
        };
        let message = match plain {
            "" => format!("this is {name} ({code}); delete it"),
            _ => format!("`{character}` is {name} ({code}); write `{plain}` instead"),
        };
        Some(
            failure
                .error(distance, message)
                .hint("text pasted from a PDF or a word processor often has such characters"),
        )
    })
}
