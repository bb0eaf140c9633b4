//! JavaScripty terms, substitution, and fully parenthesised source text.

pub type Name = &'static str;

#[derive(Clone, Copy)]
pub struct Dialect {
    pub lab: u8,
    pub edition: u16,
}

impl Dialect {
    pub fn name(self) -> String {
        if self.edition == 2014 { format!("jsy{}", self.lab) } else { format!("jsy{}-{}", self.lab, self.edition) }
    }

    pub fn is(self, lab: u8, edition: u16) -> bool {
        (self.lab, self.edition) == (lab, edition)
    }

    pub fn has_casts(self) -> bool {
        self.lab == 5 && self.edition < 2024
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Const,
    Var,
    Name,
    Ref,
}

pub const MODES: [(Name, Mode); 4] =
    [("const", Mode::Const), ("var", Mode::Var), ("name", Mode::Name), ("ref", Mode::Ref)];

pub type Fields = Vec<(Name, Type)>;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Number,
    Bool,
    Text,
    /// `Undefined`, `Null` or an interface.
    Named(Name),
    Object(Fields),
    Function(Vec<(Mode, Type)>, Box<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: Option<Name>,
    pub parameters: Vec<(Name, Mode, Option<Type>)>,
    pub returns: Option<Type>,
    pub body: Expr,
}

pub struct Program {
    pub dialect: Dialect,
    pub interfaces: Vec<(Name, Fields)>,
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
    /// `typeerror e`
    Failure(Box<Expr>),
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
    /// It leaves alone the terms that it `skips`, which only a planted bug does.
    pub fn substitute(&self, e: &Expr, x: Name, skips: fn(&Expr, Name) -> bool) -> Expr {
        use Expr::*;
        let inside = |part: &Expr| Box::new(part.substitute(e, x, skips));
        match self {
            _ if skips(self, x) => self.clone(),
            Variable(y) if *y == x => e.clone(),
            Unary(op, e1) => Unary(op, inside(e1)),
            Cast(ty, e1) => Cast(ty.clone(), inside(e1)),
            Binary(op, e1, e2) => Binary(op, inside(e1), inside(e2)),
            Print(e1) => Print(inside(e1)),
            If(e1, e2, e3) => If(inside(e1), inside(e2), inside(e3)),
            Declare(mode, y, e1, e2) => Declare(*mode, y, inside(e1), if *y == x { e2.clone() } else { inside(e2) }),
            Function(f) if f.name != Some(x) && f.parameters.iter().all(|(y, ..)| *y != x) => {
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

fn keyword(mode: Mode) -> Name {
    MODES.iter().find(|(_, own)| *own == mode).unwrap().0
}

impl Program {
    /// The fields of an object type, or of an interface.
    pub fn fields(&self, ty: &Type) -> Option<Fields> {
        match ty {
            Type::Object(fields) => Some(fields.clone()),
            Type::Named(name) => self.interfaces.iter().find(|(own, _)| own == name).map(|(_, fields)| fields.clone()),
            _ => None,
        }
    }

    pub fn source(&self) -> String {
        let declare =
            |(name, fields): &(Name, Fields)| format!("interface {name} {};\n", self.ty(&Type::Object(fields.clone())));
        self.interfaces.iter().map(declare).collect::<String>() + &self.text(&self.body)
    }

    fn parameter(&self, x: Name, mode: Mode, ty: Option<&Type>) -> String {
        match ty.map(|ty| self.ty(ty)) {
            None => x.to_owned(),
            Some(ty) if mode == Mode::Const => format!("{x}: {ty}"),
            Some(ty) if self.dialect.edition == 2014 => format!("{} {x}: {ty}", keyword(mode)),
            Some(ty) => format!("{x}: {} {ty}", keyword(mode)),
        }
    }

    fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Number => "number".to_owned(),
            Type::Bool => "bool".to_owned(),
            Type::Text => "string".to_owned(),
            Type::Named(name) => name.to_string(),
            Type::Object(fields) => format!("{{ {} }}", commas(fields, |(f, ty)| format!("{f}: {}", self.ty(ty)))),
            Type::Function(parameters, result) => {
                format!(
                    "({}) => {}",
                    commas(parameters, |(mode, ty)| self.parameter("p", *mode, Some(ty))),
                    self.ty(result)
                )
            }
        }
    }

    fn text(&self, e: &Expr) -> String {
        use Expr::*;
        let text = |e: &Expr| self.text(e);
        match e {
            Number(n) => format!("({n})"),
            Bool(b) => b.to_string(),
            Text(string) => format!("{string:?}"),
            Undefined => "undefined".to_owned(),
            Null => "null".to_owned(),
            Variable(x) => x.to_string(),
            Unary(op, e1) => format!("({op}{})", text(e1)),
            Cast(ty, e1) => format!("(<{}>{})", self.ty(ty), text(e1)),
            Binary(op, e1, e2) => format!("({} {op} {})", text(e1), text(e2)),
            Print(e1) => format!("console.log({})", text(e1)),
            If(e1, e2, e3) => format!("({} ? {} : {})", text(e1), text(e2), text(e3)),
            // Both spellings of a block are tried.
            Declare(mode, "x", e1, e2) => format!("({} x = {}; {})", keyword(*mode), text(e1), text(e2)),
            Declare(mode, x, e1, e2) => format!("({{{{ {} {x} = {}; {} }}}})", keyword(*mode), text(e1), text(e2)),
            Function(f) => {
                let parameters = commas(&f.parameters, |(x, mode, ty)| self.parameter(x, *mode, ty.as_ref()));
                let returns = f.returns.as_ref().map_or(String::new(), |ty| format!(": {}", self.ty(ty)));
                match f.name {
                    None if returns.is_empty() && f.parameters.iter().any(|(x, ..)| *x != "f") => {
                        format!("(({parameters}) => {})", text(&f.body))
                    }
                    name => format!(
                        "(function {}({parameters}){returns} {{ return {} }})",
                        name.unwrap_or(""),
                        text(&f.body)
                    ),
                }
            }
            Call(e1, arguments) => format!("({}({}))", text(e1), commas(arguments, text)),
            Object(fields) => format!("({{ {} }})", commas(fields, |(f, e)| format!("{f}: {}", text(e)))),
            Field(e1, f) => format!("({}.{f})", text(e1)),
            Assign(e1, e2) => format!("({} = {})", text(e1), text(e2)),
            Marker(_) | Failure(_) | Address(_) | Deref(_) => panic!("no program holds {e:?}"),
        }
    }
}
