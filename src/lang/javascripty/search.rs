//! The Search rules: finding the next redex.

use super::rules::small::*;
use super::syntax::{Expr, Frame, Hole, JavaScripty, Level, MachineState, Program};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Closure, Mode, NodeId, Search};
use crate::semantics::Rule;

impl Search for JavaScripty {
    #[inline(always)]
    fn enter(program: &Program, store: &mut MachineState, node: NodeId, env: Ref) -> Move {
        let frame = |hole: Hole| Frame { hole, node, env, index: 0, held: Value::Undefined };
        let (hole, first) = match program[node] {
            Expr::Literal(v) => return Move::Return(v),
            Expr::Variable(_, index) => {
                return match store.heap.nth(env, index) {
                    Value::Thunk(e, env) => Move::Enter(e, env),
                    lv @ (Value::Variable(_) | Value::Field(..)) if wanted_location(store, 0).is_none() => {
                        store.found(frame(Hole::Whole), lv)
                    }
                    v => Move::Return(v),
                };
            }
            Expr::Function(ref function) => return Move::Return(store.close(node, &function.captures, env)),
            Expr::Interface(_, rest) => return Move::Enter(rest, env),
            Expr::Unary(_, e1) => (Hole::Operand, e1),
            Expr::Binary(op, e1, e2)
                if !op.is_lazy()
                    && let Some(v1 @ Value::Number(_)) = atom(program, store, e1, env) =>
            {
                return right_operand(program, store, frame(Hole::Right), v1, e2);
            }
            Expr::Binary(_, e1, _) => (Hole::Left, e1),
            Expr::Print(e1) => (Hole::Printed, e1),
            Expr::If(e1, ..) => (Hole::Test, e1),
            Expr::Declare { value, .. } => (Hole::Initializer, value),
            Expr::Call(callee, ref arguments)
                if let (Some(v @ Value::Function(f)), Some(&e1)) =
                    (atom(program, store, callee, env), arguments.first())
                    && program.function(f.code).mode == Mode::Const =>
            {
                return store.descend(Frame { index: 1, held: v, ..frame(Hole::Argument) }, e1);
            }
            Expr::Call(callee, _) => (Hole::Callee, callee),
            Expr::Field(e1, _) => (Hole::Owner, e1),
            Expr::Assign(e1, _) => (Hole::Target, e1),
            Expr::Object(ref fields) => {
                let empty = Value::Object(node, Ref::NIL);
                return match fields.first() {
                    Some((_, &e1)) => store.descend(Frame { held: empty, ..frame(Hole::FieldValue) }, e1),
                    None if program.level() == Level::Jsy4 => Move::Return(empty),
                    None => store.found(frame(Hole::Whole), empty),
                };
            }
            Expr::Free(_) | Expr::Abbreviation(_) | Expr::Dereference(_) => unreachable!("only closed programs run"),
        };
        store.descend(frame(hole), first)
    }

