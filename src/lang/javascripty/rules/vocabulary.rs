//! The words of the rule book, and those in which `:why not` talks about terms.

use crate::semantics::{Notation, RuleKind, TermKind, VALUE};

#[rustfmt::skip]
pub const NOTATION: Notation = Notation {
    metavariables: &[
        "e", "v", "n", "b", "str", "x", "f", "a", "lv", "le", "p", "τ", "T", "uop", "bop", "mut", "mode", "i", "j", "m",
        "E", "M", "Γ",
    ],
    functions: &["dom", "toNumber", "toBoolean", "toString", "redex", "bind", "location"],
    sorts: &[
        ("v", VALUE), ("b", VALUE), ("{ …, f: v, … }", VALUE), ("n", NUMBER), ("str", STRING), ("a", ADDRESS),
        ("true", TRUE), ("false", FALSE), ("null", NULL), ("typeerror", TYPE_ERROR),
        ("lv", LOCATION), ("*a", VARIABLE_LOCATION), ("a.f", FIELD_LOCATION), ("null.f", NULL_FIELD),
    ],
};

// Kinds of term.
pub const NEGATION: TermKind = TermKind { name: "a negation", roles: &[OPERAND] };
pub const NOT: TermKind = TermKind { name: "a `!`", roles: &[OPERAND] };
pub const CAST: TermKind = TermKind { name: "a cast", roles: &[OPERAND] };
pub const SEQUENCE: TermKind = TermKind { name: "a sequence", roles: &[LEFT, RIGHT] };
pub const AND: TermKind = TermKind { name: "an `&&`", roles: &[LEFT, RIGHT] };
pub const OR: TermKind = TermKind { name: "an `||`", roles: &[LEFT, RIGHT] };
pub const EQUALITY: TermKind = TermKind { name: "an equality test", roles: &[LEFT, RIGHT] };
pub const INEQUALITY: TermKind = TermKind { name: "a comparison", roles: &[LEFT, RIGHT] };
pub const SUM: TermKind = TermKind { name: "a `+`", roles: &[LEFT, RIGHT] };
pub const ARITHMETIC: TermKind = TermKind { name: "a `-`, `*` or `/`", roles: &[LEFT, RIGHT] };
pub const PRINT: TermKind = TermKind { name: "a `console.log`", roles: &[OPERAND] };
pub const CONDITIONAL: TermKind = TermKind { name: "a conditional", roles: &[CONDITION, BRANCH] };
pub const CONST: TermKind = TermKind { name: "a `const` declaration", roles: &[INITIALIZER, REST] };
pub const VAR: TermKind = TermKind { name: "a `var` declaration", roles: &[INITIALIZER, REST] };
pub const NAME: TermKind = TermKind { name: "a `name` declaration", roles: &[INITIALIZER, REST] };
pub const REF: TermKind = TermKind { name: "a `ref` declaration", roles: &[INITIALIZER, REST] };
pub const CALL: TermKind = TermKind { name: "a call", roles: &[CALLEE, ARGUMENT] };
pub const OBJECT: TermKind = TermKind { name: "an object literal", roles: &[FIELD] };
pub const FIELD_READ: TermKind = TermKind { name: "a field read", roles: &[OWNER] };
pub const ASSIGNMENT: TermKind = TermKind { name: "an assignment", roles: &[LEFT, RIGHT] };
pub const DEREFERENCE: TermKind = TermKind { name: "a read of a variable's cell", roles: &[CELL] };

// Roles.
pub const CELL: &str = "the cell";
pub const OPERAND: &str = "the operand";
pub const LEFT: &str = "the left operand";
pub const RIGHT: &str = "the right operand";
pub const CONDITION: &str = "the condition";
pub const BRANCH: &str = "each branch";
pub const INITIALIZER: &str = "the initialiser";
pub const REST: &str = "the rest";
pub const CALLEE: &str = "the callee";
pub const ARGUMENT: &str = "each argument";
pub const FIELD: &str = "each field";
pub const OWNER: &str = "the object";

// Qualities.
pub const NUMBER: &str = "a number";
pub const STRING: &str = "a string";
pub const TRUE: &str = "a true value";
pub const FALSE: &str = "a false value";
pub const NULL: &str = "`null`";
pub const ADDRESS: &str = "an address";
pub const TYPE_ERROR: &str = "the marker `typeerror`";
pub const FUNCTION: &str = "a function";
pub const NAMED: &str = "a function with a name of its own";
pub const ANONYMOUS: &str = "an anonymous function";
pub const BY_VALUE: &str = "a function whose parameters have no mode";
pub const BY_NAME: &str = "a function with a `name` parameter";
pub const BY_VAR: &str = "a function with a `var` parameter";
pub const BY_REF: &str = "a function with a `ref` parameter";
pub const LOCATION: &str = "a location value (`*a` or `a.f`)";
pub const VARIABLE_LOCATION: &str = "a variable's location `*a`";
pub const FIELD_LOCATION: &str = "a field's location `a.f`";
pub const NULL_FIELD: &str = "a field of `null`";
pub const HAS_THE_FIELDS: &str = "the address of an object with every field of the type";
pub const REDEX: &str = "a redex under its mode";
pub const FAILS: &str = "a term that steps to an error";
pub const JOINS: &str = "a string before a `+`";

pub const RAISES_TYPE_ERROR: RuleKind = RuleKind::Raise("typeerror");
pub const RAISES_NULL_ERROR: RuleKind = RuleKind::Raise("nullerror");
