//! The JavaScripty course: its drivers dump every state, so a fault can be placed at one step.

mod blame;
mod compare;
mod dump;
mod edition;
mod equality;
mod file;
mod follower;
mod from_tree;
mod layout;
mod printed;
mod shrink;
mod source;
mod steps;
mod term;
mod unsettled;

pub use file::{is_output, mark, program_in};
