//! The REPL as a terminal, a pipe or a page sees it. They all feed it text, so they cannot behave differently.

use std::path::Path;
use std::rc::Rc;

use super::assistant::Assistant;
use super::commands::{self, Request};
use super::context::{Origin, State, preset};
use super::host::Host;
use super::input::{self, Input};
use super::interpreter::{Interpreter, Performed};
use super::lessons::Lesson;
use super::output::Output;
use super::paste;
use super::pending::{Ending, Pending};
use super::player::{Player, opening_state};
use super::transcript::{Attachment, CONTINUATION, Format};
use crate::lang::Registry;
use crate::semantics::{Language, Limits, Markup, Result, Source, Style, to_unix_line_ends};

pub struct Repl {
    interpreter: Interpreter,
    /// The lesson under way, and the student's own session, which comes back afterwards.
    lesson: Option<(Lesson, Interpreter)>,
    /// Entries completed since the editor last took them.
    history: Vec<String>,
    has_quit: bool,
}

fn hint(output: &mut Output, text: &str) {
    output.aside(|page| page.paragraph(Markup::styled(Style::Hint, text)));
    output.host.flush();
}

impl Repl {
    pub fn new(registry: Registry, language: Rc<dyn Language>) -> Self {
        Self::in_state(State::new(registry, language))
    }

    fn in_state(state: State) -> Self {
        Self { interpreter: Interpreter::new(state), lesson: None, history: Vec::new(), has_quit: false }
    }

    /// The REPL that a [`Repl::transcript`] came from. Nothing is shown.
    #[cfg(target_family = "wasm")]
    pub fn restore(host: &mut dyn Host, registry: Registry, transcript: &str) -> Result<Self> {
        let transcript = super::transcript::Transcript::parse(&Source::typed(transcript))?;
        let mut repl = Self::in_state(opening_state(registry, &transcript));
        let output = &mut Output::hidden(host);
        Player { skips_limits: true, ..repl.player(output, Origin::default().within(None)) }.play(&transcript);
        Ok(repl)
    }

    /// The student's own session, with the text of every file that it read.
    #[cfg(any(target_family = "wasm", fuzzing))]
    pub fn transcript(&self) -> String {
        self.own().log.transcript(None)
    }

    /// The student's own session, even during a lesson.
    #[cfg(any(target_family = "wasm", fuzzing))]
    fn own(&self) -> &Interpreter {
        self.lesson.as_ref().map_or(&self.interpreter, |(_, own)| own)
    }

    #[cfg(target_family = "wasm")]
    pub fn own_settings(&self) -> &super::settings::Settings {
        &self.own().state.settings
    }

    /// What `:lang` takes to reach the language of the student's own session, and its rule files as they were read.
    #[cfg(target_family = "wasm")]
    pub fn own_language(&self) -> (String, Vec<Rc<Source>>) {
        let workspace = &self.own().state.workspaces.current;
        let name = workspace.rule_file.as_ref().map_or(workspace.language.name(), |file| &file.name);
        (name.to_owned(), workspace.rule_texts.clone())
    }

    /// For a host that cannot quit: takes `:quit` to mean leaving the quiz, the lesson or the paused run.
    #[cfg(target_family = "wasm")]
    pub fn stay(&mut self, host: &mut dyn Host) {
        self.has_quit = false;
        let (output, state) = (&mut Output::new(host), &self.interpreter.state);
        if state.quiz.is_some() || state.debugger.is_paused() || self.lesson.is_some() {
            self.take_line(output, ":abort");
        } else {
            hint(output, "The session is kept with the document. `:reset` starts afresh.");
        }
    }

    #[cfg(target_family = "wasm")]
    pub fn leave_lesson(&mut self, host: &mut dyn Host) {
        self.end_lesson(&mut Output::new(host));
    }

    pub fn language(&self) -> Rc<dyn Language> {
        self.interpreter.state.language()
    }

