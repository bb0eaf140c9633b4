//! The language-independent half of turning code into a [`Tree`].

use rustc_hash::FxHashMap;

use super::builder::{Builder, Parse, WrittenCell};
use super::calculus::{BinderId, Calculus, NodeId};
use super::program::Program;
use crate::semantics::{Entry, Leaf, Result, Tree, TreeId};

type OutlineNode<C> = fn(&mut Outline<C>, NodeId) -> TreeId;

pub struct Outline<'a, C: Calculus> {
    pub program: &'a Program<C>,
    pub tree: Tree,
    /// The text is a state, so a free `a1` is an address.
    is_state: bool,
    /// For each binder met so far, how many were in scope at it.
    levels: FxHashMap<BinderId, usize>,
    depth: usize,
}

impl<'a, C: Calculus> Outline<'a, C> {
    pub fn new(program: &'a Program<C>, is_state: bool) -> Self {
        Self { program, tree: Tree::default(), is_state, levels: FxHashMap::default(), depth: 0 }
    }

    /// The tree of an entry, in which `node` outlines each piece of code.
    pub fn of_entry(tables: C::Tables, entry: &Entry, node: OutlineNode<C>) -> Result<Tree>
    where
        C: Parse,
    {
        let mut program = Program::new(tables);
        let root = Builder::alone(&mut program, entry)?.root;
        let mut outline = Outline::new(&program, false);
        node(&mut outline, root);
        Ok(outline.tree)
    }

    /// The tree of a state: its term, and then the cells that it lists.
    pub fn of_state(program: &'a Program<C>, term: NodeId, cells: Vec<WrittenCell>, node: OutlineNode<C>) -> Tree {
        let mut outline = Self::new(program, true);
        let mut children = vec![node(&mut outline, term)];
        for (address, span, contents) in cells {
            let contents = node(&mut outline, contents);
            children.push(outline.tree.add_special(Leaf::Address, address, vec![contents], span));
        }
        if children.len() > 1 {
            let span = outline.tree[children[0]].span.clone();
            outline.tree.add_special(Leaf::Memory, "memory", children, span);
        }
        outline.tree
    }

    pub fn is_state(&self) -> bool {
        self.is_state
    }

    pub fn add(&mut self, node: NodeId, label: impl Into<String>, children: Vec<TreeId>) -> TreeId {
        self.tree.add(label, children, self.program.span(node))
    }

    pub fn add_special(&mut self, node: NodeId, leaf: Leaf, label: impl Into<String>, children: Vec<TreeId>) -> TreeId {
        self.tree.add_special(leaf, label, children, self.program.span(node))
    }

    /// Adds a node that binds `binders`, whose names are shown but not compared.
    pub fn add_binding(
        &mut self,
        node: NodeId,
        label: impl Into<String>,
        binders: &[BinderId],
        children: Vec<TreeId>,
    ) -> TreeId {
        let id = self.add(node, label, children);
        self.tree.nodes[id].remark =
            binders.iter().map(|&binder| self.program.name(binder)).collect::<Vec<_>>().join(", ");
        id
    }

    /// Adds a node that evaluates its first child before it decides about the others.
    pub fn add_short_circuit(&mut self, node: NodeId, label: impl Into<String>, children: Vec<TreeId>) -> TreeId {
        let id = self.add(node, label, children);
        self.tree.nodes[id].short_circuits = true;
        id
    }

    /// Runs `build` with `binders` in scope.
    pub fn under<T>(&mut self, binders: &[BinderId], build: impl FnOnce(&mut Self) -> T) -> T {
        self.levels.extend(binders.iter().copied().zip(self.depth..));
        self.depth += binders.len();
        let built = build(self);
        self.depth -= binders.len();
        built
    }

    pub fn variable(&mut self, node: NodeId, binder: BinderId) -> TreeId {
        let name = self.program.name(binder);
        match self.levels.get(&binder) {
            Some(level) => self.add_special(node, Leaf::Bound(self.depth - level), name, Vec::new()),
            None => self.add_special(node, Leaf::Name, name, Vec::new()),
        }
    }

    /// A name that nothing binds.
    pub fn free(&mut self, node: NodeId, name: &str) -> TreeId {
        let kind = if self.is_state && is_address(name) { Leaf::Address } else { Leaf::Name };
        self.add_special(node, kind, name, Vec::new())
    }

    /// `*a1`
    pub fn dereference(&mut self, node: NodeId, address: &str) -> TreeId {
        let address = self.add_special(node, Leaf::Address, address, Vec::new());
        self.add(node, "contents of", vec![address])
    }
}

/// Whether `name` is spelled like `a1`.
pub fn is_address(name: &str) -> bool {
    name.strip_prefix('a')
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
}
