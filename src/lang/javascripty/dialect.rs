//! The dialects of JavaScripty, each a set of features and a table of rule names.

use super::features::Feature::{self, *};
use super::features::Features;
use super::rules::small::{SearchConst, SearchDecl};
use super::rules::typing::{TypeConst, TypeDecl};
use super::rules::vocabulary::NOTATION;
use super::rules::{big, casts, small, typing};
use crate::engine::Mode;
use crate::semantics::{Judgment, Rule, RuleEntry};

pub struct Dialect {
    pub name: &'static str,
    pub summary: &'static str,
    pub features: Features,
    /// Rules as the code knows them, and what this dialect's handout calls them.
    renamed: &'static [(Rule, Rule)],
}

/// From the poorest to the richest.
pub static DIALECTS: [Dialect; 3] = [
    Dialect {
        name: "jsy3",
        summary: "JavaScripty, untyped, with conversions",
        features: Features::of(&[Conversions]),
        renamed: &[],
    },
    Dialect {
        name: "jsy4",
        summary: "JavaScripty, typed, with immutable objects",
        features: Features::of(&[Types]),
        renamed: &[],
    },
    Dialect {
        name: "jsy5",
        summary: "JavaScripty with memory, passing modes, casts and interfaces",
        features: Features::of(&[Types, Memory, Casts, ModeBeforeName]),
        renamed: &[(SearchConst, SearchDecl), (TypeConst, TypeDecl)],
    },
];

impl Dialect {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// `rule`, under this dialect's name for it.
    pub fn rule(&self, rule: Rule) -> Rule {
        self.renamed.iter().find(|(common, _)| *common == rule).map_or(rule, |&(_, own)| own)
    }

    pub fn rule_book(&self) -> Vec<RuleEntry> {
        let tables = [
            (Judgment::Step, small::TABLE),
            (Judgment::Eval, big::TABLE),
            (Judgment::Type, typing::TABLE),
            (Judgment::Cast, casts::TABLE),
        ];
        let rows = tables.into_iter().flat_map(|(judgment, table)| table.iter().map(move |row| (judgment, row)));
        rows.filter(|(_, row)| (row.scope)(self.features))
            .map(|(judgment, row)| RuleEntry {
                rule: self.rule(row.rule),
                ..row.entry(judgment, &NOTATION, self.has(Memory))
            })
            .collect()
    }

    /// What a parameter of this mode has before its name, and after its colon.
    pub fn parameter_mode(&self, mode: Mode) -> [&'static str; 2] {
        [if mode == Mode::Const { "" } else { keyword(mode) }, ""]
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
