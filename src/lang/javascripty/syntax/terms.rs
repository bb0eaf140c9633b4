//! The syntax tree that the dialects share.

use std::cell::RefCell;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::engine::{self, BinderId, Calculus, Capture, NodeId, Role, Symbol, TypeId};
use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::running::value::Value;
use crate::lang::javascripty::typing::types::Types;

#[repr(u8)]
pub enum Expr {
    Literal(Value),
    Variable(BinderId, u32),
    Free(Symbol),
    Unary(UnaryOp, NodeId),
    Binary(BinaryOp, NodeId, NodeId),
    Print(NodeId),
    If(NodeId, NodeId, NodeId),
    Declare {
        binder: BinderId,
        value: NodeId,
        rest: NodeId,
        is_global: bool,
    },
    Interface(TypeId, NodeId),
    Function(Box<Function>),
    Call(NodeId, Box<[NodeId]>),
    Object(Box<Fields>),
    Field(NodeId, Symbol),
    Assign(NodeId, NodeId),
    /// `[f]`, only in a state that a student wrote.
    Abbreviation(Symbol),
    /// `*a1`, likewise.
    Dereference(Symbol),
}

pub type Fields = IndexMap<Symbol, NodeId, FxBuildHasher>;

pub struct Function {
    pub name: Option<BinderId>,
    pub parameters: Box<[BinderId]>,
    pub returns: Option<TypeId>,
    pub body: NodeId,
    /// What a call steps to. Where calls unfold, that is a declaration for each parameter and then the body: each
    /// takes its argument from a nameless slot of the environment, and those slots lie below the parameters.
    pub entry: NodeId,
    /// Whether a call binds every parameter to its argument's value, all in one step.
    pub takes_values: bool,
    pub captures: Box<[Capture]>,
    pub spelling: Spelling,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Keyword,
    Arrow,
    /// `x => e`
    BareArrow,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Not,
    Cast(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Comma,
    /// The comma operator, written as two statements.
    Semicolon,
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Plus,
    Minus,
    Times,
    Divide,
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Comma,
    /// `=`, `? :` and arrows.
    Assign,
    Or,
    And,
    Equality,
    Inequality,
    Sum,
    Product,
    Prefix,
    Suffix,
}

impl BinaryOp {
    const WRITTEN: [Self; 13] = {
        use BinaryOp::*;
        [Comma, Or, And, Eq, Ne, Lt, Le, Gt, Ge, Plus, Minus, Times, Divide]
    };

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::WRITTEN.into_iter().find(|op| op.symbol() == symbol)
    }

    pub fn symbol(self) -> &'static str {
        static SYMBOLS: [&str; 14] = [",", ",", "||", "&&", "===", "!==", "<", "<=", ">", ">=", "+", "-", "*", "/"];
        SYMBOLS[self as usize]
    }

    /// What the operator is, and what its left and right operands must at least be.
    pub fn precedences(self) -> [Precedence; 3] {
        use Precedence::*;
        match self {
            Self::Comma | Self::Semicolon => [Comma, Assign, Comma],
            Self::Or => [Or, Or, And],
            Self::And => [And, And, Equality],
            Self::Eq | Self::Ne => [Equality, Equality, Inequality],
            Self::Lt | Self::Le | Self::Gt | Self::Ge => [Inequality, Inequality, Sum],
            Self::Plus | Self::Minus => [Sum, Sum, Product],
            Self::Times | Self::Divide => [Product, Product, Prefix],
        }
    }

    /// Whether a Do rule applies as soon as the left operand is a value.
    pub fn is_lazy(self) -> bool {
        matches!(self, Self::Comma | Self::Semicolon | Self::Or | Self::And)
    }

    pub fn takes_strings(self) -> bool {
        !matches!(self, Self::Minus | Self::Times | Self::Divide)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Eq | Self::Ne)
    }
}

