//! The core's one error type.

use std::fmt;
use std::ops::Deref;

use super::rule_name::Rule;
use super::source::Place;

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// What kind of thing went wrong. The first three are the program's faults; the rest are not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Syntax,
    Type,
    Runtime,
    Limit,
    /// The user, or a closed pipe, stopped the run.
    Interrupted,
    /// The request itself makes no sense, such as asking an untyped language for a type.
    Usage,
}

/// An error, with what a student needs to mend it. Boxed, so that results stay small.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub fault: Fault,
    pub message: String,
    pub place: Option<Place>,
    pub rule: Option<Rule>,
    pub hints: Vec<String>,
    /// The text ended too early, so more of it could still make it right.
    pub unfinished: bool,
    /// The program is no result and no error of its language, and yet no rule applies to it.
    pub is_stuck: bool,
}

impl Diagnostic {
    #[cold]
    pub fn new(fault: Fault, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            fault,
            message,
            place: None,
            rule: None,
            hints: Vec::new(),
            unfinished: false,
            is_stuck: false,
        }))
    }

    pub fn syntax(place: Place, message: impl Into<String>) -> Self {
        Self::new(Fault::Syntax, message).at(place)
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Fault::Usage, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(Fault::Limit, message)
    }

    pub fn at(mut self, place: Place) -> Self {
        self.0.place = Some(place);
        self
    }

    pub fn by(mut self, rule: Rule) -> Self {
        self.0.rule = Some(rule);
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        self.hints(Some(hint.into()))
    }

    pub fn hints(mut self, hints: impl IntoIterator<Item = String>) -> Self {
        self.0.hints.extend(hints);
        self
    }

    pub fn stuck(mut self) -> Self {
        self.0.is_stuck = true;
        self
    }

    pub fn unfinished(mut self) -> Self {
        self.0.unfinished = true;
        self
    }
}

impl Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}
