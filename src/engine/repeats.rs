//! Where each function has been written out, since a state of a recursion holds the same one many times.

use super::calculus::Closure;
use crate::semantics::Span;

#[derive(Default)]
pub(super) struct Repeats(Vec<(Closure, Span)>);

impl Repeats {
    /// Few enough to search one by one.
    const MOST: usize = 16;

    pub fn find(&self, closure: Closure) -> Option<Span> {
        self.0
            .iter()
            .find(|(known, _)| (known.code, known.env) == (closure.code, closure.env))
            .map(|(_, span)| span.clone())
    }

    pub fn add(&mut self, closure: Closure, span: Span) {
        if self.0.len() < Self::MOST {
            self.0.push((closure, span));
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
