//! Cuts a program, a state or a line of a rule into tokens.

use std::collections::BTreeSet;

use super::indices::Indexed;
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
    /// A name that is also a terminal, though not one of programs.
    Word,
    /// A name after this sign, as `@l` is.
    Prefixed(char),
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

#[derive(Clone, PartialEq)]
pub struct Token {
    /// The two are the same unless it has two readings, as `1` has in a language with numbers and `t.1`.
    pub keys: [Key; 2],
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Lexer {
    /// By first byte, each spelling of each terminal, longest first.
    pub spellings: Vec<Vec<(String, Terminal)>>,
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
    /// `tj` is a metavariable.
    pub reads_indices: bool,
    /// The signs that may start a name.
    pub prefixes: Vec<char>,
    /// A name that is also a terminal is a [`Key::Word`].
    pub prefers_terminals: bool,
    /// Primes may stand inside a name.
    pub has_inner_primes: bool,
    /// The terminals that are whole operands, so that a `-` after one subtracts.
    pub operands: BTreeSet<Terminal>,
}

impl Lexer {
    pub fn of(grammar: &Grammar, terminals: BTreeSet<Terminal>) -> Self {
        let mut lexer = Self { spellings: vec![Vec::new(); 256], ..Self::default() };
        lexer.add_terminals(grammar, terminals.iter().copied());
        lexer.prefixes = grammar.forms.iter().filter_map(|form| form.prefix).collect();
        Self { reserved: terminals, ..lexer }
    }

    /// Makes it know more terminals, none of which is reserved.
    pub fn add_terminals(&mut self, grammar: &Grammar, terminals: impl IntoIterator<Item = Terminal>) {
        for terminal in terminals {
            let declared = grammar.typed.iter().filter(|typed| typed.is_declared && typed.terminal == terminal);
            for text in spellings(&grammar.terminals[terminal]).into_iter().chain(declared.map(|typed| &*typed.text)) {
                self.add_spelling(text, terminal);
            }
        }
    }

    fn add_spelling(&mut self, text: &str, terminal: Terminal) {
        let alike = &mut self.spellings[usize::from(text.as_bytes()[0])];
        if !alike.iter().any(|(known, own)| known == text && *own == terminal) {
            alike.insert(alike.partition_point(|(known, _)| known.len() >= text.len()), (text.to_owned(), terminal));
        }
    }

    fn knows(&self, terminal: Terminal) -> bool {
        self.spellings.iter().flatten().any(|&(_, own)| own == terminal)
    }

