//! A faster way through the steps that nobody is watching.
//!
//! A long run spends most of its steps on arithmetic, tests and calls. For these, a sprint finds the redex without
//! building a frame that the very next step would take away, and keeps numbers in registers. The steps themselves
//! are the language's own [`Reduce::reduce`]. At anything else a sprint stops, and the ordinary search goes on.

use std::convert::Infallible;

use super::calculus::{Closure, Datum, NodeId};
use super::heap::{Ref, Traced};
use super::program::Program;
use super::reduction::Reduce;
use super::state::{Control, Frame, MachineState};
use crate::semantics::{RunContext};

/// What a sprint sees in a node.
pub enum Common<'a, V> {
    Literal(&'a V),
    Variable(u32),
    /// An operator that evaluates both its operands, left first.
    Operator(NodeId, NodeId),
    /// A conditional's test.
    If(NodeId),
    /// A callee and its one argument.
    Call(NodeId, NodeId),
    Other,
}

/// What a sprint must know of a language.
pub trait FastPath: Reduce {
    type Number: Copy;

    const LEFT: Self::Hole;
    const RIGHT: Self::Hole;
    const TEST: Self::Hole;
    const ARGUMENT: Self::Hole;
    /// That of a variable which stands for a cell, and so is a redex.
    const READ: Self::Hole;

    fn common(expr: &Self::Expr) -> Common<'_, Self::Value>;

    fn number(n: Self::Number) -> Self::Value;

    fn as_number(value: &Self::Value) -> Option<Self::Number>;

    fn truth(b: bool) -> Self::Value;

    fn as_truth(value: &Self::Value) -> Option<bool>;

    /// `value` again, if it is what the name of a mutable variable stands for.
    fn as_cell(value: &Self::Value) -> Option<Self::Value>;

    /// Whether `f` has one parameter, which is passed by value.
    fn takes_one_value(program: &Program<Self>, f: Closure) -> bool;
}

/// The most steps in one stride: reading two variables, an operator, and the conditional or call around them.
const STRIDE: u64 = 4;
/// The most frames that a stride leaves unbuilt.
const UNBUILT: usize = 3;

/// Whether a sprint from `node` is likely to get anywhere.
#[inline(always)]
pub fn is_worth_a_sprint<C: FastPath>(program: &Program<C>, node: NodeId) -> bool {
    matches!(C::common(&program[node]), Common::Operator(..) | Common::If(_))
}

/// Takes up to `allowed` steps from the code that a step has just produced. Gives what then fills the innermost hole,
/// and the number of steps taken.
///
/// It stops short of wherever a single step would collect garbage or pass the limit on depth, so that a run is the
/// same however it is driven.
#[inline(never)]
pub fn sprint<C: FastPath>(
    program: &Program<C>,
    store: &mut MachineState<C>,
    context: &mut RunContext,
    (node, env): (NodeId, Ref),
    allowed: u64,
) -> (Control<C>, u64) {
    let deepest = usize::try_from(context.limits.depth).unwrap_or(usize::MAX).saturating_sub(UNBUILT);
    let steps_left = if store.heap.wants_collection() { 0 } else { allowed };
    let mut runner = Runner { program, store, context, deepest, steps_left };
    let Err(stop) = runner.run(node, env);
    (stop, steps_left - runner.steps_left)
}

/// An error is where the ordinary search takes over.
type Going<T, C> = std::result::Result<T, Control<C>>;

struct Runner<'a, 'o, C: FastPath> {
    program: &'a Program<C>,
    store: &'a mut MachineState<C>,
    context: &'a mut RunContext<'o>,
    deepest: usize,
    steps_left: u64,
}

impl<C: FastPath> Runner<'_, '_, C> {
    #[inline(always)]
    fn run(&mut self, mut node: NodeId, mut env: Ref) -> Going<Infallible, C> {
        loop {
            let stop = Control::Code(node, env);
            if self.steps_left < STRIDE || self.store.frames.len() >= self.deepest {
                return Err(stop);
            }
            let frame = |hole: C::Hole| Frame { hole, node, env, index: 0, held: Traced::BLANK };
            (node, env) = match C::common(&self.program[node]) {
                Common::Literal(_) | Common::Variable(_) => {
                    // Whether a cell is read here depends on the frame around it.
                    let Some((n, 0)) = self.operand(node, env) else { return Err(stop) };
                    self.climb(n)?
                }
                Common::Operator(e1, _) => {
                    self.store.frames.push(frame(C::LEFT));
                    match self.operand(e1, env) {
                        Some((n, steps)) => {
                            self.steps_left -= steps;
                            self.climb(n)?
                        }
                        None => (e1, env),
                    }
                }
                Common::If(e1) => {
                    let (b, steps) = self.operation(e1, env, C::as_truth).ok_or(stop)?;
                    self.fire_into_code(frame(C::TEST), C::truth(b), steps).ok_or(stop)?
                }
                Common::Call(e0, e1) => {
                    let Some(f) = self.callee(e0, env) else { return Err(stop) };
                    let call = Frame { index: 1, held: Datum::function(f), ..frame(C::ARGUMENT) };
                    let argument = match C::common(&self.program[e1]) {
                        Common::Operator(..) => self.operation(e1, env, C::as_number),
                        _ => self.operand(e1, env),
                    };
                    let (n, steps) = argument.ok_or(stop)?;
                    let (body, env) = self.fire_into_code(call, C::number(n), steps).ok_or(stop)?;
                    if self.store.heap.wants_collection() {
                        return Err(Control::Code(body, env));
                    }
                    (body, env)
                }
                Common::Other => return Err(stop),
            };
        }
    }

