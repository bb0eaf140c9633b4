//! Moves through the run of any language's machine, forwards and backwards.

mod breakpoints;
mod parting;
mod stats;
mod timeline;
mod tracer;
mod why;

pub use breakpoints::Breakpoint;
pub use parting::{Parting, first_partings};
pub use stats::count_rules;
pub use timeline::Timeline;
pub use tracer::Tracer;
pub use why::{why, why_not};
