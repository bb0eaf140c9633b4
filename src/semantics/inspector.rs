//! What the debugger asks of a paused run. A machine may answer any part of it.

use super::markup::Markup;
use super::source::Place;
use super::view::MemoryMap;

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

pub trait Inspector {
    /// How many frames the context has.
    fn depth(&self) -> usize {
        0
    }

    /// The innermost frames, innermost first.
    fn context(&self, _most: usize) -> Vec<ContextFrame> {
        Vec::new()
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
