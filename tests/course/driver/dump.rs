//! Terms as Scala's `toString` writes each edition's syntax classes, and values and types as the drivers print them.

use std::cell::RefCell;
use std::collections::HashMap;

use super::throw;
use crate::term::Expr::{self, *};
use crate::term::{Fields, Mode, Name, Type};

thread_local! {
    /// Those of the program in hand, which its dumps show lowered.
    pub static INTERFACES: RefCell<HashMap<Name, Fields>> = RefCell::default();
}

/// A lab, and the year of its driver: 2014, 2015, 2016, 2018 or 2024.
#[derive(Clone, Copy)]
pub struct Printer {
    pub lab: u8,
    pub year: u16,
}

fn commas<T>(items: impl IntoIterator<Item = T>, text: impl Fn(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(", ")
}

fn option(text: Option<impl AsRef<str>>) -> String {
    text.map_or("None".to_owned(), |text| format!("Some({})", text.as_ref()))
}

fn java_number(n: f64) -> String {
    match n.abs() {
        f64::INFINITY => n.to_string().replace("inf", "Infinity"),
        size if size >= 1e7 || (size < 1e-3 && size > 0.0) => {
            let text = format!("{n:E}");
            if text.contains('.') { text } else { text.replace('E', ".0E") }
        }
        _ => format!("{n:?}"),
    }
}

#[rustfmt::skip]
const OPERATORS: [(Name, Name); 13] = [
    ("+", "Plus"), ("-", "Minus"), ("*", "Times"), ("/", "Div"), ("===", "Eq"), ("!==", "Ne"), ("<", "Lt"), ("<=", "Le"),
    (">", "Gt"), (">=", "Ge"), ("&&", "And"), ("||", "Or"), (",", "Seq"),
];

impl Printer {
    fn has_modes(self) -> bool {
        self.lab == 5 || (self.lab == 4 && matches!(self.year, 2016 | 2018))
    }

    fn mode(self, mode: Mode) -> String {
        format!("{}{mode:?}", if (self.lab, self.year) == (4, 2016) { "" } else { "M" })
    }

    fn map<T>(self, entries: &[(Name, T)], text: impl Fn(&T) -> String) -> String {
        let class = if self.year == 2024 { "TreeMap" } else { "Map" };
        format!("{class}({})", commas(entries, |(name, value)| format!("{name} -> {}", text(value))))
    }

    fn parameters(self, parameters: &[(Name, Mode, Type)]) -> String {
        let plain = || format!("List({})", commas(parameters, |(x, _, ty)| format!("({x},{})", self.ty(ty))));
        let moded = |(x, mode, ty): &(Name, Mode, Type)| format!("({x},MTyp({},{}))", self.mode(*mode), self.ty(ty));
        match parameters {
            _ if !self.has_modes() => plain(),
            _ if self.year >= 2016 => format!("List({})", commas(parameters, moded)),
            [(x, mode, ty)] if *mode != Mode::Const => format!("Right((P{mode:?},{x},{}))", self.ty(ty)),
            _ => format!("Left({})", plain()),
        }
    }

    fn function_class(self) -> Name {
        if self.year == 2024 { "Fun" } else { "Function" }
    }

    fn ty(self, ty: &Type) -> String {
        match ty {
            Type::Number | Type::Bool => format!("T{ty:?}"),
            Type::Text => "TString".to_owned(),
            Type::Named(name @ ("Undefined" | "Null")) => format!("T{name}"),
            // Inside its own fields, an interface is only a name.
            Type::Named(name) => match INTERFACES.with_borrow_mut(|all| all.remove(name)) {
                Some(fields) => {
                    let body = self.ty(&Type::Object(fields.clone()));
                    INTERFACES.with_borrow_mut(|all| all.insert(name, fields));
                    format!("TInterface({name},{body})")
                }
                None => format!("TVar({name})"),
            },
            Type::Object(fields) => format!("TObj({})", self.map(fields, |ty| self.ty(ty))),
            Type::Function(parameters, result) => {
                let named: Vec<_> = parameters.iter().map(|(mode, ty)| ("x", *mode, ty.clone())).collect();
                format!("T{}({},{})", self.function_class(), self.parameters(&named), self.ty(result))
            }
        }
    }

    pub fn term(self, e: &Expr) -> String {
        let of = |class: &str, parts: &[&Expr]| {
            format!("{class}{})", parts.iter().map(|part| self.term(part)).collect::<Vec<_>>().join(","))
        };
        match e {
            Number(n) => format!("N({})", java_number(*n)),
            Bool(b) => format!("B({b})"),
            Text(text) => format!("S({text})"),
            Undefined | Null | Marker(_) | Failure(_) => format!("{e:?}"),
            Variable(x) => format!("Var({x})"),
            Address(a) => format!("A({})", a + 1),
            Deref(a) => of("Unary(Deref,", &[&Address(*a)]),
            Unary(op, e1) => of(if *op == "-" { "Unary(Neg," } else { "Unary(Not," }, &[e1]),
            Cast(ty, e1) => of(&format!("Unary(Cast({}),", self.ty(ty)), &[e1]),
            Binary(op, e1, e2) => {
                of(&format!("Binary({},", OPERATORS.iter().find(|(own, _)| own == op).unwrap().1), &[e1, e2])
            }
            Print(e1) => of("Print(", &[e1]),
            If(e1, e2, e3) => of("If(", &[e1, e2, e3]),
            Declare(mode, x, e1, e2) if self.has_modes() => of(&format!("Decl({},{x},", self.mode(*mode)), &[e1, e2]),
            Declare(_, x, e1, e2) => of(&format!("ConstDecl({x},"), &[e1, e2]),
            Function(f) => {
                let typed = |(x, mode, ty): &(Name, Mode, Option<Type>)| Some((*x, *mode, ty.clone()?));
                let signature = match f.parameters.iter().map(typed).collect::<Option<Vec<_>>>() {
                    Some(typed) => {
                        format!("{},{}", self.parameters(&typed), option(f.returns.as_ref().map(|ty| self.ty(ty))))
                    }
                    None => f.parameters[0].0.to_owned(),
                };
                of(&format!("{}({},{signature},", self.function_class(), option(f.name)), &[&f.body])
            }
            Call(e1, arguments) if self.lab == 3 => of("Call(", &[e1, &arguments[0]]),
            Call(e1, arguments) => format!("Call({},List({}))", self.term(e1), commas(arguments, |e| self.term(e))),
            Object(fields) => format!("Obj({})", self.map(fields, |e| self.term(e))),
            Field(e1, f) => format!("GetField({},{f})", self.term(e1)),
            Assign(e1, e2) => of("Assign(", &[e1, e2]),
        }
    }

    /// Five cells or more are in hash order.
    pub fn memory(self, memory: &[Expr]) -> String {
        let mut cells: Vec<_> = (1..).zip(memory).collect();
        cells.rotate_left(if memory.len() > 4 { 3 } else { 0 });
        format!("Map({})", commas(cells, |(a, e)| format!("A({a}) -> {}", self.term(e))))
    }

    pub fn pretty(self, v: &Expr, memory: &[Expr]) -> String {
        match v {
            Number(n) if self.lab == 3 && self.year > 2014 => java_number(*n).trim_end_matches(".0").to_owned(),
            Number(n) => java_number(*n),
            Bool(b) => b.to_string(),
            Text(text) => text.clone(),
            Function(f) => f.name.map_or("[Function]".to_owned(), |name| format!("[Function: {name}]")),
            Address(a) => memory.get(*a).map_or(format!("0x{:x}", a + 1), |object| self.pretty(object, memory)),
            Object(fields) if fields.is_empty() && self.year < 2016 => self.cannot_print(),
            Object(fields) => {
                let field = |(f, v): &(Name, Expr)| match v {
                    Text(text) => format!("{f}: '{text}'"),
                    _ => format!("{f}: {}", self.pretty(v, memory)),
                };
                format!("{{ {} }}", fields.iter().map(field).collect::<Vec<_>>().join(",\n  "))
            }
            _ => format!("{v:?}").to_lowercase(),
        }
    }

    fn cannot_print(self) -> ! {
        throw("java.lang.UnsupportedOperationException: empty.reduceRight")
    }

    pub fn pretty_type(self, ty: &Type) -> String {
        match ty {
            Type::Number | Type::Bool => format!("{ty:?}").to_lowercase(),
            Type::Text => "string".to_owned(),
            Type::Named(name) => name.to_string(),
            Type::Object(fields) if fields.is_empty() && self.year < 2016 => self.cannot_print(),
            Type::Object(fields) => {
                let fields: Vec<_> = fields.iter().map(|(f, ty)| format!("{f}: {}", self.pretty_type(ty))).collect();
                format!("{{ {} }}", fields.join("; "))
            }
            Type::Function(parameters, _) if parameters.is_empty() && self.year < 2016 && self.lab == 4 => {
                self.cannot_print()
            }
            Type::Function(parameters, result) => {
                let parameter = |(index, (mode, ty)): (usize, &(Mode, Type))| {
                    let (word, ty) = (format!("{mode:?}").to_lowercase(), self.pretty_type(ty));
                    match mode {
                        _ if self.has_modes() && self.year >= 2016 => format!("x{index}: {word} {ty}"),
                        Mode::Const => format!("x{index}: {ty}"),
                        _ => format!("{word} x{index}: {ty}"),
                    }
                };
                format!("({}) => {}", commas(parameters.iter().enumerate(), parameter), self.pretty_type(result))
            }
        }
    }
}
