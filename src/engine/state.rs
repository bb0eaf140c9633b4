//! The changing part of a run: the heap and the evaluation context.
//!
//! The enums of the inner loop, values included, have whole-word tags. With packed ones the compiler copies
//! them through memory at odd offsets, and the processor stalls on every such copy.

use super::calculus::{BinderId, Calculus, Capture, Closure, Datum, NodeId, Symbol};
use super::cow_vec::CowVec;
use super::heap::{Heap, Ref, Traced};
use super::program::Program;
use crate::semantics::{Diagnostic, Limits, Result, Rule, RunContext};

/// A node with one operand taken out. In the context, each frame is one Search rule.
pub struct Frame<C: Calculus> {
    pub hole: C::Hole,
    pub node: NodeId,
    pub env: Ref,
    /// The hole's position among the node's operands.
    pub index: u32,
    /// What the operands before the hole came to.
    pub held: C::Value,
}

impl<C: Calculus> Frame<C> {
    /// `node` with its first operand taken out.
    #[inline]
    pub fn at(hole: C::Hole, node: NodeId, env: Ref) -> Self {
        Self { hole, node, env, index: 0, held: Traced::BLANK }
    }
}

/// What fills the innermost hole just after a step.
#[repr(u32)]
pub enum Control<C: Calculus> {
    /// Code, with the substitutions that it has yet to undergo.
    Code(NodeId, Ref),
    Value(C::Value),
}

/// Where a run stands between steps.
#[repr(u32)]
pub enum Focus<C: Calculus> {
    /// The next redex: a frame with a value in its hole.
    Redex(Frame<C>, C::Value),
    /// The whole term is this value.
    Done(C::Value),
}

/// One move in the search for the next redex. Frames stay on the stack, so that a move carries little.
#[repr(u32)]
pub enum Move<C: Calculus> {
    /// Look into this code.
    Enter(NodeId, Ref),
    /// Put this value in the hole of the innermost frame.
    Return(C::Value),
    /// The innermost frame, with this value in its hole, is the redex.
    Found(C::Value),
    /// The whole term is this value.
    Done(C::Value),
}

impl<C: Calculus> From<Control<C>> for Move<C> {
    #[inline]
    fn from(control: Control<C>) -> Self {
        match control {
            Control::Code(node, env) => Self::Enter(node, env),
            Control::Value(value) => Self::Return(value),
        }
    }
}

/// Deriving would demand that the language's marker type be `Copy` too.
macro_rules! copy_for_every_calculus {
    ($($name:ident),*) => {$(
        impl<C: Calculus> Copy for $name<C> {}
        impl<C: Calculus> Clone for $name<C> {
            fn clone(&self) -> Self {
                *self
            }
        }
    )*};
}
pub(super) use copy_for_every_calculus;
copy_for_every_calculus!(Frame, Control, Focus);

/// Why a run cannot go on.
pub struct Halt {
    pub error: Diagnostic,
    /// If halting is itself a step, the marker that the whole term steps to.
    pub marker: Option<&'static str>,
}

impl From<Diagnostic> for Halt {
    fn from(error: Diagnostic) -> Self {
        Self { error, marker: None }
    }
}

pub type Fired<C> = std::result::Result<(Rule, Control<C>), Halt>;

pub struct MachineState<C: Calculus> {
    pub heap: Heap<C::Value>,
    pub frames: Vec<Frame<C>>,
    /// The fewest frames there have been since this was last reset.
    pub floor: usize,
    /// Where the hole of the frame above those was, when the search came back to it.
    pub floor_position: u32,
    /// The environment that the top-level declarations so far have made.
    pub globals: Ref,
    pub globals_declared: usize,
    /// The cell that the last step allocated or changed. It outlives a collection, so that the step can be described.
    pub written: Ref,
    /// The levels at which a function's body has become one of its by-name arguments, each with that use of it.
    pub(super) by_name_calls: Vec<(usize, NodeId)>,
    /// The error behind a marker that is on its way out of the term.
    pub error: Option<Diagnostic>,
    /// For each name, how many functions it has abbreviated.
    abbreviations: CowVec<u32>,
    /// For each name, the abbreviation of the function last declared by it.
    aliases: CowVec<(BinderId, u32)>,
    work: u64,
}

