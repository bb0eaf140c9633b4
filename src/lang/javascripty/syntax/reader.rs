//! What the parts of the parser share.

use std::rc::Rc;

use pest::iterators::Pair;

use super::errors::wording;
use super::grammar::{Grammar, Rule};
use super::terms::JavaScripty;
use crate::engine::Builder;
use crate::lang::extended::Extended;
use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::features::Feature::{self, Casts, ModeAfterColon};
use crate::semantics::{Limits, Result, Source, Span};
use crate::syntax::parsing;

pub type Reader<'r, 'p> = Extended<'r, Builder<'p, JavaScripty>>;
pub type Parsed<'t> = Pair<'t, Rule>;

pub fn parse_program<'t>(dialect: &Dialect, source: &'t Rc<Source>, limits: &Limits) -> Result<Parsed<'t>> {
    let start = match (dialect.has(Casts), dialect.has(ModeAfterColon)) {
        (false, _) => Rule::program,
        (true, true) => Rule::program_with_casts,
        (true, false) => Rule::program_with_plain_names,
    };
    parsing::parse::<Grammar, _>(start, source, &wording(dialect), limits)
}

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
        let message = format!("{} has no {construct}; that needs {}", dialect.name, dialect.names_with(features));
        let Dialect { name, edition, .. } = dialect.closest_with(features);
        // Two editions share their first lab, but not the later ones.
        let twin = dialect.also_in.filter(|_| *edition == dialect.edition);
        let twin = twin.map_or(String::new(), |edition| format!(" ({name}-{edition} in the {edition} edition)"));
        let switch = format!("switch with `:lang {name}` in the REPL, or `--lang {name}` on the command line{twin}");
        Err(self.error(span, message).hint(switch))
    }
}
