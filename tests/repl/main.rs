//! The REPL and the debugger, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod choices;
mod conditions;
mod debugger;
mod desk;
mod entries;
mod habits;
mod languages;
mod latest;
mod lessons;
mod old_transcripts;
#[cfg(unix)]
mod pastes;
#[cfg(unix)]
mod person;
#[cfg(unix)]
mod pty;
#[cfg(unix)]
mod terminal;
mod transcripts;
mod walks;
mod why;
mod work;
