//! The handouts' exercises on binding: free variables, substitution, renaming and lowering.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Dialect;
use super::syntax::terms::{Expr, Program, Snapshot, Tables, Term, descendants};
use crate::engine::heap::Heap;
use crate::engine::{BinderId, Builder, NodeId, Scope, Symbol, TermPrinter};
use crate::semantics::{BindingTool, Entry, Result, ViewOptions};

pub fn apply(dialect: &'static Dialect, tool: &BindingTool, entry: &Entry) -> Result<String> {
    let mut program = Program::new(Tables::new(dialect));
    let root = Builder::alone(&mut program, entry)?.root;
    let (renamed, replacement) = match tool {
        BindingTool::Free => {
            let names: Vec<&str> = free_variables(&program, root).into_iter().map(|name| &program[name]).collect();
            return Ok(if names.is_empty() { "no free variables".to_owned() } else { names.join(", ") });
        }
        BindingTool::Lower => (FxHashMap::default(), None),
        BindingTool::Rename => (numbered(&program, root), None),
        BindingTool::Substitute { replacement, variable } => {
            let replacement =
                Builder::alone(&mut program, &Entry { source: replacement.clone(), ..entry.clone() })?.root;
            let variable = program.intern(variable);
            (avoiding_capture(&program, root, variable, replacement), Some((variable, replacement)))
        }
    };
    let heap = Heap::default();
    let snapshot = Snapshot::still(&program, &heap);
    let mut printer = TermPrinter::new(&snapshot, &ViewOptions::DATA);
    let lowers = matches!(tool, BindingTool::Lower);
    printer.renamed = renamed;
    printer.replacement = replacement;
    printer.substitution.keeps_wrappers = !lowers;
    printer.type_names.unrolled = lowers;
    Ok(printer.term(Term::Code(root, Scope::OPEN)).term.text)
}

fn free_variables(program: &Program, root: NodeId) -> IndexSet<Symbol> {
    descendants(program, root)
        .filter_map(|node| if let Expr::Free(name) = program[node] { Some(name) } else { None })
        .collect()
}

/// `x0`, `x1`, … from left to right, passing over any that is free.
fn numbered(program: &Program, root: NodeId) -> FxHashMap<BinderId, String> {
    let free = free_variables(program, root);
    let names = (0..)
        .map(|number: u32| format!("x{number}"))
        .filter(|name| program.symbol(name).is_none_or(|name| !free.contains(&name)));
    descendants(program, root)
        .filter_map(|node| program[node].binders())
        .flat_map(|(binders, _)| binders)
        .zip(names)
        .collect()
}

/// Fresh names for just those binders that would capture a free variable of `replacement`.
fn avoiding_capture(
    program: &Program,
    root: NodeId,
    variable: Symbol,
    replacement: NodeId,
) -> FxHashMap<BinderId, String> {
    let at_risk = free_variables(program, replacement);
    let is_occurrence = |&node: &NodeId| matches!(program[node], Expr::Free(name) if name == variable);
    let mut occurrences: Vec<usize> =
        descendants(program, root).filter(is_occurrence).map(|node| program.span(node).start).collect();
    occurrences.sort_unstable();
    let holds_occurrence = |scope: NodeId| {
        let span = program.span(scope);
        occurrences
            .get(occurrences.partition_point(|&start| start < span.start))
            .is_some_and(|start| span.contains(start))
    };
    let (mut suffixes, mut given) = (FxHashMap::<Symbol, u32>::default(), FxHashSet::default());
    let mut fresh = |binder: BinderId| loop {
        let suffix = suffixes.entry(program[binder].name).or_default();
        *suffix += 1;
        let name = format!("{}{suffix}", program.name(binder));
        // `y` with 11 and `y1` with 1 are spelled alike.
        if program.symbol(&name).is_none() && given.insert(name.clone()) {
            return (binder, name);
        }
    };
    let scopes = descendants(program, root)
        .filter_map(|node| program[node].binders())
        .filter(|&(_, scope)| holds_occurrence(scope));
    scopes
        .flat_map(|(binders, _)| binders)
        .filter(|&binder| at_risk.contains(&program[binder].name))
        .map(&mut fresh)
        .collect()
}
