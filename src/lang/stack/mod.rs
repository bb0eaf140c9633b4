//! The stack language with lexically scoped closures.

mod configuration;
mod exercises;
mod inspect;
mod machine;
mod panics;
mod parse;
mod print;
mod record_views;
mod rules;
mod session;
mod stack_bottom;
mod step;
mod syntax;
mod syntax_errors;
mod tree;
mod value;
mod vocabulary;
mod why;

use std::rc::Rc;
use std::sync::LazyLock;

use crate::semantics::{Entry, Language, Lexicon, Result, RuleEntry, Session, Template, Tree};

/// The keywords are symbols too, because they need no space around them: `xTrue` is two tokens.
const LEXICON: Lexicon = Lexicon {
    line_comment: None,
    block_comment: ("(", ")"),
    comments_nest: false,
    quotes: &['"'],
    raw_strings: true,
    keywords: &["Return", "False", "While", "True"],
    symbols: &["Return", "False", "While", "True", "|>", "||", "&&"],
    starts_word: |character| character.is_ascii_lowercase(),
    continues_word: |character| character.is_ascii_lowercase() || character.is_ascii_digit() || character == '_',
    continues_number: |character| character.is_ascii_digit(),
    brackets: &[(":", ";", 1), ("?", ";", 2), ("While", ";", 2)],
};

/// In a written configuration, `::` joins a list and opens no function.
const STATE_LEXICON: Lexicon = Lexicon {
    symbols: &["Return", "False", "While", "True", "|>", "||", "&&", "::"],
    brackets: &[(":", ";", 1), ("?", ";", 2), ("While", ";", 2), ("[", "]", 1)],
    ..LEXICON
};

pub struct Stack;

impl Language for Stack {
    fn name(&self) -> &'static str {
        "stack"
    }

    fn summary(&self) -> &'static str {
        "a stack language with lexically scoped closures"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["my", "stk"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn rules(&self) -> &[RuleEntry] {
        static ENTRIES: LazyLock<Vec<RuleEntry>> = LazyLock::new(rules::entries);
        &ENTRIES
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(session::StackSession::default())
    }

    fn parse_tree(&self, entry: &Entry) -> Result<Tree> {
        tree::of_entry(entry)
    }

    fn check_syntax(&self, entry: &Entry) -> Result<()> {
        parse::entry(&mut syntax::Code::default(), entry).map(drop)
    }

    fn read_state(&self, entry: &Entry) -> Result<Tree> {
        tree::of_state(entry)
    }

    fn program_of_state(&self, entry: &Entry) -> Result<Entry> {
        tree::initial_program(entry)
    }

    fn exercises(&self) -> Vec<Template> {
        Template::grammar(exercises::GRAMMAR).collect()
    }
}
