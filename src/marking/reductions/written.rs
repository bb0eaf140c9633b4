//! One problem of a file, read in the language that it is marked in.

use std::rc::Rc;

use super::naming::Names;
use super::reading::{Attempt, Parsers, Phrase, Problem, Start, Vocabulary, WrittenStep, remarks_in};
use crate::lang::Registry;
use crate::marking::text::cleaned::Cleaned;
use crate::marking::verdict::{Judged, Verdict};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Fault, Language, Leaf, Place, Span};

/// What a teacher asks beyond right steps.
#[derive(Clone, Copy, Default)]
pub struct Requirements {
    /// Every step is written out, with nothing left open.
    pub every_step: bool,
    pub rule_names: bool,
    /// The step limit, if one was asked for.
    pub steps: Option<u64>,
}

pub const FORMAT: &str = "write the term, and then a line for each step: `--> TERM`, or `--> TERM   by RULE`";

/// The verdict on text that `error` kept from being read. A parser's advice is about programs, so for a later
/// state it is left out.
pub fn unreadable(error: &Diagnostic, language: &dyn Language, is_program: bool) -> Verdict {
    let mut verdict = Verdict::unreadable(0, error);
    let Some(place) = error.place.as_ref().filter(|_| error.fault != Fault::Limit) else { return verdict };
    let (line, language) = (place.line(), language.name());
    verdict.message = match error.fault {
        _ if place.span.is_empty() && !error.unfinished => format!("a term is missing on line {line}"),
        Fault::Syntax => format!("line {line} cannot be read as a term of {language}: {error}"),
        _ => format!("the term on line {line} cannot be run: {error}"),
    };
    verdict.notes.retain(|_| is_program);
    verdict.note(FORMAT)
}

/// What an arrow leads to.
pub struct WrittenState {
    pub term: Attempt,
    pub names: Option<(Names, Place)>,
}

pub struct Written<'a> {
    pub whole: &'a Rc<Cleaned>,
    pub parsers: &'a Parsers<'a>,
    pub registry: &'a Registry,
    pub problem: &'a Problem,
    pub requirements: Requirements,
    vocabulary: Vocabulary,
    /// The first term, without its remarks.
    pub first_term: Span,
}

impl<'a> Written<'a> {
    pub fn new(
        (whole, problem): (&'a Rc<Cleaned>, &'a Problem),
        parsers: &'a Parsers<'a>,
        registry: &'a Registry,
        requirements: Requirements,
        start: &Start,
    ) -> Self {
        let vocabulary = Vocabulary::new(&start.language, [start.excerpt.text(), &parsers.definitions.text]);
        let first_term = if problem.lacks_start { &problem.start.span } else { &start.excerpt.span }.clone();
        Self { whole, parsers, registry, problem, requirements, vocabulary, first_term }
    }

    pub fn attempt(&self, phrase: &Phrase) -> Judged<Attempt> {
        let attempt = self.parsers.terms.attempt(self.whole, phrase, &self.vocabulary);
        attempt.map_err(|error| unreadable(&error, &*self.vocabulary.language, false).into())
    }

    /// The term after arrow `index`, or what stands for it.
    pub fn place(&self, index: usize) -> Place {
        let span = |step: &WrittenStep| step.target.as_ref().map_or(step.arrow.span.clone(), |term| term.span.clone());
        let steps = &self.problem.steps;
        let span = steps.get(index).or(steps.last()).map_or(self.first_term.clone(), span);
        self.whole.place(&self.whole.code(span))
    }

    /// What arrow `index` most likely leads to.
    pub fn state(&self, index: usize, target: &Phrase) -> Judged<WrittenState> {
        Ok(self.with_names(index, target, self.attempt(target)?))
    }

    /// The other ways to read the same.
    pub fn other_states(&self, index: usize, target: &Phrase, likeliest: &WrittenState) -> Vec<WrittenState> {
        let others = self.parsers.terms.others(self.whole, target, &self.vocabulary, &likeliest.term);
        others.into_iter().map(|term| self.with_names(index, target, term)).collect()
    }

