//! Whether an entry is code or a command.

use std::rc::Rc;

use super::commands::{self, Command, Takes};
use super::context::State;
use crate::semantics::{Diagnostic, Language, Lexicon};

/// The word that directly follows a line's `:`, and the rest.
pub fn split(line: &str) -> Option<(&str, &str)> {
    let rest = line.trim_start().strip_prefix(':')?;
    let length = match rest.starts_with('?') {
        true => 1,
        false => rest.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(rest.len()),
    };
    Some((&rest[..length], rest[length..].trim()))
}

/// Whether `line` starts with the whole name of a command that no program can start with.
pub fn names_command(line: &str) -> bool {
    split(line).is_some_and(|(word, _)| commands::named(word).is_some_and(|command| !command.yields))
}

/// Whether `line` starts with a command's name or an abbreviation of it.
pub fn may_be_command(line: &str) -> bool {
    split(line).is_some_and(|(word, _)| commands::meant_by(word).is_ok())
}

/// Whether the end of `line` is in a program, and not in a command's name, path, rule or setting.
pub fn is_in_code(line: &str) -> bool {
    split(line).is_none_or(|(word, argument)| match commands::meant_by(word) {
        _ if argument.is_empty() && line.ends_with(word) && !word.is_empty() => false,
        Ok(command) => command.takes_code(argument),
        Err(_) => true,
    })
}

/// What closes the code that `symbol` opens, in a language where it opens any.
pub fn closer_of(lexicon: &Lexicon, symbol: &str) -> Option<&'static str> {
    lexicon.brackets.iter().find(|(opener, ..)| *opener == symbol).map(|&(_, closer, _)| closer)
}

/// What follows the command `word` in `text`. The columns of a tree matter, so its first line keeps its indentation.
fn work_in<'t>(text: &'t str, word: &str) -> &'t str {
    let rest = text.trim()[1 + word.len()..].trim_end();
    match rest.split_once('\n') {
        Some((first, below)) if first.trim().is_empty() => below,
        Some(_) => rest.strip_prefix(' ').unwrap_or(rest),
        None => rest.trim_start(),
    }
}

pub enum Input<'t> {
    Code(&'t str),
    Command(&'static Command, &'t str),
    Unknown(Diagnostic),
}

/// The command that a word stands for when it is typed alone, unless it means something as code.
fn bare_command(text: &str, state: &State) -> Option<&'static Command> {
    let word = text.trim().trim_end_matches("()");
    let is_meant = match word {
        "exit" | "quit" => true,
        "help" => state.quiz.is_none(),
        // Where it opens a conditional, it needs a value to test.
        "?" => state.quiz.is_none() && state.session().stack().is_none_or(|stack| stack.values.is_empty()),
        _ => false,
    };
    if !is_meant || state.session().names().iter().any(|name| name == word) {
        return None;
    }
    commands::meant_by(word).ok()
}

impl<'t> Input<'t> {
    pub fn read(text: &'t str, state: &State) -> Self {
        let Some((word, argument)) = split(text) else {
            let code = Self::Code(if text.trim().is_empty() { "" } else { text });
            return bare_command(text, state).map_or(code, |command| Self::Command(command, ""));
        };
        let (language, meant) = (state.language(), commands::meant_by(word));
        let is_code = closer_of(language.lexicon(), ":").is_some_and(|closer| {
            let is_program = || language.check_syntax(&state.entry(text)).is_ok();
            let is_variable = || {
                language.lexicon().code_tokens(argument).any(|token| token.text == word)
                    || state.session().names().iter().any(|name| name == word)
            };
            match &meant {
                Ok(command) if command.yields => command.name != word || is_program() || is_variable(),
                Ok(_) if commands::is_yielding_name(word) => true,
                Ok(command) if command.name == word => !command.takes_code(argument) && is_program(),
                Ok(command) => !argument.is_empty() && (!command.accepts(argument) || is_program() || is_variable()),
                // Only what can hardly be code is taken for a slip.
                Err(_) => {
                    let is_slip = commands::likely_meant(word).is_some_and(|command| !command.yields);
                    word.len() <= 3 || !is_slip || text.contains(closer) || is_variable()
                }
            }
        });
        match meant {
            _ if is_code => Self::Code(text),
            Ok(command) if command.takes == Takes::Work => Self::Command(command, work_in(text, word)),
            Ok(command) => Self::Command(command, argument),
            Err(unknown) => Self::Unknown(unknown),
        }
    }
}

/// Where the code in an entry starts, and its language. Nothing for a command that takes none.
pub fn code_in(text: &str, state: &State) -> Option<(usize, Rc<dyn Language>)> {
    match Input::read(text, state) {
        Input::Code(_) => Some((0, state.language())),
        Input::Command(command, argument) => {
            let (code, language) = commands::code_in(command, argument, state)?;
            Some((text.trim_end().len() - code.len(), language))
        }
        Input::Unknown(_) => None,
    }
}
