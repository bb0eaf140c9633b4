//! The grammar and the tokens.

use crate::semantics::Lexicon;

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/stack.pest"]
pub struct Grammar;

/// The keywords are symbols too, because they need no space around them: `xTrue` is two tokens.
pub const LEXICON: Lexicon = Lexicon {
    line_comment: None,
    block_comment: ("(", ")"),
    comments_nest: false,
    quotes: &['"'],
    raw_strings: true,
    keywords: &["Return", "False", "While", "True"],
    symbols: &["Return", "False", "While", "True", "|>", "||", "&&"],
    starts_word: |character| character.is_ascii_lowercase(),
    continues_word: |character| character.is_ascii_lowercase() || character.is_ascii_digit() || character == '_',
    continues_number: |character| character.is_ascii_digit(),
    brackets: &[(":", ";", 1), ("?", ";", 2), ("While", ";", 2)],
};

/// In a written configuration, `::` joins a list and opens no function.
pub const STATE_LEXICON: Lexicon = Lexicon {
    symbols: &["Return", "False", "While", "True", "|>", "||", "&&", "::"],
    brackets: &[(":", ";", 1), ("?", ";", 2), ("While", ";", 2), ("[", "]", 1)],
    ..LEXICON
};
