//! `steplab check`, for a file that a course's driver printed.

use std::path::Path;

use super::context::Context;
use crate::course::{self, Marking};
use crate::semantics::Source;

impl Context {
    /// An answer file that does not show its program has it beside it, under the same name.
    pub fn mark_output(&self, file: &Path, source: &Source) -> Marking {
        let beside = Some(file.with_extension("jsy")).filter(|path| path != file && path.is_file());
        let beside = beside.and_then(|path| self.read(&path).ok());
        course::mark(source, beside.as_deref(), self.language.as_deref(), &self.registry, &self.limits())
    }
}
