//! The rules that do the work, one arm each, in the handouts' variable names.
//!
//! A redex is a frame with the value `v` in its hole; an operand to the left of the hole is `frame.held`.
//! `e[v/x]` is `e` in an environment that binds `x`. `dialect.rule` gives a rule the name that a later edition has for
//! it, such as DoConstDecl for DoConst and DoVarDecl for DoVar.

use super::errors::{failed_cast, marker, null_error, operand_error, stuck};
use super::objects::{slot, with_field};
use super::operators::{Operators, arithmetic, inequality};
use super::search::{mode_of, propagates, propagation};
use super::value::Value::{self, *};
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, Closure, Mode, NodeId, Reduce, TypeId};
use crate::lang::javascripty::features::Feature::{Conversions, ModeBeforeName, ModeJudgments, Types, UnfoldingCalls};
use crate::lang::javascripty::rules::errors::*;
use crate::lang::javascripty::rules::small::*;
use crate::lang::javascripty::syntax::terms::BinaryOp::{self, *};
use crate::lang::javascripty::syntax::terms::{
    Control, Expr, Frame, Hole, JavaScripty, MachineState, Program, UnaryOp,
};
use crate::semantics::{Rule, RunContext};

type Fired = engine::Fired<JavaScripty>;

fn value(rule: Rule, v: Value) -> Fired {
    Ok((rule, Control::Value(v)))
}

fn code(rule: Rule, e: NodeId, env: Ref) -> Fired {
    Ok((rule, Control::Code(e, env)))
}

impl Reduce for JavaScripty {
    fn reduce(program: &Program, store: &mut MachineState, frame: Frame, v: Value, context: &mut RunContext) -> Fired {
        let Frame { hole, node, env, held, .. } = frame;
        let (dialect, run) = (program.tables.dialect, &mut Operators { program, store, context });
        let converts = dialect.has(Conversions);
        // Without types, any value is true or false.
        let truth = (!dialect.has(Types) || matches!(v, Bool(_))).then(|| v.to_boolean());
        match (hole, &program[node], v) {
            (_, _, TypeError) if let Some(rule) = propagation(hole) => value(rule, TypeError),
            _ if propagates(program, &frame, v) => operand_error(run, error_rule(run, frame), frame, v),

            (_, Expr::Unary(UnaryOp::Neg, _), Number(n)) => value(DoNeg, Number(-n)),
            (_, Expr::Unary(UnaryOp::Neg, _), _) if converts => value(DoNeg, Number(-run.number(v)?)),
            (_, Expr::Unary(UnaryOp::Not, _), _) if let Some(b) = truth => value(DoNot, Bool(!b)),
            (_, &Expr::Unary(UnaryOp::Cast(t), _), _) => cast(run, frame, t, v),

            (Hole::Binary2, &Expr::Binary(op, ..), v2) if converts => converting_binary(run, node, op, held, v2),
            (Hole::Binary2, &Expr::Binary(op, ..), v2) => binary(run, frame, op, held, v2),
            (_, &Expr::Binary(Comma | Semicolon, _, e2), _) => code(DoSeq, e2, env),
            (_, &Expr::Binary(And, _, e2), _) if truth == Some(true) => code(DoAndTrue, e2, env),
            (_, Expr::Binary(And, ..), v1) if truth == Some(false) => value(DoAndFalse, v1),
            (_, Expr::Binary(Or, ..), v1) if truth == Some(true) => value(DoOrTrue, v1),
            (_, &Expr::Binary(Or, _, e2), _) if truth == Some(false) => code(DoOrFalse, e2, env),
            (_, Expr::Binary(Eq | Ne, ..), v1) => type_error(run, TypeErrorEquality1, node, v1),

            (_, Expr::Print(_), v1) => value(DoPrint, run.print(v1)?),
            (_, &Expr::If(_, e2, _), _) if truth == Some(true) => code(DoIfTrue, e2, env),
            (_, &Expr::If(_, _, e3), _) if truth == Some(false) => code(DoIfFalse, e3, env),

            (Hole::Location, _, _) if !v.is_location() => stuck(run, frame, v),
            (_, &Expr::Declare { binder: x, value: e1, rest: e2, is_global }, v1) => {
                let (rule, e1_prime) = declaration(run, x, v1);
                run.release_argument(e1, env);
                code(rule, e2, run.store.declare(program, env, x, e1_prime, is_global))
            }

            (Hole::Call1, Expr::Call(_, arguments), Function(f)) => call(run, frame, f, arguments, v),
            (_, Expr::Call(_, arguments), _) if let Function(f) = held => call(run, frame, f, arguments, v),
            (_, Expr::Call(..), v1) if converts => type_error(run, TypeErrorCall, node, v1),

            _ => memory(run, frame, v),
        }
    }
}

