//! Plays transcripts, and judges whether their output is still the same.

use std::path::Path;

use super::commands::{self, Request};
use super::context::{Origin, State};
use super::facts::{self, Fact};
use super::host::Host;
use super::interpreter::{Interpreter, Performed};
use super::line::{self, Line};
use super::output::Output;
use super::transcript::{Exchange, Format, QUIZ_PROMPT, Transcript, paragraphs};
use crate::lang::Registry;
use crate::semantics::words::{counted, listed};
use crate::semantics::{Diagnostic, Fault, Limits, Markup, Result, Source, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Same,
    Differs,
    /// Format 1 refused the entry, or asked it in a quiz, and playing it now would change what follows.
    PassedOver,
}

/// What playing one exchange gave.
pub struct Played {
    pub prompt: &'static str,
    pub output: String,
    pub agreement: Agreement,
    /// In format 1, the further lines of input at which an entry began.
    pub(super) entry_starts: Vec<usize>,
    /// In format 1, a quiz that had ended by now had to be left first.
    pub(super) left_quiz: bool,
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
    Player { interpreter, output: &mut Output::hidden(host), origin }.play(transcript)
}

pub struct Player<'p, 'h> {
    pub interpreter: &'p mut Interpreter,
    pub output: &'p mut Output<'h>,
    pub origin: Origin,
}

fn is_refusal(fault: Fault) -> bool {
    matches!(fault, Fault::Usage | Fault::Syntax | Fault::Type)
}

