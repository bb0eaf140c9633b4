//! Lays a term out over lines, as a formatter would, and folds it to fit a height.
//!
//! Both work from the cues that a printer leaves in its [`Markup`](crate::semantics::Markup), in passes over a flat
//! list. So they take linear time, never recurse, and know no language.

mod claims;
mod fold;
mod lines;
mod measure;
#[cfg(test)]
mod tests;

pub use claims::claim_lines;
pub use fold::folded;
pub use lines::laid_out;
pub use measure::{first_line, width};
