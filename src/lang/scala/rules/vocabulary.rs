//! The words in which `:why not` talks about terms.

// Forms.
pub const SUM: &str = "a `+`";
pub const DIFFERENCE: &str = "a `-`";
pub const EQUALITY: &str = "an `==`";
pub const COMPARISON: &str = "a `<`";
pub const CONDITIONAL: &str = "an `if`";
pub const VAL: &str = "a `val` declaration";
pub const LAZY_VAL: &str = "a `lazy val` declaration";
pub const VAR: &str = "a `var` declaration";
pub const DEF: &str = "a `def` declaration";
pub const TRAIT: &str = "a `trait` declaration";
pub const DEREFERENCE: &str = "a read of a cell";
pub const FORCE: &str = "a `force`";
pub const ASSIGNMENT: &str = "an assignment";
pub const CALL: &str = "a call";
pub const MATCH: &str = "a `match`";

// Roles.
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
