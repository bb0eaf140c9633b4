//! The Search rules: finding the next redex.
//!
//! A [`Hole`] is named after its rule. `enter` opens a term's first hole, `fill` moves on to the next once that holds a
//! value, and `search_rule` gives each hole the name that it has in this dialect's handout.

use super::objects::with_field;
use super::value::Value::{self, *};
use crate::engine::heap::{Heap, Ref};
use crate::engine::{BinderId, Closure, Mode, NodeId, Search};
use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::features::Feature::{
    Conversions, LocationRules, Memory, ModeBeforeName, ModeJudgments, OperandErrors, UnfoldingCalls,
};
use crate::lang::javascripty::rules::errors::*;
use crate::lang::javascripty::rules::search::*;
use crate::lang::javascripty::syntax::terms::{
    BinaryOp, Expr, Frame, Hole, JavaScripty, MachineState, Program, UnaryOp,
};
use crate::semantics::Rule;

type Move = crate::engine::Move<JavaScripty>;

impl Search for JavaScripty {
    fn search_rule(program: &Program, frame: &Frame) -> Rule {
        let dialect = program.tables.dialect;
        let is_var = |f: Closure| mode_of(program, f, 0) == Mode::Var;
        match (frame.hole, &program[frame.node]) {
            (Hole::Whole, _) => unreachable!("nothing steps inside a redex that has no operands"),
            (Hole::Unary, _) => SearchUnary,
            (Hole::Binary1, _) => SearchBinary1,
            (Hole::Binary2, _) if !dialect.has(Conversions) => SearchBinary2,
            (Hole::Binary2, Expr::Binary(op, ..)) if op.is_equality() => SearchEquality2,
            (Hole::Binary2, _) => SearchBinaryArith2,
            (Hole::Print, _) => SearchPrint,
            (Hole::If, _) => SearchIf,
            (_, Expr::Declare { .. }) if dialect.has(ModeJudgments) => SearchDecl,
            (_, &Expr::Declare { binder: x, .. }) if program[x].mode == Mode::Var && dialect.has(LocationRules) => {
                SearchVarDecl
            }
            (Hole::Location, Expr::Declare { .. }) => SearchRefDecl,
            (Hole::Decl, _) => dialect.rule(SearchConst),
            (Hole::Call1, _) => SearchCall1,
            (Hole::Call2 | Hole::Location, _) if !dialect.has(ModeBeforeName) => SearchCall2,
            (Hole::Call2, _) if matches!(frame.held, Function(f) if is_var(f)) => SearchCallVar,
            (Hole::Call2, _) => SearchCall2,
            (Hole::Location, _) => SearchCallRef,
            (Hole::Object, _) => SearchObject,
            (Hole::GetField, _) => SearchGetField,
            (Hole::Assign1, _) => SearchAssign1,
            (Hole::Assign2, _) => SearchAssign2,
        }
    }

    fn held(heap: &Heap<Value>, frame: &Frame, position: u32) -> Value {
        match (frame.hole, frame.held) {
            (Hole::Object, Object(_, list)) | (Hole::Call2 | Hole::Location, Function(Closure { env: list, .. })) => {
                heap.nth(list, frame.index - 1 - position)
            }
            (_, held) => held,
        }
    }

    fn propagates(program: &Program, redex: &Frame, v: Value) -> bool {
        propagates(program, redex, v)
    }

    fn propagate_rule(program: &Program, frame: &Frame) -> Option<Rule> {
        propagation(frame.hole).filter(|_| program.tables.dialect.has(OperandErrors))
    }

