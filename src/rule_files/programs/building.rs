//! Makes terms of what the parser has read.

use crate::rule_files::parser::forest::Reading;
use crate::rule_files::parser::syntax::{Action, Shorthand};
use crate::rule_files::solver::code::Rules;
use crate::rule_files::solver::evaluate::{self, settled};
use crate::rule_files::solver::unknowns;
use crate::rule_files::terms::arithmetic;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::grammar::row_text;
use crate::rule_files::terms::maps;
use crate::rule_files::terms::term::{Data, Term};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Entry, Result, Span};

pub struct TermBuilder<'b> {
    rules: &'b Rules,
    entry: &'b Entry,
    budget: Budget,
}

/// The terms of a text, in order.
pub struct Parts {
    /// The judgments whose rows hold them, the innermost first. None if the text is one term.
    pub procedures: Vec<usize>,
    pub terms: Vec<Term>,
}

impl<'b> TermBuilder<'b> {
    pub fn new(rules: &'b Rules, entry: &'b Entry) -> Self {
        Self { rules, entry, budget: Budget::new(entry.limits) }
    }

    /// The term that `action` makes of `kids`, if it makes a term.
    pub fn term(&mut self, action: Action, kids: &[Term], span: &Span) -> Result<Option<Term>> {
        let Rules { grammar, sugar, program, .. } = self.rules;
        let written = &self.entry.source.text[span.clone()];
        let place = || self.entry.source.place(span.clone());
        self.budget.spend(1)?;
        Ok(Some(match action {
            Action::Form(kind) if let Some(Some(meaning)) = sugar.get(kind) => {
                let holes: Vec<_> = kids.iter().cloned().map(Some).collect();
                settled(evaluate::value(grammar, meaning, &holes, &mut self.budget))?.ok_or_else(|| {
                    let form = quoted(&row_text(&grammar.forms[kind].row));
                    Diagnostic::syntax(place(), format!("the sugar {form} means a computation that has no result here"))
                })?
            }
            Action::Form(kind) => maps::build(grammar, kind, Data::of(kids), &mut self.budget)?,
            Action::Leaf(kind) => arithmetic::literal(grammar, kind, written).map_err(|error| error.at(place()))?,
            Action::Negative => arithmetic::read_number(grammar, written)?,
            Action::Abbreviation => grammar.name(grammar.namespace(*program).unwrap_or_default(), written),
            Action::Shorthand(Shorthand::TypeVariable(sort)) => unknowns::type_variable(grammar, written, sort),
            _ => return Ok(None),
        }))
    }

    /// Each node is told where it was written if `keeps_places`.
    pub fn parts(&mut self, reading: &Reading, keeps_places: bool) -> Result<Parts> {
        let mut parts = Parts { procedures: Vec::new(), terms: Vec::new() };
        for node in &reading.nodes {
            if let Action::Procedure(procedure) = node.action {
                parts.procedures.push(procedure);
                continue;
            }
            let first = parts.terms.len() - node.kids.len();
            let term = self.term(node.action, &parts.terms[first..], &node.span)?;
            parts.terms.truncate(first);
            parts.terms.extend(
                term.map(|term| term.at(Some(node.span.clone()).filter(|span| keeps_places && !span.is_empty()))),
            );
        }
        Ok(parts)
    }
}

/// The outputs of a step that are those of `procedure`, which may be a last step of another shape.
pub fn step_outputs(rules: &Rules, procedure: usize, outputs: Vec<Term>) -> Vec<Term> {
    let Some(last) = rules.notation.last_step(procedure) else { return outputs };
    let mut all = vec![rules.grammar.node(last.state, Data::of(&outputs))];
    all.resize(rules.procedures[last.step].outputs, rules.grammar.node(last.filler, Data::Nothing));
    all
}
