//! The language-independent half of turning a term into a [`Tree`], be it parsed text or a machine's state.

use rustc_hash::FxHashMap;

use super::builder::{Builder, Parse, WrittenCell};
use super::calculus::{BinderId, Closure, NodeId};
use super::heap::{Heap, Ref};
use super::program::Program;
use super::reduction::Search;
use super::snapshot::{Scope, Shape, Site, Snapshot, Term};
use super::substitution::Substitution;
use crate::semantics::{Entry, Leaf, MOST_PRINTED_LEVELS, Result, Span, Tree, TreeId, ViewOptions, with_stack};

/// The nodes of a language's trees.
pub trait ToTree: Search {
    fn outline(outline: &mut Outline<Self>, shape: &Shape<Self>) -> TreeId;

    /// The contents of a cell.
    fn outline_contents(outline: &mut Outline<Self>, contents: Self::Value) -> TreeId {
        outline.term(Term::Value(contents))
    }
}

/// Where a term comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Program,
    /// The text of a state, in which a free `a1` is an address.
    WrittenState,
    /// A run. There is no text, so the tree has no spans.
    Machine,
}

pub struct Outline<'a, C: Search> {
    pub snapshot: &'a Snapshot<'a, C>,
    pub program: &'a Program<C>,
    pub substitution: Substitution<'a, C>,
    pub tree: Tree,
    pub origin: Origin,
    /// Whether a function that has a name is `[name]`.
    pub(super) abbreviates: bool,
    /// A level, and a node of `tree` to put there in place of the state's own subterm.
    pub(super) graft: Option<(usize, TreeId)>,
    /// About how many more characters the term may take when it is written.
    pub(super) room: usize,
    /// For each binder in scope, how many others were in scope at it.
    levels: FxHashMap<BinderId, usize>,
    binders: usize,
    depth: usize,
    /// That of the subterm in hand.
    span: Span,
}

impl<'a, C: ToTree> Outline<'a, C> {
    pub fn new(snapshot: &'a Snapshot<'a, C>, origin: Origin) -> Self {
        let mut substitution = Substitution::new(snapshot);
        substitution.keeps_wrappers = origin == Origin::Program;
        Self {
            snapshot,
            program: snapshot.program,
            substitution,
            tree: Tree::default(),
            origin,
            abbreviates: false,
            graft: None,
            room: if origin == Origin::Machine { ViewOptions::EXACT.budget } else { usize::MAX },
            levels: FxHashMap::default(),
            binders: 0,
            depth: 0,
            span: 0..0,
        }
    }

    /// The tree that `build` makes of parsed text.
    pub fn of_code(program: &Program<C>, origin: Origin, build: impl FnOnce(&mut Outline<C>)) -> Tree {
        let heap = Heap::default();
        let snapshot = Snapshot::still(program, &heap);
        let mut outline = Outline::new(&snapshot, origin);
        build(&mut outline);
        outline.tree
    }

    pub fn of_entry(tables: C::Tables, entry: &Entry) -> Result<Tree>
    where
        C: Parse,
    {
        let mut program = Program::new(tables);
        let root = Builder::alone(&mut program, entry)?.root;
        Ok(Self::of_code(&program, Origin::Program, |outline| _ = outline.code(root)))
    }

    /// The tree of a written state: its term, and then the cells that it lists.
    pub fn of_state(program: &Program<C>, term: NodeId, cells: Vec<WrittenCell>) -> Tree {
        Self::of_code(program, Origin::WrittenState, |outline| {
            let mut children = vec![outline.code(term)];
            for (address, span, contents) in cells {
                let contents = outline.code(contents);
                children.push(outline.tree.add_special(Leaf::Address, address, vec![contents], span));
            }
            if children.len() > 1 {
                let span = outline.tree[children[0]].span.clone();
                outline.tree.add_special(Leaf::Memory, "memory", children, span);
            }
        })
    }

    /// The tree, unless it outgrew its room.
    pub fn finish(self) -> Option<Tree> {
        (self.room > 0).then_some(self.tree)
    }

    /// Code with nothing substituted in it.
    pub fn code(&mut self, node: NodeId) -> TreeId {
        self.term(Term::Code(node, Scope::OPEN))
    }

    pub fn term(&mut self, term: Term<C>) -> TreeId {
        if let (Term::Level(level), Some((hole, graft))) = (term, self.graft)
            && level == hole
        {
            return graft;
        }
        if self.origin == Origin::Machine && self.depth == MOST_PRINTED_LEVELS {
            self.room = 0;
        }
        if !self.spend(1) {
            return self.add_special(Leaf::Wildcard, "…", Vec::new());
        }
        let shape = self.substitution.shape(term);
        let span = match shape {
            Shape::Node(site) if self.origin != Origin::Machine => self.program.span(site.node),
            _ => self.span.clone(),
        };
        self.depth += 1;
        let id = self.within(span, |outline| with_stack(|| C::outline(outline, &shape)));
        self.depth -= 1;
        if matches!(shape, Shape::Node(Site { level: Some(level), .. }) if level == self.snapshot.frames.len()) {
            self.tree.redex = Some(id);
        }
        id
    }

