//! Reads a state of a run into terms.

use std::cell::OnceCell;

use super::building::{TermBuilder, step_outputs};
use super::judgment_syntax::Row;
use super::parsing::{Attempt, Parser, lexer, wide_lexers, wide_productions};
use crate::rule_files::parser::forest::Reading;
use crate::rule_files::parser::lexer::{Key, Lexer};
use crate::rule_files::parser::productions::{Breadth, Part, Stage, of_sorts};
use crate::rule_files::parser::syntax::{Action, Production};
use crate::rule_files::solver::code::Rules;
use crate::rule_files::terms::grammar::{ADDRESS, NUMBER, STRING, SortId};
use crate::rule_files::terms::term::Term;
use crate::semantics::{Entry, Result};

/// Reads what stands before the arrow of a step, and failing that a program.
pub struct StateReader {
    step: usize,
    plain: Parser,
    wide: OnceCell<Parser>,
}

/// What a text has turned out to be.
pub enum Read {
    Program(Term),
    State(Vec<Term>),
}

impl StateReader {
    pub fn new(rules: &Rules, step: usize) -> Self {
        Self { step, plain: parser(rules, step, Breadth::Plain), wide: OnceCell::new() }
    }

    /// `[name]` may stand for a term. It becomes a name that has the brackets in it.
    pub fn read(&self, rules: &Rules, entry: &Entry) -> Result<Read> {
        let reading = self.parse(rules, entry).map_err(|failure| failure.error)?;
        let mut parts = TermBuilder::new(rules, entry).parts(&reading, true)?;
        Ok(match parts.procedures[..] {
            [procedure] => Read::State(step_outputs(rules, procedure, parts.terms)),
            _ => Read::Program(parts.terms.remove(0)),
        })
    }

    fn parse(&self, rules: &Rules, entry: &Entry) -> Attempt<Reading> {
        let whole = 0..entry.source.text.len();
        let wide =
            || self.wide.get_or_init(|| parser(rules, self.step, Breadth::Wide)).parse(&rules.grammar, entry, &whole);
        self.plain.parse(&rules.grammar, entry, &whole).or_else(|failure| failure.or_try(wide))
    }
}

fn parser(rules: &Rules, step: usize, breadth: Breadth) -> Parser {
    let Rules { grammar, program, procedures, notation, .. } = rules;
    let mut productions = match breadth {
        Breadth::Plain => of_sorts(grammar, breadth, Stage::Program),
        Breadth::Wide => wide_productions(grammar, Stage::Running),
    };
    for (own, sort) in productions.iter_mut().zip(&grammar.sorts) {
        if sort.has(NUMBER) && grammar.prefix_minus().is_some_and(|minus| !sort.has(minus)) {
            own.push(Production::plain(grammar, Action::Negative, &[Part::Token(Key::Sign), Part::Token(Key::Number)]));
        }
        if sort.shares >> program & 1 == 1 {
            own.push(Production::plain(grammar, Action::Abbreviation, &[Part::Token(Key::Abbreviation)]));
        }
    }
    let judgment = &procedures[step];
    let halves = judgment.signatures.iter().flat_map(|sorts| sorts.chunks_exact(judgment.inputs));
    let mut rows: Vec<_> =
        halves.map(|sorts| (step, Row { grammar, pieces: judgment.input_row(), sorts: sorts.to_vec() })).collect();
    for id in notation.last_steps.iter().map(|last| last.procedure) {
        let outputs = procedures[id].signatures.iter().map(|sorts| sorts[procedures[id].inputs..].to_vec());
        rows.extend(outputs.map(|sorts| (id, Row { grammar, pieces: procedures[id].output_row(), sorts })));
    }
    let ways = |(id, row): &(usize, Row)| match breadth {
        Breadth::Plain => Production::judgment(row.pieces, &row.sorts, Action::Procedure(*id)).into(),
        Breadth::Wide => row.with_optional_context(Action::Procedure(*id)),
    };
    let bare = Production::plain(grammar, Action::Pass, &[Part::Hole(*program)]).costing(100);
    productions.push(rows.iter().flat_map(ways).chain([bare]).collect());
    let mut sorts: Vec<SortId> = rows.iter().flat_map(|(_, row)| row.sorts.clone()).chain([*program]).collect();
    let substituted: Vec<_> =
        grammar.sorts.iter().flat_map(|sort| &sort.substituted).filter(|_| breadth == Breadth::Wide).collect();
    sorts.extend(substituted.iter().flat_map(|each| &each.holes));
    let pieces = rows
        .iter()
        .flat_map(|(_, row)| row.pieces)
        .chain(substituted.iter().flat_map(|each| &grammar.forms[each.kind].row));
    let mut plain = lexer(grammar, *program, &sorts, pieces.filter_map(|piece| piece.terminal));
    plain.has_numbers |= substituted.iter().any(|each| each.kind == NUMBER);
    plain.has_addresses |= substituted.iter().any(|each| each.kind == ADDRESS);
    plain.has_strings |= substituted.iter().any(|each| each.kind == STRING);
    let mut lexers = if breadth == Breadth::Wide { wide_lexers(grammar, &plain) } else { vec![plain] };
    // The language may have brackets of its own, so they come first.
    if grammar.namespace(*program).is_some() {
        lexers.extend(lexers.clone().into_iter().map(|each| Lexer { reads_abbreviations: true, ..each }));
    }
    Parser::new(productions, lexers, "program")
}
