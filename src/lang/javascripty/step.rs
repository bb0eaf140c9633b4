//! The rules that do the work, one arm each, in the handouts' variable names.
//!
//! A redex is a frame with the value `v` in its hole; an operand to the left of the hole is `frame.held`.
//! `e[v/x]` is `e` in an environment that binds `x`.

use super::operators::{Operators, arithmetic, inequality};
use super::rules::small::*;
use super::search::with_field;
use super::syntax::BinaryOp::{self, *};
use super::syntax::{Control, Expr, Frame, Hole, JavaScripty, Level, MachineState, Program, Snapshot, Term, UnaryOp};
use super::value::Value::{self, *};
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, Center, Closure, Halt, Mode, NodeId, Reduce, TypeId};
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Fault, Rule, RunContext};

type Fired = engine::Fired<JavaScripty>;

#[inline(always)]
fn value(rule: Rule, v: Value) -> Fired {
    Ok((rule, Control::Value(v)))
}

#[inline(always)]
fn code(rule: Rule, e: NodeId, env: Ref) -> Fired {
    Ok((rule, Control::Code(e, env)))
}

impl Reduce for JavaScripty {
    #[inline(always)]
    fn reduce(program: &Program, store: &mut MachineState, frame: Frame, v: Value, context: &mut RunContext) -> Fired {
        Operators { program, store, context }.reduce(frame, v)
    }
}

