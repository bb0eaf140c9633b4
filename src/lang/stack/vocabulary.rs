//! The words of the rule book, and those in which `:why not` compares a rule with a configuration.

use crate::semantics::{Notation, TermKind};

#[rustfmt::skip]
pub const NOTATION: Notation = Notation {
    metavariables: &["S", "E", "T", "P", "Q", "R", "B", "C", "L", "c", "v", "x", "y", "s", "i", "j"],
    functions: &["toString", "fetch", "update", "merge"],
    sorts: &[
        ("∅", EMPTY), ("v :: S", NOT_EMPTY), ("x :: S", NOT_EMPTY), ("x :: ∅", ONE_DEEP), ("x :: y :: S", TWO_DEEP),
        ("True :: S", UNDER_TRUE), ("False :: S", UNDER_FALSE),
        ("[i, B, Q] :: S", UNDER_CLOSURE), ("[i, B, Q] :: ∅", LONE_CLOSURE),
        ("[i, L, R] :: E", IN_CALL), ("[j, L, R] :: E", IN_CALL), ("global", GLOBAL),
    ],
};

/// A configuration is of the kind of its next command.
pub const fn kind(name: &'static str) -> TermKind {
    TermKind { name, roles: &[STACK, ENVIRONMENT] }
}

pub const CONSTANT: TermKind = kind("a constant");
pub const FUNCTION: TermKind = kind("a function");
pub const PRINT: TermKind = kind("a print");
pub const TEXT: TermKind = kind("a debug text");
pub const NEGATION: TermKind = kind("a negation");
pub const CONDITIONAL: TermKind = kind("a conditional");
pub const LOOP: TermKind = kind("a loop");
pub const VARIABLE: TermKind = kind("a name");
pub const ASSIGNMENT: TermKind = kind("an assignment");
pub const CALLING: TermKind = kind("a call");
pub const RETURN: TermKind = kind("a `Return`");
pub const BODY_END: TermKind = kind("the end of a function's body");

pub const STACK: &str = "the stack";
pub const ENVIRONMENT: &str = "the environment";
pub const TOP: &str = "the top of the stack";
pub const SECOND: &str = "the value under the top";
pub const NAME: &str = "the name";

pub const EMPTY: &str = "empty";
pub const ONE_DEEP: &str = "exactly one value deep";
pub const TWO_DEEP: &str = "at least two values deep";
pub const INTEGER: &str = "an integer";
pub const ZERO: &str = "zero";
pub const BOOLEAN: &str = "a boolean";
pub const CLOSURE: &str = "a closure";
pub const LOCAL: &str = "a closure that links to the top record";
pub const VISIBLE: &str = "in scope";
pub const NOT_EMPTY: &str = "at least one value deep";
pub const UNDER_TRUE: &str = "topped by `True`";
pub const UNDER_FALSE: &str = "topped by `False`";
pub const UNDER_CLOSURE: &str = "topped by a closure";
pub const LONE_CLOSURE: &str = "a closure alone";
pub const IN_CALL: &str = "topped by a call's record";
pub const GLOBAL: &str = "the global bindings alone";
