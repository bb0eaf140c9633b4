//! Cuts a program, a state or a line of a rule into tokens.

use std::collections::BTreeSet;

use crate::rule_files::terms::grammar::{Grammar, SortId, Terminal};
use crate::rule_files::terms::spelling::{
    BadString, number_length, plain_text, read_string, run_length, spellings, word_length,
};
use crate::semantics::{Diagnostic, Limits, Place, Result, Span};

/// What a token can be read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Terminal(u32),
    Metavariable(u32),
    Name,
    Number,
    Text,
    Address,
    Wildcard,
    /// `[name]`
    Abbreviation,
    /// A `-` that follows no operand.
    Sign,
    /// No token of the language.
    Unknown,
    End,
    /// Whatever may come next, for a message that lists it.
    Anything,
}

impl Key {
    pub fn terminal(terminal: Terminal) -> Self {
        Self::Terminal(terminal as u32)
    }

    pub fn metavariable(sort: SortId) -> Self {
        Self::Metavariable(sort as u32)
    }
}

#[derive(Clone)]
pub struct Token {
    /// The two are the same unless it has two readings, as `1` has in a language with numbers and `t.1`.
    pub keys: [Key; 2],
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Lexer {
    /// Each spelling of each terminal, longest first.
    pub terminals: Vec<(String, Terminal)>,
    /// The terminals that no name may spell.
    pub reserved: BTreeSet<Terminal>,
    pub has_numbers: bool,
    pub has_strings: bool,
    pub has_addresses: bool,
    /// A `-` that touches a number can be a part of it.
    pub signs_numbers: bool,
    pub reads_abbreviations: bool,
    /// Words are metavariables, not names, and there are no comments.
    pub reads_rules: bool,
}

impl Lexer {
    pub fn of(grammar: &Grammar, terminals: BTreeSet<Terminal>) -> Self {
        let written =
            |&id: &Terminal| spellings(&grammar.terminals[id]).into_iter().map(move |text| (text.to_owned(), id));
        let mut spelled: Vec<(String, Terminal)> = terminals.iter().flat_map(written).collect();
        spelled.sort_by_key(|(text, _)| std::cmp::Reverse(text.len()));
        Self { terminals: spelled, reserved: terminals, ..Self::default() }
    }

    /// The tokens of `code` within `place`, up to the first unknown one, and then [`Key::End`].
    pub fn tokens(&self, grammar: &Grammar, code: &str, place: &Place, limits: &Limits) -> Result<Vec<Token>> {
        let (mut tokens, mut at, mut nesting) = (Vec::<Token>::new(), place.span.start, 0u64);
        let (code, mut follows_operand) = (&code[..place.span.end], false);
        let here = |span: Span| place.source.place(span);
        loop {
            at += run_length(&code[at..], char::is_whitespace);
            let rest = &code[at..];
            if rest.is_empty() {
                break;
            }
            let is_comment = |opener: &str| {
                !self.reads_rules
                    && rest.starts_with(opener)
                    && self.terminal(rest).is_none_or(|(length, _)| length < 2)
            };
            if is_comment("//") {
                at += rest.find('\n').unwrap_or(rest.len());
                continue;
            }
            if is_comment("/*") {
                let unclosed = || Diagnostic::syntax(here(at..at + 2), "this comment is never closed").unfinished();
                at += rest[2..].find("*/").ok_or_else(|| unclosed().hint("end it with `*/`"))? + 4;
                continue;
            }
            let (keys, length) = self.token(grammar, rest, follows_operand).map_err(|bad| match bad {
                BadString::Unclosed(length) => {
                    Diagnostic::syntax(here(at..at + length), "this string is not closed on its line")
                }
                BadString::Escape(offset) => {
                    Diagnostic::syntax(here(at + offset..at + offset + 1), "this is no escape")
                        .hint("the escapes are `\\n`, `\\t`, `\\\\`, `\\\"` and `\\'`")
                }
            })?;
            let text = &rest[..length];
            let is_closer = [")", "]", "}", "⟩"].contains(&text);
            nesting = (nesting + u64::from(["(", "[", "{", "⟨"].contains(&text))).saturating_sub(u64::from(is_closer));
            if nesting > limits.nesting {
                return Err(limits.nested_too_deeply().at(here(at..at + length)));
            }
            if tokens.len() >= limits.tokens() {
                return Err(limits.too_many_tokens());
            }
            follows_operand = is_closer
                || keys.iter().any(|&key| match key {
                    Key::Terminal(_) | Key::Sign => false,
                    Key::Metavariable(sort) => grammar.operators(sort as SortId).is_none(),
                    _ => true,
                });
            tokens.push(Token { keys, span: at..at + length });
            at += length;
            if keys[0] == Key::Unknown {
                break;
            }
        }
        let end = tokens.last().map_or(place.span.start, |last| last.span.end);
        tokens.push(Token { keys: [Key::End; 2], span: end..end });
        Ok(tokens)
    }

