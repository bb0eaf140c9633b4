//! A forgiving tokenizer, for the jobs that must work on broken text: colouring, counting
//! brackets, and saying what a parser found.

use super::markup::Style;
use super::source::Span;

/// The spelling of one language's tokens.
pub struct Lexicon {
    pub line_comment: Option<&'static str>,
    pub block_comment: (&'static str, &'static str),
    pub comments_nest: bool,
    pub quotes: &'static [char],
    /// Strings have no escapes and may span lines.
    pub raw_strings: bool,
    pub keywords: &'static [&'static str],
    /// Symbols of more than one character, longest first. Those of other languages are listed too,
    /// so that an error can name them whole.
    pub symbols: &'static [&'static str],
    pub starts_word: fn(char) -> bool,
    pub continues_word: fn(char) -> bool,
    pub continues_number: fn(char) -> bool,
    /// Each opener, its closer, and how many of those it takes.
    pub brackets: &'static [(&'static str, &'static str, u8)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Keyword,
    Number,
    Text,
    Symbol,
    Comment,
    UnclosedText,
    UnclosedComment,
}

impl TokenKind {
    /// Its colour in an editor.
    pub fn style(self) -> Option<Style> {
        match self {
            Self::Keyword => Some(Style::Keyword),
            Self::Number => Some(Style::Number),
            Self::Text | Self::UnclosedText => Some(Style::Text),
            Self::Comment | Self::UnclosedComment => Some(Style::Faint),
            Self::Word | Self::Symbol => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub kind: TokenKind,
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Span {
        self.start..self.end()
    }
}

impl Lexicon {
    /// Every token of `text`, comments included.
    pub fn tokens<'t>(&'t self, text: &'t str) -> impl Iterator<Item = Token<'t>> {
        let mut rest = text;
        std::iter::from_fn(move || {
            rest = rest.trim_start();
            let (kind, length) = self.first_token(rest, rest.chars().next()?);
            let start = text.len() - rest.len();
            let (token, after) = rest.split_at(length);
            rest = after;
            let is_keyword = matches!(kind, TokenKind::Word | TokenKind::Symbol) && self.keywords.contains(&token);
            Some(Token { kind: if is_keyword { TokenKind::Keyword } else { kind }, text: token, start })
        })
    }

    /// The tokens that a parser sees.
    pub fn code_tokens<'t>(&'t self, text: &'t str) -> impl Iterator<Item = Token<'t>> {
        self.tokens(text).filter(|token| token.kind != TokenKind::Comment)
    }

    /// `text` as a comment that may end a line.
    pub fn comment(&self, text: &str) -> String {
        match self.line_comment {
            Some(opener) => format!("{opener} {text}"),
            None => format!("{}{text}{}", self.block_comment.0, self.block_comment.1),
        }
    }

    fn first_token(&self, text: &str, first: char) -> (TokenKind, usize) {
        let run = |continues: fn(char) -> bool| {
            let skip = first.len_utf8();
            text[skip..].find(|next| !continues(next)).map_or(text.len(), |length| skip + length)
        };
        if first.is_ascii_digit() {
            (TokenKind::Number, run(self.continues_number))
        } else if (self.starts_word)(first) {
            (TokenKind::Word, run(self.continues_word))
        } else if self.line_comment.is_some_and(|opener| text.starts_with(opener)) {
            (TokenKind::Comment, text.find('\n').unwrap_or(text.len()))
        } else if text.starts_with(self.block_comment.0) {
            self.block_comment_token(text.as_bytes())
        } else if self.quotes.contains(&first) {
            self.text_token(text, first)
        } else {
            let symbol = self.symbols.iter().find(|&symbol| text.starts_with(symbol));
            (TokenKind::Symbol, symbol.map_or(first.len_utf8(), |symbol| symbol.len()))
        }
    }

    fn block_comment_token(&self, text: &[u8]) -> (TokenKind, usize) {
        let (opener, closer) = (self.block_comment.0.as_bytes(), self.block_comment.1.as_bytes());
        let (mut at, mut depth) = (opener.len(), 1);
        while at < text.len() {
            if text[at..].starts_with(closer) {
                (at, depth) = (at + closer.len(), depth - 1);
                if depth == 0 {
                    return (TokenKind::Comment, at);
                }
            } else if self.comments_nest && text[at..].starts_with(opener) {
                (at, depth) = (at + opener.len(), depth + 1);
            } else {
                at += 1;
            }
        }
        (TokenKind::UnclosedComment, text.len())
    }

    fn text_token(&self, text: &str, quote: char) -> (TokenKind, usize) {
        let mut escaped = false;
        for (at, next) in text.char_indices().skip(1) {
            if next == '\n' && !self.raw_strings {
                return (TokenKind::UnclosedText, at);
            }
            if next == quote && !escaped {
                return (TokenKind::Text, at + 1);
            }
            escaped = next == '\\' && !escaped && !self.raw_strings;
        }
        (TokenKind::UnclosedText, text.len())
    }
}

/// A bracket that is still open.
#[derive(Clone, Debug)]
pub struct Opened {
    pub opener: &'static str,
    pub closer: &'static str,
    pub start: usize,
    closers_left: u8,
}

/// The brackets open so far, innermost last.
#[derive(Clone, Debug, Default)]
pub struct Brackets {
    pub open: Vec<Opened>,
    /// Some closer had no opener to match it.
    pub mismatched: bool,
}

impl Brackets {
    pub fn feed(&mut self, lexicon: &Lexicon, token: &Token) {
        if let Some(&(opener, closer, count)) = lexicon.brackets.iter().find(|(opener, ..)| *opener == token.text) {
            self.open.push(Opened { opener, closer, start: token.start, closers_left: count });
        } else if let Some(innermost) = self.open.last_mut().filter(|innermost| innermost.closer == token.text) {
            innermost.closers_left -= 1;
            self.open.pop_if(|innermost| innermost.closers_left == 0);
        } else if lexicon.brackets.iter().any(|(_, closer, _)| *closer == token.text) {
            self.mismatched = true;
        }
    }
}
