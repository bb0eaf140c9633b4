//! Which of one tree's addresses is which of another's.

use rpds::HashTrieMap;

/// A one-to-one pairing of written addresses with actual ones. It is cheap to copy.
#[derive(Clone, Default)]
pub struct Addresses {
    meanings: HashTrieMap<String, String>,
    spellings: HashTrieMap<String, String>,
    /// For an address that has only been listed in a memory, the cells that it can be.
    candidates: HashTrieMap<String, Vec<String>>,
}

impl Addresses {
    /// Pairs the two, unless either is paired otherwise.
    pub fn pair(&mut self, written: &str, actual: &str) -> bool {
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

    pub fn meaning(&self, written: &str) -> Option<&str> {
        self.meanings.get(written).map(String::as_str)
    }

    pub fn spelling(&self, actual: &str) -> Option<&str> {
        self.spellings.get(actual).map(String::as_str)
    }

    /// The pairs whose actual address `is_kept`.
    pub fn only(&self, is_kept: impl Fn(&str) -> bool) -> Self {
        let mut kept = self.clone();
        for (written, actual) in self.meanings.iter().filter(|(_, actual)| !is_kept(actual)) {
            kept.meanings.remove_mut(written);
            kept.spellings.remove_mut(actual);
        }
        kept
    }

    /// Says that `written` is one of `cells`, without saying which.
    pub(super) fn narrow(&mut self, written: &str, cells: Vec<String>) {
        match &cells[..] {
            [only] => drop(self.pair(written, only)),
            _ => self.candidates.insert_mut(written.to_owned(), cells),
        }
    }
}
