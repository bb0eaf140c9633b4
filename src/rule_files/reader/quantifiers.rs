//! Finds `for each i` and `some j` among the premises of a line.

use super::lines::Meaning;
use super::outline::Text;
use crate::rule_files::parser::indices::Index;
use crate::rule_files::terms::spelling::{DOTS, word_length};

const EACH: [&str; 8] = ["for each", "for all", "for every", "forall", "foreach", "each", "all", "∀"];
const SOME: [&str; 6] = ["for some", "some", "there is", "there exists", "exists", "∃"];

pub struct Quantifier {
    pub text: Text,
    is_each: bool,
    letter: char,
    range: Option<[Index; 2]>,
}

/// What stands on a line of premises.
pub enum Piece {
    Quantifier(Quantifier),
    Premise(Text),
    /// The dots of `P1 … Pn`.
    Dots(Text),
}

impl Quantifier {
    pub fn meaning(&self) -> Meaning {
        let Self { letter, range, .. } = *self;
        if self.is_each { Meaning::Each { letter, range } } else { Meaning::Some { letter, range } }
    }
}

/// `text` after any of `openers`, and after the spaces round that.
fn after<'t>(text: &'t str, openers: &[&str]) -> Option<&'t str> {
    openers.iter().find_map(|opener| text.trim_start().strip_prefix(opener)).map(str::trim_start)
}

/// The index that starts `text`, and the rest.
fn index(text: &str) -> Option<(Index, &str)> {
    let (index, length) = Index::read(text)?;
    (length >= word_length(text)).then_some((index, &text[length..]))
}

/// A letter and its range, as in `i`, `i ∈ 1..n`, `i < j` or `1 ≤ i ≤ n`; and the rest.
fn ranged(text: &str) -> Option<(char, Option<[Index; 2]>, &str)> {
    let bound = |text| {
        let at_most = after(text, &["≤", "<="]).map(|rest| (0, rest));
        let (gap, rest) = at_most.or_else(|| Some((1, after(text, &["<"])?)))?;
        index(rest).map(|(index, rest)| (gap, index, rest))
    };
    let (first, rest) = index(text)?;
    if let Some((low_gap, middle, rest)) = bound(rest)
        && let Some((high_gap, last, rest)) = bound(rest)
    {
        return Some((middle.letter?, Some([first.shifted(low_gap), last.shifted(-high_gap)]), rest));
    }
    let letter = first.letter.filter(|_| first.offset == 0)?;
    if let Some((gap, last, rest)) = bound(rest) {
        return Some((letter, Some([Index::of_number(1), last.shifted(-gap)]), rest));
    }
    let interval = || {
        let rest = after(rest, &["∈", "in ", "="])?;
        let (from, rest) = index(after(rest, &["{", "[", ""])?)?;
        let rest = after(after(after(rest, &[",", ""])?, &["...", "..", "…"])?, &[",", ""])?;
        let (to, rest) = index(rest)?;
        Some((letter, Some([from, to]), rest.strip_prefix(['}', ']']).unwrap_or(rest)))
    };
    interval().or(Some((letter, None, rest)))
}

/// The quantifier that starts `rest`, a part of `line`, and what follows it.
fn quantifier<'t>(line: &Text, rest: &'t str) -> Option<(Quantifier, &'t str)> {
    let inner = rest.strip_prefix('(').unwrap_or(rest);
    let opened = |openers: &[&str]| {
        after(inner, openers).filter(|next| word_length(inner) == 0 || inner[..inner.len() - next.len()].ends_with(' '))
    };
    let (is_each, next) = opened(&EACH).map(|next| (true, next)).or_else(|| Some((false, opened(&SOME)?)))?;
    let (letter, range, next) = ranged(next)?;
    let next = if inner.len() < rest.len() { after(next, &[")"])? } else { next };
    let next = after(next, &[",", ":", ".", "such that", "with ", "and ", ""])?;
    Some((Quantifier { text: line.slice(&rest[..rest.len() - next.len()]), is_each, letter, range }, next))
}

/// Where in `text` dots stand outside all brackets with space round them, and their length.
fn outer_dots(text: &str) -> Option<(usize, usize)> {
    let mut depth = 0;
    text.char_indices().find_map(|(at, next)| {
        depth += i32::from("([{⟨".contains(next)) - i32::from(")]}⟩".contains(next));
        let dots = DOTS.iter().find(|dots| depth == 0 && text[at..].starts_with(**dots))?;
        Some((at, dots.len()))
    })
}

/// The pieces of one line. A quantifier that ends it comes first. `is_whole` says whether a text is one premise.
pub fn pieces(parts: &[Text], is_whole: &dyn Fn(&Text) -> bool) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for part in parts {
        let mut rest = part.as_str();
        while let Some((found, next)) = quantifier(part, rest).filter(|_| !is_whole(&part.slice(rest))) {
            pieces.push(Piece::Quantifier(found));
            rest = next;
        }
        let starts = rest.match_indices(' ').map(|(at, _)| at + 1);
        let mut trailing = starts.filter_map(|at| quantifier(part, &rest[at..]).map(|(found, next)| (at, found, next)));
        if let Some((at, found, _)) = trailing.find(|(.., next)| next.is_empty() && !is_whole(&part.slice(rest))) {
            pieces.insert(0, Piece::Quantifier(found));
            rest = rest[..at].trim_end_matches([' ', ',']);
        }
        let premise = |text: &str| {
            Some(text.trim_matches([' ', ',']))
                .filter(|text| !text.is_empty())
                .map(|text| Piece::Premise(part.slice(text)))
        };
        match outer_dots(rest).filter(|_| !is_whole(&part.slice(rest))) {
            Some((at, length))
                if [&rest[..at], &rest[at + length..]].into_iter().all(|half| {
                    let half = half.trim_matches([' ', ',']);
                    half.is_empty() || is_whole(&part.slice(half))
                }) =>
            {
                pieces.extend(premise(&rest[..at]));
                pieces.push(Piece::Dots(part.slice(&rest[at..at + length])));
                pieces.extend(premise(&rest[at + length..]));
            }
            _ => pieces.extend((!rest.is_empty()).then(|| Piece::Premise(part.slice(rest)))),
        }
    }
    if matches!(pieces[..], [Piece::Premise(_), .., Piece::Quantifier(_)]) {
        pieces.rotate_right(1);
    }
    pieces
}
