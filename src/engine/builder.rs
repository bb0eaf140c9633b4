//! Scopes for a parser: turns each name into an index into the run-time environment.
//!
//! A function's environment is its parameters, itself, and then only the variables that it uses. So
//! a closure keeps alive exactly what substitution would have copied into it.

use std::rc::Rc;

use pest::RuleType;
use pest::iterators::Pair;
use rpds::HashTrieMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::calculus::{BinderId, Calculus, Capture, Mode, NodeId, Symbol, TypeId};
use super::lineage::EntryId;
use super::program::Program;
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Entry, Fault, Form, Limits, Result, Source, Span, with_stack};
use crate::syntax::parsing::{part, span_of};

/// An address, where it is written, and its contents.
pub type WrittenCell<'t> = (&'t str, Span, NodeId);

pub trait Parse: Calculus {
    /// Reads the builder's source and gives the root.
    fn parse(builder: &mut Builder<Self>, form: Form) -> Result<NodeId>;
}

/// What a text is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Program,
    /// A state that is only compared, so it may hold addresses and abbreviations.
    State,
    /// A state that is to take a step. A form that is both a value and a redex, as `-1` is, is read as the value;
    /// all but the one with the number `pending`.
    Runnable {
        pending: Option<usize>,
    },
}

impl Reading {
    pub const RUNNABLE: Self = Self::Runnable { pending: None };
}

#[derive(Clone, Copy)]
pub struct Local {
    pub binder: BinderId,
    /// How many functions lie around its binder.
    pub(super) function: usize,
    /// Its place in that function's environment, from the bottom.
    pub level: u32,
}

/// The names in scope. A copy is cheap.
#[derive(Clone, Default)]
pub struct Bindings {
    /// The last entry of the session.
    pub(super) entry: Option<EntryId>,
    pub variables: HashTrieMap<Symbol, Local>,
    pub types: HashTrieMap<Symbol, TypeId>,
    /// The last value of the session, which its name stands for unless something else has that name.
    pub(super) last_value: Option<Local>,
    /// The length of the environment, captured variables aside.
    pub depth: u32,
}

impl Bindings {
    pub(super) fn bind(&mut self, name: Symbol, binder: BinderId, function: usize) {
        self.variables.insert_mut(name, Local { binder, function, level: self.depth });
        self.depth += 1;
    }
}

#[derive(Clone, Copy)]
pub enum Declared {
    Variable(BinderId),
    Type(TypeId),
}

/// A use of a name that nothing binds.
pub struct Unbound {
    pub node: NodeId,
    /// What was in scope there, for suggestions.
    scope: HashTrieMap<Symbol, Local>,
}

/// A parsed entry.
pub struct Unit {
    pub root: NodeId,
    /// Its top-level declarations, in order.
    pub declared: Vec<Declared>,
    pub only_declares: bool,
    pub unbound: Vec<Unbound>,
    /// The variables from earlier entries that it uses.
    pub imported: Vec<BinderId>,
    pub after: Bindings,
    /// How many of its forms were read as values and could have been redexes.
    pub(super) ambiguities: usize,
}

impl Unit {
    /// The error for the unbound `name` at `node`.
    pub fn unbound_error<C: Calculus>(
        &self,
        program: &Program<C>,
        node: NodeId,
        name: &str,
        hint: Option<String>,
    ) -> Diagnostic {
        let scope = self.unbound.iter().filter(|unbound| unbound.node == node).flat_map(|unbound| unbound.scope.keys());
        let hint = hint.or_else(|| suggestion(name, scope.map(|&symbol| &program[symbol])));
        Diagnostic::new(Fault::Type, format!("{} is not declared here", quoted(name)))
            .at(program.place(node))
            .hints(hint)
    }
}

struct OpenFunction {
    outer: Bindings,
    captures: Vec<Capture>,
    positions: FxHashMap<BinderId, u32>,
}

