//! The code of a session: an arena that only grows, shared by all its runs.

use std::cell::Cell;
use std::ops::Index;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::calculus::{BinderId, Calculus, Mode, NodeId, Symbol, TypeId};
use super::lineage::{EntryId, Lineage};
use crate::semantics::{Place, Source, Span};

pub struct Binder {
    pub name: Symbol,
    /// How it is printed: its name, unless it is a constructor named like an earlier one.
    pub spelling: Symbol,
    entry: EntryId,
    pub mode: Mode,
    /// Set by its annotation, or by the checker.
    pub ty: Cell<Option<TypeId>>,
    /// Where its name is written.
    pub start: usize,
}

struct DeclaredType {
    name: Symbol,
    spelling: Symbol,
    entry: EntryId,
}

struct Origin {
    entry: EntryId,
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Types,
    Constructors,
}

/// What a second declaration of a type's or a constructor's name gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Redeclaration {
    /// Another, which is spelled `T_2`.
    Numbered,
    /// Another, which is spelled alike.
    Alike,
    /// The same type: a premise repeats the declarations of its conclusion.
    Same,
}

pub struct Program<C: Calculus> {
    nodes: Vec<C::Expr>,
    origins: Vec<Origin>,
    /// One for each entry.
    sources: Vec<Rc<Source>>,
    pub(super) lineage: Lineage,
    /// For each spelling of a type or a constructor, the entries that gave it or a successor of it, with the ordinal.
    spellings: FxHashMap<(Namespace, Symbol), Vec<(EntryId, u32)>>,
    type_spellings: FxHashMap<TypeId, DeclaredType>,
    symbols: IndexSet<Box<str>, FxBuildHasher>,
    binders: Vec<Binder>,
    /// For each node in tail position of a function's body, the function's name.
    bodies: FxHashMap<NodeId, Option<BinderId>>,
    redeclaration: Redeclaration,
    /// Where the texts are parts of judgments, the type that each name has outside any scope.
    named_types: Option<FxHashMap<Symbol, TypeId>>,
    pub tables: C::Tables,
}

impl<C: Calculus> Program<C> {
    pub fn new(tables: C::Tables) -> Self {
        let mut program = Self {
            nodes: Vec::new(),
            origins: Vec::new(),
            sources: Vec::new(),
            lineage: Lineage::default(),
            spellings: FxHashMap::default(),
            type_spellings: FxHashMap::default(),
            symbols: IndexSet::default(),
            binders: Vec::new(),
            bodies: FxHashMap::default(),
            redeclaration: Redeclaration::Numbered,
            named_types: None,
            tables,
        };
        program.add_binder("", Mode::Const, None, 0);
        program
    }

    /// Lets each text name the types that another has declared, as the judgments of one derivation do.
    pub(super) fn read_judgments(&mut self, redeclaration: Redeclaration) {
        self.redeclaration = redeclaration;
        self.named_types = Some(FxHashMap::default());
    }

    /// The type that another judgment's text calls `name`.
    pub fn named_type(&self, name: Symbol) -> Option<TypeId> {
        self.named_types.as_ref()?.get(&name).copied()
    }

    /// Notes that `name` has no declaration, so that other judgments' texts mean the same `unknown` type by it.
    pub fn note_unknown_type(&mut self, name: Symbol, unknown: TypeId) {
        if let (Some(types), Redeclaration::Same) = (&mut self.named_types, self.redeclaration) {
            types.insert(name, unknown);
        }
    }

    /// The type that a declaration of `name` declares again, if it makes no new one.
    pub fn redeclared_type(&self, name: Symbol) -> Option<TypeId> {
        let is_declared = |ty: &TypeId| self.type_spellings.contains_key(ty);
        self.named_type(name).filter(|ty| self.redeclaration == Redeclaration::Same && is_declared(ty))
    }

    /// Makes `source` the origin of the nodes added from now on.
    pub fn begin(&mut self, source: &Rc<Source>, parent: Option<EntryId>) -> EntryId {
        self.sources.push(Rc::clone(source));
        self.lineage.add(parent)
    }

