//! The JavaScripty course: its drivers dump every state, so a fault can be placed at one step.

mod blame;
mod compare;
mod course;
mod dump;
mod edition;
mod fairness;
mod file;
mod follower;
mod layout;
mod nodes;
mod printed;
mod restarts;
mod source;
mod state;
mod steps;
mod transcript;
mod unsettled;

pub use course::JavaScripty;
pub use file::{is_output, mark, program_in};
