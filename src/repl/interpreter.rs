//! Gathers lines into entries, performs each, and notes it in the log.

use std::rc::Rc;

use super::commands::{self, Request};
use super::context::{Context, Origin, State, Written};
use super::input::Input;
use super::log::{Log, Reads, Recording};
use super::output::Output;
use super::pending::Pending;
use super::transcript::STEP_PROMPT;
use crate::render::{Page, Screen};
use crate::semantics::{Fault, Result};

pub struct Interpreter {
    pub state: State,
    pub log: Log,
    pub written: Written,
    pub pending: Option<Pending>,
}

/// An entry that has been performed, and what it leaves to the caller.
pub struct Performed {
    pub text: String,
    pub request: Option<Request>,
}

impl Interpreter {
    pub fn new(state: State) -> Self {
        Self { state, log: Log::default(), written: Written::default(), pending: None }
    }

    /// Whether `line` is a command that ends the pending entry, which must then be flushed first.
    pub fn is_interrupted_by(&self, line: &str) -> bool {
        self.pending.as_ref().is_some_and(|pending| pending.is_ended_by(line, &self.state))
    }

    /// Takes lines that all belong to one entry, and performs that if they complete it.
    pub fn feed(&mut self, output: &mut Output, origin: &Origin, lines: &str) -> Option<Performed> {
        match &mut self.pending {
            Some(pending) => pending.add(lines),
            None if self.state.quiz.is_some() && !lines.contains('\n') => {}
            None => self.pending = Pending::starting_with(lines, &self.state),
        }
        match &self.pending {
            None => Some(self.perform(output, origin, lines.trim_end())),
            Some(pending) if pending.is_finished() => self.flush(output, origin),
            Some(_) => None,
        }
    }

    /// Performs the pending entry, finished or not.
    pub fn flush(&mut self, output: &mut Output, origin: &Origin) -> Option<Performed> {
        let pending = self.pending.take()?;
        Some(self.perform(output, origin, pending.typed().trim_end()))
    }

    /// Performs one whole entry.
    pub fn perform(&mut self, output: &mut Output, origin: &Origin, text: &str) -> Performed {
        let Self { state, log, written, .. } = self;
        let (prompt, language) = (state.prompt(), state.language());
        let (files, latest) = (state.debugger.files.len(), state.debugger.latest.clone());
        if text.is_empty() && state.quiz.is_none() && !state.debugger.is_paused() {
            return Performed { text: String::new(), request: None };
        }
        output.begin_entry(origin.bounded(state.settings.limits));
        let mut context = Context {
            state,
            log,
            written,
            output,
            origin,
            prompt,
            recording: Recording::AsTyped,
            reads: Reads::default(),
        };
        let outcome = dispatch(&mut context, text);
        let Context { mut recording, mut reads, prompt, .. } = context;
        let has_switched = !Rc::ptr_eq(&language, &state.language());
        if let Err(error) = &outcome {
            if error.fault == Fault::Interrupted {
                // A replay will not see this entry, so later ones must not depend on it.
                recording = Recording::Never;
                state.debugger.files.truncate(if has_switched { 0 } else { files });
                if has_switched {
                    reads.program = None;
                    log_switch(state, log, prompt, std::mem::take(&mut reads));
                }
            }
            output.error(error);
        }
        let shown = output.end_entry();
        match recording {
            Recording::AsTyped => log.add(prompt, text.to_owned(), shown, reads),
            Recording::As(input) => log.add(prompt, input, shown, reads),
            Recording::Never if has_switched => {}
            Recording::Never => state.debugger.unrecord(latest),
        }
        Performed { text: text.to_owned(), request: outcome.ok().flatten() }
    }
}

fn dispatch(context: &mut Context, text: &str) -> Result<Option<Request>> {
    match Input::read(text, context.state) {
        Input::Command(command, argument) => return commands::run(command, context, argument),
        Input::Unknown(error) => return Err(error),
        Input::Code(code) => commands::take_code(context, code)?,
    }
    Ok(None)
}

/// An interrupted entry stays out of the transcript, but the language that its file called for must go in.
fn log_switch(state: &State, log: &mut Log, prompt: &'static str, reads: Reads) {
    let workspace = &state.workspaces.current;
    let output = Page::drawn(Screen::TRANSCRIPT, |page| {
        if prompt == STEP_PROMPT {
            page.paragraph(commands::RUN_ABANDONED);
        }
        page.paragraph(commands::introduction(&*workspace.language));
    });
    let file = workspace.rule_file.as_ref().filter(|_| !reads.rule_files.is_empty());
    let name = file.map_or(workspace.language.name(), |file| &file.name);
    log.add(prompt, format!(":lang {name}"), output, reads);
}
