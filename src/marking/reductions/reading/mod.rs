//! Reads reductions as people write them. The text is cleaned of its typography, cut at its lines and arrows, and
//! gathered into problems. Nothing here judges a step.

mod arrows;
mod cleaned;
mod gap;
mod labels;
mod latex;
mod lines;
mod parsers;
mod phrase;
mod problems;
mod prose;
mod rewrite;
mod rule_names;
mod trees;
mod typography;

pub use arrows::arrow_at;
pub use cleaned::Cleaned;
pub use labels::label;
pub use lines::Grouping;
pub use parsers::{Parsers, Start};
pub use phrase::{Attempt, Phrase, Vocabulary, remarks_in};
pub use problems::{Problem, Work, WrittenStep, problems};
pub use rule_names::{Given, RuleNames, same_name};
