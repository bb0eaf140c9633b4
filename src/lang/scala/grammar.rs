//! The grammar and the tokens.

use crate::semantics::Lexicon;

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/scala.pest"]
pub struct Grammar;

pub static LEXICON: Lexicon = Lexicon {
    line_comment: Some("//"),
    block_comment: ("/*", "*/"),
    comments_nest: true,
    quotes: &[],
    raw_strings: false,
    keywords: &["val", "var", "lazy", "def", "trait", "case", "class", "match", "if", "else", "true", "false"],
    symbols: &["===", "==", "!=", "=>", "<=", ">=", "&&", "||", "++", "--", "+=", "-=", "::"],
    starts_word: |character| character.is_ascii_alphabetic() || character == '_',
    continues_word: |character| character.is_ascii_alphanumeric() || character == '_',
    continues_number: |character| character.is_ascii_alphanumeric() || matches!(character, '.' | '_'),
    brackets: &[("(", ")", 1), ("{", "}", 1)],
};
