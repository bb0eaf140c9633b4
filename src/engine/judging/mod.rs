//! Written judgments of the languages in Rust: reading them, judging one node, and deriving a goal.
//!
//! No rule is stated here. A node is judged by running the language's own arms on its conclusion, and answering what
//! they ask from the premises written above it.

mod conditions;
mod evaluation;
mod judge;
mod maps;
mod phrase;
mod remarks;
mod steps;
mod typing;
mod work;
mod workspace;
mod written;

pub use conditions::{Meanings, SideCondition};
pub use judge::{TermJudge, check_result};
pub use maps::WrittenMap;
pub use phrase::{LAMBDAS, LEXICON, Phrase};
pub use remarks::{Finding, false_condition, gives, object};
pub use workspace::{Environment, Judging, Workspace};
pub use written::{Relation, WrittenSide, WrittenState, WrittenStep, sides_of_step};
