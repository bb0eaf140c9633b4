//! What a command can see and change.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::log::{Log, Reads, Recording};
use super::output::Output;
use super::run::Debugger;
use super::settings::Settings;
use super::transcript::{Attachment, QUIZ_PROMPT, STEP_PROMPT};
use super::workspaces::Workspaces;
use crate::debugger::Timeline;
use crate::lang::Registry;
use crate::marking::Quiz;
use crate::semantics::{Entry, Form, Language, Limits, Markup, Result, Session, Source, Style};

/// Everything that decides what an entry does.
pub struct State {
    pub registry: Registry,
    pub workspaces: Workspaces,
    pub debugger: Debugger,
    pub quiz: Option<Quiz>,
    pub settings: Settings,
    /// The program file that was last loaded or stepped, for `:reload`.
    pub last_program: Option<ProgramArgument>,
    /// The rule files that lessons have shown. Each stands in for a file of its name that is not there.
    pub lent_files: Vec<Attachment>,
}

/// What follows `:load`, or `:step @`.
#[derive(Clone)]
pub struct ProgramArgument {
    pub text: String,
    pub is_stepped: bool,
}

impl State {
    pub fn new(registry: Registry, language: Rc<dyn Language>) -> Self {
        let workspaces = Workspaces::new(language);
        Self {
            registry,
            workspaces,
            debugger: Debugger::default(),
            quiz: None,
            settings: Settings::default(),
            last_program: None,
            lent_files: Vec::new(),
        }
    }

    /// A copy to try an entry on.
    pub fn without_quiz(&self) -> Self {
        Self {
            registry: self.registry.clone(),
            workspaces: self.workspaces.clone(),
            debugger: self.debugger.clone(),
            quiz: None,
            settings: self.settings.clone(),
            last_program: self.last_program.clone(),
            lent_files: self.lent_files.clone(),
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

    /// Keeps the rule files among `files`, in place of earlier ones of their names.
    pub fn lend(&mut self, files: Vec<Attachment>) {
        for file in files.into_iter().filter(|file| file.name.is_some()) {
            self.lent_files.retain(|earlier| earlier.name != file.name);
            self.lent_files.push(file);
        }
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

/// The files that this REPL wrote or replayed, and so may replace, each with a hash of its text.
#[derive(Default)]
pub struct Written(HashMap<PathBuf, u64>);

fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

impl Written {
    pub fn insert(&mut self, path: PathBuf, text: &str) {
        self.0.insert(path, hash(text));
    }

    /// Whether the file at `path`, which `read` reads, still holds what was written.
    pub fn holds(&self, path: &Path, read: impl FnOnce() -> Result<String>) -> bool {
        self.0.get(path).is_some_and(|ours| read().is_ok_and(|text| hash(&text) == *ours))
    }
}

/// One entry in progress.
pub struct Context<'c, 'h> {
    pub state: &'c mut State,
    pub log: &'c mut Log,
    pub written: &'c mut Written,
    pub output: &'c mut Output<'h>,
    pub origin: &'c Origin,
    /// The prompt at which the entry was typed.
    pub prompt: &'static str,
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

    /// Changes a setting before this entry, without a word.
    pub fn preset(&mut self, name: &str, value: &str) -> Result<()> {
        preset(self.state, self.log, self.prompt, name, value)
    }

    /// Whether to behave as for a person. Call [`Self::rely_on_person`] before that makes a difference.
    pub fn is_interactive(&self) -> bool {
        self.state.settings.interactive.unwrap_or(self.origin.is_typed() && self.output.host.is_interactive())
    }

    /// Makes sure that a replay of this entry behaves as for a person too.
    pub fn rely_on_person(&mut self) -> Result<()> {
        if self.state.settings.interactive.is_none() { self.preset("interactive", "on") } else { Ok(()) }
    }

    /// For a command that speaks of the run: says which that is, unless it is the latest entry's.
    pub fn name_run(&mut self) {
        let debugger = &self.state.debugger;
        let Some(run) = &debugger.run else { return };
        let text =
            format!("(This is of the {} run of {}.)", if run.is_paused { "paused" } else { "earlier" }, run.title());
        if debugger.latest_run().is_none() {
            self.output.note(text);
        } else if debugger.is_overtaken {
            self.output.aside(|page| page.paragraph(Markup::styled(Style::Faint, &text)));
        }
    }

    /// The run's timeline, after [`Self::name_run`].
    pub fn named_timeline(&mut self) -> Result<&Timeline> {
        self.name_run();
        self.state.debugger.timeline()
    }
}

/// Changes a setting without a word, but so that a saved transcript changes it too.
pub fn preset(state: &mut State, log: &mut Log, prompt: &'static str, name: &str, value: &str) -> Result<()> {
    let output = state.settings.change(name, value)? + "\n";
    log.add_equivalent(prompt, format!(":set {name} {value}"), output);
    Ok(())
}
