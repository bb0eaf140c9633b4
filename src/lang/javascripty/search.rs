//! The Search rules: finding the next redex.

use super::rules::small::*;
use super::syntax::{Control, Expr, Frame, Hole, JavaScripty, Level, Program, Store};
use super::value::Value;
use crate::semantics::calculus::{BinderId, Closure, Focus, Mode, NodeId, Search};
use crate::semantics::{Ref, Rule};

impl Search for JavaScripty {
    #[inline(always)]
    fn search(program: &Program, store: &mut Store, control: Control) -> Focus<Self> {
        store.search(program, control, enter, fill)
    }

    fn search_rule(program: &Program, frame: &Frame) -> Rule {
        let level = program.level();
        match (frame.hole, &program[frame.node]) {
            (Hole::Operand | Hole::Whole, _) => SearchUnary,
            (Hole::Left, _) => SearchBinary1,
            (Hole::Right, _) if level > Level::Jsy3 => SearchBinary2,
            (Hole::Right, Expr::Binary(op, ..)) if op.is_equality() => SearchEquality2,
            (Hole::Right, _) => SearchBinaryArith2,
            (Hole::Printed, _) => SearchPrint,
            (Hole::Test, _) => SearchIf,
            (Hole::Initializer, _) if level == Level::Jsy5 => SearchDecl,
            (Hole::Initializer, _) => SearchConst,
            (Hole::Callee, _) => SearchCall1,
            (Hole::Argument, _) if matches!(frame.held, Value::Function(f) if program.function(f.code).mode == Mode::Var) => {
                SearchCallVar
            }
            (Hole::Argument, _) => SearchCall2,
            (Hole::Location, _) => SearchCallRef,
            (Hole::FieldValue, _) => SearchObject,
            (Hole::Owner, _) => SearchGetField,
            (Hole::Target, _) => SearchAssign1,
            (Hole::Assigned, _) => SearchAssign2,
        }
    }
}

type Move = crate::semantics::calculus::Move<JavaScripty>;

/// Goes into the first operand of `node`, or finds that `node` is a value or a redex.
#[inline(always)]
fn enter(program: &Program, store: &mut Store, node: NodeId, env: Ref) -> Move {
    let frame = |hole: Hole| Frame { hole, node, env, index: 0, held: Value::Undefined };
    let (hole, first) = match program[node] {
        Expr::Literal(v) => return Move::Return(v),
        Expr::Variable(_, index) => {
            return match store.heap.nth(env, index) {
                Value::Thunk(e, env) => Move::Enter(e, env),
                lv @ (Value::Variable(_) | Value::Field(..)) if wanted_location(store).is_none() => {
                    Move::Found(frame(Hole::Whole), lv)
                }
                v => Move::Return(v),
            };
        }
        Expr::Function(ref function) => return Move::Return(store.close(node, &function.captures, env)),
        Expr::Interface(_, rest) => return Move::Enter(rest, env),
        Expr::Unary(_, e1) => (Hole::Operand, e1),
        Expr::Binary(_, e1, _) => (Hole::Left, e1),
        Expr::Print(e1) => (Hole::Printed, e1),
        Expr::If(e1, ..) => (Hole::Test, e1),
        Expr::Declare { value, .. } => (Hole::Initializer, value),
        Expr::Call(callee, _) => (Hole::Callee, callee),
        Expr::Field(e1, _) => (Hole::Owner, e1),
        Expr::Assign(e1, _) => (Hole::Target, e1),
        Expr::Object(ref fields) => {
            let empty = Value::Object(node, Ref::NIL);
            return match fields.first() {
                Some((_, &e1)) => operand(program, store, Frame { held: empty, ..frame(Hole::FieldValue) }, e1),
                None if program.level() == Level::Jsy4 => Move::Return(empty),
                None => Move::Found(frame(Hole::Whole), empty),
            };
        }
        Expr::Free(_) | Expr::Abbreviation(_) | Expr::Dereference(_) => unreachable!("only closed programs run"),
    };
    operand(program, store, frame(hole), first)
}

