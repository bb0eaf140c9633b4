//! Looks along a run for the state after a `-->*`. Parsing a state costs far more than printing it,
//! so most are ruled out by their text.

use rustc_hash::FxHashSet;

use super::compare::{Addresses, matching};
use super::position::Position;
use super::sequence::Attempt;
use crate::semantics::{Diagnostic, Leaf, Limits, Result, ViewOptions};

/// What is left of one file's allowance for searching, in about the time it takes to print a byte.
pub struct Effort(usize);

impl Effort {
    const STEP: usize = 40;
    const PARSED_BYTE: usize = 40;

    pub fn for_text(length: usize) -> Self {
        Self(60_000_000 + 4 * Self::PARSED_BYTE * length)
    }

    fn spend(&mut self, amount: usize) -> Result<()> {
        self.0 = self.0.saturating_sub(amount);
        if self.is_spent() {
            return Err(Diagnostic::limit(
                "gave up looking for this term: the run goes on too long without reaching it",
            ));
        }
        Ok(())
    }

    pub fn spend_on_parsing(&mut self, length: usize) -> Result<()> {
        self.spend(Self::PARSED_BYTE * (length + Self::STEP))
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

/// The runs of digits in `text` that are not part of a name or an abbreviation.
fn numerals(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| !next.is_alphanumeric() && !matches!(next, '_' | '#' | '$'))
        .filter(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The first state from `position` on that `target` describes. Nothing if the run ends first.
pub fn seek(
    mut position: Position,
    target: &Attempt,
    addresses: &Addresses,
    (horizon, effort): (u64, &mut Effort),
) -> Result<Option<(Position, Addresses)>> {
    let nodes = &target.tree.nodes;
    let has = |leaf: Leaf| nodes.iter().any(|node| node.leaf.as_ref() == Some(&leaf));
    let (is_partial, has_memory) = (has(Leaf::Wildcard), has(Leaf::Memory));
    let text = target.excerpt.text();
    let known: FxHashSet<&str> = nodes.iter().flat_map(|node| numerals(&node.label)).chain(numerals(text)).collect();
    // The machine's text is longer than the student's only by its spaces and its choice of names.
    let budget = if is_partial { usize::MAX } else { 8 * text.len() + 400 };
    let options = ViewOptions { budget: budget.min(ViewOptions::EXACT.budget), ..ViewOptions::EXACT };
    let mut rejected = FxHashSet::default();
    loop {
        let state = position.written(&options);
        effort.spend(Effort::STEP + state.as_ref().map_or(options.budget, String::len))?;
        let is_plausible = |state: &String| is_partial || numerals(state).all(|numeral| known.contains(numeral));
        if let Some(state) = state.filter(|state| is_plausible(state) && !rejected.contains(state)) {
            effort.spend_on_parsing(state.len())?;
            if let Some(addresses) = matching(&target.tree, &position, addresses) {
                return Ok(Some((position, addresses)));
            }
            if !has_memory {
                rejected.insert(state);
            }
        }
        if position.step().is_none() {
            return position.exceeded().map_or(Ok(None), Err);
        }
        if position.machine.steps() > horizon {
            return Err(Limits { steps: horizon, ..position.limits }.too_many_steps());
        }
    }
}
