//! What is allowed, but probably not meant.

use super::grammar::Rule;
use super::reader::{Parsed, parse_program};
use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::features::Feature::Types;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Entry};
use crate::syntax::parsing::{part, span_of};

/// A warning for each comma that looks as if it separated arguments, but is the comma operator.
pub fn dropped_values(dialect: &Dialect, entry: &Entry) -> Vec<Diagnostic> {
    const MOST: usize = 10;
    let text = &entry.source.text;
    // Most programs need not be parsed again.
    if !text.contains(',') || (dialect.has(Types) && !text.contains("log") && !text.contains("print")) {
        return Vec::new();
    }
    let Ok(program) = parse_program(dialect, &entry.source, &entry.limits) else { return Vec::new() };
    let warn = |form: Parsed| {
        let (list, hint) = match form.as_rule() {
            Rule::print => {
                (part(&mut form.into_inner()), "printing takes one value; give each its own `console.log(…)`")
            }
            Rule::call if !dialect.has(Types) => {
                (form, "here a function takes one argument; write `x => y => …`, and call it as `f(1)(2)`")
            }
            _ => return None,
        };
        let start = span_of(&list.clone().into_inner().next()?).start;
        let comma = span_of(&list.into_inner().rfind(|piece| piece.as_rule() == Rule::comma)?);
        let message = format!("this comma drops the value of {}", quoted(text[start..comma.start].trim_end()));
        Some(Diagnostic::syntax(entry.source.place(comma), message).hint(hint))
    };
    program.into_inner().flatten().filter_map(warn).take(MOST).collect()
}
