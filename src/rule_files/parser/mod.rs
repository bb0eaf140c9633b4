//! One Earley parser, for programs, states and the lines of rules.

pub mod chart;
pub mod forest;
pub mod indices;
mod items;
pub mod lexer;
pub mod productions;
pub mod reading;
pub mod shorthands;
pub mod syntax;
