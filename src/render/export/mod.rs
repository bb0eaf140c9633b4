//! LaTeX and HTML.

use crate::semantics::{Derivation, Language, Moment, Result, RuleEntry};

/// A run to export. Its moments need not be consecutive.
pub struct Run<'a> {
    pub language: &'a dyn Language,
    pub moments: &'a [Moment],
    /// The closing line: the value, or the error's message.
    pub outcome: &'a str,
}

pub fn latex_trace(run: &Run, _fragment: bool) -> String {
    run.outcome.to_owned()
}

pub fn html_trace(run: &Run) -> String {
    run.outcome.to_owned()
}

pub fn latex_derivation(_derivation: &Derivation, _fragment: bool) -> Result<String> {
    Ok(String::new())
}

pub fn latex_rules(title: &str, _rules: &[&RuleEntry], _fragment: bool) -> String {
    title.to_owned()
}
