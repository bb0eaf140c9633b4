//! The tokens of a declaration, and the rows of terminals and holes that they make.

use std::rc::Rc;

use super::outline::Text;
use crate::rule_files::parser::indices::Indexed;
use crate::rule_files::terms::grammar::{Grammar, Piece, SortId};
use crate::rule_files::terms::spelling::{DOTS, plain_text, run_length, spellings, word_length};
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
    /// What it is if it stands in a sequence, as `en` may.
    pub indexed: Option<Indexed>,
    /// Its items, if it is a whole sequence, which is one hole.
    pub items: Option<Rc<Items>>,
}

/// The parts of `l1 = t1, …, ln = tn`.
pub struct Items {
    pub item: Vec<Word>,
    pub separator: Option<Word>,
    /// In `v1, …, E, …, en`, the item in the middle and those after it.
    pub split: Option<[Vec<Word>; 2]>,
}

impl Word {
    /// Whether it is `text`, as the format's own sign and not as a quoted terminal.
    pub fn is(&self, text: &str) -> bool {
        !self.is_quoted && self.sort.is_none() && self.text == text
    }

    pub fn is_dots(&self) -> bool {
        DOTS.iter().any(|dots| self.is(dots))
    }

    /// Whether it is `<integer>` or the like, or `@<name>`.
    pub fn is_literal(&self) -> bool {
        !self.is_quoted && LITERALS.iter().any(|literal| self.text.ends_with(literal))
    }

    /// Its sort, if it is a metavariable and no sequence.
    pub fn plain_sort(&self) -> Option<SortId> {
        self.sort.filter(|_| self.items.is_none())
    }
}

/// What tells one form from another: its terminals, where its holes are, and the same of its sequences.
pub fn shape(words: &[Word]) -> String {
    let of_word = |word: &Word| match (&word.items, word.sort) {
        (Some(items), _) => format!("\n{}\n{}\n", shape(&items.item), shape(items.separator.as_slice())),
        (None, Some(_)) => "\t".to_owned(),
        (None, None) => format!("{} ", spellings(&word.text)[0]),
    };
    words.iter().map(of_word).collect()
}

/// The length of `@<name>`, if that starts `text`.
fn prefixed_name_length(text: &str) -> usize {
    let prefix = text.chars().next().filter(|prefix| "@'$#?%`&^~".contains(*prefix));
    prefix.filter(|_| text[1..].starts_with("<name>")).map_or(0, |_| 1 + "<name>".len())
}

/// The length of a word such as `doesn't`, or else of a plain one.
fn english_length(grammar: &Grammar, text: &str) -> usize {
    let length = word_length(text);
    let is_cut = length > 3 && text[..length].ends_with("n'") && grammar.sort_of(&text[..length]).is_none();
    length + usize::from(is_cut && text[length..].starts_with('t'))
}

pub fn span_of(words: &[Word]) -> Span {
    words.first().zip(words.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end)
}

pub fn words(grammar: &Grammar, text: &Text) -> Result<Vec<Word>> {
    let mut words = Vec::new();
    let mut at = text.place.span.start;
    let has_dots = DOTS.iter().any(|dots| text.as_str().contains(dots));
    loop {
        let space = run_length(&text.code[at..text.place.span.end], char::is_whitespace);
        at += space;
        let rest = &text.code[at..text.place.span.end];
        let Some(first) = rest.chars().next() else { return Ok(words) };
        let indexed = Indexed::read(grammar, rest).filter(|(_, length)| has_dots && *length >= word_length(rest));
        let is_symbol = |next: char| next.is_ascii_punctuation() && !"()[]{},;\"_".contains(next);
        let in_quotes = rest
            .strip_prefix(['"', '\''])
            .and_then(|inner| inner.lines().next()?.split_once(first))
            .map(|(inner, _)| inner)
            .filter(|_| prefixed_name_length(rest) == 0);
        let lengths = [
            prefixed_name_length(rest),
            indexed.as_ref().map_or(0, |(_, length)| *length),
            usize::from(rest.starts_with(DOTS[1])) * DOTS[1].len(),
            in_quotes.map_or(0, |inner| inner.len() + 2),
            LITERALS.iter().find(|&literal| rest.starts_with(literal)).map_or(0, |literal| literal.len()),
            english_length(grammar, rest),
            run_length(rest, |next| next.is_ascii_digit()),
            run_length(rest, is_symbol),
        ];
        let length = lengths.into_iter().find(|&length| length > 0).unwrap_or(first.len_utf8());
        let written = plain_text(in_quotes.unwrap_or(&rest[..length]));
        let span = at..at + length;
        let sort = grammar.sort_of(&written);
        if in_quotes.is_some() && (written.is_empty() || written.contains(char::is_whitespace)) {
            let error = text.mistake_at(&span, "a terminal in quotes is one token, with no spaces");
            return Err(error.hint("quote each word by itself; an empty alternative is written `ε`"));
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
        let indexed = indexed.map(|(indexed, _)| indexed);
        let is_quoted = in_quotes.is_some();
        words.push(Word { text: written, span, is_quoted, is_spaced: space > 0, sort, indexed, items: None });
        at += length;
    }
}

/// A row, and the sorts of its holes.
pub fn row(grammar: &mut Grammar, text: &Text, words: &[Word]) -> Result<(Vec<Piece>, Vec<SortId>)> {
    if words.len() > MOST_PIECES {
        return Err(text.mistake_at(&span_of(words), format!("a row has at most {MOST_PIECES} terminals and holes")));
    }
    if let Some(literal) = words.iter().find(|word| word.is_literal()) {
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
    let operator = words.iter().enumerate().find_map(|(at, word)| Some((at, operators[word.plain_sort()?].as_ref()?)));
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
