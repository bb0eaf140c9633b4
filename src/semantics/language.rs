//! What a language is. Six methods are required; the rest add features one at a time.

use std::rc::Rc;

use super::diagnostic::{Diagnostic, Result};
use super::entry::Entry;
use super::judge::Judge;
use super::lexicon::Lexicon;
use super::limits::Limits;
use super::machine::Session;
use super::preface::Preface;
use super::rule::{JudgmentKind, RuleEntry};
use super::rule_name::Rule;
use super::source::Source;
use super::tree::Tree;

pub enum BindingTool {
    Free,
    Rename,
    Lower,
    Substitute { replacement: Rc<Source>, variable: String },
}

/// One way to expand `symbol` in a grammar of exercises, where `‹symbol›` stands for an expansion.
///
/// Exercises start from `exercise`, or from `rare` if a rule is asked for. `‹n›` is a digit, and `‹›` is nothing.
#[derive(Clone, Copy)]
pub struct Template {
    pub symbol: &'static str,
    pub text: &'static str,
}

impl Template {
    /// Reads a grammar written as `symbol ::= text`, one on each line.
    pub fn grammar(lines: &'static str) -> impl Iterator<Item = Self> {
        lines
            .lines()
            .filter_map(|line| line.split_once(" ::= "))
            .map(|(symbol, text)| Self { symbol: symbol.trim(), text })
    }
}

pub trait Language {
    /// The name used by `--lang` and in the prompt.
    fn name(&self) -> &'static str;

    fn summary(&self) -> &'static str;

    fn lexicon(&self) -> &Lexicon;

    fn rules(&self) -> &[RuleEntry];

    /// An empty environment and memory.
    fn session(&self) -> Rc<dyn Session>;

    /// The parse tree of an entry. Free names are allowed.
    fn parse_tree(&self, entry: &Entry) -> Result<Tree>;

    /// Other names that `--lang` takes for it.
    fn aliases(&self) -> &'static [&'static str] {
        &[]
    }

    /// The edition of its course that it belongs to, where the course has had several.
    fn edition(&self) -> Option<&'static str> {
        None
    }

    fn extensions(&self) -> &'static [&'static str] {
        &[]
    }

    /// The concrete syntax, on one screen of 80 by 22.
    fn syntax_summary(&self) -> String {
        String::new()
    }

    /// The grammar and the functions, for the rule book.
    fn preface(&self) -> Preface {
        Preface::default()
    }

    /// Where a rule was written, for one that has no sentence of its own.
    fn origin(&self, _rule: Rule) -> Option<&str> {
        None
    }

    /// Checks an entry's syntax and nothing more.
    fn check_syntax(&self, entry: &Entry) -> Result<()> {
        self.parse_tree(entry).map(drop)
    }

    /// The same for a breakpoint's condition, whose names and types depend on where it is tried.
    fn check_condition(&self, entry: &Entry) -> Result<()> {
        self.check_syntax(entry)
    }

    /// What is allowed in an entry that parses, but is probably not meant.
    fn warnings(&self, _entry: &Entry) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Reads a state as [`Machine::written`](super::Machine::written) or a student writes it.
    fn read_state(&self, entry: &Entry) -> Result<Tree> {
        self.parse_tree(entry)
    }

    /// The program in the first line of a reduction sequence.
    fn program_of_state(&self, entry: &Entry) -> Result<Entry> {
        Ok(entry.clone())
    }

    /// Whether `line` adds to the declaration that ended the entry before it.
    fn extends(&self, _previous: &str, _line: &str) -> bool {
        false
    }

    /// Whether `text`, even if it does not parse, has a word that only a richer language of the family has.
    fn is_outgrown_by(&self, _text: &str) -> bool {
        false
    }

    /// Where the small and the big steps can disagree, a heading for each.
    fn rival_semantics(&self) -> Option<[&'static str; 2]> {
        None
    }

    /// Whether its machines' inspectors know which steps are calls, and which write to a variable.
    fn has_calls_and_cells(&self) -> bool {
        false
    }

    /// What `tool` makes of an entry, in a language that has these tools.
    fn binding_tool(&self, _tool: &BindingTool, _entry: &Entry) -> Option<Result<String>> {
        None
    }

    fn exercises(&self) -> Vec<Template> {
        Vec::new()
    }

    /// The same for an assignment: programs in which each rule does real work, as in a loop that goes round.
    fn aimed_exercises(&self) -> Vec<Template> {
        self.exercises()
    }

    /// What reads, judges and derives its judgments.
    fn judge(&self, _limits: &Limits) -> Option<Box<dyn Judge>> {
        None
    }

    fn has(&self, judgment: JudgmentKind) -> bool {
        self.rules().iter().any(|entry| entry.judgment == judgment)
    }

    /// Fails unless the language has rules for `judgment`.
    fn require(&self, judgment: JudgmentKind) -> Result<()> {
        let rules = match judgment {
            JudgmentKind::Step => "small-step",
            JudgmentKind::Eval => "big-step",
            _ => "typing",
        };
        if self.has(judgment) {
            Ok(())
        } else {
            Err(Diagnostic::usage(format!("{} has no {rules} rules", self.name())))
        }
    }

    fn entry(&self, rule: Rule) -> Option<&RuleEntry> {
        self.rules().iter().find(|entry| entry.rule == rule)
    }

    /// The first rule that a person may mean by `name`.
    fn rule(&self, name: &str) -> Option<&RuleEntry> {
        self.rules().iter().find(|entry| entry.rule.is_named(name))
    }
}
