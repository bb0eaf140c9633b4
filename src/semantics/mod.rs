//! What every language shares. Nothing here does I/O or knows a colour.

mod call_stack;
mod derivation;
mod diagnostic;
mod entry;
mod explainer;
mod formula;
mod inspector;
mod judge;
mod language;
mod lexicon;
mod limits;
mod machine;
mod markup;
mod preface;
mod rule;
mod rule_name;
mod rule_table;
mod run_context;
pub mod shrink;
mod source;
pub mod tree;
mod view;
pub mod words;

pub use call_stack::{MOST_PRINTED_LEVELS, with_parser_stack, with_stack};
pub use derivation::*;
pub use diagnostic::{Diagnostic, Fault, Result};
pub use entry::{Answer, Entry, Form};
pub use explainer::*;
pub use formula::{Formula, Notation, Role, lowered, phrases, primes, stem, subscript};
pub use inspector::*;
pub use judge::*;
pub use language::{BindingTool, Language, Template};
pub use lexicon::*;
pub use limits::Limits;
pub use machine::{Choice, Machine, Session};
pub use markup::{Cue, Group, Markup, Style};
pub use preface::*;
pub use rule::*;
pub use rule_name::Rule;
pub(crate) use rule_table::rules;
pub use rule_table::{NO_MEMORY, Premise, Statement};
pub use run_context::{Observer, RunContext, Silence};
pub use source::{Place, Source, Span, file_name, to_unix_line_ends};
pub use tree::*;
pub use view::{
    CellUse, CellView, Layout, MemoryMap, MemoryView, RecordView, Slot, StackView, State, Stats, TraceStep, ViewOptions,
};
