//! The handouts' small-step rules, one arm each, searching from the root at every step.

use crate::term::Expr::{self, *};
use crate::term::{Dialect, Function, Mode, Name, Program, Type};

pub enum Halt {
    Stuck,
    /// The whole term steps to this error.
    Abort(Expr),
}

pub type Step = Result<Expr, Halt>;

pub const TYPE_ERROR: Expr = Marker("typeerror");

pub struct Stepper<'p> {
    program: &'p Program,
    dialect: Dialect,
    pub memory: Vec<Expr>,
    /// The rules of the step in hand, outermost first.
    pub chain: Vec<Name>,
    /// Where a bug can be planted: a step to take in place of the rules', and what substitution skips.
    pub detour: fn(&mut Self, &Expr) -> Option<Step>,
    pub skips: fn(&Expr, Name) -> bool,
}

fn to_number(v: &Expr) -> f64 {
    match v {
        Number(n) => *n,
        Bool(b) => f64::from(*b),
        Text(text) => match text.trim() {
            "" => 0.0,
            text if text.trim_start_matches('-') == "Infinity" => text.parse().unwrap_or(f64::NAN),
            text if text.chars().all(|next| "0123456789.e+-".contains(next)) => text.parse().unwrap_or(f64::NAN),
            _ => f64::NAN,
        },
        _ => f64::NAN,
    }
}

pub fn to_boolean(v: &Expr) -> bool {
    match v {
        Number(n) => *n != 0.0 && !n.is_nan(),
        Bool(b) => *b,
        Text(text) => !text.is_empty(),
        other => *other != Undefined,
    }
}

fn to_text(v: &Expr) -> String {
    match v {
        Number(n) => ryu_js::Buffer::new().format(*n).to_owned(),
        Text(text) => text.clone(),
        Function(_) => "function".to_owned(),
        Bool(b) => b.to_string(),
        _ => "undefined".to_owned(),
    }
}

fn inequality<T: PartialOrd>(op: Name, left: T, right: T) -> Expr {
    Bool(match op {
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        _ => left >= right,
    })
}

fn equal(v1: &Expr, v2: &Expr) -> bool {
    let tree = |f: &Expr| format!("{f:?}").replace("Number(-0.0)", "Number(0.0)");
    if let Function(_) = v1 { tree(v1) == tree(v2) } else { v1 == v2 }
}

/// The error rule of 2024's Lab 3 for `v1 op e2`, where `v2` is `e2` if that is a value.
fn operand_error(op: Name, v1: &Expr, v2: Option<&Expr>) -> Option<Name> {
    let is_order = matches!(op, "<" | "<=" | ">" | ">=");
    Some(match (op, v1, v2) {
        ("," | "&&" | "||" | "===" | "!==", ..) | (_, Number(_), None | Some(Number(_))) => return None,
        (_, Number(_), _) if is_order => "TypeErrorInequalityNumber2",
        (_, Number(_), _) => "TypeErrorArith2",
        ("-" | "*" | "/", ..) => "TypeErrorArith1",
        (_, Text(_), None | Some(Text(_))) => return None,
        ("+", Text(_), _) => "TypeErrorPlusString2",
        (_, Text(_), _) => "TypeErrorInequalityString2",
        ("+", _, Some(Text(_))) => "TypeErrorPlusString1",
        ("+", ..) => "TypeErrorArith1",
        (_, _, Some(Text(_))) => "TypeErrorInequalityString1",
        _ => "TypeErrorInequalityNumber1",
    })
}

impl<'p> Stepper<'p> {
    pub fn new(program: &'p Program) -> Self {
        let (memory, chain) = Default::default();
        Self { program, dialect: program.dialect, memory, chain, detour: |_, _| None, skips: |_, _| false }
    }

    pub fn is_value(&self, e: &Expr) -> bool {
        match e {
            Number(_) | Bool(_) | Text(_) | Undefined | Null | Address(_) | Function(_) => true,
            Object(fields) => self.dialect.lab == 4 && fields.iter().all(|(_, field)| self.is_value(field)),
            _ => false,
        }
    }