    /// The same with the usual ASCII spellings and the typographer's signs, which could otherwise hide a reading.
    pub fn with_usual_spellings(&self, grammar: &Grammar) -> Self {
        let mut lexer = Self { prefers_terminals: true, ..self.clone() };
        let typed = grammar.typed.iter().map(|typed| (&*typed.text, Some(typed.terminal)));
        let signs = [("−", "-"), ("÷", "/")].into_iter().filter(|(sign, _)| grammar.declared_terminal(sign).is_none());
        for (text, terminal) in typed.chain(signs.map(|(sign, plain)| (sign, grammar.terminal(plain)))) {
            if let Some(terminal) = terminal.filter(|&terminal| self.knows(terminal)) {
                lexer.add_spelling(text, terminal);
            }
        }
        lexer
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
            if let Some((opener, closer)) = grammar.comments.as_ref().filter(|(opener, _)| rest.starts_with(opener))
                && !self.reads_rules
            {
                let unclosed = Diagnostic::syntax(here(at..at + opener.len()), "this comment is never closed");
                let unclosed = || unclosed.unfinished().hint(format!("end it with `{closer}`"));
                at += nested_comment_length(rest, opener, closer).ok_or_else(unclosed)?;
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
                    Key::Terminal(terminal) => self.operands.contains(&(terminal as Terminal)),
                    Key::Sign | Key::Word => false,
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

    /// The longest terminal that starts `text` and does not end inside a word, and another that is spelt the same.
    fn terminal(&self, text: &str) -> Option<(usize, [Terminal; 2])> {
        let word = word_length(text);
        let alike = |text: &str| text.bytes().next().map_or(&[][..], |first| &self.spellings[usize::from(first)]);
        if text.starts_with('─') || (word > 0 && !text[..word].is_ascii()) {
            let length = word.max(run_length(text, |next| matches!(next, '-' | '>')));
            let plain = plain_text(&text[..length]);
            if let Some(&(_, id)) = alike(&plain).iter().find(|(spelling, _)| *spelling == plain) {
                return Some((length, [id; 2]));
            }
        }
        let mut fitting =
            alike(text).iter().filter(|(spelling, _)| text.starts_with(spelling) && spelling.len() >= word);
        let (spelling, first) = fitting.next()?;
        let second = fitting.next().filter(|(other, _)| other == spelling).map_or(first, |(_, second)| second);
        Some((spelling.len(), [*first, *second]))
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
            (Some((length, [id, twin])), other) if other.is_none_or(|(_, other)| other <= length) => {
                let is_reserved =
                    || self.reserved.contains(&id) && spellings(&grammar.terminals[id]).contains(&&text[..length]);
                let also = match other.filter(|&(_, other)| other == length) {
                    Some((Key::Name, _))
                        if is_reserved() || (!self.prefers_terminals && self.reserved.contains(&id)) =>
                    {
                        None
                    }
                    Some((Key::Name, _)) if self.prefers_terminals => Some(Key::Word),
                    other => other.map(|(key, _)| key),
                };
                let sign =
                    (["-", "−"].contains(&&text[..length]) && !follows_operand && twin == id).then_some(Key::Sign);
                ([Key::terminal(id), also.or(sign).unwrap_or(Key::terminal(twin))], length)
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

    /// The sort and the length of the metavariable with an index letter that starts `text`, whose first word is `word`.
    fn indexed(&self, grammar: &Grammar, text: &str, word: &str) -> Option<(SortId, usize)> {
        if !self.reads_indices || grammar.declared_terminal(word).is_some() {
            return None;
        }
        let (indexed, length) = Indexed::read(grammar, text)?;
        let is_own = length > word.len() || grammar.sort_of(word).is_none();
        (is_own && length >= word.len()).then_some((indexed.sort, length))
    }

    fn name_length(&self, text: &str) -> usize {
        let mut length = word_length(text);
        while self.has_inner_primes && text[..length].ends_with('\'') {
            match run_length(&text[length..], |next| next.is_ascii_alphanumeric() || next == '_') {
                0 => break,
                more => length += more + run_length(&text[length + more..], |next| next == '\''),
            }
        }
        length
    }

    /// The name with a sign before it that starts `text`.
    fn prefixed(&self, text: &str) -> Option<(Key, usize)> {
        let prefix = text.chars().next().filter(|first| self.prefixes.contains(first))?;
        let name = &text[prefix.len_utf8()..];
        let length = self.name_length(name);
        let is_string = prefix == '\'' && self.has_strings && !self.reads_rules && name[..length].ends_with('\'');
        (length > 0 && !is_string).then_some((Key::Prefixed(prefix), prefix.len_utf8() + length))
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
        } else if let Some((sort, length)) = self.indexed(grammar, text, word) {
            Some((Key::metavariable(sort), length))
        } else if self.reads_rules && !word.is_empty() {
            grammar
                .sort_of(word)
                .map(Key::metavariable)
                .or((word == "_").then_some(Key::Wildcard))
                .map(|key| (key, word.len()))
        } else if !word.is_empty() {
            Some((Key::Name, self.name_length(text)))
        } else if let Some(prefixed) = self.prefixed(text) {
            Some(prefixed)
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

/// The length of the comment that starts `text`, if it is closed.
fn nested_comment_length(text: &str, opener: &str, closer: &str) -> Option<usize> {
    let mut at = opener.len();
    let mut depth = 1;
    while depth > 0 {
        let rest = &text[at..];
        if rest.starts_with(closer) {
            depth -= 1;
            at += closer.len();
        } else if rest.starts_with(opener) {
            depth += 1;
            at += opener.len();
        } else {
            at += rest.chars().next()?.len_utf8();
        }
    }
    Some(at)
}
