//! The grammar and the tokens.

use pest_derive::Parser;

use crate::semantics::Lexicon;

#[derive(Parser)]
#[grammar = "../grammars/javascripty.pest"]
pub struct Grammar;

fn is_letter(character: char) -> bool {
    character == '_'
        || character == '$'
        || (character.is_alphabetic() && !('\u{fb00}'..='\u{fb06}').contains(&character))
}

pub static LEXICON: Lexicon = Lexicon {
    line_comment: Some("//"),
    block_comment: ("/*", "*/"),
    comments_nest: false,
    quotes: &['"', '\''],
    raw_strings: false,
    keywords: &["const", "var", "function", "return", "true", "false", "undefined", "null", "interface"],
    symbols: &["===", "!==", "==", "!=", "=>", "<=", ">=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "**"],
    starts_word: is_letter,
    continues_word: |character| is_letter(character) || character.is_ascii_digit(),
    continues_number: |character| character.is_ascii_hexdigit() || matches!(character, '.' | 'x' | 'X'),
    brackets: &[("(", ")", 1), ("{", "}", 1)],
};
