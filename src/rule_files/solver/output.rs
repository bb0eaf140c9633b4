//! What rules print. A line counts only if its rule is in the finished derivation, so lines wait in a tree.

use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::term::Term;
use crate::semantics::Result;

/// Some lines, in order.
pub type Printed = Option<u32>;

enum Piece {
    Line(Term),
    Both(u32, u32),
}

#[derive(Default)]
pub struct LineTree(Vec<Piece>);

impl LineTree {
    fn add(&mut self, piece: Piece) -> Printed {
        self.0.push(piece);
        Some(self.0.len() as u32 - 1)
    }

    pub fn line(&mut self, term: Term) -> Printed {
        self.add(Piece::Line(term))
    }

    #[inline]
    pub fn joined(&mut self, first: Printed, second: Printed) -> Printed {
        first.zip(second).map_or(first.or(second), |(first, second)| self.add(Piece::Both(first, second)))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    /// The lines of `printed`. All others are forgotten.
    pub fn take(&mut self, printed: Printed, budget: &mut Budget) -> Result<Vec<Term>> {
        let lines = self.lines(printed, budget);
        self.0.clear();
        lines
    }

    pub fn lines(&self, printed: Printed, budget: &mut Budget) -> Result<Vec<Term>> {
        let (mut lines, mut pending) = (Vec::new(), Vec::from_iter(printed));
        while let Some(piece) = pending.pop() {
            budget.other_bytes += size_of::<Term>();
            budget.spend(1)?;
            match &self.0[piece as usize] {
                Piece::Line(term) => lines.push(term.clone()),
                Piece::Both(first, second) => pending.extend([second, first]),
            }
        }
        Ok(lines)
    }
}