    fn is_location(e: &Expr) -> bool {
        matches!(e, Deref(_)) || matches!(e, Field(owner, _) if matches!(**owner, Address(_)))
    }

    fn by(&mut self, rule: Name, result: Expr) -> Step {
        self.chain.push(rule);
        Ok(result)
    }

    /// Whether `e` has stepped as far as `mode` asks.
    fn is_ready(&self, mode: Mode, e: &Expr) -> bool {
        match mode {
            Mode::Const | Mode::Var => self.is_value(e),
            Mode::Name => true,
            Mode::Ref => Self::is_location(e),
        }
    }

    fn bind(&mut self, mode: Mode, e: &Expr) -> Expr {
        if mode == Mode::Var { Deref(self.allocate(e)) } else { e.clone() }
    }

    fn abort(&mut self, rule: Name, error: Expr) -> Step {
        self.chain.push(rule);
        Err(Halt::Abort(error))
    }

    /// Steps `e` by the Search rule, or lets a marker there climb by the Propagate rule.
    fn search(&mut self, [search, propagate]: [Name; 2], e: &Expr, plug: impl FnOnce(Box<Expr>) -> Expr) -> Step {
        if *e == TYPE_ERROR {
            return self.by(propagate, TYPE_ERROR);
        }
        let (level, stepped) = (self.chain.len(), self.step(e));
        self.chain.insert(level, if let Err(Halt::Abort(Failure(_))) = stepped { propagate } else { search });
        Ok(plug(Box::new(stepped?)))
    }

    fn allocate(&mut self, contents: &Expr) -> usize {
        self.memory.push(contents.clone());
        self.memory.len() - 1
    }

    fn field_of(object: &mut Expr, f: Name) -> Result<&mut Expr, Halt> {
        let Object(fields) = object else { return Err(Halt::Stuck) };
        fields.iter_mut().find(|(name, _)| *name == f).map(|(_, v)| v).ok_or(Halt::Stuck)
    }

    pub fn step(&mut self, e: &Expr) -> Step {
        const UNARY: [Name; 2] = ["SearchUnary", "PropagateUnary"];
        if let Some(step) = (self.detour)(self, e) {
            return step;
        }
        let (is_strict, failure) = (self.dialect.is(3, 2024), || Failure(Box::new(e.clone())));
        match e.clone() {
            Unary(op, e1) if !self.is_value(&e1) => self.search(UNARY, &e1, |e1| Unary(op, e1)),
            Unary("-", v) if is_strict && !matches!(*v, Number(_)) => self.abort("TypeErrorNeg", failure()),
            Unary("-", v) => self.by("DoNeg", Number(-to_number(&v))),
            Unary(_, v) => self.by("DoNot", Bool(!to_boolean(&v))),
            Cast(ty, e1) if !self.is_value(&e1) => self.search(UNARY, &e1, |e1| Cast(ty, e1)),
            Cast(ty, v) => self.cast(&ty, *v),
            Binary(op, e1, e2) if !self.is_value(&e1) => {
                self.search(["SearchBinary1", "PropagateBinary1"], &e1, |e1| Binary(op, e1, e2))
            }
            Binary(op, v1, e2)
                if is_strict && let Some(rule) = operand_error(op, &v1, Some(&*e2).filter(|e2| self.is_value(e2))) =>
            {
                self.abort(rule, failure())
            }
            Binary(op, v1, e2) => self.binary(op, *v1, *e2),
            Print(e1) if !self.is_value(&e1) => self.search(["SearchPrint", "PropagatePrint"], &e1, Print),
            Print(_) => self.by("DoPrint", Undefined),
            If(e1, e2, e3) if !self.is_value(&e1) => self.search(["SearchIf", "PropagateIf"], &e1, |e1| If(e1, e2, e3)),
            If(v1, e2, _) if to_boolean(&v1) => self.by("DoIfTrue", *e2),
            If(_, _, e3) => self.by("DoIfFalse", *e3),
            Declare(mode, x, e1, e2) => self.declare(mode, x, e1, e2),
            Call(e1, arguments) if !self.is_value(&e1) => {
                self.search(["SearchCall1", "PropagateCall1"], &e1, |e1| Call(e1, arguments))
            }
            Call(v1, arguments) => match &*v1 {
                Function(f) => self.call(&v1, f, arguments),
                _ if is_strict => self.abort("TypeErrorCall", failure()),
                _ if self.dialect.lab == 3 => self.by("TypeErrorCall", TYPE_ERROR),
                _ => Err(Halt::Stuck),
            },
            Object(mut fields) => match fields.iter().position(|(_, field)| !self.is_value(field)) {
                Some(i) => self.search(["SearchObject", ""], &fields[i].1.clone(), |ei| {
                    fields[i].1 = *ei;
                    Object(fields)
                }),
                None => {
                    let a = self.allocate(e);
                    self.by("DoObject", Address(a))
                }
            },
            Field(e1, f) if !self.is_value(&e1) => self.search(["SearchGetField", ""], &e1, |e1| Field(e1, f)),
            Field(v1, _) if *v1 == Null => self.abort("NullErrorGetField", Marker("nullerror")),
            Field(v1, f) => {
                let mut object = if let Address(a) = *v1 { self.memory[a].clone() } else { *v1 };
                self.by("DoGetField", Self::field_of(&mut object, f)?.clone())
            }
            Deref(a) => self.by("DoDeref", self.memory[a].clone()),
            Assign(e1, e2) => self.assign(*e1, *e2),
            _ => Err(Halt::Stuck),
        }
    }

