//! What a command can see and change.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::log::{Log, Reads, Recording};
use super::output::Output;
use super::run::Debugger;
use super::settings::Settings;
use super::transcript::{Attachment, QUIZ_PROMPT, STEP_PROMPT};
use super::workspaces::Workspaces;
use crate::lang::Registry;
use crate::marking::Quiz;
use crate::semantics::{Entry, Form, Language, Limits, Result, Session, Source};

/// Everything that decides what an entry does.
pub struct State {
    pub registry: Registry,
    pub workspaces: Workspaces,
    pub debugger: Debugger,
    pub quiz: Option<Quiz>,
    pub settings: Settings,
}

impl State {
    pub fn new(registry: Registry, language: Rc<dyn Language>) -> Self {
        let workspaces = Workspaces::new(language);
        Self { registry, workspaces, debugger: Debugger::default(), quiz: None, settings: Settings::default() }
    }

    /// A copy to try an entry on.
    pub fn without_quiz(&self) -> Self {
        Self {
            registry: self.registry.clone(),
            workspaces: self.workspaces.clone(),
            debugger: self.debugger.clone(),
            quiz: None,
            settings: self.settings.clone(),
        }
    }

    pub fn language(&self) -> Rc<dyn Language> {
        Rc::clone(&self.workspaces.current.language)
    }

    /// The prompt of the next entry, without its `> `.
    pub fn prompt(&self) -> &'static str {
        match self.quiz {
            Some(_) => QUIZ_PROMPT,
            None if self.debugger.is_paused() => STEP_PROMPT,
            None => self.language().name(),
        }
    }

    /// What an entry sees: the paused run, or else the language's own environment.
    pub fn session(&self) -> Rc<dyn Session> {
        self.debugger.paused().map_or_else(|| Rc::clone(&self.workspaces.current.session), |machine| machine.session())
    }

    /// The names in the run's code, and those that are bound.
    pub fn known_names(&self) -> Vec<String> {
        let in_run = self.debugger.timeline().map(|timeline| timeline.machine().inspector().names().variables);
        let mut names = in_run.unwrap_or_default();
        if !self.debugger.is_paused() {
            names.extend(self.session().names());
        }
        names
    }

    pub fn entry(&self, code: &str) -> Entry {
        Entry { source: Source::typed(code), form: Form::Fragment, limits: self.settings.limits }
    }
}

/// Where an entry comes from. By default a person typed it.
#[derive(Clone, Default)]
pub struct Origin {
    /// The transcripts being played, outermost first, each with its path if it has one.
    pub transcripts: Vec<Option<PathBuf>>,
    /// Texts that stand in for the files that the entry reads.
    pub attachments: Vec<Attachment>,
    /// Bounds that entries cannot raise: those given to `replay`.
    pub ceiling: Option<Limits>,
}

impl Origin {
    /// The origin of the entries of a transcript that is played from here.
    pub fn within(&self, path: Option<PathBuf>) -> Self {
        let transcripts = self.transcripts.iter().cloned().chain([path]).collect();
        Self { transcripts, attachments: Vec::new(), ceiling: self.ceiling }
    }

    pub fn is_typed(&self) -> bool {
        self.transcripts.is_empty()
    }

    pub fn transcript(&self) -> Option<&Path> {
        self.transcripts.last()?.as_deref()
    }

    pub fn attachment(&self, name: Option<&str>) -> Option<String> {
        self.attachments.iter().find(|file| file.name.as_deref() == name).map(|file| file.text.clone())
    }

    pub fn bounded(&self, mut limits: Limits) -> Limits {
        if let Some(mut ceiling) = self.ceiling {
            for spec in &Limits::SPECS {
                let limit = (spec.field)(&mut limits);
                *limit = (*limit).min(*(spec.field)(&mut ceiling));
            }
        }
        limits
    }
}

/// The files that this REPL wrote, each with a hash of what it wrote.
pub type Written = HashMap<PathBuf, u64>;

/// One entry in progress.
pub struct Context<'c, 'h> {
    pub state: &'c mut State,
    pub log: &'c mut Log,
    pub written: &'c mut Written,
    pub output: &'c mut Output<'h>,
    pub origin: &'c Origin,
    pub recording: Recording,
    pub reads: Reads,
}

impl Context<'_, '_> {
    pub fn limits(&self) -> Limits {
        self.origin.bounded(self.state.settings.limits)
    }

    pub fn entry(&self, code: &str) -> Entry {
        Entry { limits: self.limits(), ..self.state.entry(code) }
    }
}

/// Changes a setting without a word, but so that a saved transcript changes it too.
pub fn preset(state: &mut State, log: &mut Log, name: &str, value: u64) -> Result<()> {
    let output = state.settings.change(name, &value.to_string())? + "\n";
    log.add_equivalent(state.prompt(), format!(":set {name} {value}"), output);
    Ok(())
}
