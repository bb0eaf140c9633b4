//! Keeps a record of the solver's search, where one is wanted.

use super::first_answer::Solver;
use super::frame::Frame;
use super::record::{Attempt, Question};

impl Solver<'_> {
    #[inline]
    pub(super) fn is_recording(&self, frame: &Frame) -> bool {
        self.levels > 0 && !self.rules.procedures[frame.procedure].is_function
    }

    fn attempt(&mut self, frame: &Frame) -> Option<Attempt> {
        let (clause, first) = (frame.clause? as usize, frame.base + self.rules.procedures[frame.procedure].inputs);
        let slots = self.stack[first..first + self.rules.clauses[clause].slots].to_vec();
        Some(Attempt {
            clause,
            steps: frame.step as usize,
            slots,
            premises: self.premises.split_off(frame.kept.0 as usize),
        })
    }

    /// Keeps the clause in hand, which has failed, if it came at least as far as any before it.
    pub(super) fn note_failure(&mut self, frame: &mut Frame) {
        let Some(failed) = self.attempt(frame) else { return };
        // The later rule wins a tie, since a rule for a second operand comes after that for the first.
        let progress = |attempt: &Attempt| attempt.progress(self.rules, &self.records);
        if frame.nearest.as_ref().is_none_or(|nearest| progress(nearest) <= progress(&failed)) {
            frame.nearest = Some(Box::new(failed));
        }
    }

    /// Questions a finished judgment, whose outputs, if it has any, lie on the stack from `outputs` up.
    pub(super) fn record(&mut self, frame: &mut Frame, outputs: Option<usize>) -> Option<u32> {
        if outputs.is_some() && frame.height as usize > self.levels {
            self.premises.truncate(frame.kept.0 as usize);
            self.records.truncate(frame.kept.1 as usize);
            return None;
        }
        let attempt =
            if outputs.is_some() { self.attempt(frame) } else { frame.nearest.take().map(|nearest| *nearest) };
        let inputs = self.stack[frame.base..][..self.rules.procedures[frame.procedure].inputs]
            .iter()
            .flatten()
            .cloned()
            .collect();
        let outputs = outputs.map(|first| self.terms(first));
        self.records.push(Question { procedure: frame.procedure, inputs, wanted: Vec::new(), outputs, attempt });
        Some(self.records.len() as u32 - 1)
    }
}
