//! The two traits that make a language: what it is, and what it remembers between entries.

use std::rc::Rc;

use super::{
    Diagnostic, Judgment, Lexicon, Limits, Machine, MemoryMap, Recorder, Result, RuleEntry, RunContext, Source,
    StackView, Tree,
};

/// How a text is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A whole program.
    Program,
    /// Part of a session, so declarations alone will do.
    Fragment,
    /// A fragment typed at the prompt, with the prompt's conveniences.
    Prompt,
}

#[derive(Clone)]
pub struct Entry {
    pub source: Rc<Source>,
    pub form: Form,
    pub limits: Limits,
}

impl Entry {
    pub fn program(source: Rc<Source>, limits: Limits) -> Self {
        Self { source, form: Form::Program, limits }
    }
}

/// What an entry has to show.
#[derive(Debug, Default)]
pub struct Answer {
    /// A line for each name that it declared.
    pub declared: Vec<String>,
    pub value: Option<String>,
    pub ty: Option<String>,
    /// It ends in a declaration, so its value is not worth showing at the prompt.
    pub only_declares: bool,
    pub stack: Option<StackView>,
}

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

    fn extensions(&self) -> &'static [&'static str];

    fn lexicon(&self) -> &Lexicon;

    fn rules(&self) -> &[RuleEntry];

    /// An empty environment and memory.
    fn session(&self) -> Rc<dyn Session>;

    /// The parse tree of an entry. Free names are allowed.
    fn parse_tree(&self, entry: &Entry) -> Result<Tree>;

    /// Checks an entry's syntax and nothing more.
    fn check_syntax(&self, entry: &Entry) -> Result<()>;

    /// Reads a state as [`Machine::written`] or a student writes it.
    fn read_state(&self, entry: &Entry) -> Result<Tree>;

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

    fn big_steps_scope_dynamically(&self) -> bool {
        false
    }

    fn binding_tool(&self, _tool: &BindingTool, _entry: &Entry) -> Result<String> {
        Err(Diagnostic::usage(format!("{} has no binding tools; they belong to JavaScripty", self.name())))
    }

    fn exercises(&self) -> Vec<Template>;

    fn has(&self, judgment: Judgment) -> bool {
        self.rules().iter().any(|entry| entry.judgment == judgment)
    }

    /// Fails unless the language has rules for `judgment`.
    fn require(&self, judgment: Judgment) -> Result<()> {
        let rules = if judgment == Judgment::Eval { "big-step" } else { "typing" };
        if self.has(judgment) {
            Ok(())
        } else {
            Err(Diagnostic::usage(format!("{} has no {rules} rules", self.name())))
        }
    }

    fn rule(&self, name: &str) -> Option<&RuleEntry> {
        self.rules().iter().find(|entry| entry.rule.is_named(name))
    }
}

/// An environment and a memory. Nothing changes one: running an entry makes the next, so a failure costs nothing.
pub trait Session {
    /// Parses and checks an entry, and pauses it at step 0.
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>>;

    /// The entry's types. Call only if the language has typing rules.
    fn type_of(&self, _entry: &Entry, _recorder: &mut Recorder) -> Result<Answer> {
        Err(Diagnostic::usage("this language has no typing rules"))
    }

    /// Evaluates by big steps. Call only if the language has them.
    fn evaluate(&self, _entry: &Entry, _host: &mut RunContext, _recorder: &mut Recorder) -> Result<Answer> {
        Err(Diagnostic::usage("this language has no big-step rules"))
    }

    /// A line for each binding, oldest first.
    fn bindings(&self) -> Vec<String>;

    /// The bound names, for completion.
    fn names(&self) -> Vec<String>;

    fn memory_map(&self) -> Option<MemoryMap>;

    /// The stack and records, in a language that has those in place of a memory.
    fn stack(&self) -> Option<StackView> {
        None
    }
}

impl Answer {
    /// About how many characters a structured value may take in a result or in printed output.
    pub const BUDGET: usize = 65_536;
    /// The same, for a result at the prompt.
    pub const SCREEN_BUDGET: usize = 4000;
}
