//! Commands, linked so that "the rest of the program" is one index.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::semantics::Place;

/// A name. Symbols are numbered in the order in which a session first meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

/// A command together with everything that follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Program(pub u32);

impl Program {
    /// ε, which ends every entry and every function body.
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Stands at [`Program::EMPTY`] and nowhere else.
    End,
    Integer(i64),
    Boolean(bool),
    /// Its text stays in the source.
    Debug,
    Trace,
    Add,
    Multiply,
    Divide,
    And,
    Or,
    Not,
    Less,
    Equal,
    /// Each branch runs on into what follows the conditional.
    If {
        then: Program,
        otherwise: Program,
    },
    /// `condition` runs on into `test`, the `? B While C ; B ; ; ;` that the loop unrolls to, whose first
    /// branch is `body`. That in turn runs on into the loop itself.
    While {
        condition: Program,
        test: Program,
        body: Program,
    },
    Fetch(Symbol),
    Assign(Symbol),
    Function {
        body: Program,
    },
    Call,
    Return,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub command: Command,
    pub next: Program,
}

const END: Node = Node { command: Command::End, next: Program::EMPTY };

/// Every command that a session has read. It only grows, so paused runs and closures stay valid.
pub struct Code {
    nodes: Vec<Node>,
    places: Vec<Option<Place>>,
    names: IndexSet<Box<str>, FxBuildHasher>,
}

impl Default for Code {
    fn default() -> Self {
        Self { nodes: vec![END], places: vec![None], names: IndexSet::default() }
    }
}

impl Code {
    /// Makes room for `count` commands in a row, and gives the first.
    pub fn reserve(&mut self, count: usize) -> Program {
        let first = self.nodes.len();
        self.nodes.resize(first + count, END);
        self.places.resize(first + count, None);
        Program(first as u32)
    }

    pub fn define(&mut self, at: Program, node: Node, place: Place) {
        self.nodes[at.0 as usize] = node;
        self.places[at.0 as usize] = Some(place);
    }

    pub fn place(&self, at: Program) -> Option<&Place> {
        self.places[at.0 as usize].as_ref()
    }

    /// What the debug command at `at` prints.
    pub fn text(&self, at: Program) -> &str {
        self.place(at).map_or("", |place| &place.source.text[place.span.start + 1..place.span.end - 1])
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.symbol(name).unwrap_or_else(|| Symbol(self.names.insert_full(name.into()).0 as u32))
    }

    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.names.get_index_of(name).map(|index| Symbol(index as u32))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    /// The commands inside the `: … ;` at `function`.
    pub fn body(&self, function: Program) -> Program {
        match self[function].command {
            Command::Function { body } => body,
            _ => Program::EMPTY,
        }
    }

    /// The programs inside the command at `at`, each as its first command and the one that follows its last.
    pub fn blocks(&self, at: Program) -> [Option<(Program, Program)>; 2] {
        let next = self[at].next;
        match self[at].command {
            Command::Function { body } => [Some((body, Program::EMPTY)), None],
            Command::If { then, otherwise } => [Some((then, next)), Some((otherwise, next))],
            Command::While { condition, test, body } => [Some((condition, test)), Some((body, at))],
            _ => [None, None],
        }
    }

    /// The `f` of `: … ; |> f`.
    pub fn name_given(&self, function: Program) -> Option<Symbol> {
        match self[self[function].next].command {
            Command::Assign(name) => Some(name),
            _ => None,
        }
    }

    /// The `f` of `f #`.
    pub fn name_called(&self, call: Program) -> Option<Symbol> {
        match self[Program(call.0.checked_sub(1)?)] {
            Node { command: Command::Fetch(name), next } if next == call => Some(name),
            _ => None,
        }
    }
}

impl Index<Program> for Code {
    type Output = Node;

    fn index(&self, at: Program) -> &Node {
        &self.nodes[at.0 as usize]
    }
}
