//! A stretch of a written judgment, which can be cut at the signs that stand outside its brackets.

use std::ops::Range;
use std::rc::Rc;

use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Entry, Form, Lexicon, Limits, Result, Source, Span, TokenKind};

/// The tokens of judgments, with enough of the languages' own that no sign is found inside one.
pub const LEXICON: Lexicon = Lexicon {
    line_comment: Some("//"),
    block_comment: ("/*", "*/"),
    comments_nest: false,
    quotes: &['"', '\''],
    raw_strings: false,
    keywords: &[],
    symbols: &[
        "--->", "===>", "|->", "-->", "==>", "===", "!==", "~~>", "|--", "|-", "|>", "||", "&&", "->", "=>", "==",
        "!=", "/=", "<=", ">=", ":=", ":&", "::", "~>",
    ],
    starts_word: |character| (character.is_alphabetic() && character != 'λ') || matches!(character, '_' | '$'),
    continues_word: |character| character.is_alphanumeric() || matches!(character, '_' | '$' | '\'' | '′' | '″'),
    continues_number: |character| character.is_ascii_alphanumeric() || character == '.',
    brackets: &[("(", ")", 1), ("[", "]", 1), ("{", "}", 1), ("⟨", "⟩", 1), ("〈", "〉", 1)],
};

pub const LAMBDAS: &[&str] = &["λ", "\\", "lambda"];

struct Token {
    span: Span,
    is_word: bool,
    /// The bracket that matches it, or else itself.
    partner: usize,
}

struct Scanned {
    source: Rc<Source>,
    tokens: Vec<Token>,
}

/// Some tokens, whose brackets match. A copy is cheap.
#[derive(Clone)]
pub struct Phrase {
    scanned: Rc<Scanned>,
    tokens: Range<usize>,
}

impl Phrase {
    pub fn new(source: &Rc<Source>, lexicon: &Lexicon) -> Result<Self> {
        let found: Vec<_> = lexicon.code_tokens(&source.text).collect();
        let error = |index: usize, fault: &str| {
            Diagnostic::syntax(source.place(found[index].span()), format!("this {} {fault}", quoted(found[index].text)))
        };
        let mut tokens: Vec<Token> = Vec::with_capacity(found.len());
        let mut open: Vec<(usize, &str)> = Vec::new();
        for (index, token) in found.iter().enumerate() {
            tokens.push(Token { span: token.span(), is_word: token.kind == TokenKind::Word, partner: index });
            let next = |distance: usize| found.get(index + distance).map_or("", |next| next.text);
            // In ASCII a closure is `<λx. e, σ>`. Any other `<` may be an operator.
            let opens_closure =
                token.text == "<" && { LAMBDAS.contains(&next(1)) || (next(1) == "rec" && LAMBDAS.contains(&next(3))) };
            let closer = lexicon.brackets.iter().find(|(opener, ..)| *opener == token.text).map(|bracket| bracket.1);
            if let Some(closer) = closer.or(opens_closure.then_some(">")) {
                open.push((index, closer));
            } else if let Some((opener, _)) = open.pop_if(|(_, closer)| *closer == token.text) {
                tokens[opener].partner = index;
                tokens[index].partner = opener;
            } else if lexicon.brackets.iter().any(|(_, closer, _)| *closer == token.text) {
                return Err(error(index, "has nothing to close"));
            }
        }
        if let Some(&(opener, _)) = open.last() {
            return Err(error(opener, "is never closed"));
        }
        Ok(Self { tokens: 0..tokens.len(), scanned: Rc::new(Scanned { source: Rc::clone(source), tokens }) })
    }

