//! The syntax tree.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::types::Types;
use super::value::Value;
use crate::engine::{self, BinderId, Calculus, Capture, NodeId, Role, Symbol, TypeId};

pub struct Scala;

pub type Program = engine::Program<Scala>;
pub type MachineState = engine::MachineState<Scala>;
pub type Frame = engine::Frame<Scala>;
pub type Control = engine::Control<Scala>;
pub type Snapshot<'a> = engine::Snapshot<'a, Scala>;
pub type Term = engine::Term<Scala>;

#[repr(u8)]
pub enum Expr {
    Literal(Value),
    /// A bound name, and its index in the environment.
    Variable(BinderId, u32),
    Free(Symbol),
    Binary(Operator, NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
    Function(Box<Function>),
    Call(NodeId, Box<[NodeId]>),
    Assign(NodeId, NodeId),
    Match(NodeId, Box<Cases>),
    Block(Box<Block>),
    /// Small steps see a block as a chain of these; big steps and typing see each without its `rest`.
    Declare {
        statement: Statement,
        rest: NodeId,
        is_global: bool,
    },
    /// `force(a1, e)`, in a written state that is to take a step: the variable for `*a1`, and `e`.
    Force(NodeId, NodeId),
    /// `[f]`, in a written state.
    Abbreviation(Symbol),
    /// `*a1`, in a written state.
    Dereference(Symbol),
}

#[derive(Clone, Copy)]
pub enum Statement {
    Val(BinderId, NodeId),
    LazyVal(BinderId, NodeId),
    Var(BinderId, NodeId),
    /// The name, and an [`Expr::Function`].
    Def(BinderId, NodeId),
    Trait(TypeId),
}

/// A block or a whole program, with at least one statement.
pub struct Block {
    pub statements: Vec<NodeId>,
    pub result: NodeId,
    pub is_program: bool,
}

pub struct Function {
    /// The name and result type of a `def`.
    pub signature: Option<(BinderId, TypeId)>,
    pub parameters: Vec<BinderId>,
    pub body: NodeId,
    pub captures: Box<[Capture]>,
}

pub struct Cases {
    pub written: Vec<Case>,
    /// Where in `written` each constructor first stands.
    pub positions: FxHashMap<Symbol, usize>,
}

pub struct Case {
    pub constructor: Symbol,
    /// Which of the constructors so named it is, once the checker knows.
    pub meaning: Cell<Option<BinderId>>,
    /// A node that only marks where the pattern is written.
    pub pattern: NodeId,
    pub fields: Vec<BinderId>,
    pub body: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Equal,
    Less,
}

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// An `if`, a lambda or an assignment, which runs as far right as it can.
    Open,
    Match,
    Equal,
    Less,
    Sum,
    Atom,
}

/// The operand that a frame waits for.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Hole {
    Left,
    Right,
    Test,
    Initializer,
    Callee,
    Argument,
    Assigned,
    Subject,
    /// The `e` of `force(a, e)`. The frame's node is the variable that was read.
    Forced,
    /// None: the node is a redex as it stands.
    Whole,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Equal => "==",
            Self::Less => "<",
        }
    }

    pub fn precedence(self) -> Precedence {
        match self {
            Self::Add | Self::Sub => Precedence::Sum,
            Self::Equal => Precedence::Equal,
            Self::Less => Precedence::Less,
        }
    }

    /// This operator's own among four things, given for `+`, `-`, `==` and `<`.
    pub fn pick<T: Copy>(self, choices: [T; 4]) -> T {
        choices[self as usize]
    }

    pub fn apply(self, n1: i32, n2: i32) -> Value {
        match self {
            Self::Add => Value::Int(n1.wrapping_add(n2)),
            Self::Sub => Value::Int(n1.wrapping_sub(n2)),
            Self::Equal => Value::Bool(n1 == n2),
            Self::Less => Value::Bool(n1 < n2),
        }
    }
}

impl Expr {
    /// The function that this must be, as a closure's code is.
    #[inline]
    pub fn function(&self) -> &Function {
        let Self::Function(function) = self else { unreachable!("a closure's code is a function") };
        function
    }

    /// Whether this is the missing last expression of an entry that only declares.
    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Literal(Value::Nothing))
    }
}

impl Calculus for Scala {
    type Expr = Expr;
    type Tables = Types;
    type Value = Value;
    type Hole = Hole;

    fn role(expr: &Expr) -> Role {
        match expr {
            Expr::Variable(_, index) => Role::Variable(*index),
            Expr::Block(block) => Role::Transparent(block.statements[0]),
            _ => Role::Other,
        }
    }

    fn tails(expr: &Expr, found: &mut Vec<NodeId>) {
        match expr {
            Expr::If(_, e2, e3) => found.extend([e2, e3]),
            Expr::Match(_, cases) => found.extend(cases.written.iter().map(|case| case.body)),
            Expr::Block(block) => found.push(block.statements[0]),
            Expr::Declare { rest, .. } => found.push(*rest),
            _ => {}
        }
    }

    fn own_name(expr: &Expr) -> Option<BinderId> {
        if let Expr::Function(function) = expr { function.signature.map(|(name, _)| name) } else { None }
    }
}
