//! Everything that needs an operating system: files, the terminal and the command line.

mod children;
pub mod cli;
pub mod console;
pub mod draft;
mod editor;
pub mod files;
mod history;
mod host;
mod keys;
pub mod paths;
mod submissions;
mod terminal;