/// `v1 bop v2`, where operands are converted.
fn converting_binary(run: &mut Operators, node: NodeId, op: BinaryOp, v1: Value, v2: Value) -> Fired {
    match op {
        Plus if v1.is_string() => value(DoPlusString1, run.join(v1, v2)?),
        Plus if v2.is_string() => value(DoPlusString2, run.join(v1, v2)?),
        Plus => value(DoPlusNumber, Number(run.number(v1)? + run.number(v2)?)),
        Minus | Times | Divide => value(DoArith, arithmetic(op, run.number(v1)?, run.number(v2)?)),
        Eq | Ne if v2.is_function() => type_error(run, TypeErrorEquality2, node, v2),
        Eq | Ne => value(DoEquality, run.equality(op, v1, v2)?),
        _ if !v1.is_string() => value(DoInequalityNumber1, inequality(op, run.number(v1)?, run.number(v2)?)),
        _ if !v2.is_string() => value(DoInequalityNumber2, inequality(op, run.number(v1)?, run.number(v2)?)),
        _ => value(DoInequalityString, run.string_inequality(op, v1, v2)?),
    }
}

/// `v1 bop v2`, where they are not.
fn binary(run: &mut Operators, frame: Frame, op: BinaryOp, v1: Value, v2: Value) -> Fired {
    let are_strings = v1.is_string() && v2.is_string();
    match (op, v1, v2) {
        (Plus | Minus | Times | Divide, Number(n1), Number(n2)) => value(DoArith, arithmetic(op, n1, n2)),
        (Plus, _, _) if are_strings => value(DoPlusString, run.join(v1, v2)?),
        (Lt | Le | Gt | Ge, Number(n1), Number(n2)) => value(DoInequalityNumber, inequality(op, n1, n2)),
        (Lt | Le | Gt | Ge, _, _) if are_strings => value(DoInequalityString, run.string_inequality(op, v1, v2)?),
        (Eq | Ne, _, _) => value(DoEquality, run.equality(op, v1, v2)?),
        _ => stuck(run, frame, v2),
    }
}

/// The rule for a redex that fails, where operands convert only to booleans.
fn error_rule(run: &Operators, frame: Frame) -> Rule {
    let is_string = |e2: NodeId| match run.program[e2] {
        Expr::Literal(v2) => v2.is_string(),
        Expr::Variable(_, index) => run.store.heap.nth(frame.env, index).is_string(),
        _ => false,
    };
    match (frame.hole, &run.program[frame.node], frame.held) {
        (_, Expr::Unary(..), _) => TypeErrorNeg,
        (Hole::Binary1, &Expr::Binary(Plus, _, e2), _) if is_string(e2) => TypeErrorPlusString1,
        (Hole::Binary1, Expr::Binary(Plus | Minus | Times | Divide, ..), _) => TypeErrorArith1,
        (Hole::Binary1, &Expr::Binary(_, _, e2), _) if is_string(e2) => TypeErrorInequalityString1,
        (Hole::Binary1, Expr::Binary(..), _) => TypeErrorInequalityNumber1,
        (_, Expr::Binary(Plus | Minus | Times | Divide, ..), Number(_)) => TypeErrorArith2,
        (_, Expr::Binary(Plus, ..), _) => TypeErrorPlusString2,
        (_, Expr::Binary(..), Number(_)) => TypeErrorInequalityNumber2,
        (_, Expr::Binary(..), _) => TypeErrorInequalityString2,
        (_, Expr::Call(..), _) => TypeErrorCall,
        _ => unreachable!("only an operator or a call fails"),
    }
}

