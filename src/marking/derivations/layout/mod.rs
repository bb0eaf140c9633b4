//! The first stage of reading: from a page to trees of texts. It knows no language, and where the page leaves it
//! in doubt it asks only whether a text is a judgment, or a word a rule's name.

mod bars;
mod braces;
mod cells;
mod definitions;
pub mod doubts;
mod forest;
mod items;
mod labels;
mod latex;
mod lines;
mod lists;
pub mod page;
mod parts;
mod rows;
