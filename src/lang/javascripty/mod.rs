//! JavaScripty: one language, in a dialect for each lab of each edition of the course.

mod binding;
mod dialect;
mod exercises;
mod features;
mod judging;
mod language;
mod rules;
mod running;
mod syntax;
mod typing;

pub use language::dialects;

/// What the nodes of its trees stand for.
pub mod trees {
    pub use super::syntax::construct::*;
    pub use super::syntax::terms::BinaryOp;
}
