//! A syntax tree that belongs to no language: what `:ast` draws and what `check` compares.

use super::source::Span;

pub type TreeId = usize;

/// Nodes that are not compared by their label alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leaf {
    /// A bound variable, by how many binders lie between it and its own.
    Bound(usize),
    /// A name that nothing binds. It never equals a form whose label is spelt the same.
    Name,
    /// An address, whose number does not matter.
    Address,
    /// `[name]`, which stands for a function.
    Abbreviation,
    /// `-1`: the number, or the negation that is its one child.
    Negative,
    /// `_`: anything.
    Wildcard,
    /// A term, and then some cells: each an address whose one child is its contents.
    Memory,
    /// Named children, in any order.
    Unordered,
}

#[derive(Clone, Debug, Default)]
pub struct TreeNode {
    pub label: String,
    /// Shown but not compared, such as the names that a node binds.
    pub remark: String,
    /// What a recursive function calls itself, and so what a student may write for it.
    pub own_name: Option<String>,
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

    /// The children of a node, in an order that is the same for equal trees.
    pub fn ordered_children(&self, id: TreeId) -> Vec<TreeId> {
        let mut children = self[id].children.clone();
        if self[id].leaf == Some(Leaf::Unordered) {
            children.sort_by_key(|&child| &self[child].label);
        }
        children
    }

    /// Whether the two are one term, but for the names of bound variables. The order of fields counts.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let mut pending = vec![(self.root(), other.root())];
        while let Some((ours, theirs)) = pending.pop() {
            let (one, two) = (&self[ours], &other[theirs]);
            // As programs, `-1` and `-(1)` are both a negation.
            let is_negation = [one, two].iter().any(|node| node.leaf == Some(Leaf::Negative))
                && (&one.label, one.children.len()) == (&two.label, two.children.len());
            if !(one.is_like(two) || is_negation) {
                return false;
            }
            pending.extend(self[ours].children.iter().copied().zip(other[theirs].children.iter().copied()));
        }
        true
    }

    /// Whether a wildcard stands for some of the state. One that is only an error marker's detail does not count.
    pub fn leaves_parts_open(&self) -> bool {
        self.nodes.iter().any(|node| node.leaf == Some(Leaf::Wildcard)) && self[self.root()].children.len() != 1
    }

    pub fn root(&self) -> TreeId {
        self.nodes.len() - 1
    }
}

impl std::ops::Index<TreeId> for Tree {
    type Output = TreeNode;

    fn index(&self, id: TreeId) -> &TreeNode {
        &self.nodes[id]
    }
}
