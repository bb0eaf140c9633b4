//! A rule file in its typed form: its grammar, its judgments and functions, and their clauses.

pub use super::clause::*;
use crate::rule_files::programs::notation::Notation;
use crate::rule_files::terms::grammar::{Grammar, Piece, SortId};
use crate::rule_files::terms::term::{Kind, Term};
use crate::semantics::{JudgmentKind, Place};

/// A judgment or a function.
#[derive(Default)]
pub struct Procedure {
    pub row: Vec<Piece>,
    /// Where in the row its arrow is.
    pub arrow: Option<usize>,
    pub is_function: bool,
    /// Every derivation counts, and not only the first rule's.
    pub is_relation: bool,
    /// For each hole of the row, its position among the inputs and then the outputs. Empty if they are in that order.
    pub order: Vec<usize>,
    pub inputs: usize,
    pub outputs: usize,
    pub signatures: Vec<Vec<SortId>>,
    /// The input that its rules are chiefly about.
    pub subject: usize,
    /// In a small step, the output that takes the subject's place.
    pub product: Option<usize>,
    /// For each outermost form of the subject, the clauses that could match, in order.
    pub candidates: Vec<Vec<usize>>,
    /// The most slots that a clause has.
    pub slots: usize,
    /// Which of the `run`, `eval` and `type` lines has its arrow.
    pub role: Option<JudgmentKind>,
    /// Its derivations may need the searching driver.
    pub is_searched: bool,
    /// It is a relation, or its derivations may have one.
    pub asks_relations: bool,
    /// Its derivations may make names that are new to the whole derivation.
    pub makes_names: bool,
}

impl Procedure {
    /// The text before its arrow, or before a function's `=`.
    pub fn input_row(&self) -> &[Piece] {
        &self.row[..self.arrow.unwrap_or(self.row.len().saturating_sub(2 * usize::from(self.is_function)))]
    }

    /// Its inputs and then its outputs, of which those beyond `wanted` are missing.
    pub fn goal(&self, inputs: &[Term], wanted: &[Option<Term>]) -> Vec<Option<Term>> {
        let outputs = wanted.iter().cloned().chain(std::iter::repeat(None)).take(self.outputs);
        inputs.iter().cloned().map(Some).chain(outputs).collect()
    }

    pub fn output_row(&self) -> &[Piece] {
        self.arrow.map_or(&[], |arrow| &self.row[arrow + 1..])
    }
}

/// A `run`, `eval` or `type` line.
pub struct Start {
    pub judgment: usize,
    /// The function from a program to the judgment's inputs.
    pub begin: usize,
    /// The function from its outputs to the result. It has one case, and no output if the line has no result.
    pub finish: usize,
    /// Which input has the program.
    pub program: usize,
    /// A program is typed only if it brings the line's context.
    pub needs_context: bool,
    /// The line's outputs, as it writes them.
    pub wanted: String,
    pub place: Place,
}

pub struct Rules {
    pub grammar: Grammar,
    pub procedures: Vec<Procedure>,
    /// The rules in order, then the functions' cases, and last that of the `error` line.
    pub clauses: Vec<Clause>,
    /// By kind, what a sugared form means. Its holes are the first slots.
    pub sugar: Vec<Option<Expression>>,
    pub program: SortId,
    pub run: Option<Start>,
    pub eval: Option<Start>,
    pub typing: Option<Start>,
    /// The function that has a case for the results that are errors.
    pub error: Option<usize>,
    pub notation: Notation,
}

impl Start {
    pub fn new(judgment: usize, begin: usize, finish: usize, program: usize, place: Place) -> Self {
        Self { judgment, begin, finish, program, needs_context: false, wanted: String::new(), place }
    }
}

impl Rules {
    /// With no sugar, and no line that says what to do with a program.
    pub fn new(grammar: Grammar, procedures: Vec<Procedure>, clauses: Vec<Clause>, program: SortId) -> Self {
        let sugar = grammar.forms.iter().map(|_| None).collect();
        Self {
            grammar,
            procedures,
            clauses,
            sugar,
            program,
            run: None,
            eval: None,
            typing: None,
            error: None,
            notation: Notation::default(),
        }
    }

    /// The first clause of a procedure.
    pub fn first_clause(&self, procedure: usize) -> Option<&Clause> {
        self.clauses.iter().find(|clause| clause.procedure == procedure)
    }

    /// What the `error` line's pattern asks of a term's shape.
    pub fn error_pattern(&self) -> Option<&Pattern> {
        self.error.and(self.clauses.last())?.inputs.first()
    }

    /// Whether some rule asks for a fresh name or address of this kind.
    pub fn invents(&self, kind: Kind) -> bool {
        let mut sorts = self.clauses.iter().flat_map(|clause| &clause.steps).filter_map(|step| step.test.fresh_sort());
        sorts.any(|sort| self.grammar.sorts[sort].has(kind))
    }

    /// Whether `term` is what the `run` line asks the program to come to.
    pub fn is_result(&self, term: &Term) -> bool {
        let result = self.run.as_ref().and_then(|run| self.first_clause(run.finish)?.inputs.get(run.program));
        result.is_some_and(|result| result.fits(term))
    }

    pub fn is_call(&self, test: &Test) -> bool {
        matches!(test, Test::Ask { procedure, .. } if self.procedures[*procedure].is_function)
    }

    pub fn is_judgment(&self, test: &Test) -> bool {
        matches!(test, Test::Ask { .. }) && !self.is_call(test)
    }
}
