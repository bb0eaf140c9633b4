//! Describes steps as they are taken.

use crate::semantics::{Machine, Result, Rule, RunContext, State, Style, TraceStep, ViewOptions};

/// Follows one machine from step to step. It mirrors the Search rules with their repeats counted, so
/// that describing a step costs the same at any depth.
pub struct Tracer {
    options: ViewOptions,
    runs: Vec<(Rule, usize)>,
    depth: usize,
    /// The state last described, if no step has been taken since.
    previous: Option<State>,
    marks_products: bool,
}

impl Tracer {
    /// With `marks_products`, what each step produced is marked in its term.
    pub fn new(machine: &dyn Machine, options: ViewOptions, marks_products: bool) -> Self {
        let mut tracer = Self { options, runs: Vec::new(), depth: 0, previous: None, marks_products };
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
        TraceStep { number: machine.steps(), state: machine.view(&self.options), ..TraceStep::default() }
    }

    /// Takes a step, if there is one, and describes it unless `only` has rules and its chain has none of them.
    pub fn step(
        &mut self,
        machine: &mut dyn Machine,
        only: &[Rule],
        context: &mut RunContext,
    ) -> Result<Option<TraceStep>> {
        let before = self
            .previous
            .take()
            .or_else(|| (self.marks_products && only.is_empty()).then(|| machine.view(&self.options)));
        let mut printed: Vec<String> = Vec::new();
        let Some(rule) = machine.step(&mut RunContext::new(context.limits, &mut printed)) else { return Ok(None) };
        let is_shown =
            only.is_empty() || only.contains(&rule) || self.runs.iter().any(|(search, _)| only.contains(search));
        let rules = is_shown.then(|| self.runs.iter().copied().chain([(rule, 1)]).collect());
        self.mirror(machine, machine.kept_depth());
        printed.iter().for_each(|line| context.print(line));
        context.objection()?;
        let Some(rules) = rules else { return Ok(None) };
        let mut state = machine.view(&self.options);
        if let Some(before) = before {
            self.previous = Some(state.clone());
            mark_product(&before, &mut state);
        }
        Ok(Some(TraceStep { number: machine.steps(), rules, state, printed, write: machine.inspector().last_write() }))
    }
}

/// The context is the same before and after a step, so the product is what stands where the redex stood.
fn mark_product(before: &State, after: &mut State) {
    let Some(redex) = &before.redex else { return };
    let (mut prefix, mut suffix) = (&before.term.text[..redex.start], &before.term.text[redex.end..]);
    if let (Some(bare_prefix), Some(bare_suffix)) = (prefix.strip_suffix('('), suffix.strip_prefix(')')) {
        (prefix, suffix) = (bare_prefix, bare_suffix);
    }
    let product = after.term.text.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix));
    if let Some(product) = product.filter(|_| after.stack.is_none()) {
        after.term.marks.push((prefix.len()..prefix.len() + product.len(), Style::Product));
    }
}
