//! Plays transcripts, and judges whether their output is still the same.

use std::path::Path;

use super::commands::{self, Replay, Request};
use super::context::{Origin, State, preset};
use super::facts::{self, Fact};
use super::host::Host;
use super::input::{self, Input};
use super::interpreter::{Interpreter, Performed};
use super::output::Output;
use super::transcript::{Exchange, Format, QUIZ_PROMPT, Transcript, paragraphs, remarks};
use crate::lang::Registry;
use crate::semantics::words::{counted, listed};
use crate::semantics::{Diagnostic, Fault, Limits, Markup, Result, Source, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Same,
    Differs,
    /// An older format refused the entry, or asked it in a quiz, and playing it now would change what follows.
    PassedOver,
}

/// What playing one exchange gave.
pub struct Played {
    pub prompt: &'static str,
    pub output: String,
    pub agreement: Agreement,
    /// In format 1, the further lines of input at which an entry began.
    pub(super) entry_starts: Vec<usize>,
    /// In an older format, the entries that had to come first for this one to mean what it did.
    pub(super) inserted: Vec<&'static str>,
}

/// A state in the language of a transcript's first prompt.
pub fn opening_state(registry: Registry, transcript: &Transcript) -> State {
    let named = transcript.exchanges.first().and_then(|exchange| registry.named(&exchange.prompt).ok());
    State::new(registry, named.unwrap_or_else(|| Registry::default().first()))
}

/// Plays a transcript in a fresh REPL that shows nothing. No entry may go past `ceiling`.
pub fn replay(host: &mut dyn Host, transcript: &Transcript, path: &Path, ceiling: Limits) -> Vec<Played> {
    let origin = Origin { ceiling: Some(ceiling), ..Origin::default() }.within(Some(host.real_path(path)));
    let interpreter = &mut Interpreter::new(opening_state(Registry::default(), transcript));
    Player::new(interpreter, &mut Output::hidden(host), origin).play(transcript)
}

pub struct Player<'p, 'h> {
    pub interpreter: &'p mut Interpreter,
    pub output: &'p mut Output<'h>,
    pub origin: Origin,
    /// An entry that ended at a limit is not given the time to get there again.
    pub skips_limits: bool,
}

fn is_refusal(fault: Fault) -> bool {
    matches!(fault, Fault::Usage | Fault::Syntax | Fault::Type)
}

/// Whether `input` is a command that, before format 3, was about the run last stepped and not the latest entry.
fn was_about_stepped_run(input: &str, state: &State) -> bool {
    const COMMANDS: &str = "continue next out until back goto restart reverse break watch show list where stats why";
    match Input::read(input, state) {
        Input::Command(command, count) if command.name == "step" => count.is_empty() || commands::is_number(count),
        Input::Command(command, _) => COMMANDS.split(' ').any(|name| name == command.name),
        Input::Code(_) | Input::Unknown(_) => false,
    }
}

impl<'p, 'h> Player<'p, 'h> {
    pub fn new(interpreter: &'p mut Interpreter, output: &'p mut Output<'h>, origin: Origin) -> Self {
        Self { interpreter, output, origin, skips_limits: false }
    }

    pub fn play(&mut self, transcript: &Transcript) -> Vec<Played> {
        let is_old = transcript.format != Format::CURRENT;
        let keeps_facts = self.output.facts.is_some();
        if is_old {
            self.output.facts.get_or_insert_default();
        }
        let has_quiz = is_old && transcript.exchanges.iter().any(|exchange| exchange.prompt == QUIZ_PROMPT);
        let mut played = Vec::new();
        for (index, exchange) in transcript.exchanges.iter().enumerate() {
            if self.output.was_interrupted {
                break;
            }
            if self.origin.transcripts.len() == 1 {
                self.output.forget();
            }
            let notes = paragraphs(&exchange.notes);
            self.output.aside(|page| notes.iter().for_each(|note| page.paragraph(Markup::styled(Style::Faint, note))));
            let inserted = if is_old { self.entries_before(exchange, has_quiz) } else { Vec::new() };
            inserted.iter().for_each(|entry| self.unjudged(entry));
            let is_answer = exchange.prompt == QUIZ_PROMPT && input::split(&exchange.input[0]).is_none();
            let is_stray = is_answer && self.interpreter.state.quiz.is_none();
            if is_old && (is_stray || self.was_refused_only_then(exchange, transcript.format)) {
                self.interpreter.log.notes.extend(exchange.as_notes());
                let (prompt, agreement) = (self.interpreter.state.prompt(), Agreement::PassedOver);
                played.push(Played { prompt, output: String::new(), agreement, entry_starts: Vec::new(), inserted });
            } else {
                self.interpreter.log.notes.extend(exchange.remarks());
                let next = transcript.exchanges.get(index + 1);
                played.push(Played { inserted, ..self.play_exchange(exchange, next, transcript.format) });
            }
        }
        self.interpreter.log.notes.extend(remarks(&transcript.closing_notes));
        self.output.facts.take_if(|_| !keeps_facts);
        played
    }

