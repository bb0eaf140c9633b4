//! What `:why` and `:why not` ask about the next step.

use super::derivation::Derivation;
use super::limits::Limits;
use super::markup::Markup;
use super::rule::{Candidate, RuleEntry};
use super::rule_name::Rule;

/// One rule of a step, filled in.
pub struct Reduction {
    pub rule: Rule,
    pub before: Markup,
    pub after: Markup,
}

/// What the last rule of a step rests on.
pub enum Condition {
    /// `[value/name]`
    Substitution {
        value: String,
        name: String,
    },
    /// A side judgment, with the rule that derives it.
    Derived(Rule, String),
    Fact(String),
}

impl Condition {
    pub fn text(&self) -> String {
        match self {
            Self::Substitution { value, name } => format!("substitute [{value}/{name}]"),
            Self::Derived(_, text) | Self::Fact(text) => text.clone(),
        }
    }
}

/// A step's chain, filled in.
pub struct Explanation {
    /// Outermost first, ending with the rule that does the work.
    pub reductions: Vec<Reduction>,
    /// Outer Search rules left out.
    pub omitted: usize,
    /// What the last rule's statement alone does not tell.
    pub conditions: Vec<Condition>,
}

pub trait Explainer {
    fn explain(&self, limits: &Limits) -> Option<Explanation>;

    /// The next step's derivation and how many outer rules it leaves out, from a machine that derives its steps itself.
    fn derivation(&self, _limits: &Limits) -> Option<(Derivation, usize)> {
        None
    }

    /// What the Search rule at `level` of the next step rests on, beside the step inside it.
    fn search_conditions(&self, _level: usize) -> Vec<Condition> {
        Vec::new()
    }

    /// The other names that the course allows for the rule at `level` of the next step's chain.
    fn other_names(&self, _level: usize) -> Vec<Rule> {
        Vec::new()
    }

    /// The redex and the terms around it, innermost first.
    fn candidates(&self) -> Vec<Candidate> {
        Vec::new()
    }

    /// Sentences that say why the next step does not use `rule`, from a machine that tries rules itself.
    fn why_not(&self, _rule: &RuleEntry, _limits: &Limits) -> Option<Vec<String>> {
        None
    }
}

/// The explainer of a machine that has none.
pub(super) struct Unexplained;

impl Explainer for Unexplained {
    fn explain(&self, _limits: &Limits) -> Option<Explanation> {
        None
    }
}
