//! Says what kind of mistake a wrong term is, from the trees alone.

use std::rc::Rc;

use super::compare::{Addresses, Comparison, Difference, Mismatch, Node, matching, only_negates};
use super::position::Position;
use super::sequence::Attempt;
use super::verdict::{Verdict, mistake};
use crate::semantics::words::quoted;
use crate::semantics::{Condition, Span, ViewOptions};

/// How far ahead a term is looked for, and how large it may be for the search to be worth its cost.
const LOOK_AHEAD: usize = 60;
const LARGEST_TREE: usize = 5000;

/// A term that should have been the state `after`, one step on from `before`.
pub struct WrongStep<'a> {
    pub before: &'a Position,
    pub after: &'a Position,
    pub attempt: &'a Attempt,
    pub addresses: &'a Addresses,
}

impl WrongStep<'_> {
    pub fn diagnose(&self, mismatch: &Mismatch) -> Verdict {
        let excerpt = &self.attempt.excerpt;
        let of_difference = match &mismatch.kind {
            Difference::Cell(address, Some(contents)) => {
                Some(format!("the term is right, but {address} holds {}", quoted(contents)))
            }
            Difference::Cell(address, None) => Some(format!("the term is right, but no cell fits {address}")),
            Difference::Replaced(name) if self.substitutes(name) => Some(format!(
                "a shadowed variable was substituted: an inner binding of {} hides the outer one here",
                quoted(name)
            )),
            _ => None,
        };
        if let Some(message) = of_difference {
            return mistake(excerpt.locate(&mismatch.span), message);
        }
        if let Some(message) = self.wrong_distance().or_else(|| self.wrong_place()) {
            return mistake(excerpt.place.clone(), message);
        }
        let message = match &mismatch.kind {
            Difference::Replaced(name) => format!("this step does not substitute for {}", quoted(name)),
            Difference::Address(address) => {
                format!("{address} is the wrong address: each cell keeps one name, and no two share one")
            }
            Difference::Abbreviation(name) => format!("no function is abbreviated as {} here", quoted(name)),
            Difference::Term | Difference::Cell(..) => "this is not what the step gives".to_owned(),
        };
        mistake(excerpt.locate(&mismatch.span), message)
    }

    /// Whether the step substitutes for some variable called `name`.
    fn substitutes(&self, name: &str) -> bool {
        let explanation = self.before.machine.explainer().explain(&self.before.limits);
        let is_meant =
            |condition: &Condition| matches!(condition, Condition::Substitution { name: own, .. } if own == name);
        explanation.is_some_and(|explanation| explanation.conditions.iter().any(is_meant))
    }

    /// The term is a state of the run, but not the next one.
    fn wrong_distance(&self) -> Option<String> {
        let is_at = |position: &Position| matching(&self.attempt.tree, position, self.addresses).is_some();
        if is_at(self.before) {
            return Some("nothing has changed: this is the term before the step".to_owned());
        }
        let mut position = self.after.clone();
        let mut steps = 1;
        for _ in 0..LOOK_AHEAD {
            position.tree().ok().filter(|tree| tree.nodes.len() <= LARGEST_TREE)?;
            let (next, _) = position.next().ok()??;
            steps += usize::from(steps == 1 || !only_negates(&position, &next));
            if is_at(&next) {
                let steps = if steps == 2 { "two".to_owned() } else { steps.to_string() };
                return Some(format!("{steps} steps were taken at once, where an arrow takes one"));
            }
            position = next;
        }
        None
    }

    /// The student left the redex alone and worked on something else, or mishandled a short circuit.
    fn wrong_place(&self) -> Option<String> {
        let tree = self.before.tree().ok().filter(|tree| tree.nodes.len() <= LARGEST_TREE)?;
        let state = self.before.machine.view(&ViewOptions::EXACT);
        // The redex is a span of the view, which is the written state only where a state is just a term.
        self.before.written(&ViewOptions::EXACT).filter(|text| *text == state.term.text)?;
        let mark = state.term.marks.first().map(|(span, _)| span.clone()).or(state.redex)?;
        let quote = |span: &Span| state.term.text.get(span.clone()).map(quoted);
        let same = |written: &Node, actual: &Node| {
            Comparison::new(self.before, self.addresses).terms(written.clone(), actual.clone()).is_ok()
        };
        let (mut written, mut actual) = (Node::term(&self.attempt.tree), Node::term(&tree));
        let mut expected = Some(Node::term(&self.after.tree().ok()?));
        let is_right = |written: &Node, expected: Option<&Node>| expected.is_some_and(|node| same(written, node));
        loop {
            let student = Rc::clone(&written.tree);
            let (theirs, ours) = (&student[written.id], &tree[actual.id]);
            let holds_redex = |&child: &usize| tree[child].span.start <= mark.start && mark.end <= tree[child].span.end;
            let towards_redex = ours.children.iter().position(holds_redex);
            let decides = ours.short_circuits && towards_redex.is_none();
            let ignored = || {
                let first = quote(&tree[*ours.children.first()?].span)?;
                Some(format!("a short circuit was ignored: {first} decides {} at once", quoted(&ours.label)))
            };
            let last = ours.children.len().checked_sub(1)?;
            if decides && (1..=last).any(|index| actual.child(index).is_some_and(|child| same(&written, &child))) {
                let wrong_branch = format!("the wrong branch of {} was taken", quoted(&ours.label));
                return if is_right(&written, expected.as_ref()) {
                    None
                } else if last == 1 {
                    ignored()
                } else {
                    Some(wrong_branch)
                };
            }
            if theirs.label != ours.label || theirs.children.len() != ours.children.len() {
                return None;
            }
            let changed = (0..=last)
                .find(|&index| written.child(index).zip(actual.child(index)).is_some_and(|(a, b)| !same(&a, &b)))?;
            match towards_redex {
                Some(index) if index == changed => {
                    (written, actual) = (written.child(index)?, actual.child(index)?);
                    expected = expected.and_then(|node| node.child(index));
                }
                Some(index) if index < changed => {
                    let (due, early) = (quote(&mark)?, quote(&tree[ours.children[changed]].span)?);
                    return Some(format!("the wrong operand went first: {due} steps before anything in {early}"));
                }
                None if decides && changed > 0 => return ignored(),
                None if changed > 0 && !ours.remark.is_empty() => {
                    return Some(format!("the step is {} itself, not something in its scope", quote(&mark)?));
                }
                _ => return None,
            }
        }
    }
}
