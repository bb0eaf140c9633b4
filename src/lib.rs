#![allow(dead_code, unused_imports)]
mod cli;
mod debugger;
mod lang;
mod pending;
mod render;
mod semantics;
mod shell;
mod tutor;

pub use cli::main;
