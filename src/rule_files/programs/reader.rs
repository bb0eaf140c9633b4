//! Reads a program, or a state of a run, into terms.

use std::collections::BTreeSet;

use super::syntax_errors::Stop;
use crate::rule_files::parser::forest::Reading;
use crate::rule_files::parser::lexer::{Key, Lexer};
use crate::rule_files::parser::productions::{Part, of_sorts};
use crate::rule_files::parser::reading::Parsed;
use crate::rule_files::parser::syntax::{Action, Nonterminal, Production, Syntax};
use crate::rule_files::solver::code::{Procedure, Rules};
use crate::rule_files::solver::evaluate::settled;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::grammar::{ADDRESS, Grammar, NUMBER, STRING, SortId, Terminal, row_text};
use crate::rule_files::terms::term::{Data, Term};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Entry, Result};

pub struct Reader {
    syntax: Syntax,
    lexer: Lexer,
    root: Nonterminal,
}

/// What a text has turned out to be.
pub enum Read {
    Program(Term),
    State(Vec<Term>),
}

/// The terminals that terms of these sorts can have.
pub fn terminals(grammar: &Grammar, sorts: &[SortId]) -> BTreeSet<Terminal> {
    let alternatives = grammar.reachable(sorts).into_iter().flat_map(|sort| &grammar.sorts[sort].alternatives);
    let own =
        alternatives.flat_map(|alternative| &grammar.forms[alternative.kind].row).filter_map(|piece| piece.terminal);
    own.chain(["(", ")"].into_iter().filter_map(|bracket| grammar.terminal(bracket))).collect()
}

fn lexer(grammar: &Grammar, sorts: &[SortId], terminals: BTreeSet<Terminal>) -> Lexer {
    let has = |kind| grammar.reachable(sorts).iter().any(|&sort| grammar.sorts[sort].has(kind));
    let has_negation = grammar.prefix_minus().is_some_and(has);
    let (has_numbers, has_strings, has_addresses) = (has(NUMBER), has(STRING), has(ADDRESS));
    Lexer { has_numbers, has_strings, has_addresses, signs_numbers: !has_negation, ..Lexer::of(grammar, terminals) }
}

impl Reader {
    pub fn of_programs(Rules { grammar, program, .. }: &Rules) -> Self {
        let lexer = lexer(grammar, &[*program], terminals(grammar, &[*program]));
        Self { syntax: Syntax::new(of_sorts(grammar)), lexer, root: *program }
    }

    /// Reads what stands before the arrow of `judgment`, and failing that a program.
    pub fn of_states(Rules { grammar, program, .. }: &Rules, judgment: &Procedure) -> Self {
        let mut productions = of_sorts(grammar);
        for (own, sort) in productions.iter_mut().zip(&grammar.sorts) {
            if sort.has(NUMBER) && grammar.prefix_minus().is_some_and(|minus| !sort.has(minus)) {
                own.push(Production::plain(
                    grammar,
                    Action::Negative,
                    &[Part::Token(Key::Sign), Part::Token(Key::Number)],
                ));
            }
            if sort.shares >> program & 1 == 1 {
                own.push(Production::plain(grammar, Action::Abbreviation, &[Part::Token(Key::Abbreviation)]));
            }
        }
        let halves = judgment.signatures.iter().flat_map(|sorts| sorts.chunks_exact(judgment.inputs));
        let rows = halves.flat_map(|sorts| Production::judgment(judgment.input_row(), sorts, Action::Procedure(0)));
        let bare = Production::plain(grammar, Action::Pass, &[Part::Hole(*program)]).costing(100);
        productions.push(rows.chain([bare]).collect());
        let sorts: Vec<SortId> = judgment.signatures.iter().flatten().copied().chain([*program]).collect();
        let mut all = terminals(grammar, &sorts);
        all.extend(judgment.input_row().iter().filter_map(|piece| piece.terminal));
        let lexer = Lexer { reserved: terminals(grammar, &[*program]), ..lexer(grammar, &sorts, all) };
        Self { root: productions.len() - 1, syntax: Syntax::new(productions), lexer }
    }

