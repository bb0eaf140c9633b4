//! A dialect, as the rest of the program sees it.

use std::rc::Rc;
use std::sync::OnceLock;

use super::dialect::{DIALECTS, Dialect};
use super::features::Feature::{Conversions, Memory, Types};
use super::syntax::grammar::LEXICON;
use super::syntax::terms::{JavaScripty, Program, Tables};
use super::syntax::{summary, tree, warnings};
use super::{binding, exercises};
use crate::engine::judging::TermJudge;
use crate::engine::{Builder, TermSession};
use crate::semantics::{
    BindingTool, Diagnostic, Entry, Judge, JudgmentKind, Language, Lexicon, Limits, Result, RuleEntry, Session,
    Template, Tree,
};

struct DialectLanguage {
    dialect: &'static Dialect,
    rules: &'static OnceLock<Vec<RuleEntry>>,
}

impl DialectLanguage {
    fn rule_book(&self) -> &'static [RuleEntry] {
        self.rules.get_or_init(|| self.dialect.rule_book())
    }
}

pub fn dialects() -> Vec<Rc<dyn Language>> {
    static BOOKS: [OnceLock<Vec<RuleEntry>>; DIALECTS.len()] = [const { OnceLock::new() }; DIALECTS.len()];
    DIALECTS.iter().zip(&BOOKS).map(|(dialect, rules)| Rc::new(DialectLanguage { dialect, rules }) as _).collect()
}

impl Language for DialectLanguage {
    fn name(&self) -> &'static str {
        self.dialect.name
    }

    fn aliases(&self) -> &'static [&'static str] {
        self.dialect.aliases
    }

    fn edition(&self) -> Option<&'static str> {
        Some(self.dialect.edition)
    }

    fn summary(&self) -> &'static str {
        self.dialect.summary
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["jsy"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn rules(&self) -> &[RuleEntry] {
        self.rule_book()
    }

    fn judge(&self, limits: &Limits) -> Option<Box<dyn Judge>> {
        let dialect = self.dialect;
        Some(TermJudge::<JavaScripty>::boxed(move || Tables::new(dialect), self.rule_book(), limits))
    }

    /// Building the rule book would take most of the time of a short run.
    fn has(&self, judgment: JudgmentKind) -> bool {
        self.dialect.statements().any(|(own, _)| own == judgment)
    }

    fn session(&self) -> Rc<dyn Session> {
        TermSession::<JavaScripty>::empty(Tables::new(self.dialect))
    }

    fn parse_tree(&self, entry: &Entry) -> Result<Tree> {
        tree::of_entry(self.dialect, entry)
    }

    fn check_syntax(&self, entry: &Entry) -> Result<()> {
        Builder::alone(&mut Program::new(Tables::new(self.dialect)), entry).map(drop)
    }

    fn syntax_summary(&self) -> String {
        summary::of_dialect(self.dialect)
    }

    fn warnings(&self, entry: &Entry) -> Vec<Diagnostic> {
        warnings::dropped_values(self.dialect, entry)
    }

    fn read_state(&self, entry: &Entry) -> Result<Tree> {
        tree::of_state(self.dialect, entry)
    }

    fn program_of_state(&self, entry: &Entry) -> Result<Entry> {
        tree::initial_program(self.dialect, entry)
    }

    fn is_outgrown_by(&self, text: &str) -> bool {
        let mut previous = "";
        LEXICON.code_tokens(text).any(|token| match (std::mem::replace(&mut previous, token.text), token.text) {
            (_, "var" | "null" | "interface") => !self.dialect.has(Memory),
            (":", "number" | "bool" | "boolean" | "string" | "Undefined") => !self.dialect.has(Types),
            _ => false,
        })
    }

    fn rival_semantics(&self) -> Option<[&'static str; 2]> {
        self.dialect.has(Conversions).then_some(["static (small steps)", "dynamic (big steps)"])
    }

    fn has_calls_and_cells(&self) -> bool {
        true
    }

    fn binding_tool(&self, tool: &BindingTool, entry: &Entry) -> Option<Result<String>> {
        Some(binding::apply(self.dialect, tool, entry))
    }

    fn exercises(&self) -> Vec<Template> {
        exercises::of_dialect(self.dialect)
    }
}
