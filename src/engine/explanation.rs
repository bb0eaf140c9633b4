//! The next step of a term machine, explained.

use super::heap::Ref;
use super::machine::{NEARBY_FRAMES, TermMachine};
use super::session::Complete;
use super::snapshot::{Center, Product, Scope, Site, Snapshot, Term};
use super::state::{Control, Frame, Halt};
use crate::semantics::{
    Candidate, Condition, Explainer, Explanation, Inspector, Limits, Machine, Reduction, Rule, RunContext, Silence,
    ViewOptions,
};

impl<C: Complete> Explainer for TermMachine<C> {
    fn explain(&self, limits: &Limits) -> Option<Explanation> {
        const MOST_SEARCHES: usize = 12;
        const OPTIONS: ViewOptions = ViewOptions { budget: 2000, ..ViewOptions::FOLDED };
        let (&frame, value) = self.redex()?;
        self.look(|before| {
            let mut store = self.store.clone();
            store.written = Ref::NIL;
            store.frames.push(frame);
            let (rule, control, marker) = match C::reduce(
                before.program,
                &mut store,
                frame,
                value,
                &mut RunContext::new(*limits, &mut Silence),
            ) {
                Ok((rule, control)) => (rule, control, None),
                Err(Halt { error, marker }) => (marker.and(error.rule)?, Control::Value(value), marker),
            };
            let product =
                Some(Product { level: before.frames.len(), position: None, was_there: false, declared: None });
            let after = Snapshot { heap: &store.heap, center: Center::Control(control), product, ..*before };
            let omitted = before.frames.len().saturating_sub(MOST_SEARCHES);
            let reduction = |level: usize| Reduction {
                rule: self.search_rule(level).unwrap_or(rule),
                before: before.markup(Term::Level(level), &OPTIONS),
                after: marker.map_or_else(
                    || after.markup(Term::Level(level), &OPTIONS),
                    |marker| self.error_term(before, marker, &OPTIONS),
                ),
            };
            let mut conditions = C::conditions(before, rule, &after);
            if let Control::Code(_, env) = control {
                conditions.extend(after.substitutions(env, self.will_call(None), frame.env));
            }
            let update =
                |cell: Ref| format!("[{} ↦ {}]", store.heap.address(cell), after.brief_value(store.heap.get(cell)));
            let updates: String =
                store.touched_cells(self.store.heap.cells_allocated()).into_iter().map(update).collect();
            conditions.extend((!updates.is_empty()).then(|| Condition::Fact(format!("M′ = M{updates}"))));
            Some(Explanation {
                reductions: (omitted..=before.frames.len()).map(reduction).collect(),
                omitted,
                conditions,
            })
        })
    }

    fn search_conditions(&self, level: usize) -> Vec<Condition> {
        self.look(|snapshot| C::search_conditions(snapshot, level))
    }

    fn other_names(&self, level: usize) -> Vec<Rule> {
        self.look(|snapshot| C::other_names(snapshot, level))
    }

    fn candidates(&self) -> Vec<Candidate> {
        let site = |(level, frame): (usize, &Frame<C>)| Site {
            node: frame.node,
            scope: Scope::of(frame.env),
            level: Some(level),
        };
        self.look(|snapshot| {
            self.levels().take(NEARBY_FRAMES).map(|level| C::candidate(snapshot, site(level))).collect()
        })
    }
}
