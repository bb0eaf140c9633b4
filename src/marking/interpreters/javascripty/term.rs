//! JavaScripty terms with the shape of the course's syntax classes.

use std::collections::BTreeMap;

use crate::semantics::{Span, with_stack};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Const,
    Name,
    Var,
    Ref,
}

impl Mode {
    /// In any letter case.
    pub fn named(word: &str) -> Option<Self> {
        [Self::Const, Self::Name, Self::Var, Self::Ref].into_iter().find(|mode| mode.word().eq_ignore_ascii_case(word))
    }

    pub fn word(self) -> &'static str {
        ["const", "name", "var", "ref"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub mode: Mode,
    pub ty: Option<Type>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Base(&'static str),
    Function(Vec<Parameter>, Box<Type>),
    Object(BTreeMap<String, Type>),
    /// With its fields, where the text gives them.
    Interface(String, Option<Box<Type>>),
}

impl Type {
    /// It and every type inside it, innermost first.
    pub fn all(&self) -> Vec<&Self> {
        let parts: Vec<&Self> = match self {
            Self::Base(_) => Vec::new(),
            Self::Function(parameters, result) => parameters.iter().flat_map(|p| &p.ty).chain([&**result]).collect(),
            Self::Object(fields) => fields.values().collect(),
            Self::Interface(_, body) => body.as_deref().into_iter().collect(),
        };
        parts.into_iter().flat_map(|part| with_stack(|| part.all())).chain([self]).collect()
    }

    pub fn has_interface(&self) -> bool {
        self.all().iter().any(|ty| matches!(ty, Self::Interface(..)))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub name: Option<String>,
    pub parameters: Vec<Parameter>,
    pub returns: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Seq,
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
    Div,
}

impl Operator {
    /// In the order of the variants: each with its class's name, its symbol, and how tightly it binds.
    pub const TABLE: [(Self, &'static str, &'static str, u8); 13] = [
        (Self::Seq, "Seq", ",", 0),
        (Self::Or, "Or", "||", 3),
        (Self::And, "And", "&&", 4),
        (Self::Eq, "Eq", "===", 5),
        (Self::Ne, "Ne", "!==", 5),
        (Self::Lt, "Lt", "<", 6),
        (Self::Le, "Le", "<=", 6),
        (Self::Gt, "Gt", ">", 6),
        (Self::Ge, "Ge", ">=", 6),
        (Self::Plus, "Plus", "+", 7),
        (Self::Minus, "Minus", "-", 7),
        (Self::Times, "Times", "*", 8),
        (Self::Div, "Div", "/", 8),
    ];
}

/// The kind of a term, with all of it but its parts.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Number(f64),
    Bool(bool),
    Text(String),
    Undefined,
    Null,
    Address(usize),
    Variable(String),
    Neg,
    Not,
    Deref,
    Cast(Type),
    Binary(Operator),
    Print,
    If,
    Declare(Mode, String),
    Interface(String, Type),
    Function(Box<Signature>),
    /// Its parts are the callee and the arguments.
    Call,
    /// The name of each part.
    Object(Vec<String>),
    Field(String),
    Assign,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub form: Form,
    pub parts: Vec<Term>,
    /// Where it stands, if it was read from ordinary syntax.
    pub span: Span,
}

impl Form {
    pub fn of(self, parts: impl Into<Vec<Term>>) -> Term {
        Term { form: self, parts: parts.into(), span: 0..0 }
    }

    /// The names that it binds in its last part. Of two equal ones the later wins.
    pub fn binders(&self) -> Vec<&str> {
        match self {
            Self::Declare(_, name) => vec![name],
            Self::Function(signature) => {
                signature.name.iter().chain(signature.parameters.iter().map(|p| &p.name)).map(String::as_str).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The types written in it.
    pub fn types(&self) -> Vec<&Type> {
        match self {
            Self::Cast(ty) | Self::Interface(_, ty) => vec![ty],
            Self::Function(function) => {
                function.parameters.iter().flat_map(|p| &p.ty).chain(&function.returns).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Term {
    /// It and every term inside it, outermost first.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.parts.iter().rev())))
    }

    pub fn has(&self, test: impl Fn(&Form) -> bool) -> bool {
        self.all().any(|term| test(&term.form))
    }

    /// Every type written in it, and the types inside those.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.all().flat_map(|term| term.form.types()).flat_map(Type::all)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.all().filter_map(|term| if let Form::Text(text) = &term.form { Some(text.as_str()) } else { None })
    }

    /// A copy, with `replace`'s answer in place of each outermost term for which it has one.
    pub fn replaced(&self, replace: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        replace(self).unwrap_or_else(|| {
            let parts: Vec<Self> = self.parts.iter().map(|part| with_stack(|| part.replaced(replace))).collect();
            self.form.clone().of(parts)
        })
    }

    /// The first name that nothing binds.
    pub fn free_variable(&self) -> Option<&str> {
        fn search<'t>(term: &'t Term, bound: &mut Vec<&'t str>) -> Option<&'t str> {
            if let Form::Variable(name) = &term.form {
                return Some(name.as_str()).filter(|name| !bound.contains(name));
            }
            let (last, others) = term.parts.split_last()?;
            others.iter().find_map(|part| with_stack(|| search(part, bound))).or_else(|| {
                let outside = bound.len();
                bound.extend(term.form.binders());
                let found = with_stack(|| search(last, bound));
                bound.truncate(outside);
                found
            })
        }
        search(self, &mut Vec::new())
    }
}

pub type Memory = BTreeMap<usize, Term>;

#[derive(Clone, Debug)]
pub struct State {
    pub term: Term,
    pub memory: Memory,
}

impl State {
    pub fn without_memory(term: Term) -> Self {
        Self { term, memory: Memory::new() }
    }

    /// The term, and then the contents of each cell.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        [&self.term].into_iter().chain(self.memory.values())
    }

    /// A copy in which `number` has given each address its number.
    pub fn renumbered(&self, number: impl Fn(usize) -> usize) -> Self {
        let renumber = |term: &Term| {
            term.replaced(&mut |term| match term.form {
                Form::Address(address) => Some(Form::Address(number(address)).of([])),
                _ => None,
            })
        };
        let memory = self.memory.iter().map(|(&address, contents)| (number(address), renumber(contents))).collect();
        Self { term: renumber(&self.term), memory }
    }
}
