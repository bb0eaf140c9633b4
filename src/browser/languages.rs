//! A document's language, which may come from rule files that are being edited.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::outside::Outside;
use crate::lang::{Registry, is_rule_file};
use crate::render::export::panels;
use crate::repl::Settings;
use crate::rule_files::built_in_file;
use crate::semantics::{Diagnostic, Entry, JudgmentKind, Language, Result, Source, file_name};

/// The settings that differ from the usual ones, as `:set` takes them.
pub type ChangedSettings = BTreeMap<String, String>;

#[derive(Deserialize, PartialEq)]
pub struct Program {
    /// A language's name, or a rule file's.
    pub language: String,
    pub settings: ChangedSettings,
    pub name: String,
    pub text: String,
}

impl Program {
    /// A link may have a setting that there is not. The REPL says so, and the run goes without it.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for (name, value) in &self.settings {
            settings.change(name, value).ok();
        }
        settings
    }

    pub fn entry(&self) -> Entry {
        Entry::program(Source::new(Some(self.name.clone()), &self.text), self.settings().limits)
    }
}

/// The files that something was read from: each that was asked for, and what it held.
#[derive(Default)]
pub struct FilesRead(Vec<(String, Option<Rc<Source>>)>);

impl FilesRead {
    pub fn read(&mut self, path: &str, outside: &Outside) -> Option<Rc<Source>> {
        let source = outside.source(path);
        self.0.push((file_name(path).to_owned(), source.clone()));
        source
    }

    pub fn are_unchanged(&self, outside: &Outside) -> bool {
        self.0.iter().all(|(name, source)| outside.read(name).as_ref() == source.as_ref().map(|source| &source.text))
    }

    /// Those that were there.
    pub fn found(&self) -> impl Iterator<Item = &Rc<Source>> {
        self.0.iter().filter_map(|(_, source)| source.as_ref())
    }
}

pub struct Choice {
    name: String,
    pub files: FilesRead,
    pub language: Result<Rc<dyn Language>>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Languages {
    pub registry: Registry,
    last: Option<Choice>,
}

impl Languages {
    /// Gives the same value for as long as the name and its files are the same.
    pub fn choice(&mut self, name: &str, outside: &Outside) -> &Choice {
        self.last.take_if(|last| last.name != name || !last.files.are_unchanged(outside));
        self.last.get_or_insert_with(|| {
            // A copy takes the file, so that one called `lambda.rules` does not hide the built-in `lambda`.
            let mut registry = self.registry.clone();
            let mut files = FilesRead::default();
            let language = registry.choose(name, &mut |path| Ok(files.read(path, outside)));
            let loaded = language.as_ref().ok().and_then(|language| registry.loaded(language));
            let warnings = loaded.map(|loaded| loaded.warnings.clone()).unwrap_or_default();
            Choice { name: name.to_owned(), files, language, warnings }
        })
    }

    pub fn chosen(&mut self, name: &str, outside: &Outside) -> Result<Rc<dyn Language>> {
        self.choice(name, outside).language.clone()
    }

    /// Its files, and as much more as they allow if they have a mistake.
    pub fn describe(&mut self, name: &str, outside: &Outside) -> Value {
        let is_in_rust = self.registry.all().iter().any(|language| language.name() == name);
        let built_in = built_in_file(name).filter(|_| !is_in_rust && !is_rule_file(name));
        let choice = self.choice(name, outside);
        let asked = choice.files.0.iter().filter(|(name, source)| source.is_some() || built_in_file(name).is_some());
        let mut files: Vec<&str> = asked.map(|(name, _)| name.as_str()).collect();
        files.extend(built_in.as_ref().and_then(|file| file.name.as_deref()));
        let language = choice.language.as_ref().ok();
        let has = |judgment| language.is_some_and(|language| language.has(judgment));
        let judgments = [JudgmentKind::Type, JudgmentKind::Eval].into_iter().filter(|&judgment| has(judgment));
        json!({
            "files": files,
            "rules": language.map_or(json!([]), |language| rule_book(&**language, None)),
            "judgments": judgments.map(JudgmentKind::name).collect::<Value>(),
            "hasSteps": language.is_none() || has(JudgmentKind::Step),
        })
    }
}

/// Every rule, by judgment, starting with those of `first`.
pub fn rule_book(language: &dyn Language, first: Option<JudgmentKind>) -> Value {
    let mut judgments = JudgmentKind::ALL;
    judgments.sort_by_key(|&judgment| Some(judgment) != first);
    let mut rules = Vec::new();
    for judgment in judgments {
        for entry in language.rules().iter().filter(|entry| entry.judgment == judgment) {
            let mut rule = panels::rule(entry);
            rule["name"] = entry.rule.name.into();
            rule["chapter"] = judgment.title().into();
            rule["isStep"] = (judgment == JudgmentKind::Step).into();
            rules.push(rule);
        }
    }
    rules.into()
}
