//! The dialects of JavaScripty, each a set of features and a table of rule names.

use super::features::Feature::{self, *};
use super::features::Features;
use super::rules::scopes::Scope;
use super::rules::search::{SearchConst, SearchDecl};
use super::rules::small::{DoConst, DoVar};
use super::rules::typing::{TypeConst, TypeDecl, TypeRecFunction};
use super::rules::vocabulary::NOTATION;
use super::rules::{big, casts, errors, search, side, small, typing};
use crate::engine::Mode;
use crate::semantics::words::listed;
use crate::semantics::{JudgmentKind, Rule, RuleEntry, Statement};

pub struct Dialect {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// The year in which the course first taught these rules.
    pub edition: &'static str,
    /// A later edition that kept them as they were.
    pub also_in: Option<&'static str>,
    pub summary: &'static str,
    pub features: Features,
    /// Rules as the code knows them, and what this dialect's handout calls them.
    renamed: &'static [(Rule, Rule)],
}

/// The oldest edition first, and each from its poorest dialect to its richest.
pub static DIALECTS: [Dialect; 8] = [
    Dialect {
        name: "jsy3",
        aliases: &["jsy3-2016"],
        edition: "2014",
        also_in: Some("2016"),
        summary: "JavaScripty, untyped, with conversions",
        features: Features::of(&[Conversions]),
        renamed: &[],
    },
    Dialect {
        name: "jsy4",
        aliases: &[],
        edition: "2014",
        also_in: None,
        summary: "JavaScripty, typed, with immutable objects",
        features: Features::of(&[Types, SpacedParameters]),
        renamed: &[],
    },
    Dialect {
        name: "jsy5",
        aliases: &[],
        edition: "2014",
        also_in: None,
        summary: "JavaScripty with memory, passing modes, casts and interfaces",
        features: Features::of(&[Types, SpacedParameters, Memory, Casts, ByName, ModeBeforeName]),
        renamed: &[(SearchConst, SearchDecl), (TypeConst, TypeDecl)],
    },
    Dialect {
        name: "jsy4-2016",
        aliases: &[],
        edition: "2016",
        also_in: None,
        summary: "JavaScripty, typed, with call by name",
        features: Features::of(&[Types, ByName, ModeAfterColon, ModeJudgments]),
        renamed: &[(TypeConst, TypeDecl)],
    },
    Dialect {
        name: "jsy5-2016",
        aliases: &[],
        edition: "2016",
        also_in: None,
        summary: "JavaScripty with memory, casts, and a mode on any binding",
        features: Features::of(&[Types, Memory, Casts, ByName, ModeAfterColon, ModeJudgments]),
        renamed: &[(TypeConst, TypeDecl)],
    },
    Dialect {
        name: "jsy3-2024",
        aliases: &[],
        edition: "2024",
        also_in: None,
        summary: "JavaScripty, untyped, where mixing kinds is an error",
        features: Features::of(&[OperandErrors, FunctionEquality]),
        renamed: &[],
    },
    Dialect {
        name: "jsy4-2024",
        aliases: &[],
        edition: "2024",
        also_in: None,
        summary: "JavaScripty, typed, where functions can be compared",
        features: Features::of(&[Types, FunctionEquality]),
        renamed: &[(TypeConst, Rule::named("TypeConstDecl")), (TypeRecFunction, Rule::named("TypeFunctionRec"))],
    },
    Dialect {
        name: "jsy5-2024",
        aliases: &[],
        edition: "2024",
        also_in: None,
        summary: "JavaScripty with memory, where calls unfold into declarations",
        features: Features::of(&[Types, Memory, FunctionEquality, ModeAfterColon, LocationRules, UnfoldingCalls]),
        renamed: &[
            (DoConst, Rule::named("DoConstDecl")),
            (DoVar, Rule::named("DoVarDecl")),
            (SearchConst, Rule::named("SearchConstDecl")),
            (TypeConst, Rule::named("TypeConstDecl")),
            (TypeRecFunction, Rule::named("TypeFunctionRec")),
        ],
    },
];