    /// Whether `text` is a name, and not a word of the language.
    pub fn is_name(&self, rules: &Rules, entry: &Entry) -> bool {
        let whole = entry.source.place(0..entry.source.text.len());
        let tokens = self.lexer.tokens(&rules.grammar, &entry.source.text, &whole, &entry.limits);
        matches!(tokens.as_deref(), Ok([name, _]) if name.keys[0] == Key::Name && name.span == whole.span)
    }

    /// Each node is told where it was written if `keeps_places`.
    pub fn read(&self, rules: &Rules, entry: &Entry, keeps_places: bool) -> Result<Read> {
        self.build(rules, &self.parse(&self.lexer, rules, entry)?, entry, keeps_places)
    }

    /// The same, where `[name]` may stand for a term. It becomes a name that has the brackets in it.
    pub fn read_with_abbreviations(&self, rules: &Rules, entry: &Entry) -> Result<Read> {
        // The language may have brackets of its own, so they come first.
        let reading = self.parse(&self.lexer, rules, entry).or_else(|error| {
            let has_names = entry.source.text.contains('[') && rules.grammar.namespace(rules.program).is_some();
            let lexer = has_names.then(|| Lexer { reads_abbreviations: true, ..self.lexer.clone() });
            lexer.and_then(|lexer| self.parse(&lexer, rules, entry).ok()).ok_or(error)
        })?;
        self.build(rules, &reading, entry, true)
    }

    fn parse(&self, lexer: &Lexer, Rules { grammar, .. }: &Rules, entry: &Entry) -> Result<Reading> {
        let Entry { source, limits, .. } = entry;
        if source.text.len() > limits.source_bytes() {
            return Err(limits.source_too_large());
        }
        let tokens = lexer.tokens(grammar, &source.text, &source.place(0..source.text.len()), limits)?;
        match self.syntax.parse(self.root, &tokens, limits)? {
            Parsed::One(reading) => Ok(reading),
            Parsed::Two(ambiguity) => {
                let (span, [first, second]) = ambiguity.shown(grammar, &source.text);
                let error =
                    Diagnostic::syntax(source.place(span), format!("this has two readings: {first} and {second}"));
                Err(error.hint("put parentheses round the part that you mean"))
            }
            Parsed::Stopped(at) => {
                let expected = self.syntax.expected(self.root, &tokens[..at], limits)?;
                let starts = expected.holes.iter().flat_map(|&hole| &self.syntax.first[hole]);
                let expected = expected.tokens.iter().chain(starts).copied().collect();
                Err(Stop { grammar, source, tokens: &tokens, at, expected }.error())
            }
        }
    }

    fn build(&self, rules: &Rules, reading: &Reading, entry: &Entry, keeps_places: bool) -> Result<Read> {
        let (grammar, budget) = (&rules.grammar, &mut Budget::new(entry.limits));
        let mut done: Vec<Term> = Vec::new();
        for node in &reading.nodes {
            let (written, place) = (&entry.source.text[node.span.clone()], || entry.source.place(node.span.clone()));
            let kids = done.split_off(done.len() - node.kids.len());
            budget.spend(1)?;
            let term = match node.action {
                Action::Form(kind) if let Some(meaning) = &rules.sugar[kind] => {
                    let holes: Vec<_> = kids.into_iter().map(Some).collect();
                    settled(grammar.value(meaning, &holes, budget))?.ok_or_else(|| {
                        let form = quoted(&row_text(&grammar.forms[kind].row));
                        Diagnostic::syntax(
                            place(),
                            format!("the sugar {form} means a computation that has no result here"),
                        )
                    })?
                }
                Action::Form(kind) => grammar.build(kind, Data::of(&kids), budget)?,
                Action::Leaf(kind) => grammar.literal(kind, written).map_err(|error| error.at(place()))?,
                Action::Negative => grammar.read_number(&written.split_whitespace().collect::<String>())?,
                Action::Abbreviation => grammar.name(grammar.namespace(rules.program).unwrap_or_default(), written),
                _ => return Ok(Read::State(kids)),
            };
            done.push(term.at(keeps_places.then(|| node.span.clone())));
        }
        done.pop().map(Read::Program).ok_or_else(|| Diagnostic::syntax(entry.source.place(0..0), "there is no program"))
    }
}
