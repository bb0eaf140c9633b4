//! Closed jsy3 programs, and well-typed jsy4 and jsy5 programs. Names are few, so that shadowing is common.

use fastrand::Rng;

use crate::term::Expr::{self, *};
use crate::term::{self, Mode, Name, Type};

const NAMES: [Name; 3] = ["x", "y", "f"];

pub fn program(level: u8, seed: u64) -> Expr {
    let mut generator = Generator { level, random: Rng::with_seed(seed), scope: Vec::new() };
    let ty = generator.ty(1);
    *generator.expr(&ty, 5)
}

struct Generator {
    level: u8,
    random: Rng,
    scope: Vec<(Name, Type, Mode)>,
}

/// A field's name fixes its type, so that no chain of casts can get stuck.
fn field(name: Name) -> (Name, Type) {
    let ty = match name {
        "n" => Type::Number,
        "b" => Type::Bool,
        "s" => Type::Text,
        "o" => Type::Object(vec![field("n")]),
        _ => Type::Function(Mode::Const, vec![Type::Number], Box::new(Type::Number)),
    };
    (name, ty)
}

const FIELDS: [Name; 5] = ["n", "b", "s", "o", "m"];

impl Generator {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn ty(&mut self, depth: u32) -> Type {
        match self.random.u8(..if depth == 0 { 5 } else { 9 }) {
            0..=2 => Type::Number,
            3 => Type::Bool,
            4 => Type::Text,
            5 | 6 if self.level > 3 => {
                Type::Object(FIELDS.into_iter().filter(|_| self.random.u8(..3) == 0).map(field).collect())
            }
            _ => {
                let result = self.ty(depth - 1);
                self.function_type(result, depth - 1)
            }
        }
    }

    fn function_type(&mut self, result: Type, depth: u32) -> Type {
        let mode =
            if self.level == 5 { self.pick(&[Mode::Const, Mode::Var, Mode::Name, Mode::Ref]) } else { Mode::Const };
        let arity = if self.level > 3 && mode == Mode::Const { self.random.u8(..4) } else { 1 };
        Type::Function(mode, (0..arity).map(|_| self.ty(depth)).collect(), Box::new(result))
    }

    fn under(&mut self, bindings: Vec<(Name, Type, Mode)>, build: impl FnOnce(&mut Self) -> Box<Expr>) -> Box<Expr> {
        let outer = self.scope.len();
        self.scope.extend(bindings);
        let built = build(self);
        self.scope.truncate(outer);
        built
    }

    fn variable(&mut self, fits: impl Fn(&Type, Mode) -> bool) -> Option<(Name, Type)> {
        let visible = NAMES.iter().filter_map(|name| self.scope.iter().rfind(|(bound, ..)| bound == name));
        let fitting: Vec<_> =
            visible.filter(|(_, ty, mode)| fits(ty, *mode)).map(|(x, ty, _)| (*x, ty.clone())).collect();
        self.random.choice(fitting)
    }

    fn field_of_type(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let wanted = FIELDS.into_iter().map(field).find(|(_, own)| own == ty && self.level > 3)?;
        let known = self.variable(|ty, _| matches!(ty, Type::Object(fields) if fields.contains(&wanted)));
        let owner = known.map_or(Type::Object(vec![wanted.clone()]), |(_, ty)| ty);
        Some(Field(self.expr(&owner, depth), wanted.0))
    }

    fn location(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        match self.variable(|own, mode| own == ty && matches!(mode, Mode::Var | Mode::Ref)) {
            Some((x, _)) if self.random.u8(..4) > 0 => Some(Variable(x)),
            _ => self.field_of_type(ty, depth),
        }
    }

    fn expr(&mut self, ty: &Type, depth: u32) -> Box<Expr> {
        // Now and then an untyped program has the wrong kind of operand.
        let ty = &if self.level == 3 && self.random.u8(..6) == 0 { self.ty(1) } else { ty.clone() };
        let compound = depth.checked_sub(1).and_then(|depth| (0..3).find_map(|_| self.compound(ty, depth)));
        Box::new(compound.unwrap_or_else(|| match self.variable(|own, _| own == ty) {
            Some((x, _)) if self.random.u8(..5) > 0 => Variable(x),
            _ if self.level == 3 && self.random.u8(..20) == 0 => Undefined,
            _ => self.literal(ty, 0),
        }))
    }

    fn literal(&mut self, ty: &Type, depth: u32) -> Expr {
        match ty {
            Type::Number => Number(self.pick(&[0.0, 1.0, 2.0, 3.0, 0.5])),
            Type::Bool => Bool(self.random.bool()),
            Type::Text => Text(self.pick(&["", "a", "2", " 1", "--> by"]).to_owned()),
            Type::Object(fields) => Object(fields.iter().map(|(f, ty)| (*f, *self.expr(ty, depth))).collect()),
            Type::Function(mode, parameters, result) => {
                let name = (self.random.u8(..3) == 0).then(|| self.pick(&NAMES));
                let parameters: Vec<_> = parameters.iter().map(|ty| (self.pick(&NAMES), ty.clone(), *mode)).collect();
                let itself = name.map(|name| (name, ty.clone(), Mode::Const));
                let body =
                    self.under(itself.into_iter().chain(parameters.clone()).collect(), |this| this.expr(result, depth));
                self.function(name, *mode, parameters, result, *body)
            }
        }
    }

