//! The places at which a layout can be read in two ways, and which way to take at each.

use crate::semantics::Span;

#[derive(Clone)]
pub struct Doubt {
    pub span: Span,
    pub reason: &'static str,
    /// Nothing on the page favours either way.
    pub is_tie: bool,
}

#[derive(Default)]
pub struct Doubts {
    /// A bit for each doubt at which to take the less likely way. The last is for all further doubts too.
    turns: usize,
    pub met: Vec<Doubt>,
}

impl Doubts {
    /// Each doubles the number of readings.
    pub const MOST_APART: usize = 4;

    pub fn turning(turns: usize) -> Self {
        Self { turns, met: Vec::new() }
    }

    fn is_turned(&self, index: usize) -> bool {
        self.turns >> index.min(Self::MOST_APART - 1) & 1 == 1
    }

    /// Notes a doubt, and says whether to take the less likely way there.
    pub fn turns_at(&mut self, doubt: Doubt) -> bool {
        self.met.push(doubt);
        self.is_turned(self.met.len() - 1)
    }

    /// Those at which the less likely way was taken.
    pub fn turned(&self) -> impl Iterator<Item = &Doubt> {
        self.met.iter().enumerate().filter(|(index, _)| self.is_turned(*index)).map(|(_, doubt)| doubt)
    }
}
