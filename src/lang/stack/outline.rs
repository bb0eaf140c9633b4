//! A run's configuration as the tree that reading its text would give.

use super::configuration::{Binding, Configuration};
use super::print::{DEEPEST_CLOSURE, Printer};
use super::syntax::{Code, Command, Program};
use super::value::Value;
use crate::semantics::{Leaf, Tree, TreeId, ViewOptions, with_stack};

pub const CONFIGURATION: &str = "configuration";
pub const PROGRAM: &str = "program";
pub const CLOSURE: &str = "closure";
pub const RECORD: &str = "record";
pub const BINDINGS: &str = "bindings";
pub const CONS: &str = "::";
pub const EMPTY: &str = "∅";
pub const PANIC: &str = "panic";

/// ⟨S, E, T, P⟩, where `T` is `output`, newest first. Nothing if a part would be too long to write.
pub fn of_configuration(
    code: &Code,
    configuration: &Configuration,
    output: &[String],
    program: Program,
) -> Option<Tree> {
    let mut outline = Outline { code, configuration, tree: Tree::default(), room: 0, depth: 0 };
    let stack = outline.part(|outline| {
        let values = configuration.values().map(|value| outline.value(value)).collect::<Option<_>>()?;
        outline.list(values, None)
    })?;
    let environment = outline.part(Outline::environment)?;
    let trace = outline.part(|outline| {
        let lines = output.iter().rev().map(|line| outline.add(format!("\"{line}\""), Vec::new()));
        let lines = lines.collect::<Option<_>>()?;
        outline.list(lines, None)
    })?;
    let program = outline.part(|outline| outline.commands(program, Program::EMPTY))?;
    outline.tree.redex = outline.tree[program].children.first().copied();
    outline.tree.add(CONFIGURATION, vec![stack, environment, trace, program], 0..0);
    Some(outline.tree)
}

pub fn of_panic() -> Tree {
    let mut tree = Tree::default();
    tree.add(PANIC, Vec::new(), 0..0);
    tree
}

struct Outline<'a> {
    code: &'a Code,
    configuration: &'a Configuration,
    tree: Tree,
    /// About how many more characters the part in hand may take.
    room: usize,
    /// How many closures lie around the node in hand.
    depth: usize,
}

impl Outline<'_> {
    fn part(&mut self, build: impl FnOnce(&mut Self) -> Option<TreeId>) -> Option<TreeId> {
        self.room = ViewOptions::EXACT.budget;
        build(self)
    }

    fn add(&mut self, label: impl Into<String>, children: Vec<TreeId>) -> Option<TreeId> {
        let label = label.into();
        self.room = self.room.checked_sub(if children.is_empty() { label.len() } else { 1 })?;
        Some(self.tree.add(label, children, 0..0))
    }

    /// `a :: b :: tail`, which is empty unless it is given.
    fn list(&mut self, items: Vec<TreeId>, tail: Option<TreeId>) -> Option<TreeId> {
        let tail = tail.or_else(|| self.add(EMPTY, Vec::new()))?;
        items.into_iter().rev().try_fold(tail, |tail, head| self.add(CONS, vec![head, tail]))
    }

    fn environment(&mut self) -> Option<TreeId> {
        let (code, configuration) = (self.code, self.configuration);
        let mut records = Vec::new();
        for (index, record) in configuration.records.iter().enumerate().rev() {
            let bindings = configuration.bindings(index + 1, 0);
            records.push(self.triple(RECORD, record.link, bindings, code[record.call].next)?);
        }
        let globals = self.bindings(configuration.bindings(0, 0))?;
        self.list(records, Some(globals))
    }

    fn value(&mut self, value: Value) -> Option<TreeId> {
        match value {
            Value::Integer(_) | Value::Boolean(_) => self.add(value.to_string(), Vec::new()),
            Value::Closure(closure) => {
                let captured = self.configuration.captured(closure);
                self.triple(CLOSURE, closure.link, captured, self.code.body(closure.function))
            }
        }
    }

    /// `[i, B, P]`
    fn triple(
        &mut self,
        label: &str,
        link: u32,
        bindings: impl Iterator<Item = Binding>,
        program: Program,
    ) -> Option<TreeId> {
        if self.depth > DEEPEST_CLOSURE {
            return None;
        }
        self.depth += 1;
        let link = self.add(link.to_string(), Vec::new())?;
        let children = vec![link, self.bindings(bindings)?, self.commands(program, Program::EMPTY)?];
        self.depth -= 1;
        self.add(label, children)
    }

    fn bindings(&mut self, bindings: impl Iterator<Item = Binding>) -> Option<TreeId> {
        let mut children = Vec::new();
        for (name, value) in bindings {
            let value = self.value(value)?;
            children.push(self.add(self.code.name(name), vec![value])?);
        }
        Some(self.tree.add_special(Leaf::Unordered, BINDINGS, children, 0..0))
    }

    /// The commands from `at` up to `stop`.
    fn commands(&mut self, mut at: Program, stop: Program) -> Option<TreeId> {
        let mut commands = Vec::new();
        while at != stop && self.code[at].command != Command::End {
            let blocks = self.code.blocks(at).into_iter().flatten();
            let blocks = with_stack(|| blocks.map(|(first, stop)| self.commands(first, stop)).collect::<Option<_>>())?;
            let mut printer = Printer::new(self.code, self.configuration, usize::MAX);
            printer.head(at);
            commands.push(self.add(printer.text, blocks)?);
            at = self.code[at].next;
        }
        Some(self.tree.add(PROGRAM, commands, 0..0))
    }
}
