//! Compares what a driver printed, and the value or error that it ended in, where there are no states to compare.

use super::edition::Edition;
use super::layout::{ERRORS, Heading};
use super::printed::{Printed, is_value, joined};
use crate::lang::javascripty_trees::unquoted;
use crate::marking::interpreters::comparison::{Difference, Stage, Symptom};
use crate::marking::interpreters::output::{Exception, OutputLine, listed_lines};
use crate::marking::interpreters::reference::Evaluation;

/// Lab 3's error has three spellings.
pub fn is_error(exception: &Exception, error: &str) -> bool {
    let is_dynamic = |class: &str| ["TypeError", "TypeErrror", "DynamicTypeError"].contains(&class);
    exception.class == error || (is_dynamic(exception.class) && is_dynamic(error))
}

/// What it says of an interpreter that it threw `exception` where it should not have.
pub fn symptom_of(exception: &Exception) -> Symptom {
    match exception.class {
        "StuckError" => Symptom::Stuck,
        "StaticTypeError" => Symptom::Rejects,
        "TerminationError" => Symptom::Endless,
        class if ERRORS.contains(&class) => Symptom::WrongError,
        _ => Symptom::of_crash(exception),
    }
}

/// What a run should print, with its value last unless it ends in an error.
pub struct Transcript {
    lines: Vec<String>,
    /// What each of them that is not blank shows.
    shown: Vec<Printed>,
    error: Option<&'static str>,
}

impl Transcript {
    /// Nothing if no rule ends the run.
    pub fn of(evaluation: &Evaluation, edition: &Edition) -> Option<Self> {
        let mut transcript = Self { lines: Vec::new(), shown: Vec::new(), error: None };
        evaluation.output.iter().for_each(|text| transcript.add(text, Printed::line));
        match &evaluation.value {
            Ok(value) => match unquoted(value) {
                Some(text) => transcript.add(&text, |line| Printed::Text(line.to_owned())),
                None => transcript.add(value, Printed::value),
            },
            Err(_) => transcript.error = Some(evaluation.rules.iter().find_map(|&rule| edition.error_of(rule))?),
        }
        Some(transcript)
    }

    fn add(&mut self, text: &str, meaning: impl Fn(&str) -> Printed) {
        self.lines.extend(text.split('\n').map(str::to_owned));
        self.shown.extend(text.split('\n').filter(|line| !line.trim().is_empty()).map(meaning));
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.lines == other.lines && self.error == other.error
    }

    /// How `lines` differ from it. They may have it twice if `may_repeat`. `strings` are those of the program.
    pub fn difference(
        &self,
        stage: Stage,
        lines: &[OutputLine],
        strings: &[String],
        may_repeat: bool,
    ) -> Option<Difference> {
        let is_expected = |line: &OutputLine| self.lines.iter().any(|own| line.says(own));
        let exception = (0..lines.len()).find_map(|at| {
            Exception::of(&lines[at], ERRORS).filter(|_| !is_expected(&lines[at])).map(|exception| (at, exception))
        });
        let mut whole = joined(&lines[..exception.map_or(lines.len(), |(at, _)| at)]);
        whole.retain(|line| !line.text.trim().is_empty());
        // Any other line may be the student's debugging.
        let is_known = |line: &&OutputLine| is_value(line) || strings.contains(&line.text) || is_expected(line);
        let got: Vec<&OutputLine> = whole.iter().filter(is_known).collect();
        let is_whole = got.len() == self.shown.len() || (may_repeat && got.len() == 2 * self.shown.len());
        let prints_alike =
            is_whole && got.iter().zip(self.shown.iter().cycle()).all(|(line, own)| own.is_shown_by(line));
        let ends_alike = self.shown.last().zip(got.last()).is_some_and(|(own, line)| own.is_shown_by(line));
        let symptom = match (exception, self.error) {
            (Some((_, exception)), error) if !error.is_some_and(|error| is_error(&exception, error)) => {
                symptom_of(&exception)
            }
            (None, Some(_)) => Symptom::MissedError,
            _ if prints_alike => return None,
            (None, None) if !ends_alike => Symptom::WrongResult,
            _ => Symptom::WrongOutput,
        };
        let is_shown =
            |text: &&str| Heading::of(text).is_none() && !text.starts_with(['#', ' ']) && !text.starts_with("--");
        let shown: Vec<&str> = whole.iter().map(|line| line.text.as_str()).filter(is_shown).collect();
        let shown = shown[shown.len().saturating_sub(2 * self.lines.len() + 2)..].iter().copied();
        let got = listed_lines(shown.chain(exception.map(|(_, exception)| exception.text)));
        let expected = listed_lines(self.lines.iter().map(String::as_str).chain(self.error));
        let line = exception.map(|(at, _)| &lines[at]).or(lines.last()).map(|line| line.number);
        Some(Difference { line, ..Difference::new(stage, symptom, got, expected) })
    }
}
