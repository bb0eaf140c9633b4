//! Finds the wrong rule in a student's own interpreter, from what it prints. Nothing here does I/O.

mod comparison;
mod javascripty;
mod marking;
mod output;
mod reference;
mod rule_file;
mod scala;
mod stack;
mod testing;

use std::rc::Rc;

pub use javascripty::{is_output, mark, program_in};
pub use marking::Marking;
pub use testing::campaign::{Options, test};
pub use testing::class::{Class, Grade, Progress};
#[cfg(fuzzing)]
pub use testing::course::Reply;
pub use testing::course::{Capture, Command, Course, Ending};
pub use testing::last_failures::LastFailures;
pub use testing::report::TestReport;

use crate::lang::Registry;
use crate::semantics::{Diagnostic, Language, Result};

/// That of the program which lies beside an answer file, under the same name.
pub const PROGRAM_EXTENSION: &str = "jsy";

/// What an interpreter of `language` is tested on.
pub fn course_of(language: &Rc<dyn Language>, registry: &Registry) -> Result<Box<dyn Course>> {
    let unknown = || Diagnostic::usage(format!("`test` has no programs for {}", language.name()));
    Ok(match language.name() {
        _ if let Some(loaded) = registry.rule_file(language) => Box::new(rule_file::RuleFile::new(loaded)?),
        "stack" => Box::new(stack::Stack(Rc::clone(language))),
        "scala" => Box::new(scala::Scala(Rc::clone(language))),
        _ => Box::new(javascripty::JavaScripty::new(&**language, registry).ok_or_else(unknown)?),
    })
}
