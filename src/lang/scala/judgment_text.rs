//! Environments, memories and closures as the big-step rules write them.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::result_text::ResultStyle;
use super::syntax::{Program, Scala, Snapshot};
use super::value::Value::{self, *};
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Closure, NodeId, Print, TermPrinter};
use crate::semantics::words::clipped;
use crate::semantics::{ViewOptions, with_stack};

/// Writes values in brief, or in full so that they can be read back.
///
/// A closure holds an environment that holds closures, and a `def` holds itself. In brief, closures inside closures
/// are left out. In full, that of a `def` is `⟨rec f λx. e, σ⟩`, whose σ is without `f`.
pub struct JudgmentWriter<'a> {
    snapshot: &'a Snapshot<'a>,
    is_whole: bool,
    /// Each `def` can double the length of an environment, so the writing stops once no recorder would take it.
    room: Cell<usize>,
}

impl<'a> JudgmentWriter<'a> {
    pub fn new(snapshot: &'a Snapshot<'a>, is_whole: bool) -> Self {
        const MORE_THAN_RECORDED: usize = 33 << 20;
        Self { snapshot, is_whole, room: Cell::new(MORE_THAN_RECORDED) }
    }

    /// The same in full, for as long as a message can quote it.
    pub fn for_message(snapshot: &'a Snapshot<'a>) -> Self {
        Self { snapshot, is_whole: true, room: Cell::new(1000) }
    }

    fn most(&self, in_brief: usize) -> usize {
        if self.is_whole { usize::MAX } else { in_brief }
    }

    pub fn value_text(&self, v: Value) -> String {
        self.value(v, self.most(1))
    }

    /// In brief, the newest few cells.
    pub fn memory_text(&self) -> String {
        let heap = self.snapshot.heap;
        let describe = |a| format!("{} ↦ {}", heap.address(a), self.value_text(heap.get(a)));
        let mut cells: Vec<String> = heap.cells().take(self.most(6)).map(describe).collect();
        if !self.is_whole && heap.cells_allocated() as usize > cells.len() {
            cells.push("…".to_owned());
        }
        cells.reverse();
        format!("{{{}}}", cells.join(", "))
    }

    /// `levels` is how many closures deep to go.
    fn value(&self, v: Value, levels: usize) -> String {
        let snapshot = self.snapshot;
        let program = self.snapshot.program;
        let room = self.room.get();
        let text = with_stack(|| match v {
            _ if room == 0 => "…".to_owned(),
            Location(a) => snapshot.heap.address(a),
            Environment(env) => self.environment(env, levels),
            Function(_) if levels == 0 => "⟨λ…⟩".to_owned(),
            Function(f) => {
                let function = program[f.code].function();
                let parameters: Vec<&str> = function.parameters.iter().map(|&x| program.name(x)).collect();
                let own_name = function.signature.filter(|_| self.is_whole);
                let recursion = own_name.map(|(name, _)| format!("rec {} ", program.name(name))).unwrap_or_default();
                let env =
                    self.environment(if self.is_whole { outer_environment(snapshot, f) } else { f.env }, levels - 1);
                format!("⟨{recursion}λ{}. {}, {env}⟩", parameters.join(", "), self.code(function.body))
            }
            Thunk(e, env) => format!("({}, {})", self.code(e), self.environment(env, levels.saturating_sub(1))),
            Constructor(x) if self.is_whole => format!("constructor({})", program.spelling(x)),
            Variant(x, _) if self.is_whole => {
                let fields: Vec<String> =
                    v.fields(snapshot.heap).into_iter().map(|field| self.value(field, levels)).collect();
                format!("{}({})", program.spelling(x), fields.join(", "))
            }
            Variant(..) => {
                ResultStyle { budget: 80, constructor: Program::spelling, function: &|f| self.value(f, levels) }
                    .text(snapshot, v)
            }
            Int(_) | Bool(_) | Constructor(_) | Force(..) | Nothing => snapshot.brief_value(v),
        });
        self.room.set(room.saturating_sub(text.len()));
        text
    }

    fn code(&self, e: NodeId) -> String {
        let options = if self.is_whole {
            ViewOptions { budget: self.room.get(), ..ViewOptions::BRIEF }
        } else {
            ViewOptions::BRIEF
        };
        let text = TermPrinter::new(self.snapshot, &options).written(|printer| Scala::write_subject(printer, e)).text;
        clipped(&text, self.most(60))
    }

    fn environment(&self, env: Ref, levels: usize) -> String {
        let program = self.snapshot.program;
        let name = |x| if self.is_whole { program.spelling(x) } else { program.name(x) };
        let (all, is_complete) = bindings(self.snapshot, env, self.most(400));
        let mut seen = FxHashSet::default();
        let mut visible = all.into_iter().filter(|&(x, _)| seen.insert(name(x)));
        let binding = |(x, v)| format!("{} ↦ {}", name(x), self.value(v, levels));
        let mut texts: Vec<String> = visible.by_ref().take(self.most(40)).map(binding).collect();
        if !self.is_whole && (!is_complete || visible.next().is_some()) {
            texts.push("…".to_owned());
        }
        texts.reverse();
        format!("[{}]", texts.join(", "))
    }
}

/// The first `most` bindings of σ, newest first, and whether they are all. They are a function's parameters and
/// locals, and then the whole environment that its closure keeps behind its captures.
pub fn bindings(snapshot: &Snapshot, env: Ref, most: usize) -> (Vec<(BinderId, Value)>, bool) {
    let heap = snapshot.heap;
    let own_closure = |node: Ref| match heap.get(node) {
        Function(f) if f.env == node => Some(f),
        _ => None,
    };
    let mut nodes = Vec::new();
    let mut node = env;
    let mut is_complete = true;
    while node != Ref::NIL && nodes.len() < most {
        nodes.push(node);
        let kept = own_closure(node).map(|f| kept_environment(snapshot, f));
        is_complete &= kept != Some(None);
        node = kept.flatten().unwrap_or_else(|| heap.skip(node, 1));
    }
    let named = nodes.into_iter().filter_map(|node| snapshot.bindings(node, heap.skip(node, 1)).next());
    (named.collect(), is_complete && node == Ref::NIL)
}

/// The environment in which the closure was made.
pub fn outer_environment(snapshot: &Snapshot, f: Closure) -> Ref {
    kept_environment(snapshot, f).unwrap_or_else(|| snapshot.heap.skip(f.env, 1))
}

/// A closure that an earlier entry made has only the names that it uses.
fn kept_environment(snapshot: &Snapshot, f: Closure) -> Option<Ref> {
    let captures = snapshot.program[f.code].function().captures.len() as u32;
    if let Environment(whole) = snapshot.heap.nth(f.env, 1 + captures) { Some(whole) } else { None }
}
