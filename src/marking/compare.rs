//! Whether what a student wrote is a machine's state. Trees can be very deep, so nothing here recurses.

use std::rc::Rc;

use rpds::HashTrieMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::position::Position;
use crate::semantics::{Leaf, Span, Tree, TreeId, ViewOptions};

/// A one-to-one pairing of the student's addresses with the machine's.
#[derive(Clone, Default)]
pub struct Addresses {
    meanings: HashTrieMap<String, String>,
    spellings: HashTrieMap<String, String>,
    /// For an address that has only been listed in a memory, the cells that it can be.
    candidates: HashTrieMap<String, Vec<String>>,
}

impl Addresses {
    /// In a quiz, the addresses in the term and the memory keep the names that they are shown with.
    pub fn on_screen(position: &Position) -> Self {
        let mut addresses =
            position.tree().ok().and_then(|tree| matching(&tree, position, &Self::default())).unwrap_or_default();
        for cell in position.machine.view(&ViewOptions::EXACT).memory.iter().flat_map(|memory| &memory.cells) {
            addresses.pair(&cell.address, &cell.address);
        }
        addresses
    }

    fn pair(&mut self, written: &str, actual: &str) -> bool {
        match self.meanings.get(written) {
            Some(meaning) => meaning == actual,
            None if self.spellings.contains_key(actual) => false,
            None if self.candidates.get(written).is_some_and(|cells| cells.iter().all(|cell| cell != actual)) => false,
            None => {
                self.meanings.insert_mut(written.to_owned(), actual.to_owned());
                self.spellings.insert_mut(actual.to_owned(), written.to_owned());
                true
            }
        }
    }
}

/// The first place where two trees differ.
pub struct Mismatch {
    /// In the student's text.
    pub span: Span,
    pub kind: Difference,
}

pub enum Difference {
    Term,
    /// The student replaced this bound variable by that.
    Replaced(String, Node),
    /// The student's address is already paired otherwise, or the machine's is.
    Address(String),
    /// No function has this abbreviation.
    Abbreviation(String),
    /// A name that is not the function's own stands for the function with this abbreviation.
    Nickname(String, String),
    /// The term is right, but the cell at this address holds something else, or does not exist.
    Cell(String, Option<String>),
}

/// A node of some tree.
#[derive(Clone)]
pub struct Node {
    pub tree: Rc<Tree>,
    pub id: TreeId,
}

impl Node {
    pub fn root(tree: &Rc<Tree>) -> Self {
        Self { tree: Rc::clone(tree), id: tree.root() }
    }

    /// The term of a state, without its memory.
    pub fn term(tree: &Rc<Tree>) -> Self {
        let root = Self::root(tree);
        root.child(0).filter(|_| tree[root.id].leaf == Some(Leaf::Memory)).unwrap_or(root)
    }

    pub fn child(&self, index: usize) -> Option<Self> {
        self.tree[self.id].children.get(index).map(|&id| self.at(id))
    }

    fn at(&self, id: TreeId) -> Self {
        Self { tree: Rc::clone(&self.tree), id }
    }
}

pub struct Comparison<'p> {
    position: &'p Position,
    addresses: Addresses,
    expansions: FxHashMap<String, Option<Rc<Tree>>>,
}

impl<'p> Comparison<'p> {
    pub fn new(position: &'p Position, addresses: &Addresses) -> Self {
        Self { position, addresses: addresses.clone(), expansions: FxHashMap::default() }
    }

