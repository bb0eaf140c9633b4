//! What a command is.

use crate::repl::context::Context;
use crate::repl::lessons::Lesson;
use crate::semantics::Result;

/// What a command's argument is: how it completes, and whether it may span lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Number,
    /// Code, or `@FILE`.
    Code,
    CodeOrRule,
    /// Code, perhaps after the names of two languages.
    LanguagesAndCode,
    /// A name, `=` and code.
    Definition,
    /// A reduction or a derivation, or `@FILE`.
    Work,
    Name,
    Rule,
    RuleOrName,
    Path,
    Language,
    Setting,
    Command,
    Topic,
    /// What `:info` can tell of.
    Subject,
    Lesson,
}

pub struct Replay {
    pub spelling: String,
    pub is_quiet: bool,
}

/// What a command leaves to whoever is feeding the entries, since it goes beyond one entry.
pub enum Request {
    Quit,
    Replay(Replay),
    Lesson(Lesson),
}

pub(super) enum Action {
    Here(fn(&mut Context, &str) -> Result<()>),
    Ask(fn(&mut Context, &str) -> Result<Option<Request>>),
    /// It reads the table, which therefore cannot name its function.
    Help,
}

pub struct Command {
    pub name: &'static str,
    /// Its arguments. If all are in brackets, they may be left out.
    pub(super) usage: &'static str,
    pub takes: Takes,
    pub(super) summary: &'static str,
    pub(super) details: &'static str,
    pub(super) action: Action,
    /// It came after the others, so a prefix that it shares with one of those, or a program that starts with its
    /// name, keeps the meaning that it had.
    pub yields: bool,
}

/// Commands that `:help` lists together.
pub(super) struct Group {
    pub title: &'static str,
    pub commands: &'static [Command],
}

impl Command {
    pub(super) fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage).trim_end().to_owned()
    }

    /// Whether `argument` has a form that the command could take.
    pub fn accepts(&self, argument: &str) -> bool {
        match self.takes {
            Takes::Nothing => argument.is_empty(),
            Takes::Number => argument.chars().all(|character| character.is_ascii_digit() || " ,_".contains(character)),
            Takes::Path => true,
            Takes::Name | Takes::RuleOrName => split_condition(argument).0.split_whitespace().count() <= 2,
            _ => self.takes_program() || argument.split_whitespace().count() <= 2,
        }
    }

    /// Whether its argument holds a program or someone's work, or names a file of one after `@`.
    pub(super) fn takes_program(&self) -> bool {
        matches!(
            self.takes,
            Takes::Code | Takes::CodeOrRule | Takes::LanguagesAndCode | Takes::Definition | Takes::Work
        )
    }

    /// Whether `argument` is code, which may go on over more lines.
    pub fn takes_code(&self, argument: &str) -> bool {
        self.takes_program() && !argument.starts_with('@')
    }
}

/// What stands before the word `if` in the argument of `:break` or `:watch`, and the condition after it.
pub(super) fn split_condition(argument: &str) -> (&str, Option<&str>) {
    let is_word = |&(at, _): &(usize, &str)| {
        let goes_on = argument[at + 2..].starts_with(|next: char| next.is_alphanumeric() || next == '_');
        argument[..at].ends_with(char::is_whitespace)
            && !goes_on
            && !matches!(argument[..at].trim(), "rule" | "function")
    };
    match argument.match_indices("if").find(is_word) {
        Some((at, _)) => (argument[..at].trim(), Some(argument[at + 2..].trim())),
        None => (argument, None),
    }
}
