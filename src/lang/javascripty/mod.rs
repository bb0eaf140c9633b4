//! JavaScripty: jsy3, jsy4 and jsy5, which share everything but some of their rules.

mod binding;
mod display;
mod eval;
mod exercises;
mod fast_path;
mod inspect;
mod operators;
mod parse;
mod parse_signatures;
mod print;
mod rules;
mod search;
mod step;
mod syntax;
mod syntax_errors;
mod text;
mod tree;
mod types;
mod typing;
mod value;

use std::rc::Rc;
use std::sync::OnceLock;

use self::syntax::{JavaScripty, Level, Program, Tables};
use crate::engine::{Builder, TermSession};
use crate::semantics::{BindingTool, Entry, Language, Lexicon, Result, RuleEntry, Session, Template, Tree};

fn is_letter(character: char) -> bool {
    character == '_'
        || character == '$'
        || (character.is_alphabetic() && !('\u{fb00}'..='\u{fb06}').contains(&character))
}

static LEXICON: Lexicon = Lexicon {
    line_comment: Some("//"),
    block_comment: ("/*", "*/"),
    comments_nest: false,
    quotes: &['"', '\''],
    raw_strings: false,
    keywords: &["const", "var", "function", "return", "true", "false", "undefined", "null", "interface"],
    symbols: &["===", "!==", "==", "!=", "=>", "<=", ">=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "**"],
    starts_word: is_letter,
    continues_word: |character| is_letter(character) || character.is_ascii_digit(),
    continues_number: |character| character.is_ascii_hexdigit() || matches!(character, '.' | 'x' | 'X'),
    brackets: &[("(", ")", 1), ("{", "}", 1)],
};

/// One level, as a language.
pub struct Dialect {
    level: Level,
    rules: OnceLock<Vec<RuleEntry>>,
}

pub fn dialects() -> Vec<Rc<dyn Language>> {
    let dialect = |level| Rc::new(Dialect { level, rules: OnceLock::new() }) as Rc<dyn Language>;
    [Level::Jsy3, Level::Jsy4, Level::Jsy5].map(dialect).into()
}

impl Language for Dialect {
    fn name(&self) -> &'static str {
        self.level.name()
    }

    fn summary(&self) -> &'static str {
        match self.level {
            Level::Jsy3 => "JavaScripty, untyped, with conversions",
            Level::Jsy4 => "JavaScripty, typed, with immutable objects",
            Level::Jsy5 => "JavaScripty with memory, passing modes, casts and interfaces",
        }
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["jsy"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn rules(&self) -> &[RuleEntry] {
        self.rules.get_or_init(|| rules::of_level(self.level))
    }

    fn session(&self) -> Rc<dyn Session> {
        TermSession::<JavaScripty>::empty(Tables::new(self.level))
    }

    fn parse_tree(&self, entry: &Entry) -> Result<Tree> {
        tree::of_entry(self.level, entry)
    }

    fn check_syntax(&self, entry: &Entry) -> Result<()> {
        Builder::alone(&mut Program::new(Tables::new(self.level)), entry).map(drop)
    }

    fn read_state(&self, entry: &Entry) -> Result<Tree> {
        tree::of_state(self.level, entry)
    }

    fn is_outgrown_by(&self, text: &str) -> bool {
        let mut previous = "";
        LEXICON.code_tokens(text).any(|token| match (std::mem::replace(&mut previous, token.text), token.text) {
            (_, "var" | "null" | "interface") => self.level < Level::Jsy5,
            (":", "number" | "bool" | "boolean" | "string" | "Undefined") => self.level < Level::Jsy4,
            _ => false,
        })
    }

    fn rival_semantics(&self) -> Option<[&'static str; 2]> {
        (self.level == Level::Jsy3).then_some(["static (small steps)", "dynamic (big steps)"])
    }

    fn binding_tool(&self, tool: &BindingTool, entry: &Entry) -> Result<String> {
        binding::apply(self.level, tool, entry)
    }

    fn exercises(&self) -> Vec<Template> {
        exercises::of_level(self.level)
    }
}