    fn enter(program: &Program, store: &mut MachineState, node: NodeId, env: Ref) -> Move {
        let frame = |hole: Hole| Frame::at(hole, node, env);
        match program[node] {
            Expr::Literal(v) => Move::Return(v),
            Expr::Function(ref function) => Move::Return(store.close(node, &function.captures, env)),
            Expr::Variable(_, index) => match store.heap.nth(env, index) {
                Thunk(e, env) => Move::Enter(e, env),
                lv if lv.is_location() && wanted_location(store, 0).is_none() => store.found(frame(Hole::Whole), lv),
                v => Move::Return(v),
            },
            Expr::Interface(_, rest) => Move::Enter(rest, env),
            Expr::Unary(_, e1) => store.descend(frame(Hole::Unary), e1),
            Expr::Binary(_, e1, _) => store.descend(frame(Hole::Binary1), e1),
            Expr::Print(e1) => store.descend(frame(Hole::Print), e1),
            Expr::If(e1, ..) => store.descend(frame(Hole::If), e1),
            Expr::Declare { binder: x, value: e1, .. } => match program[x].mode {
                Mode::Name => store.found(frame(Hole::Decl), unevaluated(program, store, e1, env)),
                Mode::Ref => store.descend(frame(Hole::Location), e1),
                _ => store.descend(frame(Hole::Decl), e1),
            },
            Expr::Call(e1, _) => store.descend(frame(Hole::Call1), e1),
            Expr::Field(e1, _) => store.descend(frame(Hole::GetField), e1),
            Expr::Assign(e1, _) => store.descend(frame(Hole::Assign1), e1),
            Expr::Object(ref fields) => match (fields.first(), Object(node, Ref::NIL)) {
                (Some((_, &e1)), empty) => store.descend(Frame { held: empty, ..frame(Hole::Object) }, e1),
                (None, empty) if program.tables.dialect.has(Memory) => store.found(frame(Hole::Whole), empty),
                (None, empty) => Move::Return(empty),
            },
            // Only a written judgment has a free name, and no rule applies to one.
            Expr::Free(_) => store.found(frame(Hole::Whole), Undefined),
            Expr::Abbreviation(_) | Expr::Dereference(_) => unreachable!("a state that holds these is only compared"),
        }
    }

    fn fill(program: &Program, store: &mut MachineState, frame: Frame, v: Value) -> Move {
        let dialect = program.tables.dialect;
        let shift = |store: &mut MachineState, hole: Hole, held: Value, e: NodeId| {
            store.shift(hole, held);
            Move::Enter(e, frame.env)
        };
        match (frame.hole, &program[frame.node], v) {
            (_, _, TypeError) => Move::Found(v),

            (Hole::Binary1, &Expr::Binary(op, _, e2), v1) if goes_right(dialect, op, v1) => {
                shift(store, Hole::Binary2, v1, e2)
            }

            (Hole::Call1, _, _) if dialect.has(UnfoldingCalls) => Move::Found(v),
            (Hole::Call1, Expr::Call(_, arguments), Function(f)) if can_pass(program, f, arguments) => {
                argument(program, store, frame, f, arguments[0])
            }
            (Hole::Location, _, _) if !v.is_location() => Move::Found(v),
            (Hole::Call2 | Hole::Location, Expr::Call(_, arguments), _)
                if let (Some(&e), Function(f)) = (arguments.get(frame.index as usize), frame.held) =>
            {
                // Arguments go straight onto the callee's environment.
                let x = program[f.code].function().parameters.get(frame.index as usize - 1);
                let env = store.bind(f.env, x.copied().unwrap_or(BinderId::NONE), v);
                argument(program, store, frame, Closure { env, ..f }, e)
            }

            (Hole::Object, Expr::Object(fields), _)
                if let Some((_, &e)) = fields.get_index(frame.index as usize + 1) =>
            {
                let object = with_field(store, frame.held, v);
                shift(store, Hole::Object, object, e)
            }
            (Hole::Object, _, _) if !dialect.has(Memory) => {
                let object = with_field(store, frame.held, v);
                store.complete(object)
            }

            (Hole::GetField, &Expr::Field(_, f), Address(a)) if wanted_location(store, 1).is_some() => {
                store.complete(Field(a, f))
            }
            (Hole::GetField, &Expr::Field(_, f), Null) if wanted_location(store, 1) == Some(Hole::Assign1) => {
                store.complete(Field(Ref::NIL, f))
            }
            (Hole::Assign1, &Expr::Assign(_, e2), lv) if lv.is_location() => shift(store, Hole::Assign2, lv, e2),

            _ => Move::Found(v),
        }
    }
}

