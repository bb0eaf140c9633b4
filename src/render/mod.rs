//! From the core's descriptions to text, JSON, LaTeX and HTML.

mod diagnostics;
pub mod export;
pub mod json;
pub mod layout;
mod page;
pub mod rule_book;
mod states;
mod steps;
mod trees;

pub use page::{Page, Screen, harmless, paint};
