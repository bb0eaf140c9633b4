//! Programs, values and configurations as text, within a budget.

use super::configuration::{Binding, Configuration};
use super::rules;
use super::syntax::{Code, Command, Program};
use super::value::Value;
use crate::semantics::words::clipped;

/// Closures inside closures are written this deep, which bounds the recursion here and in whoever reads them back.
const DEEPEST_CLOSURE: usize = 100;

/// What is left to write of a program.
enum Piece {
    /// The commands from the first up to the second.
    Commands(Program, Program),
    Semicolon,
}

pub struct Printer<'a> {
    code: &'a Code,
    configuration: &'a Configuration,
    budget: usize,
    depth: usize,
    pub text: String,
    /// Something was left out for want of room.
    pub elided: bool,
}

impl<'a> Printer<'a> {
    pub fn new(code: &'a Code, configuration: &'a Configuration, budget: usize) -> Self {
        Self { code, configuration, budget, depth: 0, text: String::with_capacity(64), elided: false }
    }

    /// Whether the budget is spent. If so, writes the `…` that stands for the rest.
    fn gives_up(&mut self) -> bool {
        let is_spent = self.text.len() >= self.budget || self.depth > DEEPEST_CLOSURE;
        if is_spent {
            self.text.push('…');
            self.elided = true;
        }
        is_spent
    }

    /// A name or a text, either of which can be longer than any budget.
    fn word(&mut self, word: &str) {
        if word.len() <= self.budget {
            return self.text.push_str(word);
        }
        self.text.push_str(&clipped(word, self.budget));
        self.elided = true;
    }

    fn quote(&mut self, text: &str) {
        self.text.push('"');
        self.word(text);
        self.text.push('"');
    }

    pub fn program(&mut self, program: Program) {
        match program {
            Program::EMPTY => self.text.push('ε'),
            _ => self.commands(program, Program::EMPTY),
        }
    }

    /// The commands from `first` up to `stop`.
    pub fn commands(&mut self, first: Program, stop: Program) {
        let start = self.text.len();
        let (mut next, mut pending) = (Some(Piece::Commands(first, stop)), Vec::new());
        while let Some(piece) = next.take().or_else(|| pending.pop()) {
            match piece {
                Piece::Semicolon => self.text.push_str(" ;"),
                Piece::Commands(at, stop) if at == stop => {}
                Piece::Commands(at, stop) => {
                    self.text.push_str(if self.text.len() > start { " " } else { "" });
                    if self.gives_up() {
                        return;
                    }
                    self.head(at);
                    next = Some(Piece::Commands(self.code[at].next, stop));
                    for block in self.blocks(at).into_iter().rev().flatten() {
                        pending.extend(next.replace(block).into_iter().chain([Piece::Semicolon]));
                    }
                }
            }
        }
    }

    fn blocks(&self, at: Program) -> [Option<Piece>; 2] {
        let block = |first, stop| Some(Piece::Commands(first, stop));
        let next = self.code[at].next;
        match self.code[at].command {
            Command::Function { body } => [block(body, Program::EMPTY), None],
            Command::If { then, otherwise } => [block(then, next), block(otherwise, next)],
            Command::While { condition, test, body } => [block(condition, test), block(body, at)],
            _ => [None, None],
        }
    }

    /// A command without the programs inside it.
    pub fn head(&mut self, at: Program) {
        let code = self.code;
        let symbol = match code[at].command {
            Command::Integer(integer) => return self.value(Value::Integer(integer)),
            Command::Boolean(boolean) => return self.value(Value::Boolean(boolean)),
            Command::Debug => return self.quote(code.text(at)),
            Command::Fetch(name) => return self.word(code.name(name)),
            Command::Assign(name) => {
                self.text.push_str("|> ");
                return self.word(code.name(name));
            }
            Command::End => "ε",
            Command::Trace => ".",
            Command::Not => "~",
            Command::If { .. } => "?",
            Command::While { .. } => "While",
            Command::Function { .. } => ":",
            Command::Call => "#",
            Command::Return => "Return",
            binary => rules::operator(binary).map_or("", |operator| operator.symbol),
        };
        self.text.push_str(symbol);
    }

    pub fn value(&mut self, value: Value) {
        match value {
            Value::Integer(integer) => self.text.push_str(itoa::Buffer::new().format(integer)),
            Value::Boolean(boolean) => self.text.push_str(if boolean { "True" } else { "False" }),
            Value::Closure(closure) => {
                self.triple(closure.link, self.configuration.captured(closure), self.code.body(closure.function));
            }
        }
    }

    /// `[i, B, P]`, which is how both a closure and a record are written.
    fn triple(&mut self, link: u32, bindings: impl Iterator<Item = Binding>, program: Program) {
        self.depth += 1;
        self.text.extend(["[", itoa::Buffer::new().format(link), ", "]);
        self.bindings(bindings);
        self.text.push_str(", ");
        self.program(program);
        self.text.push(']');
        self.depth -= 1;
    }

    fn bindings(&mut self, bindings: impl Iterator<Item = Binding>) {
        self.text.push('[');
        for (index, (name, value)) in bindings.enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            if self.gives_up() {
                break;
            }
            self.word(self.code.name(name));
            self.text.push_str(" = ");
            self.value(value);
        }
        self.text.push(']');
    }

    /// `a :: b :: `, and whether there was room for it all and for a tail.
    fn list<T>(&mut self, items: impl Iterator<Item = T>, write: impl Fn(&mut Self, T)) -> bool {
        for item in items {
            if self.gives_up() {
                return false;
            }
            write(self, item);
            self.text.push_str(" :: ");
        }
        true
    }

    pub fn stack(&mut self) {
        if self.list(self.configuration.values(), Self::value) {
            self.text.push('∅');
        }
    }

    pub fn environment(&mut self) {
        let Self { code, configuration, .. } = *self;
        let fits = self.list(configuration.records.iter().enumerate().rev(), |printer, (index, record)| {
            printer.triple(record.link, configuration.bindings(index + 1, 0), code[record.call].next);
        });
        if fits {
            self.bindings(configuration.bindings(0, 0));
        }
    }

    /// ⟨S, E, T, P⟩, where `T` is `output`, newest first, and then `older`. Each part has the budget to itself.
    pub fn configuration(&mut self, output: &[String], older: &str, program: Program) {
        let share = self.budget;
        let next_part = |printer: &mut Self| {
            printer.text.push_str(", ");
            printer.budget = printer.text.len().saturating_add(share);
        };
        self.text.push('⟨');
        self.stack();
        next_part(self);
        self.environment();
        next_part(self);
        if self.list(output.iter().rev(), |printer, line| printer.quote(line)) {
            self.text.push_str(older);
        }
        next_part(self);
        self.program(program);
        self.text.push('⟩');
    }
}
