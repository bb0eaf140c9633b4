//! The REPL, the debugger and the command line, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod command_line;
mod debugger;
mod desk;
mod entries;
mod file_forms;
#[cfg(unix)]
mod terminal;
mod transcripts;
mod walks;
mod why;
