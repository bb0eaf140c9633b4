//! A term and its memory, in JavaScripty's own tree.

use std::collections::BTreeMap;

use super::nodes::{Term, Type};
use crate::lang::javascripty_trees::Construct;
use crate::semantics::{Leaf, Tree, TreeId};

/// A program is a state without cells.
#[derive(Clone, Default)]
pub struct State {
    pub tree: Tree,
    pub term: TreeId,
    /// The contents of each cell.
    pub cells: BTreeMap<usize, TreeId>,
    /// The name and the body of each interface that lowering has written into a dump's types.
    pub interfaces: Vec<(String, TreeId)>,
}

impl State {
    /// From the tree of a machine's state.
    pub fn new(tree: Tree) -> Self {
        let cell = |&id: &TreeId| Some((Term(tree.at(id)).address()?, *tree[id].children.first()?));
        let cells = tree.cells().iter().filter_map(cell).collect();
        Self { term: tree.term().id, cells, tree, interfaces: Vec::new() }
    }

    /// From the tree of a program, in which `-1` is a negation that has yet to be done.
    pub fn of_program(mut tree: Tree) -> Self {
        for node in &mut tree.nodes {
            node.leaf.take_if(|leaf| *leaf == Leaf::Negative);
        }
        Self::new(tree)
    }

    pub fn term(&self) -> Term<'_> {
        Term(self.tree.at(self.term))
    }

    pub fn cell(&self, address: usize) -> Option<Term<'_>> {
        self.cells.get(&address).map(|&id| Term(self.tree.at(id)))
    }

    pub fn memory(&self) -> impl DoubleEndedIterator<Item = (usize, Term<'_>)> {
        self.cells.iter().map(|(&address, &id)| (address, Term(self.tree.at(id))))
    }

    /// Every term inside the term and the cells.
    pub fn all(&self) -> impl Iterator<Item = Term<'_>> {
        let contents = self.memory().map(|(_, contents)| contents);
        [self.term()].into_iter().chain(contents).flat_map(Term::all)
    }

    pub fn lowered_interfaces(&self) -> impl Iterator<Item = (&str, Type<'_>)> {
        self.interfaces.iter().map(|(name, body)| (name.as_str(), Type(self.tree.at(*body))))
    }

    pub fn texts(&self) -> Vec<String> {
        self.all().filter_map(Term::text).map(Into::into).collect()
    }

    /// A copy without the declarations of interfaces, as lowering leaves it.
    pub fn lowered(&self) -> Self {
        let past_interfaces = |mut id: TreeId| {
            // An interface has three children, which tells it from a type or a field of that name.
            while let [_, _, rest] = self.tree[id].children[..]
                && Construct::of(&self.tree, id) == Construct::Interface
            {
                id = rest;
            }
            id
        };
        let mut lowered = self.clone();
        lowered.term = past_interfaces(self.term);
        for child in lowered.tree.nodes.iter_mut().flat_map(|node| &mut node.children) {
            *child = past_interfaces(*child);
        }
        lowered
    }

    /// A copy in which `number` has given each address its number.
    pub fn renumbered(&self, number: impl Fn(usize) -> usize) -> Self {
        let mut copy = self.clone();
        for (id, node) in copy.tree.nodes.iter_mut().enumerate().filter(|(_, node)| node.leaf == Some(Leaf::Address)) {
            if let Construct::Address(address) = Construct::of(&self.tree, id) {
                node.label = Construct::Address(number(address)).label().into();
            }
        }
        copy.cells = self.cells.iter().map(|(&address, &contents)| (number(address), contents)).collect();
        copy
    }

    /// Whether two states that are the same also take the same steps, which the order of their fields decides.
    pub fn runs_like(&self, other: &Self) -> bool {
        let is_object = |term: &Term| term.0.leaf == Some(Leaf::Unordered);
        if !self.tree.nodes.iter().any(|node| node.leaf == Some(Leaf::Unordered)) {
            return true;
        }
        let mut objects = self.all().filter(is_object).zip(other.all().filter(is_object));
        objects.all(|(own, theirs)| own.field_names() == theirs.field_names())
    }
}
