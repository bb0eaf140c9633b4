//! The rules that do the work, one arm each.
//!
//! A redex is a frame with the value `v` in its hole; an operand to the left of the hole is `frame.held`.
//! `e[v/x]` is `e` in an environment that binds `x`.

use super::rules::small::*;
use super::statements::{execute, has_case, no_rule, select};
use super::syntax::Operator::{Add, Equal, Less, Sub};
use super::syntax::{Expr, Frame, Hole, MachineState, Program, Scala, Statement};
use super::value::Value::{self, *};
use crate::engine::Control::Code;
use crate::engine::{self, Fired, Reduce};
use crate::semantics::RunContext;

impl Reduce for Scala {
    fn reduce(program: &Program, store: &mut MachineState, frame: Frame, v: Value, _: &mut RunContext) -> Fired<Self> {
        let (Frame { hole, node, env, held, .. }, value) = (frame, engine::Control::Value);
        Ok(match (&program[node], held, v) {
            (Expr::Binary(Add, ..), Int(n1), Int(n2)) => (DoAdd, value(Add.apply(n1, n2))),
            (Expr::Binary(Sub, ..), Int(n1), Int(n2)) => (DoSub, value(Sub.apply(n1, n2))),
            (Expr::Binary(Equal, ..), Int(n1), Int(n2)) => (DoEqual, value(Equal.apply(n1, n2))),
            (Expr::Binary(Less, ..), Int(n1), Int(n2)) => (DoLess, value(Less.apply(n1, n2))),
            (&Expr::If(_, e2, _), _, Bool(true)) => (DoIfTrue, Code(e2, env)),
            (&Expr::If(_, _, e3), _, Bool(false)) => (DoIfFalse, Code(e3, env)),
            (&Expr::Declare { statement, rest, is_global }, ..) => {
                let rest = Code(rest, execute(program, store, statement, v, env, is_global));
                match statement {
                    Statement::Val(..) => (DoVal, rest),
                    Statement::LazyVal(..) => (DoLazyVal, rest),
                    Statement::Var(..) => (DoVar, rest),
                    Statement::Def(..) => (DoDef, rest),
                    Statement::Trait(_) => (DoTrait, rest),
                }
            }
            (Expr::Variable(..), _, Location(a)) => match store.heap.get(a) {
                Thunk(..) => (DoForce, value(Force(a, node))),
                v => (DoDeref, value(v)),
            },
            (_, Location(a), _) => {
                store.write(a, v);
                (if hole == Hole::Forced { DoStore } else { DoAssign }, value(v))
            }
            (Expr::Call(_, arguments), Function(f), _) | (Expr::Call(_, arguments), Nothing, Function(f))
                if let function = program[f.code].function()
                    && function.parameters.len() == arguments.len() =>
            {
                // The other arguments are bound already.
                let env = function.parameters.last().map_or(f.env, |&x| store.bind(f.env, x, v));
                (if function.signature.is_some() { DoCallRec } else { DoCall }, Code(function.body, env))
            }
            (Expr::Match(_, cases), _, Variant(x, fields)) if has_case(program, store, cases, x, fields) => {
                let (e, env) = select(program, store, cases, x, fields, env);
                (DoMatch, Code(e, env))
            }
            _ => return Err(no_rule(program, node).into()),
        })
    }
}
