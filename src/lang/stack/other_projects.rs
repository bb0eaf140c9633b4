//! Recognises programs in the two other stack languages of the same course, which steplab does not run.

use super::grammar::LEXICON;
use crate::semantics::TokenKind;

const FIRST: &str = "this looks like the stack language of the course's first project, with `def`, `dup` and names in \
    capitals; steplab runs the second project's, which has closures";
const THIRD: &str = "this looks like the stack language of the course's third project, with `push`, `assign` and \
    `lookup`; steplab runs the second project's, where that is written `4 |> n n .`";

/// A hint that says which of them `text` seems to be written in.
pub fn resemblance(text: &str) -> Option<&'static str> {
    let mut code = text.to_owned();
    for token in LEXICON.tokens(text).filter(|token| matches!(token.kind, TokenKind::Comment | TokenKind::Text)) {
        code.replace_range(token.span(), &" ".repeat(token.text.len()));
    }
    let words: Vec<&str> = code.split_whitespace().collect();
    let pairs = || words.windows(2).map(|pair| (pair[0], pair[1]));
    // A program of ours may bind any of their words itself.
    let is_foreign = |word: &str| !pairs().any(|pair| pair == ("|>", word));
    let third = pairs().find(|&(word, next)| match word {
        "push" => matches!(next, "true" | "false" | "unit") || next.parse::<i64>().is_ok(),
        "assign" | "lookup" | "fun" => is_in_capitals(next),
        _ => false,
    });
    let first = pairs().any(|(word, next)| word == "def" && is_in_capitals(next))
        || words.iter().any(|word| word.strip_prefix('#').is_some_and(is_in_capitals))
        || ["dup", "swap", "drop"].into_iter().any(|word| words.contains(&word) && is_foreign(word));
    if third.is_some_and(|(word, _)| is_foreign(word)) { Some(THIRD) } else { first.then_some(FIRST) }
}

fn is_in_capitals(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_uppercase()) && !word.contains(|any: char| any.is_lowercase())
}
