//! Memory as the next step sees it: its own cells first, then those that it can reach.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::calculus::Datum;
use super::heap::{Ref, Traced};
use super::inspect::Inspect;
use super::snapshot::{Center, Snapshot};
use super::state::Control;
use crate::semantics::{CellRole, CellsAtStep, ViewOptions};

/// How many cells a page shows until it is asked for more.
const CELLS_IN_VIEW: usize = 12;

/// A breadth-first search of the heap, which gives up once it has enough cells or has gone on too long.
struct CellSearch {
    cells: IndexMap<Ref, CellRole>,
    visited: FxHashSet<Ref>,
    most: usize,
    visits_left: usize,
}

impl CellSearch {
    fn has_given_up(&self) -> bool {
        self.cells.len() >= self.most || self.visits_left == 0
    }

    fn note(&mut self, value: impl Datum, role: CellRole) {
        if let Some((cell, _)) = value.as_location().filter(|&(cell, _)| cell != Ref::NIL) {
            self.cells.entry(cell).or_insert(role);
        }
    }

    /// Notes the cells that `values`, and then the list `env`, lead to.
    fn follow<C: Inspect>(&mut self, snapshot: &Snapshot<C>, values: &[C::Value], env: Ref) {
        values.iter().for_each(|&value| self.note(value, CellRole::Reachable));
        let mut lists: VecDeque<Ref> = values.iter().map(|value| value.pointer()).chain([env]).collect();
        self.visits_left = self.visits_left.saturating_sub(1);
        while let Some(list) = lists.pop_front() {
            for node in snapshot.heap.iter(list) {
                if self.has_given_up() {
                    return;
                }
                if !self.visited.insert(node) {
                    break;
                }
                self.visits_left -= 1;
                let value = snapshot.heap.get(node);
                self.note(value, CellRole::Reachable);
                lists.push_back(value.pointer());
            }
        }
    }
}

impl<C: Inspect> Snapshot<'_, C> {
    /// At most `most` cells. One is called unreachable only if the search came to its end without meeting it.
    pub(super) fn cells_at_step(&self, most: usize, globals: Ref) -> CellsAtStep {
        const VISITS_FOR_A_CELL: usize = 100;
        let visits_left = most.saturating_mul(VISITS_FOR_A_CELL);
        let mut search = CellSearch { cells: IndexMap::new(), visited: FxHashSet::default(), most, visits_left };
        match self.center {
            Center::Redex(frame, value) => {
                if let Some(location) = C::assignee(&frame) {
                    search.note(location, CellRole::Written);
                } else if C::reads_cell(self.program, &frame, value) {
                    search.note(value, CellRole::Read);
                }
                search.follow(self, &[frame.held, value], Ref::NIL);
                search.follow(self, &[], frame.env);
            }
            Center::Control(Control::Value(value)) => search.follow(self, &[value], Ref::NIL),
            Center::Control(Control::Code(_, env)) => search.follow(self, &[], env),
        }
        for frame in self.frames.iter().rev() {
            if search.has_given_up() {
                break;
            }
            search.follow(self, &[frame.held], frame.env);
        }
        search.follow(self, &[], globals);
        let is_complete = !search.has_given_up();
        let CellSearch { mut cells, visited, .. } = search;
        for cell in self.heap.cells().take(most) {
            let is_garbage = is_complete && !visited.contains(&cell);
            cells.entry(cell).or_insert(if is_garbage { CellRole::Unreachable } else { CellRole::Reachable });
        }
        cells.truncate(most);
        // Within one role the addresses keep their order, so that boxes do not jump about from step to step.
        let place = |role: &CellRole| match role {
            CellRole::Read | CellRole::Written => 0,
            CellRole::Reachable => 1,
            CellRole::Unreachable => 2,
        };
        let mut cells = Vec::from_iter(cells);
        for screenful in cells.chunks_mut(CELLS_IN_VIEW) {
            screenful.sort_by_key(|(cell, role)| (place(role), self.heap.number(*cell)));
        }
        let omitted = u64::from(self.heap.cells_allocated()) - cells.len() as u64;
        let options = ViewOptions { items: 12, ..ViewOptions::FOLDED };
        let views = cells.into_iter().map(|(cell, role)| (self.cell_view(cell, &options), role));
        CellsAtStep { cells: views.collect(), omitted }
    }
}
