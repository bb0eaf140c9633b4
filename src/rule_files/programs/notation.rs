//! The other ways in which a file's judgments may be written.

use crate::rule_files::terms::equality::same_head;
use crate::rule_files::terms::grammar::{Piece, SortId};
use crate::rule_files::terms::term::{Kind, Term};

/// Where a part of a judgment comes from when it is written in another way.
#[derive(Clone)]
pub enum Supplied {
    Hole(usize),
    Constant(Term),
}

/// `i1 is less than i2`, for `i1 less than i2 is true`.
#[derive(Clone)]
pub struct ShortForm {
    pub row: Vec<Piece>,
    pub sorts: Vec<SortId>,
    pub procedure: usize,
    /// The inputs and then the outputs.
    pub parts: Vec<Supplied>,
    /// It leaves out only what has no text, so the whole form would have a sign too many.
    pub is_printed: bool,
}

/// `⟨S, σ⟩ → σ'` beside `⟨S, σ⟩ → ⟨S', σ'⟩`. It is a step of the second whose first output holds all of the first's.
#[derive(Clone, Copy)]
pub struct LastStep {
    pub procedure: usize,
    /// The judgment that it is a part of.
    pub step: usize,
    /// The form of that first output, and the one that fills the others.
    pub state: Kind,
    pub filler: Kind,
}

#[derive(Default)]
pub struct Notation {
    pub short_forms: Vec<ShortForm>,
    pub last_steps: Vec<LastStep>,
}

impl Notation {
    pub fn last_step(&self, procedure: usize) -> Option<LastStep> {
        self.last_steps.iter().copied().find(|last| last.procedure == procedure)
    }

    /// The row in which a judgment with these inputs and outputs is printed, and its holes' terms, if it is a short one.
    pub fn short_row(&self, procedure: usize, parts: &[Term]) -> Option<(&[Piece], Vec<Term>)> {
        let fitting = self.short_forms.iter().filter(|short| short.is_printed && short.procedure == procedure);
        let filled = fitting.filter_map(|short| Some((&short.row[..], short.holes(parts)?)));
        filled.min_by_key(|(_, terms)| terms.len())
    }
}

impl ShortForm {
    /// What stands in its holes, if it can say the judgment that has these parts.
    fn holes(&self, parts: &[Term]) -> Option<Vec<Term>> {
        let mut holes = vec![None; self.sorts.len()];
        for (supplied, part) in self.parts.iter().zip(parts) {
            match supplied {
                Supplied::Hole(hole) => holes[*hole] = Some(part.clone()),
                Supplied::Constant(constant) if same_head(constant, part) => {}
                Supplied::Constant(_) => return None,
            }
        }
        holes.into_iter().collect()
    }
}