    /// Text that nobody wrote, such as a judgment in other words.
    pub fn made(text: impl Into<String>) -> Result<Self> {
        Self::new(&Source::typed(text), &LEXICON)
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    fn span(&self) -> Span {
        let tokens = &self.scanned.tokens;
        match &tokens[self.tokens.clone()] {
            [] => {
                let end = tokens[..self.tokens.start].last().map_or(0, |before| before.span.end);
                end..end
            }
            own => own[0].span.start..own[own.len() - 1].span.end,
        }
    }

    pub fn text(&self) -> &str {
        &self.scanned.source.text[self.span()]
    }

    pub fn quoted(&self) -> String {
        quoted(self.text())
    }

    /// The token at `index`, or nothing past the end.
    pub fn token(&self, index: usize) -> &str {
        let own = &self.scanned.tokens[self.tokens.clone()];
        own.get(index).map_or("", |token| &self.scanned.source.text[token.span.clone()])
    }

    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.token(index))
    }

    /// Its text, if that is one word.
    pub fn word(&self) -> Option<&str> {
        (self.len() == 1 && self.scanned.tokens[self.tokens.start].is_word).then(|| self.text())
    }

    pub fn part(&self, tokens: Range<usize>) -> Self {
        let at = |index: usize| self.tokens.start + index.min(self.len());
        Self { scanned: Rc::clone(&self.scanned), tokens: at(tokens.start.min(tokens.end))..at(tokens.end) }
    }

    pub fn after(&self, count: usize) -> Self {
        self.part(count..self.len())
    }

    fn partner(&self, index: usize) -> usize {
        self.scanned.tokens[self.tokens.start + index].partner.saturating_sub(self.tokens.start)
    }

    /// Where any of `signs` stands outside all brackets.
    pub fn find(&self, signs: &[&str]) -> Vec<usize> {
        let outside =
            std::iter::successors(Some(0), |&index| (index < self.len()).then(|| self.partner(index).max(index) + 1));
        outside.filter(|&index| index < self.len() && signs.contains(&self.token(index))).collect()
    }

    /// What comes before the token at `index`, and what comes after it.
    pub fn around(&self, index: usize) -> (Self, Self) {
        (self.part(0..index), self.after(index + 1))
    }

    /// The two sides of the first of `signs`.
    pub fn cut(&self, signs: &[&str]) -> Option<(Self, Self)> {
        self.find(signs).first().map(|&index| self.around(index))
    }

    /// The parts between `signs`. An empty phrase has none.
    pub fn split(&self, signs: &[&str]) -> Vec<Self> {
        let mut start = 0;
        let ends = self.find(signs).into_iter().chain((!self.is_empty()).then_some(self.len()));
        ends.map(|end| self.part(std::mem::replace(&mut start, end + 1)..end)).collect()
    }

    /// If it ends in brackets that one of `openers` opens: what comes before them, and what is inside.
    pub fn last_brackets(&self, openers: &[&str]) -> Option<(Self, Self)> {
        let last = self.len().checked_sub(1)?;
        let opener = self.partner(last);
        (opener < last && openers.contains(&self.token(opener)))
            .then(|| (self.part(0..opener), self.part(opener + 1..last)))
    }

    /// What is inside, if all of it is in brackets that one of `openers` opens.
    pub fn inside(&self, openers: &[&str]) -> Option<Self> {
        self.last_brackets(openers).filter(|(before, _)| before.is_empty()).map(|(_, inside)| inside)
    }

    /// What is inside `⟨ ⟩`, or `< >`.
    pub fn inside_angles(&self) -> Option<Self> {
        let is_ascii = self.token(0) == "<" && self.token(self.len().saturating_sub(1)) == ">";
        self.inside(&["⟨", "〈"]).or_else(|| is_ascii.then(|| self.part(1..self.len() - 1)))
    }

    /// Without the parentheses that hold all of it.
    pub fn bare(&self) -> Self {
        std::iter::successors(Some(self.clone()), |phrase| phrase.inside(&["("])).last().unwrap_or_else(|| self.clone())
    }

    /// Whether it is the `?` of a goal, or a `?` for each part.
    pub fn is_unknown(&self) -> bool {
        self.inside_angles().unwrap_or_else(|| self.bare()).split(&[","]).iter().all(|part| part.text() == "?")
            && self.tokens().any(|token| token == "?")
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::syntax(self.scanned.source.place(self.span()), message)
    }

    /// Hands it to `parse` as a text of its own, and moves the place of an error back here.
    pub fn parsed<T>(&self, limits: Limits, parse: impl FnOnce(&Entry) -> Result<T>) -> Result<T> {
        let entry = Entry { source: Source::typed(self.text()), form: Form::Fragment, limits };
        parse(&entry).map_err(|error| match error.place.clone() {
            Some(place) if Rc::ptr_eq(&place.source, &entry.source) => {
                let start = self.span().start;
                error.at(self.scanned.source.place(start + place.span.start..start + place.span.end))
            }
            _ => error,
        })
    }
}
