//! Turns the solver's records into what a person reads: chains, derivations, and why a rule does not apply.

pub mod chain;
pub mod conditions;
pub mod drawing;
pub mod failure;
pub mod objection;
