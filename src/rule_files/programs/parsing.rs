//! The lexers for terms as people write them, and the parsing of a text with each in turn.

use std::collections::BTreeSet;

use super::syntax_errors::Stop;
use crate::rule_files::parser::forest::Reading;
use crate::rule_files::parser::lexer::{Key, Lexer, Token};
use crate::rule_files::parser::productions::{Breadth, Stage, of_sorts};
use crate::rule_files::parser::reading::Parsed;
use crate::rule_files::parser::shorthands::{Shorthands, map_terminals};
use crate::rule_files::parser::syntax::{Nonterminal, Production, Syntax};
use crate::rule_files::terms::grammar::{ADDRESS, Grammar, NUMBER, STRING, SortId, Terminal};
use crate::rule_files::terms::spelling::word_length;
use crate::semantics::{Diagnostic, Entry, Result, Span};

/// The terminals that terms of these sorts can have.
pub fn terminals(grammar: &Grammar, sorts: &[SortId]) -> BTreeSet<Terminal> {
    let alternatives = grammar.reachable(sorts).into_iter().flat_map(|sort| &grammar.sorts[sort].alternatives);
    let own =
        alternatives.flat_map(|alternative| &grammar.forms[alternative.kind].row).filter_map(|piece| piece.terminal);
    own.chain(["(", ")"].into_iter().filter_map(|bracket| grammar.terminal(bracket))).collect()
}

/// For terms of `sorts`, in a text that may have the `further` terminals too. Only those of `program` are reserved.
pub fn lexer(
    grammar: &Grammar,
    program: SortId,
    sorts: &[SortId],
    further: impl IntoIterator<Item = Terminal>,
) -> Lexer {
    let reachable = grammar.reachable(sorts);
    let has = |kind| reachable.iter().any(|&sort| grammar.sorts[sort].has(kind));
    let mut lexer = Lexer::of(grammar, terminals(grammar, &[program]));
    lexer.add_terminals(grammar, terminals(grammar, sorts).into_iter().chain(further));
    lexer.has_numbers = has(NUMBER);
    lexer.has_strings = has(STRING);
    lexer.has_addresses = has(ADDRESS);
    lexer.signs_numbers = !grammar.prefix_minus().is_some_and(has);
    lexer
}

/// `plain` with the signs of maps, and then that with the usual ASCII spellings too.
pub fn wide_lexers(grammar: &Grammar, plain: &Lexer) -> Vec<Lexer> {
    let mut wide = Lexer { prefers_terminals: true, ..plain.clone() };
    if (0..grammar.sorts.len()).any(|sort| grammar.empty_map(sort).is_some()) {
        wide.add_terminals(grammar, map_terminals().filter_map(|text| grammar.terminal(text)));
    }
    if grammar.form_of(&[None, grammar.terminal("-"), None]).is_some() {
        let is_operator = |terminal: Terminal| grammar.form_of(&[None, Some(terminal), None]).is_some();
        let constants = grammar.forms.iter().filter_map(|form| form.sole_terminal()).chain(grammar.terminal("_"));
        wide.operands =
            constants.filter(|&each| word_length(&grammar.terminals[each]) > 0 && !is_operator(each)).collect();
    }
    let usual = wide.with_usual_spellings(grammar);
    vec![wide, usual]
}

/// The productions of the sorts, with every shorthand.
pub fn wide_productions(grammar: &Grammar, stage: Stage) -> Vec<Vec<Production>> {
    let mut productions = of_sorts(grammar, Breadth::Wide, stage);
    Shorthands { grammar, productions: &mut productions, any_sort: &[] }.add_all();
    productions
}

pub struct Parser {
    pub syntax: Syntax,
    /// In the order of trying.
    pub lexers: Vec<Lexer>,
    pub root: Nonterminal,
    /// What it reads, for its messages.
    pub noun: &'static str,
}

/// Why a text has no reading, or two.
pub struct Failure {
    /// How much of the text could be read.
    pub reach: usize,
    pub error: Diagnostic,
}

