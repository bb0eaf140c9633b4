//! The code and the heap that the texts of one node are read into, and what a language must offer for that.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::maps::WrittenMap;
use super::phrase::Phrase;
use super::written::{Relation, WrittenSide};
use crate::engine::big_steps::Evaluator;
use crate::engine::builder::{Bindings, Builder, Reading, Unit};
use crate::engine::calculus::{BinderId, Mode, NodeId, TypeId};
use crate::engine::checker::{Checker, Question};
use crate::engine::heap::{Ref, Traced};
use crate::engine::lineage::EntryId;
use crate::engine::outline::{Origin, Outline, is_address};
use crate::engine::program::{Program, Redeclaration};
use crate::engine::session::Complete;
use crate::engine::snapshot::Snapshot;
use crate::engine::state::MachineState;
use crate::semantics::{Diagnostic, Fault, Leaf, Limits, Result, Rule, Tree, TreeId, with_stack};

/// What a language adds to its arms so that its written judgments can be judged.
pub trait Judging: Complete {
    /// The words that are a type or a value in every program.
    const WORDS: &[&str];

    /// Parses the builder's text as a term, or as a statement.
    fn read_term(builder: &mut Builder<Self>) -> Result<NodeId>;

    fn read_type(workspace: &mut Workspace<Self>, phrase: &Phrase) -> Result<TypeId>;

    /// Whether what [`Self::read_term`] gave only declares, so that its judgments give a context or an environment.
    fn is_statement(program: &Program<Self>, node: NodeId) -> bool;

    /// A term, or a statement without those that follow it.
    fn outline_subject(outline: &mut Outline<Self>, node: NodeId) -> TreeId;

    /// How many times a rule about `node` repeats its premise "for each i".
    fn repetitions(program: &Program<Self>, node: NodeId) -> Option<usize>;

    fn has_relation(program: &Program<Self>, relation: Relation) -> bool;

    fn are_same_type(program: &Program<Self>, first: TypeId, second: TypeId) -> bool;

    /// The types that a context tells of without declaring them, each by its name and a declaration.
    fn implied_types(context: &WrittenMap) -> Vec<(String, String)>;

    /// Hands `question` to the typing rules.
    fn answer(checker: &mut Checker<Self>, question: Question) -> Result<TypeId>;

    /// The value that the code at `node` is, as it stands.
    fn value_of(program: &Program<Self>, store: &mut MachineState<Self>, node: NodeId, env: Ref)
    -> Option<Self::Value>;

    /// What `a1` and `*a1` stand for in a term.
    fn cell_values(cell: Ref) -> (Option<Self::Value>, Self::Value);

    /// The value that `word` stands for in a state where nothing declares it, given the token `before` it.
    fn constant(program: &mut Program<Self>, before: &str, word: &str) -> Option<Self::Value>;

    /// The errors that a whole state can step to.
    fn error_markers(program: &Program<Self>) -> &'static [&'static str];

    /// The side judgment that `phrase` states, if it states one.
    fn side_judgment(program: &Program<Self>, phrase: &Phrase) -> Option<Result<WrittenSide>>;

    /// A value of the big steps. That of a statement is an environment.
    fn read_value(workspace: &mut Workspace<Self>, phrase: &Phrase, is_of_statement: bool) -> Result<Self::Value>;

    /// A value that an environment of the big steps binds to `name`, on top of `earlier`.
    fn read_bound_value(
        workspace: &mut Workspace<Self>,
        _name: &str,
        phrase: &Phrase,
        _earlier: &Environment,
    ) -> Result<Self::Value> {
        Self::read_value(workspace, phrase, false)
    }

    fn outline_value(outline: &mut Outline<Self>, value: Self::Value) -> TreeId;

    /// The value as a judgment of the big steps has it, in full.
    fn value_text(snapshot: &Snapshot<Self>, value: Self::Value) -> String;

    /// The bindings of `env` that no other hides.
    fn visible_bindings<'a>(evaluator: &Evaluator<'a, Self>, env: Self::Env) -> Vec<(&'a str, Self::Value)>;

    /// The other big-step rules that fit wherever `rule` does with these premises.
    fn overlapping(rule: Rule, premises: &[Self::Value]) -> Vec<Rule>;

    /// See [`Meanings::calculate`](super::Meanings::calculate).
    fn calculate(calculation: &Phrase, limits: Limits) -> Option<String>;

    /// See [`Meanings::has_quality`](super::Meanings::has_quality).
    fn has_quality(workspace: &mut Workspace<Self>, subject: &Phrase, quality: &str) -> Option<bool>;
}

