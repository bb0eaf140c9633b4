//! What the REPL and the command line share of the outside world: files, the terminal, and documents made from runs.

pub mod console;
pub mod documents;
pub mod files;
