//! The languages that a session has used, each with its own environment and memory.

use std::path::PathBuf;
use std::rc::Rc;

use rpds::Vector;

use crate::semantics::{Answer, Entry, Language, Machine, Result, Session, Source, TokenKind};

/// Where a language from a rule file came from.
#[derive(Clone, PartialEq, Eq)]
pub struct RuleFile {
    /// The path as it was typed, with `/` between its parts.
    pub name: String,
    /// The transcript whose folder that path starts from.
    pub transcript: Option<PathBuf>,
}

/// An entry that has counted.
pub struct KeptEntry {
    pub entry: Entry,
    pub declares: bool,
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
    /// The entries that made `session`, for `:compare` to give to another language.
    pub kept: Vector<KeptEntry>,
    /// The text of the last value, for a language whose sessions hold only definitions.
    pub last_value: Option<Rc<Source>>,
    /// The rule files of the language, as they were read.
    pub rule_texts: Vec<Rc<Source>>,
}

impl Workspace {
    pub fn new(language: Rc<dyn Language>, rule_file: Option<RuleFile>) -> Self {
        Self {
            session: language.session(),
            language,
            rule_file,
            definitions: Vec::new(),
            last: None,
            kept: Vector::new(),
            last_value: None,
            rule_texts: Vec::new(),
        }
    }

    fn replace(&mut self, session: Rc<dyn Session>) {
        self.session = session;
        self.last = None;
    }

    /// Lets `entry` count, now that `machine` has run it to its end. Gives the session that it leaves.
    pub fn keep(&mut self, entry: Entry, machine: &dyn Machine, answer: &Answer) -> Rc<dyn Session> {
        // Where only definitions make a session, a run leaves it as it was, without the last value's name.
        let has_declarations = self.language.has_calls_and_cells();
        self.replace(if has_declarations { machine.session() } else { Rc::clone(&self.session) });
        self.kept.push_back_mut(KeptEntry { entry, declares: !answer.declared.is_empty() });
        self.note_value(answer);
        // A name in a result is no part of the language, and the last value's is about to change its meaning.
        if let Some(value) = self.last_value.as_mut().filter(|value| !has_declarations && value.text.contains('[')) {
            let mut text = value.text.clone();
            for name in machine.session().names() {
                let abbreviation = format!("[{name}]");
                if let Some(term) =
                    text.contains(&abbreviation).then(|| machine.inspector().expand(&abbreviation)).flatten()
                {
                    text = text.replace(&abbreviation, &format!("({term})"));
                }
            }
            *value = Source::typed(text);
        }
        Rc::clone(&self.session)
    }

    pub fn note_value(&mut self, answer: &Answer) {
        if let Some(value) = answer.value.as_ref().filter(|_| !answer.only_declares) {
            self.last_value = Some(Source::typed(value));
        }
    }

    pub fn define(&mut self, name: &str, term: &Entry) -> Result<()> {
        self.replace(self.session.define(name, term)?);
        self.definitions.push((name.to_owned(), term.source.text.clone()));
        Ok(())
    }

    /// The definitions as lines of `NAME = TERM`, as they may stand above a goal or someone's work.
    pub fn definition_lines(&self) -> String {
        let line = |(name, term): &(String, String)| {
            let tokens: Vec<_> = self.language.lexicon().tokens(term).collect();
            let mut text = term.clone();
            for comment in tokens.iter().rev().filter(|token| token.kind == TokenKind::Comment) {
                text.replace_range(comment.span(), " ");
            }
            format!("{name} = {}\n", text.replace('\n', " ").trim())
        };
        self.definitions.iter().map(line).collect()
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
