//! The languages that a session knows, and how one is chosen.

use std::rc::Rc;

use super::{javascripty, scala, stack};
use crate::semantics::words::{listed, quoted, suggestion};
use crate::semantics::{Diagnostic, Entry, Fault, Judgment, Language, Result, Rule};

/// A copy is cheap, and takes further languages on its own.
#[derive(Clone)]
pub struct Registry {
    /// Those that share an extension stand from the poorest to the richest.
    languages: Vec<Rc<dyn Language>>,
}

impl Default for Registry {
    fn default() -> Self {
        let mut languages = javascripty::dialects();
        languages.extend([Rc::new(stack::Stack) as Rc<dyn Language>, Rc::new(scala::Scala)]);
        Self { languages }
    }
}

impl Registry {
    pub fn all(&self) -> &[Rc<dyn Language>] {
        &self.languages
    }

    /// The language of a session that names none.
    pub fn first(&self) -> Rc<dyn Language> {
        Rc::clone(&self.languages[0])
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.languages.iter().map(|language| language.name()).collect()
    }

    /// The language of this name, in any letter case.
    pub fn named(&self, name: &str) -> Result<Rc<dyn Language>> {
        self.languages.iter().find(|language| language.name().eq_ignore_ascii_case(name)).cloned().ok_or_else(|| {
            let names = self.names();
            Diagnostic::usage(format!("there is no language {}; there are {}", quoted(name), listed(&names, "and")))
                .hints(suggestion(name, names))
        })
    }

    /// The languages that claim a file's extension, in any letter case. Each claims its own name too.
    pub fn with_extension(&self, extension: &str) -> Vec<Rc<dyn Language>> {
        let claims = |language: &&Rc<dyn Language>| {
            language.extensions().iter().chain([&language.name()]).any(|own| own.eq_ignore_ascii_case(extension))
        };
        self.languages.iter().filter(claims).cloned().collect()
    }

    /// The languages to try for input whose name does not say.
    pub fn default_family(&self) -> Vec<Rc<dyn Language>> {
        self.with_extension(self.first().extensions()[0])
    }

    /// The error for a name that is no rule of `language`.
    pub fn unknown_rule(&self, language: &dyn Language, name: &str) -> Diagnostic {
        let owners = self.languages.iter().filter(|other| other.rule(name).is_some());
        let owners: Vec<&str> = owners.map(|other| other.name()).collect();
        let elsewhere = (!owners.is_empty()).then(|| format!("it is a rule of {}", listed(&owners, "and")));
        let near = suggestion(name, language.rules().iter().map(|entry| entry.rule.0));
        Diagnostic::usage(format!("{} has no rule {}", language.name(), quoted(name))).hints(elsewhere).hints(near)
    }

    /// The small-step rule of this name, in any letter case.
    pub fn step_rule(&self, language: &dyn Language, name: &str) -> Result<Rule> {
        match language.rule(name) {
            Some(entry) if entry.judgment == Judgment::Step => Ok(entry.rule),
            Some(entry) => {
                Err(Diagnostic::usage(format!("{} is not a small-step rule, so no step uses it", entry.rule)))
            }
            None => Err(self.unknown_rule(language, name)),
        }
    }
}

/// The first of `family` that can read `entry`; failing that, the one that reads furthest.
pub fn lowest_fitting(family: &[Rc<dyn Language>], entry: &Entry) -> Rc<dyn Language> {
    let mut best = (&family[0], None);
    for language in family.iter().filter(|_| family.len() > 1) {
        let error = match language.check_syntax(entry) {
            Err(error) if error.fault == Fault::Syntax => error,
            _ => return Rc::clone(language),
        };
        let reach = error.place.as_ref().map(|place| place.span.start);
        if reach > best.1 || (reach == best.1 && best.0.is_outgrown_by(&entry.source.text)) {
            best = (language, reach);
        }
    }
    Rc::clone(best.0)
}
