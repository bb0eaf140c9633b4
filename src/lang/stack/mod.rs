//! The stack language with lexically scoped closures.

mod conditions;
mod configuration;
mod exercises;
mod fast_path;
mod grammar;
mod inspect;
mod inspection;
mod judge;
mod loading;
mod machine;
mod other_projects;
mod outline;
mod panics;
mod parse;
mod print;
mod record_views;
mod rules;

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

use self::grammar::LEXICON;
use crate::semantics::{
    Entry, Judge, JudgmentKind, Language, Lexicon, Limits, Result, RuleEntry, Session, Template, Tree,
};

pub struct Stack;

static ENTRIES: LazyLock<Vec<RuleEntry>> = LazyLock::new(rules::entries);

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
        &ENTRIES
    }

    fn judge(&self, limits: &Limits) -> Option<Box<dyn Judge>> {
        Some(Box::new(judge::StackJudge::new(&ENTRIES, *limits)))
    }

    /// Building the rule book would take most of the time of a short run.
    fn has(&self, judgment: JudgmentKind) -> bool {
        judgment == JudgmentKind::Step
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(machine::StackSession::default())
    }

    fn syntax_summary(&self) -> String {
        include_str!("summary.txt").to_owned()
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

    fn has_calls_and_cells(&self) -> bool {
        true
    }

    fn exercises(&self) -> Vec<Template> {
        Template::grammar(exercises::GRAMMAR).collect()
    }
}
