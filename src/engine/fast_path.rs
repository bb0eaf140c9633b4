//! A faster way through the steps that nobody is watching.
//!
//! The rules take a step by building frames down to the redex and taking them away again. The fast path evaluates the
//! commonest forms by plain recursion instead, counting the steps that the rules would take. Wherever it cannot go on,
//! it unwinds into just the frames that the search would have built, so that a run is the same however it is driven.

use super::calculus::{BinderId, Calculus, Capture, Closure, Datum, NodeId};
use super::heap::Ref;
use super::program::Program;
use super::state::{Control, Frame, MachineState};
use crate::semantics::Limits;

/// The forms that all languages have.
pub enum Common<'a, V> {
    Literal(&'a V),
    Variable(u32),
    Function(&'a [Capture]),
    /// An operator that evaluates both its operands, left first.
    Operator(NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
    Call(NodeId, &'a [NodeId]),
    Other,
}

/// What a variable's binding is.
pub enum Binding {
    Value,
    /// A cell, which takes a step to read.
    Cell(Ref),
    Other,
}

/// A function that takes all its arguments by value.
pub struct Callee<'a> {
    pub name: Option<BinderId>,
    pub parameters: &'a [BinderId],
    pub body: NodeId,
}

/// What the fast path must know of a language. Any answer of `None` or `Other` is correct, only slower.
pub trait FastPath: Calculus {
    const LEFT: Self::Hole;
    const RIGHT: Self::Hole;
    const TEST: Self::Hole;
    const CALLEE: Self::Hole;
    const ARGUMENT: Self::Hole;

    fn common(expr: &Self::Expr) -> Common<'_, Self::Value>;
    fn binding(value: &Self::Value) -> Binding;
    /// Whether, with this value on its left, the operator goes on to its right operand.
    fn goes_right(expr: &Self::Expr, v1: &Self::Value) -> bool;
    /// What the operator gives, if that is sure to be a value. It must change nothing if it gives nothing.
    fn operate(runner: &mut Runner<Self>, expr: &Self::Expr, v1: &Self::Value, v2: &Self::Value)
    -> Option<Self::Value>;
    fn truth(program: &Program<Self>, value: &Self::Value) -> Option<bool>;
    fn plain_callee(program: &Program<Self>, f: Closure) -> Option<Callee<'_>>;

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
    steps_left: u64,
    /// How many more levels it may recurse.
    room: u64,
    /// What fills the innermost hole, once it has stopped.
    stop: Control<C>,
}

/// Takes up to `allowed` steps from what a step has just produced. Gives what then fills the innermost hole, and the
/// number of steps taken.
pub(super) fn run<C: FastPath>(
    program: &Program<C>,
    store: &mut MachineState<C>,
    limits: &Limits,
    mut control: Control<C>,
    allowed: u64,
) -> (Control<C>, u64) {
    const DEEPEST: u64 = 100;
    let base = store.frames.len();
    // Near the limit on depth, the rules find the very step that passes it.
    let Some(room) = limits.depth.checked_sub(base as u64 + 1) else { return (control, 0) };
    let mut runner = Runner { program, store, limits, steps_left: allowed, room: room.min(DEEPEST), stop: control };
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
            let (expr, frame) = (&program[node], move |hole| Frame::at(hole, node, env));
            let next = match C::common(expr) {
                Common::Literal(value) => return Some(*value),
                Common::Variable(index) => return self.variable(node, env, index),
                Common::Function(captures) => return Some(self.store.close(node, captures, env)),
                Common::Operator(e1, e2) => return self.operation(expr, frame(C::LEFT), e1, e2),
                Common::If(e1, e2, e3) => {
                    let v1 = self.operand(frame(C::TEST), e1, env)?;
                    let Some(truth) = C::truth(program, &v1) else { return self.stop_in(frame(C::TEST), v1) };
                    self.step(frame(C::TEST), v1)?;
                    Control::Code(if truth { e2 } else { e3 }, env)
                }
                Common::Call(e0, arguments) => self.call(frame(C::CALLEE), e0, arguments)?,
                Common::Other => C::other(self, node, env)?,
            };
            (node, env) = match next {
                Control::Code(node, env) => (node, env),
                Control::Value(value) => return Some(value),
            };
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
    fn operation(&mut self, expr: &C::Expr, left: Frame<C>, e1: NodeId, e2: NodeId) -> Option<C::Value> {
        let v1 = self.operand(left, e1, left.env)?;
        if !C::goes_right(expr, &v1) {
            return self.stop_in(left, v1);
        }
        let right = Frame { hole: C::RIGHT, index: 1, held: v1, ..left };
        let v2 = self.operand(right, e2, left.env)?;
        if self.may_step()
            && let Some(value) = C::operate(self, expr, &v1, &v2)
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
        Some(Control::Code(callee.body, waiting.map_or(env, |x| self.store.bind(env, x, value))))
    }

    /// Gives `value` to the operators that have been waiting for it since before the fast path began.
    fn climb(&mut self, mut value: C::Value) -> C::Value {
        while let Some(&frame) = self.store.frames.last()
            && frame.hole == C::RIGHT
            && self.may_step()
            && self.store.by_name_calls.is_empty()
            && let Some(result) = C::operate(self, &self.program[frame.node], &frame.held, &value)
        {
            self.count_step();
            self.store.frames.pop();
            value = result;
        }
        value
    }
}
