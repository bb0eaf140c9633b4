//! A syntax tree that belongs to no language: what `:ast` draws and what `check` compares.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::semantics::source::Span;

pub type TreeId = usize;

/// Nodes that are not compared by their label alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leaf {
    /// A bound variable, by how many binders lie between it and its own.
    Bound(usize),
    /// A name that nothing binds. It never equals a form whose label is spelt the same.
    Name,
    /// An address or a fresh name. Any spelling will do, if each keeps its own.
    Address,
    /// `[name]`, which stands for a function.
    Abbreviation,
    /// `-1`: the number, or the negation that is its one child.
    Negative,
    /// `_`: anything.
    Wildcard,
    /// A term, and then some cells: each an address whose one child is its contents.
    Memory,
    /// Children in any order: each is known by its label, or is an [`Entry`](Self::Entry).
    Unordered,
    /// A key and a value, as two children.
    Entry,
}

#[derive(Clone, Debug, Default)]
pub struct TreeNode {
    pub label: String,
    /// Shown but not compared, such as the names that a node binds.
    pub remark: String,
    /// What a recursive function calls itself, and so what a student may write for it.
    pub own_name: Option<String>,
    /// What a person may write for the label: the `T` of a type that is shown as `T_2` beside another `T`.
    pub alias: Option<String>,
    pub leaf: Option<Leaf>,
    pub children: Vec<TreeId>,
    pub span: Span,
    /// Only the first child is evaluated before the node decides what else to evaluate.
    pub short_circuits: bool,
}

impl TreeNode {
    /// Whether the two are of one kind and form, whatever their children.
    pub fn is_like(&self, other: &Self) -> bool {
        self.leaf == other.leaf
            && self.children.len() == other.children.len()
            && (self.label == other.label || matches!(self.leaf, Some(Leaf::Bound(_))))
    }
}

/// Children come before their parents, so the root is last.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<TreeNode>,
    /// In a machine's state, the node that the next step rewrites.
    pub redex: Option<TreeId>,
}

impl Tree {
    pub fn add(&mut self, label: impl Into<String>, children: Vec<TreeId>, span: Span) -> TreeId {
        self.nodes.push(TreeNode { label: label.into(), children, span, ..TreeNode::default() });
        self.root()
    }

    pub fn add_special(&mut self, leaf: Leaf, label: impl Into<String>, children: Vec<TreeId>, span: Span) -> TreeId {
        let id = self.add(label, children, span);
        self.nodes[id].leaf = Some(leaf);
        id
    }

    /// Whether a wildcard stands for some of the state. One that is only an error marker's detail does not count.
    pub fn leaves_parts_open(&self) -> bool {
        self.nodes.iter().any(|node| node.leaf == Some(Leaf::Wildcard)) && self[self.root()].children.len() != 1
    }

    /// A number that is the same for trees which are, whatever their addresses and the order of their parts.
    pub fn fingerprint(&self) -> u64 {
        let mut hashes: Vec<u64> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let children = node.children.iter().map(|&child| hashes[child]);
            let own = match node.leaf {
                Some(Leaf::Bound(binders)) => FxBuildHasher.hash_one(binders),
                Some(Leaf::Address) => 0,
                _ => FxBuildHasher.hash_one(&node.label),
            };
            let hash = match node.leaf {
                Some(Leaf::Unordered) => children.fold(own, u64::wrapping_add),
                _ => children.fold(own, |hash, child| FxBuildHasher.hash_one((hash, child))),
            };
            hashes.push(hash);
        }
        hashes[self.root()]
    }

    pub fn root(&self) -> TreeId {
        self.nodes.len() - 1
    }

    pub fn at(&self, id: TreeId) -> Subtree<'_> {
        Subtree { tree: self, id }
    }

    pub fn whole(&self) -> Subtree<'_> {
        self.at(self.root())
    }

    /// The term of a state, without its memory.
    pub fn term(&self) -> Subtree<'_> {
        let whole = self.whole();
        whole.child(0).filter(|_| whole.leaf == Some(Leaf::Memory)).unwrap_or(whole)
    }

    /// The cells that a state lists.
    pub fn cells(&self) -> &[TreeId] {
        let root = &self[self.root()];
        root.children.get(1..).filter(|_| root.leaf == Some(Leaf::Memory)).unwrap_or_default()
    }
}

impl std::ops::Index<TreeId> for Tree {
    type Output = TreeNode;

    fn index(&self, id: TreeId) -> &TreeNode {
        &self.nodes[id]
    }
}

/// A node with all that is under it.
#[derive(Clone, Copy)]
pub struct Subtree<'t> {
    pub tree: &'t Tree,
    pub id: TreeId,
}

impl Subtree<'_> {
    pub fn child(self, index: usize) -> Option<Self> {
        self.children.get(index).map(|&id| self.tree.at(id))
    }
}

impl std::ops::Deref for Subtree<'_> {
    type Target = TreeNode;

    fn deref(&self) -> &TreeNode {
        &self.tree[self.id]
    }
}
