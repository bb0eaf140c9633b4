//! The language of the editor's program, which may come from a rule file that is being edited.

use std::rc::Rc;

use serde::Deserialize;

use super::outside::Outside;
use crate::lang::Registry;
use crate::semantics::{Entry, Language, Limits, Result, Source, file_name};

#[derive(Deserialize, PartialEq)]
pub struct Program {
    /// A language's name, or a rule file's.
    pub language: String,
    pub name: String,
    pub text: String,
}

impl Program {
    pub fn entry(&self) -> Entry {
        Entry::program(Source::new(Some(self.name.clone()), &self.text), Limits::default())
    }
}

#[derive(Default)]
pub struct Languages {
    pub registry: Registry,
    last: Option<Choice>,
}

struct Choice {
    name: String,
    /// Each file that was asked for, and what it held.
    files: Vec<(String, Option<String>)>,
    language: Result<Rc<dyn Language>>,
}

impl Languages {
    /// Gives the same value for as long as the name and its files are the same.
    pub fn chosen(&mut self, name: &str, outside: &Outside) -> Result<Rc<dyn Language>> {
        let is_current =
            |last: &&Choice| last.name == name && last.files.iter().all(|(file, text)| outside.read(file) == *text);
        if let Some(last) = self.last.as_ref().filter(is_current) {
            return last.language.clone();
        }
        let mut files = Vec::new();
        // A copy takes the file, so that one called `lambda.rules` does not hide the built-in `lambda`.
        let language = self.registry.clone().choose(name, &mut |path| {
            let text = outside.read(file_name(path));
            files.push((file_name(path).to_owned(), text.clone()));
            Ok(text.map(|text| Source::new(Some(path.to_owned()), text)))
        });
        self.last.insert(Choice { name: name.to_owned(), files, language }).language.clone()
    }
}
