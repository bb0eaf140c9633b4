//! What marking says about a piece of work.

use serde::Serialize;

use crate::semantics::words::counted;
use crate::semantics::{Derivation, Diagnostic, Fault, Markup, Place};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Correct,
    Unreadable,
    Wrong,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Correct => "correct",
            Self::Unreadable => "unreadable",
            Self::Wrong => "wrong",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub status: Status,
    /// The first wrong arrow, counted from 1; in correct work, how many there are.
    pub step: usize,
    pub message: String,
    /// What to say instead, if `message` gives some of the answer away.
    pub discreet: Option<String>,
    pub place: Option<Place>,
    /// The right step, and hints.
    pub notes: Vec<Markup>,
    /// A limit kept the work from being judged.
    pub is_limit: bool,
    /// Every step is right, but the last term is not the end.
    pub stops_early: bool,
    /// In correct work, the steps that `-->*` passed over, and the language.
    pub skipped: u64,
    pub language: Option<&'static str>,
    /// In correct work, the lines that only write a term in another way.
    pub rewritings: usize,
    /// What there is to say of the work's derivation trees, if it has any.
    pub tree: Option<TreeVerdict>,
}

#[derive(Clone, Debug, Default)]
pub struct TreeVerdict {
    pub nodes: usize,
    pub wrong_nodes: Vec<WrongNode>,
    /// The wrong trees, with their wrong nodes marked.
    pub drawings: Vec<Derivation>,
}

#[derive(Clone, Debug)]
pub struct WrongNode {
    pub place: Place,
    pub rule: Option<String>,
    pub message: String,
}

impl Verdict {
    pub fn correct(step: usize, message: impl Into<String>) -> Self {
        Self {
            status: Status::Correct,
            step,
            message: message.into(),
            discreet: None,
            place: None,
            notes: Vec::new(),
            is_limit: false,
            stops_early: false,
            skipped: 0,
            language: None,
            rewritings: 0,
            tree: None,
        }
    }

    /// A right reduction with so many arrows, of which `rewritings` take no step.
    pub fn solved(arrows: usize, rewritings: usize, skipped: u64, language: &'static str) -> Self {
        let skips =
            if skipped > 0 { format!("; {} skipped with `-->*`", counted(skipped, "step")) } else { String::new() };
        let message = format!("{} in {language}{skips}", counted(arrows - rewritings, "step"));
        Self { skipped, rewritings, language: Some(language), ..Self::correct(arrows, message) }
    }

    pub fn wrong(step: usize, message: impl Into<String>) -> Self {
        Self { status: Status::Wrong, ..Self::correct(step, message) }
    }

    pub fn unreadable(step: usize, error: &Diagnostic) -> Self {
        let (place, is_limit) = (error.place.clone(), error.fault == Fault::Limit);
        Self { status: Status::Unreadable, place, is_limit, ..Self::correct(step, &error.message) }
            .notes(error.hints.clone())
    }

    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub fn or_discreetly(self, message: impl Into<String>) -> Self {
        Self { discreet: Some(message.into()), ..self }
    }

    /// The same with a message that does not give the answer away.
    pub fn discreetly(self) -> Self {
        Self { message: self.discreet.unwrap_or(self.message), discreet: None, ..self }
    }

    pub fn note(self, note: impl Into<Markup>) -> Self {
        self.notes([note])
    }

    pub fn notes(mut self, notes: impl IntoIterator<Item = impl Into<Markup>>) -> Self {
        self.notes.extend(notes.into_iter().map(Into::into));
        self
    }

    /// The message, with the notes on further lines.
    pub fn text(&self) -> String {
        self.notes.iter().fold(self.message.clone(), |text, note| text + "\n" + &note.text)
    }
}

/// Why a step is not accepted. Whoever follows the steps knows which one it is, and fills that in.
pub type Refusal = Box<Verdict>;

/// The outcome of judging a step. An error of the machine or the parser makes it unreadable, never wrong.
pub type Judged<T> = Result<T, Refusal>;

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Box::new(Verdict::unreadable(0, &error))
    }
}

/// A student's mistake.
pub fn mistake(place: Place, message: impl Into<String>) -> Verdict {
    Verdict::wrong(0, message).at(place)
}
