//! What the later editions add to `:why` and `check`: side judgments, and other names for a step's rules.

use super::search::{mode_of, propagates};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Center, Mode};
use crate::lang::javascripty::features::Feature::{Conversions, LocationRules, Memory, ModeJudgments, OperandErrors};
use crate::lang::javascripty::rules::errors::*;
use crate::lang::javascripty::rules::side::*;
use crate::lang::javascripty::syntax::terms::{BinaryOp, Control, Expr, Frame, Hole, Snapshot, Term};
use crate::semantics::{Condition, Rule};

/// The side judgments of the step from `before`, which `rule` took to `after`.
pub fn of_step(before: &Snapshot, rule: Rule, after: &Snapshot) -> Vec<Condition> {
    const MOST: usize = 20;
    let Center::Redex(frame, v) = before.center else { return Vec::new() };
    let (program, dialect) = (before.program, before.program.tables.dialect);
    let bound: &[BinderId] = match (&program[frame.node], frame.held) {
        _ if dialect.has(OperandErrors) && dialect.has_premise_about(rule, "toBoolean") => {
            return vec![to_boolean(before, v)];
        }
        _ if dialect.has_premise_about(rule, "location") => return vec![location(before, v)],
        _ if !(dialect.has(ModeJudgments) && dialect.has(Memory)) => &[],
        (Expr::Declare { binder, .. }, _) => std::slice::from_ref(binder),
        (Expr::Call(..), Value::Function(f)) => &program[f.code].function().parameters,
        _ => &[],
    };
    let Center::Control(Control::Code(_, env)) = after.center else { return Vec::new() };
    // In the order of binding, from the last to the first.
    bound.iter().rev().zip(0..).take(MOST).map(|(&x, index)| binding(after, x, after.heap.nth(env, index))).collect()
}

/// The side judgments of the Search rule at `level`.
pub fn of_search(before: &Snapshot, level: usize) -> Vec<Condition> {
    let Some(frame) = before.frames.get(level) else { return Vec::new() };
    let (program, dialect) = (before.program, before.program.tables.dialect);
    let mode = match (&program[frame.node], frame.held) {
        (Expr::Assign(..), lv) if frame.hole == Hole::Assign2 && dialect.has(LocationRules) => {
            return vec![location(before, lv)];
        }
        _ if !dialect.has(ModeJudgments) => return Vec::new(),
        (&Expr::Declare { binder, .. }, _) => program[binder].mode,
        (Expr::Call(..), Value::Function(f)) => mode_of(program, f, frame.index as usize - 1),
        _ => return Vec::new(),
    };
    let rule = match mode {
        Mode::Ref => RefMode,
        _ if dialect.has(Memory) => ValMode,
        _ => ConstMode,
    };
    vec![Condition::Derived(rule, format!("redex({}, {})", mode.word(), before.brief(Term::Level(level + 1))))]
}

fn to_boolean(snapshot: &Snapshot, v: Value) -> Condition {
    let rule = match (v, v.to_boolean()) {
        (Value::Number(_), false) => ToBooleanNumFalse,
        (Value::Number(_), true) => ToBooleanNumTrue,
        (Value::Bool(_), _) => ToBooleanBoolean,
        (Value::Function(_), _) => ToBooleanFun,
        (Value::Undefined, _) => ToBooleanUndefined,
        (_, false) => ToBooleanStrFalse,
        (_, true) => ToBooleanStrTrue,
    };
    Condition::Derived(rule, format!("toBoolean({}) = {}", snapshot.brief_value(v), v.to_boolean()))
}

fn location(snapshot: &Snapshot, lv: Value) -> Condition {
    let rule = if matches!(lv, Value::Variable(_)) { VarLocation } else { FieldLocation };
    Condition::Derived(rule, format!("location({})", snapshot.brief_value(lv)))
}

/// That `x` has been bound to `bound`.
fn binding(after: &Snapshot, x: BinderId, bound: Value) -> Condition {
    let mode = after.program[x].mode;
    let (rule, given) = match (mode, bound) {
        (Mode::Var, Value::Variable(a)) => (VarBind, after.heap.get(a)),
        (Mode::Name, _) => (NameBind, bound),
        (Mode::Ref, _) => (RefBind, bound),
        (Mode::Const, _) => (ConstBind, bound),
        (Mode::Var | Mode::Lazy, _) => unreachable!("a `var` stands for a cell, and nothing is lazy"),
    };
    let [given, bound] = [given, bound].map(|v| after.brief_value(v));
    Condition::Derived(rule, format!("binding {given} under {} gives {bound}", mode.word()))
}

/// What the handouts also let a student call the rule at `level` of the next step's chain.
pub fn other_names(snapshot: &Snapshot, level: usize) -> Vec<Rule> {
    let Some((frame, hole)) = snapshot.frame(level) else { return Vec::new() };
    let (program, dialect) = (snapshot.program, snapshot.program.tables.dialect);
    match (&program[frame.node], hole) {
        (Expr::Binary(..), Term::Value(Value::TypeError)) => vec![Rule::named("PropagateBinary")],
        (Expr::Binary(op, ..), Term::Value(Value::Function(_)))
            if op.is_equality() && frame.hole == Hole::Binary2 && dialect.has(Conversions) =>
        {
            vec![TypeErrorEquality1]
        }
        (&Expr::Binary(op, ..), Term::Value(v)) if propagates(program, frame, v) => left_errors(op, frame, v),
        (Expr::Assign(..), Term::Level(_))
            if matches!(frame.held, Value::Variable(_)) && dialect.has(LocationRules) =>
        {
            vec![Rule::named("SearchAssign2Var")]
        }
        // Lab 5's text has one name for both, though its figure has two.
        (Expr::Field(..), Term::Value(Value::Null)) | (Expr::Assign(..), Term::Value(Value::Field(Ref::NIL, _))) => {
            vec![Rule::named("NullErrorDeref")]
        }
        _ => Vec::new(),
    }
}

/// The rules for a bad left operand whose premise a failing operator meets.
fn left_errors(op: BinaryOp, frame: &Frame, v: Value) -> Vec<Rule> {
    let v1 = if frame.hole == Hole::Binary1 { v } else { frame.held };
    let (not_a_number, not_a_string) = match op {
        BinaryOp::Plus => (TypeErrorArith1, TypeErrorPlusString1),
        _ if op.takes_strings() => (TypeErrorInequalityNumber1, TypeErrorInequalityString1),
        _ => return Vec::new(),
    };
    let names = [(!v1.is_number()).then_some(not_a_number), (!v1.is_string()).then_some(not_a_string)];
    names.into_iter().flatten().collect()
}
