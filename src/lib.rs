//! Runs and single-steps five teaching languages, naming the rule behind every step.
//!
//! Most people want the `steplab` command. From Rust, a [`Stepper`] gives the steps of a program:
//!
//! ```
//! use steplab::Stepper;
//!
//! let mut stepper = Stepper::new("jsy4", "(1 + 2) * 3")?;
//! assert_eq!(stepper.state(), "(1 + 2) * 3");
//!
//! let step = stepper.step()?.expect("the term is not a value yet");
//! assert_eq!(step.rules, ["SearchBinary1", "DoArith"]);
//! assert_eq!(stepper.state(), "3 * 3");
//!
//! while stepper.step()?.is_some() {}
//! assert_eq!(stepper.value().as_deref(), Some("9"));
//! # Ok::<(), steplab::Error>(())
//! ```

// The page has no command line, so it leaves part of the library unused.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

#[cfg(target_family = "wasm")]
#[warn(dead_code, unused_imports)]
mod browser;
mod debugger;
mod documents;
mod engine;
#[cfg(fuzzing)]
pub mod fuzzing;
mod lang;
mod marking;
#[cfg(not(target_family = "wasm"))]
mod native;
mod render;
mod repl;
mod rule_files;
mod semantics;
mod stepper;
mod syntax;

#[cfg(not(target_family = "wasm"))]
pub use native::cli::main;
pub use stepper::{Error, Step, Stepper};