    /// The operand of `site` at `position`, which was `code` before evaluation began.
    pub fn operand(&mut self, site: &Site, position: usize, code: NodeId) -> TreeId {
        self.term(self.snapshot.operand(site, position, code))
    }

    /// The operands of `site`, from the first.
    pub fn operands(&mut self, site: &Site, codes: impl IntoIterator<Item = NodeId>) -> Vec<TreeId> {
        codes.into_iter().enumerate().map(|(position, code)| self.operand(site, position, code)).collect()
    }

    /// Uses up room, and tells whether any is left.
    pub fn spend(&mut self, characters: usize) -> bool {
        self.room = self.room.saturating_sub(characters);
        self.room > 0
    }

    /// Runs `build`, whose nodes stand where `node` is written.
    pub fn at<T>(&mut self, node: NodeId, build: impl FnOnce(&mut Self) -> T) -> T {
        let span = if self.origin == Origin::Machine { 0..0 } else { self.program.span(node) };
        self.within(span, build)
    }

    fn within<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, span);
        let built = build(self);
        self.span = outer;
        built
    }

    pub fn add(&mut self, label: impl Into<String>, children: Vec<TreeId>) -> TreeId {
        self.tree.add(label, children, self.span.clone())
    }

    pub fn add_special(&mut self, leaf: Leaf, label: impl Into<String>, children: Vec<TreeId>) -> TreeId {
        self.tree.add_special(leaf, label, children, self.span.clone())
    }

    /// Adds a node that binds `binders`, whose names are shown but not compared.
    pub fn add_binding(&mut self, label: impl Into<String>, binders: &[BinderId], children: Vec<TreeId>) -> TreeId {
        let id = self.add(label, children);
        self.name_binders(id, binders);
        id
    }

    pub fn name_binders(&mut self, id: TreeId, binders: &[BinderId]) {
        let names: Vec<&str> = binders.iter().map(|&binder| self.program.name(binder)).collect();
        self.tree.nodes[id].remark = names.join(", ");
    }

    /// Adds a node that evaluates its first child before it decides about the others.
    pub fn add_short_circuit(&mut self, label: impl Into<String>, children: Vec<TreeId>) -> TreeId {
        let id = self.add(label, children);
        self.tree.nodes[id].short_circuits = true;
        id
    }

    /// Adds a node for something declared as `name`, which a run shows as `spelling` to tell it from others so named.
    pub fn add_declared(&mut self, name: &str, spelling: &str, children: Vec<TreeId>) -> TreeId {
        if self.origin != Origin::Machine || name == spelling {
            return self.add(name, children);
        }
        let id = self.add(spelling, children);
        self.tree.nodes[id].alias = Some(name.to_owned());
        id
    }

    /// Runs `build` with `binders` in scope.
    pub fn under<T>(&mut self, binders: &[BinderId], build: impl FnOnce(&mut Self) -> T) -> T {
        // Substitution can put a function inside a copy of itself.
        let levels = binders.iter().zip(self.binders..);
        let hidden: Vec<_> = levels.map(|(&binder, level)| (binder, self.levels.insert(binder, level))).collect();
        self.binders += binders.len();
        let built = build(self);
        self.binders -= binders.len();
        for (binder, level) in hidden.into_iter().rev() {
            match level {
                Some(level) => self.levels.insert(binder, level),
                None => self.levels.remove(&binder),
            };
        }
        built
    }

    pub fn variable(&mut self, binder: BinderId) -> TreeId {
        let leaf = self.levels.get(&binder).map_or(Leaf::Name, |level| Leaf::Bound(self.binders - level));
        self.add_special(leaf, self.program.name(binder), Vec::new())
    }

    /// A name that nothing binds.
    pub fn free(&mut self, name: &str) -> TreeId {
        let leaf = if self.origin == Origin::WrittenState && is_address(name) { Leaf::Address } else { Leaf::Name };
        self.add_special(leaf, name, Vec::new())
    }

    pub fn address(&mut self, cell: Ref) -> TreeId {
        self.add_special(Leaf::Address, self.snapshot.heap.address(cell), Vec::new())
    }

    /// The `f` or `f#2` of `[f]`, if the function is abbreviated.
    pub fn abbreviation(&self, closure: Closure) -> Option<String> {
        let is_wanted = self.abbreviates && self.depth > 0;
        let (binder, ordinal) = self.snapshot.label(closure).filter(|_| is_wanted)?;
        let name = self.program.name(binder);
        Some(if ordinal == 1 { name.to_owned() } else { format!("{name}#{ordinal}") })
    }

    /// The error that a whole term has stepped to, over the redex if it `names_culprit`.
    pub(super) fn marker(&mut self, marker: &str, names_culprit: bool) -> TreeId {
        if !names_culprit {
            return self.free(marker);
        }
        let culprit = self.term(Term::Level(self.snapshot.frames.len()));
        self.tree.redex = None;
        self.add(marker, vec![culprit])
    }

    /// The function `closure`, written out even if it has an abbreviation.
    pub(super) fn written_out(&mut self, closure: C::Value) -> TreeId {
        C::outline(self, &Shape::Value(closure))
    }
}

/// Whether `name` is spelled like `a1`.
pub fn is_address(name: &str) -> bool {
    name.strip_prefix('a')
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
}
