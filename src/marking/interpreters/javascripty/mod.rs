//! The JavaScripty course: its drivers dump every state, so a fault can be placed at one step.

mod blame;
mod compare;
mod course;
mod dump;
mod edition;
mod equality;
mod fairness;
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

pub use course::JavaScripty;
pub use file::{is_output, mark, program_in};
