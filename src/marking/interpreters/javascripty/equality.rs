//! When two terms are the same: bound names, the order of fields and declarations of interfaces do not count.

use super::term::{Form, Parameter, State, Term, Type};
use crate::semantics::with_stack;

/// The smallest terms, one inside each, that hold all that differs.
pub fn difference<'t>(left: &'t Term, right: &'t Term) -> Option<[&'t Term; 2]> {
    Comparer { bound: Vec::new(), hole: None }.difference(left, right)
}

pub fn same(left: &Term, right: &Term) -> bool {
    difference(left, right).is_none()
}

/// Whether they are the same but for `hole`, a term inside `left`.
pub fn same_around(left: &Term, right: &Term, hole: &Term) -> bool {
    Comparer { bound: Vec::new(), hole: Some(hole) }.difference(left, right).is_none()
}

/// Whether states that are the same also take the same steps, which the order of fields and the sign of zero decide.
pub fn run_alike(left: &State, right: &State) -> bool {
    let terms = |state| State::terms(state).flat_map(Term::all);
    terms(left).zip(terms(right)).all(|(left, right)| match (&left.form, &right.form) {
        (Form::Object(left), Form::Object(right)) => left == right,
        (Form::Number(left), Form::Number(right)) => *left != 0.0 || left.to_bits() == right.to_bits(),
        _ => true,
    })
}

pub fn same_type(left: &Type, right: &Type) -> bool {
    with_stack(|| match (left, right) {
        (Type::Function(left, left_result), Type::Function(right, right_result)) => {
            same_parameters(left, right) && same_type(left_result, right_result)
        }
        (Type::Object(left), Type::Object(right)) => {
            left.keys().eq(right.keys())
                && left.values().zip(right.values()).all(|(left, right)| same_type(left, right))
        }
        (Type::Interface(left, _), Type::Interface(right, _)) => stem(left) == stem(right),
        _ => left == right,
    })
}

/// Our states tell namesakes apart as `T` and `T_2`.
fn stem(name: &str) -> &str {
    name.rsplit_once('_').filter(|(_, suffix)| suffix.parse::<u32>().is_ok()).map_or(name, |(stem, _)| stem)
}

fn same_annotation(left: Option<&Type>, right: Option<&Type>) -> bool {
    left.zip(right).map_or(left.is_none() && right.is_none(), |(left, right)| same_type(left, right))
}

pub fn same_parameters(left: &[Parameter], right: &[Parameter]) -> bool {
    left.len() == right.len()
        && left.iter().zip(right).all(|(l, r)| l.mode == r.mode && same_annotation(l.ty.as_ref(), r.ty.as_ref()))
}

/// The part of `other` that stands where the part at `index` of `term` does.
pub fn counterpart<'t>(term: &Term, index: usize, other: &'t Term) -> Option<&'t Term> {
    match (&term.form, &other.form) {
        (Form::Object(names), Form::Object(others)) if others.get(index) != Some(&names[index]) => {
            other.parts.get(others.iter().position(|name| *name == names[index])?)
        }
        _ => other.parts.get(index),
    }
}

fn lowered(mut term: &Term) -> &Term {
    while let Form::Interface(..) = term.form {
        term = &term.parts[0];
    }
    term
}

struct Comparer<'t> {
    /// The names in scope on each side, outermost first.
    bound: Vec<(&'t str, &'t str)>,
    hole: Option<&'t Term>,
}

impl<'t> Comparer<'t> {
    fn same_form(&self, left: &Form, right: &Form) -> bool {
        match (left, right) {
            (Form::Number(left), Form::Number(right)) => left == right || (left.is_nan() && right.is_nan()),
            (Form::Variable(left), Form::Variable(right)) => {
                let binder = self.bound.iter().rposition(|(name, _)| name == left);
                binder == self.bound.iter().rposition(|(_, name)| name == right) && (binder.is_some() || left == right)
            }
            (Form::Declare(left, _), Form::Declare(right, _)) => left == right,
            (Form::Cast(left), Form::Cast(right)) => same_type(left, right),
            (Form::Function(left), Form::Function(right)) => {
                left.name.is_some() == right.name.is_some()
                    && same_parameters(&left.parameters, &right.parameters)
                    && same_annotation(left.returns.as_ref(), right.returns.as_ref())
            }
            (Form::Object(left), Form::Object(right)) => left == right || left.iter().all(|name| right.contains(name)),
            _ => left == right,
        }
    }

    fn difference(&mut self, left: &'t Term, right: &'t Term) -> Option<[&'t Term; 2]> {
        let (left, right) = (lowered(left), lowered(right));
        if self.hole.is_some_and(|hole| std::ptr::eq(hole, left)) {
            return None;
        }
        if left.parts.len() != right.parts.len() || !self.same_form(&left.form, &right.form) {
            return Some([left, right]);
        }
        let outside = self.bound.len();
        let mut found = None;
        for (index, part) in left.parts.iter().enumerate() {
            if index + 1 == left.parts.len() {
                self.bound.extend(left.form.binders().into_iter().zip(right.form.binders()));
            }
            if let Some(inner) =
                counterpart(left, index, right).and_then(|other| with_stack(|| self.difference(part, other)))
            {
                found = Some(if found.is_some() { [left, right] } else { inner });
            }
        }
        self.bound.truncate(outside);
        found
    }
}
