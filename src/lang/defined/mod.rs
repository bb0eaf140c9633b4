//! Languages read from rule files.

mod shipped;

use std::rc::Rc;

pub use shipped::{built_in_file, built_in_names};

use crate::semantics::{Diagnostic, Language, Result, Source};

/// Reads the file at a path, or gives nothing if there is no such file.
pub type ReadFile<'r> = &'r mut dyn FnMut(&str) -> Result<Option<Rc<Source>>>;

/// A language, and the texts that it was read from.
#[derive(Clone)]
pub struct Loaded {
    pub language: Rc<dyn Language>,
    /// The file itself, then each file that `read` gave, in the order of asking.
    pub files: Vec<Rc<Source>>,
}

/// Reads the language in `file`, whose name is its path. `read` is asked for each file that is extended.
pub fn load(_file: Rc<Source>, _read: ReadFile) -> Result<Loaded> {
    Err(Diagnostic::usage("rule files cannot be read yet"))
}

/// The built-in language called `name`, with or without `.rules`.
pub fn built_in(name: &str) -> Option<Result<Loaded>> {
    built_in_file(name).map(|file| load(file, &mut |_| Ok(None)))
}