impl<C: Calculus> Default for MachineState<C> {
    fn default() -> Self {
        Self {
            heap: Heap::default(),
            frames: Vec::new(),
            floor: 0,
            floor_position: 0,
            globals: Ref::NIL,
            globals_declared: 0,
            written: Ref::NIL,
            error: None,
            abbreviations: CowVec::new(0),
            aliases: CowVec::new((BinderId::NONE, 0)),
            by_name_calls: Vec::new(),
            work: 0,
        }
    }
}

impl<C: Calculus> Clone for MachineState<C> {
    fn clone(&self) -> Self {
        Self {
            frames: self.frames.clone(),
            error: self.error.clone(),
            heap: self.heap.clone(),
            abbreviations: self.abbreviations.clone(),
            aliases: self.aliases.clone(),
            by_name_calls: self.by_name_calls.clone(),
            ..*self
        }
    }
}

impl<C: Calculus> MachineState<C> {
    /// What outlives the entry.
    pub fn without_run(&self) -> Self {
        Self {
            heap: self.heap.clone(),
            globals: self.globals,
            abbreviations: self.abbreviations.clone(),
            aliases: self.aliases.clone(),
            ..Self::default()
        }
    }

    /// Notes that the search has gone from the variable `node`, at `level`, into the argument that it stands for.
    pub(super) fn enter_argument(&mut self, program: &Program<C>, level: usize, node: NodeId) {
        if program.body_owner(node).is_some() && self.by_name_calls.last().is_none_or(|&(known, _)| known < level) {
            self.by_name_calls.push((level, node));
        }
    }

    /// The abbreviation of the function whose environment is `env`.
    fn abbreviation(&self, env: Ref) -> (BinderId, u32) {
        (BinderId(self.heap.tag(env)), self.heap.get(env).as_function().map_or(0, |closure| closure.ordinal))
    }

    /// Whether the function whose environment is `env` is the last to have been declared as `name`.
    pub(super) fn is_alias(&self, name: Symbol, env: Ref) -> bool {
        let known = *self.aliases.get(name.0 as usize);
        known.0 != BinderId::NONE && known == self.abbreviation(env)
    }

    /// Where a search has ended, with the redex taken off the stack.
    #[inline]
    pub fn focus(&mut self, end: Move<C>) -> Focus<C> {
        match (end, self.frames.pop()) {
            (Move::Found(value), Some(frame)) => Focus::Redex(frame, value),
            (Move::Done(value), None) => Focus::Done(value),
            _ => unreachable!("a search ends at a redex or at the final value"),
        }
    }

    /// The move into the operand `e` that `frame` waits for.
    #[inline]
    pub fn descend(&mut self, frame: Frame<C>, e: NodeId) -> Move<C> {
        self.frames.push(frame);
        Move::Enter(e, frame.env)
    }

    /// The move for a node that is a redex as it stands.
    #[inline]
    pub fn found(&mut self, frame: Frame<C>, value: C::Value) -> Move<C> {
        self.frames.push(frame);
        Move::Found(value)
    }

    /// The move for an innermost frame that has become the value `value`.
    #[inline]
    pub fn complete(&mut self, value: C::Value) -> Move<C> {
        self.frames.pop();
        Move::Return(value)
    }

    /// Moves the innermost frame's hole on to its next operand.
    #[inline]
    pub fn shift(&mut self, hole: C::Hole, held: C::Value) {
        if let Some(frame) = self.frames.last_mut() {
            frame.hole = hole;
            frame.held = held;
            frame.index += 1;
        }
    }

    #[inline]
    pub fn bind(&mut self, env: Ref, binder: BinderId, value: C::Value) -> Ref {
        self.heap.push(env, binder.0, value)
    }

    /// Binds a declaration's name, by which a nameless function or cell is known from now on.
    pub fn declare(
        &mut self,
        program: &Program<C>,
        env: Ref,
        binder: BinderId,
        value: C::Value,
        is_global: bool,
    ) -> Ref {
        self.name(program, value, binder);
        let env = self.bind(env, binder, value);
        if is_global {
            self.globals = env;
            self.globals_declared += 1;
        }
        env
    }

