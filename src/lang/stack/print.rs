//! Programs, values and configurations as text, within a budget.

use super::configuration::{Binding, Configuration};
use super::rules;
use super::syntax::{Code, Command, Program};
use super::value::Value;
use crate::semantics::words::clipped;
use crate::semantics::{Cue, Group, Markup};

/// Closures inside closures are written this deep, which bounds the recursion here and in whoever reads them back.
pub const DEEPEST_CLOSURE: usize = 100;

/// What is left to write of a program.
enum Piece {
    /// The commands from the first up to the second, after the space or the break that is given.
    Commands(Program, Program, Gap),
    /// The `;` that ends a block, and whether another follows, as a second branch does.
    Semicolon { opens_another: bool },
    /// The end of the first command.
    FirstEnd,
}

/// What separates a command from the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    /// It is the first of its block.
    First,
    Word,
    /// The one before has used its operands up, as `|> x` and `.` do, so a new statement starts.
    Statement,
}

pub struct Printer<'a> {
    code: &'a Code,
    configuration: &'a Configuration,
    budget: usize,
    depth: usize,
    pub text: String,
    /// Kept only for a program that is to be laid out.
    cues: Option<Vec<(usize, Cue)>>,
    /// Where the first command that was written ends, with the programs inside it.
    first_end: Option<usize>,
    /// Something was left out for want of room.
    pub elided: bool,
}

impl<'a> Printer<'a> {
    pub fn new(code: &'a Code, configuration: &'a Configuration, budget: usize) -> Self {
        Self {
            code,
            configuration,
            budget,
            depth: 0,
            text: String::with_capacity(64),
            cues: None,
            first_end: None,
            elided: false,
        }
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

    /// The remaining program, with its structure if `has_cues`, and where its first command ends.
    pub fn remaining(mut self, program: Program, has_cues: bool) -> (Markup, usize) {
        self.cues = has_cues.then(Vec::new);
        self.cue(&[Cue::Open(Group::Program), Cue::Open(Group::Flow)]);
        self.program(program);
        self.cue(&[Cue::Close, Cue::Close]);
        let end = self.first_end.unwrap_or(self.text.len());
        (Markup { cues: self.cues.unwrap_or_default(), ..self.text.into() }, end)
    }

    fn cue(&mut self, cues: &[Cue]) {
        if let Some(kept) = &mut self.cues {
            kept.extend(cues.iter().map(|&cue| (self.text.len(), cue)));
        }
    }

    /// The commands from `first` up to `stop`.
    pub fn commands(&mut self, first: Program, stop: Program) {
        const OPEN_BLOCK: [Cue; 3] = [Cue::Open(Group::Block), Cue::Break, Cue::Open(Group::Flow)];
        let start = self.text.len();
        let (mut next, mut pending) = (Some(Piece::Commands(first, stop, Gap::First)), Vec::new());
        while let Some(piece) = next.take().or_else(|| pending.pop()) {
            match piece {
                Piece::FirstEnd => self.first_end = Some(self.text.len()),
                Piece::Semicolon { opens_another } => {
                    self.cue(&[Cue::Close, Cue::Align]);
                    self.text.push_str(" ;");
                    self.cue(&[Cue::Close, Cue::Close]);
                    if opens_another {
                        self.cue(&[Cue::Open(Group::List)]);
                        self.cue(&OPEN_BLOCK);
                    }
                }
                Piece::Commands(at, stop, _) if at == stop => {}
                Piece::Commands(at, stop, gap) => {
                    let is_first = self.text.len() == start;
                    self.cue(match gap {
                        Gap::First => &[],
                        Gap::Word => &[Cue::Break],
                        Gap::Statement => &[Cue::Close, Cue::Break, Cue::Open(Group::Flow)],
                    });
                    self.text.push_str(if is_first { "" } else { " " });
                    if self.gives_up() {
                        self.cue(&[Cue::Cut]);
                        let unclosed =
                            pending.iter().filter(|piece| matches!(piece, Piece::Semicolon { opens_another: false }));
                        return unclosed.for_each(|_| self.cue(&[Cue::Close, Cue::Align, Cue::Close, Cue::Close]));
                    }
                    self.head(at);
                    let (command, after) = (self.code[at].command, self.code[at].next);
                    let ends_statement = matches!(
                        command,
                        Command::Assign(_)
                            | Command::Trace
                            | Command::Debug
                            | Command::If { .. }
                            | Command::While { .. }
                    );
                    pending.push(Piece::Commands(after, stop, if ends_statement { Gap::Statement } else { Gap::Word }));
                    pending.extend(is_first.then_some(Piece::FirstEnd));
                    let [one, other] = self
                        .code
                        .blocks(at)
                        .map(|block| block.map(|(first, stop)| Piece::Commands(first, stop, Gap::First)));
                    if let Some(block) = one {
                        self.cue(&[Cue::Open(if other.is_none() { Group::Body } else { Group::List })]);
                        self.cue(&OPEN_BLOCK);
                        pending.push(Piece::Semicolon { opens_another: false });
                        pending.extend(
                            other.into_iter().flat_map(|other| [other, Piece::Semicolon { opens_another: true }]),
                        );
                        next = Some(block);
                    }
                }
            }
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
