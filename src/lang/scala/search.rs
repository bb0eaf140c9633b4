//! The Search rules: finding the next redex.

use super::rules::small::*;
use super::syntax::{Control, Expr, Frame, Hole, MachineState, Program, Scala, Statement};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, Closure, NodeId, Search};
use crate::semantics::Rule;

type Move = engine::Move<Scala>;

impl Search for Scala {
    #[inline(always)]
    fn resume(store: &mut MachineState, control: Control) -> Move {
        if let Control::Value(Value::Force(a, node)) = control
            && let Value::Thunk(e, env) = store.heap.get(a)
        {
            return store.descend(Frame { hole: Hole::Forced, node, env, index: 0, held: Value::Location(a) }, e);
        }
        control.into()
    }

    #[inline(always)]
    fn enter(program: &Program, store: &mut MachineState, node: NodeId, env: Ref) -> Move {
        let frame = |hole: Hole| Frame { hole, node, env, index: 0, held: Value::Nothing };
        let (frame, first) = match program[node] {
            Expr::Literal(v) => return Move::Return(v),
            Expr::Variable(_, index) => {
                return match store.heap.nth(env, index) {
                    location @ Value::Location(_) => store.found(frame(Hole::Whole), location),
                    v => Move::Return(v),
                };
            }
            Expr::Function(ref function) => return Move::Return(store.close(node, &function.captures, env)),
            Expr::Block(ref block) => return Move::Enter(block.statements[0], env),
            Expr::Binary(_, e1, e2) if let Some(v1) = atom(program, store, e1, env) => {
                return right_operand(program, store, frame(Hole::Right), v1, e2);
            }
            Expr::Binary(_, e1, _) => (frame(Hole::Left), e1),
            Expr::If(e1, ..) => (frame(Hole::Test), e1),
            Expr::Call(e0, ref arguments)
                if let (Some(v @ Value::Function(_)), Some(&e1)) =
                    (atom(program, store, e0, env), arguments.first()) =>
            {
                (Frame { index: 1, held: v, ..frame(Hole::Argument) }, e1)
            }
            Expr::Call(e0, _) => (frame(Hole::Callee), e0),
            Expr::Match(e1, _) => (frame(Hole::Subject), e1),
            Expr::Declare { statement: Statement::Val(_, e1) | Statement::Var(_, e1), .. } => {
                (frame(Hole::Initializer), e1)
            }
            Expr::Declare { .. } => return store.found(frame(Hole::Whole), Value::Nothing),
            Expr::Assign(x, e1) if let Expr::Variable(_, index) = program[x] => {
                (Frame { index: 1, held: store.heap.nth(env, index), ..frame(Hole::Assigned) }, e1)
            }
            _ => unreachable!("only closed programs run"),
        };
        store.descend(frame, first)
    }

    #[inline(always)]
    fn fill(program: &Program, store: &mut MachineState, frame: Frame, v: Value) -> Move {
        if matches!(frame.hole, Hole::Right | Hole::Test) {
            return Move::Found(v);
        }
        let (hole, held, e) = match (frame.hole, &program[frame.node]) {
            (Hole::Left, &Expr::Binary(_, _, e2)) => (Hole::Right, v, e2),
            (_, Expr::Call(_, arguments)) => {
                let next = arguments.get(frame.index as usize);
                // The arguments go straight onto the callee's environment, or into the variant.
                let held = match (frame.held, v) {
                    (Value::Variant(x, fields), _) => Value::Variant(x, store.bind(fields, BinderId::NONE, v)),
                    (Value::Nothing, Value::Constructor(x)) => Value::Variant(x, Ref::NIL),
                    _ if next.is_none() => return Move::Found(v),
                    (Value::Function(f), _) => {
                        let x = program.function(f.code).parameters[frame.index as usize - 1];
                        Value::Function(Closure { env: store.bind(f.env, x, v), ..f })
                    }
                    _ => v,
                };
                let Some(&e) = next else { return store.complete(held) };
                (Hole::Argument, held, e)
            }
            _ => return Move::Found(v),
        };
        store.shift(hole, held);
        Move::Enter(e, frame.env)
    }

    fn search_rule(program: &Program, frame: &Frame) -> Rule {
        match (frame.hole, &program[frame.node]) {
            (Hole::Left, Expr::Binary(op, ..)) => op.pick([SearchAdd1, SearchSub1, SearchEqual1, SearchLess1]),
            (_, Expr::Binary(op, ..)) => op.pick([SearchAdd2, SearchSub2, SearchEqual2, SearchLess2]),
            (_, Expr::Declare { statement: Statement::Var(..), .. }) => SearchVar,
            (_, Expr::Declare { .. }) => SearchVal,
            (Hole::Test, _) => SearchIf,
            (Hole::Callee, _) => SearchCall1,
            (Hole::Argument, _) => SearchCall2,
            (Hole::Assigned, _) => SearchAssign,
            (Hole::Subject, _) => SearchMatch,
            _ => SearchForce,
        }
    }
}

/// The value of `e`, if it is a literal or a variable that stands for one.
#[inline(always)]
fn atom(program: &Program, store: &MachineState, e: NodeId, env: Ref) -> Option<Value> {
    match program[e] {
        Expr::Literal(v) => Some(v),
        Expr::Variable(_, index) => Some(store.heap.nth(env, index)).filter(|v| !matches!(v, Value::Location(_))),
        _ => None,
    }
}

/// `v1 op e2`, which is the redex at once if `e2` is a value. Most operators are met like this, so it saves many moves.
#[inline(always)]
fn right_operand(program: &Program, store: &mut MachineState, frame: Frame, v1: Value, e2: NodeId) -> Move {
    store.frames.push(Frame { index: 1, held: v1, ..frame });
    atom(program, store, e2, frame.env).map_or(Move::Enter(e2, frame.env), Move::Found)
}