/// Names in scope for the parser, and the list of their values.
#[derive(Clone)]
pub struct Environment {
    pub scope: Bindings,
    pub list: Ref,
}

impl Default for Environment {
    fn default() -> Self {
        Self { scope: Bindings::default(), list: Ref::NIL }
    }
}

/// Cells and their contents.
pub type Memory<V> = Vec<(Ref, V)>;

pub struct Workspace<C: Judging> {
    pub program: Program<C>,
    pub store: MachineState<C>,
    pub limits: Limits,
    /// A cell for each address that is written anywhere in the node.
    cells: FxHashMap<String, Ref>,
    last_entry: Option<EntryId>,
}

impl<C: Judging> Workspace<C> {
    pub(super) fn new(tables: C::Tables, limits: Limits, redeclaration: Redeclaration) -> Self {
        let mut program = Program::new(tables);
        program.read_judgments(redeclaration);
        Self { program, store: MachineState::default(), limits, cells: FxHashMap::default(), last_entry: None }
    }

    /// Gives `build` a parser's scope for the text of `phrase`.
    pub fn parse<T>(
        &mut self,
        phrase: &Phrase,
        scope: &Bindings,
        reading: Reading,
        build: impl FnOnce(Builder<C>) -> Result<T>,
    ) -> Result<T> {
        if phrase.is_empty() {
            return Err(phrase.error("a part of the judgment is missing here"));
        }
        let mut scope = scope.clone();
        scope.entry = self.last_entry;
        phrase.parsed(self.limits, |entry| {
            let mut builder = Builder::new(&mut self.program, scope, entry);
            builder.reading = reading;
            self.last_entry = builder.scope.entry;
            build(builder)
        })
    }

    pub fn term(&mut self, phrase: &Phrase, scope: &Bindings, reading: Reading) -> Result<Unit> {
        self.parse(phrase, scope, reading, |mut builder| {
            let root = C::read_term(&mut builder)?;
            Ok(builder.into_unit(root))
        })
    }

    /// A value that is written as a term.
    pub fn value(&mut self, phrase: &Phrase, environment: &Environment) -> Result<C::Value> {
        let root = self.term(phrase, &environment.scope, Reading::RUNNABLE)?.root;
        let value = C::value_of(&self.program, &mut self.store, root, environment.list);
        value.ok_or_else(|| phrase.error(format!("{} is not a value", phrase.quoted())))
    }

    /// Declares each type that `words` mention and for which `declaration` has a text, after those that it mentions.
    pub(super) fn declare_types<'w>(
        &mut self,
        words: impl Iterator<Item = &'w str>,
        declaration: &impl Fn(&str) -> Option<String>,
        met: &mut FxHashSet<String>,
    ) {
        for word in words {
            if met.contains(word) {
                continue;
            }
            let Some(Ok(phrase)) = declaration(word).map(Phrase::made) else { continue };
            met.insert(word.to_owned());
            let mentioned: Vec<&str> = phrase.tokens().collect();
            with_stack(|| self.declare_types(mentioned.into_iter(), declaration, met));
            // One that does not parse leaves its type unknown, and the rules then say so.
            drop(self.term(&phrase, &Bindings::default(), Reading::Program));
        }
    }

    /// Makes a cell for each address in `phrases`, if the language has a memory.
    pub(super) fn allocate_cells<'p>(&mut self, phrases: impl Iterator<Item = &'p Phrase>) {
        const MOST: u32 = 1 << 30;
        let addresses =
            phrases.flat_map(Phrase::tokens).filter(|word| is_address(word) && C::has_memory(&self.program));
        let numbers: BTreeSet<u32> = addresses.filter_map(|address| address[1..].parse().ok()).collect();
        for number in numbers.into_iter().filter(|&number| number < MOST) {
            self.cells.insert(format!("a{number}"), self.store.heap.allocate_cell_at(number, Traced::BLANK));
        }
    }

    pub fn cell(&self, address: &Phrase) -> Result<Ref> {
        let refuse = || address.error(format!("{} is not an address such as `a1`", address.quoted()));
        self.cells.get(address.text()).copied().ok_or_else(refuse)
    }

    pub fn bind(&mut self, environment: &mut Environment, name: &str, value: C::Value) -> BinderId {
        let binder = self.program.add_binder(name, Mode::Const, None, 0);
        environment.scope.bind(self.program[binder].name, binder, 0);
        environment.list = self.store.bind(environment.list, binder, value);
        binder
    }

    /// Binds what a state can mention without declaring it: the cells, and the constants in `phrases`.
    pub(super) fn surroundings<'p>(&mut self, phrases: impl Iterator<Item = &'p Phrase>) -> Environment {
        let mut environment = Environment::default();
        for (address, cell) in self.cells.clone() {
            let (bare, starred) = C::cell_values(cell);
            self.bind(&mut environment, &format!("*{address}"), starred);
            if let Some(bare) = bare {
                self.bind(&mut environment, &address, bare);
            }
        }
        let mut bound = FxHashSet::default();
        for phrase in phrases {
            for (before, word) in [""].into_iter().chain(phrase.tokens()).zip(phrase.tokens()) {
                if !bound.contains(word)
                    && let Some(value) = C::constant(&mut self.program, before, word)
                {
                    bound.insert(word);
                    self.bind(&mut environment, word, value);
                }
            }
        }
        environment
    }

    /// An environment of the big steps.
    pub fn environment(&mut self, map: &WrittenMap) -> Result<Environment> {
        let mut environment = Environment::default();
        for (binding, value) in map.visible() {
            let name = binding.name.text();
            let value = with_stack(|| C::read_bound_value(self, name, value, &environment))?;
            self.bind(&mut environment, name, value);
        }
        Ok(environment)
    }

    /// The cells of `map`, whose contents `read` reads.
    pub(super) fn memory(
        &mut self,
        map: &WrittenMap,
        read: impl Fn(&mut Self, &Phrase) -> Result<C::Value>,
    ) -> Result<Memory<C::Value>> {
        map.visible().map(|(cell, contents)| Ok((self.cell(&cell.name)?, read(self, contents)?))).collect()
    }

    pub fn tree(&self, build: impl FnOnce(&mut Outline<C>) -> TreeId) -> Tree {
        tree_of(&Snapshot::still(&self.program, &self.store.heap), build)
    }
}

