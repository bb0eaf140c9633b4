//! Inference rules as data: what the rule book draws, and what `:why not` tests a term against.

use super::rule_name::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judgment {
    Step,
    Eval,
    Type,
    Cast,
}

impl Judgment {
    pub const ALL: [Self; 4] = [Self::Step, Self::Eval, Self::Type, Self::Cast];

    pub fn title(self) -> &'static str {
        match self {
            Self::Step => "Small steps",
            Self::Eval => "Big steps",
            Self::Type => "Typing",
            Self::Cast => "Casting",
        }
    }
}

/// One language's statement of one rule.
#[derive(Clone, Debug)]
pub struct RuleEntry {
    pub rule: Rule,
    pub judgment: Judgment,
    pub premises: Vec<String>,
    pub conclusion: String,
    pub sentence: &'static str,
    pub fit: Fit,
}

impl RuleEntry {
    /// Threads a memory through a small-step rule that does not mention one: a premise that steps may change it.
    pub fn with_memory(mut self) -> Self {
        let after = if self.premises.iter().any(|premise| premise.contains('⟶')) { "M′" } else { "M" };
        for text in self.premises.iter_mut().chain([&mut self.conclusion]) {
            if let Some((left, right)) = text.split_once(" ⟶ ").filter(|_| !text.starts_with('⟨')) {
                *text = format!("⟨M, {left}⟩ ⟶ ⟨{after}, {right}⟩");
            }
        }
        self
    }
}

/// A row of a rule table, as [`rules!`] writes it. `scope` says which of a family's languages have it.
pub struct RuleRow<S> {
    pub rule: Rule,
    pub scope: S,
    pub premises: &'static [&'static str],
    pub conclusion: &'static str,
    pub sentence: &'static str,
    pub fit: Fit,
}

impl<S> RuleRow<S> {
    pub fn entry(&self, judgment: Judgment) -> RuleEntry {
        RuleEntry {
            rule: self.rule,
            judgment,
            premises: self.premises.iter().map(|&premise| premise.to_owned()).collect(),
            conclusion: self.conclusion.to_owned(),
            sentence: self.sentence,
            fit: self.fit,
        }
    }
}

/// The terms that a small-step rule is about: one of `forms`, with operands that meet `needs`.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub forms: &'static [&'static str],
    pub needs: &'static [Need],
}

/// The quality of an operand that has no step left to take.
pub const VALUE: &str = "a value";
/// The quality of an operand that has one.
pub const STEPS: &str = "an expression that can step";

/// A demand on the operands in one role. A quality is an English phrase, such as `a number`.
#[derive(Clone, Copy, Debug)]
pub enum Need {
    /// Every such operand has the quality.
    Is(&'static str, &'static str),
    /// Some such operand lacks it.
    Not(&'static str, &'static str),
}

/// A subterm on the way to the redex, described so that any rule can be tried on it.
pub struct Candidate {
    pub form: &'static str,
    pub text: String,
    pub operands: Vec<Operand>,
}

pub struct Operand {
    pub role: &'static str,
    pub text: String,
    pub qualities: Vec<&'static str>,
}

/// Declares a constant for each rule and a table of their statements, so a name is written once.
///
/// A statement is `@SCOPE: [premises] conclusion, sentence` and, for a small step, `, on [forms] [needs]`.
macro_rules! rules {
    ($table:ident: $scope_type:ty; $(
        $name:ident $(@$scope:tt: [$($premise:literal),*] $conclusion:literal, $sentence:literal
            $(, on $forms:tt [$($need:expr),*])?;)+
    )*) => {
        $(
        pub const $name: $crate::semantics::Rule = $crate::semantics::Rule(stringify!($name));)*

        pub const $table: &[$crate::semantics::RuleRow<$scope_type>] = &[$($($crate::semantics::RuleRow {
            rule: $name,
            scope: $scope,
            premises: &[$($premise),*],
            conclusion: $conclusion,
            sentence: $sentence,
            fit: $crate::semantics::rules!(@fit $($forms [$($need),*])?),
        },)+)*];
    };
    (@fit) => { $crate::semantics::Fit { forms: &[], needs: &[] } };
    (@fit $forms:tt $needs:tt) => { $crate::semantics::Fit { forms: &$forms, needs: &$needs } };
}
pub(crate) use rules;
