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
