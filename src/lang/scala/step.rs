//! The rules that do the work, one arm each.
//!
//! A redex is a frame with the value `v` in its hole; an operand to the left of the hole is `frame.held`.
//! `e[v/x]` is `e` in an environment that binds `x`.

use super::rules::small::*;
use super::syntax::{Cases, Control, Expr, Frame, Hole, MachineState, Program, Scala, Statement};
use super::value::Value::{self, *};
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Fired, NodeId, Reduce};
use crate::semantics::RunContext;

impl Reduce for Scala {
    #[inline(always)]
    fn reduce(
        program: &Program,
        store: &mut MachineState,
        frame: Frame,
        v: Value,
        _host: &mut RunContext,
    ) -> Fired<Self> {
        let Frame { hole, node, env, held, .. } = frame;
        Ok(match (&program[node], held, v) {
            (Expr::Binary(op, ..), Int(n1), Int(n2)) => {
                (op.pick([DoAdd, DoSub, DoEqual, DoLess]), Control::Value(op.apply(n1, n2)))
            }

            (&Expr::If(_, e2, _), _, Bool(true)) => (DoIfTrue, Control::Code(e2, env)),
            (&Expr::If(_, _, e3), _, Bool(false)) => (DoIfFalse, Control::Code(e3, env)),

            (&Expr::Declare { statement, rest, is_global }, ..) => {
                let rule = match statement {
                    Statement::Val(..) => DoVal,
                    Statement::LazyVal(..) => DoLazyVal,
                    Statement::Var(..) => DoVar,
                    Statement::Def(..) => DoDef,
                    Statement::Trait(_) => DoTrait,
                };
                (rule, Control::Code(rest, store.execute(program, statement, v, env, is_global)))
            }

            (Expr::Variable(..), _, Location(a)) => match store.heap.get(a) {
                Thunk(..) => (DoForce, Control::Value(Force(a, node))),
                v => (DoDeref, Control::Value(v)),
            },
            (_, Location(a), _) => {
                store.write(a, v);
                (if hole == Hole::Forced { DoStore } else { DoAssign }, Control::Value(v))
            }

            (Expr::Call(..), Function(f), _) | (Expr::Call(..), _, Function(f)) => {
                let function = program.function(f.code);
                // The other arguments are bound already.
                let env = function.parameters.last().map_or(f.env, |&x| store.bind(f.env, x, v));
                (if function.signature.is_some() { DoCallRec } else { DoCall }, Control::Code(function.body, env))
            }

            (Expr::Match(_, cases), _, Variant(x, fields)) => {
                let (e, env) = store.select(program, cases, x, fields, env);
                (DoMatch, Control::Code(e, env))
            }

            _ => unreachable!("a well-typed program does not get stuck"),
        })
    }
}

impl MachineState {
    /// `env` with what `statement` declares. `v` is the value of a `val`'s or a `var`'s initialiser.
    pub fn execute(&mut self, program: &Program, statement: Statement, v: Value, env: Ref, is_global: bool) -> Ref {
        let (x, v) = match statement {
            Statement::Val(x, _) => (x, v),
            Statement::LazyVal(x, e) => (x, Location(self.allocate(x, Thunk(e, env)))),
            Statement::Var(x, _) => {
                self.name(program, v, x);
                (x, Location(self.allocate(x, v)))
            }
            Statement::Def(x, code) => (x, self.close(code, &program.function(code).captures, env)),
            Statement::Trait(t) => {
                let declare = |env, &x| self.declare(program, env, x, Constructor(x), is_global);
                return program.constructors(t).iter().fold(env, declare);
            }
        };
        self.declare(program, env, x, v, is_global)
    }

    /// The body of the case for constructor `x`, and `env` with that case's names bound to `fields`.
    pub fn select(&mut self, program: &Program, cases: &Cases, x: BinderId, fields: Ref, env: Ref) -> (NodeId, Ref) {
        let case = &cases.written[cases.positions[&program[x].name]];
        let names = case.fields.iter().zip((0..case.fields.len() as u32).rev());
        (case.body, names.fold(env, |env, (&name, index)| self.bind(env, name, self.heap.nth(fields, index))))
    }
}
