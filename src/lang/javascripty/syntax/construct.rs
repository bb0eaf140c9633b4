//! What the nodes of JavaScripty's [`Tree`] stand for: the one statement of their labels, for writing and reading them.

use std::borrow::Cow;

use super::terms::BinaryOp;
use crate::engine::Mode;
use crate::lang::javascripty::dialect::keyword;
use crate::lang::javascripty::running::text::{quote, read_literal};
use crate::semantics::{Leaf, Tree, TreeId, TreeNode};
use crate::syntax::numbers::with_number_text;

const MODES: [Mode; 4] = [Mode::Const, Mode::Var, Mode::Name, Mode::Ref];

/// The mode that `word` spells, in any letter case.
pub fn mode_named(word: &str) -> Option<Mode> {
    MODES.into_iter().find(|&mode| mode_word(mode).eq_ignore_ascii_case(word))
}

pub fn mode_word(mode: Mode) -> &'static str {
    keyword(mode).trim_end()
}

/// A kind of term. Its children are its operands, but where it says otherwise.
#[derive(Clone, Debug, PartialEq)]
pub enum Construct<'t> {
    /// A negative one is a [`Leaf::Negative`] over its magnitude.
    Number(f64),
    Bool(bool),
    Text(Cow<'t, str>),
    Undefined,
    Null,
    Address(usize),
    Variable(&'t str),
    Neg,
    Not,
    Deref,
    /// Over a type and the operand.
    Cast,
    Binary(BinaryOp),
    Print,
    If,
    /// The name is the node's remark.
    Declare(Mode),
    /// Over its name, its type and the rest.
    Interface,
    /// Over an [`Annotation`] for each that is written, and the body. The remark lists the names that it binds.
    Function {
        is_named: bool,
    },
    Call,
    /// Over an [`Annotation::Field`] for each field.
    Object,
    Field(&'t str),
    Assign,
}

impl<'t> Construct<'t> {
    /// Those whose label is always the same.
    const FIXED: [Self; 16] = [
        Self::Call,
        Self::Function { is_named: false },
        Self::Function { is_named: true },
        Self::If,
        Self::Print,
        Self::Bool(true),
        Self::Bool(false),
        Self::Undefined,
        Self::Null,
        Self::Neg,
        Self::Not,
        Self::Deref,
        Self::Cast,
        Self::Interface,
        Self::Object,
        Self::Assign,
    ];

    pub fn label(&self) -> Cow<'t, str> {
        Cow::Borrowed(match self {
            Self::Number(number) => return with_number_text(*number, str::to_owned).into(),
            Self::Text(text) => return quote(&text.encode_utf16().collect::<Vec<_>>(), false).into(),
            Self::Address(address) => return format!("a{address}").into(),
            Self::Field(name) => return format!(".{name}").into(),
            Self::Variable(name) => name,
            Self::Bool(true) => "true",
            Self::Bool(false) => "false",
            Self::Undefined => "undefined",
            Self::Null => "null",
            Self::Neg => "negate",
            Self::Not => "!",
            Self::Deref => "contents of",
            Self::Cast => "cast",
            Self::Binary(operator) => operator.symbol(),
            Self::Print => "console.log",
            Self::If => "? :",
            Self::Declare(mode) => mode_word(*mode),
            Self::Interface => "interface",
            Self::Function { is_named: true } => "named function",
            Self::Function { is_named: false } => "function",
            Self::Call => "call",
            Self::Object => "object",
            Self::Assign => "=",
        })
    }

    /// What the term at `id` is. A node that is no term, such as an abbreviation, is a variable that nothing binds.
    pub fn of(tree: &'t Tree, id: TreeId) -> Self {
        let node = &tree[id];
        let label = node.label.as_str();
        let known = match node.leaf {
            Some(Leaf::Address) => label.get(1..).and_then(|digits| digits.parse().ok()).map(Self::Address),
            Some(Leaf::Negative) => {
                tree[node.children[0]].label.parse().ok().map(|magnitude: f64| Self::Number(-magnitude))
            }
            None | Some(Leaf::Unordered) => Self::labelled(label),
            Some(_) => None,
        };
        known.unwrap_or(Self::Variable(label))
    }

    fn labelled(label: &'t str) -> Option<Self> {
        if let Ok(number) = label.parse() {
            return Some(Self::Number(number));
        }
        if label.starts_with(['\'', '"']) {
            return unquoted(label).map(|text| Self::Text(text.into()));
        }
        let fixed = || Self::FIXED.into_iter().find(|construct| construct.label() == label);
        (BinaryOp::from_symbol(label).map(Self::Binary))
            .or_else(|| label.strip_prefix('.').map(Self::Field))
            .or_else(fixed)
            .or_else(|| mode_named(label).map(Self::Declare))
    }

    /// Adds its node. A variable is added as one that nothing binds.
    pub fn add(&self, tree: &mut Tree, children: Vec<TreeId>) -> TreeId {
        match *self {
            Self::Number(number) if number.is_sign_negative() && !number.is_nan() => {
                let magnitude = Self::Number(-number).add(tree, children);
                tree.add_special(Leaf::Negative, Self::Neg.label(), vec![magnitude], 0..0)
            }
            Self::Address(_) => tree.add_special(Leaf::Address, self.label(), children, 0..0),
            Self::Variable(name) => tree.add_special(Leaf::Name, name, children, 0..0),
            Self::Object => tree.add_special(Leaf::Unordered, self.label(), children, 0..0),
            _ => tree.add(self.label(), children, 0..0),
        }
    }
}

/// The contents of a string as JavaScripty quotes one.
pub fn unquoted(quoted: &str) -> Option<String> {
    let quote = quoted.chars().next().filter(|quote| matches!(quote, '\'' | '"' | '`'))?;
    let inside = quoted[1..].strip_suffix(quote)?;
    let backslashes = inside.len() - inside.trim_end_matches('\\').len();
    let units = backslashes.is_multiple_of(2).then(|| read_literal(quoted).ok())??;
    Some(String::from_utf16_lossy(&units))
}

/// A node that gives its one child a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation<'t> {
    /// Over its type. The name is the node's remark.
    Parameter(Mode),
    Returns,
    /// Of an object, or of an object type.
    Field(&'t str),
}

impl<'t> Annotation<'t> {
    pub fn label(self) -> String {
        match self {
            Self::Parameter(Mode::Const) => "parameter".to_owned(),
            Self::Parameter(mode) => format!("{}parameter", keyword(mode)),
            Self::Returns => "returns".to_owned(),
            Self::Field(name) => format!("{name}:"),
        }
    }

    pub fn of(node: &'t TreeNode) -> Self {
        if let Some(name) = node.label.strip_suffix(':') {
            return Self::Field(name);
        }
        let mode = MODES.into_iter().find(|&mode| Self::Parameter(mode).label() == node.label);
        mode.map_or(Self::Returns, Self::Parameter)
    }

    pub fn add(self, tree: &mut Tree, child: TreeId) -> TreeId {
        tree.add(self.label(), vec![child], 0..0)
    }
}

/// A kind of type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeConstruct<'t> {
    Base(&'t str),
    Interface(&'t str),
    /// With the mode of each parameter. Over their types and the result's.
    Function(Vec<Mode>),
    /// Over an [`Annotation::Field`] for each field.
    Object,
}

impl<'t> TypeConstruct<'t> {
    const BASES: [&'static str; 5] = ["number", "bool", "string", "Undefined", "Null"];

    pub fn label(&self) -> String {
        match self {
            Self::Base(name) | Self::Interface(name) => (*name).to_owned(),
            Self::Function(modes) => {
                let has_modes = modes.iter().any(|&mode| mode != Mode::Const);
                let words: String = modes.iter().filter(|_| has_modes).map(|&mode| keyword(mode)).collect();
                words + "function type"
            }
            Self::Object => "object type".to_owned(),
        }
    }

    pub fn of(node: &'t TreeNode) -> Self {
        match node.children.len() {
            _ if node.leaf == Some(Leaf::Unordered) => Self::Object,
            0 if Self::BASES.contains(&node.label.as_str()) => Self::Base(&node.label),
            0 => Self::Interface(&node.label),
            count => {
                let modes = node.label.split(' ').map_while(mode_named).chain(std::iter::repeat(Mode::Const));
                Self::Function(modes.take(count - 1).collect())
            }
        }
    }

    pub fn add(&self, tree: &mut Tree, children: Vec<TreeId>) -> TreeId {
        match self {
            Self::Object => tree.add_special(Leaf::Unordered, self.label(), children, 0..0),
            _ => tree.add(self.label(), children, 0..0),
        }
    }
}
