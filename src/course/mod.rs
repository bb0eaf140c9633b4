//! Finds the wrong rule in a student's own interpreter, from what it prints. Nothing here does I/O.

mod comparison;
mod javascripty;
mod marking;
mod output;
mod reference;

pub use javascripty::{is_output, mark, program_in};
pub use marking::Marking;