    /// Compares a whole state, and gives the pairing of addresses as that extends it.
    pub fn states(mut self, written: &Rc<Tree>, actual: &Rc<Tree>) -> Result<Addresses, Mismatch> {
        self.terms(Node::term(written), Node::term(actual))?;
        let root = Node::root(written);
        let is_memory = written[root.id].leaf == Some(Leaf::Memory);
        let mut cells: Vec<Node> = (1..).map_while(|index| root.child(index).filter(|_| is_memory)).collect();
        // One cell's contents may say which address another is, so go round until nothing more is learned.
        loop {
            let meaning = |cell: &Node| self.addresses.meanings.get(&written[cell.id].label).cloned();
            let mut known = Vec::new();
            cells.retain(|cell| meaning(cell).map(|address| known.push((cell.clone(), address))).is_none());
            if known.is_empty() {
                break;
            }
            known.iter().try_for_each(|(cell, address)| self.cell(cell, address))?;
        }
        // Of a cell that nothing points to, later lines are bound only to what is certain.
        let mut certain = self.addresses.clone();
        for cell in &cells {
            let (name, fitting) = (&written[cell.id].label, self.fitting_cells(cell, &certain));
            let is_free = |address: &&String| {
                !self.addresses.spellings.contains_key(*address) || self.addresses.meanings.get(name) == Some(address)
            };
            // Its own number is the likeliest guess.
            let guess = fitting.iter().filter(is_free).min_by_key(|&address| address != name).cloned();
            if !guess.is_some_and(|guess| self.addresses.pair(name, &guess)) {
                let is_own_name = fitting.is_empty() && !self.addresses.spellings.contains_key(name);
                return Err(Mismatch {
                    span: written[cell.id].span.clone(),
                    kind: Difference::Cell(
                        name.clone(),
                        self.position.machine.inspector().cell(name).filter(|_| is_own_name),
                    ),
                });
            }
            match &fitting[..] {
                [only] => drop(certain.pair(name, only)),
                _ => certain.candidates.insert_mut(name.clone(), fitting),
            }
        }
        Ok(certain)
    }

    fn cell(&mut self, cell: &Node, address: &str) -> Result<(), Mismatch> {
        // A cell that has been reclaimed can no longer matter.
        let (Some(text), Some(contents)) = (self.position.machine.inspector().cell(address), cell.child(0)) else {
            return Ok(());
        };
        if self.position.read_value(&text).is_ok_and(|actual| self.terms(contents.clone(), Node::root(&actual)).is_ok())
        {
            return Ok(());
        }
        let kind = Difference::Cell(cell.tree[cell.id].label.clone(), Some(text));
        Err(Mismatch { span: contents.tree[contents.id].span.clone(), kind })
    }

    /// The addresses that `cell` can have, going by its contents.
    fn fitting_cells(&self, cell: &Node, certain: &Addresses) -> Vec<String> {
        const MOST_CELLS: usize = 200;
        let memory = self.position.machine.view(&ViewOptions { items: MOST_CELLS, ..ViewOptions::BRIEF }).memory;
        let fits = |address: &String| {
            let mut trial = Comparison::new(self.position, certain);
            trial.addresses.pair(&cell.tree[cell.id].label, address) && trial.cell(cell, address).is_ok()
        };
        memory.into_iter().flat_map(|memory| memory.cells).map(|cell| cell.address).filter(fits).collect()
    }

    fn expand(&mut self, abbreviation: &str) -> Option<Node> {
        const MOST_EXPANSIONS: usize = 20_000;
        if !self.expansions.contains_key(abbreviation) && self.expansions.len() < MOST_EXPANSIONS {
            let text = self.position.machine.inspector().expand(abbreviation);
            self.expansions.insert(abbreviation.to_owned(), text.and_then(|text| self.position.read(&text).ok()));
        }
        self.expansions.get(abbreviation)?.as_ref().map(Node::root)
    }

    fn own_name(&mut self, node: &Node) -> Option<String> {
        let own = &node.tree[node.id];
        let function = if own.leaf == Some(Leaf::Abbreviation) { self.expand(&own.label)? } else { node.clone() };
        function.tree[function.id].own_name.clone()
    }

