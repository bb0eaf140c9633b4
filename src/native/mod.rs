//! Everything that needs an operating system: files, the terminal and the command line.

pub mod cli;
pub mod console;
pub mod draft;
pub mod files;
pub mod paths;
