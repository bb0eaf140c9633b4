//! The bottom of a tall stack, which one entry hands to the next without copying it.

use super::value::Value;
use crate::engine::cow_vec::CowVec;
use crate::engine::heap::Traced;

/// How many values lie above the bottom after an audit. A step takes one off at most, so until the next audit
/// no rule can tell that there are more.
pub const EXPOSED: usize = 512;

#[derive(Clone)]
pub struct StackBottom {
    values: CowVec<Value>,
    count: usize,
}

impl Default for StackBottom {
    fn default() -> Self {
        Self { values: CowVec::new(Value::BLANK), count: 0 }
    }
}

impl StackBottom {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn top_first(&self) -> impl Iterator<Item = Value> {
        (0..self.count).rev().map(|index| *self.values.get(index))
    }

    /// Takes in the bottom of `stack`, and gives the rest.
    pub fn take_in(&mut self, stack: &[Value]) -> Vec<Value> {
        let (bottom, top) = stack.split_at(stack.len().saturating_sub(EXPOSED));
        for &value in bottom {
            self.values.set(self.count, value);
            self.count += 1;
        }
        let mut top = top.to_vec();
        self.expose(&mut top);
        top
    }

    /// Gives values back to `stack`, if it has run low.
    pub fn expose(&mut self, stack: &mut Vec<Value>) {
        let kept = self.count.saturating_sub(EXPOSED.saturating_sub(stack.len()));
        stack.splice(..0, (kept..self.count).map(|index| *self.values.get(index)));
        self.count = kept;
    }
}
