//! The code of a session: an arena that only grows, shared by all its runs.

use std::cell::Cell;
use std::ops::Index;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Calculus;
use crate::semantics::{Place, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(u32);

/// A name, interned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

/// One place where a variable is bound. It is also the tag of that variable's node in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BinderId(pub u32);

impl BinderId {
    /// The tag of a node that has no name.
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Const,
    Var,
    Name,
    Ref,
    Lazy,
}

pub struct Binder {
    pub name: Symbol,
    pub mode: Mode,
    /// Set by its annotation, or by the checker.
    pub ty: Cell<Option<TypeId>>,
    /// Where its name is written.
    pub start: usize,
}

/// A variable that a function takes from where it is made.
#[derive(Clone, Copy)]
pub struct Capture {
    pub binder: BinderId,
    pub index: u32,
}

struct Origin {
    source: u32,
    start: u32,
    end: u32,
}

pub struct Program<C: Calculus> {
    nodes: Vec<C::Expr>,
    origins: Vec<Origin>,
    sources: Vec<Rc<Source>>,
    symbols: IndexSet<Box<str>, FxBuildHasher>,
    binders: Vec<Binder>,
    /// For each node in tail position of a function's body, the function's name.
    bodies: FxHashMap<NodeId, Option<BinderId>>,
    pub tables: C::Tables,
}

impl<C: Calculus> Program<C> {
    pub fn new(tables: C::Tables) -> Self {
        let mut program = Self {
            nodes: Vec::new(),
            origins: Vec::new(),
            sources: Vec::new(),
            symbols: IndexSet::default(),
            binders: Vec::new(),
            bodies: FxHashMap::default(),
            tables,
        };
        program.add_binder("", Mode::Const, None, 0);
        program
    }

    /// Makes `source` the origin of the nodes added from now on.
    pub fn begin(&mut self, source: &Rc<Source>) {
        self.sources.push(Rc::clone(source));
    }

    pub fn add(&mut self, expr: C::Expr, span: Span) -> NodeId {
        let source = self.sources.len() as u32 - 1;
        self.origins.push(Origin { source, start: span.start as u32, end: span.end as u32 });
        self.nodes.push(expr);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn add_binder(&mut self, name: &str, mode: Mode, ty: Option<TypeId>, start: usize) -> BinderId {
        let name = self.intern(name);
        self.binders.push(Binder { name, mode, ty: Cell::new(ty), start });
        BinderId(self.binders.len() as u32 - 1)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.symbol(name).unwrap_or_else(|| Symbol(self.symbols.insert_full(name.into()).0 as u32))
    }

    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get_index_of(name).map(|index| Symbol(index as u32))
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = &str> {
        self.symbols.iter().map(AsRef::as_ref)
    }

    pub fn nodes(&self) -> impl Iterator<Item = &C::Expr> {
        self.nodes.iter()
    }

    pub fn binders(&self) -> impl Iterator<Item = BinderId> + use<C> {
        (1..self.binders.len() as u32).map(BinderId)
    }

    pub fn name(&self, binder: BinderId) -> &str {
        &self[self[binder].name]
    }

    pub fn span(&self, node: NodeId) -> Span {
        let origin = &self.origins[node.0 as usize];
        origin.start as usize..origin.end as usize
    }

    /// Widens a node's span, as to take in its parentheses.
    pub fn set_span(&mut self, node: NodeId, span: Span) {
        let origin = &mut self.origins[node.0 as usize];
        (origin.start, origin.end) = (span.start as u32, span.end as u32);
    }

    pub fn place(&self, node: NodeId) -> Place {
        self.sources[self.origins[node.0 as usize].source as usize].place(self.span(node))
    }

    /// Notes that a frame at the top of `body` marks where a call of the function `name` began.
    pub fn mark_body(&mut self, body: NodeId, name: Option<BinderId>) {
        let mut pending = vec![body];
        while let Some(node) = pending.pop() {
            self.bodies.insert(node, name);
            C::tails(&self[node], &mut pending);
        }
    }

    /// What to call the function whose body has stepped to `node`, if `node` is in tail position of one.
    pub fn body_owner(&self, node: NodeId) -> Option<&str> {
        self.bodies.get(&node).map(|name| name.map_or("an anonymous function", |name| self.name(name)))
    }
}

impl<C: Calculus> Index<NodeId> for Program<C> {
    type Output = C::Expr;

    #[inline(always)]
    fn index(&self, node: NodeId) -> &C::Expr {
        &self.nodes[node.0 as usize]
    }
}

impl<C: Calculus> Index<BinderId> for Program<C> {
    type Output = Binder;

    fn index(&self, binder: BinderId) -> &Binder {
        &self.binders[binder.0 as usize]
    }
}

impl<C: Calculus> Index<Symbol> for Program<C> {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.0 as usize]
    }
}
