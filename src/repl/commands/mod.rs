//! What each command does. `table` names them all.

mod binding;
mod breaks;
mod choices;
mod command;
mod compare;
mod definitions;
mod dispatch;
mod entries;
mod help;
mod info;
mod languages;
mod loading;
mod looking;
mod practice;
mod requests;
mod rules;
mod running;
mod spelling;
mod stepping;
mod surroundings;
mod table;
mod writing;

pub use command::{Command, Replay, Request, Takes};
pub use dispatch::{code_in, run};
pub use entries::take_code;
pub use help::help_topics;
pub use info::INFO_TOPICS;
pub use languages::{RUN_ABANDONED, edition_of, introduction};
pub use loading::{keeping_language, language_for_paste, read_file};
pub use spelling::{is_yielding_name, likely_meant, meant_by, named, names, with_space_after_command};
pub use stepping::is_number;