    fn function(
        &self,
        name: Option<Name>,
        mode: Mode,
        parameters: Vec<(Name, Type, Mode)>,
        result: &Type,
        body: Expr,
    ) -> Expr {
        let typed = |ty: Type| (self.level > 3).then_some(ty);
        let parameters = parameters.into_iter().map(|(x, ty, _)| (x, typed(ty))).collect();
        let returns = name.and(typed(result.clone()));
        Function(Box::new(term::Function { name, mode, parameters, returns, body }))
    }

    fn compound(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        Some(match self.random.u8(..20) {
            0..=3 => {
                let mode = if self.level == 5 && self.random.bool() { Mode::Var } else { Mode::Const };
                let (x, own) = (self.pick(&NAMES), self.ty(1));
                let value = self.expr(&own, depth.min(2));
                Declare(mode, x, value, self.under(vec![(x, own, mode)], |this| this.expr(ty, depth)))
            }
            4..=6 => self.call(ty, depth)?,
            7 => If(self.expr(&Type::Bool, depth.min(2)), self.expr(ty, depth), self.expr(ty, depth.min(1))),
            8 => {
                let other = self.ty(1);
                let effect = self.expr(&other, depth.min(2));
                Binary(",", if self.random.bool() { Box::new(Print(effect)) } else { effect }, self.expr(ty, depth))
            }
            9 => self.field_of_type(ty, depth)?,
            10 | 11 if self.level == 5 => Assign(Box::new(self.location(ty, depth)?), self.expr(ty, depth)),
            12 | 13 if self.level == 5 => self.cast(ty, depth),
            14 if depth > 1 => self.countdown(ty),
            _ => self.operation(ty, depth),
        })
    }

    fn call(&mut self, result: &Type, depth: u32) -> Option<Expr> {
        let known = self.variable(|ty, _| matches!(ty, Type::Function(_, _, own) if **own == *result));
        let (callee, ty) = match known {
            Some((f, ty)) => (Box::new(Variable(f)), ty),
            None => {
                let ty = self.function_type(result.clone(), u32::from(depth > 1));
                (self.expr(&ty, depth), ty)
            }
        };
        let Type::Function(mode, parameters, _) = ty else { return None };
        let depth = depth.min(2);
        let argument = |ty| if mode == Mode::Ref { self.location(ty, depth) } else { Some(*self.expr(ty, depth)) };
        Some(Call(callee, parameters.iter().map(argument).collect::<Option<_>>()?))
    }

    /// A recursion that ends.
    fn countdown(&mut self, ty: &Type) -> Expr {
        let with_n = |op, k| Box::new(Binary(op, Box::new(Variable("n")), Box::new(Number(k))));
        let again = Box::new(Call(Box::new(Variable("down")), vec![*with_n("-", 1.0)]));
        let rest = self.under(vec![("x", ty.clone(), Mode::Const)], |this| this.expr(ty, 1));
        let body = If(with_n("<", 1.0), self.expr(ty, 1), Box::new(Declare(Mode::Const, "x", again, rest)));
        let function = self.function(Some("down"), Mode::Const, vec![("n", Type::Number, Mode::Const)], ty, body);
        Call(Box::new(function), vec![Number(2.0)])
    }

    fn cast(&mut self, ty: &Type, depth: u32) -> Expr {
        let mut from = ty.clone();
        if let Type::Object(fields) = &mut from {
            match self.random.u8(..6) {
                0 => return Cast(ty.clone(), Box::new(Null)),
                1 => drop(fields.pop()),
                _ => fields.extend(Some(field(self.pick(&FIELDS))).filter(|extra| !fields.contains(extra))),
            }
        }
        Cast(ty.clone(), self.expr(&from, depth))
    }

    fn operation(&mut self, ty: &Type, depth: u32) -> Expr {
        let (op, operand) = match (ty, self.random.u8(..6)) {
            (Type::Number, 0) => return Unary("-", self.expr(ty, depth)),
            (Type::Number, _) => (self.pick(&["+", "+", "-", "*", "/"]), Type::Number),
            (Type::Text, _) => ("+", Type::Text),
            (Type::Bool, 0) => return Unary("!", self.expr(ty, depth)),
            (Type::Bool, 1 | 2) => (self.pick(&["&&", "||"]), Type::Bool),
            (Type::Bool, 3) => (self.pick(&["<", "<=", ">", ">="]), self.pick(&[Type::Number, Type::Text])),
            (Type::Bool, 4) if self.level > 3 => (self.pick(&["===", "!=="]), field("o").1),
            (Type::Bool, _) => (self.pick(&["===", "!=="]), self.ty(0)),
            _ => return self.literal(ty, depth),
        };
        Binary(op, self.expr(&operand, depth), self.expr(&operand, depth.min(2)))
    }
}
