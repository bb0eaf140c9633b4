//! Tells English from code by its words, where a parser cannot: `the sum goes first` is a stack program.

use super::cleaned::COMMENT;
use crate::semantics::Lexicon;

#[rustfmt::skip]
const COMMON_WORDS: [&str; 36] = [
    "the", "is", "are", "we", "so", "to", "of", "it", "this", "that", "since", "because", "which", "first", "now", "by",
    "an", "as", "my", "for", "with", "here", "has", "have", "be", "was", "goes", "gives", "using", "use", "then", "next",
    "after", "via", "from", "our",
];

pub fn is_common_word(word: &str) -> bool {
    COMMON_WORDS.iter().any(|common| common.eq_ignore_ascii_case(word))
}

/// `chunk` without its punctuation, if it is a word and not one of the language's.
fn plain_word<'t>(chunk: &'t str, lexicon: &Lexicon) -> Option<&'t str> {
    let word =
        chunk.trim_start_matches(['(', '*', '_', '[']).trim_end_matches(['.', ',', ':', '!', '?', ')', '*', '_', ']']);
    let is_word =
        word.starts_with(char::is_alphabetic) && word.chars().all(|next| next.is_alphabetic() || "'-".contains(next));
    (is_word && !lexicon.keywords.contains(&word)).then_some(word)
}

/// How much a line sounds like English.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prose {
    No,
    /// It is prose unless it parses.
    Perhaps,
    /// A heading, a name or a date. It is prose unless a term is due.
    Probably,
    Surely,
}

/// Judges a line, with its strings and comments blotted out.
pub fn prose(shape: &str, lexicon: &Lexicon) -> Prose {
    let chunks: Vec<&str> = shape
        .split(|next: char| next.is_whitespace() || next == COMMENT)
        .filter(|chunk| !chunk.is_empty())
        .take(60)
        .collect();
    let words: Vec<Option<&str>> = chunks.iter().map(|chunk| plain_word(chunk, lexicon)).collect();
    let runs = || words.split(Option::is_none).filter(|run| run.len() > 1);
    let has_common = |run: &[Option<&str>]| run.iter().flatten().any(|word| is_common_word(word));
    let first = chunks.first().map_or("", |chunk| chunk.trim_start_matches(['*', '_', '(', '[']));
    let first_word = first.split(|next: char| !next.is_alphabetic()).next().unwrap_or_default();
    let is_capitalised = first.starts_with(char::is_uppercase) && !lexicon.keywords.contains(&first_word);
    let has_operator = shape.contains(['+', '*', '<', '>', '=', '(', '&', '|', '?', ';', '{', '⟨', '-', '/']);
    let only_words = words.iter().all(Option::is_some);
    // `Reduce (1 + 2)` would parse as a call.
    let is_task = ["Reduce", "Evaluate", "Compute", "Consider", "Trace", "Simplify"].contains(&first);
    if is_task || runs().any(|run| has_common(run) && (run.len() > 2 || only_words || is_capitalised)) {
        Prose::Surely
    } else if is_date(shape.trim()) || (is_capitalised && (!has_operator || runs().next().is_some())) {
        Prose::Probably
    } else if is_capitalised
        || runs().any(|run| run.len() > 2 || has_common(run) || !shape.contains([';', '=']))
        || (words.first().is_some_and(Option::is_some) && (first.ends_with(':') || is_common_word(first_word)))
        || !has_operator
        || !shape.contains(|next: char| next.is_alphanumeric() || next == '"')
        || shape.contains(['@', '#'])
    {
        Prose::Perhaps
    } else {
        Prose::No
    }
}

/// Whether a line opens with so much English that no parser need be asked about it.
pub fn opens_with_sentence(shape: &str, lexicon: &Lexicon) -> bool {
    // A term may have English after it, in brackets or set apart.
    let ends = ["(", "[", "{", "  ", "\t", " by ", " since ", " because "].map(|mark| shape.find(mark));
    let opening = &shape[..ends.into_iter().flatten().min().unwrap_or(shape.len())];
    let words = opening.split(' ').take(2).filter_map(|chunk| plain_word(chunk, lexicon));
    shape.starts_with(char::is_alphabetic) && words.count() == 2 && prose(opening, lexicon) == Prose::Surely
}

/// `2024-10-01` and `10/1/24` are arithmetic too, but seldom meant so.
fn is_date(text: &str) -> bool {
    ['-', '/', '.'].into_iter().any(|separator| {
        let parts: Vec<&str> = text.splitn(4, separator).collect();
        parts.len() == 3
            && parts.iter().all(|part| part.len() <= 4 && part.parse::<u16>().is_ok())
            && parts.iter().any(|part| part.len() == 4 || (part.len() == 2 && part.starts_with('0')))
    })
}

/// Whether `text` is `...` in some spelling.
pub fn is_ellipsis(text: &str) -> bool {
    let dots = text.bytes().filter(|&byte| byte == b'.').count();
    text.chars().all(|next| matches!(next, '.' | '…')) && (dots >= 3 || text.contains('…'))
}
