//! Marks the nodes of written derivations, and derives goals.

mod blame;
mod goals;
pub mod judge;
mod node;
