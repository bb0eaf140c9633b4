//! LaTeX for pdflatex and mathpartir. The output is ASCII, so it needs no input encoding.

mod characters;
mod derivation;
mod environments;
mod figures;
mod paper;
mod rules;
mod sheet;
mod text;
mod trace;

pub use characters::Glyph;
pub use derivation::latex_derivation;
pub use paper::Paper;
pub use rules::{latex_rule_book, latex_rules};
pub use sheet::latex_sheet;
pub use trace::latex_trace;
