//! Gives a command its argument.

use std::rc::Rc;

use super::command::{Action, Command, Request};
use super::{compare, help, rules, stepping};
use crate::repl::context::{Context, State};
use crate::repl::run::Latest;
use crate::semantics::{Diagnostic, Language, Result};

/// The code at the end of `argument`, which may be yet to come, and its language.
pub fn code_in<'a>(command: &Command, argument: &'a str, state: &State) -> Option<(&'a str, Rc<dyn Language>)> {
    let mut language = state.language();
    let code = match command.name {
        "step" if stepping::is_count(argument, &state.debugger) => return None,
        "quiz" if language.rule(argument).is_some() => return None,
        "derive" => Some(rules::derive_options(argument).ok()?.1).filter(|code| !rules::is_goal(state, code))?,
        "define" => argument.split_once('=')?.1,
        "compare" => compare::two_languages(argument, &state.registry).map_or(argument, |([first, _], code)| {
            language = state.registry.named(first).unwrap_or(state.language());
            code
        }),
        _ => argument,
    };
    command.takes_code(code).then_some((code, language))
}

/// Whether the entry is about a program of its own, and so is the latest from now on.
fn brings_program(command: &Command, argument: &str, state: &State) -> bool {
    match command.name {
        "step" => !argument.is_empty() && !stepping::is_count(argument, &state.debugger),
        "load" => true,
        _ => command.takes_program(),
    }
}

pub fn run(command: &Command, context: &mut Context, argument: &str) -> Result<Option<Request>> {
    let problem = match (command.usage, argument) {
        ("", "") => None,
        ("", _) => Some("takes no argument"),
        (usage, "") if !usage.ends_with(']') => Some("needs an argument"),
        _ => None,
    };
    if let Some(problem) = problem {
        let error = Diagnostic::usage(format!("`:{}` {problem}", command.name));
        return Err(error.hint(format!("write `{}`", command.synopsis())));
    }
    if brings_program(command, argument, context.state) {
        context.state.debugger.set_latest(Latest::Other);
    }
    match command.action {
        Action::Here(act) => act(context, argument).map(|()| None),
        Action::Ask(ask) => ask(context, argument),
        Action::Help => help::help(context, argument).map(|()| None),
    }
}
