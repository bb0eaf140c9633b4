//! Plain descriptions of a machine's state, made on demand for the formatters.

use std::cell::OnceCell;
use std::rc::Rc;

use super::markup::Markup;
use super::rule_name::Rule;
use super::source::{Place, Span};

/// How a term that is too long for a line is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// On one line even so. A printer need leave no cues.
    #[default]
    OneLine,
    /// Over several, without the parts that the step has not touched if there are too many.
    Folded,
    Whole,
}

#[derive(Clone, Copy, Debug)]
pub struct ViewOptions {
    /// Write functions out, instead of as `[name]`.
    pub full_functions: bool,
    /// About how many characters a term may take before it is elided.
    pub budget: usize,
    /// The most cells, stack values, records or bindings to describe.
    pub items: usize,
    /// Declare the type names that the term mentions, so that it is a program of its own.
    pub self_contained: bool,
    pub layout: Layout,
}

impl ViewOptions {
    /// For a trace with each term on a line.
    pub const SCREEN: Self =
        Self { full_functions: false, budget: 2000, items: 8, self_contained: false, layout: Layout::OneLine };
    /// For a person following a run.
    pub const FOLDED: Self = Self { budget: 12_000, layout: Layout::Folded, ..Self::SCREEN };
    /// For a person who asks to see everything.
    pub const WHOLE: Self = Self { budget: 1_000_000, items: 200, layout: Layout::Whole, ..Self::SCREEN };
    /// For a term quoted in a sentence.
    pub const BRIEF: Self = Self { budget: 120, items: 4, ..Self::SCREEN };
    /// For a program reading a trace.
    pub const DATA: Self =
        Self { full_functions: true, budget: 20_000, items: 200, self_contained: true, ..Self::SCREEN };
    /// For comparing with what a student wrote.
    pub const EXACT: Self = Self { budget: 200_000, items: 2000, ..Self::SCREEN };
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// The term, or the remaining program, with the next redex marked, and what the last single step produced.
    pub term: Markup,
    /// The whole redex. The mark may cover only its head, as for a declaration.
    pub redex: Option<Span>,
    pub memory: Option<MemoryView>,
    pub stack: Option<StackView>,
}

/// A value in a box, and the cell it points to.
#[derive(Clone, Debug)]
pub struct Slot {
    pub name: String,
    pub text: String,
    pub target: Option<String>,
}

#[derive(Clone, Debug)]
pub struct CellView {
    pub address: String,
    /// The variable that first named it.
    pub name: Option<String>,
    pub text: String,
    /// An object's fields, or one nameless slot.
    pub slots: Vec<Slot>,
}

/// The newest cells, oldest first.
#[derive(Clone, Debug)]
pub struct MemoryView {
    pub cells: Vec<CellView>,
    /// Cells allocated but not listed.
    pub omitted: u64,
}

#[derive(Clone, Debug)]
pub struct StackView {
    /// Top first.
    pub values: Vec<String>,
    pub omitted_values: usize,
    /// Top first, ending with the global bindings. Gaps in the positions are records left out.
    pub records: Vec<Rc<RecordView>>,
}

#[derive(Clone, Debug)]
pub struct RecordView {
    pub position: usize,
    /// The link and the return program, which the global bindings lack.
    pub call: Option<(usize, String)>,
    pub bindings: Vec<Slot>,
    pub omitted_bindings: usize,
    /// Where the terminal's formatter keeps its line, since many steps in a row share one view.
    pub line: OnceCell<Markup>,
}

/// Memory with the names that lead to each cell.
pub struct MemoryMap {
    pub cells: Vec<CellUse>,
    pub omitted: u64,
}

pub struct CellUse {
    pub cell: CellView,
    pub names: Vec<String>,
    /// Those that lead to it in an outer call, or that another name hides.
    pub names_out_of_scope: Vec<String>,
    pub reachable: bool,
}

/// A state of a run, with the step that led to it.
#[derive(Clone, Debug, Default)]
pub struct TraceStep {
    pub number: u64,
    /// The step's chain, outermost first, with each run of one rule counted. Empty at step 0.
    pub rules: Vec<(Rule, usize)>,
    pub state: State,
    /// What the step printed.
    pub printed: Vec<String>,
    /// What the step wrote to memory, such as `a1 = 3`.
    pub write: Option<String>,
    pub layout: Layout,
    /// Where the next redex was written. Absent if the term stays on one line.
    pub place: Option<Place>,
}

impl TraceStep {
    pub const INNER_RULES: usize = 16;

    /// The chain as `A > B ×40 > C`. The middle of one that is long even so is left out.
    pub fn chain_text(&self) -> String {
        self.chain_keeping(Self::INNER_RULES)
    }

    /// The same, with at most `inner` rules after what is left out.
    pub fn chain_keeping(&self, inner: usize) -> String {
        const FOLD_FROM: usize = 3;
        let outer = inner.div_ceil(4);
        let mut text = String::with_capacity(24 * self.rules.len().min(outer + inner));
        for (index, &(rule, count)) in self.rules.iter().enumerate() {
            if index >= outer && index + inner < self.rules.len() {
                text.push_str(if index == outer { " > …" } else { "" });
                continue;
            }
            for _ in 0..if count < FOLD_FROM { count } else { 1 } {
                text.extend([if text.is_empty() { "" } else { " > " }, rule.name]);
            }
            if count >= FOLD_FROM {
                text.extend([" ×", itoa::Buffer::new().format(count)]);
            }
        }
        text
    }
}

/// What a run has done so far.
pub struct Stats {
    pub steps: u64,
    pub deepest: usize,
    pub cells: u64,
    /// How often each rule stood in a step's chain, most often first.
    pub fired: Vec<(Rule, u64)>,
}
