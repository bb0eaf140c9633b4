//! Languages read from rule files.

mod explain;
mod generation;
mod judging;
mod language;
mod parser;
mod programs;
mod reader;
mod running;
mod shipped;
mod solver;
mod terms;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use self::generation::agreement;
#[cfg(not(target_family = "wasm"))]
pub use self::generation::counterexample;
pub use self::generation::test_programs::TestPrograms;
use self::language::{RuleLanguage, stem};
use self::reader::attempts::read_file;
use self::reader::merge::JudgmentText;
pub use self::reader::merge::ReadFile;
pub use self::reader::outline::starts_declaration;
use self::reader::warnings::warnings;
use self::running::definition::Definition;
pub use self::shipped::{built_in_file, built_in_names, shelved_names};
use crate::semantics::words::interned;
use crate::semantics::{Diagnostic, Language, Result, Source};

/// A language, and the texts that it was read from.
#[derive(Clone)]
pub struct Loaded {
    pub language: Rc<dyn Language>,
    /// The file itself, then each file that `read` gave, in the order of asking.
    pub files: Vec<Rc<Source>>,
    /// What the rules may say, but probably do not mean.
    pub warnings: Vec<Diagnostic>,
    pub definition: Rc<Definition>,
    /// Its first `judgment` or `relation` line, under which a file that extends it can put any rule.
    pub judgment_line: Option<String>,
}

/// Reads the language in `file`, whose name is its path. `read` is asked for each file that is extended.
pub fn load(file: Rc<Source>, read: ReadFile) -> Result<Loaded> {
    let name = interned(stem(file.name.as_deref().unwrap_or("rules")));
    let (merged, assembled) = read_file(file, read)?;
    let definition = Rc::new(Definition::new(name, assembled.rules));
    let line = |judgment: &JudgmentText| {
        format!("{} {}", if judgment.is_relation { "relation" } else { "judgment" }, judgment.head.as_str().trim())
    };
    Ok(Loaded {
        judgment_line: merged.judgments.first().map(line),
        language: Rc::new(RuleLanguage::new(Rc::clone(&definition), &merged)),
        files: merged.files,
        warnings: [warnings(&definition.rules), assembled.warnings].concat(),
        definition,
    })
}

/// The built-in language called `name`, with or without `.rules`.
pub fn built_in(name: &str) -> Option<Result<Loaded>> {
    built_in_file(name).map(|file| load(file, &mut |_| Ok(None)))
}