impl Dialect {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    pub fn has_all(&self, features: &[Feature]) -> bool {
        features.iter().all(|&feature| self.has(feature))
    }

    /// The dialect most like this one that has `features`: in this edition if there is one, and otherwise in each.
    pub fn nearest_with(&self, features: &[Feature]) -> Vec<&'static Self> {
        let mut found: Vec<&Self> = DIALECTS.iter().filter(|other| other.has_all(features)).collect();
        // A program of a later lab is unlikely to run in an earlier one.
        let labs_lost =
            |other: &Self| [Types, Memory].into_iter().filter(|&lab| self.has(lab) && !other.has(lab)).count();
        found.sort_by_key(|other| (other.edition, labs_lost(other)));
        found.dedup_by_key(|other| other.edition);
        found.iter().find(|other| other.edition == self.edition).map_or(found.clone(), |&own| vec![own])
    }

    /// The one of those in which a program of this dialect is most likely to run.
    pub fn closest_with(&self, features: &[Feature]) -> &'static Self {
        let likeness = |other: &&Self| other.features.shared_with(self.features);
        self.nearest_with(features).into_iter().max_by_key(likeness).expect("some dialect has each construct")
    }

    /// All of those, as a message names them: with their editions, where those are not this one's.
    pub fn names_with(&self, features: &[Feature]) -> String {
        let name = |other: &Self| match other.edition == self.edition {
            true => other.name.to_owned(),
            false => format!("the {} edition ({})", other.edition, other.name),
        };
        listed(&self.nearest_with(features).into_iter().map(name).collect::<Vec<_>>(), "or")
    }

    /// `rule`, under this dialect's name for it.
    pub fn rule(&self, rule: Rule) -> Rule {
        self.renamed.iter().find(|(common, _)| *common == rule).map_or(rule, |&(_, own)| own)
    }

    /// The statements that hold in this dialect.
    pub fn statements(&self) -> impl Iterator<Item = (JudgmentKind, &'static Statement<'static, Scope>)> {
        let tables = [
            (JudgmentKind::Step, small::TABLE),
            (JudgmentKind::Step, search::TABLE),
            (JudgmentKind::Step, errors::TABLE),
            (JudgmentKind::Side, side::TABLE),
            (JudgmentKind::Eval, big::TABLE),
            (JudgmentKind::Type, typing::TABLE),
            (JudgmentKind::Cast, casts::TABLE),
        ];
        let rows = tables.into_iter().flat_map(|(judgment, table)| table.iter().map(move |row| (judgment, row)));
        rows.filter(|(_, row)| (row.scope)(self.features))
    }

    /// Whether a premise of `rule` applies `function`, such as `toBoolean`.
    pub fn has_premise_about(&self, rule: Rule, function: &str) -> bool {
        let mut premises = self.statements().filter(|(_, row)| row.rule == rule).flat_map(|(_, row)| row.premises);
        premises.any(|premise| NOTATION.formula(premise.text).applications().any(|(applied, _)| applied == function))
    }

    pub fn rule_book(&self) -> Vec<RuleEntry> {
        self.statements()
            .map(|(judgment, row)| RuleEntry {
                rule: self.rule(row.rule),
                ..row.entry(judgment, &NOTATION, self.has(Memory))
            })
            .collect()
    }

    /// What a parameter of this mode has before its name, and after its colon.
    pub fn parameter_mode(&self, mode: Mode) -> [&'static str; 2] {
        let word = if mode == Mode::Const { "" } else { keyword(mode) };
        if self.has(ModeAfterColon) { ["", word] } else { [word, ""] }
    }
}

/// The word that declares a variable of this mode, and the space after it.
pub fn keyword(mode: Mode) -> &'static str {
    match mode {
        Mode::Name => "name ",
        Mode::Var => "var ",
        Mode::Ref => "ref ",
        Mode::Const | Mode::Lazy => "const ",
    }
}
