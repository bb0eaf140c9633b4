//! Judgments and states as text.

use super::code::Rules;
use super::record::Question;
use crate::rule_files::terms::grammar::{NUMBER, Piece};
use crate::rule_files::terms::print::{self, Mark, Printer};
use crate::rule_files::terms::term::{Data, Term};
use crate::semantics::words::interned;
use crate::semantics::{Answer, Claim, Markup, Style, ViewOptions};

/// A hole of a judgment, and then the holes that lead down from it.
pub type Location = Vec<usize>;

const QUOTED: ViewOptions = ViewOptions { budget: 60, ..ViewOptions::BRIEF };

impl Rules {
    /// A part of a judgment whose holes take `terms`, from the hole `first` on; and whether some of it is left out.
    pub fn filled_row(
        &self,
        (row, first): (&[Piece], usize),
        terms: &[Term],
        options: ViewOptions,
        [redex, product]: [Option<&Location>; 2],
    ) -> (Markup, bool) {
        let marks = |hole: usize| {
            [(redex, Style::Redex), (product, Style::Product)]
                .map(|(location, style)| Some(Mark { path: location?.strip_prefix(&[first + hole])?, style }))
        };
        let mut printer = Printer::new(&self.grammar, options).showing_negations();
        printer.row(row, &terms[first.min(terms.len())..], &marks);
        let is_cut = printer.is_cut;
        (printer.finish(), is_cut)
    }

    /// A judgment without its outputs.
    pub fn claim(&self, procedure: usize, inputs: &[Term], options: ViewOptions, redex: Option<&Location>) -> Claim {
        let (procedure, grammar) = (&self.procedures[procedure], &self.grammar);
        let row = procedure.input_row();
        let relation =
            procedure.arrow.and_then(|at| procedure.row[at].terminal).map_or("", |id| interned(&grammar.terminals[id]));
        let part = |row, first| self.filled_row((row, first), inputs, options, [redex, None]).0;
        match row.iter().position(|piece| piece.terminal.is_some() && piece.terminal == grammar.terminal("⊢")) {
            Some(at) => {
                let first = row[..at].iter().filter(|piece| piece.terminal.is_none()).count();
                Claim::new(part(&row[at + 1..], first), relation).under(part(&row[..at], 0).text)
            }
            None => Claim::new(part(row, 0), relation),
        }
    }

    /// The part of a judgment after its arrow.
    pub fn result(
        &self,
        procedure: usize,
        outputs: &[Term],
        options: ViewOptions,
        product: Option<&Location>,
    ) -> Markup {
        self.filled_row((self.procedures[procedure].output_row(), 0), outputs, options, [None, product]).0
    }

    /// A term for a sentence, in backquotes.
    pub fn quote(&self, term: &Term) -> String {
        format!("`{}`", print::written(&self.grammar, term, QUOTED).text)
    }

    /// What stands before a judgment's arrow, or a call, in backquotes.
    pub fn quote_inputs(&self, procedure: usize, inputs: &[Term]) -> String {
        format!(
            "`{}`",
            self.filled_row((self.procedures[procedure].input_row(), 0), inputs, QUOTED, [None, None]).0.text
        )
    }

    pub fn quote_outputs(&self, procedure: usize, outputs: &[Term]) -> String {
        match self.result(procedure, outputs, QUOTED, None).text {
            text if text.is_empty() => "a derivation".to_owned(),
            text => format!("`{text}`"),
        }
    }

    /// `term`, or `?` if there is none.
    fn or_gap(&self, term: Option<&Term>) -> Term {
        term.cloned().unwrap_or_else(|| self.grammar.node(NUMBER, Data::Name(self.grammar.intern(NUMBER, "?"))))
    }

    /// A judgment that is not printed as its inputs, an arrow and its outputs. `?` stands for a missing part.
    pub fn whole_claim(&self, procedure: usize, parts: &[Option<Term>], options: ViewOptions) -> Option<Claim> {
        let own = &self.procedures[procedure];
        let parts: Vec<Term> = parts.iter().map(|part| self.or_gap(part.as_ref())).collect();
        let in_order =
            || (!own.order.is_empty()).then(|| (&own.row[..], own.order.iter().map(|&at| parts[at].clone()).collect()));
        let (row, terms) = self.notation.short_row(procedure, &parts).or_else(in_order)?;
        Some(Claim::new(self.filled_row((row, 0), &terms, options, [None, None]).0, ""))
    }

    /// A judgment in backquotes, with `?` for a missing part.
    pub fn quote_goal(&self, procedure: usize, parts: &[Option<Term>]) -> String {
        let own = &self.procedures[procedure];
        let claim = self.whole_claim(procedure, parts, QUOTED).unwrap_or_else(|| {
            let terms: Vec<Term> = parts.iter().map(|part| self.or_gap(part.as_ref())).collect();
            let (inputs, outputs) = terms.split_at(own.inputs);
            let is_open = own.outputs > 0 && parts[own.inputs..].iter().all(Option::is_none);
            let result = if is_open { "?".into() } else { self.result(procedure, outputs, QUOTED, None) };
            Claim { result, ..self.claim(procedure, inputs, QUOTED, None) }
        });
        format!("`{}`", claim.text())
    }

    /// A whole judgment in backquotes, with `?` for outputs that are not known.
    pub fn quote_judgment(&self, procedure: usize, inputs: &[Term], outputs: Option<&[Term]>) -> String {
        let outputs: Vec<Option<Term>> = outputs.into_iter().flatten().cloned().map(Some).collect();
        self.quote_goal(procedure, &self.procedures[procedure].goal(inputs, &outputs))
    }

    /// A question that has no answer, in backquotes.
    pub fn quote_question(&self, question: &Question) -> String {
        let procedure = &self.procedures[question.procedure];
        match procedure.is_function {
            true => self.quote_inputs(question.procedure, &question.inputs),
            false => self.quote_goal(question.procedure, &procedure.goal(&question.inputs, &question.wanted)),
        }
    }

    /// A judgment or a call that is asked, in backquotes.
    pub fn question(&self, procedure: usize, inputs: &[Term]) -> String {
        match self.procedures[procedure].is_function {
            true => self.quote_inputs(procedure, inputs),
            false => self.quote_judgment(procedure, inputs, None),
        }
    }

    /// The line that `print` makes of a term.
    pub fn printed(&self, term: &Term) -> String {
        match &term.data {
            Data::Text(text) => text.to_string(),
            _ => print::result_text(&self.grammar, term, ViewOptions { budget: Answer::BUDGET, ..ViewOptions::DATA }),
        }
    }
}
