//! What a handout says before its rules.

use super::formula::Formula;

/// One line of a grammar: `e ::= n | e + e`.
pub struct Production {
    /// The sort's metavariables.
    pub sort: Formula,
    pub alternatives: Vec<Formula>,
}

/// Empty for a language whose syntax has a page of its own.
#[derive(Default)]
pub struct Preface {
    pub grammar: Vec<Production>,
    /// Lines that go with the grammar, such as those on precedence, binding and sugar.
    pub remarks: Vec<Formula>,
    /// The cases of each function, each an equation with its conditions.
    pub functions: Vec<Vec<Formula>>,
    /// Each terminal that is not ASCII, and how to type it.
    pub spellings: Vec<(String, String)>,
}