    fn declare(&mut self, mode: Mode, x: Name, e1: Box<Expr>, e2: Box<Expr>) -> Step {
        let (search, rule) = match (self.dialect.lab, self.dialect.edition, mode) {
            (4 | 5, 2016, _) => ("SearchDecl", "DoDecl"),
            (5, 2014, Mode::Var) => ("SearchDecl", "DoVar"),
            (5, 2014, _) => ("SearchDecl", "DoConst"),
            (5, _, Mode::Var) => ("SearchVarDecl", "DoVarDecl"),
            (5, _, Mode::Ref) => ("SearchRefDecl", "DoRefDecl"),
            (5, ..) => ("SearchConstDecl", "DoConstDecl"),
            _ => ("SearchConst", "DoConst"),
        };
        if !self.is_ready(mode, &e1) {
            return self.search([search, "PropagateConst"], &e1, |e1| Declare(mode, x, e1, e2));
        }
        let bound = self.bind(mode, &e1);
        self.by(rule, e2.substitute(&bound, x, self.skips))
    }

    fn binary(&mut self, op: Name, v1: Expr, e2: Expr) -> Step {
        let is_equality = matches!(op, "===" | "!==");
        let converts = self.dialect.lab == 3 && self.dialect.edition < 2024;
        match (op, &v1, &e2) {
            (",", ..) => self.by("DoSeq", e2),
            ("&&", ..) if to_boolean(&v1) => self.by("DoAndTrue", e2),
            ("&&", ..) => self.by("DoAndFalse", v1),
            ("||", ..) if to_boolean(&v1) => self.by("DoOrTrue", v1),
            ("||", ..) => self.by("DoOrFalse", e2),
            (_, Function(_), _) if is_equality && converts => self.by("TypeErrorEquality1", TYPE_ERROR),
            _ if !self.is_value(&e2) => {
                let search = match (converts, is_equality) {
                    (false, _) => "SearchBinary2",
                    (true, true) => "SearchEquality2",
                    (true, false) => "SearchBinaryArith2",
                };
                self.search([search, "PropagateBinary2"], &e2, |e2| Binary(op, Box::new(v1), e2))
            }
            (_, _, Function(_)) if is_equality && converts => self.by("TypeErrorEquality2", TYPE_ERROR),
            _ if is_equality => self.by("DoEquality", Bool(equal(&v1, &e2) == (op == "==="))),
            ("+", Text(s1), _) => {
                self.by(if converts { "DoPlusString1" } else { "DoPlusString" }, Text(s1.clone() + &to_text(&e2)))
            }
            ("+", _, Text(s2)) => self.by("DoPlusString2", Text(to_text(&v1) + s2)),
            ("+", ..) => {
                self.by(if converts { "DoPlusNumber" } else { "DoArith" }, Number(to_number(&v1) + to_number(&e2)))
            }
            ("-", ..) => self.by("DoArith", Number(to_number(&v1) - to_number(&e2))),
            ("*", ..) => self.by("DoArith", Number(to_number(&v1) * to_number(&e2))),
            ("/", ..) => self.by("DoArith", Number(to_number(&v1) / to_number(&e2))),
            (_, Text(s1), Text(s2)) => self.by("DoInequalityString", inequality(op, s1, s2)),
            _ => {
                let rule = match v1 {
                    _ if !converts => "DoInequalityNumber",
                    Text(_) => "DoInequalityNumber2",
                    _ => "DoInequalityNumber1",
                };
                self.by(rule, inequality(op, to_number(&v1), to_number(&e2)))
            }
        }
    }

