//! Closed programs of Lab 3, and well-typed programs of Labs 4 and 5. Names are few, so that shadowing is common.

use fastrand::Rng;

use crate::term::Expr::{self, *};
use crate::term::{self, Dialect, Fields, Mode, Name, Program, Type};

const NAMES: [Name; 3] = ["x", "y", "f"];

pub fn program(dialect: Dialect, seed: u64) -> Program {
    let program = Program { dialect, interfaces: Vec::new(), body: Undefined };
    let mut generator = Generator { dialect, program, random: Rng::with_seed(seed), scope: Vec::new() };
    for name in INTERFACES.into_iter().filter(|_| dialect.has_casts()) {
        let fields = generator.fields();
        generator.program.interfaces.push((name, fields));
    }
    let ty = generator.ty(1);
    Program { body: *generator.expr(&ty, 5), ..generator.program }
}

struct Generator {
    dialect: Dialect,
    /// Holds the interfaces.
    program: Program,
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
        "l" => Type::Named(INTERFACES[0]),
        _ => Type::Function(vec![(Mode::Const, Type::Number)], Box::new(Type::Number)),
    };
    (name, ty)
}

const FIELDS: [Name; 6] = ["n", "b", "s", "o", "m", "l"];
/// Either may have the field `l`, which makes the first recursive.
const INTERFACES: [Name; 2] = ["L", "P"];

