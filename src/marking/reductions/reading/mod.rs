//! Reads reductions as people write them. The text is cleaned of its typography, cut at its lines and arrows, and
//! gathered into problems. Nothing here judges a step.

mod arrows;
mod definitions;
mod gap;
mod lines;
mod parsers;
mod phrase;
mod problems;
mod terms;
mod vocabulary;

pub use arrows::{Claim, arrow_at};
pub use definitions::Definitions;
pub use lines::{Grouping, cleaned};
pub use parsers::{Parsers, Start};
pub use phrase::{Phrase, remarks_in};
pub use problems::{Problem, Work, WrittenStep, problems};
pub use terms::{Attempt, TermReader};
pub use vocabulary::Vocabulary;
