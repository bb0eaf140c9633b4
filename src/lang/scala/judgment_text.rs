//! Environments, memories and closures as the big-step rules write them.

use rustc_hash::FxHashSet;

use super::result_text::ResultStyle;
use super::syntax::{Program, Snapshot, Term};
use super::value::Value::{self, *};
use crate::engine::heap::Ref;
use crate::engine::{Closure, NodeId, Scope};
use crate::semantics::words::clipped;

/// A closure holds an environment that holds closures, and a `def` holds itself. So only this many levels are written.
const LEVELS: usize = 2;

pub fn environment_text(snapshot: &Snapshot, env: Ref) -> String {
    environment(snapshot, env, LEVELS - 1)
}

pub fn value_text(snapshot: &Snapshot, v: Value) -> String {
    value(snapshot, v, LEVELS - 1)
}

/// The newest few cells.
pub fn memory_text(snapshot: &Snapshot) -> String {
    const SHOWN: usize = 6;
    let heap = snapshot.heap;
    let describe = |a| format!("{} ↦ {}", heap.address(a), value_text(snapshot, heap.get(a)));
    let mut cells: Vec<String> = heap.cells().take(SHOWN).map(describe).collect();
    if heap.cells_allocated() as usize > cells.len() {
        cells.push("…".to_owned());
    }
    cells.reverse();
    format!("{{{}}}", cells.join(", "))
}

fn value(snapshot: &Snapshot, v: Value, levels: usize) -> String {
    match v {
        Location(a) => snapshot.heap.address(a),
        Environment(env) => environment(snapshot, env, levels),
        Function(_) if levels == 0 => "⟨λ…⟩".to_owned(),
        Function(f) => {
            let function = snapshot.program[f.code].function();
            let parameters: Vec<&str> = function.parameters.iter().map(|&x| snapshot.program.name(x)).collect();
            let env = environment(snapshot, f.env, levels - 1);
            format!("⟨λ{}. {}, {env}⟩", parameters.join(", "), code(snapshot, function.body))
        }
        Thunk(e, env) => format!("({}, {})", code(snapshot, e), environment(snapshot, env, levels.saturating_sub(1))),
        Variant(..) => {
            ResultStyle { budget: 80, constructor: Program::spelling, function: &|f| value(snapshot, f, levels) }
                .text(snapshot, v)
        }
        _ => snapshot.brief_value(v),
    }
}

fn code(snapshot: &Snapshot, e: NodeId) -> String {
    clipped(&snapshot.brief(Term::Code(e, Scope::OPEN)), 60)
}

/// σ is a function's parameters and locals, and then the whole environment that its closure keeps behind its captures.
fn environment(snapshot: &Snapshot, env: Ref, levels: usize) -> String {
    const SEARCHED: usize = 400;
    const SHOWN: usize = 40;
    let heap = snapshot.heap;
    let own_closure = |node: Ref| match heap.get(node) {
        Function(f) if f.env == node => Some(f),
        _ => None,
    };
    let (mut nodes, mut node, mut is_whole) = (Vec::new(), env, true);
    while node != Ref::NIL && nodes.len() < SEARCHED {
        nodes.push(node);
        node = match own_closure(node).map(|f| kept_environment(snapshot, f)) {
            Some(Some(whole)) => whole,
            kept => {
                is_whole &= kept.is_none();
                heap.skip(node, 1)
            }
        };
    }
    let named = nodes.into_iter().filter_map(|node| snapshot.bindings(node, heap.skip(node, 1)).next());
    let mut seen = FxHashSet::default();
    let mut visible = named.filter(|&(x, _)| seen.insert(snapshot.program[x].name));
    let binding = |(x, v)| format!("{} ↦ {}", snapshot.program.name(x), value(snapshot, v, levels));
    let mut bindings: Vec<String> = visible.by_ref().take(SHOWN).map(binding).collect();
    if !is_whole || node != Ref::NIL || visible.next().is_some() {
        bindings.push("…".to_owned());
    }
    bindings.reverse();
    format!("[{}]", bindings.join(", "))
}

/// A closure that an earlier entry made has only the names that it uses.
fn kept_environment(snapshot: &Snapshot, f: Closure) -> Option<Ref> {
    let captures = snapshot.program[f.code].function().captures.len() as u32;
    if let Environment(whole) = snapshot.heap.nth(f.env, 1 + captures) { Some(whole) } else { None }
}
