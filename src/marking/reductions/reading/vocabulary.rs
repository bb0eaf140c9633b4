//! The words that the terms of one reduction can hold. Any other starts a remark, or is a slip.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::semantics::{Entry, Language, Leaf, Limits, Source, Tree, TreeNode};

pub struct Vocabulary {
    pub language: Rc<dyn Language>,
    program: FxHashSet<String>,
    /// They have the error markers and the like, which only the rules mention.
    conclusions: OnceCell<String>,
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| next == 'λ' || (!next.is_alphanumeric() && !"_$".contains(next)))
        .filter(|word| word.starts_with(char::is_alphabetic))
}

impl Vocabulary {
    pub fn new<'t>(language: &Rc<dyn Language>, texts: impl IntoIterator<Item = &'t str>) -> Self {
        let program = texts.into_iter().flat_map(words).map(str::to_owned).collect();
        Self { language: Rc::clone(language), program, conclusions: OnceCell::new() }
    }

    /// The first free name in `tree` that is not one of these.
    pub fn strange_word<'t>(&self, tree: &'t Tree) -> Option<&'t TreeNode> {
        let mut names = tree.nodes.iter().filter(|node| node.leaf == Some(Leaf::Name)).take(100);
        names.find(|node| !self.has(node.label.trim_end_matches(['\'', '′'])))
    }

    pub fn has_name(&self, word: &str) -> bool {
        self.program.contains(word) || self.language.lexicon().keywords.contains(&word)
    }

    /// Whether one of the language's own arrows ends in `tag`.
    pub fn has_tag(&self, tag: &str) -> bool {
        let conclusions = self.conclusions();
        conclusions.match_indices(tag).any(|(at, _)| conclusions[..at].ends_with(['→', '⟶', '⟼', '⇝', '↪', '⇒']))
    }

    pub fn has(&self, word: &str) -> bool {
        let is_constant = || {
            let entry = Entry::program(Source::typed(word), Limits::default());
            let machine = self.language.session().start(&entry);
            machine.is_ok_and(|machine| machine.ending().is_some_and(|ending| ending.is_ok()))
        };
        // A renamed variable or an address: one letter, and perhaps a number.
        (word.chars().skip(1).all(char::is_numeric) && !word.starts_with(['α', 'β', 'η', 'δ']))
            || self.has_name(word)
            || (word.len() > 3 && words(self.conclusions()).any(|own| own == word))
            || (word.starts_with(char::is_uppercase) && is_constant())
    }

    fn conclusions(&self) -> &str {
        let rules = self.language.rules();
        self.conclusions.get_or_init(|| rules.iter().map(|entry| format!("{} ", entry.conclusion)).collect())
    }
}