impl Generator {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn field_names(&self) -> &'static [Name] {
        &FIELDS[..if self.dialect.has_casts() { 6 } else { 5 }]
    }

    fn fields(&mut self) -> Fields {
        self.field_names().iter().filter(|_| self.random.u8(..3) == 0).map(|name| field(name)).collect()
    }

    fn mode(&mut self, declares: bool) -> Mode {
        use Mode::*;
        self.pick(match (self.dialect.lab, self.dialect.edition) {
            (4, 2016) => &[Const, Name],
            (5, 2014) if declares => &[Const, Var],
            (5, 2024) => &[Const, Var, Var, Ref],
            (5, _) => &[Const, Var, Name, Ref],
            _ => &[Const],
        })
    }

    fn ty(&mut self, depth: u32) -> Type {
        match self.random.u8(..if depth == 0 { 5 } else { 9 }) {
            0..=2 => Type::Number,
            3 => Type::Bool,
            4 => Type::Text,
            5 if self.dialect.has_casts() => Type::Named(self.pick(&INTERFACES)),
            5 | 6 if self.dialect.lab > 3 => Type::Object(self.fields()),
            _ => {
                let result = self.ty(depth - 1);
                self.function_type(result, depth - 1)
            }
        }
    }

    fn function_type(&mut self, result: Type, depth: u32) -> Type {
        let (first, is_lone) = (self.mode(false), self.dialect.edition == 2014);
        let arity = if self.dialect.lab == 3 || (is_lone && first != Mode::Const) { 1 } else { self.random.u8(..4) };
        let parameter = |_| (if is_lone { first } else { self.mode(false) }, self.ty(depth));
        Type::Function((0..arity).map(parameter).collect(), Box::new(result))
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
        let wanted =
            self.field_names().iter().map(|name| field(name)).find(|(_, own)| own == ty && self.dialect.lab > 3)?;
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
        let ty = &if self.dialect.lab == 3 && self.random.u8(..6) == 0 { self.ty(1) } else { ty.clone() };
        let compound = depth.checked_sub(1).and_then(|depth| (0..3).find_map(|_| self.compound(ty, depth)));
        Box::new(compound.unwrap_or_else(|| match self.variable(|own, _| own == ty) {
            Some((x, _)) if self.random.u8(..5) > 0 => Variable(x),
            _ if self.dialect.lab == 3 && self.random.u8(..20) == 0 => Undefined,
            _ => self.literal(ty, 0),
        }))
    }

    fn literal(&mut self, ty: &Type, depth: u32) -> Expr {
        match ty {
            Type::Number => Number(self.pick(&[0.0, 1.0, 2.0, 3.0, 0.5])),
            Type::Bool => Bool(self.random.bool()),
            Type::Text => Text(self.pick(&["", "a", "2", " 1", "--> by"]).to_owned()),
            Type::Object(fields) => Object(fields.iter().map(|(f, ty)| (*f, *self.expr(ty, depth))).collect()),
            Type::Named(_) if depth == 0 => Cast(ty.clone(), Box::new(Null)),
            Type::Named(_) => self.cast(ty, depth - 1),
            Type::Function(parameters, result) => {
                let name = (self.random.u8(..3) == 0).then(|| self.pick(&NAMES));
                let parameters: Vec<_> =
                    parameters.iter().map(|(mode, ty)| (self.pick(&NAMES), ty.clone(), *mode)).collect();
                let itself = name.map(|name| (name, ty.clone(), Mode::Const));
                let body =
                    self.under(itself.into_iter().chain(parameters.clone()).collect(), |this| this.expr(result, depth));
                self.function(name, parameters, result, *body)
            }
        }
    }

    fn function(&mut self, name: Option<Name>, parameters: Vec<(Name, Type, Mode)>, result: &Type, body: Expr) -> Expr {
        let is_annotated = name.is_some() || self.random.u8(..3) == 0;
        let typed = |ty: Type| (self.dialect.lab > 3).then_some(ty);
        let parameters = parameters.into_iter().map(|(x, ty, mode)| (x, mode, typed(ty))).collect();
        let returns = typed(result.clone()).filter(|_| is_annotated);
        Function(Box::new(term::Function { name, parameters, returns, body }))
    }

    /// Something that a variable of this mode and type can be bound to.
    fn bindable(&mut self, mode: Mode, ty: &Type, depth: u32) -> Option<Expr> {
        if mode == Mode::Ref { self.location(ty, depth.min(2)) } else { Some(*self.expr(ty, depth.min(2))) }
    }

    fn compound(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        Some(match self.random.u8(..20) {
            0..=3 => {
                let (mode, x, own) = (self.mode(true), self.pick(&NAMES), self.ty(1));
                let value = Box::new(self.bindable(mode, &own, depth)?);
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
            10 | 11 if self.dialect.lab == 5 => Assign(Box::new(self.location(ty, depth)?), self.expr(ty, depth)),
            12 | 13 if self.dialect.has_casts() => self.cast(ty, depth),
            14 if depth > 1 => self.countdown(ty),
            _ => self.operation(ty, depth),
        })
    }

    fn call(&mut self, result: &Type, depth: u32) -> Option<Expr> {
        let known = self.variable(|ty, _| matches!(ty, Type::Function(_, own) if **own == *result));
        let (callee, ty) = match known {
            Some((f, ty)) => (Box::new(Variable(f)), ty),
            None => {
                let ty = self.function_type(result.clone(), u32::from(depth > 1));
                (self.expr(&ty, depth), ty)
            }
        };
        let Type::Function(parameters, _) = ty else { return None };
        let argument = |(mode, ty): &(Mode, Type)| self.bindable(*mode, ty, depth);
        Some(Call(callee, parameters.iter().map(argument).collect::<Option<_>>()?))
    }

    /// A recursion that ends.
    fn countdown(&mut self, ty: &Type) -> Expr {
        let with_n = |op, k| Box::new(Binary(op, Box::new(Variable("n")), Box::new(Number(k))));
        let again = Box::new(Call(Box::new(Variable("down")), vec![*with_n("-", 1.0)]));
        let rest = self.under(vec![("x", ty.clone(), Mode::Const)], |this| this.expr(ty, 1));
        let body = If(with_n("<", 1.0), self.expr(ty, 1), Box::new(Declare(Mode::Const, "x", again, rest)));
        let function = self.function(Some("down"), vec![("n", Type::Number, Mode::Const)], ty, body);
        Call(Box::new(function), vec![Number(2.0)])
    }

    fn cast(&mut self, ty: &Type, depth: u32) -> Expr {
        let Some(mut fields) = self.program.fields(ty) else { return Cast(ty.clone(), self.expr(ty, depth)) };
        match self.random.u8(..8) {
            0 => return Cast(ty.clone(), Box::new(Null)),
            1 => drop(fields.pop()),
            2..=4 if let Some(name) = self.interface_with(&fields) => {
                return Cast(ty.clone(), self.expr(&Type::Named(name), depth));
            }
            _ => fields.extend(Some(field(self.pick(&FIELDS))).filter(|extra| !fields.contains(extra))),
        }
        Cast(ty.clone(), self.expr(&Type::Object(fields), depth))
    }

    fn interface_with(&mut self, fields: &Fields) -> Option<Name> {
        let fitting = self.program.interfaces.iter().filter(|(_, own)| fields.iter().all(|field| own.contains(field)));
        self.random.choice(fitting.map(|&(name, _)| name).collect::<Vec<_>>())
    }

    fn operation(&mut self, ty: &Type, depth: u32) -> Expr {
        let (op, operand) = match (ty, self.random.u8(..6)) {
            (Type::Number, 0) => return Unary("-", self.expr(ty, depth)),
            (Type::Number, _) => (self.pick(&["+", "+", "-", "*", "/"]), Type::Number),
            (Type::Text, _) => ("+", Type::Text),
            (Type::Bool, 0) => return Unary("!", self.expr(ty, depth)),
            (Type::Bool, 1 | 2) => (self.pick(&["&&", "||"]), Type::Bool),
            (Type::Bool, 3) => (self.pick(&["<", "<=", ">", ">="]), self.pick(&[Type::Number, Type::Text])),
            (Type::Bool, 4) if self.dialect.edition == 2024 && self.random.u8(..3) > 0 => {
                // Two functions made apart would hardly ever be equal.
                let (ty, op) = (field("m").1, self.pick(&["===", "!=="]));
                let e1 = self.expr(&ty, depth);
                return Binary(op, e1.clone(), if self.random.bool() { e1 } else { self.expr(&ty, 0) });
            }
            (Type::Bool, 4) if self.dialect.lab > 3 => (self.pick(&["===", "!=="]), field("o").1),
            (Type::Bool, _) => (self.pick(&["===", "!=="]), self.ty(0)),
            _ => return self.literal(ty, depth),
        };
        Binary(op, self.expr(&operand, depth), self.expr(&operand, depth.min(2)))
    }
}
