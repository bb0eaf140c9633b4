//! Compares what a student wrote with a machine's state.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::position::Position;
use crate::semantics::{Addresses, Comparer, Difference, Leaf, Mismatch, Subtree, Surroundings, Tree, ViewOptions};

/// A position's functions and cells, each fetched once.
struct Around<'p> {
    position: &'p Position,
    expansions: RefCell<FxHashMap<String, Option<Rc<Tree>>>>,
}

impl<'p> Around<'p> {
    fn new(position: &'p Position) -> Self {
        Self { position, expansions: RefCell::default() }
    }
}

impl Surroundings for Around<'_> {
    fn expand(&self, abbreviation: &str) -> Option<Rc<Tree>> {
        const MOST_EXPANSIONS: usize = 20_000;
        let mut expansions = self.expansions.borrow_mut();
        if !expansions.contains_key(abbreviation) && expansions.len() < MOST_EXPANSIONS {
            expansions.insert(abbreviation.to_owned(), self.position.function(abbreviation));
        }
        expansions.get(abbreviation)?.clone()
    }

    fn cell(&self, address: &str) -> Option<Rc<Tree>> {
        self.position.cell(address)
    }

    fn addresses(&self) -> Vec<String> {
        const MOST_CELLS: usize = 200;
        let memory = self.position.machine.view(&ViewOptions { items: MOST_CELLS, ..ViewOptions::BRIEF }).memory;
        memory.into_iter().flat_map(|memory| memory.cells).map(|cell| cell.address).collect()
    }
}

/// In a quiz or a first state, the addresses in the term and the memory keep the names that they are shown with.
pub fn addresses_on_screen(position: &Position) -> Addresses {
    let own = position.tree().ok().and_then(|tree| matching(&tree, position, &Addresses::default()));
    let mut addresses = own.unwrap_or_default();
    for cell in position.machine.view(&ViewOptions::EXACT).memory.iter().flat_map(|memory| &memory.cells) {
        addresses.pair(&cell.address, &cell.address);
    }
    addresses
}

/// The pairing of addresses under which `written` is the state at `position`, or else where it differs.
pub fn compare(written: &Tree, position: &Position, addresses: &Addresses) -> Result<Addresses, Mismatch> {
    let root = written.whole();
    let too_large = |_| Mismatch { written: root.id, span: root.span.clone(), kind: Difference::Term };
    let around = Around::new(position);
    let mut comparer = Comparer::of_handwriting(addresses.clone(), &around);
    comparer.states(written, &*position.tree().map_err(too_large)?)?;
    Ok(comparer.addresses)
}

pub fn matching(written: &Tree, position: &Position, addresses: &Addresses) -> Option<Addresses> {
    compare(written, position, addresses).ok()
}

/// Whether `written` is `actual`, a term that may use the abbreviations of `position`.
pub fn is_same_part(written: Subtree, actual: Subtree, position: &Position, addresses: &Addresses) -> bool {
    Comparer::of_handwriting(addresses.clone(), &Around::new(position)).terms(written, actual).is_ok()
}

/// Whether a step only turned `-(1)` into `-1`, which a student who writes `-1` for both cannot show.
pub fn only_negates(before: &Position, after: &Position) -> bool {
    let negatives = |tree: &Tree| tree.nodes.iter().filter(|node| node.leaf == Some(Leaf::Negative)).count();
    let (Ok(old), Ok(new)) = (before.tree(), after.tree()) else { return false };
    negatives(&new) > negatives(&old) && matching(&new, before, &Addresses::default()).is_some()
}
