//! The big-step rules, `σ, M ⊢ e ⇒ v, M′`. The memory is the store's, so it is threaded by the order of the premises.

use super::judgment_text::JudgmentWriter;
use super::rules::big::*;
use super::statements::{execute, has_case, no_rule, select};
use super::syntax::{Expr, MachineState, Program, Scala, Statement};
use super::value::Value::{self, *};
use crate::engine::Next::{Conclude, Last, Premise};
use crate::engine::heap::Ref;
use crate::engine::{self, BigSteps, BinderId, NodeId, Task};
use crate::semantics::{Claim, Result, Rule, RunContext};

type Evaluator<'a> = engine::Evaluator<'a, Scala>;
type Next = engine::Next<Ref, Value>;

impl BigSteps for Scala {
    const CHECKS_FIRST: bool = true;
    type Env = Ref;
    type Table = ();

    fn begin(_program: &Program, store: &MachineState) -> ((), Ref) {
        ((), store.globals)
    }

    #[inline]
    fn next(
        evaluator: &mut Evaluator,
        Task { node, env }: Task<Ref>,
        premises: &[Value],
        _waiting: Option<Ref>,
        _context: &mut RunContext,
    ) -> Result<Next> {
        let (program, store) = (evaluator.program, &mut evaluator.store);
        Ok(match (&program[node], premises) {
            (&Expr::Literal(b @ Bool(_)), _) => Conclude(EvalBool, b),
            (&Expr::Literal(n), _) => Conclude(EvalInt, n),
            (Expr::Function(_), _) => Conclude(EvalFunction, closure(evaluator, node, env)),

            (&Expr::Variable(_, index), _) => match (store.heap.nth(env, index), premises) {
                (Location(a), &[v]) => {
                    store.write(a, v);
                    Conclude(EvalForce, v)
                }
                (Location(a), _) => match store.heap.get(a) {
                    Thunk(e, env) => Premise(e, env),
                    v => Conclude(EvalDeref, v),
                },
                (v, _) => Conclude(EvalName, v),
            },

            (
                &(Expr::Binary(_, e1, _)
                | Expr::If(e1, ..)
                | Expr::Call(e1, _)
                | Expr::Assign(_, e1)
                | Expr::Match(e1, _)
                | Expr::Declare { statement: Statement::Val(_, e1) | Statement::Var(_, e1), .. }),
                [],
            ) => Premise(e1, env),

            (&Expr::Binary(_, _, e2), [_]) => Premise(e2, env),
            (Expr::Binary(op, ..), &[Int(n1), Int(n2)]) => {
                Conclude(op.pick([EvalAdd, EvalSub, EvalEqual, EvalLess]), op.apply(n1, n2))
            }

            (&Expr::If(_, e2, _), [Bool(true)]) => Last(EvalIfTrue, e2, env),
            (&Expr::If(_, _, e3), [Bool(false)]) => Last(EvalIfFalse, e3, env),

            (Expr::Call(_, arguments), [_, done @ ..]) if let Some(&e) = arguments.get(done.len()) => Premise(e, env),
            (Expr::Call(..), [Function(f), values @ ..])
                if let function = program[f.code].function()
                    && function.parameters.len() == values.len() =>
            {
                let bindings = function.parameters.iter().zip(values);
                Last(EvalCall, function.body, bindings.fold(f.env, |env, (&x, &v)| store.bind(env, x, v)))
            }
            (Expr::Call(..), [Constructor(x), values @ ..]) => {
                let fields = values.iter().fold(Ref::NIL, |fields, &v| store.bind(fields, BinderId::NONE, v));
                Conclude(EvalConstruct, Variant(*x, fields))
            }

            (&Expr::Assign(x, _), &[v])
                if let Expr::Variable(_, index) = program[x]
                    && let Location(a) = store.heap.nth(env, index) =>
            {
                store.write(a, v);
                Conclude(EvalAssign, v)
            }

            (Expr::Match(_, cases), &[Variant(x, fields)]) if has_case(program, store, cases, x, fields) => {
                let (e, env) = select(program, store, cases, x, fields, env);
                Last(EvalMatch, e, env)
            }

            (Expr::Block(block), _) => {
                let env = if let Some(&Environment(extended)) = premises.last() { extended } else { env };
                let rule = if block.is_program { EvalProgram } else { EvalBlock };
                match block.statements.get(premises.len()) {
                    Some(&s) => Premise(s, env),
                    None if program[block.result].is_nothing() => Conclude(rule, Nothing),
                    None => Last(rule, block.result, env),
                }
            }
            (&Expr::Declare { statement, .. }, _) => {
                let rule = match statement {
                    Statement::Val(..) => EvalVal,
                    Statement::LazyVal(..) => EvalLazyVal,
                    Statement::Var(..) => EvalVar,
                    Statement::Trait(_) => EvalTrait,
                    Statement::Def(f, code) => {
                        let v = closure(evaluator, code, env);
                        return Ok(Conclude(EvalDef, Environment(evaluator.store.declare(program, env, f, v, false))));
                    }
                };
                let v = premises.first().copied().unwrap_or(Nothing);
                Conclude(rule, Environment(execute(program, store, statement, v, env, false)))
            }

            _ => return Err(no_rule(program, node)),
        })
    }

    fn passed_on(rule: Rule, _v: Value) -> std::result::Result<Rule, &'static str> {
        Ok(rule)
    }

    fn roots(_table: &(), envs: impl Iterator<Item = Ref>) -> (impl Iterator<Item = Ref>, usize) {
        (envs, 0)
    }

    fn subject(evaluator: &Evaluator, Task { node, env }: Task<Ref>) -> Claim {
        let snapshot = evaluator.snapshot();
        let writer = JudgmentWriter::new(&snapshot, evaluator.is_whole);
        let code = evaluator.code_text(node, matches!(snapshot.program[node], Expr::Declare { .. }));
        Claim::new(code, "⇒").under(format!("{}, {}", writer.value_text(Environment(env)), writer.memory_text()))
    }

    fn outcome(evaluator: &Evaluator, v: Value) -> String {
        let snapshot = evaluator.snapshot();
        let writer = JudgmentWriter::new(&snapshot, evaluator.is_whole);
        format!("{}, {}", writer.value_text(v), writer.memory_text())
    }
}

/// A closure needs only the names that it uses. For a judgment to show σ, it keeps the whole of it too.
fn closure(evaluator: &mut Evaluator, code: NodeId, env: Ref) -> Value {
    let store = &mut evaluator.store;
    let kept = if evaluator.is_recording { store.bind(Ref::NIL, BinderId::NONE, Environment(env)) } else { Ref::NIL };
    store.close_onto(code, &evaluator.program[code].function().captures, env, kept)
}
