//! The statements of the rules, for every dialect.

pub mod big;
pub mod casts;
pub mod errors;
pub mod scopes;
pub mod search;
pub mod side;
pub mod small;
pub mod typing;
pub mod vocabulary;
