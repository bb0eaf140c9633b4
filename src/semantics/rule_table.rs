//! How a language written in Rust states its rules.

use super::formula::{Formula, Notation};
use super::rule::{JudgmentKind, Need, Requirement, RuleEntry, RuleKind, RulePattern, STEPS, TermKind};
use super::rule_name::Rule;

/// A premise, and what it asks of the operands of the rule's pattern.
pub struct Premise<'t> {
    pub text: &'t str,
    /// For a premise that `text` takes a step, what it steps to.
    pub after: Option<&'t str>,
    pub needs: &'t [Need],
}

/// One statement of a rule. `scope` says which of a family's languages have it.
pub struct Statement<'t, S> {
    pub rule: Rule,
    pub kind: RuleKind,
    pub scope: S,
    pub premises: &'t [Premise<'t>],
    /// The whole judgment; or for a small step, the pattern, with `‹…›` round its leading operands.
    pub conclusion: &'t str,
    /// What a small step gives.
    pub after: Option<&'t str>,
    /// The memory after a step that changes it, or [`NO_MEMORY`].
    pub memory: Option<&'t str>,
    pub kinds: &'t [TermKind],
    pub sentence: &'static str,
}

/// For a step to an error that replaces the whole state, memory and all.
pub const NO_MEMORY: &str = "";

impl<S> Statement<'_, S> {
    /// With `has_memory`, a small step carries one: changed by a premise that steps, or as the statement says.
    pub fn entry(&self, judgment: JudgmentKind, notation: &Notation, has_memory: bool) -> RuleEntry {
        let has_inner_step = self.premises.iter().any(|premise| premise.after.is_some());
        let memory = self.memory.unwrap_or(if has_inner_step { "M′" } else { "M" });
        let formula = |text: &str, after: Option<&str>| -> Formula {
            notation.formula(&match after {
                None => text.to_owned(),
                Some(after) if !has_memory => format!("{text} ⟶ {after}"),
                Some(after) if memory == NO_MEMORY => format!("⟨M, {text}⟩ ⟶ {after}"),
                Some(after) => format!("⟨M, {text}⟩ ⟶ ⟨{memory}, {after}⟩"),
            })
        };
        RuleEntry {
            rule: self.rule,
            judgment,
            kind: self.kind,
            premises: self.premises.iter().map(|premise| formula(premise.text, premise.after)).collect(),
            conclusion: formula(self.conclusion, self.after),
            sentence: self.sentence,
            pattern: self.pattern(notation),
        }
    }

    fn pattern(&self, notation: &Notation) -> RulePattern {
        let roles = self.kinds.first().map_or(&[][..], |kind| kind.roles);
        let patterns = self.conclusion.split('‹').skip(1).filter_map(|rest| Some(rest.split_once('›')?.0));
        let operands: Vec<(String, &str)> = patterns.map(str::to_owned).zip(roles.iter().copied()).collect();
        let of_pattern = operands.iter().filter_map(|(pattern, role)| Some(Need::Is(role, notation.sort_of(pattern)?)));
        let mut requirements: Vec<Requirement> = of_pattern.map(|need| Requirement { need, premise: None }).collect();
        for (index, premise) in self.premises.iter().enumerate() {
            let stepping = operands.iter().find(|(pattern, _)| premise.after.is_some() && pattern == premise.text);
            let needs =
                stepping.map(|&(_, role)| Need::Some(role, STEPS)).into_iter().chain(premise.needs.iter().copied());
            requirements.extend(needs.map(|need| Requirement { need, premise: Some(index) }));
        }
        let forms = self.kinds.iter().map(|kind| kind.name).collect();
        RulePattern { forms, operands, result: self.after.unwrap_or_default().to_owned(), requirements }
    }
}

/// Declares a constant for each rule and a table of their statements, so that a name is written once.
///
/// A statement is `@SCOPE: [PREMISES] CONCLUSION, SENTENCE;`.
/// - Its [`RuleKind`] is `Do`, unless it says `@SCOPE as KIND` or the table's heading gives another.
/// - `NAME after 1` is the second rule of the language with that name.
/// - A small step is `"pattern" => "result"`, then `with "memory"` if it changes that, and then `on [KINDS]`.
/// - The `‹operands›` of a pattern take the roles of its kind in order, and must be of the sorts that they spell.
/// - A premise is a formula, or `"e₁" => "e₁′"`. One that tests an operand adds `if [NEEDS]`.
macro_rules! rules {
    ($table:ident: $scope_type:ty; $($statements:tt)*) => {
        $crate::semantics::rules! { $table: $scope_type, $crate::semantics::RuleKind::Do; $($statements)* }
    };
    ($table:ident: $scope_type:ty, $usual_kind:expr; $(
        $name:ident $(= $spelling:literal)? $(after $earlier:literal)? $(@$scope:tt $(as $kind:ident)?:
            [$($premise:literal $(=> $stepped:literal)? $(if $needs:tt)?),*]
            $conclusion:literal $(=> $after:literal $(with $memory:tt)? on $kinds:tt)?, $sentence:literal;)+
    )*) => {
        $(pub const $name: $crate::semantics::Rule = $crate::semantics::Rule {
            name: [$($spelling,)? stringify!($name)][0],
            occurrence: [$($earlier,)? 0][0],
        };)*

        pub const $table: &[$crate::semantics::Statement<$scope_type>] = &[$($($crate::semantics::Statement {
            rule: $name,
            kind: [$($kind,)? $usual_kind][0],
            scope: $scope,
            premises: &[$($crate::semantics::Premise {
                text: $premise,
                after: [$(Some($stepped),)? None][0],
                needs: [$(&$needs as &[$crate::semantics::Need],)? &[]][0],
            }),*],
            conclusion: $conclusion,
            after: [$(Some($after),)? None][0],
            memory: [$($(Some($memory),)?)? None][0],
            kinds: [$(&$kinds as &[$crate::semantics::TermKind],)? &[]][0],
            sentence: $sentence,
        },)+)*];
    };
}
pub(crate) use rules;