    #[inline(always)]
    fn fill(program: &Program, store: &mut MachineState, frame: Frame, v: Value) -> Move {
        // The commonest cases are inlined into the machine's loop; the rest share one call.
        let Frame { node, env, index, .. } = frame;
        match frame.hole {
            Hole::Right | Hole::Test => Move::Found(v),
            Hole::Argument if matches!(&program[node], Expr::Call(_, arguments) if arguments.len() == index as usize) => {
                Move::Found(v)
            }
            Hole::Left if let Value::Number(n) = v => move_on(
                program,
                store,
                Frame { hole: Hole::Left, node, env, index, held: Value::Undefined },
                Value::Number(n),
            ),
            _ => match move_on_from_any((store.innermost(), v), program, store) {
                Move::Enter(e, env) => Move::Enter(e, env),
                Move::Return(v) | Move::Done(v) => Move::Return(v),
                Move::Found(v) => Move::Found(v),
            },
        }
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

type Move = crate::engine::Move<JavaScripty>;

#[inline(never)]
fn move_on_from_any((frame, v): (Frame, Value), program: &Program, store: &mut MachineState) -> Move {
    move_on(program, store, frame, v)
}

/// Which operand of `frame` comes after the one that gave `v`, if any does.
#[inline(always)]
fn move_on(program: &Program, store: &mut MachineState, frame: Frame, v: Value) -> Move {
    let (hole, held, e) = match (frame.hole, &program[frame.node], v) {
        (_, _, Value::TypeError) => return Move::Found(v),
        (Hole::Left, &Expr::Binary(op, _, e2), _)
            if !(op.is_lazy() || (v.is_function() && op.is_equality() && program.level() == Level::Jsy3)) =>
        {
            (Hole::Right, v, e2)
        }
        (Hole::Callee, Expr::Call(_, arguments), Value::Function(f)) => {
            match (program.function(f.code).mode, &arguments[..]) {
                (Mode::Const, [e1, ..]) | (Mode::Var, [e1]) => (Hole::Argument, v, *e1),
                (Mode::Ref, [e1]) => (Hole::Location, v, *e1),
                _ => return Move::Found(v),
            }
        }
        (Hole::Argument, Expr::Call(_, arguments), _)
            if let (Some(&e), Value::Function(f)) = (arguments.get(frame.index as usize), frame.held) =>
        {
            // Arguments go straight onto the callee's environment.
            let parameter = program.function(f.code).parameters.get(frame.index as usize - 1);
            let env = store.bind(f.env, parameter.copied().unwrap_or(BinderId::NONE), v);
            (Hole::Argument, Value::Function(Closure { env, ..f }), e)
        }
        (Hole::FieldValue, Expr::Object(fields), _) => match fields.get_index(frame.index as usize + 1) {
            Some((_, &e)) => (Hole::FieldValue, with_field(store, frame.held, v), e),
            None if program.level() == Level::Jsy4 => {
                return {
                    let object = with_field(store, frame.held, v);
                    store.complete(object)
                };
            }
            None => return Move::Found(v),
        },
        (Hole::Owner, &Expr::Field(_, f), Value::Address(a)) if wanted_location(store, 1).is_some() => {
            return store.complete(Value::Field(a, f));
        }
        (Hole::Owner, &Expr::Field(_, f), Value::Null) if wanted_location(store, 1) == Some(Hole::Target) => {
            return store.complete(Value::Field(Ref::NIL, f));
        }
        (Hole::Target, &Expr::Assign(_, e2), Value::Variable(a) | Value::Field(a, _)) if a != Ref::NIL => {
            (Hole::Assigned, v, e2)
        }
        _ => return Move::Found(v),
    };
    store.shift(hole, held);
    Move::Enter(e, frame.env)
}

/// The value of `e`, if it is a literal or a variable that stands for one.
#[inline(always)]
fn atom(program: &Program, store: &MachineState, e: NodeId, env: Ref) -> Option<Value> {
    match program[e] {
        Expr::Literal(v) => Some(v),
        Expr::Variable(_, index) => Some(store.heap.nth(env, index))
            .filter(|v| !matches!(v, Value::Thunk(..) | Value::Variable(_) | Value::Field(..))),
        _ => None,
    }
}

/// `v1 op e2`, which is the redex at once if `e2` is a value. Most operators are met like this, so it saves many moves.
#[inline(always)]
fn right_operand(program: &Program, store: &mut MachineState, frame: Frame, v1: Value, e2: NodeId) -> Move {
    store.frames.push(Frame { index: 1, held: v1, ..frame });
    atom(program, store, e2, frame.env).map_or(Move::Enter(e2, frame.env), Move::Found)
}

/// The hole `out` frames from the innermost, if it is one that stops at a location value: left of `=`, or a `ref` argument.
#[inline(always)]
fn wanted_location(store: &MachineState, out: usize) -> Option<Hole> {
    store
        .frames
        .iter()
        .nth_back(out)
        .map(|frame| frame.hole)
        .filter(|hole| matches!(hole, Hole::Target | Hole::Location))
}

/// An object under construction, with one more field.
#[inline(always)]
pub fn with_field(store: &mut MachineState, object: Value, v: Value) -> Value {
    let Value::Object(shape, values) = object else { unreachable!("an object's frame holds the object so far") };
    Value::Object(shape, store.bind(values, BinderId::NONE, v))
}
