//! A state seen as the term that the handout would write, with the delayed substitutions made.

use super::heap::{Heap, Ref};
use super::state::copy_for_every_calculus;
use super::{BinderId, Calculus, Closure, Control, Datum, Frame, NodeId, Print, Program, TermPrinter};
use crate::semantics::{Condition, Markup, ViewOptions};

/// What fills the innermost hole of the context.
pub enum Center<C: Calculus> {
    Redex(Frame<C>, C::Value),
    Control(Control<C>),
}

pub struct Snapshot<'a, C: Calculus> {
    pub program: &'a Program<C>,
    pub heap: &'a Heap<C::Value>,
    pub frames: &'a [Frame<C>],
    pub center: Center<C>,
    pub product: Option<Product>,
}

/// What the last step put in place of its redex.
#[derive(Clone, Copy)]
pub struct Product {
    pub level: usize,
    /// If it is a value, its position among the operands at `level`. If not, it is the term at `level`.
    pub position: Option<u32>,
    /// It is code that was in the term already, as the rest of a block is, and not a function's body.
    pub was_there: bool,
    /// The name that the step declared.
    pub declared: Option<BinderId>,
}

/// Where the values of a piece of code's variables are found.
#[derive(Clone, Copy)]
pub struct Scope {
    pub(super) base: Base,
    /// Binders inside the printed code, whose variables stay names.
    pub(super) locals: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Base {
    Open,
    Env(Ref),
    /// The captures of a function that has not been made a closure yet, as the printer has listed them.
    Literal(usize),
}

impl Scope {
    /// Substitutes nothing.
    pub const OPEN: Self = Self { base: Base::Open, locals: 0 };

    pub fn of(env: Ref) -> Self {
        Self { base: Base::Env(env), locals: 0 }
    }

    /// The scope under `count` more binders.
    pub fn under(self, count: usize) -> Self {
        Self { locals: self.locals + count as u32, ..self }
    }
}

/// A subterm.
pub enum Term<C: Calculus> {
    Code(NodeId, Scope),
    Value(C::Value),
    /// A value that the last step produced.
    Produced(C::Value),
    /// What fills the hole of this many frames: 0 is the whole term, and `frames.len()` the center.
    Level(usize),
}

/// A subterm's outermost form.
pub enum Shape<C: Calculus> {
    Value(C::Value),
    Node(Site),
}

copy_for_every_calculus!(Center, Term, Shape);

/// An occurrence of a node.
#[derive(Clone, Copy)]
pub struct Site {
    pub node: NodeId,
    pub scope: Scope,
    /// If the node is partly evaluated, the level of its frame.
    pub level: Option<usize>,
}

impl<'a, C: Calculus> Snapshot<'a, C> {
    /// A snapshot for looking at values and code outside any run.
    pub fn still(program: &'a Program<C>, heap: &'a Heap<C::Value>) -> Self {
        Self {
            program,
            heap,
            frames: &[],
            center: Center::Control(Control::Value(crate::engine::heap::Traced::BLANK)),
            product: None,
        }
    }

    /// The frame at `level`, counting the redex as the last, and what is in its hole.
    pub fn frame(&self, level: usize) -> Option<(&Frame<C>, Term<C>)> {
        match (self.frames.get(level), &self.center) {
            (Some(frame), _) => Some((frame, Term::Level(level + 1))),
            (None, Center::Redex(frame, value)) => Some((frame, Term::Value(*value))),
            (None, Center::Control(_)) => None,
        }
    }

    /// The binder and ordinal that abbreviate a function, if it has been bound to a name.
    pub fn label(&self, closure: Closure) -> Option<(BinderId, u32)> {
        let binder = BinderId(self.heap.tag(closure.env));
        let ordinal = self.heap.get(closure.env).as_function()?.ordinal;
        (binder != BinderId::NONE).then_some((binder, ordinal))
    }

    /// The names that `env` binds before it reaches `stop`, innermost first.
    pub fn bindings(&self, env: Ref, stop: Ref) -> impl Iterator<Item = (BinderId, C::Value)> {
        self.heap.iter(env).take_while(move |&node| node != stop).filter_map(|node| {
            let value = self.heap.get(node);
            let binder = match value.as_function().filter(|closure| closure.env == node) {
                Some(itself) => C::own_name(&self.program[itself.code])?,
                None => BinderId(self.heap.tag(node)),
            };
            Some((binder, value))
        })
    }
}

impl<C: Print> Snapshot<'_, C> {
    /// The operand of `site` at `position`, which was `code` before evaluation began.
    #[inline(always)]
    pub fn operand(&self, site: &Site, position: usize, code: NodeId) -> Term<C> {
        let position = position as u32;
        let term = match site.level.and_then(|level| self.frame(level)) {
            Some((frame, hole)) if position == frame.index => hole,
            Some((frame, _)) if position < frame.index => Term::Value(C::held(self, frame, position)),
            _ => return Term::Code(code, site.scope),
        };
        match (term, self.product) {
            (Term::Value(value), Some(product))
                if (Some(product.level), product.position) == (site.level, Some(position)) =>
            {
                Term::Produced(value)
            }
            _ => term,
        }
    }

    pub fn markup(&self, term: Term<C>, options: &ViewOptions) -> Markup {
        TermPrinter::new(self, options).render(term, |printer, term| C::write(printer, term)).term
    }

    /// A term, short enough to quote.
    pub fn brief(&self, term: Term<C>) -> String {
        self.markup(term, &ViewOptions::BRIEF).text
    }

    pub fn value_text(&self, value: C::Value, options: &ViewOptions) -> String {
        TermPrinter::new(self, options)
            .render(Term::Value(value), |printer, _| C::write_value(printer, value))
            .term
            .text
    }

    /// A value, short enough to quote.
    pub fn brief_value(&self, value: C::Value) -> String {
        self.value_text(value, &ViewOptions::BRIEF)
    }

    /// What a step substituted to make `env`: for a call, the function and its arguments, and for any
    /// other rule, what it added to `before`.
    pub(super) fn substitutions(&self, env: Ref, is_call: bool, before: Ref) -> Vec<Condition> {
        const MOST: usize = 20;
        let is_function = |&node: &Ref| self.heap.get(node).as_function().is_some_and(|closure| closure.env == node);
        let stop = if is_call {
            self.heap.iter(env).find(is_function).map_or(Ref::NIL, |node| self.heap.skip(node, 1))
        } else {
            before
        };
        let describe = |(binder, value): (BinderId, C::Value)| Condition::Substitution {
            value: self.brief(Term::Value(value)),
            name: self.program.name(binder).to_owned(),
        };
        let mut substitutions: Vec<Condition> = self.bindings(env, stop).take(MOST).map(describe).collect();
        substitutions.reverse();
        substitutions
    }

    /// `a1 = 3`.
    pub fn cell_text(&self, cell: Ref) -> String {
        format!("{} = {}", self.heap.address(cell), self.brief_value(self.heap.get(cell)))
    }
}
