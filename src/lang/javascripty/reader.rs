//! What the parts of the parser share.

use pest::iterators::Pair;

use super::dialect::Dialect;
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

    /// Refuses `construct` unless this dialect has `features`.
    pub fn require(&self, features: &[Feature], span: Span, construct: &str) -> Result<()> {
        let dialect = self.dialect();
        if dialect.has_all(features) {
            return Ok(());
        }
        let owners = dialect.nearest_with(features);
        let message = format!("{} has no {construct}; that needs {}", dialect.name, dialect.names_of(&owners));
        let switch = |&&Dialect { name, .. }: &&Dialect| {
            format!("switch with `:lang {name}` in the REPL, or `--lang {name}` on the command line")
        };
        Err(self.error(span, message).hints(owners.last().map(switch)))
    }
}
