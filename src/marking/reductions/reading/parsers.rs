//! What the reader asks of the languages that a file may be in.

use std::rc::Rc;

use super::definitions::Definitions;
use super::phrase::{Likelihood, Phrase};
use super::terms::TermReader;
use crate::lang::lowest_fitting;
use crate::marking::text::cleaned::{Cleaned, Excerpt};
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::{Diagnostic, Entry, Fault, Language, Lexicon, Limits, Machine, Result, Span, Tree};

/// Languages with one lexicon, in the order to try them on a first term.
#[derive(Clone, Copy)]
pub struct Parsers<'a> {
    pub languages: &'a [Rc<dyn Language>],
    pub terms: &'a TermReader,
    pub definitions: &'a Definitions,
}

/// A first term, ready to run.
pub struct Start {
    pub language: Rc<dyn Language>,
    pub machine: Box<dyn Machine>,
    pub excerpt: Excerpt,
    pub program: Entry,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Syntax {
    Broken,
    Unfinished,
    Complete,
}

impl Parsers<'_> {
    pub fn lexicon(&self) -> &Lexicon {
        self.languages[0].lexicon()
    }

    pub fn rules(&self) -> &RuleNames {
        &self.terms.rules
    }

    pub fn limits(&self) -> Limits {
        self.terms.limits
    }

    pub fn excerpt(&self, whole: &Rc<Cleaned>, span: Span) -> Excerpt {
        Excerpt::new(whole, span, &self.terms.limits)
    }

    /// The phrase's term as a state of any of the languages, or else how near it is to being one.
    pub fn state(
        &self,
        whole: &Rc<Cleaned>,
        phrase: &Phrase,
        is_due: bool,
    ) -> std::result::Result<(Rc<Tree>, Span), Syntax> {
        let mut best = Syntax::Broken;
        for reading in phrase.readings(whole, self.rules(), None) {
            // Where no term is due, `2 steps are left` is a sentence and not a term with a remark.
            if reading.is_loose && !is_due {
                continue;
            }
            let excerpt = self.excerpt(whole, reading.term);
            for language in self.languages {
                match self.terms.state(&**language, &excerpt) {
                    Ok(tree) => return Ok((tree, excerpt.span)),
                    Err(error) if error.unfinished && reading.likelihood == Likelihood::Likely => {
                        best = Syntax::Unfinished;
                    }
                    Err(_) => {}
                }
            }
        }
        Err(best)
    }

    pub fn syntax(&self, whole: &Rc<Cleaned>, span: &Span, is_due: bool) -> Syntax {
        self.state(whole, &Phrase::new(span.clone()), is_due).err().unwrap_or(Syntax::Complete)
    }

    /// Whether the phrase is a state and no program, as a stack configuration is.
    pub fn is_only_a_state(&self, whole: &Rc<Cleaned>, phrase: &Phrase) -> bool {
        self.start(whole, phrase, None).is_ok_and(|start| start.language.check_syntax(&start.excerpt.entry).is_err())
    }

    /// Whether the phrase is a program that takes no step.
    pub fn is_final(&self, whole: &Rc<Cleaned>, phrase: &Phrase) -> bool {
        self.start(whole, phrase, None).is_ok_and(|start| start.machine.ending().is_some())
    }

    /// `named`, or else the language that `excerpt` calls for.
    pub fn language_of(&self, excerpt: &Excerpt, named: Option<&Rc<dyn Language>>) -> Rc<dyn Language> {
        named.cloned().unwrap_or_else(|| lowest_fitting(self.languages, &excerpt.entry))
    }

    /// Starts `excerpt` under the definitions above `offset`.
    pub fn start_at(&self, excerpt: Excerpt, offset: usize, named: Option<&Rc<dyn Language>>) -> Result<Start> {
        let start = || {
            let language = self.language_of(&excerpt, named);
            let program = language.program_of_state(&excerpt.entry)?;
            let machine = self.definitions.session_at(&*language, offset).start(&program)?;
            Ok(Start { language, machine, excerpt: excerpt.clone(), program })
        };
        let setting = (named.map(|language| language.name()), self.definitions.count_above(offset));
        self.terms.started(setting, excerpt.text(), start).map_err(|error| excerpt.relocate(error))
    }

    /// Starts the phrase's term in `named`, or else in the language that it calls for.
    pub fn start(&self, whole: &Rc<Cleaned>, phrase: &Phrase, named: Option<&Rc<dyn Language>>) -> Result<Start> {
        let mut failure: Option<Diagnostic> = None;
        for reading in phrase.readings(whole, self.rules(), None) {
            match self.start_at(self.excerpt(whole, reading.term), phrase.span.start, named) {
                Ok(start) => return Ok(start),
                // That a reading is ill typed says more than that another is no term.
                Err(error) if error.fault == Fault::Type && !reading.is_loose => {
                    failure = failure.filter(|earlier| earlier.fault != Fault::Syntax).or(Some(error));
                }
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        Err(failure.unwrap_or_else(|| Diagnostic::syntax(whole.place(&phrase.span), "there is no term here")))
    }

    /// The phrase's other first terms, where a word may be code or a rule's name.
    pub fn other_starts(
        &self,
        whole: &Rc<Cleaned>,
        phrase: &Phrase,
        likeliest: &Span,
        language: &Rc<dyn Language>,
    ) -> Vec<Start> {
        let end = whole.code(phrase.span.clone()).end;
        let is_fair = |term: &Span| term.end > likeliest.end || self.rules().is_label(&whole.text[term.end..end]);
        let terms = phrase.readings(whole, self.rules(), None).into_iter().map(|reading| reading.term);
        let terms = terms.filter(|term| term != likeliest && is_fair(term));
        terms.filter_map(|term| self.start_at(self.excerpt(whole, term), end, Some(language)).ok()).collect()
    }
}
