//! The fast path's forms on numbers alone. Each is recognised once, and then taken whole with its numbers in registers.

use super::calculus::{BinderId, Calculus, Capture, Closure, Datum, NodeId};
use super::heap::{Heap, Ref, Traced};
use super::program::Program;
use super::state::{Control, MachineState};

/// The forms that all languages have.
pub enum Common<'a, C: FastNumbers> {
    Literal(&'a C::Value),
    Variable(u32),
    Function(&'a [Capture]),
    /// An operator that evaluates both its operands, left first.
    Operator(C::Operator, NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
    Call(NodeId, &'a [NodeId]),
    /// An assignment, which is taken if it is to a variable.
    Assign(NodeId, NodeId),
    /// Two expressions, of which the first's value is dropped.
    Sequence(NodeId, NodeId),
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

/// What these forms must know of a language. Any answer of `None` or `Other` is correct, only slower.
pub trait FastNumbers: Calculus {
    type Number: Copy;
    type Operator: Copy;

    fn common(expr: &Self::Expr) -> Common<'_, Self>;
    fn binding(value: &Self::Value) -> Binding;
    fn number(n: Self::Number) -> Self::Value;
    fn as_number(value: &Self::Value) -> Option<Self::Number>;
    /// What an arithmetic operator gives.
    fn calculate(op: Self::Operator, n1: Self::Number, n2: Self::Number) -> Option<Self::Number>;
    /// What a comparison gives.
    fn compare(op: Self::Operator, n1: Self::Number, n2: Self::Number) -> Option<bool>;
    fn plain_callee(program: &Program<Self>, f: Closure) -> Option<Callee<'_>>;

    /// A function of one constant, whose call steps to a declaration of it. The argument waits for that in a nameless
    /// slot, which is then emptied.
    fn unfolding_callee(_program: &Program<Self>, _f: Closure) -> Option<Callee<'_>> {
        None
    }
}

/// The most steps that a form takes, the most frames that the rules would build for it, and the most nodes that it
/// allocates before its last step.
pub(super) const MOST_STEPS: u64 = 5;
pub(super) const MOST_FRAMES: u64 = 4;
pub(super) const MOST_NODES: isize = 1;

enum Leaf<C: FastNumbers> {
    Number(C::Number),
    Variable(u32),
}

/// A leaf, and perhaps an operator and a second one.
struct Sum<C: FastNumbers>(Leaf<C>, Option<(C::Operator, Leaf<C>)>);

#[repr(u8)]
enum NumericForm<C: FastNumbers> {
    /// A conditional on a comparison of two leaves.
    Test(C::Operator, [Leaf<C>; 2], [NodeId; 2]),
    /// A call of a variable, on one sum or on nothing.
    Call(u32, Option<Sum<C>>),
    /// The assignment of a sum to a variable, and what follows once its value is dropped.
    Statement(u32, Sum<C>, NodeId),
    Arithmetic(Sum<C>),
}

/// The form of each node of a program that has one.
pub struct NumericForms<C: FastNumbers>(Vec<Option<Box<NumericForm<C>>>>);

impl<C: FastNumbers> NumericForms<C> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    /// Recognises the nodes that `program` has gained.
    pub(super) fn catch_up(&mut self, program: &Program<C>) {
        self.0.extend(program.nodes_from(self.0.len()).iter().map(|expr| NumericForm::of(program, expr).map(Box::new)));
    }

    /// Takes all the steps of `node`, and says how many they were; or changes nothing.
    #[inline(always)]
    pub(super) fn take(
        &self,
        program: &Program<C>,
        store: &mut MachineState<C>,
        node: NodeId,
        env: Ref,
    ) -> Option<(Control<C>, u64)> {
        let heap = &store.heap;
        match self.0[node.0 as usize].as_deref()? {
            NumericForm::Test(op, [left, right], [then, otherwise]) => {
                let ((n1, steps1), (n2, steps2)) = (left.value(heap, env)?, right.value(heap, env)?);
                let branch = if C::compare(*op, n1, n2)? { then } else { otherwise };
                Some((Control::Code(*branch, env), steps1 + steps2 + 2))
            }
            NumericForm::Call(index, argument) => {
                let f = heap.peek(heap.skip(env, *index)).as_function()?;
                let plain = C::plain_callee(program, f).map(|callee| (callee, false));
                let (callee, unfolds) = plain.or_else(|| Some((C::unfolding_callee(program, f)?, true)))?;
                match (argument, callee.parameters) {
                    // A function that a variable holds has its abbreviation already, unless it was passed straight in.
                    _ if callee.name.is_some() && heap.tag(f.env) == BinderId::NONE.0 => None,
                    (None, []) => Some((Control::Code(callee.body, f.env), 1)),
                    (Some(sum), &[x]) => {
                        let (n, steps) = sum.value(heap, env)?;
                        let below = if unfolds { store.bind(f.env, BinderId::NONE, Traced::BLANK) } else { f.env };
                        let inside = store.bind(below, x, C::number(n));
                        Some((Control::Code(callee.body, inside), steps + 1 + u64::from(unfolds)))
                    }
                    _ => None,
                }
            }
            NumericForm::Statement(index, sum, rest) => {
                let Binding::Cell(cell) = C::binding(heap.peek(heap.skip(env, *index))) else { return None };
                let (n, steps) = sum.value(heap, env)?;
                store.heap.set(cell, C::number(n));
                Some((Control::Code(*rest, env), steps + 2))
            }
            NumericForm::Arithmetic(sum) => {
                sum.value(heap, env).map(|(n, steps)| (Control::Value(C::number(n)), steps))
            }
        }
    }
}

impl<C: FastNumbers> NumericForm<C> {
    fn of(program: &Program<C>, expr: &C::Expr) -> Option<Self> {
        let variable =
            |e: NodeId| if let Common::Variable(index) = C::common(&program[e]) { Some(index) } else { None };
        let sum = |e: NodeId| Sum::of(program, &program[e]);
        Some(match C::common(expr) {
            Common::If(e1, e2, e3) if let Some(Sum(left, Some((op, right)))) = sum(e1) => {
                Self::Test(op, [left, right], [e2, e3])
            }
            Common::Call(e0, []) => Self::Call(variable(e0)?, None),
            Common::Call(e0, &[e1]) => Self::Call(variable(e0)?, Some(sum(e1)?)),
            Common::Sequence(e1, e2) if let Common::Assign(x, e) = C::common(&program[e1]) => {
                Self::Statement(variable(x)?, sum(e)?, e2)
            }
            Common::Operator(..) => Self::Arithmetic(Sum::of(program, expr)?),
            _ => return None,
        })
    }
}

impl<C: FastNumbers> Sum<C> {
    fn of(program: &Program<C>, expr: &C::Expr) -> Option<Self> {
        let Common::Operator(op, e1, e2) = C::common(expr) else { return Some(Self(Leaf::of(expr)?, None)) };
        Some(Self(Leaf::of(&program[e1])?, Some((op, Leaf::of(&program[e2])?))))
    }

    #[inline(always)]
    fn value(&self, heap: &Heap<C::Value>, env: Ref) -> Option<(C::Number, u64)> {
        let (n1, steps1) = self.0.value(heap, env)?;
        let Some((op, right)) = &self.1 else { return Some((n1, steps1)) };
        let (n2, steps2) = right.value(heap, env)?;
        Some((C::calculate(*op, n1, n2)?, steps1 + steps2 + 1))
    }
}

impl<C: FastNumbers> Leaf<C> {
    fn of(expr: &C::Expr) -> Option<Self> {
        match C::common(expr) {
            Common::Literal(value) => C::as_number(value).map(Self::Number),
            Common::Variable(index) => Some(Self::Variable(index)),
            _ => None,
        }
    }

    /// The number that it comes to, and in how many steps.
    #[inline(always)]
    fn value(&self, heap: &Heap<C::Value>, env: Ref) -> Option<(C::Number, u64)> {
        let value = match *self {
            Self::Number(n) => return Some((n, 0)),
            Self::Variable(index) => heap.peek(heap.skip(env, index)),
        };
        if let Some(n) = C::as_number(value) {
            return Some((n, 0));
        }
        let Binding::Cell(cell) = C::binding(value) else { return None };
        Some((C::as_number(heap.peek(cell))?, 1))
    }
}
