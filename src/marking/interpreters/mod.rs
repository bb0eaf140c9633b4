//! Finds the wrong rule in a student's own interpreter, from what it prints. Nothing here does I/O.

mod comparison;
mod javascripty;
mod marking;
mod output;
mod reference;
mod scala;
mod stack;
mod testing;

use std::rc::Rc;

pub use javascripty::{is_output, mark, program_in};
pub use marking::Marking;
#[cfg(fuzzing)]
pub use output::lines;
pub use testing::campaign::{Options, test};
pub use testing::course::{Capture, Command, Course, Ending};

use crate::lang::Registry;
use crate::semantics::Language;

/// That of the program which lies beside an answer file, under the same name.
pub const PROGRAM_EXTENSION: &str = "jsy";

/// The course that teaches `language`, if its students write an interpreter of it.
pub fn course_of(language: &Rc<dyn Language>, registry: &Registry) -> Option<Box<dyn Course>> {
    if registry.loaded(language).is_some() {
        return None;
    }
    Some(match language.name() {
        "stack" => Box::new(stack::Stack(Rc::clone(language))),
        "scala" => Box::new(scala::Scala(Rc::clone(language))),
        _ => Box::new(javascripty::JavaScripty::new(&**language, registry)?),
    })
}
