//! Makes programs from a grammar: every small one, in search of a counterexample, or random ones for exercises.

pub mod agreement;
pub mod aiming;
#[cfg(not(target_family = "wasm"))]
pub mod counterexample;
mod enumeration;
pub mod exercises;
pub mod sampler;
pub mod test_programs;
mod translation;
mod trial;