/// The operand `·` that a frame waits for, named after its Search rule.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Hole {
    /// `uop ·`
    Unary,
    /// `· bop e₂`
    Binary1,
    /// `v₁ bop ·`
    Binary2,
    /// `console.log(·)`
    Print,
    /// `· ? e₂ : e₃`
    If,
    /// `const x = ·; e₂`, and the same under `var` or `name`.
    Decl,
    /// `·(e₁, …, eₙ)`
    Call1,
    /// `v(v₁, …, ·, …, eₙ)`
    Call2,
    /// The argument or the initialiser for a `ref`, which steps only as far as a location.
    Location,
    /// `{ f₁: v₁, …, fᵢ: ·, … }`
    Object,
    /// `·.f`
    GetField,
    /// `· = e₂`
    Assign1,
    /// `lv₁ = ·`
    Assign2,
    /// Not a hole: a redex with no operands, such as `*a1` or `{}`.
    Whole,
}

pub struct Tables {
    pub dialect: &'static Dialect,
    pub types: RefCell<Types>,
    /// The string literals, in UTF-16 as JavaScript has them.
    pub texts: Vec<Box<[u16]>>,
}

impl Tables {
    pub fn new(dialect: &'static Dialect) -> Self {
        Self { dialect, types: RefCell::default(), texts: Vec::new() }
    }
}

pub struct JavaScripty;

pub type Program = engine::Program<JavaScripty>;
pub type MachineState = engine::MachineState<JavaScripty>;
pub type Frame = engine::Frame<JavaScripty>;
pub type Control = engine::Control<JavaScripty>;
pub type Snapshot<'a> = engine::Snapshot<'a, JavaScripty>;
pub type Term = engine::Term<JavaScripty>;

impl Expr {
    /// The code of a closure.
    pub fn function(&self) -> &Function {
        let Self::Function(function) = self else { unreachable!("a closure's code is a function") };
        function
    }

    /// The literal that made an object.
    pub fn fields(&self) -> &Fields {
        let Self::Object(fields) = self else { unreachable!("an object's shape is an object literal") };
        fields
    }

    /// The subterms, in source order.
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Self::Literal(_) | Self::Variable(..) | Self::Free(_) | Self::Abbreviation(_) | Self::Dereference(_) => {
                Vec::new()
            }
            Self::Unary(_, e) | Self::Print(e) | Self::Interface(_, e) | Self::Field(e, _) => vec![*e],
            Self::Binary(_, e1, e2) | Self::Assign(e1, e2) | Self::Declare { value: e1, rest: e2, .. } => {
                vec![*e1, *e2]
            }
            Self::If(e1, e2, e3) => vec![*e1, *e2, *e3],
            Self::Function(function) => vec![function.body],
            Self::Call(callee, arguments) => std::iter::once(*callee).chain(arguments.iter().copied()).collect(),
            Self::Object(fields) => fields.values().copied().collect(),
        }
    }

    /// The variables that this node binds, and the subterm in which it binds them.
    pub fn binders(&self) -> Option<(Vec<BinderId>, NodeId)> {
        match self {
            Self::Declare { binder, rest, .. } => Some((vec![*binder], *rest)),
            Self::Function(function) => {
                Some((function.name.iter().chain(&function.parameters).copied().collect(), function.body))
            }
            _ => None,
        }
    }
}

/// Every node under `root`, in source order.
pub fn descendants(program: &Program, root: NodeId) -> impl Iterator<Item = NodeId> {
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(program[node].children().into_iter().rev());
        Some(node)
    })
}

impl Function {
    /// Whether a call of it steps to declarations.
    pub fn unfolds(&self) -> bool {
        self.entry != self.body
    }

    /// How many places its parameters take in the environment of its body.
    pub fn slots(&self) -> usize {
        self.parameters.len() * if self.unfolds() { 2 } else { 1 }
    }
}

impl Calculus for JavaScripty {
    type Expr = Expr;
    type Tables = Tables;
    type Value = Value;
    type Hole = Hole;

    fn role(expr: &Expr) -> Role {
        match *expr {
            Expr::Variable(_, index) => Role::Variable(index),
            Expr::Interface(_, rest) => Role::Transparent(rest),
            _ => Role::Other,
        }
    }

    fn tails(expr: &Expr, found: &mut Vec<NodeId>) {
        match *expr {
            Expr::Binary(op, _, rest) if op.is_lazy() => found.push(rest),
            Expr::Declare { rest, .. } | Expr::Interface(_, rest) => found.push(rest),
            Expr::If(_, e2, e3) => found.extend([e2, e3]),
            _ => {}
        }
    }

    fn own_name(expr: &Expr) -> Option<BinderId> {
        if let Expr::Function(function) = expr { function.name } else { None }
    }
}