/// The tree of a part of a judgment. It is no larger than the texts that it was read from.
pub fn tree_of<C: Judging>(snapshot: &Snapshot<C>, build: impl FnOnce(&mut Outline<C>) -> TreeId) -> Tree {
    let mut outline = Outline::new(snapshot, Origin::Machine);
    outline.room = usize::MAX;
    build(&mut outline);
    outline.tree
}

/// A memory as a tree whose cells may come in any order.
pub fn memory_tree<C: Judging>(
    snapshot: &Snapshot<C>,
    memory: &[(Ref, C::Value)],
    contents: fn(&mut Outline<C>, C::Value) -> TreeId,
) -> Tree {
    tree_of(snapshot, |outline| {
        let cell = |&(cell, value): &(Ref, C::Value)| {
            let children = vec![outline.address(cell), contents(outline, value)];
            outline.add_special(Leaf::Entry, "↦", children)
        };
        let cells = memory.iter().map(cell).collect();
        outline.add_special(Leaf::Unordered, "memory", cells)
    })
}

/// `[a1 ↦ 1]`, or `∅`.
pub fn memory_text<C: Judging>(
    snapshot: &Snapshot<C>,
    memory: &[(Ref, C::Value)],
    contents: impl Fn(C::Value) -> String,
) -> String {
    let cells: Vec<String> =
        memory.iter().map(|&(cell, value)| format!("{} ↦ {}", snapshot.heap.address(cell), contents(value))).collect();
    if cells.is_empty() { "∅".to_owned() } else { format!("[{}]", cells.join(", ")) }
}

/// The cells of `known` and those allocated since there were `count`, as they now stand in `store`.
pub fn current_memory<C: Judging>(store: &MachineState<C>, known: &[(Ref, C::Value)], count: u32) -> Memory<C::Value> {
    let mut fresh: Vec<Ref> = store.heap.cells().take_while(|&cell| store.heap.number(cell) > count).collect();
    fresh.reverse();
    known.iter().map(|&(cell, _)| cell).chain(fresh).map(|cell| (cell, store.heap.get(cell))).collect()
}

/// Fails if `trees` have an address that `memory` lacks.
pub fn require_cells<C: Judging>(
    snapshot: &Snapshot<C>,
    memory: &[(Ref, C::Value)],
    trees: impl Iterator<Item = Tree>,
) -> Result<()> {
    let listed: FxHashSet<String> = memory.iter().map(|&(cell, _)| snapshot.heap.address(cell)).collect();
    let mut nodes = trees.flat_map(|tree| tree.nodes);
    match nodes.find(|node| node.leaf == Some(Leaf::Address) && !listed.contains(&node.label)) {
        Some(node) => Err(Diagnostic::new(Fault::Runtime, format!("the memory has no cell `{}`", node.label))),
        None => Ok(()),
    }
}
