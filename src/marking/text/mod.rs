//! What the readers of reductions and of derivations share: text without its typography, and the names of rules.

pub mod cleaned;
pub mod labels;
pub mod latex;
pub mod name_list;
pub mod prose;
pub mod rewrite;
pub mod rule_names;
pub mod typography;