impl Player<'_, '_> {
    pub fn play(&mut self, transcript: &Transcript) -> Vec<Played> {
        let is_old = transcript.format == Format::One;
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
            // A slip in a quiz once used up a question, so an old quiz may be shorter or longer than today's.
            let (was_quiz, is_quiz) = (exchange.prompt == QUIZ_PROMPT, self.interpreter.state.quiz.is_some());
            let left_quiz = has_quiz && is_quiz && !was_quiz;
            if left_quiz {
                self.unjudged(":abort");
            }
            let is_stray = is_old && was_quiz && !is_quiz && line::split(&exchange.input[0]).is_none();
            played.push(if is_stray || (is_old && self.was_refused_only_then(exchange)) {
                let (prompt, agreement) = (self.interpreter.state.prompt(), Agreement::PassedOver);
                Played { prompt, output: String::new(), agreement, entry_starts: Vec::new(), left_quiz }
            } else {
                Played { left_quiz, ..self.play_exchange(exchange, transcript.exchanges.get(index + 1), is_old) }
            });
        }
        self.output.facts.take_if(|_| !keeps_facts);
        played
    }

    /// Performs an entry that the transcript does not have.
    fn unjudged(&mut self, entry: &str) {
        self.interpreter.perform(self.output, &self.origin, entry);
    }

    /// Whether format 1 refused an entry that is taken, or refused for another kind of reason, today.
    fn was_refused_only_then(&mut self, exchange: &Exchange) -> bool {
        /// A program that gets this far has not been refused.
        const STEPS: u64 = 1000;
        let (input, state) = (exchange.input.join("\n"), &self.interpreter.state);
        let is_bare_command = line::split(&input).is_none() && matches!(Line::read(&input, state), Line::Command(..));
        let mut faults = exchange.output.iter().map(|line| facts::fault_opened_by(line));
        if is_bare_command {
            return state.quiz.is_some() || faults.any(|fault| fault.is_some());
        }
        let Some(then) = faults.next().flatten().filter(|&fault| is_refusal(fault)) else { return false };
        let output = &mut Output::hidden(self.output.host);
        output.facts = Some(Vec::new());
        let ceiling = Some(Limits { steps: STEPS, ..self.origin.bounded(Limits::widest()) });
        let origin = Origin { attachments: exchange.attachments(), ceiling, ..self.origin.clone() };
        let mut trial = Player { interpreter: &mut Interpreter::new(state.without_quiz()), output, origin };
        let performed = trial.interpreter.perform(trial.output, &trial.origin, input.trim_end());
        trial.follow_up(Some(performed));
        !matches!(output.facts.iter().flatten().next(), Some(&Fact::Error(now, _)) if now == then)
    }

    /// Echoes and plays one exchange. An unfinished entry waits only if `next` adds to its declaration.
    pub fn play_exchange(&mut self, exchange: &Exchange, next: Option<&Exchange>, is_old: bool) -> Played {
        let prompt = self.interpreter.state.prompt();
        let echo = Exchange { prompt: prompt.to_owned(), input: exchange.input.clone(), ..Exchange::default() };
        self.output.aside(|page| echo.echo().for_each(|line| page.line(&Markup::styled(Style::Heading, line))));
        self.origin.attachments = exchange.attachments();
        let (text_from, facts_from) = (self.output.recorded().len(), self.output.facts.as_ref().map_or(0, Vec::len));
        let entry_starts = self.feed(&exchange.input, is_old);
        let language = self.interpreter.state.language();
        let pending = self.interpreter.pending.as_ref();
        if !pending.zip(next).is_some_and(|(pending, next)| language.extends(pending.typed(), &next.input[0])) {
            self.flush();
        }
        let output = self.output.recorded()[text_from..].to_owned();
        let says_the_same = |lines: &Vec<String>| {
            let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
            self.output.facts.as_ref().is_some_and(|facts| facts::agree(&facts[facts_from..], &lines))
        };
        let is_same = match is_old {
            true => {
                exchange.expects(&output) || [&exchange.output, &exchange.loose_output].into_iter().any(says_the_same)
            }
            false => exchange.expects(&output) && exchange.prompt == prompt,
        };
        let agreement = if is_same { Agreement::Same } else { Agreement::Differs };
        Played { prompt, output, agreement, entry_starts, left_quiz: false }
    }

    /// Feeds an exchange's input: as one entry, or in format 1 as it was typed. Gives where further entries began.
    fn feed(&mut self, input: &[String], is_old: bool) -> Vec<usize> {
        // Format 1 had no abbreviations, so `:n` in it opens a function.
        let is_whole = !is_old || (line::may_be_command(&input[0]) && !line::names_command(&input[0]));
        let whole = [input.join("\n")];
        let mut starts = Vec::new();
        for (index, lines) in if is_whole { &whole } else { input }.iter().enumerate() {
            if line::names_command(lines) && self.interpreter.is_interrupted_by(lines) {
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
            Some(Request::Replay(spelling)) => self.replay_file(&spelling),
            Some(Request::Lesson(_)) => Err(Diagnostic::usage("a transcript cannot start a lesson")),
            Some(Request::Quit) | None => Ok(()),
        };
        outcome.unwrap_or_else(|error| self.output.error(&error));
    }

    /// `:replay`. Each entry played is recorded in its own right.
    pub fn replay_file(&mut self, spelling: &str) -> Result<()> {
        // Each level multiplies the work, so only a few are allowed.
        const DEEPEST: usize = 3;
        let limits = self.origin.bounded(self.interpreter.state.settings.limits).for_transcripts();
        let (path, text) = commands::read_file(self.output.host, &self.origin, spelling, &limits)?;
        let path = Some(path);
        if self.origin.transcripts.len() >= DEEPEST || self.origin.transcripts.contains(&path) {
            return Err(Diagnostic::usage(format!(
                "cannot replay {spelling}: transcripts may not replay themselves, or nest more than {DEEPEST} deep"
            )));
        }
        let transcript = Transcript::parse(&Source::new(Some(spelling.to_owned()), text))?;
        let first =
            transcript.exchanges.first().map(|exchange| self.interpreter.state.registry.named(&exchange.prompt));
        let mut player =
            Player { interpreter: self.interpreter, output: self.output, origin: self.origin.within(path) };
        if let Some(Ok(language)) = first
            && !std::rc::Rc::ptr_eq(&language, &player.interpreter.state.language())
        {
            player.unjudged(&format!(":lang {}", language.name()));
        }
        let played = player.play(&transcript);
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
