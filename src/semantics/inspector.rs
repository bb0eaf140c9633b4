//! What the debugger asks of a paused run. A machine may answer any part of it.

use std::any::Any;

use super::diagnostic::{Diagnostic, Result};
use super::entry::Entry;
use super::markup::Markup;
use super::source::Place;
use super::view::{CellView, MemoryMap};
use super::words::counted;

/// What the value of the latest entry is called, unless something else has this name.
pub const LAST_VALUE: &str = "it";

/// How far `:next` and `:out` go.
#[derive(Clone, Copy)]
pub enum Skip {
    /// Until the next redex has been reduced all the way.
    Over,
    /// Until the enclosing call has returned.
    Out,
}

/// Where a skip ends. Only the machine that made it can read it.
#[derive(Clone, Copy)]
pub struct Goal {
    pub depth: usize,
    pub position: Option<u32>,
}

/// One frame of an evaluation context.
pub struct ContextFrame {
    /// Its Search rule, or what else the language calls it.
    pub title: String,
    pub text: Markup,
    pub place: Option<Place>,
    /// The function whose call this frame begins.
    pub function: Option<String>,
}

/// What a breakpoint or a watch can name.
#[derive(Default)]
pub struct Names {
    pub variables: Vec<String>,
    pub watchable: Vec<String>,
    pub fields: Vec<String>,
}

/// A call that has not returned.
pub struct ActiveCall {
    /// Nothing for the entry itself.
    pub function: Option<String>,
    /// Some of its variables, each as `n = 3`.
    pub variables: Vec<String>,
    /// Where it has got to.
    pub place: Option<Place>,
}

/// What an assignment replaces, and with what.
pub struct Assignment {
    /// Nothing if there was no value yet.
    pub old: Option<String>,
    pub new: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellRole {
    Read,
    Written,
    Reachable,
    Unreachable,
}

/// The cells that the next step uses, then those that can be reached, then the others.
pub struct CellsAtStep {
    pub cells: Vec<(CellView, CellRole)>,
    pub omitted: u64,
}

/// Whose names a condition sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConditionScope {
    /// Those of the function that the last step called, with its parameters bound.
    Callee,
    /// Those of the code that the last step led into, or else of its redex.
    LastStep,
    NextRedex,
}

/// The condition of a breakpoint.
pub struct BreakCondition {
    pub entry: Entry,
    pub scope: ConditionScope,
    /// What a machine has made of the text, so that it is read once. It is good for one run.
    compiled: Option<Box<dyn Any>>,
}

impl BreakCondition {
    /// No garbage is collected while a condition is tried, so it cannot be long.
    pub const MOST_STEPS: u64 = 1_000_000;

    pub fn new(entry: Entry, scope: ConditionScope) -> Self {
        Self { entry, scope, compiled: None }
    }

    /// The text, and what the machine keeps of it.
    pub fn parts<T: Default + 'static>(&mut self) -> (&Entry, &mut T) {
        self.compiled.take_if(|compiled| !compiled.is::<T>());
        let compiled = self.compiled.get_or_insert_with(|| Box::new(T::default()));
        (&self.entry, compiled.downcast_mut().expect("anything else was dropped above"))
    }

    pub fn too_long() -> Diagnostic {
        Diagnostic::limit(format!("it takes more than {}", counted(Self::MOST_STEPS, "step")))
    }

    pub fn no_truth_value(value: &str) -> Diagnostic {
        Diagnostic::usage(format!("it gives {value}, which is neither true nor false"))
    }
}

pub trait Inspector {
    /// How many frames the context has.
    fn depth(&self) -> usize {
        0
    }

    /// The innermost frames, innermost first.
    fn context(&self, _most: usize) -> Vec<ContextFrame> {
        Vec::new()
    }

    /// The innermost calls, innermost first and ending with the entry itself, and how many are left out.
    fn calls(&self, _most: usize) -> (Vec<ActiveCall>, usize) {
        (Vec::new(), 0)
    }

    /// Where the next redex came from.
    fn place(&self) -> Option<Place> {
        None
    }

    /// What the last single step wrote to memory.
    fn last_write(&self) -> Option<String> {
        None
    }

    /// The contents of the cell at `address`, as a reduction sequence writes them.
    fn cell(&self, _address: &str) -> Option<String> {
        None
    }

    /// Some numbers that the state is sure to show, found without printing it: the operands of the next step, say.
    fn numbers_in_use(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The function behind an abbreviation such as `[f]`, written out one level.
    fn expand(&self, _abbreviation: &str) -> Option<String> {
        None
    }

    /// By default a redex is reduced in one step, and there are no calls.
    fn goal(&self, skip: Skip) -> Option<Goal> {
        matches!(skip, Skip::Over).then_some(Goal { depth: 0, position: None })
    }

    /// Whether the last single step arrived at `goal`.
    fn has_reached(&self, _goal: Goal) -> bool {
        true
    }

    /// Whether the next step calls the function of this name; with no name, whether it calls any.
    fn will_call(&self, _name: Option<&str>) -> bool {
        false
    }

    /// Whether the next step assigns to this variable, address or field.
    fn will_write(&self, _target: &str) -> bool {
        false
    }

    /// What the next step assigns, if it does.
    fn next_assignment(&self) -> Option<Assignment> {
        None
    }

    /// Tries `condition` after a single step, and leaves the run as it was.
    fn holds(&mut self, _condition: &mut BreakCondition) -> Result<bool> {
        Err(Diagnostic::usage("this language has no conditions"))
    }

    /// Whether the run has passed a declaration that would outlive it.
    fn has_declared(&self) -> bool {
        false
    }

    /// The defined names whose term is the result of the run.
    fn names_of_result(&self) -> Vec<String> {
        Vec::new()
    }

    fn cells_at_step(&self, _most: usize) -> Option<CellsAtStep> {
        None
    }

    fn names(&self) -> Names {
        Names::default()
    }

    fn memory_map(&self) -> Option<MemoryMap> {
        None
    }

    fn cells_allocated(&self) -> u64 {
        0
    }
}

/// The inspector of a machine that has none.
pub(super) struct Opaque;

impl Inspector for Opaque {}
