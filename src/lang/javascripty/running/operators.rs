//! What the operators compute, for the small-step and the big-step rules alike.

use std::cmp::Ordering;

use super::display::printed;
use super::equality::equal;
use super::objects::slot;
use super::text::{Strings, join, length};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Closure, Mode, NodeId, Symbol, TypeId};
use crate::lang::javascripty::syntax::terms::{BinaryOp, Expr, Frame, MachineState, Program};
use crate::semantics::{Result, RunContext};

/// `n1 bop n2` for `+ - * /`.
pub fn arithmetic(op: BinaryOp, n1: f64, n2: f64) -> Value {
    Value::Number(match op {
        BinaryOp::Plus => n1 + n2,
        BinaryOp::Minus => n1 - n2,
        BinaryOp::Times => n1 * n2,
        _ => n1 / n2,
    })
}

/// `a bop b` for `< <= > >=`.
pub fn inequality<T: PartialOrd>(op: BinaryOp, a: T, b: T) -> Value {
    Value::Bool(match op {
        BinaryOp::Lt => a < b,
        BinaryOp::Le => a <= b,
        BinaryOp::Gt => a > b,
        _ => a >= b,
    })
}

/// The operations that read or grow the heap, and so can run into a limit.
pub struct Operators<'a, 'h, 'o> {
    pub program: &'a Program,
    pub store: &'a mut MachineState,
    pub context: &'h mut RunContext<'o>,
}

impl Operators<'_, '_, '_> {
    fn reading<T>(&mut self, read: impl FnOnce(&mut Strings) -> T) -> Result<T> {
        let mut strings = Strings::new(self.program, &self.store.heap);
        let result = read(&mut strings);
        let work = strings.work;
        self.store.charge(work, self.context).map(|()| result)
    }

    pub fn number(&mut self, v: Value) -> Result<f64> {
        if let Value::Number(n) = v { Ok(n) } else { self.reading(|strings| v.to_number(strings)) }
    }

    pub fn join(&mut self, v1: Value, v2: Value) -> Result<Value> {
        join(&mut self.store.heap, v1, v2, &self.context.limits)
    }

    pub fn string_inequality(&mut self, op: BinaryOp, str1: Value, str2: Value) -> Result<Value> {
        // One unit past the end of the shorter string settles the order.
        let most = length(str1).min(length(str2)) + 1;
        let order = self.reading(|strings| strings.prefix(str1, most).cmp(&strings.prefix(str2, most)))?;
        Ok(inequality(op, order, Ordering::Equal))
    }

    /// `v1 === v2` or `v1 !== v2`.
    pub fn equality(&mut self, op: BinaryOp, v1: Value, v2: Value) -> Result<Value> {
        let equal = self.reading(|strings| equal(strings, v1, v2))?;
        Ok(Value::Bool(equal == (op == BinaryOp::Eq)))
    }

    pub fn print(&mut self, v: Value) -> Result<Value> {
        let line = self.reading(|strings| printed(strings, v))?;
        self.context.print(&line);
        Ok(Value::Undefined)
    }

    /// `*a`, for a fresh cell `a` that holds `v` for the variable `x`.
    pub fn variable(&mut self, x: BinderId, v: Value) -> Value {
        self.store.name(self.program, v, x);
        Value::Variable(self.store.allocate(x, v))
    }

    /// The environment in which the call at `frame` enters `f`: with its last argument `v`, or, where calls unfold,
    /// with all of its `arguments` as they stand. From now on a trace shows a named `f` by that name.
    pub fn with_arguments(&mut self, frame: Frame, f: Closure, arguments: &[NodeId], v: Value) -> Ref {
        let (function, store) = (self.program[f.code].function(), &mut *self.store);
        if let Some(name) = function.name {
            let itself = store.heap.skip(f.env, frame.index.saturating_sub(1));
            store.name(self.program, Value::Function(Closure { env: itself, ..f }), name);
        }
        if function.unfolds() {
            return arguments.iter().fold(f.env, |env, &e| store.bind(env, BinderId::NONE, Value::Thunk(e, frame.env)));
        }
        function.parameters.last().map_or(f.env, |&x| store.bind(f.env, x, v))
    }

    /// `env`, which binds the parameters `xs`, once the value of each `var` has moved to a fresh cell, last first.
    pub fn with_cells(&mut self, xs: &[BinderId], env: Ref) -> Ref {
        for (&x, index) in xs.iter().rev().zip(0..).filter(|&(&x, _)| self.program[x].mode == Mode::Var) {
            let binding = self.store.heap.skip(env, index);
            let a = self.store.allocate(x, self.store.heap.get(binding));
            self.store.heap.set(binding, Value::Variable(a));
        }
        env
    }

    /// Empties the slot from which an unfolded call's declaration took `e`, or it would keep every caller alive.
    pub fn release_argument(&mut self, e: NodeId, env: Ref) {
        if let Expr::Variable(BinderId::NONE, index) = self.program[e] {
            self.store.heap.set(self.store.heap.skip(env, index), Value::Undefined);
        }
    }

    /// The fields of `t` that the object at `a` lacks, if `t` has fields at all.
    pub fn missing_fields(&mut self, t: TypeId, a: Ref) -> Result<Option<Vec<Symbol>>> {
        let types = self.program.tables.types.borrow();
        let Some(fields) = types.fields(t) else { return Ok(None) };
        self.store.charge(fields.len(), self.context)?;
        let is_missing = |&f: &Symbol| slot(self.program, &self.store.heap, Value::Address(a), f).is_none();
        Ok(Some(fields.iter().map(|&(f, _)| f).filter(is_missing).collect()))
    }
}