/// Whether `v1 bop e2` waits for `e2`. Otherwise a Do rule or an error rule applies to it as it stands.
fn goes_right(dialect: &Dialect, op: BinaryOp, v1: Value) -> bool {
    match v1 {
        _ if op.is_lazy() => false,
        Function(_) if dialect.has(Conversions) => !op.is_equality(),
        _ => !dialect.has(OperandErrors) || takes_left(op, v1),
    }
}

/// Whether some right operand could make `v1 bop` a success, where nothing is converted.
fn takes_left(op: BinaryOp, v1: Value) -> bool {
    op.is_lazy() || op.is_equality() || v1.is_number() || (v1.is_string() && op.takes_strings())
}

/// Whether the redex is an error that takes the whole term with it, so that Propagate rules lead to it.
pub fn propagates(program: &Program, redex: &Frame, v: Value) -> bool {
    program.tables.dialect.has(OperandErrors)
        && match (redex.hole, &program[redex.node]) {
            (_, Expr::Unary(UnaryOp::Neg, _)) => !v.is_number(),
            (Hole::Binary1, &Expr::Binary(op, ..)) => !takes_left(op, v),
            (_, Expr::Binary(op, ..)) if op.is_equality() => false,
            (Hole::Binary2, _) if redex.held.is_number() => !v.is_number(),
            (Hole::Binary2, _) => !v.is_string(),
            (hole, _) => hole == Hole::Call1,
        }
}

/// The rule that lifts an error out of this hole. Only the untyped dialects have such rules.
pub fn propagation(hole: Hole) -> Option<Rule> {
    Some(match hole {
        Hole::Unary => PropagateUnary,
        Hole::Binary1 => PropagateBinary1,
        Hole::Binary2 => PropagateBinary2,
        Hole::Print => PropagatePrint,
        Hole::If => PropagateIf,
        Hole::Decl => PropagateConst,
        Hole::Call1 => PropagateCall1,
        Hole::Call2 => PropagateCall2,
        Hole::Location | Hole::Object | Hole::GetField | Hole::Assign1 | Hole::Assign2 | Hole::Whole => return None,
    })
}

/// The mode of the parameter of `f` at `position`. A down-cast can let a call have too many arguments.
pub fn mode_of(program: &Program, f: Closure, position: usize) -> Mode {
    program[f.code].function().parameters.get(position).map_or(Mode::Const, |&x| program[x].mode)
}

/// Whether there is an argument to work on. With a mode and the wrong number of them, the call is stuck at once.
fn can_pass(program: &Program, f: Closure, arguments: &[NodeId]) -> bool {
    let fits = arguments.len() == program[f.code].function().parameters.len();
    !arguments.is_empty() && (fits || mode_of(program, f, 0) == Mode::Const)
}

/// Moves the hole of a call on to its next argument `e`, which steps as far as its parameter's mode asks.
fn argument(program: &Program, store: &mut MachineState, frame: Frame, f: Closure, e: NodeId) -> Move {
    let mode = mode_of(program, f, frame.index as usize);
    store.shift(if mode == Mode::Ref { Hole::Location } else { Hole::Call2 }, Function(f));
    if mode == Mode::Name { Move::Return(unevaluated(program, store, e, frame.env)) } else { Move::Enter(e, frame.env) }
}

/// `e` as it stands. A variable is replaced at once, so that passing one on builds no chain.
fn unevaluated(program: &Program, store: &MachineState, e: NodeId, env: Ref) -> Value {
    if let Expr::Variable(_, index) = program[e] { store.heap.nth(env, index) } else { Thunk(e, env) }
}

/// The hole `out` frames from the innermost, if it is one that stops at a location: left of `=`, or under `ref`.
fn wanted_location(store: &MachineState, out: usize) -> Option<Hole> {
    let hole = store.frames.iter().nth_back(out)?.hole;
    matches!(hole, Hole::Assign1 | Hole::Location).then_some(hole)
}
