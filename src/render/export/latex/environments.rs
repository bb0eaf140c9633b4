//! Which environments get names in LaTeX.

use crate::semantics::Derivation;

/// A paragraph is cut short beyond some thousands of characters, which a tree that is to be read back cannot allow.
pub fn named(derivation: &Derivation) -> Derivation {
    const LONGEST_PARAGRAPH: usize = 6000;
    let short = derivation.with_named_contexts();
    let is_clipped = short.abbreviations.iter().any(|(_, text)| text.len() > LONGEST_PARAGRAPH);
    if derivation.is_whole && is_clipped { derivation.clone() } else { short }
}