    /// The entries that give an exchange of an older format the state that it had then.
    fn entries_before(&mut self, exchange: &Exchange, has_quiz: bool) -> Vec<&'static str> {
        let state = &self.interpreter.state;
        let mut entries = Vec::new();
        // What counts as a slip has changed, so an old quiz may be shorter or longer than today's.
        if has_quiz && state.quiz.is_some() && exchange.prompt != QUIZ_PROMPT {
            entries.push(":abort");
        }
        let (debugger, input) = (&state.debugger, exchange.input.join("\n"));
        let may_be_stale =
            debugger.set_aside.is_some() && !debugger.is_paused() && was_about_stepped_run(&input, state);
        // A file with no header may have been written by hand, today.
        if may_be_stale
            && !exchange.output.is_empty()
            && !exchange.expects(&self.try_out(exchange, self.origin.ceiling).0)
        {
            entries.push(":revisit");
        }
        entries
    }

    /// Performs an entry that the transcript does not have.
    fn unjudged(&mut self, entry: &str) {
        self.interpreter.perform(self.output, &self.origin, entry);
    }

    /// Whether `format` refused an entry that is taken, or refused for another kind of reason, today.
    fn was_refused_only_then(&mut self, exchange: &Exchange, format: Format) -> bool {
        /// A program that gets this far has not been refused.
        const STEPS: u64 = 1000;
        let (input, state) = (exchange.input.join("\n"), &self.interpreter.state);
        let is_bare_command =
            input::split(&input).is_none() && matches!(Input::read(&input, state), Input::Command(..));
        let mut faults = exchange.output.iter().map(|line| facts::fault_opened_by(line));
        if is_bare_command && format == Format::One {
            return state.quiz.is_some() || faults.any(|fault| fault.is_some());
        }
        let Some(then) = faults.next().flatten().filter(|&fault| is_refusal(fault)) else { return false };
        // It was unknown then, or code, whatever it does now.
        if matches!(Input::read(&input, state), Input::Command(command, _) if command.yields) {
            return true;
        }
        let ceiling = Some(Limits { steps: STEPS, ..self.origin.bounded(Limits::widest()) });
        !matches!(self.try_out(exchange, ceiling).1.first(), Some(&Fact::Error(now, _)) if now == then)
    }

    /// What `exchange` would show and say, found on a copy of the state.
    fn try_out(&mut self, exchange: &Exchange, ceiling: Option<Limits>) -> (String, Vec<Fact>) {
        let output = &mut Output::hidden(self.output.host);
        output.facts = Some(Vec::new());
        let origin = Origin { attachments: exchange.attachments(), ceiling, ..self.origin.clone() };
        let interpreter = &mut Interpreter::new(self.interpreter.state.without_quiz());
        let mut trial = Player::new(interpreter, output, origin);
        let performed = trial.interpreter.perform(trial.output, &trial.origin, exchange.input.join("\n").trim_end());
        trial.follow_up(Some(performed));
        (output.recorded().to_owned(), output.facts.take().unwrap_or_default())
    }

    /// Echoes and plays one exchange. An unfinished entry waits only if `next` adds to its declaration.
    pub fn play_exchange(&mut self, exchange: &Exchange, next: Option<&Exchange>, format: Format) -> Played {
        let prompt = self.interpreter.state.prompt();
        let echo = Exchange { prompt: prompt.to_owned(), input: exchange.input.clone(), ..Exchange::default() };
        self.output.aside(|page| echo.echo().for_each(|line| page.line(&Markup::styled(Style::Heading, line))));
        self.origin.attachments = exchange.attachments();
        let (text_from, facts_from) = (self.output.recorded().len(), self.output.facts.as_ref().map_or(0, Vec::len));
        let (ceiling, logged) = (self.origin.ceiling, self.interpreter.log.entries.len());
        let is_skipped =
            self.skips_limits && exchange.output.iter().any(|line| facts::fault_opened_by(line) == Some(Fault::Limit));
        if is_skipped {
            self.origin.ceiling = Some(Limits { steps: 0, ..Limits::widest() });
        }
        let entry_starts = self.feed(&exchange.input, format == Format::One);
        let language = self.interpreter.state.language();
        let pending = self.interpreter.pending.as_ref();
        if !pending.zip(next).is_some_and(|(pending, next)| language.extends(pending.typed(), &next.input[0])) {
            self.flush();
        }
        self.origin.ceiling = ceiling;
        if let Some(entry) = self.interpreter.log.entries[logged..].last_mut().filter(|_| is_skipped) {
            entry.output = exchange.output.iter().flat_map(|line| [line, "\n"]).collect();
        }
        let output = self.output.recorded()[text_from..].to_owned();
        let says_the_same = |lines: &Vec<String>| {
            let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
            self.output.facts.as_ref().is_some_and(|facts| facts::agree(&facts[facts_from..], &lines))
        };
        let is_exact = exchange.expects(&output);
        let says_it = || is_exact || [&exchange.output, &exchange.loose_output].into_iter().any(says_the_same);
        let is_same = match format {
            Format::One => says_it(),
            Format::Two => exchange.prompt == prompt && says_it(),
            Format::Three => exchange.prompt == prompt && is_exact,
        };
        let agreement = if is_same { Agreement::Same } else { Agreement::Differs };
        Played { prompt, output, agreement, entry_starts, inserted: Vec::new() }
    }

    /// Feeds an exchange's input: as one entry, or in format 1 as it was typed. Gives where further entries began.
    fn feed(&mut self, input: &[String], is_typed: bool) -> Vec<usize> {
        // Format 1 had no abbreviations, so `:n` in it opens a function.
        let is_whole = !is_typed || (input::may_be_command(&input[0]) && !input::names_command(&input[0]));
        let whole = [input.join("\n")];
        let mut starts = Vec::new();
        for (index, lines) in if is_whole { &whole } else { input }.iter().enumerate() {
            if input::names_command(lines) && self.interpreter.is_interrupted_by(lines) {
                self.flush();
            }
            starts.extend((index > 0 && self.interpreter.pending.is_none()).then_some(index));
            let performed = self.interpreter.feed(self.output, &self.origin, lines);
            self.follow_up(performed);
        }
        starts
    }

    fn flush(&mut self) {
        let performed = self.interpreter.flush(self.output, &self.origin);
        self.follow_up(performed);
    }

    fn follow_up(&mut self, performed: Option<Performed>) {
        let outcome = match performed.and_then(|performed| performed.request) {
            Some(Request::Replay(replay)) => self.replay_file(&replay),
            Some(Request::Lesson(_)) => Err(Diagnostic::usage("a transcript cannot start a lesson")),
            Some(Request::Quit) | None => Ok(()),
        };
        outcome.unwrap_or_else(|error| self.output.error(&error));
    }

    /// `:replay`. Each entry played is recorded in its own right.
    pub fn replay_file(&mut self, Replay { spelling, is_quiet }: &Replay) -> Result<()> {
        // Each level multiplies the work, so only a few are allowed.
        const DEEPEST: usize = 3;
        let limits = self.origin.bounded(self.interpreter.state.settings.limits).for_transcripts();
        let (path, text) = commands::read_file(self.output.host, &self.origin, spelling, &limits)?;
        let (real_path, path) = (path.clone(), Some(path));
        if self.origin.transcripts.len() >= DEEPEST || self.origin.transcripts.contains(&path) {
            return Err(Diagnostic::usage(format!(
                "cannot replay {spelling}: transcripts may not replay themselves, or nest more than {DEEPEST} deep"
            )));
        }
        let source = Source::new(Some(spelling.to_owned()), text);
        let transcript = Transcript::parse(&source)?;
        let was_shown = self.output.is_shown;
        self.output.is_shown &= !is_quiet;
        let first =
            transcript.exchanges.first().map(|exchange| self.interpreter.state.registry.named(&exchange.prompt));
        let mut player = Player::new(self.interpreter, self.output, self.origin.within(path));
        // The file says for itself whether it was typed by a person.
        let Interpreter { state, log, .. } = player.interpreter;
        if state.settings.interactive == Some(true) {
            preset(state, log, state.prompt(), "interactive", "auto")?;
        }
        if let Some(Ok(language)) = first
            && !std::rc::Rc::ptr_eq(&language, &player.interpreter.state.language())
        {
            player.unjudged(&format!(":lang {}", language.name()));
        }
        let played = player.play(&transcript);
        self.output.is_shown = was_shown;
        // The session now holds all that the file does, so saving over it loses nothing.
        if !self.output.was_interrupted {
            self.interpreter.written.insert(real_path, &source.text);
        }
        let lines_where = |agreement: Agreement| {
            let alike = transcript.exchanges.iter().zip(&played).filter(|(_, played)| played.agreement == agreement);
            let lines: Vec<String> = alike.map(|(exchange, _)| exchange.line.to_string()).collect();
            (!lines.is_empty()).then(|| listed(&lines, "and"))
        };
        let mut summary = format!("Replayed {} of {spelling}.", counted(played.len(), "input"));
        summary.extend(
            lines_where(Agreement::Differs)
                .map(|lines| format!(" The output differs from the file's for line {lines}.")),
        );
        summary
            .extend(lines_where(Agreement::PassedOver).map(|lines| format!(" Line {lines}: {}.", Played::PASSED_OVER)));
        self.output.remark(summary);
        Ok(())
    }
}

impl Played {
    pub const PASSED_OVER: &str = "passed over, as it would mean something else now than when it was saved";
}
