//! Runs a program within a problem's budget, and compares what two runs gave.

use std::rc::Rc;

use crate::semantics::tree::{Comparer, Leaf, Tree};
use crate::semantics::words::{listed, quoted};
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, JudgmentKind, Language, Limits, Observer, Recorder, Result, RunContext, Session,
    Source, ViewOptions,
};

/// A language with a problem's definitions and budget.
#[derive(Clone)]
pub struct Workbench {
    pub language: Rc<dyn Language>,
    /// As the assignment names it.
    pub name: String,
    /// The files that it was read from, unless it is built in.
    pub files: Vec<Rc<Source>>,
    pub is_rule_file: bool,
    pub definitions: String,
    pub limits: Limits,
}

#[derive(Clone)]
pub struct Value {
    /// As `run` prints it.
    pub shown: String,
    /// The last state in full, which tells apart functions that print alike.
    pub state: Option<String>,
    pub ty: Option<String>,
}

/// How a run ended within its budget.
#[derive(Clone)]
pub struct Outcome {
    /// An error is the program's own: a type error, or one at run time.
    pub ending: Result<Value>,
    pub printed: Vec<String>,
    /// Nothing for a language without small steps.
    pub steps: Option<u64>,
}

impl Outcome {
    /// What it did, in words that follow the program.
    pub fn account(&self) -> String {
        let ending = match &self.ending {
            Ok(value) if value.shown.is_empty() => "ends".to_owned(),
            Ok(value) => format!("gives {}", quoted(&value.shown)),
            Err(error) if error.message.is_empty() => "fails".to_owned(),
            Err(error) => format!("fails ({})", error.message),
        };
        let lines: Vec<String> = self.printed.iter().map(|line| quoted(line)).collect();
        if lines.is_empty() { ending } else { format!("prints {} and {ending}", listed(&lines, "then")) }
    }
}

/// Keeps what a run prints, up to the limit.
struct Printout {
    lines: Vec<String>,
    bytes: usize,
    limits: Limits,
}

impl Observer for Printout {
    fn print(&mut self, line: &str) -> Result<()> {
        self.bytes += line.len() + size_of::<String>();
        if self.bytes > self.limits.output_bytes() {
            return Err(self.limits.too_much_output());
        }
        self.lines.push(line.to_owned());
        Ok(())
    }
}

/// Whether a run begins with the language's type check.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checking {
    Checked,
    Unchecked,
}

impl Workbench {
    pub fn alone(&self, text: &str) -> Entry {
        Entry::program(Source::typed(text), self.limits)
    }

    /// `text` as a program, under the definitions.
    pub fn entry(&self, text: &str) -> Entry {
        let definitions = self.definitions.trim();
        if definitions.is_empty() {
            return self.alone(text);
        }
        // Without the semicolon, a bracket that starts `text` would call the last definition.
        let parted = (!self.is_rule_file).then(|| self.alone(&format!("{definitions}\n;{text}")));
        let parted = parted.filter(|entry| self.language.check_syntax(entry).is_ok());
        parted.unwrap_or_else(|| self.alone(&format!("{definitions}\n{text}")))
    }

    /// Fails unless `answer` is a program, alone or under the definitions. The error's place is in the answer.
    pub fn check_syntax(&self, answer: &Rc<Source>) -> Result<()> {
        let alone = self.language.check_syntax(&Entry::program(Rc::clone(answer), self.limits));
        alone.or_else(|error| self.language.check_syntax(&self.entry(&answer.text)).map_err(|_| error))
    }

    pub fn run(&self, text: &str) -> Result<Outcome> {
        self.run_in(&*self.language.session(), &self.entry(text), Checking::Checked)
    }

    /// Runs `entry` by the first kind of rule that the language has. Fails if it cannot be read, or at a limit.
    pub fn run_in(&self, session: &dyn Session, entry: &Entry, checking: Checking) -> Result<Outcome> {
        let mut printout = Printout { lines: Vec::new(), bytes: 0, limits: entry.limits };
        let context = &mut RunContext::new(entry.limits, &mut printout);
        let mut steps = None;
        let ending = if self.language.has(JudgmentKind::Step) {
            let started = match checking {
                Checking::Checked => session.start(entry),
                Checking::Unchecked => session.start_unchecked(entry),
            };
            started.and_then(|mut machine| {
                let finished = machine.finish(context);
                steps = Some(machine.steps());
                finished?;
                let answer = machine.answer(Answer::BUDGET);
                let in_full = ViewOptions { full_functions: true, ..ViewOptions::EXACT };
                // A stack machine's state also holds its bindings, which are no part of its result.
                let state = if answer.stack.is_some() { None } else { machine.written(&in_full, &[]) };
                Ok(Value { state, ..value_of(answer) })
            })
        } else if self.language.has(JudgmentKind::Eval) {
            match checking {
                Checking::Checked => session.evaluate(entry, context, &mut Recorder::off()),
                Checking::Unchecked => session.evaluate_unchecked(entry, context),
            }
            .map(value_of)
        } else {
            session.type_of(entry, &mut Recorder::off()).map(value_of)
        };
        match ending {
            Err(error) if !matches!(error.fault, Fault::Type | Fault::Runtime) => Err(error),
            ending => Ok(Outcome { ending, printed: printout.lines, steps }),
        }
    }

    pub fn type_of(&self, entry: &Entry) -> Result<String> {
        self.language.require(JudgmentKind::Type)?;
        let answer = self.language.session().type_of(entry, &mut Recorder::off())?;
        answer.ty.ok_or_else(|| Diagnostic::usage("this program has no type"))
    }

    /// The term that `text` is, if it leaves nothing open and abbreviates nothing.
    pub fn tree(&self, text: &str) -> Option<Tree> {
        // Alone, braces could be taken for a block.
        let bracketed = text.trim_start().starts_with('{').then(|| format!("({text}\n)"));
        let read = |text: &str| self.language.read_state(&self.alone(text)).ok();
        let tree = bracketed.and_then(|text| read(&text)).or_else(|| read(text))?;
        let is_open = tree.nodes.iter().any(|node| matches!(node.leaf, Some(Leaf::Wildcard | Leaf::Abbreviation)));
        (!is_open).then_some(tree)
    }

    /// Whether the two texts are one term. Nothing if either is no term.
    pub fn are_same_term(&self, first: &str, second: &str) -> Option<bool> {
        Some(Comparer::default().same(&self.tree(first)?, &self.tree(second)?))
    }

    pub fn are_same_value(&self, first: &Value, second: &Value) -> bool {
        let by_states = || self.are_same_term(first.state.as_ref()?, second.state.as_ref()?);
        let by_terms = self.are_same_term(&first.shown, &second.shown).or_else(by_states);
        by_terms.unwrap_or(first.shown == second.shown)
    }

    /// An error and a value differ, and two errors do not.
    pub fn are_same_ending(&self, first: &Outcome, second: &Outcome) -> bool {
        match (&first.ending, &second.ending) {
            (Ok(first), Ok(second)) => self.are_same_value(first, second),
            (first, second) => first.is_err() && second.is_err(),
        }
    }
}

fn value_of(answer: Answer) -> Value {
    let stack = answer.stack.map(|stack| stack.values.join(" :: "));
    let shown = answer.value.or(stack).or(answer.ty.clone()).unwrap_or_default();
    Value { shown, state: None, ty: answer.ty }
}
