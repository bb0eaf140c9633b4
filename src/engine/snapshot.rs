//! A state seen as the term that the handout would write, with the delayed substitutions made.

use super::calculus::{BinderId, Calculus, Closure, Datum, NodeId, Role};
use super::heap::{Heap, Ref, Traced};
use super::program::Program;
use super::state::{Control, Frame, copy_for_every_calculus};

/// What fills the innermost hole of the context.
pub enum Center<C: Calculus> {
    Redex(Frame<C>, C::Value),
    Control(Control<C>),
}

pub struct Snapshot<'a, C: Calculus> {
    pub program: &'a Program<C>,
    pub heap: &'a Heap<C::Value>,
    pub frames: &'a [Frame<C>],
    pub center: Center<C>,
    pub product: Option<Product>,
}

/// What the last step put in place of its redex.
#[derive(Clone, Copy)]
pub struct Product {
    pub level: usize,
    /// If it is a value, its position among the operands at `level`. If not, it is the term at `level`.
    pub position: Option<u32>,
    /// It is code that was in the term already, as the rest of a block is, and not a function's body.
    pub was_there: bool,
    /// The name that the step declared.
    pub declared: Option<BinderId>,
}

/// Where the values of a piece of code's variables are found.
#[derive(Clone, Copy)]
pub struct Scope {
    pub(super) base: Base,
    /// Binders inside the printed code, whose variables stay names.
    pub(super) locals: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Base {
    Open,
    Env(Ref),
    /// The captures of a function that has not been made a closure yet, by their place in a `Substitution`.
    Literal(u32),
}

impl Scope {
    /// Substitutes nothing.
    pub const OPEN: Self = Self { base: Base::Open, locals: 0 };

    pub fn of(env: Ref) -> Self {
        Self { base: Base::Env(env), locals: 0 }
    }

    /// The scope under `count` more binders.
    pub fn under(self, count: usize) -> Self {
        Self { locals: self.locals + count as u32, ..self }
    }
}

/// A subterm.
pub enum Term<C: Calculus> {
    Code(NodeId, Scope),
    Value(C::Value),
    /// A value that the last step produced.
    Produced(C::Value),
    /// What fills the hole of this many frames: 0 is the whole term, and `frames.len()` the center.
    Level(usize),
}

/// A subterm's outermost form.
pub enum Shape<C: Calculus> {
    Value(C::Value),
    Node(Site),
}

copy_for_every_calculus!(Center, Term, Shape);

/// An occurrence of a node.
#[derive(Clone, Copy)]
pub struct Site {
    pub node: NodeId,
    pub scope: Scope,
    /// If the node is partly evaluated, the level of its frame.
    pub level: Option<usize>,
}

impl Site {
    pub fn term<C: Calculus>(&self) -> Term<C> {
        self.level.map_or(Term::Code(self.node, self.scope), Term::Level)
    }
}

impl<'a, C: Calculus> Snapshot<'a, C> {
    /// A snapshot for looking at values and code outside any run.
    pub fn still(program: &'a Program<C>, heap: &'a Heap<C::Value>) -> Self {
        Self { program, heap, frames: &[], center: Center::Control(Control::Value(Traced::BLANK)), product: None }
    }

    /// The frame at `level`, counting the redex as the last, and what is in its hole.
    pub fn frame(&self, level: usize) -> Option<(&Frame<C>, Term<C>)> {
        match (self.frames.get(level), &self.center) {
            (Some(frame), _) => Some((frame, Term::Level(level + 1))),
            (None, Center::Redex(frame, value)) => Some((frame, Term::Value(*value))),
            (None, Center::Control(_)) => None,
        }
    }

    /// The location that `site` is, if it is a variable whose cell is about to be read.
    pub fn location_at(&self, site: &Site) -> Option<C::Value> {
        match (C::role(&self.program[site.node]), self.frame(site.level?)?) {
            (Role::Variable(_), (_, Term::Value(location))) => Some(location),
            _ => None,
        }
    }

    /// The binder and ordinal that abbreviate a function, if it has been bound to a name.
    pub fn label(&self, closure: Closure) -> Option<(BinderId, u32)> {
        let binder = BinderId(self.heap.tag(closure.env));
        let ordinal = self.heap.get(closure.env).as_function()?.ordinal;
        (binder != BinderId::NONE).then_some((binder, ordinal))
    }

    /// The function that is abbreviated as `[f]` or `[f#2]`. The brackets may be left out.
    pub fn abbreviated(&self, abbreviation: &str) -> Option<Closure> {
        let inside = abbreviation.trim_matches(['[', ']']);
        let (name, ordinal) = inside.split_once('#').unwrap_or((inside, "1"));
        let meant = (self.program.symbol(name)?, ordinal.parse().ok()?);
        let own_closure = |node: Ref| self.heap.get(node).as_function().filter(|closure| closure.env == node);
        let is_meant = |(binder, ordinal): (BinderId, u32)| (self.program[binder].name, ordinal) == meant;
        self.heap.nodes_in_use().filter_map(own_closure).find(|&closure| self.label(closure).is_some_and(is_meant))
    }

    /// The names that `env` binds before it reaches `stop`, innermost first.
    pub fn bindings(&self, env: Ref, stop: Ref) -> impl Iterator<Item = (BinderId, C::Value)> {
        self.heap.iter(env).take_while(move |&node| node != stop).filter_map(|node| {
            let value = self.heap.get(node);
            let binder = match value.as_function().filter(|closure| closure.env == node) {
                Some(itself) => C::own_name(&self.program[itself.code])?,
                None => BinderId(self.heap.tag(node)),
            };
            (binder != BinderId::NONE).then_some((binder, value))
        })
    }
}
