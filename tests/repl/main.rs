//! The REPL, the debugger and the command line, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod debugger;
mod desk;
mod entries;
#[cfg(unix)]
mod terminal;
mod transcripts;
mod walks;
mod why;