    pub fn terms(&mut self, written: Node, actual: Node) -> Result<(), Mismatch> {
        // Inside an abbreviation that the student wrote, the text is the machine's, and errors lie at `within`.
        let mut pending: Vec<(Node, Node, Option<Span>)> = vec![(written, actual, None)];
        let mut assumed = FxHashSet::default();
        while let Some((written, actual, within)) = pending.pop() {
            let (ours, theirs) = (&actual.tree[actual.id], &written.tree[written.id]);
            let span = within.clone().unwrap_or_else(|| theirs.span.clone());
            let differ = |kind| Mismatch { span: span.clone(), kind };
            let same_label = theirs.label == ours.label;
            match (&theirs.leaf, &ours.leaf) {
                (Some(Leaf::Wildcard), _) => {}
                (Some(Leaf::Abbreviation), Some(Leaf::Abbreviation)) if same_label => {}
                (Some(Leaf::Name), Some(Leaf::Abbreviation)) if abbreviated_name(&ours.label) == theirs.label => {}
                (Some(Leaf::Name), _) if self.own_name(&actual).is_some_and(|name| name == theirs.label) => {}
                (Some(Leaf::Name), kind)
                    if !matches!(kind, Some(Leaf::Name | Leaf::Bound(_)))
                        && let Some(function) = self.expand(&theirs.label) =>
                {
                    if assumed.insert((theirs.label.clone(), Rc::as_ptr(&actual.tree), actual.id)) {
                        pending.push((function, actual.clone(), Some(span)));
                    }
                }
                (Some(Leaf::Name), Some(Leaf::Abbreviation)) => {
                    return Err(differ(Difference::Nickname(theirs.label.clone(), ours.label.clone())));
                }
                (Some(Leaf::Abbreviation), _) => {
                    // Functions may mention themselves, or one another many times over.
                    if assumed.insert((theirs.label.clone(), Rc::as_ptr(&actual.tree), actual.id)) {
                        let function = self.expand(&theirs.label);
                        let function =
                            function.ok_or_else(|| differ(Difference::Abbreviation(theirs.label.clone())))?;
                        pending.push((function, actual.clone(), Some(span)));
                    }
                }
                (_, Some(Leaf::Abbreviation)) => {
                    let function = self.expand(&ours.label).ok_or_else(|| differ(Difference::Term))?;
                    pending.push((written.clone(), function, within));
                }
                (Some(Leaf::Bound(theirs)), Some(Leaf::Bound(ours))) if theirs == ours => {}
                (Some(Leaf::Bound(_)), _) => return Err(differ(Difference::Term)),
                (_, Some(Leaf::Bound(_))) if !same_label => {
                    return Err(differ(Difference::Replaced(ours.label.clone(), written.clone())));
                }
                (Some(Leaf::Address), Some(Leaf::Address)) => {
                    if !(if within.is_some() { same_label } else { self.addresses.pair(&theirs.label, &ours.label) }) {
                        return Err(differ(Difference::Address(theirs.label.clone())));
                    }
                }
                (their_leaf, our_leaf) => {
                    let may_be_pending = *their_leaf == Some(Leaf::Negative) && our_leaf.is_none() && within.is_none();
                    let same_kind = their_leaf == our_leaf || may_be_pending;
                    let same_label = same_label || self.position.is_namesake(&theirs.label, &ours.label);
                    if !(same_label && same_kind && theirs.children.len() == ours.children.len()) {
                        return Err(differ(Difference::Term));
                    }
                    let pairs = written
                        .tree
                        .ordered_children(written.id)
                        .into_iter()
                        .zip(actual.tree.ordered_children(actual.id))
                        .rev();
                    pending.extend(pairs.map(|(theirs, ours)| (written.at(theirs), actual.at(ours), within.clone())));
                }
            }
        }
        Ok(())
    }
}

/// The `f` of the abbreviations `[f]` and `[f#2]`.
fn abbreviated_name(abbreviation: &str) -> &str {
    abbreviation.trim_start_matches('[').split([']', '#']).next().unwrap_or_default()
}

/// The pairing of addresses under which `written` is the state at `position`, or else where it differs.
pub fn compare(written: &Rc<Tree>, position: &Position, addresses: &Addresses) -> Result<Addresses, Mismatch> {
    let too_large = |_| Mismatch { span: written[written.root()].span.clone(), kind: Difference::Term };
    Comparison::new(position, addresses).states(written, &position.tree().map_err(too_large)?)
}

pub fn matching(written: &Rc<Tree>, position: &Position, addresses: &Addresses) -> Option<Addresses> {
    compare(written, position, addresses).ok()
}

/// Whether a step only turned `-(1)` into `-1`, which a student who writes `-1` for both cannot show.
pub fn only_negates(before: &Position, after: &Position) -> bool {
    let negatives = |tree: &Tree| tree.nodes.iter().filter(|node| node.leaf == Some(Leaf::Negative)).count();
    let (Ok(old), Ok(new)) = (before.tree(), after.tree()) else { return false };
    negatives(&new) > negatives(&old) && matching(&new, before, &Addresses::default()).is_some()
}
