//! Moves through the run of any language's machine, forwards and backwards.

mod breakpoints;
mod guided;
mod parting;
mod repetition;
mod stats;
mod timeline;
mod tracer;
mod why;

pub use breakpoints::{Breakpoint, ConditionFailure, Scanner, Trigger};
pub use parting::{Parting, first_partings};
pub use repetition::period;
pub use stats::count_rules;
pub use timeline::Timeline;
pub use tracer::Tracer;
pub use why::{why, why_not};