pub type Attempt<T> = std::result::Result<T, Failure>;

impl Failure {
    /// An error that no other way of reading the text can mend.
    pub fn last(error: Diagnostic) -> Self {
        Self { reach: usize::MAX, error }
    }

    /// The outcome of `next`, or else whichever failure came further.
    pub fn or_try<T>(self, next: impl FnOnce() -> Attempt<T>) -> Attempt<T> {
        if self.reach == usize::MAX {
            return Err(self);
        }
        next().map_err(|other| if other.reach > self.reach { other } else { self })
    }
}

impl Parser {
    /// The last of `productions` are the root's.
    pub fn new(productions: Vec<Vec<Production>>, lexers: Vec<Lexer>, noun: &'static str) -> Self {
        Self { root: productions.len() - 1, syntax: Syntax::new(productions), lexers, noun }
    }

    /// Gives `read` the tokens of a part of `entry` by each lexer in turn, until it can read them.
    pub fn with_tokens<T>(
        &self,
        grammar: &Grammar,
        entry: &Entry,
        span: &Span,
        mut read: impl FnMut(Vec<Token>) -> Attempt<T>,
    ) -> Attempt<T> {
        let Entry { source, limits, .. } = entry;
        if source.text.len() > limits.source_bytes() {
            return Err(Failure::last(limits.source_too_large()));
        }
        let place = source.place(span.clone());
        let reach = |error: &Diagnostic| error.place.as_ref().map_or(usize::MAX, |place| place.span.start);
        let tokens_by = |lexer: &Lexer| {
            lexer.tokens(grammar, &source.text, &place, limits).map_err(|error| Failure { reach: reach(&error), error })
        };
        let mut outcome = tokens_by(&self.lexers[0]).and_then(&mut read);
        for pair in self.lexers.windows(2) {
            let Err(failure) = outcome else { break };
            let tokens = tokens_by(&pair[1]);
            // Most texts have the same tokens by each lexer, and those would fail as they have done.
            let is_tried = matches!((&tokens, tokens_by(&pair[0])), (Ok(new), Ok(old)) if *new == old);
            outcome = if is_tried { Err(failure) } else { failure.or_try(|| read(tokens?)) };
        }
        outcome
    }

    pub fn parse(&self, grammar: &Grammar, entry: &Entry, span: &Span) -> Attempt<Reading> {
        self.with_tokens(grammar, entry, span, |tokens| self.parse_tokens(grammar, entry, &tokens))
    }

    pub fn parse_tokens(&self, grammar: &Grammar, entry: &Entry, tokens: &[Token]) -> Attempt<Reading> {
        match self.syntax.parse(self.root, tokens, &entry.limits).map_err(Failure::last)? {
            Parsed::One(reading) => Ok(reading),
            Parsed::Two(ambiguity) => {
                let (span, [first, second]) = ambiguity.shown(grammar, &entry.source.text);
                let message = format!("this has two readings: {first} and {second}");
                let error = Diagnostic::syntax(entry.source.place(span), message);
                Err(Failure::last(error.hint("put parentheses round the part that you mean")))
            }
            Parsed::Stopped(at) => Err(self.stopped(grammar, entry, tokens, at).unwrap_or_else(Failure::last)),
        }
    }

    pub fn stopped(&self, grammar: &Grammar, entry: &Entry, tokens: &[Token], at: usize) -> Result<Failure> {
        let expected = self.syntax.expected(self.root, &tokens[..at], &entry.limits)?;
        let starts = expected.holes.iter().flat_map(|&hole| &self.syntax.first[hole]);
        let expected = expected.tokens.iter().chain(starts).copied().collect();
        let error = Stop { grammar, source: &entry.source, tokens, at, expected, noun: self.noun }.error();
        // The end of the text is past its last token.
        Ok(Failure { reach: tokens[at].span.start + usize::from(tokens[at].keys[0] == Key::End), error })
    }
}
