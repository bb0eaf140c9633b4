//! What the parts of the parser share.

use pest::iterators::Pair;

use super::dialect::{DIALECTS, Dialect};
use super::features::Feature;
use super::grammar::Rule;
use super::syntax::JavaScripty;
use super::wrapper::Wrapper;
use crate::engine::Builder;
use crate::semantics::{Result, Span};

pub type Reader<'r, 'p> = Wrapper<'r, Builder<'p, JavaScripty>>;
pub type Parsed<'t> = Pair<'t, Rule>;

impl Reader<'_, '_> {
    pub fn dialect(&self) -> &'static Dialect {
        self.program.tables.dialect
    }

    /// Refuses `construct` unless this dialect has `feature`.
    pub fn require(&self, feature: Feature, span: Span, construct: &str) -> Result<()> {
        let owner = DIALECTS.iter().find(|other| !self.dialect().has(feature) && other.has(feature));
        let Some(Dialect { name, .. }) = owner else { return Ok(()) };
        let hint = format!("switch with `:lang {name}` in the REPL, or `--lang {name}` on the command line");
        Err(self.error(span, format!("{} has no {construct}; that needs {name}", self.dialect().name)).hint(hint))
    }
}
