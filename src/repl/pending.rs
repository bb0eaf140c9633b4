//! Decides where a typed entry ends.

use std::rc::Rc;

use super::commands::Takes;
use super::context::State;
use super::input::{self, Input};
use crate::semantics::{Brackets, Entry, Form, Language, Limits, Result, Source, TokenKind};

/// An entry that may go on.
pub struct Pending {
    language: Rc<dyn Language>,
    limits: Limits,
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
    has_code: bool,
    ending: Ending,
}

/// What ends an entry, besides a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// A typed one ends where its code is complete, and a paste is taken whole.
    Code,
    /// Even in a paste, it ends where its code is complete, unless the next line is indented.
    Definition,
    /// It is someone's work and not code, so a typed one ends only at an empty line.
    Work { has_ended: bool },
}

impl Pending {
    /// The entry that starts with `text`, unless that takes no code.
    pub fn starting_with(text: &str, state: &State) -> Option<Self> {
        let (code_from, language) = input::code_in(text, state)?;
        let extended = state.workspaces.current.extended_by(text).filter(|_| !state.debugger.is_paused());
        let earlier = extended.filter(|_| code_from == 0).map_or(String::new(), |(earlier, _)| format!("{earlier}\n"));
        let mut pending = Self {
            language,
            limits: state.settings.limits,
            typed_from: earlier.len(),
            text: earlier,
            code_from,
            lines: 0,
            scanned: code_from,
            brackets: Brackets::default(),
            is_in_token: false,
            ends_in_operator: false,
            has_code: false,
            ending: match Input::read(text, state) {
                Input::Command(command, _) if command.takes == Takes::Work => Ending::Work { has_ended: false },
                Input::Command(command, _) if command.takes == Takes::Definition => Ending::Definition,
                _ => Ending::Code,
            },
        };
        pending.add(text);
        Some(pending)
    }

    pub fn typed(&self) -> &str {
        &self.text[self.typed_from..]
    }

    pub fn is_in_token(&self) -> bool {
        self.is_in_token
    }

    pub fn ending(&self) -> Ending {
        self.ending
    }

    pub fn has_code(&self) -> bool {
        self.has_code
    }

    /// Whether the code would parse with `more` lines after it.
    pub fn check_with(&self, more: &[&str]) -> Result<()> {
        let code = [&self.text[self.code_from..]].iter().chain(more).copied().collect::<Vec<_>>().join("\n");
        self.language.check_syntax(&Entry { source: Source::typed(code), form: Form::Fragment, limits: self.limits })
    }

    /// A command is obeyed even in the middle of an entry, so that a student is never trapped in one. But `:b` or an
    /// indented `:next` may be the last branch of a conditional.
    pub fn is_ended_by(&self, line: &str, state: &State) -> bool {
        if let Ending::Work { .. } = self.ending {
            line.starts_with(':') && matches!(Input::read(line, state), Input::Command(..))
        } else if self.is_in_token || !input::may_be_command(line) {
            false
        } else if input::closer_of(self.language.lexicon(), ":").is_some() {
            matches!(Input::read(line, state), Input::Command(_, argument) if argument.is_empty() || input::names_command(line))
        } else {
            (input::names_command(line) && line.starts_with(':'))
                || self.check_with(&[line]).is_err_and(|error| !error.unfinished)
        }
    }

    /// Takes one line or several.
    pub fn add(&mut self, lines: &str) {
        if let Ending::Work { has_ended } = &mut self.ending {
            *has_ended = lines.trim().is_empty() || lines.contains('\n');
        }
        for line in lines.split('\n') {
            // Spaces at the end of a line are dropped, since no transcript can be trusted to keep them.
            self.text.extend([if self.lines > 0 { "\n" } else { "" }, line.trim_end()]);
            self.lines += 1;
        }
        self.code_from = self.code_from.min(self.text.len());
        let (from, lexicon) = (self.scanned.min(self.text.len()), self.language.lexicon());
        for token in lexicon.tokens(&self.text[from..]) {
            self.is_in_token = token.kind == TokenKind::UnclosedComment
                || (token.kind == TokenKind::UnclosedText && lexicon.raw_strings);
            if self.is_in_token {
                return;
            }
            self.brackets.feed(lexicon, &token);
            self.scanned = from + token.end();
            self.has_code |= token.kind != TokenKind::Comment;
            self.ends_in_operator =
                lexicon.line_comment.is_some() && matches!(token.text, "+" | "-" | "*" | "&&" | "||" | "," | "?" | ":");
        }
    }

    pub fn is_finished(&self) -> bool {
        // Parsing again after each line of a long entry would take quadratic time.
        const LONG: usize = 50;
        if self.text.len() > self.limits.source_bytes() {
            return true;
        }
        if let Ending::Work { has_ended } = self.ending {
            return has_ended;
        }
        if !self.has_code && !self.is_in_token {
            // A comment after a command opens the program that the command is waiting for.
            return self.code_from == 0 || self.text[self.code_from..].trim().is_empty();
        }
        let open = if self.brackets.mismatched { &[][..] } else { &self.brackets.open };
        // A mistake inside braces waits for the closing one, or the rest of the body would be read as entries.
        let is_in_braces = open.iter().take(LONG).any(|bracket| bracket.opener == "{");
        if is_in_braces || (self.lines > LONG && (self.is_in_token || self.ends_in_operator || !open.is_empty())) {
            return false;
        }
        !self.check_with(&[]).is_err_and(|error| error.unfinished)
    }
}
