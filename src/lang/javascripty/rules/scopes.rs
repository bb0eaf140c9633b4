//! Which dialects have a statement, by their features.

use crate::lang::javascripty::features::Feature::*;
use crate::lang::javascripty::features::Features;

pub type Scope = fn(Features) -> bool;

pub const ALL: Scope = |_| true;
pub const UNTYPED: Scope = |dialect| !dialect.has(Types);
pub const CONVERTING: Scope = |dialect| dialect.has(Conversions);
pub const TYPED: Scope = |dialect| dialect.has(Types);
pub const PURE: Scope = |dialect| !dialect.has(Memory);
pub const TYPED_PURE: Scope = |dialect| TYPED(dialect) && PURE(dialect);
pub const MEMORY: Scope = |dialect| dialect.has(Memory);
pub const CASTS: Scope = |dialect| dialect.has(Casts);
pub const LONE_MODE: Scope = |dialect| dialect.has(ModeBeforeName);
pub const UNCONVERTING: Scope = |dialect| !CONVERTING(dialect);
pub const OPERAND_ERRORS: Scope = |dialect| dialect.has(OperandErrors);
pub const COMPARING: Scope = |dialect| dialect.has(FunctionEquality);
pub const MODES: Scope = |dialect| dialect.has(ModeJudgments);
pub const MODES_PURE: Scope = |dialect| MODES(dialect) && PURE(dialect);
pub const MODES_MEMORY: Scope = |dialect| MODES(dialect) && MEMORY(dialect);
pub const LOCATIONS: Scope = |dialect| dialect.has(LocationRules);
pub const UNFOLDING: Scope = |dialect| dialect.has(UnfoldingCalls);
/// Any parameter can have a mode.
pub const ANY_MODE: Scope = |dialect| dialect.has(ModeAfterColon);
/// There are types, and the rules for functions and calls need not speak of modes.
pub const PLAIN_CALLS: Scope = |dialect| TYPED(dialect) && !ANY_MODE(dialect);
pub const NO_MODES: Scope = |dialect| !MODES(dialect);
pub const MEMORY_NO_MODES: Scope = |dialect| MEMORY(dialect) && !MODES(dialect);
pub const MEMORY_NO_LOCATIONS: Scope = |dialect| MEMORY(dialect) && !LOCATIONS(dialect);
/// `const` has a Search rule to itself.
pub const CONST_ALONE: Scope = |dialect| !MODES(dialect) && !LONE_MODE(dialect);
pub const TYPED_CONST_ALONE: Scope = |dialect| TYPED(dialect) && CONST_ALONE(dialect) && PURE(dialect);
/// Equality is only for types with no function in them.
pub const DATA_EQUALITY: Scope = |dialect| TYPED(dialect) && !COMPARING(dialect);
pub const PURE_DATA_EQUALITY: Scope = |dialect| DATA_EQUALITY(dialect) && PURE(dialect);
pub const MEMORY_DATA_EQUALITY: Scope = |dialect| DATA_EQUALITY(dialect) && MEMORY(dialect);
pub const TYPED_COMPARING: Scope = |dialect| TYPED(dialect) && COMPARING(dialect);
pub const ANY_MODE_MEMORY: Scope = |dialect| ANY_MODE(dialect) && MEMORY(dialect);
/// The typing environment gives no mode.
pub const TYPE_ALONE: Scope = |dialect| TYPED(dialect) && !ANY_MODE_MEMORY(dialect);
