//! The Search rules: finding the next redex.

use super::rules::small::*;
use super::syntax::{Control, Expr, Frame, Hole, Program, Scala, Statement, Store};
use super::value::Value;
use crate::semantics::calculus::{self, BinderId, Closure, Focus, NodeId, Search};
use crate::semantics::{Ref, Rule};

type Move = calculus::Move<Scala>;

impl Search for Scala {
    #[inline(always)]
    fn search(program: &Program, store: &mut Store, mut control: Control) -> Focus<Self> {
        if let Control::Value(Value::Force(a, node)) = control
            && let Value::Thunk(e, env) = store.heap.get(a)
        {
            store.frames.push(Frame { hole: Hole::Forced, node, env, index: 0, held: Value::Location(a) });
            control = Control::Code(e, env);
        }
        store.search(program, control, enter, fill)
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

/// Goes into the first operand of `node`, or finds that `node` is a value or a redex.
#[inline(always)]
fn enter(program: &Program, store: &mut Store, node: NodeId, env: Ref) -> Move {
    let frame = |hole: Hole| Frame { hole, node, env, index: 0, held: Value::Nothing };
    let (frame, first) = match program[node] {
        Expr::Literal(v) => return Move::Return(v),
        Expr::Variable(_, index) => {
            return match store.heap.nth(env, index) {
                location @ Value::Location(_) => Move::Found(frame(Hole::Whole), location),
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
        Expr::Declare { .. } => return Move::Found(frame(Hole::Whole), Value::Nothing),
        Expr::Assign(x, e1) if let Expr::Variable(_, index) = program[x] => {
            (Frame { index: 1, held: store.heap.nth(env, index), ..frame(Hole::Assigned) }, e1)
        }
        _ => unreachable!("only closed programs run"),
    };
    operand(program, store, frame, first)
}

/// Turns to the operand `e` of `frame`. One that is a value already skips the frame stack.
#[inline(always)]
fn operand(program: &Program, store: &mut Store, frame: Frame, e: NodeId) -> Move {
    match program[e] {
        Expr::Literal(v) => return Move::Fill(frame, v),
        Expr::Variable(_, index) => match store.heap.nth(frame.env, index) {
            Value::Location(_) => {}
            v => return Move::Fill(frame, v),
        },
        _ => {}
    }
    store.frames.push(frame);
    Move::Enter(e, frame.env)
}

/// With `v` in its hole, `frame` has a further operand to evaluate, or is a value, or is the redex.
#[inline(always)]
fn fill(program: &Program, store: &mut Store, frame: Frame, v: Value) -> Move {
    let (hole, held, e) = match (frame.hole, &program[frame.node]) {
        (Hole::Left, &Expr::Binary(_, _, e2)) => (Hole::Right, v, e2),
        (_, Expr::Call(_, arguments)) => {
            let next = arguments.get(frame.index as usize);
            // The arguments go straight onto the callee's environment, or into the variant.
            let held = match (frame.held, v) {
                (Value::Variant(x, fields), _) => Value::Variant(x, store.bind(fields, BinderId::NONE, v)),
                (Value::Nothing, Value::Constructor(x)) => Value::Variant(x, Ref::NIL),
                _ if next.is_none() => return Move::Found(frame, v),
                (Value::Function(f), _) => {
                    let x = program.function(f.code).parameters[frame.index as usize - 1];
                    Value::Function(Closure { env: store.bind(f.env, x, v), ..f })
                }
                _ => v,
            };
            let Some(&e) = next else { return Move::Return(held) };
            (Hole::Argument, held, e)
        }
        _ => return Move::Found(frame, v),
    };
    operand(program, store, Frame { hole, held, index: frame.index + 1, ..frame }, e)
}
