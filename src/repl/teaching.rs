//! `:quiz` and `:tutorial`.

use std::rc::Rc;

use super::transcript::{self, Transcript};
use super::{Recording, Repl, State, commands};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Markup, Result, Source, Style};
use crate::tutor::{self, Quiz};

/// Each lesson's name and text, from `sessions/`.
pub const LESSONS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

/// A lesson under way.
pub struct Lesson {
    transcript: Transcript,
    next: usize,
    /// The student's own state, which comes back afterwards.
    set_aside: State,
}

/// `05-shadowing` is lesson 5, `shadowing`.
pub fn number_and_topic(name: &str) -> (&str, &str) {
    name.split_once('-').map_or(("", name), |(number, topic)| (number.trim_start_matches('0'), topic))
}

impl Repl<'_> {
    pub(super) fn quiz(&mut self, argument: &str) -> Result<()> {
        let language = Rc::clone(&self.state.language);
        let is_rule = language.rule(argument).is_some();
        let (entry, session) = if argument.is_empty() || is_rule {
            let rule = is_rule.then(|| self.registry.step_rule(&*language, argument)).transpose()?;
            let exercise = tutor::exercises(&*language, rule, self.next_seed()?, 1, &self.limits())?.concat();
            (self.entry(&exercise), language.session())
        } else {
            (self.program(argument)?, self.session())
        };
        let as_rule = suggestion(argument, language.rules().iter().map(|entry| entry.rule.0))
            .filter(|_| argument.chars().all(char::is_alphanumeric));
        let machine = session.start(&entry).map_err(|error| error.hints(as_rule))?;
        let (quiz, lines) = Quiz::start(self.state.language.clone(), machine, &entry.limits)?;
        self.state.quiz = Some(quiz).filter(|quiz| !quiz.is_over());
        lines.into_iter().for_each(|line| self.output.say(line));
        Ok(())
    }

    /// With no seed set, one is drawn and recorded, so that the session still replays.
    fn next_seed(&mut self) -> Result<u64> {
        if self.state.settings.seed.is_none() {
            self.preset("seed", if self.playbacks.is_empty() { fastrand::u64(..1_000_000) } else { 0 })?;
        }
        let seed = self.state.settings.seed.unwrap_or_default();
        self.state.settings.seed = Some(seed.wrapping_add(1));
        Ok(seed)
    }

    pub(super) fn answer_quiz(&mut self, answer: &str) -> Result<()> {
        let lines = self.state.quiz.as_mut().map(|quiz| quiz.answer(answer)).unwrap_or_default();
        self.state.quiz.take_if(|quiz| quiz.is_over());
        lines.into_iter().for_each(|line| self.output.say(line));
        Ok(())
    }

    pub(super) fn tutorial(&mut self, choice: &str) -> Result<()> {
        if choice.is_empty() {
            let row = |&(name, text): &(&str, &str)| {
                let (number, topic) = number_and_topic(name);
                let title = text.lines().nth(1).unwrap_or_default().trim_start_matches("# ");
                (Markup::from(format!("{number:>2} ")).with(Style::Keyword, topic), Markup::from(title))
            };
            self.output.show(|page| page.table(&LESSONS.iter().map(row).collect::<Vec<_>>()));
            self.output.say("Start one by its number or name: `:tutorial 1`.");
            return Ok(());
        }
        self.recording = Recording::Never;
        let is_chosen = |name: &str| {
            name == choice || <[&str; 2]>::from(number_and_topic(name)).contains(&choice.trim_start_matches('0'))
        };
        let Some((_, text)) = LESSONS.iter().find(|(name, _)| is_chosen(name)) else {
            let hint = suggestion(choice, LESSONS.iter().map(|(name, _)| number_and_topic(name).1))
                .unwrap_or("`:tutorial` lists them".to_owned());
            return Err(Diagnostic::usage(format!("there is no lesson {}", quoted(choice))).hint(hint));
        };
        if !self.playbacks.is_empty() {
            return Err(Diagnostic::usage("a transcript cannot start a lesson"));
        }
        let transcript = Transcript::parse(&Source::typed(*text))?;
        let language = transcript
            .exchanges
            .first()
            .map_or(Ok(self.registry.first()), |exchange| self.registry.named(&exchange.prompt))?;
        let current = std::mem::replace(&mut self.state, State::new(language));
        let set_aside = self.lesson.take().map_or(current, |lesson| lesson.set_aside);
        self.lesson = Some(Lesson { transcript, next: 0, set_aside });
        self.output.say(Markup::styled(
            Style::Hint,
            "Enter runs the lesson's next entry. Try your own in between; `:abort` leaves.",
        ));
        self.introduce();
        Ok(())
    }

    /// Shows the notes above the lesson's next entry, or ends the lesson.
    fn introduce(&mut self) {
        let Some(Lesson { transcript, next, .. }) = &self.lesson else { return };
        let exchange = transcript.exchanges.get(*next);
        let notes = exchange.map_or(&transcript.closing_notes, |exchange| &exchange.notes);
        self.output.aside(|page| {
            transcript::paragraphs(notes).into_iter().for_each(|paragraph| page.paragraph(paragraph));
            exchange.iter().for_each(|exchange| {
                let input = if exchange.input[0].is_empty() { "(an empty line)" } else { &exchange.input[0] };
                page.paragraph(Markup::styled(
                    Style::Faint,
                    format!("next: {input}{}", if exchange.input.len() > 1 { " …" } else { "" }),
                ));
            });
        });
        if exchange.is_none() {
            self.leave_lesson();
        }
    }

    fn leave_lesson(&mut self) {
        if let Some(lesson) = self.lesson.take() {
            (self.state, self.pending) = (lesson.set_aside, None);
            self.output.aside(|page| {
                page.paragraph(Markup::styled(Style::Hint, "End of the lesson. `:tutorial` lists the others."))
            });
        }
    }

    /// Whether `line` steers the lesson, in which case it has been dealt with.
    pub(super) fn lesson_takes(&mut self, line: &str) -> bool {
        let Some(lesson) = self.lesson.as_mut().filter(|_| self.pending.is_none()) else { return false };
        if commands::split(line) == Some(("abort", "")) {
            self.leave_lesson();
        } else if let (true, Some(exchange)) =
            (line.trim().is_empty(), lesson.transcript.exchanges.get(lesson.next).cloned())
        {
            lesson.next += 1;
            self.with_playback(None, |repl| repl.play_exchange(&exchange, None));
            self.introduce();
        } else {
            return false;
        }
        self.output.console.flush();
        true
    }
}
