//! Looks along a run for the state after a `-->*`. Comparing a state costs far more than a step, so most are ruled
//! out by what the machine knows of them.

use rustc_hash::FxHashSet;

use super::reading::Attempt;
use crate::marking::compare::compare;
use crate::marking::position::Position;
use crate::semantics::{Addresses, Diagnostic, Difference, Leaf, Limits, Mismatch, Result, Tree, ViewOptions};

/// What is left of an allowance for searching, in about the time it takes to print a byte.
pub struct Effort(usize);

impl Effort {
    const STEP: usize = 40;
    const PARSED_BYTE: usize = 40;

    pub fn for_text(length: usize) -> Self {
        Self(100_000_000 + 4 * Self::PARSED_BYTE * length)
    }

    /// Enough for some hundreds of states.
    pub fn slight() -> Self {
        Self(4_000_000)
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

    /// Finding one step of a relation, and keeping its state of so many nodes.
    pub fn spend_on_choice(&mut self, nodes: usize) -> Result<()> {
        self.spend(400 * (nodes + 20))
    }

    /// Steps taken in a batch are cheap, and one run is never cut short, but a file cannot ask for very many.
    pub fn spend_on_running(&mut self, steps: u64) {
        self.0 = self.0.saturating_sub(steps.min(10_000_000) as usize / 2);
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

/// What any state that is a given tree must satisfy.
struct Bounds {
    /// The magnitudes of the tree's numbers. A number that is being worked on is never inside an abbreviation.
    numbers: FxHashSet<u64>,
    height: usize,
}

impl Bounds {
    fn of(tree: &Tree) -> Self {
        let mut heights: Vec<usize> = Vec::with_capacity(tree.nodes.len());
        for node in &tree.nodes {
            heights.push(1 + node.children.iter().map(|&child| heights[child]).max().unwrap_or(0));
        }
        let leaves = tree.nodes.iter().filter(|node| node.children.is_empty());
        let numbers = leaves.filter_map(|leaf| leaf.label.parse().ok()).map(magnitude).collect();
        Self { numbers, height: heights[tree.root()] }
    }

    fn admit(&self, position: &Position) -> bool {
        let is_written = |&number: &f64| number.is_nan() || self.numbers.contains(&magnitude(number));
        let inspector = position.machine.inspector();
        inspector.depth() <= self.height && inspector.numbers_in_use().iter().all(is_written)
    }
}

fn magnitude(number: f64) -> u64 {
    number.abs().to_bits()
}

/// A state that was found, or else how the last one with the right term differs in its memory.
pub type Found = std::result::Result<(Position, Addresses), Option<(Mismatch, Position)>>;

/// The first state from `position` on that `target` describes.
pub fn seek(
    mut position: Position,
    target: &Attempt,
    addresses: &Addresses,
    (horizon, effort): (u64, &mut Effort),
) -> Result<Found> {
    let has = |leaf: Leaf| target.tree.nodes.iter().any(|node| node.leaf.as_ref() == Some(&leaf));
    let bounds = (!has(Leaf::Wildcard)).then(|| Bounds::of(&target.tree));
    // The machine's text is longer than the student's only by its spaces and names, and by functions that it writes out.
    let is_short = bounds.is_some() && !has(Leaf::Abbreviation) && !has(Leaf::Name);
    let spare =
        if is_short { 400 } else { 400 + 4 * position.program.as_ref().map_or(0, |program| program.text.len()) };
    let budget = if bounds.is_some() { 8 * target.excerpt.text().len() + spare } else { usize::MAX };
    let options = ViewOptions { budget: budget.min(ViewOptions::EXACT.budget), ..ViewOptions::EXACT };
    let mut rejected = FxHashSet::default();
    let mut near = None;
    loop {
        effort.spend(Effort::STEP)?;
        if bounds.as_ref().is_none_or(|bounds| position.shows_whole_state() || bounds.admit(&position)) {
            let state = position.written(&options);
            effort.spend(state.as_ref().map_or(options.budget, String::len))?;
            if position.shows_whole_state() && state.as_ref().is_some_and(|state| rejected.contains(state)) {
                // The run has come round, and will pass no other states.
                return Ok(Err(near));
            } else if let Some(state) = state.filter(|state| !rejected.contains(state)) {
                effort.spend_on_parsing(state.len())?;
                match compare(&target.tree, &position, addresses) {
                    Ok(addresses) => return Ok(Ok((position, addresses))),
                    Err(mismatch) if matches!(mismatch.kind, Difference::Cell(..)) => {
                        near = Some((mismatch, position.clone()))
                    }
                    Err(_) => drop(rejected.insert(state)),
                }
            }
        }
        if position.step().is_none() {
            return position.exceeded().map_or(Ok(Err(near)), Err);
        }
        if position.machine.steps() > horizon {
            return Err(Limits { steps: horizon, ..position.limits }.too_many_steps());
        }
    }
}
