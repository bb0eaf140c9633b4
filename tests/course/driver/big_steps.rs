//! Lab 3's big steps, with their dynamic scope. Operators are left to the small steps.

use super::javascripty::step;
use super::{bug, throw};
use crate::step::Stepper;
use crate::term::Expr::{self, *};
use crate::term::Name;

pub fn evaluate(stepper: &mut Stepper, scope: &[(Name, Expr)], e: &Expr) -> Expr {
    let mut value = |e: &Expr| Box::new(evaluate(stepper, scope, e));
    let redex = match e {
        Variable(x) => match scope.iter().rfind(|(own, _)| own == x) {
            Some((_, v)) => return v.clone(),
            None => throw(format!("java.util.NoSuchElementException: key not found: {x}")),
        },
        Unary("-", e1) if bug("big-neg-keeps-sign") => return *value(e1),
        Unary(op, e1) => Unary(op, value(e1)),
        Print(e1) => Print(value(e1)),
        If(e1, e2, e3) => If(value(e1), e2.clone(), e3.clone()),
        Binary(op, e1, e2) => {
            let v1 = value(e1);
            match (*op, &*v1) {
                ("&&" | "||" | ",", _) => Binary(op, v1, e2.clone()),
                ("===" | "!==", Function(_)) => Binary(op, v1, Box::new(Undefined)),
                _ => Binary(op, v1, value(e2)),
            }
        }
        Declare(_, x, e1, e2) => {
            let scope = [scope, &[(x, *value(e1))]].concat();
            return evaluate(stepper, &scope, e2);
        }
        Call(e1, arguments) => match *value(e1) {
            Function(f) => {
                let own = f.name.map(|name| (name, Function(f.clone())));
                let bindings = own.into_iter().chain([(f.parameters[0].0, *value(&arguments[0]))]);
                let scope: Vec<_> = scope.iter().cloned().chain(bindings).collect();
                return evaluate(stepper, &scope, &f.body);
            }
            other => Call(Box::new(other), arguments.clone()),
        },
        v => return v.clone(),
    };
    let next = step(stepper, &redex);
    evaluate(stepper, scope, &next)
}
