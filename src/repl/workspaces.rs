//! The languages that a session has used, each with its own environment and memory.

use std::path::PathBuf;
use std::rc::Rc;

use crate::semantics::{Entry, Language, Result, Session};

/// Where a language from a rule file came from.
#[derive(Clone, PartialEq, Eq)]
pub struct RuleFile {
    /// The path as it was typed, with `/` between its parts.
    pub name: String,
    /// The transcript whose folder that path starts from.
    pub transcript: Option<PathBuf>,
}

#[derive(Clone)]
pub struct Workspace {
    pub language: Rc<dyn Language>,
    pub rule_file: Option<RuleFile>,
    pub session: Rc<dyn Session>,
    /// Each `:define` so far, as its name and term, for `:reload` to read again.
    pub definitions: Vec<(String, String)>,
    /// The last entry and the session before it, in case the next line adds to its declaration.
    pub last: Option<(String, Rc<dyn Session>)>,
}

impl Workspace {
    pub fn new(language: Rc<dyn Language>, rule_file: Option<RuleFile>) -> Self {
        Self { session: language.session(), language, rule_file, definitions: Vec::new(), last: None }
    }

    pub fn keep(&mut self, session: Rc<dyn Session>) {
        (self.session, self.last) = (session, None);
    }

    pub fn define(&mut self, name: &str, term: &Entry) -> Result<()> {
        self.keep(self.session.define(name, term)?);
        self.definitions.push((name.to_owned(), term.source.text.clone()));
        Ok(())
    }

    pub fn extended_by(&self, line: &str) -> Option<&(String, Rc<dyn Session>)> {
        self.last.as_ref().filter(|(previous, _)| self.language.extends(previous, line))
    }

    /// A rule file may have the name of a built-in language, as `jsy3.rules` has.
    pub fn is_for_language_of(&self, other: &Self) -> bool {
        self.language.name() == other.language.name() && self.rule_file.is_some() == other.rule_file.is_some()
    }
}

#[derive(Clone)]
pub struct Workspaces {
    pub current: Workspace,
    others: Vec<Workspace>,
}

impl Workspaces {
    pub fn new(language: Rc<dyn Language>) -> Self {
        Self { current: Workspace::new(language, None), others: Vec::new() }
    }

    pub fn all(&self) -> impl Iterator<Item = &Workspace> {
        self.others.iter().chain([&self.current])
    }

    /// A copy of the workspace of `language`, or a new one.
    pub fn of(&self, language: Rc<dyn Language>) -> Workspace {
        let known = self.all().find(|workspace| Rc::ptr_eq(&workspace.language, &language));
        known.cloned().unwrap_or_else(|| Workspace::new(language, None))
    }

    /// Makes `workspace` the current one, in place of any other for its language.
    pub fn enter(&mut self, workspace: Workspace) {
        self.others.push(std::mem::replace(&mut self.current, workspace));
        self.others.retain(|other| !other.is_for_language_of(&self.current));
    }
}
