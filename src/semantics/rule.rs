//! Inference rules as data: what the rule book draws, and what `:why not` tests a term against.

use super::formula::Formula;
use super::rule_name::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JudgmentKind {
    Step,
    Eval,
    Type,
    Cast,
    /// One that serves only as a premise.
    Side,
    /// A rule file's own.
    Other,
}

impl JudgmentKind {
    pub const ALL: [Self; 6] = [Self::Step, Self::Side, Self::Eval, Self::Type, Self::Cast, Self::Other];

    pub fn title(self) -> &'static str {
        match self {
            Self::Step => "Small steps",
            Self::Eval => "Big steps",
            Self::Type => "Typing",
            Self::Cast => "Casting",
            Self::Side => "Side judgments",
            Self::Other => "Other judgments",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::Eval => "eval",
            Self::Type => "type",
            Self::Cast => "cast",
            Self::Side => "side",
            Self::Other => "other",
        }
    }
}

/// What a rule does within its judgment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// It gives a result of its own. So is every rule of a judgment that neither searches nor fails.
    Do,
    /// It says which part of a term takes the step.
    Search,
    /// It gives this error, such as `typeerror` or `panic`.
    Raise(&'static str),
    /// It passes on an error of one of the term's parts.
    Propagate,
}

/// One language's statement of one rule.
#[derive(Clone, Debug)]
pub struct RuleEntry {
    pub rule: Rule,
    pub judgment: JudgmentKind,
    pub kind: RuleKind,
    pub premises: Vec<Formula>,
    pub conclusion: Formula,
    /// English, with program text between backquotes.
    pub sentence: &'static str,
    pub pattern: RulePattern,
}

/// The terms that a small-step rule is about, as its statement has them. Empty for a language that tries rules itself.
#[derive(Clone, Debug, Default)]
pub struct RulePattern {
    /// The names of the kinds of term.
    pub forms: Vec<&'static str>,
    /// The pattern of each leading operand, with its role.
    pub operands: Vec<(String, &'static str)>,
    /// The pattern of what the step gives.
    pub result: String,
    pub requirements: Vec<Requirement>,
}

/// A kind of term, such as `a call`, with the roles of its operands in order.
#[derive(Clone, Copy, Debug)]
pub struct TermKind {
    pub name: &'static str,
    pub roles: &'static [Part],
}

/// The role of an operand, such as `the callee`.
pub type Part = &'static str;

/// The quality of an operand that has no step left to take.
pub const VALUE: &str = "a value";
/// The quality of an operand that has one.
pub const STEPS: &str = "an expression that can step";

/// A test of the operands in one role. A quality is an English phrase, such as `a number`.
#[derive(Clone, Copy, Debug)]
pub enum Need {
    /// Every such operand has the quality.
    Is(Part, &'static str),
    /// At least one has it.
    Some(Part, &'static str),
    /// None has it.
    Not(Part, &'static str),
}

/// A need, and the premise that has it; none if it comes from the pattern.
#[derive(Clone, Copy, Debug)]
pub struct Requirement {
    pub need: Need,
    pub premise: Option<usize>,
}

/// A subterm on the way to the redex, described so that any rule can be tried on it.
pub struct Candidate {
    /// The name of its kind.
    pub form: &'static str,
    pub text: String,
    pub operands: Vec<Operand>,
}

pub struct Operand {
    pub role: Part,
    pub text: String,
    pub qualities: Vec<&'static str>,
    /// What each function of the rules, such as `toNumber` or `M`, gives for it, where that is worth saying.
    pub images: Vec<(&'static str, String)>,
}

impl Operand {
    pub fn new(role: Part, text: String, qualities: Vec<&'static str>) -> Self {
        Self { role, text, qualities, images: Vec::new() }
    }
}
