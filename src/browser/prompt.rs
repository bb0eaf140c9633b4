//! The REPL, and what the page keeps to bring it back.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::languages::{ChangedSettings, Choice, Program};
use super::outside::{Outside, PageHost};
use super::text::{byte_offset, marks, utf16_length};
use crate::lang::{Registry, is_rule_file};
use crate::repl::{Repl, Settings};
use crate::rule_files::built_in_file;
use crate::semantics::{Diagnostic, Fault, Language, Result, Source, file_name};

/// Stands for Ctrl-C among the entries of a lesson.
const CANCEL: &str = "\u{3}";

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

/// The texts of rule files by name, without those that are just as they are built in.
fn edited<'s>(files: impl Iterator<Item = &'s Rc<Source>>) -> BTreeMap<&'s str, &'s str> {
    let named = files.filter_map(|file| Some((file_name(file.name.as_deref()?), file.text.as_str())));
    named.filter(|(name, text)| built_in_file(name).is_none_or(|file| file.text != *text)).collect()
}

impl Prompt {
    /// A new session. If its rule file has a mistake, it starts in the first language.
    pub fn new(language: &str, settings: &ChangedSettings, host: &mut PageHost) -> Self {
        let registry = Registry::default();
        let named = registry.named(language).ok().filter(|_| !is_rule_file(language));
        let mut repl = Repl::new(registry.clone(), named.unwrap_or_else(|| registry.first()));
        if is_rule_file(language) {
            repl.prepare(host, &format!(":lang {language}"));
        }
        for (name, value) in settings {
            repl.prepare(host, &format!(":set {name} {value}"));
        }
        repl.greet(host);
        Self { repl, lesson: Vec::new() }
    }

    pub fn restore(Session { transcript, lesson }: Session, outside: &Outside) -> Result<Self> {
        let host = &mut PageHost { outside, columns: None };
        let mut prompt = Self { repl: Repl::restore(host, Registry::default(), &transcript)?, lesson: Vec::new() };
        for entry in lesson {
            prompt.submit(entry, host);
        }
        // A session that was stopped on its way back is not the session.
        if outside.has_stopped() { Err(Diagnostic::new(Fault::Interrupted, "stopped")) } else { Ok(prompt) }
    }

    pub fn submit(&mut self, text: String, host: &mut PageHost) {
        match text.as_str() {
            CANCEL => self.repl.cancel(host, ""),
            text => self.repl.submit(host, text),
        }
        if self.repl.has_quit() {
            self.repl.stay(host);
        }
        // An entry that was stopped would run away again.
        if !host.outside.has_stopped() {
            self.lesson.push(text);
        }
    }

    pub fn cancel(&mut self, typed: &str, host: &mut PageHost) {
        self.repl.cancel(host, typed);
        self.lesson.push(CANCEL.to_owned());
    }

    pub fn leave_lesson(&mut self, host: &mut PageHost) {
        self.repl.leave_lesson(host);
    }

    pub fn status(&mut self) -> Value {
        if !self.repl.is_in_lesson() {
            self.lesson.clear();
        }
        // The page keeps its own.
        self.repl.take_history();
        json!({
            "prompt": self.repl.prompt(),
            "language": file_name(&self.repl.own_language().0),
            "settings": self.changed_settings(),
            "isInLesson": self.repl.is_in_lesson(),
            "session": Session { transcript: self.repl.transcript(), lesson: self.lesson.clone() },
        })
    }

    /// The seed is left out: each quiz moves it on, and no run depends on it.
    fn changed_settings(&self) -> ChangedSettings {
        let pairs = self.repl.own_settings().list().into_iter().zip(Settings::default().list());
        let changed = pairs.filter(|((name, value, _), (_, usual, _))| value != usual && *name != "seed");
        changed.map(|((name, value, _), _)| (name.to_owned(), value)).collect()
    }

    /// Whether the user's own session is in the language `name`, read from the same text as `choice`.
    pub fn is_in(&self, name: &str, choice: &Choice) -> bool {
        let (own, files) = self.repl.own_language();
        let own = file_name(&own);
        // `stlc` and `stlc.rules` are one language, but `jsy3` and `jsy3.rules` are two.
        let is_in_rust = |name: &str| Registry::default().all().iter().any(|language| language.name() == name);
        let is_file_of = |file: &str, stem: &str| file.strip_suffix(".rules") == Some(stem) && !is_in_rust(stem);
        let has_name = own == name || is_file_of(own, name) || is_file_of(name, own);
        has_name && edited(files.iter()) == edited(choice.files.found())
    }

    pub fn rule_files_read(&self) -> Value {
        json!(edited(self.repl.own_language().1.iter()))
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
    let hidden = &mut PageHost { outside, columns: None };
    for (name, value) in &program.settings {
        repl.prepare(hidden, &format!(":set {name} {value}"));
    }
    repl.start_with(hidden, &entry.source, None, true);
    repl.submit(&mut PageHost { outside, columns: Some(usize::MAX) }, &format!(":export --force {name}"));
    Ok(())
}
