//! The commands that go beyond one entry.

use super::command::{Replay, Request};
use crate::repl::context::Context;
use crate::repl::lessons::{self, Lesson};
use crate::repl::log::Recording;
use crate::semantics::{Diagnostic, Result};

pub fn quit(context: &mut Context, _: &str) -> Result<Option<Request>> {
    context.recording = Recording::Never;
    Ok(Some(Request::Quit))
}

pub fn replay(context: &mut Context, argument: &str) -> Result<Option<Request>> {
    context.recording = Recording::Never;
    if argument == "--quiet" {
        return Err(Diagnostic::usage("write `:replay FILE`, or `:replay --quiet FILE`"));
    }
    let quiet = argument.strip_prefix("--quiet ").or(argument.strip_suffix(" --quiet"));
    let spelling = quiet.unwrap_or(argument).trim().to_owned();
    Ok(Some(Request::Replay(Replay { spelling, is_quiet: quiet.is_some() })))
}

pub fn tutorial(context: &mut Context, choice: &str) -> Result<Option<Request>> {
    if choice.is_empty() {
        context.output.explain(lessons::draw_list);
        return Ok(None);
    }
    context.recording = Recording::Never;
    Lesson::open(choice).map(|lesson| Some(Request::Lesson(lesson)))
}