impl Operators<'_, '_, '_> {
    #[inline(always)]
    fn reduce(&mut self, frame: Frame, v: Value) -> Fired {
        let Frame { hole, node, env, held, .. } = frame;
        let program = self.program;
        let converts = program.level() == Level::Jsy3;
        let is_test = converts || matches!(v, Bool(_));
        match (hole, &program[node], v) {
            (_, _, TypeError) => value(propagation(hole), TypeError),

            (Hole::Right, &Expr::Binary(op, ..), _) if converts => self.converting_binary(node, op, held, v),
            (Hole::Right, &Expr::Binary(op, ..), _) => self.typed_binary(op, held, v),
            (Hole::Left, &Expr::Binary(op, _, e2), v1) => match op {
                Comma | Semicolon => code(DoSeq, e2, env),
                And if is_test && v1.to_boolean() => code(DoAndTrue, e2, env),
                And if is_test => value(DoAndFalse, v1),
                Or if is_test && v1.to_boolean() => value(DoOrTrue, v1),
                Or if is_test => code(DoOrFalse, e2, env),
                Eq | Ne => value(TypeErrorEquality1, self.type_error(TypeErrorEquality1, node, v1)),
                _ => self.stuck(v),
            },

            (Hole::Test, &Expr::If(_, e2, _), v1) if is_test && v1.to_boolean() => code(DoIfTrue, e2, env),
            (Hole::Test, &Expr::If(_, _, e3), _) if is_test => code(DoIfFalse, e3, env),

            (Hole::Operand, Expr::Unary(UnaryOp::Neg, _), _) if converts || matches!(v, Number(_)) => {
                value(DoNeg, Number(-self.number(v)?))
            }
            (Hole::Operand, Expr::Unary(UnaryOp::Not, _), _) if is_test => value(DoNot, Bool(!v.to_boolean())),
            (Hole::Operand, &Expr::Unary(UnaryOp::Cast(t), _), _) => self.cast(frame, t, v),
            (Hole::Printed, _, v1) => value(DoPrint, self.print(v1)?),

            (Hole::Initializer, &Expr::Declare { binder: x, rest: e2, is_global, .. }, v1) => match program[x].mode {
                Mode::Var => {
                    self.store.name(program, v1, x);
                    let a = self.store.allocate(x, v1);
                    code(DoVar, e2, self.store.declare(program, env, x, Variable(a), is_global))
                }
                _ => code(DoConst, e2, self.store.declare(program, env, x, v1, is_global)),
            },

            (Hole::Callee, Expr::Call(_, arguments), Function(f)) => self.call(frame, f, arguments, v),
            (Hole::Argument | Hole::Location, Expr::Call(_, arguments), _) if let Function(f) = held => {
                self.call(frame, f, arguments, v)
            }
            (Hole::Callee, _, v1) if converts => value(TypeErrorCall, self.type_error(TypeErrorCall, node, v1)),

            (Hole::Whole, _, Variable(a)) => value(DoDeref, self.store.heap.get(a)),
            (Hole::Assigned, _, _) if let Variable(a) = held => {
                self.store.write(a, v);
                value(DoAssignVar, v)
            }
            _ => self.object_rule(frame, v),
        }
    }

    /// `v1 bop v2` in jsy3.
    #[inline(always)]
    fn converting_binary(&mut self, node: NodeId, op: BinaryOp, v1: Value, v2: Value) -> Fired {
        match op {
            Plus if v1.is_string() => value(DoPlusString1, self.join(v1, v2)?),
            Plus if v2.is_string() => value(DoPlusString2, self.join(v1, v2)?),
            Plus => value(DoPlusNumber, Number(self.number(v1)? + self.number(v2)?)),
            Minus | Times | Divide => value(DoArith, arithmetic(op, self.number(v1)?, self.number(v2)?)),
            Eq | Ne if v2.is_function() => value(TypeErrorEquality2, self.type_error(TypeErrorEquality2, node, v2)),
            Eq | Ne => value(DoEquality, self.equality(op, v1, v2)?),
            _ if !v1.is_string() => value(DoInequalityNumber1, inequality(op, self.number(v1)?, self.number(v2)?)),
            _ if !v2.is_string() => value(DoInequalityNumber2, inequality(op, self.number(v1)?, self.number(v2)?)),
            _ => value(DoInequalityString, self.string_inequality(op, v1, v2)?),
        }
    }

    /// `v1 bop v2` in jsy4 and jsy5.
    #[inline(always)]
    fn typed_binary(&mut self, op: BinaryOp, v1: Value, v2: Value) -> Fired {
        match (op, v1, v2) {
            (Plus | Minus | Times | Divide, Number(n1), Number(n2)) => value(DoArith, arithmetic(op, n1, n2)),
            (Lt | Le | Gt | Ge, Number(n1), Number(n2)) => value(DoInequalityNumber, inequality(op, n1, n2)),
            (Eq | Ne, _, _) => value(DoEquality, self.equality(op, v1, v2)?),
            (Plus, str1, str2) if str1.is_string() && str2.is_string() => value(DoPlusString, self.join(str1, str2)?),
            (Lt | Le | Gt | Ge, str1, str2) if str1.is_string() && str2.is_string() => {
                value(DoInequalityString, self.string_inequality(op, str1, str2)?)
            }
            _ => self.stuck(v2),
        }
    }

    /// A call whose last argument is `v`. `f.env` binds the function's own name and the earlier arguments.
    #[inline(always)]
    fn call(&mut self, frame: Frame, f: Closure, arguments: &[NodeId], v: Value) -> Fired {
        let function = self.program.function(f.code);
        if arguments.len() != function.parameters.len() {
            return self.stuck(v);
        }
        if let Some(name) = function.name {
            let itself = self.store.heap.skip(f.env, frame.index.saturating_sub(1));
            self.store.name(self.program, Function(Closure { env: itself, ..f }), name);
        }
        let rule = |anonymous: Rule, named: Rule| if function.name.is_some() { named } else { anonymous };
        let Some(&x) = function.parameters.last() else { return code(rule(DoCall, DoCallRec), function.body, f.env) };
        let (rule, substitute) = match (function.mode, v) {
            (Mode::Const, _) => (rule(DoCall, DoCallRec), v),
            (Mode::Name, _) => (rule(DoCallName, DoCallRecName), self.delay(arguments[0], frame.env)),
            (Mode::Var, _) => (rule(DoCallVar, DoCallRecVar), Variable(self.store.allocate(x, v))),
            (Mode::Ref, lv @ (Variable(_) | Field(..))) => (rule(DoCallRef, DoCallRecRef), lv),
            _ => return self.stuck(v),
        };
        code(rule, function.body, self.store.bind(f.env, x, substitute))
    }

    /// The argument `e`, unevaluated. A variable is replaced at once, so that passing one on builds no chain.
    #[inline(always)]
    fn delay(&self, e: NodeId, env: Ref) -> Value {
        match self.program[e] {
            Expr::Variable(_, index) => self.store.heap.nth(env, index),
            _ => Thunk(e, env),
        }
    }

    /// The rules for objects and `null`.
    #[inline(always)]
    fn object_rule(&mut self, frame: Frame, v: Value) -> Fired {
        let (program, heap) = (self.program, &self.store.heap);
        let slot = |a: Ref, f| heap.get(a).field(program, heap, f);
        match (frame.hole, &program[frame.node], v) {
            (Hole::FieldValue, _, _) => {
                let object = with_field(self.store, frame.held, v);
                value(DoObject, Address(self.store.allocate(BinderId::NONE, object)))
            }
            (Hole::Whole, _, empty @ Object(..)) => {
                value(DoObject, Address(self.store.allocate(BinderId::NONE, empty)))
            }
            (Hole::Owner, &Expr::Field(_, f), Object(..)) if let Some(slot) = v.field(program, heap, f) => {
                value(DoGetField, heap.get(slot))
            }
            (Hole::Owner, &Expr::Field(_, f), Address(a)) | (Hole::Whole, _, Field(a, f))
                if let Some(slot) = slot(a, f) =>
            {
                value(DoGetField, heap.get(slot))
            }
            (Hole::Assigned, _, _)
                if let Field(a, f) = frame.held
                    && let Some(slot) = slot(a, f) =>
            {
                self.store.heap.set(slot, v);
                self.store.written = a;
                value(DoAssignField, v)
            }
            (Hole::Owner, &Expr::Field(_, f), Null) => self.abort(
                NullErrorGetField,
                "nullerror",
                frame,
                format!("cannot read the field {} of `null`", quoted(&program[f])),
            ),
            (Hole::Target, _, Field(Ref::NIL, f)) => self.abort(
                NullErrorAssignField,
                "nullerror",
                frame,
                format!("cannot assign to the field {} of `null`", quoted(&program[f])),
            ),
            _ => self.stuck(v),
        }
    }

    /// `<t>v`
    #[inline(always)]
    fn cast(&mut self, frame: Frame, t: TypeId, v: Value) -> Fired {
        let program = self.program;
        let types = program.tables.types.borrow();
        match (v, types.fields(t)) {
            (Null, _) => value(DoCastNull, Null),
            (Address(a), Some(fields)) => {
                self.store.charge(fields.len(), self.context)?;
                let heap = &self.store.heap;
                let missing = fields.iter().filter(|&&(f, _)| heap.get(a).field(program, heap, f).is_none());
                let missing: Vec<String> = missing.map(|&(f, _)| quoted(&program[f])).collect();
                if missing.is_empty() {
                    return value(DoCastObj, v);
                }
                let object = quoted(&Snapshot::still(program, heap).brief_value(heap.get(a)));
                self.abort(
                    TypeErrorCastObj,
                    "typeerror",
                    frame,
                    format!("the cast fails: the object {object} has no field {}", listed(&missing, "or")),
                )
            }
            (Address(_), None) => self.stuck(v),
            _ => value(DoCast, v),
        }
    }

    #[inline(always)]
    fn stuck(&self, v: Value) -> Fired {
        Err(stuck_error(self.program, self.store, (self.store.innermost(), v)).into())
    }

    /// An error rule of jsy5, which ends the run in one step.
    #[inline(always)]
    fn abort(&self, rule: Rule, marker: &'static str, frame: Frame, message: String) -> Fired {
        Err(Halt {
            error: Diagnostic::new(Fault::Runtime, message).by(rule).at(self.program.place(frame.node)),
            marker: Some(marker),
        })
    }
}

/// No rule applies. A well-typed program gets here only through the hole in down-casts.
#[cold]
#[inline(never)]
fn stuck_error(program: &Program, store: &MachineState, (frame, v): (Frame, Value)) -> Diagnostic {
    let snapshot = Snapshot { center: Center::Redex(frame, v), ..Snapshot::still(program, &store.heap) };
    let message = format!(
        "the run is stuck: no rule applies to {}, because a down-cast gave a field the wrong type",
        quoted(&snapshot.brief(Term::Level(0)))
    );
    let hint = "DoCastObj checks only the names of fields, so casting up and then down can change what type a field seems to have";
    Diagnostic::new(Fault::Runtime, message).at(program.place(frame.node)).hint(hint)
}

/// The rule that lifts `typeerror` out of this hole.
fn propagation(hole: Hole) -> Rule {
    match hole {
        Hole::Left => PropagateBinary1,
        Hole::Right => PropagateBinary2,
        Hole::Printed => PropagatePrint,
        Hole::Test => PropagateIf,
        Hole::Initializer => PropagateConst,
        Hole::Callee => PropagateCall1,
        Hole::Argument => PropagateCall2,
        _ => PropagateUnary,
    }
}
