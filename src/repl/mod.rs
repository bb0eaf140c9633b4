//! The REPL. It does no I/O: a [`Host`] gives it a screen, files and interrupts.
//!
//! From the inside out: `context` holds the parts that an entry can change, `commands` act on those, `interpreter`
//! performs entries, `player` plays transcripts into it, and `front` is what a terminal or a page talks to.

mod assistant;
mod commands;
mod context;
mod facts;
mod front;
mod hints;
mod host;
mod input;
mod interpreter;
mod lessons;
mod log;
mod migration;
#[cfg(test)]
mod minimal_language_tests;
mod output;
mod paste;
mod paths;
mod pending;
mod player;
mod run;
mod settings;
mod transcript;
mod workspaces;

pub use assistant::Assistant;
pub use front::Repl;
pub use host::{FileKind, Host, Stream};
pub use input::is_in_code;
pub use migration::updated;
pub use player::{Agreement, Played, replay};
pub use transcript::{Exchange, Transcript};
#[cfg(target_family = "wasm")]
pub use {
    hints::for_prompt,
    lessons::{LESSON_GROUPS, LESSONS},
    settings::Settings,
    transcript::is_transcript,
};
