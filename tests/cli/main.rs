//! The command line, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod command_line;
mod file_forms;
mod languages;
mod output;
mod traces;
