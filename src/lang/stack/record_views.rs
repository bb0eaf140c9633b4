//! Keeps the views of records from one step of a trace to the next, since a step changes one record at most.

use std::rc::Rc;

use super::configuration::{Binding, CallRecord, Configuration};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::semantics::RecordView;

const SLOTS: usize = 64;

/// A view, with everything that it was made from.
struct Kept {
    view: Rc<RecordView>,
    record: Option<CallRecord>,
    bindings: Vec<Binding>,
    budget: usize,
}

#[derive(Default)]
pub struct RecordViews {
    slots: Vec<Option<Kept>>,
}

impl RecordViews {
    /// The record at `position`, with its last `items` bindings and each text within `budget`. `describe` makes the view if
    /// there is none, given how many bindings to leave out.
    pub fn get(
        &mut self,
        configuration: &Configuration,
        position: usize,
        (items, budget): (usize, usize),
        describe: impl FnOnce(usize) -> RecordView,
    ) -> Rc<RecordView> {
        let omitted = configuration.binding_count(position).saturating_sub(items);
        let record = position.checked_sub(1).map(|index| configuration.records[index]);
        let bindings = || configuration.bindings(position, omitted);
        self.slots.resize_with(SLOTS, || None);
        let slot = &mut self.slots[position % SLOTS];
        if let Some(kept) = slot
            && (kept.view.position, kept.view.omitted_bindings) == (position, omitted)
            && (kept.record, kept.budget) == (record, budget)
            && bindings().eq(kept.bindings.iter().copied())
        {
            return Rc::clone(&kept.view);
        }
        let view = Rc::new(describe(omitted));
        // After a collection, the same place in the heap can hold other captured bindings.
        let is_lasting =
            |(_, value): Binding| !matches!(value, Value::Closure(closure) if closure.captured != Ref::NIL);
        *slot = bindings().all(is_lasting).then(|| Kept {
            view: Rc::clone(&view),
            record,
            bindings: bindings().collect(),
            budget,
        });
        view
    }
}
