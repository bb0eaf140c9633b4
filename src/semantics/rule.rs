//! Inference rules as data: what the rule book draws, and what `:why not` tests a term against.

use super::formula::Formula;
use super::rule_name::Rule;
use super::words::{listed, quoted};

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

impl RuleEntry {
    /// The first thing that the rule asks of `candidate`, a term of its kind, and does not find.
    pub fn unmet(&self, candidate: &Candidate) -> Option<String> {
        self.pattern.requirements.iter().find_map(|&Requirement { need, premise }| {
            let who = premise.map_or("it".to_owned(), |index| format!("its premise `{}`", self.premises[index]));
            Some(format!("{who} needs {}", need.lack(candidate)?))
        })
    }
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

impl Need {
    /// What `candidate` lacks of it, in words that follow "needs".
    fn lack(self, candidate: &Candidate) -> Option<String> {
        let (Self::Is(role, quality) | Self::Some(role, quality) | Self::Not(role, quality)) = self;
        let mut operands = candidate.operands.iter().filter(|operand| operand.role == role);
        let has_it = |operand: &Operand| operand.qualities.contains(&quality);
        match self {
            Self::Is(..) => operands
                .find(|operand| !has_it(operand))
                .map(|misfit| format!("{role} to be {quality}, and {} is not", quoted(&misfit.text))),
            Self::Not(..) => operands
                .find(|operand| has_it(operand))
                .map(|misfit| format!("{role} not to be {quality}, but {} is", quoted(&misfit.text))),
            Self::Some(..) if operands.clone().any(has_it) => None,
            Self::Some(..) => Some(match &operands.map(|operand| quoted(&operand.text)).collect::<Vec<_>>()[..] {
                [] => format!("an operand that is {quality}, and there is none"),
                [only] => format!("{only} to be {quality}, and it is not"),
                several => format!("one of {} to be {quality}, and none is", listed(several, "and")),
            }),
        }
    }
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
