//! The tokens of a declaration, and the rows of terminals and holes that they make.

use super::outline::Text;
use crate::rule_files::terms::grammar::{Grammar, Piece, SortId};
use crate::rule_files::terms::spelling::{plain_text, run_length, word_length};
use crate::semantics::words::quoted;
use crate::semantics::{Result, Span};

pub const LITERALS: [&str; 5] = ["<integer>", "<float>", "<string>", "<address>", "<name>"];
const MOST_PIECES: usize = 60;

#[derive(Clone)]
pub struct Word {
    pub text: String,
    pub span: Span,
    pub is_quoted: bool,
    pub is_spaced: bool,
    /// Its sort, if it is a metavariable.
    pub sort: Option<SortId>,
}

impl Word {
    /// Whether it is `text`, as the format's own sign and not as a quoted terminal.
    pub fn is(&self, text: &str) -> bool {
        !self.is_quoted && self.sort.is_none() && self.text == text
    }
}

pub fn span_of(words: &[Word]) -> Span {
    words.first().zip(words.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end)
}

pub fn words(grammar: &Grammar, text: &Text) -> Result<Vec<Word>> {
    let (mut words, mut at) = (Vec::new(), text.place.span.start);
    loop {
        let space = run_length(&text.code[at..text.place.span.end], char::is_whitespace);
        at += space;
        let rest = &text.code[at..text.place.span.end];
        let Some(first) = rest.chars().next() else { return Ok(words) };
        let is_symbol = |next: char| next.is_ascii_punctuation() && !"()[]{},;\"_".contains(next);
        let in_quotes = rest
            .strip_prefix(['"', '\''])
            .and_then(|inner| inner.lines().next()?.split_once(first))
            .map(|(inner, _)| inner);
        let lengths = [
            in_quotes.map_or(0, |inner| inner.len() + 2),
            LITERALS.iter().find(|&literal| rest.starts_with(literal)).map_or(0, |literal| literal.len()),
            word_length(rest),
            run_length(rest, |next| next.is_ascii_digit()),
            run_length(rest, is_symbol),
        ];
        let length = lengths.into_iter().find(|&length| length > 0).unwrap_or(first.len_utf8());
        let (written, span) = (plain_text(in_quotes.unwrap_or(&rest[..length])), at..at + length);
        let sort = grammar.sort_of(&written);
        if in_quotes.is_some() && (written.is_empty() || written.contains(char::is_whitespace)) {
            let error = text.mistake_at(&span, "a terminal in quotes is one token, with no spaces");
            return Err(error.hint("quote each word by itself; there are no empty alternatives"));
        }
        if let Some(sort) = sort.filter(|_| in_quotes.is_some()) {
            let (terminal, name) = (quoted(&written), &grammar.sorts[sort].name);
            let message = format!(
                "the terminal {terminal} spells a metavariable of the sort `{name}`, so no rule could tell them apart"
            );
            return Err(text
                .mistake_at(&span, message)
                .hint(format!("rename the sort `{name}`, or spell the terminal another way")));
        }
        words.push(Word { text: written, span, is_quoted: in_quotes.is_some(), is_spaced: space > 0, sort });
        at += length;
    }
}

/// A row, and the sorts of its holes.
pub fn row(grammar: &mut Grammar, text: &Text, words: &[Word]) -> Result<(Vec<Piece>, Vec<SortId>)> {
    if words.len() > MOST_PIECES {
        return Err(text.mistake_at(&span_of(words), format!("a row has at most {MOST_PIECES} terminals and holes")));
    }
    if let Some(literal) = words.iter().find(|word| LITERALS.iter().any(|literal| word.is(literal))) {
        let error = text.mistake_at(&literal.span, format!("`{}` must be a whole alternative", literal.text));
        return Err(
            error.hint(format!("give it a sort of its own, as in `k ::= {}`, and write that sort here", literal.text))
        );
    }
    let piece = |word: &Word| Piece {
        terminal: word.sort.is_none().then(|| grammar.add_terminal(&word.text)),
        text: word.text.clone(),
        is_spaced: word.is_spaced,
    };
    Ok((words.iter().map(piece).collect(), words.iter().filter_map(|word| word.sort).collect()))
}

/// The rows that `words` stands for: itself, or one for each terminal of its operator.
pub fn expanded(words: &[Word], operators: &[Option<Vec<Word>>]) -> Vec<Vec<Word>> {
    let operator = words.iter().enumerate().find_map(|(at, word)| Some((at, operators[word.sort?].as_ref()?)));
    let Some((at, terminals)) = operator.filter(|_| words.len() > 1 && words.iter().all(|word| word.sort.is_some()))
    else {
        return vec![words.to_vec()];
    };
    let with = |terminal: &Word| {
        let is_spaced = words[at].is_spaced && ![",", ";"].contains(&&*terminal.text);
        let mut row = words.to_vec();
        row[at] = Word { span: words[at].span.clone(), is_spaced, ..terminal.clone() };
        row
    };
    terminals.iter().map(with).collect()
}