pub struct Builder<'p, C: Calculus> {
    pub program: &'p mut Program<C>,
    pub source: &'p Rc<Source>,
    pub limits: Limits,
    pub scope: Bindings,
    pub declared: Vec<Declared>,
    pub only_declares: bool,
    pub reading: Reading,
    ambiguities: usize,
    functions: Vec<OpenFunction>,
    unbound: Vec<Unbound>,
    earlier_binders: u32,
    imported: FxHashSet<BinderId>,
    captures_made: usize,
}

impl<'p, C: Calculus> Builder<'p, C> {
    pub(super) fn new(program: &'p mut Program<C>, mut scope: Bindings, entry: &'p Entry) -> Self {
        scope.entry = Some(program.begin(&entry.source, scope.entry));
        Self {
            earlier_binders: program.last_binder().0,
            program,
            source: &entry.source,
            limits: entry.limits,
            scope,
            declared: Vec::new(),
            only_declares: false,
            reading: Reading::Program,
            ambiguities: 0,
            functions: Vec::new(),
            unbound: Vec::new(),
            imported: FxHashSet::default(),
            captures_made: 0,
        }
    }

    /// A builder for a state that a student wrote, with nothing in scope.
    pub fn for_state(program: &'p mut Program<C>, entry: &'p Entry) -> Self {
        Self { reading: Reading::State, ..Self::new(program, Bindings::default(), entry) }
    }

    /// Parses an entry with nothing in scope.
    pub fn alone(program: &'p mut Program<C>, entry: &'p Entry) -> Result<Unit>
    where
        C: Parse,
    {
        Self::unit(program, Bindings::default(), entry)
    }

    /// Parses an entry in `scope`.
    pub fn unit(program: &'p mut Program<C>, scope: Bindings, entry: &'p Entry) -> Result<Unit>
    where
        C: Parse,
    {
        let mut builder = Self::new(program, scope, entry);
        let root = C::parse(&mut builder, entry.form)?;
        Ok(builder.into_unit(root))
    }

    pub(super) fn into_unit(self, root: NodeId) -> Unit {
        let mut imported: Vec<BinderId> = self.imported.into_iter().collect();
        imported.sort_by_key(|binder| binder.0);
        let Self { declared, only_declares, unbound, scope, ambiguities, .. } = self;
        Unit { root, declared, only_declares, unbound, imported, after: scope, ambiguities }
    }

    pub fn is_runnable(&self) -> bool {
        matches!(self.reading, Reading::Runnable { .. })
    }

    /// Whether the next form that is both a value and a redex is to be the value.
    pub fn takes_as_value(&mut self) -> bool {
        let Reading::Runnable { pending } = self.reading else { return false };
        self.ambiguities += 1;
        pending != Some(self.ambiguities - 1)
    }

    /// The variable that stands for `*a1`, which is written at `span`, in a state that is to take a step.
    pub fn cell(&mut self, address: &str, span: Span) -> Result<(BinderId, u32)> {
        let name = self.program.intern(&format!("*{address}"));
        self.look_up(name)?.ok_or_else(|| self.error(span, format!("there is no cell {}", quoted(address))))
    }

    /// The error for `[f]` in a state that is to take a step.
    pub fn unknown_abbreviation(&self, span: Span) -> Diagnostic {
        let message = format!("nothing here says which function {} is", quoted(&self.source.text[span.clone()]));
        self.error(span, message)
            .hint("write the function out, or define an abbreviation such as `F = …` above the tree")
    }

    /// The type that `name` has here.
    pub fn type_named(&self, name: Symbol) -> Option<TypeId> {
        self.scope.types.get(&name).copied().or_else(|| self.program.named_type(name))
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::syntax(self.source.place(span), message)
    }

    /// Makes a binder for the name written at `span`. It is not in scope until [`Self::bind`].
    pub fn binder(&mut self, span: Span, mode: Mode, ty: Option<TypeId>) -> BinderId {
        self.program.add_binder(&self.source.text[span.clone()], mode, ty, span.start)
    }

    pub fn bind(&mut self, binder: BinderId) {
        self.scope.bind(self.program[binder].name, binder, self.functions.len());
    }

