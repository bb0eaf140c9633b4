//! Reads reductions as people write them. The text is cleaned of its typography, cut at its lines and arrows, and
//! gathered into problems. Nothing here judges a step.

mod arrows;
mod gap;
mod lines;
mod parsers;
mod phrase;
mod problems;
mod trees;

pub use crate::marking::text::cleaned::Cleaned;
pub use crate::marking::text::labels::label;
pub use crate::marking::text::rule_names::{Given, RuleNames, same_name};
pub use arrows::arrow_at;
pub use lines::Grouping;
pub use parsers::{Parsers, Start};
pub use phrase::{Attempt, Phrase, Vocabulary, remarks_in};
pub use problems::{Problem, Work, WrittenStep, problems};
