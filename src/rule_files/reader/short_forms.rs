//! Reads what each short form of a judgment means, and what each total map gives by default.

use super::line_errors::read_line;
use super::lines::{LineReader, Meaning, Phrase};
use super::notes::DefaultText;
use super::rule_syntax::Extra;
use super::signatures::ShortText;
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::programs::notation::{ShortForm, Supplied};
use crate::rule_files::terms::arithmetic;
use crate::rule_files::terms::grammar::Grammar;
use crate::rule_files::terms::term::{Data, Term};
use crate::semantics::Result;
use crate::semantics::words::quoted;

/// The term that `phrase` is, if it has no metavariable and computes nothing.
fn constant(grammar: &Grammar, phrase: &Phrase) -> Option<Term> {
    let kids = phrase.kids.iter().map(|kid| constant(grammar, kid)).collect::<Option<Vec<Term>>>()?;
    match &phrase.meaning {
        Meaning::Literal(literal) => Some(literal.clone()),
        &Meaning::Action(Action::Form(kind)) if !grammar.forms[kind].is_sugar => {
            Some(grammar.node(kind, Data::of(&kids)))
        }
        Meaning::Action(Action::Negate) => arithmetic::negate(grammar, &kids[0]),
        _ => None,
    }
}

pub fn default_value(reader: &LineReader, DefaultText { sort, text, .. }: &DefaultText) -> Result<Term> {
    let unfit = || text.mistake("a map's default is one fixed value").hint("write it as in `maps x to n default 0`");
    if text.as_str().is_empty() {
        return Err(unfit());
    }
    constant(reader.grammar, &read_line(reader, text, *sort)?.phrase).ok_or_else(unfit)
}

pub fn short_form(reader: &LineReader, ShortText { row, sorts, meaning }: &ShortText) -> Result<ShortForm> {
    let grammar = reader.grammar;
    let whole = read_line(reader, meaning, Extra::Judgment.id(grammar))?.phrase;
    let procedure = if let Some(Action::Procedure(id)) = whole.action() { id } else { 0 };
    let holes: Vec<&str> = row.iter().filter(|piece| piece.terminal.is_none()).map(|piece| &*piece.text).collect();
    let example = "write it as in `judgment n1 is below n2  means n1 less than n2 is true`";
    let supplied = |part: &Phrase| {
        let hole = holes.iter().position(|&hole| part.variable() == Some(hole)).map(Supplied::Hole);
        let fixed = || constant(grammar, part).filter(|term| term.kids().is_empty()).map(Supplied::Constant);
        hole.or_else(fixed).ok_or_else(|| {
            meaning
                .mistake_at(&part.span, "each part here is a metavariable of the short form, or a single constant")
                .hint(example)
        })
    };
    let parts = whole.kids.iter().map(supplied).collect::<Result<Vec<_>>>()?;
    let uses = |hole: usize| parts.iter().filter(|part| matches!(part, Supplied::Hole(own) if *own == hole)).count();
    if let Some(hole) = (0..holes.len()).find(|&hole| uses(hole) != 1) {
        let message = format!(
            "what a short form means has each of its holes once, and this does not have {} once",
            quoted(holes[hole])
        );
        return Err(meaning.mistake(message).hint(example));
    }
    let constants =
        || parts.iter().filter_map(|part| if let Supplied::Constant(term) = part { Some(term) } else { None });
    let is_printed = constants().count() > 0 && constants().all(|term| grammar.forms[term.kind()].is_silent);
    Ok(ShortForm { row: row.clone(), sorts: sorts.clone(), procedure, parts, is_printed })
}
