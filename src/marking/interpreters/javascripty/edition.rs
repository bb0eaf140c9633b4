//! The labs and editions of the course, and our language for each.

use std::rc::Rc;

use super::nodes::Type;
use super::state::State;
use crate::lang::Registry;
use crate::marking::interpreters::reference::entry;
use crate::semantics::{Language, Limits, Rule, RuleKind, Tree, TreeId};

/// One lab in one edition. Lab 3 of 2016 is that of 2014.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lab {
    pub number: u8,
    pub year: u16,
}

impl Lab {
    /// By lab, and oldest first.
    pub const ALL: [Self; 8] = [
        Self::new(3, 2014),
        Self::new(3, 2024),
        Self::new(4, 2014),
        Self::new(4, 2016),
        Self::new(4, 2024),
        Self::new(5, 2014),
        Self::new(5, 2016),
        Self::new(5, 2024),
    ];

    pub const fn new(number: u8, year: u16) -> Self {
        Self { number, year }
    }

    pub fn of(language: &dyn Language) -> Option<Self> {
        Self::ALL.into_iter().find(|lab| lab.name() == language.name())
    }

    /// The name of our language for it.
    pub fn name(self) -> String {
        match self.year {
            2014 => format!("jsy{}", self.number),
            year => format!("jsy{}-{year}", self.number),
        }
    }

    pub fn is_typed(self) -> bool {
        self.number > 3
    }

    pub fn has_memory(self) -> bool {
        self.number == 5
    }

    /// Whether it converts between all kinds of value, and has big steps too.
    pub fn converts(self) -> bool {
        self == Self::new(3, 2014)
    }
}

#[derive(Clone)]
pub struct Edition {
    pub lab: Lab,
    pub language: Rc<dyn Language>,
    registry: Registry,
}

impl Edition {
    pub fn new(lab: Lab, registry: &Registry) -> Option<Self> {
        Some(Self { lab, language: registry.named(&lab.name()).ok()?, registry: registry.clone() })
    }

    pub fn other(&self, lab: Lab) -> Option<Self> {
        Self::new(lab, &self.registry)
    }

    /// Those of `names`, which spaces separate, that this edition has.
    pub fn rules(&self, names: &str) -> Vec<Rule> {
        names.split(' ').filter_map(|name| Some(self.language.rule(name)?.rule)).collect()
    }

    /// The error that a driver throws for a step by `rule`, if that raises one.
    pub fn error_of(&self, rule: Rule) -> Option<&'static str> {
        match self.language.entry(rule)?.kind {
            RuleKind::Raise("nullerror") => Some("NullDereferenceError"),
            RuleKind::Raise(_) if self.lab.is_typed() => Some("DynamicTypeError"),
            RuleKind::Raise(_) => Some("TypeError"),
            RuleKind::Do | RuleKind::Search | RuleKind::Propagate => None,
        }
    }

    /// A program without free variables.
    pub fn read_program(&self, text: &str) -> Option<State> {
        let tree = self.language.parse_tree(&entry(text, &Limits::default())).ok()?;
        Some(State::of_program(tree)).filter(|program| program.term().free_variable().is_none())
    }

    /// A type as we or any edition's driver print it.
    pub fn read_type(&self, text: &str) -> Option<WrittenType> {
        let cast = format!("<{text}>null");
        let read = |year| self.other(Lab::new(5, year))?.read_program(&cast);
        let cast = read(2016).or_else(|| read(2014))?;
        let id = cast.term().ty()?.0.id;
        Some(WrittenType { tree: cast.tree, id })
    }
}

pub struct WrittenType {
    tree: Tree,
    id: TreeId,
}

impl WrittenType {
    pub fn ty(&self) -> Type<'_> {
        Type(self.tree.at(self.id))
    }
}
