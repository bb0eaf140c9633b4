//! What the solver keeps on its stack.

use super::code::Procedure;
use super::output::Printed;
use super::record::Attempt;
use crate::rule_files::terms::term::Term;

/// A judgment or a call that is being answered.
pub struct Frame<'r> {
    pub procedure: usize,
    /// Where its inputs lie on the stack. Its slots follow, and then the terms of its premises' answers.
    pub base: usize,
    pub untried: &'r [usize],
    pub clause: Option<u32>,
    pub step: u32,
    /// A bit for each signature that its inputs fit.
    pub signatures: u64,
    /// Where its answers start, and where those end that were found for earlier rules.
    pub answers: (u32, u32),
    /// Where its premises and its records start.
    pub kept: (u32, u32),
    pub printed: Printed,
    /// How many judgments are open, this included.
    pub height: u32,
    pub nearest: Option<Box<Attempt>>,
    /// The first traced judgment that the clause in hand has had an answer to.
    pub inner: Option<u32>,
}

/// What came of a premise. The rules tried for one judgment share these.
#[derive(Clone, Copy)]
pub struct PremiseOutcome {
    pub procedure: usize,
    /// Where its inputs, and then its outputs, lie on the stack.
    pub base: usize,
    pub holds: bool,
    pub printed: Printed,
    pub record: Option<u32>,
    pub traced: Option<u32>,
}

/// Those of `signatures` whose holes from `first` on take `terms`. A procedure without any takes everything.
#[inline]
pub fn fitting(procedure: &Procedure, signatures: u64, first: usize, terms: &[Option<Term>]) -> u64 {
    let mut fitting = u64::from(procedure.signatures.is_empty());
    for (index, sorts) in procedure.signatures.iter().enumerate() {
        let fits = sorts[first..].iter().zip(terms.iter().flatten()).all(|(sort, term)| term.sorts >> sort & 1 == 1);
        fitting |= u64::from(fits) << index;
    }
    fitting & signatures
}
