//! The languages. This is the only place that names them.
#![allow(non_upper_case_globals, reason = "rules keep the names that the handouts give them")]

#[cfg(test)]
mod batch_tests;
mod javascripty;
mod scala;
mod stack;

use crate::semantics::words::{listed, quoted, suggestion};
use crate::semantics::{Diagnostic, Entry, Fault, Judgment, Language, Result, Rule};

/// Languages that share an extension stand from the poorest to the richest.
pub static ALL: &[&dyn Language] =
    &[&javascripty::JSY3, &javascripty::JSY4, &javascripty::JSY5, &stack::Stack, &scala::SCALA];

pub fn default() -> &'static dyn Language {
    ALL[0]
}

pub fn names() -> Vec<&'static str> {
    ALL.iter().map(|language| language.name()).collect()
}

pub fn named(name: &str) -> Result<&'static dyn Language> {
    ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
        Diagnostic::usage(format!("there is no language {}; there are {}", quoted(name), listed(&names(), "and")))
            .hints(suggestion(name, names()))
    })
}

/// The languages that claim a file's extension, in any letter case. Each claims its own name too.
pub fn with_extension(extension: &str) -> Vec<&'static dyn Language> {
    let claims = |language: &&dyn Language| {
        language.extensions().iter().chain([&language.name()]).any(|own| own.eq_ignore_ascii_case(extension))
    };
    ALL.iter().copied().filter(claims).collect()
}

/// The languages to try for input whose name does not say.
pub fn default_family() -> Vec<&'static dyn Language> {
    with_extension(default().extensions()[0])
}

/// The first of `family` that can read `entry`; failing that, the one that reads furthest.
pub fn lowest_fitting(family: &[&'static dyn Language], entry: &Entry) -> &'static dyn Language {
    let mut best = (family[0], None);
    for &language in family.iter().filter(|_| family.len() > 1) {
        let error = match language.check_syntax(entry) {
            Err(error) if error.fault == Fault::Syntax => error,
            _ => return language,
        };
        let reach = error.place.as_ref().map(|place| place.span.start);
        if reach > best.1 || (reach == best.1 && best.0.is_outgrown_by(&entry.source.text)) {
            best = (language, reach);
        }
    }
    best.0
}

/// The error for a name that is no rule of `language`.
pub fn unknown_rule(language: &dyn Language, name: &str) -> Diagnostic {
    let owners: Vec<&str> = ALL.iter().filter(|other| other.rule(name).is_some()).map(|other| other.name()).collect();
    let elsewhere = (!owners.is_empty()).then(|| format!("it is a rule of {}", listed(&owners, "and")));
    let near = suggestion(name, language.rules().iter().map(|entry| entry.rule.0));
    Diagnostic::usage(format!("{} has no rule {}", language.name(), quoted(name))).hints(elsewhere).hints(near)
}

/// The small-step rule of this name, in any letter case.
pub fn step_rule(language: &dyn Language, name: &str) -> Result<Rule> {
    match language.rule(name) {
        Some(entry) if entry.judgment == Judgment::Step => Ok(entry.rule),
        Some(entry) => Err(Diagnostic::usage(format!("{} is not a small-step rule, so no step uses it", entry.rule))),
        None => Err(unknown_rule(language, name)),
    }
}
