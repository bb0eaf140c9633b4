//! What an answer is held to, and what is said of it.

use std::rc::Rc;

use serde::Serialize;

use crate::lang::Registry;
use crate::marking::{Status, Verdict};
use crate::rule_files::built_in_file;
use crate::semantics::{Entry, Language, Limits};

pub struct Task {
    pub language: Rc<dyn Language>,
    /// The goal of a tree, or the term of a reduction.
    pub given: Option<String>,
    /// The same under the definitions.
    pub program: Option<Entry>,
    pub definitions: String,
    pub requires_rules: bool,
    pub limits: Limits,
    /// It is a problem of an assignment, which names its language.
    pub is_problem: bool,
}

impl Task {
    /// The comment that tells `check` the language of a file of its own, if `check` has that language.
    pub fn language_comment(&self, registry: &Registry) -> String {
        let name = self.language.name();
        let is_in_rust = registry.all().iter().any(|language| Rc::ptr_eq(language, &self.language));
        let is_shipped = built_in_file(name).is_some() && registry.rule_file(&self.language).is_some();
        let is_named = is_in_rust || (is_shipped && registry.all().iter().all(|language| language.name() != name));
        if is_named && !self.is_problem { self.language.lexicon().comment(name) + "\n" } else { String::new() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ShownStanding {
    Right,
    Wrong,
    Open,
}

#[derive(Serialize)]
pub struct ShownVerdict {
    pub standing: ShownStanding,
    pub message: String,
}

impl ShownVerdict {
    pub fn new(standing: ShownStanding, message: impl Into<String>) -> Self {
        Self { standing, message: message.into() }
    }
}

impl From<&Verdict> for ShownVerdict {
    fn from(verdict: &Verdict) -> Self {
        let standing = match verdict.status {
            _ if verdict.stops_early => ShownStanding::Open,
            Status::Correct => ShownStanding::Right,
            Status::Unreadable | Status::Wrong => ShownStanding::Wrong,
        };
        let notes = verdict.notes.iter().map(|note| format!("\n{}", note.text));
        Self::new(standing, verdict.message.clone() + &notes.collect::<String>())
    }
}
