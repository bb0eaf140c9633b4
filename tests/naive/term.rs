//! JavaScripty terms, their fully parenthesised text, and substitution.

use std::fmt::{self, Display, Formatter};

pub type Name = &'static str;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Const,
    Var,
    Name,
    Ref,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Number,
    Bool,
    Text,
    Object(Vec<(Name, Type)>),
    Function(Mode, Vec<Type>, Box<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: Option<Name>,
    pub mode: Mode,
    pub parameters: Vec<(Name, Option<Type>)>,
    pub returns: Option<Type>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    Bool(bool),
    Text(String),
    Undefined,
    Null,
    Marker(Name),
    Variable(Name),
    Address(usize),
    Deref(usize),
    Unary(Name, Box<Expr>),
    Cast(Type, Box<Expr>),
    Binary(Name, Box<Expr>, Box<Expr>),
    Print(Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Declare(Mode, Name, Box<Expr>, Box<Expr>),
    Function(Box<Function>),
    Call(Box<Expr>, Vec<Expr>),
    Object(Vec<(Name, Expr)>),
    Field(Box<Expr>, Name),
    Assign(Box<Expr>, Box<Expr>),
}

impl Expr {
    /// `self[e/x]`. Only closed programs run, so `e` is closed and nothing can be captured.
    pub fn substitute(&self, e: &Expr, x: Name) -> Expr {
        use Expr::*;
        let inside = |part: &Expr| Box::new(part.substitute(e, x));
        match self {
            Variable(y) if *y == x => e.clone(),
            Unary(op, e1) => Unary(op, inside(e1)),
            Cast(ty, e1) => Cast(ty.clone(), inside(e1)),
            Binary(op, e1, e2) => Binary(op, inside(e1), inside(e2)),
            Print(e1) => Print(inside(e1)),
            If(e1, e2, e3) => If(inside(e1), inside(e2), inside(e3)),
            Declare(mode, y, e1, e2) => Declare(*mode, y, inside(e1), if *y == x { e2.clone() } else { inside(e2) }),
            Function(f) if f.name != Some(x) && f.parameters.iter().all(|(y, _)| *y != x) => {
                Function(Box::new(self::Function { body: *inside(&f.body), ..(**f).clone() }))
            }
            Call(e1, arguments) => Call(inside(e1), arguments.iter().map(|argument| *inside(argument)).collect()),
            Object(fields) => Object(fields.iter().map(|(f, field)| (*f, *inside(field))).collect()),
            Field(e1, f) => Field(inside(e1), f),
            Assign(e1, e2) => Assign(inside(e1), inside(e2)),
            _ => self.clone(),
        }
    }
}

fn commas<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(", ")
}

impl Display for Mode {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Mode::Const => "",
            Mode::Var => "var ",
            Mode::Name => "name ",
            Mode::Ref => "ref ",
        })
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Type::Number => write!(out, "number"),
            Type::Bool => write!(out, "bool"),
            Type::Text => write!(out, "string"),
            Type::Object(fields) => write!(out, "{{ {} }}", commas(fields, |(f, ty)| format!("{f}: {ty}"))),
            Type::Function(mode, parameters, result) => {
                write!(out, "({}) => {result}", commas(parameters, |ty| format!("{mode}p: {ty}")))
            }
        }
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        use Expr::*;
        let annotation = |ty: &Option<Type>| ty.as_ref().map_or(String::new(), |ty| format!(": {ty}"));
        match self {
            Number(n) if n.is_nan() => write!(out, "NaN"),
            Number(n) => write!(out, "({})", n.to_string().replace("inf", "Infinity")),
            Bool(b) => write!(out, "{b}"),
            Text(text) => write!(out, "{text:?}"),
            Undefined => write!(out, "undefined"),
            Null => write!(out, "null"),
            Marker(name) | Variable(name) => write!(out, "{name}"),
            // Numbered unlike the machine's, which must not matter.
            Address(a) => write!(out, "a{}", 900 - a),
            Deref(a) => write!(out, "(*{})", Address(*a)),
            Unary(op, e1) => write!(out, "({op}({e1}))"),
            Cast(ty, e1) => write!(out, "(<{ty}>{e1})"),
            Binary(op, e1, e2) => write!(out, "({e1} {op} {e2})"),
            Print(e1) => write!(out, "console.log({e1})"),
            If(e1, e2, e3) => write!(out, "({e1} ? {e2} : {e3})"),
            Declare(Mode::Var, x, e1, e2) => write!(out, "({{{{ var {x} = {e1}; {e2} }}}})"),
            Declare(_, x, e1, e2) => write!(out, "({{{{ const {x} = {e1}; {e2} }}}})"),
            Function(f) => {
                let parameters = commas(&f.parameters, |(x, ty)| format!("{}{x}{}", f.mode, annotation(ty)));
                let (name, returns) = (f.name.unwrap_or(""), annotation(&f.returns));
                write!(out, "(function {name}({parameters}){returns} {{ return {} }})", f.body)
            }
            Call(e1, arguments) => write!(out, "({e1}({}))", commas(arguments, Expr::to_string)),
            Object(fields) => write!(out, "({{ {} }})", commas(fields, |(f, e)| format!("{f}: {e}"))),
            Field(e1, f) => write!(out, "({e1}.{f})"),
            Assign(e1, e2) => write!(out, "({e1} = {e2})"),
        }
    }
}
