//! The Search rules: finding the next redex.

use super::rules::small::*;
use super::syntax::{Control, Expr, Frame, Hole, MachineState, Program, Scala, Statement};
use super::value::Value;
use crate::engine::heap::{Heap, Ref};
use crate::engine::{self, BinderId, Closure, NodeId, Search};
use crate::semantics::Rule;

type Move = engine::Move<Scala>;

impl Search for Scala {
    fn resume(store: &mut MachineState, control: Control) -> Move {
        if let Control::Value(Value::Force(a, node)) = control
            && let Value::Thunk(e, env) = store.heap.get(a)
        {
            return store.descend(Frame { hole: Hole::Forced, node, env, index: 0, held: Value::Location(a) }, e);
        }
        control.into()
    }

    fn enter(program: &Program, store: &mut MachineState, node: NodeId, env: Ref) -> Move {
        let frame = |hole: Hole| Frame::at(hole, node, env);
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

            Expr::Binary(_, e1, _) => (frame(Hole::Left), e1),
            Expr::If(e1, ..) => (frame(Hole::Test), e1),

            Expr::Call(e0, _) => (frame(Hole::Callee), e0),
            Expr::Match(e1, _) => (frame(Hole::Subject), e1),
            Expr::Declare { statement: Statement::Val(_, e1) | Statement::Var(_, e1), .. } => {
                (frame(Hole::Initializer), e1)
            }
            Expr::Declare { .. } => return store.found(frame(Hole::Whole), Value::Nothing),
            Expr::Assign(x, e1) if let Expr::Variable(_, index) = program[x] => {
                (Frame { index: 1, held: store.heap.nth(env, index), ..frame(Hole::Assigned) }, e1)
            }
            Expr::Force(x, e) if let Expr::Variable(_, index) = program[x] => {
                (Frame { held: store.heap.nth(env, index), ..frame(Hole::Forced) }, e)
            }
            // Only a written judgment has a free name, and no rule applies to one.
            Expr::Free(_) | Expr::Assign(..) | Expr::Force(..) => {
                return store.found(frame(Hole::Whole), Value::Nothing);
            }
            Expr::Abbreviation(_) | Expr::Dereference(_) => unreachable!("a state that holds these is only compared"),
        };
        store.descend(frame, first)
    }

    fn fill(program: &Program, store: &mut MachineState, frame: Frame, v: Value) -> Move {
        let (hole, held, e) = match (frame.hole, &program[frame.node]) {
            (Hole::Left, &Expr::Binary(_, _, e2)) => (Hole::Right, v, e2),
            (_, Expr::Call(_, arguments)) => {
                let next = arguments.get(frame.index as usize);
                // The arguments go straight onto the callee's environment, or into the variant.
                let held = match (frame.held, v) {
                    (Value::Variant(x, fields), _) => Value::Variant(x, store.bind(fields, BinderId::NONE, v)),
                    (Value::Nothing, Value::Constructor(x)) => Value::Variant(x, Ref::NIL),
                    _ if next.is_none() => return Move::Found(v),
                    (Value::Function(f), _)
                        if let Some(&x) = program[f.code].function().parameters.get(frame.index as usize - 1) =>
                    {
                        Value::Function(Closure { env: store.bind(f.env, x, v), ..f })
                    }
                    (Value::Nothing, Value::Function(_)) => v,
                    _ => return Move::Found(v),
                };
                let Some(&e) = next else { return store.complete(held) };
                (Hole::Argument, held, e)
            }
            _ => return Move::Found(v),
        };
        store.shift(hole, held);
        Move::Enter(e, frame.env)
    }

    fn held(heap: &Heap<Value>, frame: &Frame, position: u32) -> Value {
        match frame.held {
            Value::Variant(constructor, _) if position == 0 => Value::Constructor(constructor),
            Value::Variant(_, list) | Value::Function(Closure { env: list, .. }) => {
                heap.nth(list, frame.index - 1 - position)
            }
            held => held,
        }
    }

    fn search_rule(program: &Program, frame: &Frame) -> Rule {
        match (frame.hole, &program[frame.node]) {
            (Hole::Left, Expr::Binary(op, ..)) => op.pick([SearchAdd1, SearchSub1, SearchEqual1, SearchLess1]),
            (Hole::Right, Expr::Binary(op, ..)) => op.pick([SearchAdd2, SearchSub2, SearchEqual2, SearchLess2]),
            (Hole::Initializer, Expr::Declare { statement: Statement::Var(..), .. }) => SearchVar,
            (Hole::Initializer, _) => SearchVal,
            (Hole::Test, _) => SearchIf,
            (Hole::Callee, _) => SearchCall1,
            (Hole::Argument, _) => SearchCall2,
            (Hole::Assigned, _) => SearchAssign,
            (Hole::Subject, _) => SearchMatch,
            (Hole::Forced, _) => SearchForce,
            (Hole::Left | Hole::Right | Hole::Whole, _) => unreachable!("nothing steps inside such a frame"),
        }
    }
}
