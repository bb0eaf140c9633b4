//! What each command does. `table` names them all.

mod binding;
mod breaks;
mod compare;
mod entries;
mod help;
mod languages;
mod loading;
mod looking;
mod practice;
mod rules;
mod stepping;
mod table;
mod writing;

pub use entries::take_code;
pub use languages::{RUN_ABANDONED, edition_of, introduction};
pub use loading::{keeping_language, language_for_paste, read_file};
pub use table::{Command, Request, Takes, likely_meant, meant_by, named, names, with_space_after_command};
