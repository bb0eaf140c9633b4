//! A faster way through the steps that nobody is watching.
//!
//! The rules take a step by building frames down to the redex and taking them away again. The fast path evaluates the
//! commonest forms by plain recursion instead, counting the steps that the rules would take. Wherever it cannot go on,
//! it unwinds into just the frames that the search would have built, so that a run is the same however it is driven.

use super::calculus::{BinderId, Closure, Datum, NodeId};
use super::fast_numbers::{Binding, Common, FastNumbers, MOST_FRAMES, MOST_NODES, MOST_STEPS, NumericForms};
use super::heap::Ref;
use super::program::Program;
use super::state::{Control, Frame, MachineState};
use crate::semantics::Limits;

/// What else the fast path must know of a language. Here too, any answer of `None` is correct.
pub trait FastPath: FastNumbers {
    const LEFT: Self::Hole;
    const RIGHT: Self::Hole;
    const TEST: Self::Hole;
    const CALLEE: Self::Hole;
    const ARGUMENT: Self::Hole;
    const ASSIGNED: Self::Hole;

    fn boolean(truth: bool) -> Self::Value;
    fn truth(program: &Program<Self>, value: &Self::Value) -> Option<bool>;

    /// Whether, with something other than a number on its left, the operator goes on to its right operand.
    fn goes_right(_op: Self::Operator, _v1: &Self::Value) -> bool {
        false
    }

    /// What the operator gives for such operands, if that is sure to be a value. If not, it must change nothing.
    fn operate(
        _runner: &mut Runner<Self>,
        _op: Self::Operator,
        _v1: Self::Value,
        _v2: Self::Value,
    ) -> Option<Self::Value> {
        None
    }

    /// Goes on with a call of something else: `callee`, in the hole of `frame`.
    fn call_other(runner: &mut Runner<Self>, frame: Frame<Self>, callee: Self::Value) -> Option<Control<Self>>;

    /// Takes the steps of any other form, as far as its value or the code that it becomes.
    fn other(runner: &mut Runner<Self>, node: NodeId, env: Ref) -> Option<Control<Self>>;
}

/// Its methods give nothing once it has stopped. Each caller then adds its own frame, and gives nothing in turn.
pub struct Runner<'a, C: FastPath> {
    pub program: &'a Program<C>,
    pub store: &'a mut MachineState<C>,
    pub limits: &'a Limits,
    forms: &'a NumericForms<C>,
    steps_left: u64,
    /// How many more levels it may recurse.
    room: u64,
    /// What fills the innermost hole, once it has stopped.
    stop: Control<C>,
}

/// Takes up to `allowed` steps from what a step has just produced. Gives what then fills the innermost hole, and the
/// number of steps taken.
pub(super) fn run<C: FastPath>(
    (program, forms): (&Program<C>, &NumericForms<C>),
    store: &mut MachineState<C>,
    limits: &Limits,
    mut control: Control<C>,
    allowed: u64,
) -> (Control<C>, u64) {
    const DEEPEST: u64 = 100;
    let base = store.frames.len();
    // Near the limit on depth, the rules find the very step that passes it.
    let Some(room) = limits.depth.checked_sub(base as u64 + 1) else { return (control, 0) };
    let mut runner =
        Runner { program, store, limits, forms, steps_left: allowed, room: room.min(DEEPEST), stop: control };
    if let Control::Code(node, env) = control {
        control = runner.value(node, env).map_or(runner.stop, Control::Value);
        runner.store.frames[base..].reverse();
    }
    if let (Control::Value(value), true) = (control, runner.store.frames.len() == base) {
        control = Control::Value(runner.climb(value));
    }
    (control, allowed - runner.steps_left)
}