    /// The longest terminal that starts `text` and does not end inside a word.
    fn terminal(&self, text: &str) -> Option<(usize, Terminal)> {
        let word = word_length(text);
        if text.starts_with('─') || (word > 0 && !text[..word].is_ascii()) {
            let length = word.max(run_length(text, |next| matches!(next, '-' | '>')));
            let plain = plain_text(&text[..length]);
            if let Some(&(_, id)) = self.terminals.iter().find(|(spelling, _)| *spelling == plain) {
                return Some((length, id));
            }
        }
        let fits = |spelling: &str| text.starts_with(spelling) && spelling.len() >= word;
        self.terminals.iter().find(|(spelling, _)| fits(spelling)).map(|(spelling, id)| (spelling.len(), *id))
    }

    fn token(
        &self,
        grammar: &Grammar,
        text: &str,
        follows_operand: bool,
    ) -> std::result::Result<([Key; 2], usize), BadString> {
        let terminal = self.terminal(text);
        let other = match self.literal(grammar, text, follows_operand) {
            Err(_) if terminal.is_some() => None,
            other => other?,
        };
        Ok(match (terminal, other) {
            (Some((length, id)), other) if other.is_none_or(|(_, other)| other <= length) => {
                let is_also = |&(key, other): &(Key, usize)| {
                    other == length && !(key == Key::Name && self.reserved.contains(&id))
                };
                let sign = (text.starts_with('-') && length == 1 && !follows_operand).then_some(Key::Sign);
                let second = other.filter(is_also).map(|(key, _)| key).or(sign);
                ([Key::terminal(id), second.unwrap_or(Key::terminal(id))], length)
            }
            // In a rule, quotes also force a terminal.
            (_, Some((Key::Text, length))) if self.reads_rules => {
                ([Key::Text, grammar.terminal(&text[1..length - 1]).map_or(Key::Text, Key::terminal)], length)
            }
            (_, Some((key, length))) => ([key; 2], length),
            (_, None) => {
                let first = text.chars().next().map_or(0, char::len_utf8);
                let symbols = run_length(text, |next| next.is_ascii_punctuation() && !"()[]{},;\"'".contains(next));
                ([Key::Unknown; 2], first.max(symbols).max(word_length(text)).max(number_length(text, true)))
            }
        })
    }

    /// The name, metavariable or literal that starts `text`.
    fn literal(
        &self,
        grammar: &Grammar,
        text: &str,
        follows_operand: bool,
    ) -> std::result::Result<Option<(Key, usize)>, BadString> {
        let number = |text: &str| match &text[..word_length(text)] {
            _ if !self.has_numbers => 0,
            word @ ("NaN" | "Infinity") if grammar.has_floats => word.len(),
            _ => number_length(text, grammar.has_floats),
        };
        let word = &text[..word_length(text)];
        let after = |opener: char| text.strip_prefix(opener).unwrap_or_default();
        Ok(if number(text) > 0 {
            Some((Key::Number, number(text)))
        } else if self.signs_numbers && !follows_operand && number(after('-')) > 0 {
            Some((Key::Number, 1 + number(after('-'))))
        } else if self.reads_rules && !word.is_empty() {
            grammar
                .sort_of(word)
                .map(Key::metavariable)
                .or((word == "_").then_some(Key::Wildcard))
                .map(|key| (key, word.len()))
        } else if !word.is_empty() {
            Some((Key::Name, word.len()))
        } else if self.has_strings && text.starts_with(['"', '\'']) {
            Some((Key::Text, read_string(text)?.1))
        } else if self.has_addresses && number_length(after('@'), false) > 0 {
            Some((Key::Address, 1 + number_length(after('@'), false)))
        } else {
            let name = word_length(after('['));
            (self.reads_abbreviations && name > 0 && text[1 + name..].starts_with(']'))
                .then_some((Key::Abbreviation, name + 2))
        })
    }
}
