//! What the stack and the bindings hold.

use std::fmt;

use super::syntax::Program;
use crate::engine::heap::{Ref, Traced};

/// Its tag is a whole word: with a packed one it is copied at odd offsets, and each copy stalls the processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Value {
    Integer(i64),
    Boolean(bool),
    Closure(Closure),
}

/// The handout's `[i, B, Q]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closure {
    /// The position of the record in which to look for names next.
    pub link: u32,
    /// A list in the heap, tagged with symbols in rising order.
    pub captured: Ref,
    /// The `: Q ;` that made it.
    pub function: Program,
}

/// Wraps to the course's 63 bits.
pub fn wrapped(integer: i64) -> i64 {
    (integer << 1) >> 1
}

/// The handout's `toString`.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => integer.fmt(out),
            Self::Boolean(true) => out.write_str("True"),
            Self::Boolean(false) => out.write_str("False"),
            Self::Closure(_) => out.write_str("<Closure>"),
        }
    }
}

impl Traced for Value {
    const BLANK: Self = Self::Integer(0);

    fn pointer(self) -> Ref {
        match self {
            Self::Closure(closure) => closure.captured,
            _ => Ref::NIL,
        }
    }
}