    fn entry_in_hand(&self) -> EntryId {
        EntryId(self.sources.len().saturating_sub(1) as u32)
    }

    /// `name`, or `name_2` and so on if the session has declared one so spelled already.
    fn fresh_spelling(&mut self, namespace: Namespace, name: Symbol) -> Symbol {
        if self.redeclaration != Redeclaration::Numbered {
            return name;
        }
        let latest = |program: &Self, spelling: Symbol| {
            let given = program.spellings.get(&(namespace, spelling))?;
            given.iter().rev().find(|(entry, _)| program.lineage.includes(*entry)).map(|&(_, ordinal)| ordinal)
        };
        let (mut ordinal, mut spelling) = (latest(self, name).unwrap_or(1), name);
        while latest(self, spelling).is_some() {
            ordinal += 1;
            spelling = self.intern(&format!("{}_{ordinal}", &self[name]));
        }
        let entry = self.entry_in_hand();
        self.spellings.entry((namespace, spelling)).or_default().push((entry, 1));
        self.spellings.entry((namespace, name)).or_default().push((entry, ordinal));
        spelling
    }

    pub(super) fn spell_type(&mut self, ty: TypeId, name: Symbol) -> Symbol {
        let spelling = self.fresh_spelling(Namespace::Types, name);
        self.type_spellings.insert(ty, DeclaredType { name, spelling, entry: self.entry_in_hand() });
        if let Some(types) = &mut self.named_types {
            types.insert(spelling, ty);
        }
        spelling
    }

    /// Gives a constructor a spelling that no other in the session has.
    pub fn spell_constructor(&mut self, binder: BinderId) {
        self.binders[binder.0 as usize].spelling = self.fresh_spelling(Namespace::Constructors, self[binder].name);
    }

    pub fn type_spelling(&self, ty: TypeId) -> Option<Symbol> {
        self.type_spellings.get(&ty).map(|declared| declared.spelling)
    }

    pub fn declared_name(&self, ty: TypeId) -> Option<Symbol> {
        self.type_spellings.get(&ty).map(|declared| declared.name)
    }

    /// The types that the session has declared, in scope or not, oldest first.
    pub fn declared_types(&self) -> Vec<TypeId> {
        let declared = self.type_spellings.iter().filter(|(_, declared)| self.lineage.includes(declared.entry));
        let mut types: Vec<TypeId> = declared.map(|(&ty, _)| ty).collect();
        types.sort_by_key(|ty| ty.0);
        types
    }

    pub fn add(&mut self, expr: C::Expr, span: Span) -> NodeId {
        self.origins.push(Origin { entry: self.entry_in_hand(), start: span.start as u32, end: span.end as u32 });
        self.nodes.push(expr);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn add_binder(&mut self, name: &str, mode: Mode, ty: Option<TypeId>, start: usize) -> BinderId {
        let name = self.intern(name);
        self.binders.push(Binder { name, spelling: name, entry: self.entry_in_hand(), mode, ty: Cell::new(ty), start });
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

    /// The code of the session's entries.
    pub fn nodes(&self) -> impl Iterator<Item = &C::Expr> {
        self.nodes
            .iter()
            .zip(&self.origins)
            .filter(|(_, origin)| self.lineage.includes(origin.entry))
            .map(|(expr, _)| expr)
    }

    /// All the code that was added after the first `count` nodes.
    pub(super) fn nodes_from(&self, count: usize) -> &[C::Expr] {
        &self.nodes[count..]
    }

    /// The binders of the session's entries.
    pub fn binders(&self) -> impl Iterator<Item = BinderId> {
        (1..self.binders.len() as u32).map(BinderId).filter(|&binder| self.lineage.includes(self[binder].entry))
    }

    pub(super) fn last_binder(&self) -> BinderId {
        BinderId(self.binders.len() as u32 - 1)
    }

    pub fn spelling(&self, binder: BinderId) -> &str {
        &self[self[binder].spelling]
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
        self.sources[self.origins[node.0 as usize].entry.0 as usize].place(self.span(node))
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
