//! From the core's descriptions to text, JSON, LaTeX and HTML.

pub mod article;
mod diagnostics;
pub mod export;
pub mod gradescope;
pub mod json;
pub mod layout;
pub mod markdown;
pub mod outlines;
mod page;
pub mod rule_book;
mod rule_list;
pub mod sheet;
mod states;
mod steps;
mod trees;

pub use page::{Page, Screen, harmless, paint};
