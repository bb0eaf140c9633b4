//! The REPL, and what the page keeps to bring it back.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::languages::Program;
use super::outside::{Outside, PageHost};
use super::text::{byte_offset, marks, utf16_length};
use crate::lang::Registry;
use crate::repl::Repl;
use crate::semantics::{Diagnostic, Fault, Language, Result};

#[derive(Deserialize, Serialize)]
pub struct Session {
    transcript: String,
    /// A lesson is no part of the transcript, so these are the entries since the one that began it.
    lesson: Vec<String>,
}

pub struct Prompt {
    repl: Repl,
    lesson: Vec<String>,
}

impl Prompt {
    pub fn start(session: Option<Session>, columns: usize, outside: &Outside) -> Result<Self> {
        let registry = Registry::default();
        let Some(Session { transcript, lesson }) = session else {
            let repl = Repl::new(registry.clone(), registry.first());
            repl.greet(&mut PageHost { outside, columns: Some(columns) });
            return Ok(Self { repl, lesson: Vec::new() });
        };
        let host = &mut PageHost { outside, columns: None };
        let mut repl = Repl::restore(host, registry, &transcript)?;
        lesson.iter().for_each(|entry| repl.submit(host, entry));
        // A session that was stopped on its way back is not the session.
        outside.poll(0).map_err(|_| Diagnostic::new(Fault::Interrupted, "stopped"))?;
        repl.take_history();
        Ok(Self { repl, lesson })
    }

    pub fn submit(&mut self, text: String, columns: usize, outside: &Outside) {
        self.repl.submit(&mut PageHost { outside, columns: Some(columns) }, &text);
        // An entry that was stopped would run away again.
        if outside.poll(0).is_ok() {
            self.lesson.push(text);
        }
    }

    pub fn cancel(&mut self, typed: &str, columns: usize, outside: &Outside) {
        self.repl.cancel(&mut PageHost { outside, columns: Some(columns) }, typed);
    }

    pub fn status(&mut self) -> Value {
        if !self.repl.is_in_lesson() {
            self.lesson.clear();
        }
        json!({
            "prompt": self.repl.prompt(),
            "language": self.repl.language().name(),
            "hasQuit": self.repl.has_quit(),
            "history": self.repl.take_history(),
            "session": Session { transcript: self.repl.transcript(), lesson: self.lesson.clone() },
        })
    }

    pub fn is_finished(&mut self, text: &str) -> Value {
        self.repl.assistant().is_finished(text).into()
    }

    pub fn complete(&mut self, text: &str, cursor: usize, outside: &Outside) -> Value {
        let host = PageHost { outside, columns: None };
        let (start, candidates) = self.repl.assistant().complete(text, byte_offset(text, cursor), &host);
        json!({ "from": utf16_length(&text[..start]), "candidates": candidates })
    }

    pub fn highlight(&mut self, text: &str) -> Value {
        marks(text, self.repl.assistant().highlight(text).marks)
    }
}

/// Writes the run of `program` to the file `name` by `:export`, in a REPL of its own, and shows what that says.
pub fn export(program: &Program, language: Rc<dyn Language>, name: &str, outside: &Outside) -> Result<()> {
    let entry = program.entry();
    language.session().start(&entry)?;
    let mut repl = Repl::new(Registry::default(), language);
    repl.start_with(&mut PageHost { outside, columns: None }, &entry.source, None, true);
    repl.submit(&mut PageHost { outside, columns: Some(usize::MAX) }, &format!(":export --force {name}"));
    Ok(())
}