    /// Gives `n` to the operators that wait for it, until one has code to enter.
    #[inline(always)]
    fn climb(&mut self, mut n: C::Number) -> Going<(NodeId, Ref), C> {
        loop {
            let stop = Control::Value(C::number(n));
            let Some(frame) = self.store.frames.last() else { return Err(stop) };
            let Frame { hole, node, env, .. } = *frame;
            let Common::Operator(_, e2) = C::common(&self.program[node]) else { return Err(stop) };
            if hole == C::LEFT {
                self.store.shift(C::RIGHT, C::number(n));
                return Ok((e2, env));
            }
            let Some(n1) = C::as_number(&frame.held).filter(|_| self.steps_left > 0) else { return Err(stop) };
            n = self.operator(node, env, n1, n, C::as_number).ok_or(stop)?;
            self.store.frames.pop();
            self.steps_left -= 1;
        }
    }

    /// The function that the variable `e` stands for.
    #[inline(always)]
    fn callee(&self, e: NodeId, env: Ref) -> Option<Closure> {
        let Common::Variable(index) = C::common(&self.program[e]) else { return None };
        self.store.heap.nth(env, index).as_function().filter(|&f| C::takes_one_value(self.program, f))
    }

    /// The number that a literal or a variable comes to, and in how many steps.
    #[inline(always)]
    fn operand(&mut self, e: NodeId, env: Ref) -> Option<(C::Number, u64)> {
        let value = match C::common(&self.program[e]) {
            Common::Literal(value) => return Some((C::as_number(value)?, 0)),
            Common::Variable(index) => self.store.heap.peek(self.store.heap.skip(env, index)),
            _ => return None,
        };
        if let Some(n) = C::as_number(value) {
            return Some((n, 0));
        }
        let read = Frame { hole: C::READ, node: e, env, index: 0, held: Traced::BLANK };
        Some((self.fire_into_value(read, C::as_cell(value)?, C::as_number)?, 1))
    }

    /// What an operator on two such operands comes to, and in how many steps. None of them has an effect, so the
    /// caller is free to leave them untaken.
    #[inline(always)]
    fn operation<T>(&mut self, e: NodeId, env: Ref, expected: impl Fn(&C::Value) -> Option<T>) -> Option<(T, u64)> {
        let Common::Operator(e1, e2) = C::common(&self.program[e]) else { return None };
        let ((n1, steps1), (n2, steps2)) = (self.operand(e1, env)?, self.operand(e2, env)?);
        Some((self.operator(e, env, n1, n2, expected)?, steps1 + steps2 + 1))
    }

    #[inline(always)]
    fn operator<T>(
        &mut self,
        node: NodeId,
        env: Ref,
        n1: C::Number,
        n2: C::Number,
        expected: impl Fn(&C::Value) -> Option<T>,
    ) -> Option<T> {
        let frame = Frame { hole: C::RIGHT, node, env, index: 1, held: C::number(n1) };
        self.fire_into_value(frame, C::number(n2), expected)
    }

    #[inline(always)]
    fn fire_into_value<T>(
        &mut self,
        frame: Frame<C>,
        v: C::Value,
        expected: impl Fn(&C::Value) -> Option<T>,
    ) -> Option<T> {
        match C::reduce(self.program, self.store, frame, v, self.context) {
            Ok((_, Control::Value(value))) => expected(&value),
            _ => None,
        }
    }

    /// Takes a step, and the `earlier` ones that gave `v`.
    #[inline(always)]
    fn fire_into_code(&mut self, frame: Frame<C>, v: C::Value, earlier: u64) -> Option<(NodeId, Ref)> {
        let Ok((_, Control::Code(e, env))) = C::reduce(self.program, self.store, frame, v, self.context) else {
            return None;
        };
        self.steps_left -= earlier + 1;
        Some((e, env))
    }
}
