//! Which of its language's rules is meant.

use std::fmt;

/// An entry of a language's table of rules. [`Language::entry`](super::Language::entry) gives its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rule {
    /// As its handout prints it.
    pub name: &'static str,
    /// How many entries before it have the same name.
    pub occurrence: u16,
}

impl Rule {
    /// The first entry called `name`.
    pub const fn named(name: &'static str) -> Self {
        Self { name, occurrence: 0 }
    }

    /// Whether this is `name`, in any letter case.
    pub fn is_named(self, name: &str) -> bool {
        self.name.chars().flat_map(char::to_lowercase).eq(name.chars().flat_map(char::to_lowercase))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name)
    }
}