    /// Puts a type in scope, under `name` and under the spelling that tells it from earlier ones so named.
    pub fn declare_type(&mut self, name: Symbol, ty: TypeId) {
        self.scope.types.insert_mut(self.program.spell_type(ty, name), ty);
        self.scope.types.insert_mut(name, ty);
    }

    /// Runs `build`, then forgets what it bound.
    pub fn scoped<T>(&mut self, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.scope.clone();
        let built = with_stack(|| build(self));
        self.scope = outer;
        built
    }

    /// Builds a function's body with its names in scope, and gives the variables it captures too.
    pub fn function_body(
        &mut self,
        name: Option<BinderId>,
        parameters: &[BinderId],
        build: impl FnOnce(&mut Self) -> Result<NodeId>,
    ) -> Result<(NodeId, Box<[Capture]>)> {
        self.functions.push(OpenFunction {
            outer: self.scope.clone(),
            captures: Vec::new(),
            positions: FxHashMap::default(),
        });
        self.scope.depth = 0;
        self.bind(name.unwrap_or(BinderId::NONE));
        parameters.iter().for_each(|&parameter| self.bind(parameter));
        let body = with_stack(|| build(self))?;
        let function = self.functions.pop().expect("pushed above");
        self.scope = function.outer;
        self.program.mark_body(body, name);
        Ok((body, function.captures.into()))
    }

    /// The binder of `name` and its index in the environment, unless it is unbound.
    pub fn look_up(&mut self, name: Symbol) -> Result<Option<(BinderId, u32)>> {
        let last_value = self.scope.last_value.as_ref().filter(|last| self.program[last.binder].name == name);
        let Some(&local) = self.scope.variables.get(&name).or(last_value) else { return Ok(None) };
        if local.binder.0 <= self.earlier_binders {
            self.imported.insert(local.binder);
        }
        let index = self.index_of(local, self.functions.len(), self.scope.depth);
        if self.captures_made > self.limits.tokens() {
            return Err(self
                .limits
                .too_many_tokens()
                .hint("a variable counts once for each function that it is carried into"));
        }
        Ok(Some((local.binder, index)))
    }

    fn index_of(&mut self, local: Local, function: usize, depth: u32) -> u32 {
        if local.function == function {
            return depth - 1 - local.level;
        }
        let open = &self.functions[function - 1];
        if let Some(position) = open.positions.get(&local.binder) {
            return depth + position;
        }
        let outer_depth = open.outer.depth;
        let index = with_stack(|| self.index_of(local, function - 1, outer_depth));
        let open = &mut self.functions[function - 1];
        let position = open.captures.len() as u32;
        open.captures.push(Capture { binder: local.binder, index });
        open.positions.insert(local.binder, position);
        self.captures_made += 1;
        depth + position
    }

    /// Adds the node for a name that nothing binds.
    pub fn unbound(&mut self, expr: C::Expr, span: Span) -> NodeId {
        // Only the first is ever reported, and each kept scope costs memory.
        const MOST_KEPT: usize = 100;
        let node = self.program.add(expr, span);
        if self.unbound.len() < MOST_KEPT {
            self.unbound.push(Unbound { node, scope: self.scope.variables.clone() });
        }
        node
    }

    /// The cells that the `memories` of a written state list, whose contents `expression` reads.
    pub fn cells<'t, R: RuleType>(
        &mut self,
        memories: impl Iterator<Item = Pair<'t, R>>,
        expression: impl Fn(&mut Self, Pair<'t, R>) -> Result<NodeId>,
    ) -> Result<Vec<WrittenCell<'t>>> {
        let read = |cell: Pair<'t, R>| {
            let mut parts = cell.into_inner();
            let address = part(&mut parts);
            Ok((address.as_str(), span_of(&address), expression(self, part(&mut parts))?))
        };
        memories.flat_map(Pair::into_inner).map(read).collect()
    }

    /// The span from the start of one node to the end of another.
    pub fn joined(&self, first: NodeId, last: NodeId) -> Span {
        self.program.span(first).start..self.program.span(last).end
    }
}
