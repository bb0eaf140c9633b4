//! Asks a language's parser which readings of a phrase are terms.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::phrase::{Likelihood, Phrase, Reading};
use super::vocabulary::{Vocabulary, words};
use crate::marking::text::cleaned::{Cleaned, Excerpt};
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::{Diagnostic, Language, Leaf, Limits, Result, Tree};

/// A language's name, how many definitions are in force, and a text.
type StartKey = (Option<&'static str>, usize, String);

/// A term as a student wrote it.
#[derive(Clone)]
pub struct Attempt {
    pub tree: Rc<Tree>,
    pub excerpt: Excerpt,
}

type Parsed = Result<Rc<Tree>>;

/// Reads the terms of some languages. A file is read in several ways, so it remembers what the parsers said.
pub struct TermReader {
    pub rules: Rc<RuleNames>,
    pub limits: Limits,
    parsed: RefCell<FxHashMap<(&'static str, String), Parsed>>,
    parsed_bytes: Cell<usize>,
    /// The texts that no run starts from, by the language that was named and the definitions in force.
    unstartable: RefCell<FxHashMap<StartKey, Diagnostic>>,
}

/// Whether `tree` binds `word`.
fn binds(tree: &Tree, word: &str) -> bool {
    tree.nodes.iter().any(|node| {
        words(&node.remark).any(|own| own == word) || (matches!(node.leaf, Some(Leaf::Bound(_))) && node.label == word)
    })
}

impl TermReader {
    pub fn new(rules: Rc<RuleNames>, limits: Limits) -> Self {
        Self { rules, limits, parsed: RefCell::default(), parsed_bytes: Cell::new(0), unstartable: RefCell::default() }
    }

    /// What `start` gives, unless it has failed before on the same text in the same setting.
    pub fn started<T>(
        &self,
        setting: (Option<&'static str>, usize),
        text: &str,
        start: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let key = (setting.0, setting.1, text.to_owned());
        if let Some(error) = self.unstartable.borrow().get(&key) {
            return Err(error.clone());
        }
        start().inspect_err(|error| drop(self.unstartable.borrow_mut().insert(key, error.clone())))
    }

    pub fn state(&self, language: &dyn Language, excerpt: &Excerpt) -> Parsed {
        const MOST_BYTES: usize = 200_000;
        let key = (language.name(), excerpt.text().to_owned());
        let mut parsed = self.parsed.borrow_mut();
        if !parsed.contains_key(&key) {
            if self.parsed_bytes.get() > MOST_BYTES {
                parsed.clear();
                self.parsed_bytes.set(0);
            }
            self.parsed_bytes.set(self.parsed_bytes.get() + key.1.len() + 8);
        }
        parsed.entry(key).or_insert_with(|| language.read_state(&excerpt.entry).map(Rc::new)).clone()
    }

    fn read(&self, whole: &Rc<Cleaned>, reading: &Reading, vocabulary: &Vocabulary) -> Result<Attempt> {
        let excerpt = Excerpt::new(whole, reading.term.clone(), &self.limits);
        let tree = self.state(&*vocabulary.language, &excerpt).map_err(|error| excerpt.relocate(error))?;
        Ok(Attempt { tree, excerpt })
    }

    /// The term that the phrase most likely holds, as a state of the vocabulary's language.
    pub fn attempt(&self, whole: &Rc<Cleaned>, phrase: &Phrase, vocabulary: &Vocabulary) -> Result<Attempt> {
        let mut fallback = None;
        for reading in phrase.readings(whole, &self.rules, Some(vocabulary)) {
            if reading.likelihood == Likelihood::Possible && matches!(fallback, Some(Ok(_))) {
                break;
            }
            match self.read(whole, &reading, vocabulary) {
                Ok(attempt) if reading.doubtful.iter().all(|word| binds(&attempt.tree, word)) => return Ok(attempt),
                Ok(_) if reading.drops_punctuation && matches!(fallback, Some(Ok(_))) => {}
                Ok(attempt) => fallback = Some(Ok(attempt)),
                Err(error) => fallback = fallback.or(Some(Err(error))),
            }
        }
        fallback.unwrap_or_else(|| Err(Diagnostic::syntax(whole.place(&phrase.span), "there is no term here")))
    }

    /// The terms that it may hold instead of `likeliest`. None leaves out more than that does, but for rule names.
    pub fn others(
        &self,
        whole: &Rc<Cleaned>,
        phrase: &Phrase,
        vocabulary: &Vocabulary,
        likeliest: &Attempt,
    ) -> Vec<Attempt> {
        let taken = &likeliest.excerpt.span;
        let mut others = Vec::new();
        let mut has_parsed = false;
        for reading in phrase.readings(whole, &self.rules, Some(vocabulary)) {
            let left_out = &whole.text[reading.term.end.min(taken.end)..whole.code(phrase.span.clone()).end];
            let is_fair = reading.term.end >= taken.end || self.rules.is_label(left_out);
            if reading.term == *taken {
                has_parsed = true;
            } else if is_fair && !(reading.drops_punctuation && has_parsed) {
                let attempt = self.read(whole, &reading, vocabulary).ok();
                has_parsed = attempt.is_some();
                others.extend(attempt);
            }
        }
        others
    }
}
