//! From the core's descriptions to text, JSON, LaTeX and HTML.

pub mod export;
