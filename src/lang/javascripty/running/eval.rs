//! jsy3's big-step rules, with the handout's accidental dynamic scoping: a function is only its code,
//! and its body sees the environment of its caller.

use super::errors::marker;
use super::operators::{Operators, arithmetic, inequality};
use super::value::Value::{self, *};
use crate::engine::Next::{Conclude, Last, Premise};
use crate::engine::heap::{Ref, Traced};
use crate::engine::{self, BigSteps, BinderId, Closure, NodeId, Symbol, Task};
use crate::lang::javascripty::rules::big::*;
use crate::lang::javascripty::syntax::terms::BinaryOp::{self, *};
use crate::lang::javascripty::syntax::terms::{Expr, JavaScripty, MachineState, Program, Snapshot, UnaryOp};
use crate::lang::javascripty::typing::unbound;
use crate::semantics::words::{clipped, quoted, suggestion};
use crate::semantics::{Claim, Diagnostic, Fault, Result, Rule, RunContext};

type Evaluator<'a> = engine::Evaluator<'a, JavaScripty>;
type Next = engine::Next<u32, Value>;

/// The current environment, with a trail of what each binding hid. An environment is a length of the
/// trail, so a look-up takes the same time however many calls are under way.
pub struct Dynamic {
    /// For each name, its value and where in the trail it was bound.
    current: Vec<Option<(Value, u32)>>,
    trail: Vec<(Symbol, Option<(Value, u32)>)>,
}

impl Dynamic {
    /// The newest first. A name comes once for each time that it has been bound, always with its latest value.
    pub fn bindings(&self) -> impl Iterator<Item = (Symbol, Value)> {
        self.trail.iter().rev().filter_map(|&(x, _)| Some((x, self.current[x.0 as usize]?.0)))
    }

    fn restore(&mut self, env: u32) {
        while self.trail.len() > env as usize
            && let Some((name, hidden)) = self.trail.pop()
        {
            self.current[name.0 as usize] = hidden;
        }
    }

    /// `E[x ↦ v]`. A binding that the `waiting` judgment cannot see is overwritten, so loops run in flat memory.
    fn bind(&mut self, x: Symbol, v: Value, waiting: Option<u32>) -> u32 {
        match &mut self.current[x.0 as usize] {
            Some((old, position)) if *position >= waiting.unwrap_or(0) => *old = v,
            slot => {
                let hidden = slot.replace((v, self.trail.len() as u32));
                self.trail.push((x, hidden));
            }
        }
        self.trail.len() as u32
    }
}

impl BigSteps for JavaScripty {
    const CHECKS_FIRST: bool = false;
    type Env = u32;
    type Table = Dynamic;

    fn begin(program: &Program, store: &MachineState) -> (Dynamic, u32) {
        let mut table = Dynamic { current: vec![None; program.symbols().len()], trail: Vec::new() };
        let globals: Vec<_> = Snapshot::still(program, &store.heap).bindings(store.globals, Ref::NIL).collect();
        for (binder, v) in globals.into_iter().rev() {
            table.bind(program[binder].name, v, None);
        }
        let env = table.trail.len() as u32;
        (table, env)
    }

    fn next(
        evaluator: &mut Evaluator,
        Task { node, env }: Task<u32>,
        premises: &[Value],
        waiting: Option<u32>,
        context: &mut RunContext,
    ) -> Result<Next> {
        let Evaluator { program, store, table, .. } = evaluator;
        let program = *program;
        table.restore(env);
        let mut operators = Operators { program, store, context };
        let mut bind = |x: BinderId, v: Value| table.bind(program[x].name, v, waiting);
        Ok(match (&program[node], premises) {
            (&Expr::Literal(v), _) => Conclude(EvalVal, v),
            (Expr::Function(_), _) => Conclude(EvalVal, Function(Closure { code: node, env: Ref::NIL, ordinal: 0 })),
            (&Expr::Variable(x, _), _) => Conclude(EvalVar, look_up(program, table, node, program[x].name)?),
            (&Expr::Free(x), _) => Conclude(EvalVar, look_up(program, table, node, x)?),

            (
                &(Expr::Unary(_, e1) | Expr::Binary(_, e1, _) | Expr::Print(e1) | Expr::If(e1, ..) | Expr::Call(e1, _)),
                [],
            ) => Premise(e1, env),
            (&Expr::Declare { value: e1, .. }, []) => Premise(e1, env),

            (Expr::Unary(..), [TypeError]) => Conclude(EvalPropagateUnary, TypeError),
            (Expr::Binary(..), [TypeError]) => Conclude(EvalPropagateBinary1, TypeError),
            (Expr::Binary(..), [_, TypeError]) => Conclude(EvalPropagateBinary2, TypeError),
            (Expr::Print(_), [TypeError]) => Conclude(EvalPropagatePrint, TypeError),
            (Expr::If(..), [TypeError]) => Conclude(EvalPropagateIf, TypeError),
            (Expr::Declare { .. }, [TypeError]) => Conclude(EvalPropagateConst, TypeError),
            (Expr::Call(..), [TypeError]) => Conclude(EvalPropagateCall1, TypeError),
            (Expr::Call(..), [_, TypeError]) => Conclude(EvalPropagateCall2, TypeError),

            (Expr::Unary(UnaryOp::Neg, _), &[v1]) => Conclude(EvalNeg, Number(-operators.number(v1)?)),
            (Expr::Unary(UnaryOp::Not, _), &[v1]) => Conclude(EvalNot, Bool(!v1.to_boolean())),
            (Expr::Print(_), &[v1]) => Conclude(EvalPrint, operators.print(v1)?),

            (&Expr::Binary(op, _, e2), &[v1]) => match op {
                Comma | Semicolon => Last(EvalSeq, e2, env),
                And if v1.to_boolean() => Last(EvalAndTrue, e2, env),
                And => Conclude(EvalAndFalse, v1),
                Or if v1.to_boolean() => Conclude(EvalOrTrue, v1),
                Or => Last(EvalOrFalse, e2, env),
                Eq | Ne if v1.is_function() => {
                    Conclude(EvalTypeErrorEquality1, marker(&mut operators, EvalTypeErrorEquality1, node, v1))
                }
                _ => Premise(e2, env),
            },
            (&Expr::Binary(op, ..), &[v1, v2]) => binary(operators, node, op, v1, v2)?,

            (&Expr::If(_, e2, _), [v1]) if v1.to_boolean() => Last(EvalIfTrue, e2, env),
            (&Expr::If(_, _, e3), _) => Last(EvalIfFalse, e3, env),
            (&Expr::Declare { binder: x, rest: e2, .. }, &[v1]) => Last(EvalConst, e2, bind(x, v1)),

            (Expr::Call(_, arguments), [Function(_)]) => Premise(arguments[0], env),
            (Expr::Call(..), &[v1]) => Conclude(EvalTypeErrorCall, marker(&mut operators, EvalTypeErrorCall, node, v1)),
            (Expr::Call(..), &[v1 @ Function(f), v2]) => {
                let function = program[f.code].function();
                let rule = function.name.map_or(EvalCall, |x1| {
                    bind(x1, v1);
                    EvalCallRec
                });
                Last(rule, function.body, bind(function.parameters[0], v2))
            }
            _ => unreachable!("the parser admits no other form in jsy3"),
        })
    }

