//! Makes programs from a grammar: every small one, in search of a counterexample, or random ones for exercises.

pub mod exercises;
