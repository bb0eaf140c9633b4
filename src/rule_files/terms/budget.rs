//! The work and the memory that a run may use.

use super::term::live_bytes;
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Limits, Result};

/// Work is counted in rules tried and parts of terms visited. A step of a rule file can cost any amount of it.
#[derive(Clone, Copy)]
pub struct Budget {
    pub limits: Limits,
    /// Memory in use that is not in terms.
    pub other_bytes: usize,
    spent: u64,
    most: u64,
    /// The memory in terms that are not this run's.
    foreign_bytes: usize,
}

impl Budget {
    const USUAL: u64 = 250_000_000;

    pub fn new(limits: Limits) -> Self {
        Self::of(
            limits.steps.saturating_mul(50_000).clamp(2_000_000, Self::USUAL).max(limits.steps / 4).min(limits.work),
            limits,
        )
    }

    pub fn of(work: u64, limits: Limits) -> Self {
        Self { limits, other_bytes: 0, spent: 0, most: work, foreign_bytes: live_bytes() }
    }

    /// The same, for a run that has done some work already, and has made terms that it still holds.
    pub fn after(self, spent: u64, held_bytes: usize) -> Self {
        Self { spent, foreign_bytes: self.foreign_bytes.saturating_sub(held_bytes), ..self }
    }

    /// About how much memory the run's own terms take.
    #[inline]
    pub fn held_bytes(&self) -> usize {
        live_bytes().saturating_sub(self.foreign_bytes)
    }

    pub fn left(&self) -> u64 {
        self.most.saturating_sub(self.spent)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.spent += work as u64;
        if self.spent > self.most {
            return Err(self.exhausted());
        }
        if self.held_bytes() + self.other_bytes > self.limits.memory_bytes() {
            return Err(self.limits.too_much_memory().hint("does a term keep growing, or a recursion never end?"));
        }
        Ok(())
    }

    #[cold]
    pub fn exhausted(&self) -> Diagnostic {
        let most = grouped(self.most);
        Diagnostic::limit(format!("the rules have not finished after {most} units of work"))
            .hint("does the program run for ever, or a term keep growing? A unit is about one rule tried, or one part of a term")
            .hint("the limit rises with `--max-steps N`, or `:set max-steps N` in the REPL")
    }
}