    pub fn prompt(&self) -> String {
        let name = match (&self.interpreter.pending, &self.lesson) {
            (Some(_), _) => CONTINUATION,
            (None, Some((lesson, _))) if !lesson.has_given_way => "lesson",
            (None, _) => self.interpreter.state.prompt(),
        };
        format!("{name}> ")
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn continuation_prompt() -> String {
        format!("{CONTINUATION}> ")
    }

    pub fn limits(&self) -> Limits {
        self.interpreter.state.settings.limits
    }

    #[cfg(target_family = "wasm")]
    pub fn is_in_lesson(&self) -> bool {
        self.lesson.is_some()
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn take_history(&mut self) -> Vec<String> {
        std::mem::take(&mut self.history)
    }

    pub fn assistant(&self) -> Assistant {
        Assistant::new(&self.interpreter.state)
    }

    /// The lines of the unfinished entry, if there is one.
    pub fn unfinished(&self) -> Option<&str> {
        self.interpreter.pending.as_ref().map(Pending::typed)
    }

    pub fn drop_unfinished(&mut self) {
        self.interpreter.pending = None;
    }

    pub fn greet(&self, host: &mut dyn Host) {
        let language = self.language();
        let name = Markup::styled(Style::Heading, concat!("steplab ", env!("CARGO_PKG_VERSION")));
        let is_arithmetic = language.check_syntax(&self.interpreter.state.entry("(1 + 2) * 3")).is_ok();
        let example = if is_arithmetic { ":step (1 + 2) * 3" } else { ":help syntax" };
        Output::new(host).aside(|page| {
            page.paragraph(name.clone().and(format!(". Try `{example}`, `:tutorial` or `:help`.")));
            if let Some(edition) = commands::edition_of(&*language) {
                let text = format!("This is {} of {edition}; `:lang` lists the others.", language.name());
                page.paragraph(Markup::styled(Style::Faint, text));
            }
        });
    }

    /// Changes a setting without a word, but so that a saved transcript changes it too.
    pub fn preset(&mut self, name: &str, value: u64) -> Result<()> {
        let Interpreter { state, log, .. } = &mut self.interpreter;
        preset(state, log, state.prompt(), name, &value.to_string())
    }

    /// Performs an entry that the command line stands for, such as `:lang FILE.rules`, and shows nothing.
    pub fn prepare(&mut self, host: &mut dyn Host, entry: &str) {
        self.interpreter.perform(&mut Output::hidden(host), &Origin::default(), entry);
    }

    /// Loads or steps a program that has been read already, in the current language.
    pub fn start_with(&mut self, host: &mut dyn Host, source: &Source, path: Option<&Path>, steps: bool) {
        let spelling = path.map_or("program".to_owned(), |path| path.display().to_string());
        let argument = commands::keeping_language(&self.interpreter.state, &spelling, &source.text);
        let attachments = vec![Attachment { name: None, text: source.text.clone() }];
        let entry = format!("{}{argument}", if steps { ":step @" } else { ":load " });
        self.interpreter.perform(&mut Output::new(host), &Origin { attachments, ..Origin::default() }, &entry);
        if let Some(file) = self.interpreter.log.entries.last_mut().and_then(|entry| entry.reads.program.as_mut()) {
            file.path = path.map(|path| host.real_path(path));
        }
    }

    /// Takes one line, as from a pipe.
    pub fn type_line(&mut self, host: &mut dyn Host, line: &str) {
        self.take_line(&mut Output::new(host), line);
    }

    /// Takes what a person has edited or pasted. Ctrl-C during one of its entries drops the rest.
    pub fn submit(&mut self, host: &mut dyn Host, text: &str) {
        let (output, text) = (&mut Output::new(host), to_unix_line_ends(text.to_owned()));
        if text.trim().is_empty() || !text.contains('\n') {
            let line = text.trim_matches('\n');
            if !self.awaits_program(output, line) {
                self.take_line(output, line);
                self.ask_for_work(output, line);
            }
            return;
        }
        let text = if self.interpreter.pending.is_none() { commands::with_space_after_command(&text) } else { text };
        let lines: Vec<&str> = text.trim_end().split('\n').collect();
        let mut rest = &lines[..];
        while !rest.is_empty() && !output.was_interrupted && !self.has_quit && !output.host.is_closed() {
            let state = &self.interpreter.state;
            let length = match self.unfinished().and_then(|typed| Pending::starting_with(typed, state)) {
                Some(entry) => paste::lines_continuing(entry, rest, state),
                None => paste::entry_length(rest, state),
            };
            let (entry, later) = rest.split_at(length);
            let blank = entry.iter().rev().take_while(|line| line.trim().is_empty()).count();
            let code = entry[..length - blank].join("\n");
            if !code.is_empty() {
                self.suit_language(output, &code);
                self.take_entry(output, &code);
            }
            if !later.is_empty() {
                self.flush(output);
            }
            // Before a command, an empty line is still Enter.
            for _ in 0..blank {
                if self.interpreter.state.debugger.is_paused() || self.interpreter.state.quiz.is_some() {
                    let performed = self.interpreter.feed(output, &Origin::default(), "");
                    self.follow_up(output, performed);
                }
            }
            rest = later;
        }
    }

    /// Switches to the language that a pasted program needs, as loading its file would.
    fn suit_language(&mut self, output: &mut Output, pasted: &str) {
        let state = &self.interpreter.state;
        let entry = self.unfinished().map_or(pasted.to_owned(), |typed| format!("{typed}\n{pasted}"));
        let code = match Input::read(&entry, state) {
            Input::Command(command, code) if matches!(command.name, "step" | "trace") => code,
            Input::Code(code) if !state.debugger.is_paused() => code,
            _ => return,
        };
        let is_program = code.contains('\n') && state.quiz.is_none() && self.lesson.is_none();
        let Some(language) = is_program.then(|| commands::language_for_paste(state, code)).flatten() else { return };
        hint(output, &format!("{} cannot read this program, so the language changes.", state.language().name()));
        self.interpreter.perform(output, &Origin::default(), &format!(":lang {}", language.name()));
        let Interpreter { state, pending, .. } = &mut self.interpreter;
        *pending = pending.as_ref().and_then(|pending| Pending::starting_with(pending.typed(), state));
    }

    /// With nothing to step, `:step` alone waits for a program, since a paste may follow Enter.
    fn awaits_program(&mut self, output: &mut Output, line: &str) -> bool {
        let Interpreter { state, pending, .. } = &mut self.interpreter;
        let is_bare_step = matches!(Input::read(line, state), Input::Command(command, "") if command.name == "step");
        let has_run = state.debugger.is_paused() || state.debugger.was_stepped();
        let awaits = is_bare_step && !has_run && pending.is_none() && state.quiz.is_none();
        if awaits {
            *pending = Pending::starting_with(":step", state);
            hint(output, "Type or paste the program to step.");
        }
        awaits
    }

    /// Says how to end `:check`, if `line` has begun one.
    fn ask_for_work(&self, output: &mut Output, line: &str) {
        let is_new =
            |pending: &&Pending| matches!(pending.ending(), Ending::Work { .. }) && pending.typed() == line.trim_end();
        if self.interpreter.pending.as_ref().filter(is_new).is_some() {
            hint(output, "Type or paste the work. An empty line ends it.");
        }
    }

    /// Ctrl-C at the prompt, with `typed` on the line.
    pub fn cancel(&mut self, host: &mut dyn Host, typed: &str) {
        let (output, was_unfinished) = (&mut Output::new(host), self.interpreter.pending.take().is_some());
        if self.interpreter.state.quiz.is_some() {
            self.interpreter.perform(output, &Origin::default(), ":abort");
            self.follow_quiz(output, true);
        } else if typed.is_empty() && !was_unfinished {
            let leaves = match self.lesson {
                Some(_) => "; `:abort` leaves the lesson",
                None if self.interpreter.state.debugger.is_paused() => "; `:abort` leaves the run",
                None => "",
            };
            hint(output, &format!("To exit, type `:quit` or press Ctrl-D{leaves}."));
        }
    }

    /// The input has ended, so an unfinished entry has too.
    pub fn finish(&mut self, host: &mut dyn Host) {
        self.flush(&mut Output::new(host));
    }

    fn take_line(&mut self, output: &mut Output, line: &str) {
        if self.interpreter.is_interrupted_by(line) {
            self.flush(output);
        }
        self.take_entry(output, line);
    }

    fn take_entry(&mut self, output: &mut Output, lines: &str) {
        if self.interpreter.pending.is_some() || !self.steer_lesson(output, lines) {
            let performed = self.interpreter.feed(output, &Origin::default(), lines);
            self.follow_up(output, performed);
        }
    }

    fn flush(&mut self, output: &mut Output) {
        let performed = self.interpreter.flush(output, &Origin::default());
        self.follow_up(output, performed);
    }

    fn player<'p, 'h>(&'p mut self, output: &'p mut Output<'h>, origin: Origin) -> Player<'p, 'h> {
        Player::new(&mut self.interpreter, output, origin)
    }

    fn follow_up(&mut self, output: &mut Output, performed: Option<Performed>) {
        let Some(Performed { text, request }) = performed else { return };
        let touches_quiz = match Input::read(&text, &self.interpreter.state) {
            Input::Command(command, _) => command.name == "quiz",
            Input::Code(_) => true,
            Input::Unknown(_) => false,
        };
        self.follow_quiz(output, touches_quiz);
        self.history.extend((!text.trim().is_empty()).then_some(text));
        match request {
            Some(Request::Quit) => self.has_quit = true,
            Some(Request::Lesson(lesson)) => self.begin_lesson(output, lesson),
            Some(Request::Replay(replay)) => {
                // What is played belongs to the student's own session, which a lesson would drop with its own.
                self.end_lesson(output);
                self.player(output, Origin::default())
                    .replay_file(&replay)
                    .unwrap_or_else(|error| output.error(&error));
            }
            None => {}
        }
        output.forget();
        output.host.flush();
    }

    /// Makes `next` the interpreter, and gives the last. What the REPL has written stays its own to replace.
    fn swap(&mut self, mut next: Interpreter) -> Interpreter {
        next.written = std::mem::take(&mut self.interpreter.written);
        std::mem::replace(&mut self.interpreter, next)
    }

    fn begin_lesson(&mut self, output: &mut Output, lesson: Lesson) {
        let last = self.swap(Interpreter::new(opening_state(Registry::default(), &lesson.transcript)));
        hint(output, "Enter runs the lesson's next entry. Try your own in between; `:abort` leaves.");
        output.aside(|page| lesson.draw_introduction(page));
        self.lesson = Some((lesson, self.lesson.take().map_or(last, |(_, own)| own)));
    }

    /// The rule files that the lesson has shown stay at hand, for the student to go on with.
    fn end_lesson(&mut self, output: &mut Output) {
        let Some((_, own)) = self.lesson.take() else { return };
        let lent = self.swap(own).state.lent_files;
        self.interpreter.state.lend(lent);
        hint(output, "End of the lesson. `:tutorial` lists the others.");
    }

    /// After a typed entry in a lesson. A quiz that the student has touched is theirs, and the lesson waits for its end.
    fn follow_quiz(&mut self, output: &mut Output, is_touched: bool) {
        let Some((lesson, _)) = &mut self.lesson else { return };
        let is_quizzing = self.interpreter.state.quiz.is_some();
        if is_quizzing && is_touched && !lesson.has_given_way {
            lesson.has_given_way = true;
            lesson.skip_answers();
        } else if !is_quizzing && (lesson.has_given_way || lesson.is_answering()) {
            lesson.has_given_way = false;
            lesson.skip_answers();
            self.introduce_next(output);
        }
    }

    fn introduce_next(&mut self, output: &mut Output) {
        let Some((lesson, _)) = &self.lesson else { return };
        output.aside(|page| lesson.draw_introduction(page));
        if lesson.is_over() {
            self.end_lesson(output);
        }
    }

    /// Whether `line` is for the lesson or the session behind it, in which case it has been dealt with.
    fn steer_lesson(&mut self, output: &mut Output, line: &str) -> bool {
        let Some((lesson, own)) = &mut self.lesson else { return false };
        match Input::read(line, &self.interpreter.state) {
            Input::Command(command, _) if command.name == "save" => {
                std::mem::swap(&mut own.written, &mut self.interpreter.written);
                own.perform(output, &Origin::default(), line.trim());
                std::mem::swap(&mut own.written, &mut self.interpreter.written);
                hint(output, "`:save` is about your own session, which the lesson is no part of.");
                self.history.push(line.trim().to_owned());
            }
            _ if lesson.has_given_way => return false,
            Input::Command(command, "") if command.name == "abort" && input::may_be_command(line) => {
                self.end_lesson(output)
            }
            Input::Code("") => {
                let Some(exchange) = lesson.advance() else { return false };
                let state = &mut self.interpreter.state;
                state.lend(exchange.attachments());
                // The lesson's answers were written for a quiz with one try.
                state.settings.interactive = None;
                self.player(output, Origin::default().within(None)).play_exchange(&exchange, None, Format::CURRENT);
                self.introduce_next(output);
            }
            _ => return false,
        }
        output.host.flush();
        true
    }
}
