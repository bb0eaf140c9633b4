//! Decides where one entry ends and the next begins.

use super::commands;
use crate::semantics::{Brackets, Entry, Form, Language, Lexicon, Limits, Source, TokenKind};

/// An entry that may go on.
pub struct Pending {
    /// The earlier entry that this one extends, if any, and then the lines typed.
    text: String,
    typed_from: usize,
    code_from: usize,
    lines: usize,
    /// How far `brackets` has read.
    scanned: usize,
    brackets: Brackets,
    /// The text ends inside a comment or a string that may span lines.
    is_in_token: bool,
    ends_in_operator: bool,
}

impl Pending {
    /// Code that extends `earlier`, which may be empty.
    pub fn after(earlier: &str) -> Self {
        let text = if earlier.is_empty() { String::new() } else { format!("{earlier}\n") };
        Self { typed_from: text.len(), text, ..Self::for_command(0) }
    }

    /// A command whose code starts `code_from` bytes into its line.
    pub fn for_command(code_from: usize) -> Self {
        Self {
            text: String::new(),
            typed_from: 0,
            code_from,
            lines: 0,
            scanned: code_from,
            brackets: Brackets::default(),
            is_in_token: false,
            ends_in_operator: false,
        }
    }

    pub fn typed(&self) -> &str {
        &self.text[self.typed_from..]
    }

    /// A command is obeyed even in the middle of an entry, so that a student is never trapped in one.
    pub fn is_ended_by(&self, line: &str) -> bool {
        !self.is_in_token && commands::starts_with_command(line)
    }

    pub fn add(&mut self, line: &str, lexicon: &Lexicon) {
        // Spaces at the end of a line are dropped, since no transcript can be trusted to keep them.
        self.text.extend([if self.lines > 0 { "\n" } else { "" }, line.trim_end()]);
        self.lines += 1;
        let from = self.scanned;
        for token in lexicon.tokens(&self.text[from..]) {
            self.is_in_token = token.kind == TokenKind::UnclosedComment
                || (token.kind == TokenKind::UnclosedText && lexicon.raw_strings);
            if self.is_in_token {
                return;
            }
            self.brackets.feed(lexicon, &token);
            self.scanned = from + token.end();
            self.ends_in_operator =
                lexicon.line_comment.is_some() && matches!(token.text, "+" | "-" | "*" | "&&" | "||" | "," | "?" | ":");
        }
    }

    pub fn is_finished(&self, language: &dyn Language, limits: &Limits) -> bool {
        // Parsing again after each line of a long paste would take quadratic time.
        const LONG: usize = 50;
        if self.text.len() > limits.source_bytes() {
            return true;
        }
        let open = if self.brackets.mismatched { &[][..] } else { &self.brackets.open };
        // A mistake inside braces waits for the closing one, or the rest of the body would be read as entries.
        let is_in_braces = open.iter().take(LONG).any(|bracket| bracket.opener == "{");
        if is_in_braces || (self.lines > LONG && (self.is_in_token || self.ends_in_operator || !open.is_empty())) {
            return false;
        }
        let entry =
            Entry { source: Source::typed(&self.text[self.code_from..]), form: Form::Fragment, limits: *limits };
        !language.check_syntax(&entry).is_err_and(|error| error.unfinished)
    }
}
