//! Metavariables with an index, such as `tj'` and `vᵢ₊₁`, which name the items of a sequence.

use crate::rule_files::terms::grammar::{Grammar, SortId};
use crate::rule_files::terms::spelling::{plain, plain_text, run_length, starts_word};
use crate::semantics::subscript;

pub const INDEX_LETTERS: &str = "ijkmn";

/// `1`, `n` or `j-1`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index {
    pub letter: Option<char>,
    pub offset: i64,
}

/// One item's metavariable.
#[derive(Clone, PartialEq, Eq)]
pub struct Indexed {
    /// Its sort's name and its primes.
    pub family: String,
    pub sort: SortId,
    pub index: Index,
}

/// A character as it would be written on the line.
fn raised(character: char) -> char {
    subscript(character).unwrap_or(plain(character))
}

impl Index {
    pub fn of_letter(letter: char) -> Self {
        Self { letter: Some(letter), offset: 0 }
    }

    pub fn of_number(offset: i64) -> Self {
        Self { letter: None, offset }
    }

    pub fn shifted(self, by: i64) -> Self {
        Self { offset: self.offset + by, ..self }
    }

    /// The index that starts `text`, and its length.
    pub fn read(text: &str) -> Option<(Self, usize)> {
        let number = |from: usize| {
            let end = from + run_length(&text[from..], |next| next.is_ascii_digit());
            Some((i64::from(plain_text(&text[from..end]).parse::<u16>().ok()?), end))
        };
        let first = text.chars().next()?;
        if !INDEX_LETTERS.contains(raised(first)) {
            return number(0).map(|(number, end)| (Self::of_number(number), end));
        }
        let (letter, end) = (Self::of_letter(raised(first)), first.len_utf8());
        let sign = text[end..].chars().next().filter(|&sign| matches!(raised(sign), '+' | '-'));
        Some(match sign.and_then(|sign| Some((raised(sign), number(end + sign.len_utf8())?))) {
            Some(('+', (offset, end))) => (letter.shifted(offset), end),
            Some((_, (offset, end))) => (letter.shifted(-offset), end),
            None => (letter, end),
        })
    }
}

impl Indexed {
    /// The metavariable with an index that starts `text`, and its length.
    pub fn read(grammar: &Grammar, text: &str) -> Option<(Self, usize)> {
        let of_sort = |(sort, name): (SortId, &str)| {
            let primes = |from: usize| from + run_length(&text[from..], |next| next == '\'');
            text.starts_with(name).then_some(())?;
            let primed = primes(name.len());
            let start = primed + usize::from(text[primed..].starts_with('_'));
            let (index, length) = Index::read(&text[start..])?;
            let end = primes(start + length);
            let family = plain_text(&[&text[..primed], &text[start + length..end]].concat());
            let goes_on =
                text[end..].starts_with(|next: char| next.is_ascii_digit() || (next.is_ascii() && starts_word(next)));
            (!goes_on).then_some((Self { family, sort, index }, end))
        };
        let named = grammar.sorts.iter().enumerate().filter(|(_, sort)| !sort.is_hidden);
        named.map(|(id, sort)| (id, &*sort.name)).filter_map(of_sort).max_by_key(|(own, _)| own.family.len())
    }

    /// The same, if it is all of `word`. A word that is a sort's name has no index.
    pub fn of_word(grammar: &Grammar, word: &str) -> Option<Self> {
        let (indexed, length) = Self::read(grammar, word)?;
        (length == word.len() && grammar.sort_of(word).is_none_or(|sort| sort == indexed.sort)).then_some(indexed)
    }
}
