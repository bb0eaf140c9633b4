//! mini-Scala: a typed language with variables, lazy values, recursive functions and traits.

mod eval;
mod exercises;
mod fast_path;
mod grammar;
mod inspect;
mod judging;
mod judgment_text;
mod parse;
mod parse_declarations;
mod print;
mod result_text;
mod rules;
mod search;
mod statements;
mod step;
mod syntax;
mod syntax_errors;
mod tree;
mod type_text;
mod types;
mod typing;
mod value;
mod written_values;

use std::rc::Rc;
use std::sync::LazyLock;

use self::grammar::LEXICON;
use self::syntax::Program;
pub use self::syntax::Scala;
use self::types::Types;
use crate::engine::judging::TermJudge;
use crate::engine::{Builder, TermSession};
use crate::semantics::{
    Entry, Judge, JudgmentKind, Language, Lexicon, Limits, Result, RuleEntry, Session, Template, Tree,
};

static RULES: LazyLock<Vec<RuleEntry>> = LazyLock::new(rules::all);

impl Language for Scala {
    fn name(&self) -> &'static str {
        "scala"
    }

    fn summary(&self) -> &'static str {
        "mini-Scala, typed, with variables, lazy values and traits"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["scala", "sc"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn rules(&self) -> &[RuleEntry] {
        &RULES
    }

    fn judge(&self, limits: &Limits) -> Option<Box<dyn Judge>> {
        Some(TermJudge::<Self>::boxed(Types::default, &RULES, limits))
    }

    /// Building the rule book would take most of the time of a short run.
    fn has(&self, judgment: JudgmentKind) -> bool {
        matches!(judgment, JudgmentKind::Step | JudgmentKind::Eval | JudgmentKind::Type)
    }

    fn session(&self) -> Rc<dyn Session> {
        TermSession::<Self>::empty(Types::default())
    }

    fn syntax_summary(&self) -> String {
        include_str!("summary.txt").to_owned()
    }

    fn parse_tree(&self, entry: &Entry) -> Result<Tree> {
        tree::of_entry(entry)
    }

    fn check_syntax(&self, entry: &Entry) -> Result<()> {
        Builder::alone(&mut Program::new(Types::default()), entry).map(drop)
    }

    fn read_state(&self, entry: &Entry) -> Result<Tree> {
        tree::of_state(entry)
    }

    fn extends(&self, previous: &str, line: &str) -> bool {
        let opening = LEXICON.code_tokens(line).take(2).map(|token| token.text);
        opening.eq(["case", "class"]) && parse::ends_in_trait(previous)
    }

    fn has_calls_and_cells(&self) -> bool {
        true
    }

    fn exercises(&self) -> Vec<Template> {
        Template::grammar(exercises::GRAMMAR).collect()
    }
}
