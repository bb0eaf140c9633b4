//! One problem of a file, read in the language that it is marked in.

use std::rc::Rc;

use super::naming::Names;
use super::reading::{Attempt, Cleaned, Parsers, Phrase, Problem, Start, Vocabulary, WrittenStep, remarks_in};
use crate::lang::Registry;
use crate::marking::verdict::{Judged, Verdict};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Fault, Language, Place, Span};

/// What a teacher asks beyond right steps.
#[derive(Clone, Copy, Default)]
pub struct Demands {
    /// Every step is written out, with nothing left open.
    pub every_step: bool,
    pub rule_names: bool,
    /// The step limit, if one was asked for.
    pub steps: Option<u64>,
}

pub const FORMAT: &str = "write the term, and then a line for each step: `--> TERM`, or `--> TERM   by RULE`";

/// The verdict on text that `error` kept from being read. A parser's advice is about programs, so it is left out.
pub fn unreadable(error: &Diagnostic, language: &dyn Language) -> Verdict {
    let mut verdict = Verdict::unreadable(0, error);
    let Some(place) = error.place.as_ref().filter(|_| error.fault != Fault::Limit) else { return verdict };
    let (line, language) = (place.line(), language.name());
    verdict.message = match error.fault {
        _ if place.span.is_empty() && !error.unfinished => format!("a term is missing on line {line}"),
        Fault::Syntax => format!("line {line} cannot be read as a term of {language}"),
        _ => format!("the term on line {line} cannot be run: {error}"),
    };
    Verdict { notes: Vec::new(), ..verdict }.note(FORMAT)
}

/// What an arrow leads to.
pub struct Line {
    pub term: Attempt,
    pub names: Option<(Names, Place)>,
}

pub struct Written<'a> {
    pub whole: &'a Rc<Cleaned>,
    pub parsers: &'a Parsers<'a>,
    pub registry: &'a Registry,
    pub problem: &'a Problem,
    pub demands: Demands,
    language: Rc<dyn Language>,
    vocabulary: Vocabulary,
    /// The first term, without its remarks.
    pub first_term: Span,
}

impl<'a> Written<'a> {
    pub fn new(
        (whole, problem): (&'a Rc<Cleaned>, &'a Problem),
        parsers: &'a Parsers<'a>,
        registry: &'a Registry,
        demands: Demands,
        start: &Start,
    ) -> Self {
        let vocabulary = Vocabulary::new(&start.language, start.excerpt.text());
        let (language, first_term) = (Rc::clone(&start.language), start.excerpt.span.clone());
        Self { whole, parsers, registry, problem, demands, language, vocabulary, first_term }
    }

    pub fn attempt(&self, phrase: &Phrase) -> Judged<Attempt> {
        let attempt = phrase.attempt(self.whole, self.parsers.rules, &self.vocabulary, &self.parsers.limits);
        attempt.map_err(|error| unreadable(&error, &*self.language).into())
    }

    /// The term after arrow `index`, or what stands for it.
    pub fn place(&self, index: usize) -> Place {
        let span = |step: &WrittenStep| step.target.as_ref().map_or(step.arrow.span.clone(), |term| term.span.clone());
        let steps = &self.problem.steps;
        let span = steps.get(index).or(steps.last()).map_or(self.first_term.clone(), span);
        self.whole.place(&self.whole.code(span))
    }

    pub fn line(&self, index: usize, target: &Phrase) -> Judged<Line> {
        let term = self.attempt(target)?;
        let steps = &self.problem.steps;
        let after = |phrase: &Phrase| {
            self.attempt(phrase).map_or(Vec::new(), |term| phrase.remarks(self.whole, &term.excerpt.span))
        };
        let at_start = self.problem.start.remarks(self.whole, &self.first_term);
        // Some write each rule beside the term that it is applied to, which leaves the last term without one.
        let is_shifted = self.names(at_start.clone(), true).is_some()
            && steps
                .last()
                .and_then(|last| last.target.as_ref())
                .is_none_or(|last| self.names(after(last), true).is_none());
        let beside = match index.checked_sub(1) {
            _ if !is_shifted => target.remarks(self.whole, &term.excerpt.span),
            None => at_start,
            Some(previous) => steps[previous].target.as_ref().map_or(Vec::new(), after),
        };
        let on_arrow = steps[index].arrow.names.iter().flat_map(|span| remarks_in(self.whole, span.clone()));
        Ok(Line { names: self.names(on_arrow.chain(beside).collect(), false), term })
    }

    /// The names in `remarks`, each of which may be a comment.
    fn names(&self, remarks: Vec<(Span, bool)>, only_lists: bool) -> Option<(Names, Place)> {
        let rules = self.parsers.rules;
        let text = |span: &Span| &self.whole.text[span.clone()];
        let mut found: Vec<_> =
            remarks.iter().map(|(span, is_comment)| (rules.given(text(span)), span, *is_comment)).collect();
        found.retain(|(given, ..)| !given.runs.is_empty());
        // Beside a proper list, a comment that only mentions a rule is a comment.
        let has_list = only_lists || found.iter().any(|(given, _, is_comment)| given.is_list && !is_comment);
        found.retain(|(given, span, is_comment)| {
            !(has_list && (*is_comment || only_lists)) || (given.is_list && rules.opens(text(span)))
        });
        let place = self.whole.place(found.first()?.1);
        let lists = found.into_iter().map(|(mut given, _, is_comment)| {
            given.is_list &= !is_comment || given.runs.len() > 1;
            given
        });
        Some((Names(lists.collect()), place))
    }

    /// The verdict on a term that holds a word which means nothing here, such as `ERROR` or `done`.
    pub fn strange_word(&self, term: &Attempt) -> Option<Verdict> {
        let node = self.vocabulary.strange_word(&term.tree)?;
        let place = term.excerpt.locate(&node.span);
        let message = format!(
            "{} on line {} is no part of the program, nor of {}",
            quoted(&node.label),
            place.line(),
            self.language.name()
        );
        Some(Verdict::unreadable(0, &Diagnostic::syntax(place, message)).note(FORMAT))
    }

    /// `verdict` counts steps, so it holds only if the line `passed_over` was not meant as one.
    pub fn unless_unread(&self, passed_over: Option<&Span>, verdict: Verdict) -> Verdict {
        passed_over.map_or(verdict, |span| without_arrow(self.whole.place(span)))
    }
}

pub fn without_arrow(place: Place) -> Verdict {
    let message = format!("line {} may be a step or a problem, but it has no arrow that is known", place.line());
    Verdict::unreadable(0, &Diagnostic::syntax(place, message)).note(FORMAT)
}