    /// Gives a function or a cell the name of `binder`, unless it has one.
    #[inline]
    pub fn name(&mut self, program: &Program<C>, value: C::Value, binder: BinderId) {
        let node = value.as_function().map(|closure| closure.env).or(value.as_location().map(|(cell, _)| cell));
        if let Some(node) = node.filter(|&node| self.heap.tag(node) == BinderId::NONE.0) {
            self.label(program, node, binder);
        } else if let Some(closure) = value.as_function().filter(|closure| self.heap.tag(closure.env) != binder.0) {
            self.alias(program, closure, binder);
        }
    }

    #[inline(never)]
    fn alias(&mut self, program: &Program<C>, closure: Closure, binder: BinderId) {
        if C::own_name(&program[closure.code]) != Some(binder) {
            self.aliases.set(program[binder].name.0 as usize, self.abbreviation(closure.env));
        }
    }

    #[inline(never)]
    fn label(&mut self, program: &Program<C>, node: Ref, binder: BinderId) {
        self.heap.set_tag(node, binder.0);
        if let Some(closure) = self.heap.get(node).as_function().filter(|closure| closure.env == node) {
            let name = program[binder].name.0 as usize;
            let ordinal = self.abbreviations.get(name).wrapping_add(1);
            self.abbreviations.set(name, ordinal);
            self.heap.set(node, Datum::function(Closure { ordinal, ..closure }));
        }
    }

    #[inline]
    pub fn close(&mut self, code: NodeId, captures: &[Capture], env: Ref) -> C::Value {
        self.close_onto(code, captures, env, Ref::NIL)
    }

    /// A closure that keeps the list `kept` behind what it captures.
    #[inline]
    pub fn close_onto(&mut self, code: NodeId, captures: &[Capture], env: Ref, kept: Ref) -> C::Value {
        Datum::function(Closure { code, env: self.capture(code, captures, env, kept), ordinal: 0 })
    }

    /// The environment of a closure made in `env`.
    #[inline(never)]
    fn capture(&mut self, code: NodeId, captures: &[Capture], env: Ref, kept: Ref) -> Ref {
        let mut captured = kept;
        for capture in captures.iter().rev() {
            captured = self.bind(captured, capture.binder, self.heap.nth(env, capture.index));
        }
        self.heap.push_with(captured, BinderId::NONE.0, |env| Datum::function(Closure { code, env, ordinal: 0 }))
    }

    pub fn allocate(&mut self, binder: BinderId, contents: C::Value) -> Ref {
        self.written = self.heap.allocate_cell(binder.0, contents);
        self.written
    }

    #[inline]
    pub fn write(&mut self, cell: Ref, contents: C::Value) {
        self.heap.set(cell, contents);
        self.written = cell;
    }

    /// The cells that the last step allocated or changed, given how many there were before it.
    pub(super) fn touched_cells(&self, before: u32) -> Vec<Ref> {
        const MOST: usize = 20;
        let mut cells: Vec<Ref> =
            self.heap.cells().take_while(|&cell| self.heap.number(cell) > before).take(MOST).collect();
        cells.reverse();
        match self.written {
            Ref::NIL => Vec::new(),
            written if cells.is_empty() => vec![written],
            _ => cells,
        }
    }

    /// Accounts for a step that read through `amount` pieces of data, which the step limit alone would not bound.
    pub fn charge(&mut self, amount: usize, context: &mut RunContext) -> Result<()> {
        const FREE: usize = 256;
        if amount > FREE {
            context.poll_soon();
            self.work += amount as u64;
        }
        if self.work > context.limits.steps.max(Limits::default().steps).saturating_mul(2) {
            let error = Diagnostic::limit("the run has spent too long reading through long strings and large objects");
            return Err(error.hint("this limit is twice `max-steps`, in characters and fields, and rises with it"));
        }
        Ok(())
    }

    /// The parts of the heap that the context holds.
    pub fn frame_roots(frames: &[Frame<C>]) -> impl Iterator<Item = Ref> {
        frames.iter().flat_map(|frame| [frame.env, frame.held.pointer()])
    }

    /// Collects garbage. `roots` take `outside` bytes, and are all that is live beside the store itself.
    pub fn collect(&mut self, roots: impl Iterator<Item = Ref>, outside: usize, limits: &Limits) -> Result<()> {
        let roots = roots.chain(Self::frame_roots(&self.frames)).chain([self.globals, self.written]);
        let fits = self.heap.collect(roots, outside + size_of_val(self.frames.as_slice()), limits.memory_bytes());
        if fits { Ok(()) } else { Err(limits.too_much_memory()) }
    }
}
