//! Which command a word stands for.

use super::command::{Command, Takes};
use super::table::GROUPS;
use crate::semantics::words::{listed, nearest, quoted};
use crate::semantics::{Diagnostic, Result};

/// What a command may be called besides its name and the prefixes that only it has.
const OTHER_NAMES: [(&str, &str); 10] = [
    ("s", "step"),
    ("n", "next"),
    ("c", "continue"),
    ("b", "break"),
    ("t", "type"),
    ("l", "load"),
    ("h", "help"),
    ("?", "help"),
    ("q", "quit"),
    ("exit", "quit"),
];

/// More of those, which a program that starts with them comes before.
const YIELDING_NAMES: [(&str, &str); 2] = [("r", "reload"), ("backtrace", "bt")];

fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|group| group.commands)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    all().map(|command| command.name)
}

pub fn named(name: &str) -> Option<&'static Command> {
    all().find(|command| command.name == name)
}

pub fn is_yielding_name(word: &str) -> bool {
    YIELDING_NAMES.iter().any(|(name, _)| *name == word)
}

fn starting_with(word: &str) -> impl Iterator<Item = &'static Command> {
    all().filter(move |command| !word.is_empty() && command.name.starts_with(word))
}

pub fn likely_meant(word: &str) -> Option<&'static Command> {
    nearest(word, names()).and_then(named).or_else(|| starting_with(word).next())
}

/// The command of which `word` is the name or an abbreviation.
pub fn meant_by(word: &str) -> Result<&'static Command> {
    let other = OTHER_NAMES.iter().chain(&YIELDING_NAMES).find(|(other, _)| *other == word);
    if let Some(command) = named(other.map_or(word, |(_, name)| name)) {
        return Ok(command);
    }
    let candidates: Vec<&Command> = starting_with(word).collect();
    let firm: Vec<&Command> = starting_with(word).filter(|command| !command.yields).collect();
    let typed = quoted(&format!(":{word}"));
    match (&candidates[..], &firm[..]) {
        (&[command], _) | (_, &[command]) => Ok(command),
        ([], _) => {
            let hint = likely_meant(word).map(|command| format!("did you mean `:{}`?", command.name));
            let error = Diagnostic::usage(format!("there is no command {typed}"));
            Err(error.hint(hint.unwrap_or("`:help` lists the commands".to_owned())))
        }
        (several, _) => {
            let names: Vec<String> = several.iter().map(|command| format!("`:{}`", command.name)).collect();
            Err(Diagnostic::usage(format!("{typed} could be {}", listed(&names, "or"))))
        }
    }
}

/// A program that is pasted straight after `:step`, with no space, has its first word run into the command's.
pub fn with_space_after_command(text: &str) -> String {
    let word: String =
        text.strip_prefix(':').unwrap_or_default().chars().take_while(|next| next.is_alphanumeric()).collect();
    let opens = |command: &&Command| command.takes == Takes::Code && !command.yields && word.starts_with(command.name);
    match all().find(opens).filter(|_| meant_by(&word).is_err()) {
        Some(Command { name, .. }) => format!(":{name} {}", &text[1 + name.len()..]),
        None => text.to_owned(),
    }
}
