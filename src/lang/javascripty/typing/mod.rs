//! JavaScripty's types, and the checks that come before a run.

pub mod casting;
pub mod check;
pub mod errors;
pub mod locations;
pub mod type_text;
pub mod types;
pub mod unbound;
