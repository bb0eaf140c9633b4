//! Finds that a run has come back to an earlier state without printing, and so never ends.

use crate::semantics::{Limits, Machine, RunContext, ViewOptions};

/// Only small states are compared, so that looking costs little beside running.
const SMALL: ViewOptions = ViewOptions { budget: 4000, items: 50, ..ViewOptions::SCREEN };

/// Each cell's address and contents, unless some are left out.
fn whole_memory(machine: &dyn Machine) -> Option<Vec<(String, Option<String>)>> {
    let memory = machine.view(&SMALL).memory.filter(|memory| memory.omitted == 0)?;
    let contents = |address: &str| machine.inspector().cell(address).filter(|text| !text.contains('…'));
    let cells: Vec<_> = memory.cells.iter().map(|cell| (cell.address.clone(), contents(&cell.address))).collect();
    cells.iter().all(|(_, contents)| contents.is_some()).then_some(cells)
}

/// The number of steps after which the state of `machine` comes again, if that is at most `most`.
pub fn period(machine: &dyn Machine, most: u64, limits: &Limits) -> Option<u64> {
    let term = machine.written(&SMALL, &[])?;
    let (mut probe, mut printed) = (machine.fork(), Vec::<String>::new());
    let mut has_written = false;
    for period in 1..=most {
        probe.step(&mut RunContext::new(*limits, &mut printed))?;
        if !printed.is_empty() || probe.inspector().cells_allocated() != machine.inspector().cells_allocated() {
            return None;
        }
        has_written = has_written || probe.inspector().last_write().is_some();
        let has_same_memory = || whole_memory(machine).is_some_and(|memory| Some(memory) == whole_memory(&*probe));
        if probe.written(&SMALL, &[])? == term && (!has_written || has_same_memory()) {
            return Some(period);
        }
    }
    None
}
