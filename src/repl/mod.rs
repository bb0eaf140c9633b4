//! The REPL. Terminal, paste, pipe and replay all feed it lines, so they cannot behave differently.

mod breaks;
mod commands;
mod editor;
mod entries;
mod explaining;
mod exporting;
mod input;
mod loading;
mod output;
mod recording;
mod settings;
mod splitter;
mod stepping;
mod teaching;
pub mod transcript;

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use self::commands::Line;
use self::entries::Workspace;
use self::loading::Loaded;
use self::output::Output;
use self::recording::{Record, Recording};
use self::settings::Settings;
use self::splitter::Pending;
use self::stepping::Run;
use self::teaching::Lesson;
use self::transcript::CONTINUATION;
use crate::debugger::Breakpoint;
use crate::lang::Registry;
use crate::native::console::Console;
use crate::semantics::{Entry, Fault, Form, Language, Limits, Result, Session, Source};
use crate::tutor::Quiz;

const STEP_PROMPT: &str = "step";
const QUIZ_PROMPT: &str = "quiz";

/// Everything that decides what an entry does. A lesson has one of its own.
struct State {
    language: Rc<dyn Language>,
    workspaces: HashMap<&'static str, Workspace>,
    run: Option<Run>,
    quiz: Option<Quiz>,
    breakpoints: Vec<(usize, Breakpoint)>,
    /// The files read so far, for `:break LINE`.
    files: Vec<Rc<Source>>,
    settings: Settings,
    /// The transcript so far.
    log: Vec<Record>,
}

impl State {
    fn new(language: Rc<dyn Language>) -> Self {
        Self {
            language,
            workspaces: HashMap::new(),
            run: None,
            quiz: None,
            breakpoints: Vec::new(),
            files: Vec::new(),
            settings: Settings::default(),
            log: Vec::new(),
        }
    }
}

/// A transcript that is being played.
struct Playback {
    /// Its path, which a transcript that replays itself must not reach again.
    path: Option<PathBuf>,
    /// The text that it carries for the file that the entry in hand reads.
    attachment: Option<String>,
    output: String,
}

pub struct Repl<'c> {
    registry: Registry,
    state: State,
    output: Output<'c>,
    pending: Option<Pending>,
    /// How the entry in hand will go into the transcript.
    recording: Recording,
    loaded: Option<Loaded>,
    playbacks: Vec<Playback>,
    /// Bounds that the entries themselves cannot raise: those given to `replay`.
    ceiling: Option<Limits>,
    lesson: Option<Lesson>,
    /// The files that this REPL wrote, with a hash of what it wrote.
    written: HashMap<PathBuf, u64>,
    /// Entries completed since the editor last took them for its history.
    history: Vec<String>,
    has_quit: bool,
}

impl<'c> Repl<'c> {
    pub fn new(console: &'c mut Console, registry: Registry, language: Rc<dyn Language>) -> Self {
        Self {
            registry,
            state: State::new(language),
            output: Output::new(console),
            pending: None,
            recording: Recording::AsTyped,
            loaded: None,
            playbacks: Vec::new(),
            ceiling: None,
            lesson: None,
            written: HashMap::new(),
            history: Vec::new(),
            has_quit: false,
        }
    }