impl<C: FastPath> Runner<'_, C> {
    /// Whether another step may be taken. None may where a single step would first collect garbage.
    #[inline(always)]
    pub fn may_step(&self) -> bool {
        self.steps_left > 0 && !self.store.heap.wants_collection()
    }

    /// Counts a step, before it writes anything.
    #[inline(always)]
    pub fn count_step(&mut self) {
        self.steps_left -= 1;
        self.store.written = Ref::NIL;
    }

    /// Counts the step that reduces `frame` with `value` in its hole, or stops just before it.
    #[inline(always)]
    pub fn step(&mut self, frame: Frame<C>, value: C::Value) -> Option<()> {
        if !self.may_step() {
            return self.stop_in(frame, value);
        }
        self.count_step();
        Some(())
    }

    /// Evaluates `e` in the hole of `frame`, and counts the step that then reduces the frame.
    #[inline(always)]
    pub fn reduce(&mut self, frame: Frame<C>, e: NodeId) -> Option<C::Value> {
        let value = self.operand(frame, e, frame.env)?;
        self.step(frame, value).map(|()| value)
    }

    /// Stops, leaving `node` to the search.
    #[cold]
    pub fn stop_at<T>(&mut self, node: NodeId, env: Ref) -> Option<T> {
        self.stop = Control::Code(node, env);
        None
    }

    /// Stops with `value` in the hole of `frame`.
    #[inline(always)]
    pub fn stop_in<T>(&mut self, frame: Frame<C>, value: C::Value) -> Option<T> {
        self.stop = Control::Value(value);
        self.unwind(frame);
        None
    }

    #[cold]
    #[inline(never)]
    fn unwind(&mut self, frame: Frame<C>) {
        self.store.frames.push(frame);
    }

    /// The value of `e` in `env`, which stands in the hole of `frame`.
    #[inline(always)]
    pub fn operand(&mut self, frame: Frame<C>, e: NodeId, env: Ref) -> Option<C::Value> {
        match C::common(&self.program[e]) {
            Common::Literal(value) => return Some(*value),
            Common::Variable(index) => {
                let value = self.store.heap.peek(self.store.heap.skip(env, index));
                if let Binding::Value = C::binding(value) {
                    return Some(*value);
                }
            }
            _ => {}
        }
        let value = if self.room > 0 {
            self.room -= 1;
            let value = self.value(e, env);
            self.room += 1;
            value
        } else {
            self.stop_at(e, env)
        };
        if value.is_none() {
            self.unwind(Frame { ..frame });
        }
        value
    }

    fn value(&mut self, mut node: NodeId, mut env: Ref) -> Option<C::Value> {
        let program = self.program;
        loop {
            let has_slack =
                self.steps_left >= MOST_STEPS && self.room >= MOST_FRAMES && self.store.heap.has_room_for(MOST_NODES);
            if has_slack && let Some((control, steps)) = self.forms.take(program, self.store, node, env) {
                (self.steps_left, self.store.written) = (self.steps_left - steps, Ref::NIL);
                match control {
                    Control::Code(next, inside) => (node, env) = (next, inside),
                    Control::Value(value) => return Some(value),
                }
                continue;
            }
            (node, env) = match C::common(&program[node]) {
                Common::Literal(value) => return Some(*value),
                Common::Variable(index) => return self.variable(node, env, index),
                Common::Function(captures) => return Some(self.store.close(node, captures, env)),
                Common::Operator(op, e1, e2) => return self.operation(op, Frame::at(C::LEFT, node, env), e1, e2),
                _ => match self.any_form(node, env)? {
                    Control::Code(node, env) => (node, env),
                    Control::Value(value) => return Some(value),
                },
            };
        }
    }

    /// Out of line, so that the numeric forms do not pay for its registers.
    #[inline(never)]
    fn any_form(&mut self, node: NodeId, env: Ref) -> Option<Control<C>> {
        let frame = move |hole| Frame::at(hole, node, env);
        match C::common(&self.program[node]) {
            Common::If(e1, e2, e3) => {
                let v1 = self.operand(frame(C::TEST), e1, env)?;
                let Some(truth) = C::truth(self.program, &v1) else { return self.stop_in(frame(C::TEST), v1) };
                self.step(frame(C::TEST), v1)?;
                Some(Control::Code(if truth { e2 } else { e3 }, env))
            }
            Common::Call(e0, arguments) => self.call(frame(C::CALLEE), e0, arguments),
            Common::Assign(x, e) if let Common::Variable(index) = C::common(&self.program[x]) => {
                let held = self.store.heap.nth(env, index);
                let Binding::Cell(cell) = C::binding(&held) else { return self.stop_at(node, env) };
                let value = self.reduce(Frame { index: 1, held, ..frame(C::ASSIGNED) }, e)?;
                self.store.write(cell, value);
                Some(Control::Value(value))
            }
            Common::Sequence(e1, e2) => self.reduce(frame(C::LEFT), e1).map(|_| Control::Code(e2, env)),
            _ => C::other(self, node, env),
        }
    }

    #[inline(always)]
    fn variable(&mut self, node: NodeId, env: Ref, index: u32) -> Option<C::Value> {
        let heap = &self.store.heap;
        let value = heap.nth(env, index);
        match C::binding(&value) {
            Binding::Value => Some(value),
            Binding::Cell(cell) if self.may_step() && matches!(C::binding(heap.peek(cell)), Binding::Value) => {
                self.count_step();
                Some(self.store.heap.get(cell))
            }
            _ => self.stop_at(node, env),
        }
    }

    #[inline(always)]
    fn operation(&mut self, op: C::Operator, left: Frame<C>, e1: NodeId, e2: NodeId) -> Option<C::Value> {
        let v1 = self.operand(left, e1, left.env)?;
        let Some(n1) = C::as_number(&v1) else { return self.other_operation(op, left.node, left.env, &v1, e2) };
        let right = Frame { hole: C::RIGHT, index: 1, held: C::number(n1), ..left };
        let v2 = self.operand(right, e2, left.env)?;
        let Some(n2) = C::as_number(&v2) else { return self.stop_in(right, v2) };
        if self.may_step() {
            // Built in place: to copy a value that was just built stalls the processor.
            if let Some(n) = C::calculate(op, n1, n2) {
                self.count_step();
                return Some(C::number(n));
            } else if let Some(truth) = C::compare(op, n1, n2) {
                self.count_step();
                return Some(C::boolean(truth));
            }
        }
        self.stop_in(right, C::number(n2))
    }

    #[inline(never)]
    fn other_operation(
        &mut self,
        op: C::Operator,
        node: NodeId,
        env: Ref,
        &v1: &C::Value,
        e2: NodeId,
    ) -> Option<C::Value> {
        let left = Frame::at(C::LEFT, node, env);
        if !C::goes_right(op, &v1) {
            return self.stop_in(left, v1);
        }
        let right = Frame { hole: C::RIGHT, index: 1, held: v1, ..left };
        let v2 = self.operand(right, e2, env)?;
        if self.may_step()
            && let Some(value) = C::operate(self, op, v1, v2)
        {
            self.count_step();
            return Some(value);
        }
        self.stop_in(right, v2)
    }

    #[inline(always)]
    fn call(&mut self, mut frame: Frame<C>, e0: NodeId, arguments: &[NodeId]) -> Option<Control<C>> {
        let program = self.program;
        let mut value = self.operand(frame, e0, frame.env)?;
        let callee = value.as_function().and_then(|f| Some((f, C::plain_callee(program, f)?)));
        let Some((f, callee)) = callee.filter(|(_, callee)| callee.parameters.len() == arguments.len()) else {
            return C::call_other(self, frame, value);
        };
        // As in the search, each argument but the last goes onto the callee's environment before the next is begun.
        let (mut env, mut waiting) = (f.env, None);
        for (&e, &x) in arguments.iter().zip(callee.parameters) {
            if let Some(earlier) = waiting.replace(x) {
                env = self.store.bind(env, earlier, value);
            }
            frame = Frame {
                hole: C::ARGUMENT,
                index: frame.index + 1,
                held: Datum::function(Closure { env, ..f }),
                ..frame
            };
            value = self.operand(frame, e, frame.env)?;
        }
        self.step(frame, value)?;
        if let Some(name) = callee.name.filter(|_| self.store.heap.tag(f.env) == BinderId::NONE.0) {
            self.store.name(program, Datum::function(f), name);
        }
        if let Some(last) = waiting {
            env = self.store.bind(env, last, value);
        }
        Some(Control::Code(callee.body, env))
    }

    /// Gives `value` to the arithmetic operators that have been waiting for it since before the fast path began.
    fn climb(&mut self, mut value: C::Value) -> C::Value {
        while let Some(&frame) = self.store.frames.last()
            && frame.hole == C::RIGHT
            && self.may_step()
            && self.store.by_name_calls.is_empty()
            && let (Some(n1), Some(n2)) = (C::as_number(&frame.held), C::as_number(&value))
            && let Common::Operator(op, ..) = C::common(&self.program[frame.node])
            && let Some(result) = C::calculate(op, n1, n2)
        {
            self.count_step();
            self.store.frames.pop();
            value = C::number(result);
        }
        value
    }
}
