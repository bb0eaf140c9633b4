//! Which of an arena's entries a session has been through.
//!
//! Sessions share one arena of code, so it also holds entries that failed, were abandoned or were only typed. Whatever
//! lists the arena's contents looks through a lineage, and so never sees those.

use std::cell::RefCell;

/// An entry, numbered in the order of parsing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EntryId(pub(super) u32);

#[derive(Default)]
pub struct Lineage {
    /// For each entry, the last one of the session that it was given to.
    parents: Vec<Option<EntryId>>,
    /// The entry in view and those before it, oldest first.
    path: RefCell<Vec<EntryId>>,
}

impl Lineage {
    /// Adds an entry after `parent`, and brings it into view.
    pub fn add(&mut self, parent: Option<EntryId>) -> EntryId {
        let entry = EntryId(self.parents.len() as u32);
        self.parents.push(parent);
        self.view(entry);
        entry
    }

    pub fn view(&self, entry: EntryId) {
        let ancestors = std::iter::successors(Some(entry), |entry| self.parents[entry.0 as usize]);
        let mut added: Vec<EntryId> = ancestors.take_while(|&ancestor| !self.includes(ancestor)).collect();
        let shared = added.last().map_or(Some(entry), |oldest| self.parents[oldest.0 as usize]);
        let mut path = self.path.borrow_mut();
        let kept = path.partition_point(|&known| Some(known) <= shared);
        path.truncate(kept);
        added.reverse();
        path.extend(added);
    }

    pub fn includes(&self, entry: EntryId) -> bool {
        self.path.borrow().binary_search(&entry).is_ok()
    }
}