/// Turns to the operand `e` of `frame`. One that is a value already skips the frame stack.
#[inline(always)]
fn operand(program: &Program, store: &mut Store, frame: Frame, e: NodeId) -> Move {
    match program[e] {
        Expr::Literal(v) => return Move::Fill(frame, v),
        Expr::Variable(_, index) => match store.heap.nth(frame.env, index) {
            Value::Thunk(..) | Value::Variable(_) | Value::Field(..) => {}
            v => return Move::Fill(frame, v),
        },
        _ => {}
    }
    store.frames.push(frame);
    Move::Enter(e, frame.env)
}

/// The hole in focus, if it is one that stops at a location value: left of `=`, or a `ref` argument.
#[inline(always)]
fn wanted_location(store: &Store) -> Option<Hole> {
    store.frames.last().map(|frame| frame.hole).filter(|hole| matches!(hole, Hole::Target | Hole::Location))
}

/// With `v` in its hole, `frame` has a further operand to evaluate, or is a value, or is the redex.
#[inline(always)]
fn fill(program: &Program, store: &mut Store, frame: Frame, v: Value) -> Move {
    let next = |hole: Hole, held: Value| Frame { hole, held, index: frame.index + 1, ..frame };
    let (next, e) = match (frame.hole, &program[frame.node], v) {
        (_, _, Value::TypeError) => return Move::Found(frame, v),
        (Hole::Left, &Expr::Binary(op, _, e2), _)
            if !(op.is_lazy() || (v.is_function() && op.is_equality() && program.level() == Level::Jsy3)) =>
        {
            (next(Hole::Right, v), e2)
        }
        (Hole::Callee, Expr::Call(_, arguments), Value::Function(f)) => {
            match (program.function(f.code).mode, &arguments[..]) {
                (Mode::Const, [e1, ..]) | (Mode::Var, [e1]) => (next(Hole::Argument, v), *e1),
                (Mode::Ref, [e1]) => (next(Hole::Location, v), *e1),
                _ => return Move::Found(frame, v),
            }
        }
        (Hole::Argument, Expr::Call(_, arguments), _)
            if let (Some(&e), Value::Function(f)) = (arguments.get(frame.index as usize), frame.held) =>
        {
            // Arguments go straight onto the callee's environment.
            let parameter = program.function(f.code).parameters.get(frame.index as usize - 1);
            let env = store.bind(f.env, parameter.copied().unwrap_or(BinderId::NONE), v);
            (next(Hole::Argument, Value::Function(Closure { env, ..f })), e)
        }
        (Hole::FieldValue, Expr::Object(fields), _) => match fields.get_index(frame.index as usize + 1) {
            Some((_, &e)) => (next(Hole::FieldValue, with_field(store, frame.held, v)), e),
            None if program.level() == Level::Jsy4 => return Move::Return(with_field(store, frame.held, v)),
            None => return Move::Found(frame, v),
        },
        (Hole::Owner, &Expr::Field(_, f), Value::Address(a)) if wanted_location(store).is_some() => {
            return Move::Return(Value::Field(a, f));
        }
        (Hole::Owner, &Expr::Field(_, f), Value::Null) if wanted_location(store) == Some(Hole::Target) => {
            return Move::Return(Value::Field(Ref::NIL, f));
        }
        (Hole::Target, &Expr::Assign(_, e2), Value::Variable(a) | Value::Field(a, _)) if a != Ref::NIL => {
            (next(Hole::Assigned, v), e2)
        }
        _ => return Move::Found(frame, v),
    };
    operand(program, store, next, e)
}

/// An object under construction, with one more field.
pub fn with_field(store: &mut Store, object: Value, v: Value) -> Value {
    let Value::Object(shape, values) = object else { unreachable!("an object's frame holds the object so far") };
    Value::Object(shape, store.bind(values, BinderId::NONE, v))
}
