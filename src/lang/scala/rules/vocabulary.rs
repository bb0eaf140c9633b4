//! The words of the rule book, and those in which `:why not` talks about terms.

use crate::semantics::{Notation, TermKind, VALUE};

pub const NOTATION: Notation = Notation {
    metavariables: &["e", "v", "n", "b", "x", "f", "a", "s", "t", "τ", "C", "M", "σ", "Γ"],
    functions: &["dom", "constructor"],
    sorts: &[("v", VALUE), ("n", INTEGER), ("true", TRUE), ("false", FALSE), ("C(v₁, …, vₙ)", VARIANT)],
};

// Kinds of term.
pub const SUM: TermKind = TermKind { name: "a `+`", roles: &[LEFT, RIGHT] };
pub const DIFFERENCE: TermKind = TermKind { name: "a `-`", roles: &[LEFT, RIGHT] };
pub const EQUALITY: TermKind = TermKind { name: "an `==`", roles: &[LEFT, RIGHT] };
pub const COMPARISON: TermKind = TermKind { name: "a `<`", roles: &[LEFT, RIGHT] };
pub const CONDITIONAL: TermKind = TermKind { name: "an `if`", roles: &[CONDITION] };
pub const VAL: TermKind = TermKind { name: "a `val` declaration", roles: &[INITIALIZER] };
pub const LAZY_VAL: TermKind = TermKind { name: "a `lazy val` declaration", roles: &[] };
pub const VAR: TermKind = TermKind { name: "a `var` declaration", roles: &[INITIALIZER] };
pub const DEF: TermKind = TermKind { name: "a `def` declaration", roles: &[] };
pub const TRAIT: TermKind = TermKind { name: "a `trait` declaration", roles: &[] };
pub const DEREFERENCE: TermKind = TermKind { name: "a read of a cell", roles: &[CELL, CONTENTS] };
pub const FORCE: TermKind = TermKind { name: "a `force`", roles: &[FORCED] };
pub const ASSIGNMENT: TermKind = TermKind { name: "an assignment", roles: &[RIGHT] };
pub const CALL: TermKind = TermKind { name: "a call", roles: &[CALLEE, ARGUMENT] };
pub const MATCH: TermKind = TermKind { name: "a `match`", roles: &[SUBJECT] };

// Roles.
pub const CELL: &str = "the cell";
pub const LEFT: &str = "the left operand";
pub const RIGHT: &str = "the right operand";
pub const CONDITION: &str = "the condition";
pub const INITIALIZER: &str = "the initialiser";
pub const CONTENTS: &str = "what the cell holds";
pub const FORCED: &str = "the expression being forced";
pub const CALLEE: &str = "the callee";
pub const ARGUMENT: &str = "each argument";
pub const SUBJECT: &str = "the subject";

// Qualities.
pub const INTEGER: &str = "an integer";
pub const TRUE: &str = "`true`";
pub const FALSE: &str = "`false`";
pub const LAMBDA: &str = "a lambda";
pub const RECURSIVE: &str = "a function made by `def`";
pub const CONSTRUCTOR: &str = "a constructor";
pub const VARIANT: &str = "a constructor applied to values";
pub const THUNK: &str = "a thunk";
