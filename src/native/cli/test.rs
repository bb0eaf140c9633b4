//! `steplab test`.

use clap::Args;

use super::{Context, Status};
use crate::semantics::{Diagnostic, Result};

/// Test a student's own interpreter
#[derive(Args)]
pub struct Test {}

impl Context {
    pub(super) fn test(&mut self, _arguments: &Test) -> Result<Status> {
        Err(Diagnostic::usage("`test` is not available yet"))
    }
}
