//! The name of a rule.

use std::fmt;

/// A rule, known by its handout's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rule(pub &'static str);

impl Rule {
    /// Whether this is `name`, in any letter case.
    pub fn is_named(self, name: &str) -> bool {
        self.0.chars().flat_map(char::to_lowercase).eq(name.chars().flat_map(char::to_lowercase))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.0)
    }
}
