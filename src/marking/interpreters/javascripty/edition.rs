//! The labs and editions of the course, and our language for each.

use std::rc::Rc;

use crate::lang::Registry;
use crate::semantics::{Language, Rule};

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
}
