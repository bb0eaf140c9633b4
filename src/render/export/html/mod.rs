//! A run as one self-contained web page.

mod document;
pub mod panels;

pub use document::{Stores, html_page};