    fn call(&mut self, v: &Expr, f: &Function, mut arguments: Vec<Expr>) -> Step {
        let (search, plain, recursive) = match f.parameters.first().filter(|_| self.dialect.edition == 2014) {
            Some((_, Mode::Name, _)) => ("", "DoCallName", "DoCallRecName"),
            Some((_, Mode::Var, _)) => ("SearchCallVar", "DoCallVar", "DoCallRecVar"),
            Some((_, Mode::Ref, _)) => ("SearchCallRef", "DoCallRef", "DoCallRecRef"),
            _ => ("SearchCall2", "DoCall", "DoCallRec"),
        };
        let unfolds = self.dialect.is(5, 2024);
        let waiting = f.parameters.iter().zip(&arguments).position(|((_, mode, _), ei)| !self.is_ready(*mode, ei));
        if let Some(i) = waiting.filter(|_| !unfolds) {
            return self.search([search, "PropagateCall2"], &arguments[i].clone(), |ei| {
                arguments[i] = *ei;
                Call(Box::new(v.clone()), arguments)
            });
        }
        let body = f.parameters.iter().zip(arguments).rev().fold(f.body.clone(), |body, (&(x, mode, _), ei)| {
            if unfolds {
                Declare(mode, x, Box::new(ei), Box::new(body))
            } else {
                body.substitute(&self.bind(mode, &ei), x, self.skips)
            }
        });
        match f.name {
            Some(name) => self.by(recursive, body.substitute(v, name, self.skips)),
            None => self.by(plain, body),
        }
    }

    fn assign(&mut self, e1: Expr, e2: Expr) -> Step {
        match &e1 {
            Field(owner, _) if **owner == Null => self.abort("NullErrorAssignField", Marker("nullerror")),
            _ if !Self::is_location(&e1) => self.search(["SearchAssign1", ""], &e1, |e1| Assign(e1, Box::new(e2))),
            _ if !self.is_value(&e2) => self.search(["SearchAssign2", ""], &e2, |e2| Assign(Box::new(e1), e2)),
            Deref(a) => {
                self.memory[*a] = e2.clone();
                self.by("DoAssignVar", e2)
            }
            Field(owner, f) if let Address(a) = **owner => {
                *Self::field_of(&mut self.memory[a], f)? = e2.clone();
                self.by("DoAssignField", e2)
            }
            _ => Err(Halt::Stuck),
        }
    }

    fn cast(&mut self, ty: &Type, v: Expr) -> Step {
        match (self.program.fields(ty), &v) {
            (_, Null) => self.by("DoCastNull", v),
            (Some(fields), &Address(a)) => {
                if fields.iter().all(|(f, _)| Self::field_of(&mut self.memory[a], f).is_ok()) {
                    self.by("DoCastObj", v)
                } else {
                    self.abort("TypeErrorCastObj", TYPE_ERROR)
                }
            }
            _ => self.by("DoCast", v),
        }
    }
}
