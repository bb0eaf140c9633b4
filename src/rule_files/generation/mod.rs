//! Makes programs from a grammar: every small one, in search of a counterexample, or random ones for exercises.

#[cfg(not(target_family = "wasm"))]
pub mod counterexample;
#[cfg(not(target_family = "wasm"))]
mod enumeration;
pub mod exercises;
pub mod sampler;
#[cfg(not(target_family = "wasm"))]
mod translation;
#[cfg(not(target_family = "wasm"))]
mod trial;