    fn with_names(&self, index: usize, target: &Phrase, term: Attempt) -> WrittenState {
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
        WrittenState { names: self.names(on_arrow.chain(beside).collect(), false), term }
    }

    /// The names in `remarks`, each of which may be a comment.
    fn names(&self, remarks: Vec<(Span, bool)>, only_lists: bool) -> Option<(Names, Place)> {
        let rules = self.parsers.rules();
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
            self.vocabulary.language.name()
        );
        Some(Verdict::unreadable(0, &Diagnostic::syntax(place, message)).note(FORMAT))
    }

    /// `verdict` counts steps, so it holds only if the line `passed_over` was not meant as one.
    pub fn unless_passed_over(&self, passed_over: Option<&Span>, verdict: Verdict) -> Verdict {
        passed_over.map_or(verdict, |span| without_arrow(self.whole.place(span)))
    }

    /// `verdict` says that the term after arrow `index` is wrong, which holds only if all that it rests on was read.
    pub fn unless_misread(&self, index: usize, verdict: Verdict) -> Verdict {
        let terms = self.problem.steps[index].target.iter().chain([&self.problem.start]);
        let left_out = terms.filter_map(|term| self.left_out(term)).next();
        left_out.or_else(|| self.unread_definition()).unwrap_or(verdict)
    }

    /// The verdict on a line beside `term` that may be a part of it.
    fn left_out(&self, term: &Phrase) -> Option<Verdict> {
        let line = term.unread.as_ref()?;
        let both = self.parsers.excerpt(self.whole, line.start.min(term.span.start)..line.end.max(term.span.end));
        let language = &*self.vocabulary.language;
        let error = self.parsers.terms.state(language, &both).err()?;
        let error = both.relocate(error);
        let line = self.whole.place(line);
        let message =
            format!("line {} may be a part of the term beside it, which then cannot be read: {error}", line.line());
        Some(Verdict::unreadable(0, &Diagnostic::syntax(error.place.clone().unwrap_or(line), message)).note(FORMAT))
    }

    /// The verdict on text outside the problem that says what a free name of its first term stands for.
    fn unread_definition(&self) -> Option<Verdict> {
        const SIGNS: [&str; 8] = ["=", ":=", "≡", "≜", "is λ", "is \\", "be λ", "be \\"];
        let Problem { start, steps, .. } = self.problem;
        let first = self.attempt(start).ok()?;
        let end = steps.iter().filter_map(|step| step.target.as_ref()).next_back().unwrap_or(start).span.end;
        let text = &self.whole.text;
        let is_explained = |&(at, name): &(usize, &str)| {
            let rest = text[at + name.len()..].trim_start_matches(' ');
            let is_own =
                self.first_term.contains(&at) || (self.first_term.end..end).contains(&at) && rest.starts_with('=');
            !is_own && !text[..at].ends_with(char::is_alphanumeric) && SIGNS.iter().any(|sign| rest.starts_with(sign))
        };
        let language = &*self.vocabulary.language;
        let defined = self.parsers.definitions.session_at(language, start.span.start).names();
        let names =
            first.tree.nodes.iter().filter(|node| node.leaf == Some(Leaf::Name) && !defined.contains(&node.label));
        let mentions = names.take(20).flat_map(|node| text.match_indices(&*node.label));
        let (at, name) = mentions.filter(|_| !language.lexicon().symbols.contains(&"=")).find(is_explained)?;
        let place = self.whole.place(&(at..at + name.len()));
        let message = format!("line {} may define {}, but it is not read as a definition", place.line(), quoted(name));
        let hint = "write `NAME = TERM` on a line of its own, above the reduction";
        Some(Verdict::unreadable(0, &Diagnostic::syntax(place, message)).note(hint))
    }
}

pub fn without_arrow(place: Place) -> Verdict {
    let message = format!("line {} may be a step or a problem, but it has no arrow that is known", place.line());
    Verdict::unreadable(0, &Diagnostic::syntax(place, message)).note(FORMAT)
}
