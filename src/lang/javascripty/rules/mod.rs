//! The statements of the rules, for every dialect.

pub mod big;
pub mod casts;
mod scopes;
pub mod small;
pub mod typing;
pub mod vocabulary;
