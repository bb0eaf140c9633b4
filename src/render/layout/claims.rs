//! Lays a judgment out: on one line if it fits, and otherwise its context, its subject and its result in turn.

use super::fold::folded;
use super::measure::width;
use crate::semantics::{Claim, Markup};

/// `claim` after `heading`, which may be empty, in lines of `room` columns. Each part is folded to `height` lines.
pub fn claim_lines(heading: &Markup, claim: &Claim, room: usize, height: usize) -> Vec<Markup> {
    let context = claim.context.as_ref().map(|context| ("", Markup::from(format!("{context} ⊢"))));
    let result = (!claim.relation.is_empty()).then(|| (claim.relation, claim.result.clone()));
    let mut lines = vec![heading.clone()];
    let mut may_join = true;
    for (relation, part) in context.into_iter().chain([("", claim.subject.clone())]).chain(result) {
        let lead = Markup::from(relation).and(if relation.is_empty() || part.text.is_empty() { "" } else { " " });
        let indent = width(&lead.text);
        let part = folded(&part, room.saturating_sub(indent), height);
        let last = lines.pop().unwrap_or_default();
        let gap = if last.text.is_empty() || last.text.ends_with(' ') { "" } else { " " };
        match &part[..] {
            [only] if may_join && width(&last.text) + gap.len() + indent + width(&only.text) <= room => {
                lines.push(last.and(gap).then(&lead).then(only));
            }
            _ => {
                lines.extend((!last.text.is_empty()).then(|| last.part(0..last.text.trim_end().len())));
                let leads = [lead].into_iter().chain(std::iter::repeat(" ".repeat(indent).into()));
                lines.extend(leads.zip(&part).map(|(lead, line)| lead.then(line)));
                may_join = part.len() == 1;
            }
        }
    }
    lines
}
