//! The type checker of Labs 4 and 5.

use super::{bug, flag, throw};
use crate::term::Expr::{self, *};
use crate::term::{Fields, Mode, Name, Program, Type};

pub fn of_program(program: &Program) -> Type {
    if !program.interfaces.is_empty() && !flag("interfaces") {
        throw("java.lang.UnsupportedOperationException");
    }
    Checker { program, scope: Vec::new() }.of(&program.body)
}

fn require(premise: bool) {
    if !premise {
        throw("StaticTypeError\nprog.jsy: invalid type for sub-expression");
    }
}

fn known<T>(found: Option<T>) -> T {
    require(found.is_some());
    found.unwrap()
}

fn has_function(ty: &Type) -> bool {
    match ty {
        Type::Function(..) => true,
        Type::Object(fields) => !bug("functions-in-objects-compare") && fields.iter().any(|(_, ty)| has_function(ty)),
        _ => false,
    }
}

#[derive(Clone)]
struct Checker<'p> {
    program: &'p Program,
    scope: Vec<(Name, Mode, Type)>,
}

impl Checker<'_> {
    fn with(&self, bindings: impl IntoIterator<Item = (Name, Mode, Type)>) -> Self {
        Self { program: self.program, scope: self.scope.iter().cloned().chain(bindings).collect() }
    }

    fn lookup(&self, x: Name) -> &(Name, Mode, Type) {
        let found = self.scope.iter().rfind(|(own, ..)| *own == x);
        found.unwrap_or_else(|| throw(format!("java.util.NoSuchElementException: key not found: {x}")))
    }

    fn is_location(&self, e: &Expr) -> bool {
        matches!(e, Field(..)) || matches!(e, Variable(x) if matches!(self.lookup(x).1, Mode::Var | Mode::Ref))
    }

    /// The course's own checker lets a constant be passed by reference.
    fn can_bind(&self, mode: Mode, e: &Expr) -> bool {
        mode != Mode::Ref || self.is_location(e) || (matches!(e, Variable(_)) && self.program.dialect.edition == 2014)
    }

    fn casts(&self, from: &Type, to: &Type) -> bool {
        match (self.program.fields(from), self.program.fields(to)) {
            (Some(_), Some(_)) if bug("cast-too-generous") => true,
            (Some(from), Some(to)) if bug("cast-looks-into-fields") => {
                let has = |all: &Fields, (f, ty): &(Name, Type)| {
                    all.iter().any(|(own, other)| own == f && (self.casts(ty, other) || self.casts(other, ty)))
                };
                from.iter().all(|field| has(&to, field)) || to.iter().all(|field| has(&from, field))
            }
            (Some(from), Some(to)) => from.iter().all(|f| to.contains(f)) || to.iter().all(|f| from.contains(f)),
            (_, Some(_)) => *from == Type::Named("Null"),
            _ => from == to,
        }
    }

    fn binary(&self, op: Name, e1: &Expr, e2: &Expr) -> Type {
        if op == "," && bug("sequence-left-unchecked") {
            return self.of(e2);
        }
        let (t1, t2) = (self.of(e1), self.of(e2));
        let (fits, result) = match op {
            "," => return t2,
            "&&" | "||" => (t1 == Type::Bool, Type::Bool),
            "===" | "!==" => (self.program.dialect.edition == 2024 || !has_function(&t1), Type::Bool),
            "+" => (matches!(t1, Type::Number | Type::Text), t1.clone()),
            "-" | "*" | "/" => (t1 == Type::Number, Type::Number),
            _ if t1 != t2 && bug("order-match-error") => throw("scala.MatchError: (TNumber,TString)"),
            _ if bug("order-gives-operand-type") => (matches!(t1, Type::Number | Type::Text), t1.clone()),
            _ => (matches!(t1, Type::Number | Type::Text), Type::Bool),
        };
        require(fits && t1 == t2);
        result
    }

    fn function(&self, f: &crate::term::Function) -> Type {
        let parameters = || f.parameters.iter().map(|(x, mode, ty)| (*x, *mode, ty.clone().unwrap()));
        let arrow = |result| Type::Function(parameters().map(|(_, mode, ty)| (mode, ty)).collect(), Box::new(result));
        let own = f.name.map(|name| (name, Mode::Const, arrow(known(f.returns.clone()))));
        match &f.returns {
            Some(result) if bug("annotated-body-unchecked") => arrow(result.clone()),
            returns => {
                let result = self.with(own.into_iter().chain(parameters())).of(&f.body);
                require(returns.as_ref().is_none_or(|returns| *returns == result));
                arrow(result)
            }
        }
    }

    fn of(&self, e: &Expr) -> Type {
        match e {
            If(..) | Call(..) | Function(_) | Binary(..) if bug("checker-unwritten") => {
                throw("scala.NotImplementedError")
            }
            Number(_) => Type::Number,
            Bool(_) => Type::Bool,
            Text(_) => Type::Text,
            Null => Type::Named("Null"),
            Variable(x) => self.lookup(x).2.clone(),
            Unary(op, e1) => {
                known(Some(self.of(e1)).filter(|ty| *ty == if *op == "-" { Type::Number } else { Type::Bool }))
            }
            Cast(ty, e1) => known(self.casts(&self.of(e1), ty).then(|| ty.clone())),
            Binary(op, e1, e2) => self.binary(op, e1, e2),
            Print(e1) => {
                self.of(e1);
                Type::Named("Undefined")
            }
            If(e1, e2, e3) => {
                require(if bug("test-must-be-literal") { matches!(**e1, Bool(_)) } else { self.of(e1) == Type::Bool });
                known(Some(self.of(e2)).filter(|ty| *ty == self.of(e3)))
            }
            Declare(mode, x, e1, e2) => {
                require(self.can_bind(*mode, e1));
                self.with([(*x, *mode, self.of(e1))]).of(e2)
            }
            Function(f) => self.function(f),
            Call(e1, arguments) => {
                let (parameters, result) = known(match self.of(e1) {
                    Type::Function(parameters, result) => Some((parameters, result)),
                    _ => None,
                });
                let has_mode = matches!(parameters[..], [(Mode::Var | Mode::Name, _)]);
                let may_have_more = bug("arity-unchecked") || (has_mode && bug("mode-arity-unchecked"));
                require(parameters.len() == arguments.len() || (may_have_more && parameters.len() < arguments.len()));
                require(
                    parameters
                        .iter()
                        .zip(arguments)
                        .all(|((mode, ty), e)| self.of(e) == *ty && self.can_bind(*mode, e)),
                );
                if has_mode && bug("mode-call-gives-parameter") { parameters[0].1.clone() } else { *result }
            }
            Object(fields) => Type::Object(fields.iter().map(|(f, e)| (*f, self.of(e))).collect()),
            Field(e1, f) => known(known(self.program.fields(&self.of(e1))).into_iter().find(|(own, _)| own == f)).1,
            Assign(e1, e2) => {
                let (t1, t2) = (self.of(e1), self.of(e2));
                require(self.is_location(e1) || (matches!(**e1, Variable(_)) && bug("constants-are-assignable")));
                require(t1 == t2 || (matches!(**e1, Field(..)) && bug("field-type-unchecked")));
                t2
            }
            _ => Type::Named("Undefined"),
        }
    }
}