    /// The prompt of the next entry, without its `> `.
    fn entry_prompt(&self) -> &'static str {
        match &self.state {
            State { quiz: Some(_), .. } => QUIZ_PROMPT,
            _ if self.is_stepping() => STEP_PROMPT,
            State { language, .. } => language.name(),
        }
    }

    fn prompt(&self) -> String {
        let name = match (&self.pending, &self.lesson) {
            (Some(_), _) => CONTINUATION,
            (None, Some(_)) => "lesson",
            (None, None) => self.entry_prompt(),
        };
        format!("{name}> ")
    }

    fn limits(&self) -> Limits {
        let mut limits = self.state.settings.limits;
        if let Some(mut ceiling) = self.ceiling {
            for spec in &Limits::SPECS {
                let limit = (spec.field)(&mut limits);
                *limit = (*limit).min(*(spec.field)(&mut ceiling));
            }
        }
        limits
    }

    fn workspace(&mut self) -> &mut Workspace {
        let language = Rc::clone(&self.state.language);
        self.state.workspaces.entry(language.name()).or_insert_with(|| Workspace::new(&*language))
    }

    /// What an entry sees: the paused run, or else the language's own environment.
    fn session(&mut self) -> Rc<dyn Session> {
        match self.paused() {
            Some(machine) => machine.session(),
            None => Rc::clone(&self.workspace().session),
        }
    }

    fn entry(&self, code: &str) -> Entry {
        Entry { source: Source::typed(code), form: Form::Fragment, limits: self.limits() }
    }

    fn goes_on(&self) -> bool {
        !self.has_quit && self.output.console.broken().is_none()
    }

    /// Takes text as if it were typed. Ctrl-C during one of its entries drops the rest.
    fn type_in(&mut self, text: &str) {
        for line in text.split('\n') {
            if !self.lesson_takes(line) {
                self.feed(line);
            }
            if std::mem::take(&mut self.output.was_interrupted) || !self.goes_on() {
                break;
            }
        }
    }

    /// Takes one line, and performs the entry if the line completes it.
    fn feed(&mut self, line: &str) {
        let language = Rc::clone(&self.state.language);
        if self.pending.as_ref().is_some_and(|pending| pending.is_ended_by(line)) {
            self.flush();
        }
        let mut pending = match self.pending.take() {
            Some(pending) => pending,
            None if self.state.quiz.is_some() => return self.perform(line.trim_end()),
            None => match Line::read(line, &*language, || self.session().names()) {
                Line::Code(_) if self.is_stepping() => Pending::after(""),
                Line::Code(_) => {
                    Pending::after(self.workspace().extended_by(&*language, line).map_or("", |(text, _)| text))
                }
                Line::Command(command, argument) if command.takes_code(argument) => {
                    Pending::for_command(line.trim_end().len() - argument.len())
                }
                _ => return self.perform(line.trim_end()),
            },
        };
        pending.add(line, language.lexicon());
        let is_finished = pending.is_finished(&*language, &self.limits());
        self.pending = Some(pending);
        if is_finished {
            self.flush();
        }
    }

    /// Performs the pending entry, finished or not.
    fn flush(&mut self) {
        if let Some(pending) = self.pending.take() {
            self.perform(pending.typed());
        }
    }

    /// Performs one whole entry, and notes it in the transcript.
    fn perform(&mut self, text: &str) {
        let prompt = self.entry_prompt();
        if text.trim().is_empty() && prompt == self.state.language.name() {
            return;
        }
        self.output.begin_entry(self.limits());
        self.recording = Recording::AsTyped;
        let (language, files) = (self.state.language.name(), self.state.files.len());
        if let Err(error) = self.dispatch(text) {
            if error.fault == Fault::Interrupted {
                // A replay will not see this entry, so later ones must not depend on it.
                self.recording = Recording::Never;
                let has_switched = language != self.state.language.name();
                self.state.files.truncate(if has_switched { 0 } else { files });
                if has_switched {
                    self.record_switch(prompt);
                }
            }
            self.output.error(&error);
        }
        let (output, loaded) = (self.output.end_entry(), self.loaded.take());
        match self.playbacks.last_mut() {
            Some(playback) => playback.output.push_str(&output),
            None if !text.trim().is_empty() => self.history.push(text.to_owned()),
            None => {}
        }
        let input = match std::mem::replace(&mut self.recording, Recording::Never) {
            Recording::AsTyped => text.to_owned(),
            Recording::As(equivalent) => equivalent,
            Recording::Never => return,
        };
        self.state.log.push(Record { prompt, input, output, loaded });
    }

    fn dispatch(&mut self, text: &str) -> Result<()> {
        let language = Rc::clone(&self.state.language);
        match Line::read(text, &*language, || self.session().names()) {
            Line::Command(command, argument) => command.run(self, argument),
            Line::Unknown(error) => Err(error),
            Line::Code(answer) if self.state.quiz.is_some() => self.answer_quiz(answer),
            Line::Code("") => self.step(""),
            Line::Code(code) if language.lexicon().code_tokens(code).next().is_none() => Ok(()),
            Line::Code(code) => self.evaluate(code),
        }
    }
}
