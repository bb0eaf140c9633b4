//! The printer's one shortcut: the texts of functions and of waiting operands, which state after state repeats.

use rustc_hash::FxHashMap;

use super::calculus::NodeId;
use super::heap::Ref;

/// Code, and the environment that fills it in.
pub(super) type Closed = (NodeId, Ref);

#[derive(Default)]
pub(super) struct Repeats {
    texts: FxHashMap<Closed, Box<str>>,
    bytes: usize,
    /// How many collections the heap had had, and whether functions were written in full.
    valid_for: (u64, bool),
}

impl Repeats {
    const MOST_BYTES: usize = 1 << 18;

    /// Forgets texts that may no longer be right: a collection lets another environment take an old one's place.
    pub fn renew(&mut self, collections: u64, full_functions: bool) {
        if self.valid_for != (collections, full_functions) || self.bytes > Self::MOST_BYTES {
            *self = Self { valid_for: (collections, full_functions), ..Self::default() };
        }
    }

    pub fn find(&self, closed: Closed) -> Option<&str> {
        self.texts.get(&closed).map(AsRef::as_ref)
    }

    pub fn add(&mut self, closed: Closed, text: &str) {
        if self.bytes <= Self::MOST_BYTES {
            self.bytes += text.len() + size_of::<(Closed, Box<str>)>();
            self.texts.insert(closed, text.into());
        }
    }
}
