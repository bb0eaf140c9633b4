//! Makes a state's delayed substitutions, one subterm at a time, for whatever looks at it as a term.

use super::calculus::{Capture, Closure, Datum, NodeId, Role};
use super::heap::Ref;
use super::reduction::Search;
use super::snapshot::{Base, Center, Scope, Shape, Site, Snapshot, Term};
use super::state::Control;

pub struct Substitution<'a, C: Search> {
    pub snapshot: &'a Snapshot<'a, C>,
    /// Show the nodes that a state leaves out, as source code has them.
    pub keeps_wrappers: bool,
    /// The functions entered so far that are not closures yet: what each captures, and from where.
    literals: Vec<(&'a [Capture], Scope)>,
}

impl<'a, C: Search> Substitution<'a, C> {
    pub fn new(snapshot: &'a Snapshot<'a, C>) -> Self {
        Self { snapshot, keeps_wrappers: false, literals: Vec::new() }
    }

    /// The outermost form of `term`.
    #[inline(always)]
    pub fn shape(&self, mut term: Term<C>) -> Shape<C> {
        let snapshot = self.snapshot;
        loop {
            term = match term {
                Term::Value(value) | Term::Produced(value) => match value.as_thunk() {
                    Some((node, env)) => Term::Code(node, Scope::of(env)),
                    None => return Shape::Value(value),
                },
                Term::Level(level) => match (snapshot.frames.get(level), &snapshot.center) {
                    (Some(frame), _) | (None, Center::Redex(frame, _)) => {
                        return Shape::Node(Site { node: frame.node, scope: Scope::of(frame.env), level: Some(level) });
                    }
                    (None, &Center::Control(Control::Code(node, env))) => Term::Code(node, Scope::of(env)),
                    (None, &Center::Control(Control::Value(value))) => Term::Value(value),
                },
                Term::Code(node, scope) => match C::role(&snapshot.program[node]) {
                    Role::Variable(index) if let Some(binding) = self.binding(scope, index) => {
                        Term::Value(snapshot.heap.get(binding))
                    }
                    Role::Transparent(inner) if !self.keeps_wrappers => Term::Code(inner, scope),
                    _ => return Shape::Node(Site { node, scope, level: None }),
                },
            }
        }
    }

    /// The node that holds what has been substituted for the variable at `index`, if anything has.
    #[inline]
    pub(super) fn binding(&self, mut scope: Scope, mut index: u32) -> Option<Ref> {
        loop {
            index = index.checked_sub(scope.locals)?;
            match scope.base {
                Base::Open => return None,
                Base::Env(env) => return Some(self.snapshot.heap.skip(env, index)),
                Base::Literal(literal) => {
                    let (captures, outer) = self.literals[literal as usize];
                    (scope, index) = (outer, captures[index as usize].index);
                }
            }
        }
    }

    /// The scope of a function written in `outer`, before its parameters.
    pub fn inside_literal(&mut self, captures: &'a [Capture], outer: Scope) -> Scope {
        self.literals.push((captures, outer));
        Scope { base: Base::Literal(self.literals.len() as u32 - 1), locals: 1 }
    }

    /// The scope of a closure's code, before its parameters.
    pub fn inside_closure(&self, closure: Closure) -> Scope {
        if closure.env == Ref::NIL { Scope::OPEN } else { Scope::of(self.snapshot.heap.skip(closure.env, 1)).under(1) }
    }
}

impl<C: Search> Snapshot<'_, C> {
    /// The operand of `site` at `position`, which was `code` before evaluation began.
    #[inline(always)]
    pub fn operand(&self, site: &Site, position: usize, code: NodeId) -> Term<C> {
        let position = position as u32;
        let term = match site.level.and_then(|level| self.frame(level)) {
            Some((frame, hole)) if position == frame.index => hole,
            Some((frame, _)) if position < frame.index => Term::Value(C::held(self.heap, frame, position)),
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
}