    fn passed_on(rule: Rule, v: Value) -> std::result::Result<Rule, &'static str> {
        match rule {
            _ if !matches!(v, TypeError) => Ok(rule),
            EvalSeq | EvalAndTrue | EvalOrFalse => Ok(EvalPropagateBinary2),
            EvalIfTrue | EvalIfFalse => Err("the handout has no rule that passes on an error from a branch"),
            EvalConst => Err("the handout has no rule that passes on an error from the rest of a declaration"),
            _ => Err("the handout has no rule that passes on an error from a function's body"),
        }
    }

    fn roots(table: &Dynamic, _envs: impl Iterator<Item = u32>) -> (impl Iterator<Item = Ref>, usize) {
        let bindings = table.current.iter().chain(table.trail.iter().map(|(_, hidden)| hidden));
        (bindings.flatten().map(|(v, _)| v.pointer()), size_of_val(table.trail.as_slice()))
    }

    fn subject(evaluator: &Evaluator, task: Task<u32>) -> Claim {
        let most = if evaluator.is_whole { usize::MAX } else { 40 };
        let bindings = evaluator
            .table
            .bindings()
            .map(|(x, v)| (&evaluator.program[x], clipped(&Self::outcome(evaluator, v), most)));
        Claim::new(evaluator.code_text(task.node, false), "⇓").under(evaluator.bindings_text(bindings))
    }

    fn outcome(evaluator: &Evaluator, v: Value) -> String {
        evaluator.snapshot().value_text(v, &evaluator.brief())
    }
}

fn binary(mut operators: Operators, node: NodeId, op: BinaryOp, v1: Value, v2: Value) -> Result<Next> {
    Ok(match op {
        Plus if v1.is_string() => Conclude(EvalPlusString1, operators.join(v1, v2)?),
        Plus if v2.is_string() => Conclude(EvalPlusString2, operators.join(v1, v2)?),
        Eq | Ne if v2.is_function() => {
            Conclude(EvalTypeErrorEquality2, marker(&mut operators, EvalTypeErrorEquality2, node, v2))
        }
        Eq | Ne => Conclude(EvalEquality, operators.equality(op, v1, v2)?),
        Lt | Le | Gt | Ge if v1.is_string() && v2.is_string() => {
            Conclude(EvalInequalityString, operators.string_inequality(op, v1, v2)?)
        }
        _ => {
            let (n1, n2) = (operators.number(v1)?, operators.number(v2)?);
            match op {
                Plus => Conclude(EvalPlusNumber, Number(n1 + n2)),
                Minus | Times | Divide => Conclude(EvalArith, arithmetic(op, n1, n2)),
                _ if !v1.is_string() => Conclude(EvalInequalityNumber1, inequality(op, n1, n2)),
                _ => Conclude(EvalInequalityNumber2, inequality(op, n1, n2)),
            }
        }
    })
}

fn look_up(program: &Program, table: &Dynamic, node: NodeId, x: Symbol) -> Result<Value> {
    table.current[x.0 as usize].map(|(v, _)| v).ok_or_else(|| {
        let place = program.place(node);
        let hint = match program[node] {
            Expr::Variable(..) => Some(
                "big steps scope dynamically: a function sees its caller's variables, not those where it was written"
                    .to_owned(),
            ),
            _ => unbound::habit(program, &program[x])
                .or_else(|| suggestion(&program[x], table.trail.iter().take(1000).map(|&(name, _)| &program[name]))),
        };
        Diagnostic::new(Fault::Runtime, format!("{} is not in the environment", quoted(&program[x])))
            .by(EvalVar)
            .at(place)
            .hints(hint)
    })
}
