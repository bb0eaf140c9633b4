//! Describes memory: its cells, and the names that lead to each.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::calculus::{BinderId, Datum, Symbol};
use super::heap::{Ref, Traced};
use super::inspect::Inspect;
use super::snapshot::{Center, Snapshot};
use super::state::MachineState;
use crate::semantics::words::clipped;
use crate::semantics::{CellUse, CellView, MemoryMap, MemoryView, Slot, ViewOptions};

/// How a value is reached: `o.next`, perhaps from inside the function or data called `inside`.
#[derive(Clone)]
struct Path {
    text: String,
    inside: Option<String>,
}

impl<C: Inspect> Snapshot<'_, C> {
    pub(super) fn cell_view(&self, cell: Ref, options: &ViewOptions) -> CellView {
        let options = ViewOptions { budget: options.budget / 10, ..*options };
        let contents = self.heap.get(cell);
        let text = self.value_text(contents, &options);
        let slot = |name: &str, text: String, value: C::Value| Slot {
            name: name.to_owned(),
            text,
            target: value.as_location().map(|(cell, _)| self.heap.address(cell)),
        };
        let fields =
            C::parts(self, contents).into_iter().filter_map(|(name, value)| Some((name?, value))).take(options.items);
        let mut slots: Vec<Slot> =
            fields.map(|(name, value)| slot(&self.program[name], self.brief_value(value), value)).collect();
        if slots.is_empty() {
            slots.push(slot("", text.clone(), contents));
        }
        let name = Some(BinderId(self.heap.tag(cell))).filter(|&binder| binder != BinderId::NONE);
        CellView {
            address: self.heap.address(cell),
            name: name.map(|binder| self.program.name(binder).to_owned()),
            text,
            slots,
        }
    }

    pub(super) fn newest_cells(&self, most: usize) -> (Vec<Ref>, u64) {
        let mut cells: Vec<Ref> = self.heap.cells().take(most).collect();
        cells.reverse();
        let omitted = u64::from(self.heap.cells_allocated()) - cells.len() as u64;
        (cells, omitted)
    }

    pub(super) fn memory_view(&self, options: &ViewOptions) -> MemoryView {
        let (cells, omitted) = self.newest_cells(options.items);
        MemoryView { cells: cells.into_iter().map(|cell| self.cell_view(cell, options)).collect(), omitted }
    }

    /// The memory between two entries, when `named` are all the variables there are.
    pub(super) fn memory_map(&self, named: &[(BinderId, C::Value)], globals: Ref) -> MemoryMap {
        self.memory_map_with(named, &[], globals)
    }

    /// The variables to start from are `named`, which are in scope, and `others`. The shadowed ones in `globals` reach nothing.
    pub(super) fn memory_map_with(
        &self,
        named: &[(BinderId, C::Value)],
        others: &[(BinderId, C::Value)],
        globals: Ref,
    ) -> MemoryMap {
        const MOST_CELLS: usize = 1000;
        let center = match &self.center {
            Center::Redex(frame, value) => [frame.env, frame.held.pointer(), value.pointer()],
            Center::Control(_) => [Ref::NIL; 3],
        };
        let variables = named.iter().chain(others).map(|(_, value)| value.pointer());
        let roots = variables.chain(MachineState::frame_roots(self.frames)).chain(center);
        let reachable = self.heap.reachable(roots, globals);
        let mut names = self.names_of_cells(named);
        let mut other_names = self.names_of_cells(others);
        let (cells, omitted) = self.newest_cells(MOST_CELLS);
        let describe = |cell: Ref| {
            let names = names.remove(&cell).unwrap_or_default();
            let mut names_out_of_scope = other_names.remove(&cell).unwrap_or_default();
            names_out_of_scope.retain(|name| !names.contains(name));
            let reachable = reachable.contains(cell);
            CellUse { cell: self.cell_view(cell, &ViewOptions::SCREEN), names, names_out_of_scope, reachable }
        };
        MemoryMap { cells: cells.into_iter().map(describe).collect(), omitted }
    }

    /// Searches breadth first, so that the shortest paths are the ones listed.
    fn names_of_cells(&self, named: &[(BinderId, C::Value)]) -> FxHashMap<Ref, Vec<String>> {
        const MOST_VISITS: usize = 200_000;
        const MOST_NAMES: usize = 8;
        let variable =
            |binder: BinderId, inside: Option<String>| Path { text: self.program.name(binder).to_owned(), inside };
        let mut pending: VecDeque<(Path, C::Value)> =
            named.iter().map(|&(binder, value)| (variable(binder, None), value)).collect();
        let mut names: FxHashMap<Ref, Vec<String>> = FxHashMap::default();
        let mut expanded: FxHashSet<Ref> = FxHashSet::default();
        for _ in 0..MOST_VISITS {
            let Some((path, value)) = pending.pop_front() else { break };
            if let Some((cell, field)) = value.as_location() {
                let mut name = field
                    .map_or(path.text.clone(), |field| format!("{} (its field {})", path.text, &self.program[field]));
                let known = names.entry(cell).or_default();
                // `x in f` is worth listing only where `x` alone does not lead to the cell.
                if !known.contains(&name) {
                    name.extend(path.inside.iter().map(|holder| format!(" in {holder}")));
                }
                if known.len() < MOST_NAMES && !known.contains(&name) {
                    known.push(name);
                }
            }
            let contents = value.as_location().map(|(cell, _)| self.heap.get(cell));
            // A variable's cell is looked into under each of its names, so that all of them show on an object it holds.
            if let Some(contents) = contents.filter(|contents| contents.as_location().is_some()) {
                pending.push_front((path, contents));
            } else if !expanded.insert(value.pointer()) {
            } else if let Some(contents) = contents {
                pending.push_back((path, contents));
            } else if let Some(closure) = value.as_function() {
                let holder = path.inside.unwrap_or(path.text);
                let captured = self.bindings(self.heap.skip(closure.env, 1), Ref::NIL);
                pending.extend(captured.map(|(binder, value)| (variable(binder, Some(holder.clone())), value)));
            } else {
                let step = |field: Option<Symbol>| match field {
                    Some(field) => {
                        Path { text: clipped(&format!("{}.{}", path.text, &self.program[field]), 40), ..path.clone() }
                    }
                    None => path.clone(),
                };
                pending.extend(C::parts(self, value).into_iter().map(|(field, part)| (step(field), part)));
            }
        }
        names
    }

    /// Whether `path`, such as `x`, `a1` or `o.next.f`, covers `location`. `look_up` finds a variable.
    pub(super) fn covers(
        &self,
        path: &str,
        location: (Ref, Option<Symbol>),
        look_up: impl Fn(&str) -> Option<C::Value>,
    ) -> bool {
        let (cell, field) = location;
        let is_address =
            |name: &str| name.strip_prefix('a').is_some_and(|digits| digits.parse() == Ok(self.heap.number(cell)));
        let is_called = |name: &str| is_address(name) || self.program.name(BinderId(self.heap.tag(cell))) == name;
        let is_field = |name: &str| field.is_some_and(|field| &self.program[field] == name);
        // The object that a value leads to, through a variable's cell if it is one.
        let object = |value: C::Value| {
            let cell = value.as_location()?.0;
            Some(self.heap.get(cell).as_location().map_or(cell, |(object, _)| object))
        };
        let follow = |path: &str| {
            let mut names = path.split('.');
            let start = look_up(names.next()?)?;
            names.try_fold(start, |value, name| {
                let fields = C::parts(self, self.heap.get(object(value)?));
                fields.into_iter().find(|(field, _)| *field == self.program.symbol(name)).map(|(_, value)| value)
            })
        };
        match path.rsplit_once('.') {
            Some((owner, name)) => {
                is_field(name) && (owner.is_empty() || is_called(owner) || follow(owner).and_then(object) == Some(cell))
            }
            None => {
                let is_it = |named: (Ref, Option<Symbol>)| named == location || named == (cell, None);
                is_called(path) || follow(path).and_then(Datum::as_location).is_some_and(is_it)
            }
        }
    }
}
