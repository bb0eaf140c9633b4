//! Finds the sequences in a row of the grammar, such as `e1, …, en`, and makes one hole of each.

use std::rc::Rc;

use super::outline::Text;
use super::rows::{Items, Word, span_of};
use crate::rule_files::terms::grammar::SortId;
use crate::rule_files::terms::spelling::is_bracket;
use crate::semantics::{Diagnostic, Result};

/// Its sort as a hole of an item.
fn item_sort(word: &Word) -> Option<SortId> {
    word.sort.or(word.indexed.as_ref().map(|indexed| indexed.sort))
}

/// Whether `other` has the terminals of `item`, and holes where that has them.
fn has_shape(item: &[Word], other: &[Word]) -> bool {
    let fits = |(own, other): (&Word, &Word)| match own.sort {
        Some(_) => own.items.is_none() && item_sort(other).is_some(),
        None => other.sort.is_none() && own.text == other.text,
    };
    // The `v` of `v; v1, …, vn` is no part of an item.
    let holes = || item.iter().filter(|word| word.sort.is_some());
    let numbered = holes().filter(|hole| hole.indexed.is_some()).count();
    let is_item = holes().count() > 0 && [0, holes().count()].contains(&numbered);
    is_item && item.len() == other.len() && item.iter().zip(other).all(fits)
}

fn is_alike(item: &[Word], other: &[Word]) -> bool {
    has_shape(item, other)
        && item.iter().zip(other).all(|(own, other)| own.sort.is_none() || own.sort == item_sort(other))
}

/// `other`, with a hole wherever `item` has one.
fn with_holes(item: &[Word], other: &[Word]) -> Vec<Word> {
    item.iter().zip(other).map(|(own, other)| Word { sort: own.sort.and(item_sort(other)), ..other.clone() }).collect()
}

/// A sequence, and which words of the row it is.
struct Found {
    start: usize,
    end: usize,
    items: Items,
}

/// The sequence whose only dots are at `dots`, with `gap` words between them and each item.
fn single(words: &[Word], dots: usize, gap: usize) -> Option<Found> {
    let (before, after) = (&words[..dots - gap], &words[dots + 1 + gap..]);
    let fits = |&length: &usize| is_alike(&before[before.len() - length..], &after[..length]);
    let length = (1..=before.len().min(after.len())).rev().find(fits)?;
    let separator = (gap == 1).then(|| words[dots - 1].clone());
    let mut start = before.len() - length;
    // `e1, e2, …, en` is one sequence.
    let is_second = |word: &Word| word.indexed.as_ref().is_some_and(|own| own.index.offset > 1);
    while let Some(earlier) = start.checked_sub(length + gap)
        && words[start..start + length].iter().any(is_second)
        && separator.as_ref().is_none_or(|separator| words[start - 1].text == separator.text)
        && is_alike(&words[earlier..earlier + length], &words[start..start + length])
    {
        start = earlier;
    }
    let items = Items { item: words[start..start + length].to_vec(), separator, split: None };
    Some(Found { start, end: dots + 1 + gap + length, items })
}

/// The sequence `v1, …, E, …, en` whose dots are at `dots` and `next`.
fn split(words: &[Word], [dots, next]: [usize; 2], gap: usize) -> Option<Found> {
    let between = words.get(dots + 1 + gap..next - gap)?;
    (1..=between.len()).filter(|length| (between.len() + gap).is_multiple_of(length + gap)).find_map(|length| {
        let start = dots.checked_sub(gap + length)?;
        let end = next + 1 + gap + length;
        let (first, last) = (&words[start..start + length], words.get(end - length..end)?);
        let middle: Vec<&[Word]> = between.chunks(length + gap).map(|chunk| &chunk[..length]).collect();
        let is_separator = |at: usize| gap == 0 || words[at].text == words[dots - 1].text;
        let are_separated = (1..=middle.len()).all(|count| is_separator(dots + gap + count * (length + gap)));
        (are_separated && middle.iter().chain([&last]).all(|other| has_shape(first, other))).then_some(())?;
        let last = with_holes(first, last);
        let odd: Vec<_> = middle.iter().filter(|other| !is_alike(first, other) && !is_alike(&last, other)).collect();
        let [odd] = odd[..] else { return None };
        let separator = (gap == 1).then(|| words[dots - 1].clone());
        Some(Found {
            start,
            end,
            items: Items { item: first.to_vec(), separator, split: Some([with_holes(first, odd), last]) },
        })
    })
}

fn find(words: &[Word], dots: usize) -> Option<Found> {
    let (before, after) = (words[..dots].last()?, words.get(dots + 1)?);
    let is_separated = before.sort.is_none() && before.text == after.text && !is_bracket(&before.text);
    let next = (dots + 1..words.len()).find(|&at| words[at].is_dots());
    let with_gap =
        |gap: usize| next.and_then(|next| split(words, [dots, next], gap)).or_else(|| single(words, dots, gap));
    is_separated.then(|| with_gap(1)).flatten().or_else(|| with_gap(0))
}

/// `words`, with one word for each sequence.
pub fn collapsed(text: &Text, words: &[Word]) -> Result<Vec<Word>> {
    let mut words = words.to_vec();
    while let Some(dots) = words.iter().position(Word::is_dots) {
        let Found { start, end, items } = find(&words, dots).ok_or_else(|| misplaced(text, &words, dots))?;
        let span = span_of(&words[start..end]);
        let whole = Word {
            text: text.code[span.clone()].split_whitespace().collect::<Vec<_>>().join(" "),
            span,
            is_quoted: false,
            is_spaced: words[start].is_spaced,
            sort: items.item.iter().find_map(|word| word.sort),
            indexed: None,
            items: Some(Rc::new(items)),
        };
        words.splice(start..end, [whole]);
    }
    Ok(words)
}

fn misplaced(text: &Text, words: &[Word], dots: usize) -> Diagnostic {
    if words.len() == 1 {
        let error =
            text.mistake_at(&words[dots].span, "dots alone can only come first, for the sort's old alternatives");
        return error.hint("list every alternative; all numbers are `n ::= <integer>`, and all names `x ::= <name>`");
    }
    text.mistake_at(&words[dots].span, "these dots do not stand between a first item and a last of the same shape")
        .hint("write both, as in `f(e1, …, en)` or `{l1 = t1, …, ln = tn}`, with `i`, `j`, `k`, `m` or `n` as the last index")
        .hint("an item cannot hold a sequence itself; give that a sort of its own, as in `es ::= e1, …, en`")
}