/// `m x = v1; e2`: the rule, and what it puts for `x` in `e2`.
fn declaration(run: &mut Operators, x: BinderId, v1: Value) -> (Rule, Value) {
    let dialect = run.program.tables.dialect;
    match run.program[x].mode {
        Mode::Var if dialect.has(ModeJudgments) => (DoDecl, run.variable(x, v1)),
        _ if dialect.has(ModeJudgments) => (DoDecl, v1),
        Mode::Var => (dialect.rule(DoVar), run.variable(x, v1)),
        Mode::Ref => (DoRefDecl, v1),
        Mode::Const => (dialect.rule(DoConst), v1),
        Mode::Name | Mode::Lazy => unreachable!("only a dialect with mode judgments declares by name"),
    }
}

/// A call whose last argument is `v`. `f.env` binds the function's own name and the earlier arguments.
fn call(run: &mut Operators, frame: Frame, f: Closure, arguments: &[NodeId], v: Value) -> Fired {
    let (dialect, function) = (run.program.tables.dialect, run.program[f.code].function());
    let (xs, e) = (&function.parameters, function.entry);
    if arguments.len() != xs.len() {
        return stuck(run, frame, v);
    }
    let env = run.with_arguments(frame, f, arguments, v);
    match (function.name, mode_of(run.program, f, 0)) {
        (None, _) if dialect.has(UnfoldingCalls) => code(DoCall, e, env),
        (Some(_), _) if dialect.has(UnfoldingCalls) => code(DoCallRec, e, env),
        (None, _) if !dialect.has(ModeBeforeName) => code(DoCall, e, run.with_cells(xs, env)),
        (Some(_), _) if !dialect.has(ModeBeforeName) => code(DoCallRec, e, run.with_cells(xs, env)),
        (None, Mode::Name) => code(DoCallName, e, env),
        (None, Mode::Var) => code(DoCallVar, e, run.with_cells(xs, env)),
        (None, Mode::Ref) => code(DoCallRef, e, env),
        (None, Mode::Const | Mode::Lazy) => code(DoCall, e, env),
        (Some(_), Mode::Name) => code(DoCallRecName, e, env),
        (Some(_), Mode::Var) => code(DoCallRecVar, e, run.with_cells(xs, env)),
        (Some(_), Mode::Ref) => code(DoCallRecRef, e, env),
        (Some(_), Mode::Const | Mode::Lazy) => code(DoCallRec, e, env),
    }
}

/// The rules for cells, objects and `null`.
fn memory(run: &mut Operators, frame: Frame, v: Value) -> Fired {
    let (program, store) = (run.program, &mut *run.store);
    match (frame.hole, &program[frame.node], frame.held, v) {
        (Hole::Whole, _, _, Variable(a)) => value(DoDeref, store.heap.get(a)),
        (Hole::Assign2, _, Variable(a), _) => {
            store.write(a, v);
            value(DoAssignVar, v)
        }
        (_, Expr::Object(fields), earlier, _) => {
            let object = if fields.is_empty() { v } else { with_field(store, earlier, v) };
            value(DoObject, Address(store.allocate(BinderId::NONE, object)))
        }
        (_, &Expr::Field(_, f), _, object) | (Hole::Whole, _, _, object @ Field(_, f))
            if let Some(slot) = slot(program, &store.heap, object, f) =>
        {
            value(DoGetField, store.heap.get(slot))
        }
        (Hole::Assign2, _, lv @ Field(a, f), _) if let Some(slot) = slot(program, &store.heap, lv, f) => {
            store.heap.set(slot, v);
            store.written = a;
            value(DoAssignField, v)
        }
        (_, &Expr::Field(_, f), _, Null) => null_error(program, NullErrorGetField, frame, "read", f),
        (Hole::Assign1, _, _, Field(Ref::NIL, f)) => null_error(program, NullErrorAssignField, frame, "assign to", f),
        _ => stuck(run, frame, v),
    }
}

/// `<t>v`
fn cast(run: &mut Operators, frame: Frame, t: TypeId, v: Value) -> Fired {
    match v {
        Null => value(DoCastNull, Null),
        Address(a) => match run.missing_fields(t, a)? {
            Some(missing) if missing.is_empty() => value(DoCastObj, v),
            Some(missing) => failed_cast(run, TypeErrorCastObj, frame, a, &missing),
            None => stuck(run, frame, v),
        },
        _ => value(DoCast, v),
    }
}

/// Steps to the marker `typeerror`, because of `v`.
fn type_error(run: &mut Operators, rule: Rule, node: NodeId, v: Value) -> Fired {
    value(rule, marker(run, rule, node, v))
}
