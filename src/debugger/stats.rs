//! Counts how often each rule fires.

use rustc_hash::FxHashMap;

use crate::semantics::{Machine, Result, Rule, RunContext, Stats};

/// Steps `machine` to step `until` or its end. The counts hold even if the context stops the run.
///
/// A Search rule counts once for each step that its frame is part of. That is added up when the frame
/// goes, so a step costs the same at any depth.
pub fn count_rules(machine: &mut dyn Machine, until: u64, context: &mut RunContext) -> (Stats, Result<()>) {
    let mut fired: FxHashMap<Rule, u64> = FxHashMap::default();
    let mut frames: Vec<(Rule, u64)> = Vec::new();
    let (mut kept, mut deepest) = (0, 0);
    let mut outcome = Ok(());
    loop {
        let now = machine.steps();
        deepest = deepest.max(machine.inspector().depth());
        let is_over = now >= until || machine.ending().is_some() || outcome.is_err();
        for (rule, since) in frames.drain(if is_over { 0 } else { kept }..) {
            *fired.entry(rule).or_default() += now - since;
        }
        if is_over {
            break;
        }
        frames.extend((kept..machine.search_depth()).filter_map(|level| Some((machine.search_rule(level)?, now))));
        if let Some(rule) = machine.step(context) {
            *fired.entry(rule).or_default() += 1;
        }
        kept = machine.kept_depth();
        outcome = context.after_step(machine.steps());
    }
    let mut fired: Vec<(Rule, u64)> = fired.into_iter().filter(|&(_, count)| count > 0).collect();
    fired.sort_by_key(|&(rule, count)| (std::cmp::Reverse(count), rule));
    (Stats { steps: machine.steps(), deepest, cells: machine.inspector().cells_allocated(), fired }, outcome)
}
