//! Describes steps as they are taken.

use crate::semantics::{Layout, Machine, Result, Rule, RunContext, TraceStep, ViewOptions};

/// Follows one machine from step to step. It mirrors the Search rules with their repeats counted, so
/// that describing a step costs the same at any depth.
pub struct Tracer {
    options: ViewOptions,
    runs: Vec<(Rule, usize)>,
    depth: usize,
}

impl Tracer {
    pub fn new(machine: &dyn Machine, options: ViewOptions) -> Self {
        let mut tracer = Self { options, runs: Vec::new(), depth: 0 };
        tracer.mirror(machine, 0);
        tracer
    }

    fn mirror(&mut self, machine: &dyn Machine, kept: usize) {
        while let Some((_, count)) = self.runs.last_mut().filter(|_| self.depth > kept) {
            let dropped = (*count).min(self.depth - kept);
            (*count, self.depth) = (*count - dropped, self.depth - dropped);
            self.runs.pop_if(|(_, count)| *count == 0);
        }
        for rule in (kept..machine.search_depth()).filter_map(|level| machine.search_rule(level)) {
            match self.runs.last_mut().filter(|(last, _)| *last == rule) {
                Some((_, count)) => *count += 1,
                None => self.runs.push((rule, 1)),
            }
            self.depth += 1;
        }
    }

    /// The state as it stands, with no step.
    pub fn start(&self, machine: &dyn Machine) -> TraceStep {
        let layout = self.options.layout;
        let place = (layout != Layout::OneLine).then(|| machine.inspector().place()).flatten();
        TraceStep { number: machine.steps(), state: machine.view(&self.options), layout, place, ..TraceStep::default() }
    }

    /// Takes a step, if there is one, and describes it unless `only` has rules and its chain has none of them.
    pub fn step(
        &mut self,
        machine: &mut dyn Machine,
        only: &[Rule],
        context: &mut RunContext,
    ) -> Result<Option<TraceStep>> {
        let mut printed: Vec<String> = Vec::new();
        let Some(rule) = machine.step(&mut RunContext::new(context.limits, &mut printed)) else { return Ok(None) };
        let is_shown =
            only.is_empty() || only.contains(&rule) || self.runs.iter().any(|(search, _)| only.contains(search));
        let rules = is_shown.then(|| self.runs.iter().copied().chain([(rule, 1)]).collect());
        self.mirror(machine, machine.kept_depth());
        printed.iter().for_each(|line| context.print(line));
        context.objection()?;
        let Some(rules) = rules else { return Ok(None) };
        Ok(Some(TraceStep { rules, printed, write: machine.inspector().last_write(), ..self.start(machine) }))
    }
}
