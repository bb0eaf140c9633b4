//! Documents to hand out: LaTeX and a web page. In both, a program's text is shown and never interpreted.

mod html;
mod latex;

#[cfg(target_family = "wasm")]
pub use html::panels;
pub use html::{Stores, html_page};
pub use latex::{Glyph, Paper, latex_derivation, latex_rule_book, latex_rules, latex_sheet, latex_trace};

use crate::semantics::{Language, TraceStep};

/// A run to export. Its steps need not be consecutive.
pub struct ExportedRun<'a> {
    pub language: &'a dyn Language,
    pub steps: &'a [TraceStep],
    /// The closing line: the value, or the error's message.
    pub outcome: &'a str,
}
