//! What the reader asks of the languages that a file may be in.

use std::rc::Rc;

use super::phrase::Phrase;
use crate::marking::text::cleaned::{Cleaned, Excerpt};
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::{Diagnostic, Entry, Language, Lexicon, Limits, Machine, Result, Span, Tree};

/// Languages with one lexicon, and how to choose among them for a first term.
#[derive(Clone, Copy)]
pub struct Parsers<'a> {
    pub languages: &'a [Rc<dyn Language>],
    pub choose: &'a dyn Fn(&Entry) -> Rc<dyn Language>,
    pub rules: &'a RuleNames,
    pub limits: Limits,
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

    /// The phrase's term as a state of any of the languages, or else how near it is to being one.
    pub fn state(
        &self,
        whole: &Rc<Cleaned>,
        phrase: &Phrase,
        is_due: bool,
    ) -> std::result::Result<(Tree, Span), Syntax> {
        let mut best = Syntax::Broken;
        // Where no term is due, `2 steps are left` is a sentence and not a term with a remark.
        for reading in
            phrase.readings(whole, self.rules, None).into_iter().filter(|reading| is_due || !reading.is_loose)
        {
            let excerpt = Excerpt::new(whole, reading.term, &self.limits);
            for language in self.languages {
                match language.read_state(&excerpt.entry) {
                    Ok(tree) => return Ok((tree, excerpt.span)),
                    Err(error) if error.unfinished => best = Syntax::Unfinished,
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

    /// `named`, or else the language that the phrase calls for.
    pub fn language_of(
        &self,
        whole: &Rc<Cleaned>,
        phrase: &Phrase,
        named: Option<&Rc<dyn Language>>,
    ) -> Rc<dyn Language> {
        named.cloned().unwrap_or_else(|| (self.choose)(&Excerpt::new(whole, phrase.span.clone(), &self.limits).entry))
    }

    /// Starts the phrase's term in `language`, or else in the one that it calls for.
    pub fn start(&self, whole: &Rc<Cleaned>, phrase: &Phrase, language: Option<&Rc<dyn Language>>) -> Result<Start> {
        let mut failure: Option<Diagnostic> = None;
        for reading in phrase.readings(whole, self.rules, None) {
            let excerpt = Excerpt::new(whole, reading.term, &self.limits);
            let language = language.cloned().unwrap_or_else(|| (self.choose)(&excerpt.entry));
            let started = language
                .program_of_state(&excerpt.entry)
                .and_then(|program| Ok((language.session().start(&program)?, program)));
            match started {
                Ok((machine, program)) => return Ok(Start { language, machine, excerpt, program }),
                Err(error) => failure = failure.or(Some(excerpt.relocate(error))),
            }
        }
        Err(failure.unwrap_or_else(|| Diagnostic::syntax(whole.place(&phrase.span), "there is no term here")))
    }
}
