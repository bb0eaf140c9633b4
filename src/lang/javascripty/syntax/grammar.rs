//! The grammar and the tokens.

use pest_derive::Parser;

use crate::semantics::{Lexicon, TokenKind};
use crate::syntax::nesting::BareForms;

#[derive(Parser)]
#[grammar = "../grammars/javascripty.pest"]
pub struct Grammar;

fn is_letter(character: char) -> bool {
    character == '_'
        || character == '$'
        || (character.is_alphabetic() && !('\u{fb00}'..='\u{fb06}').contains(&character))
}

/// `function` is listed so that the `:` before its result type does not close a `?`.
pub const BARE_FORMS: BareForms = BareForms {
    openers: &[("=>", &[]), ("?", &[":"]), ("function", &[":", "{"])],
    all_end: |before, token| {
        let is_operand = |kind| matches!(kind, TokenKind::Word | TokenKind::Number | TokenKind::Text);
        let ends_operand = is_operand(before.kind) || matches!(before.text, ")" | "}");
        // The lexicon may cut a word or a number where the grammar does not, so tokens that touch prove nothing.
        matches!(token.text, ";" | "," | "const" | "var" | "interface" | "return")
            || (ends_operand && before.end() < token.start && (is_operand(token.kind) || token.text == "function"))
    },
};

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
