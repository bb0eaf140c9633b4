//! Recognises derivation trees, which are not marked, so that none is taken for a wrong reduction.

use super::arrows::{Arrow, arrows_in};
use crate::marking::text::cleaned::Cleaned;
use crate::marking::text::prose::{Prose, prose};
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::{Lexicon, Span};

const SIGNS: [&str; 12] =
    ["⇓", "⊢", "├─", "└─", "┌─", "\\infer", "\\frac", "\\dfrac", "\\cfrac", "\\AxiomC", "\\UnaryInfC", " |- "];

/// Whether the paragraph of `lines` is a derivation.
pub fn is_derivation(whole: &Cleaned, lines: &[Span], lexicon: &Lexicon, rules: &RuleNames) -> bool {
    let shape = |line: &Span| &whole.shape[line.clone()];
    let first_arrow =
        |line: &Span| arrows_in(whole, line, lexicon, rules).into_iter().find(|arrow: &Arrow| !arrow.is_weak);
    let left_side = |line: &Span| {
        let left = &whole.text[line.start..first_arrow(line)?.span.start];
        Some(left.replace(|next: char| next.is_whitespace() || "()".contains(next), "")).filter(|left| !left.is_empty())
    };
    lines.iter().enumerate().any(|(index, line)| {
        let has_sign = SIGNS.iter().any(|sign| shape(line).contains(sign) && !lexicon.symbols.contains(sign));
        if has_sign {
            return prose(shape(line), lexicon) != Prose::Surely;
        }
        let is_bar =
            ["---", "───", "___", "━━━"].iter().any(|bar| shape(line).contains(bar)) && first_arrow(line).is_none();
        let Some(conclusion) = lines.get(index + 1).filter(|_| is_bar).and_then(left_side) else { return false };
        // A bare line may only part two problems. In a tree, the premise is about a part of the conclusion.
        let premise = index.checked_sub(1).and_then(|above| left_side(&lines[above]));
        rules.is_label(whole.text[line.clone()].trim().trim_matches(['-', '─', '_', '━']))
            || premise.is_some_and(|premise| premise.len() < 2000 && conclusion.contains(&premise))
    })
}
