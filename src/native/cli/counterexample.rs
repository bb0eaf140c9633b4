//! `steplab counterexample`.

use clap::Args;

use super::{Context, Status};
use crate::semantics::{Diagnostic, Result};

/// Search a rule file for a program that breaks it
#[derive(Args)]
pub struct Counterexample {}

impl Context {
    pub(super) fn counterexample(&mut self, _arguments: &Counterexample) -> Result<Status> {
        Err(Diagnostic::usage("`counterexample` is not available yet"))
    }
}
