//! Says what kind of mistake a wrong term is, from the trees alone. Each kind is named only when it is shown to be so.

use super::reading::Attempt;
use crate::marking::compare::{is_same_part, matching};
use crate::marking::position::{Position, Successor};
use crate::marking::verdict::{Status, Verdict, mistake};
use crate::semantics::words::quoted;
use crate::semantics::{Addresses, Condition, Difference, Mismatch, Rule, Span, Subtree, Tree, ViewOptions};

/// How far ahead a term is looked for, and how large it may be for the search to be worth its cost.
const LOOK_AHEAD: usize = 60;
const LARGEST_TREE: usize = 5000;

/// A term that should have been the state after one of `successors`, of which there is at least one.
pub struct WrongStep<'a> {
    pub successors: &'a [Successor],
    pub attempt: &'a Attempt,
    pub addresses: &'a Addresses,
    /// The negations that lie between the last written term and the step.
    pub unwritten: u64,
}

/// The verdict on a state whose term is right and whose memory is not.
pub fn of_difference(attempt: &Attempt, mismatch: &Mismatch, position: &Position) -> Option<Verdict> {
    let Difference::Cell(address, actual) = &mismatch.kind else { return None };
    let message = match actual.as_ref().and_then(|actual| position.machine.inspector().cell(actual)) {
        Some(contents) => format!("the term is right, but {address} holds {}", quoted(&contents)),
        None => format!("the term is right, but no cell fits {address}"),
    };
    let verdict = mistake(attempt.excerpt.locate(&mismatch.span), message);
    Some(verdict.or_discreetly(format!("the term is right, but the cell {address} is not")))
}

/// Why the step by the chain `later` does not count beside that by `first`.
pub fn overruling(first: &[Rule], later: &[Rule]) -> String {
    let parting = first.iter().zip(later).find(|(first, later)| first != later);
    let (first, later) = parting.unwrap_or((&first[first.len() - 1], &later[later.len() - 1]));
    let rivals = match first == later {
        true => format!("{later} can give this term, but it has another step that comes first"),
        false => format!("{later} would give this term, but {first} comes first"),
    };
    format!("{rivals}, and in a `judgment` only the first step counts; in a `relation` each would")
}

impl WrongStep<'_> {
    fn before(&self) -> &Position {
        &self.successors[0].before
    }

    fn after(&self) -> &Position {
        &self.successors[0].after
    }

    /// `mismatch` is with the first successor.
    pub fn diagnose(&self, mismatch: &Mismatch) -> Verdict {
        let excerpt = &self.attempt.excerpt;
        let at_difference = |message: String| mistake(excerpt.locate(&mismatch.span), message);
        if let Some(verdict) = of_difference(self.attempt, mismatch, self.after()) {
            return verdict;
        }
        if let Some(message) = self.overruled().or_else(|| self.wrong_distance()) {
            return mistake(excerpt.place(), message);
        }
        if let Some(count) = Some(self.successors.len()).filter(|&count| count > 1) {
            return mistake(excerpt.place(), format!("none of the {count} possible steps gives this term"));
        }
        if let Difference::Nickname(name, function) = &mismatch.kind {
            let message = format!("{} may be meant as the function {function}: write it so, or in full", quoted(name));
            return Verdict { status: Status::Unreadable, ..at_difference(message) };
        }
        if let Difference::Replaced(name) = &mismatch.kind
            && self
                .substituted(name)
                .iter()
                .any(|value| self.is_written_as(value, self.attempt.tree.at(mismatch.written)))
        {
            let name = quoted(name);
            return at_difference(format!(
                "a shadowed variable was substituted: an inner binding of {name} hides the outer one here"
            ));
        }
        if let Some(message) = self.wrong_place() {
            return mistake(excerpt.place(), message);
        }
        at_difference(match &mismatch.kind {
            Difference::Replaced(name) if self.substituted(name).is_empty() => {
                format!("this step does not substitute for {}", quoted(name))
            }
            Difference::Address(address) => {
                format!("{address} is the wrong address: each cell keeps one name, and no two share one")
            }
            Difference::Abbreviation(name) => format!("no function is abbreviated as {} here", quoted(name)),
            _ => "this is not what the step gives".to_owned(),
        })
    }

    /// A later rule gives the term, and the rule file lets only the first count.
    fn overruled(&self) -> Option<String> {
        let overruled = self.before().overruled().ok()?;
        let later =
            overruled.iter().find(|step| matching(&self.attempt.tree, &step.after, self.addresses).is_some())?;
        Some(overruling(&self.successors[0].chain, &later.chain))
    }

    /// What the step puts for the variables called `name`.
    fn substituted(&self, name: &str) -> Vec<String> {
        let explanation = self.before().machine.explainer().explain(&self.before().limits);
        let value = |condition| match condition {
            Condition::Substitution { name: own, value } if own == name => Some(value),
            _ => None,
        };
        explanation.into_iter().flat_map(|explanation| explanation.conditions).filter_map(value).collect()
    }

    fn is_written_as(&self, value: &str, written: Subtree) -> bool {
        self.after().read_value(value).is_ok_and(|value| self.same(self.after(), written, value.term()))
    }

    fn same(&self, position: &Position, written: Subtree, actual: Subtree) -> bool {
        is_same_part(written, actual, position, self.addresses)
    }

    /// The states from `after` on, as far as it is worth looking.
    fn ahead(&self) -> impl Iterator<Item = Position> {
        let next = |position: &Position| Some(position.next().ok()??.0);
        let is_small = |position: &Position| position.tree().is_ok_and(|tree| tree.nodes.len() <= LARGEST_TREE);
        std::iter::successors(Some(self.after().clone()), next).take(LOOK_AHEAD).take_while(is_small)
    }

    /// How many steps lead from the last written term to this one, if it is a later state of the run.
    pub fn steps_taken(&self) -> Option<u64> {
        let later =
            self.ahead().skip(1).find(|position| matching(&self.attempt.tree, position, self.addresses).is_some())?;
        Some(later.machine.steps() - self.before().machine.steps() + self.unwritten)
    }

    /// The term is a state of the run, but not the next one.
    fn wrong_distance(&self) -> Option<String> {
        if matching(&self.attempt.tree, self.before(), self.addresses).is_some() {
            return Some("nothing has changed: this is the term before the step".to_owned());
        }
        let steps = self.steps_taken().map(|steps| if steps == 2 { "two".to_owned() } else { steps.to_string() })?;
        Some(format!("{steps} steps were taken at once, where an arrow takes one"))
    }

    /// Whether the run comes to have `written` at `path`.
    fn comes_to(&self, written: Subtree, path: &[usize]) -> bool {
        self.ahead().any(|position| {
            let has_it = |tree: &Tree| {
                let at_path = path.iter().try_fold(tree.term(), |node, &index| node.child(index));
                at_path.is_some_and(|actual| self.same(&position, written, actual))
            };
            position.tree().is_ok_and(|tree| has_it(&tree))
        })
    }

    /// The student left the redex alone and worked on something else, or mishandled a short circuit.
    fn wrong_place(&self) -> Option<String> {
        self.before().tree().ok().filter(|tree| tree.nodes.len() <= LARGEST_TREE)?;
        let state = self.before().machine.view(&ViewOptions::EXACT);
        // The message quotes parts of the view, which is the written state only where a state is just a term.
        self.before().written(&ViewOptions::EXACT).filter(|text| *text == state.term.text)?;
        let tree = self.before().read(&state.term.text).ok()?;
        let mark = state.term.marks.first().map(|(span, _)| span.clone()).or(state.redex)?;
        let quote = |span: &Span| state.term.text.get(span.clone()).map(quoted);
        let same = |written: Subtree, actual: Subtree| self.same(self.before(), written, actual);
        let mut written = self.attempt.tree.term();
        let mut actual = tree.term();
        let after = self.after().tree().ok()?;
        let mut expected = Some(after.term());
        let mut path = Vec::new();
        loop {
            let (theirs, ours) = (&written.tree[written.id], &tree[actual.id]);
            let holds_redex = |&child: &usize| tree[child].span.start <= mark.start && mark.end <= tree[child].span.end;
            let towards_redex = ours.children.iter().position(holds_redex);
            let is_expected = |node: Subtree| expected.is_some_and(|expected| same(node, expected));
            if is_expected(written) {
                return None;
            }
            let chooses = ours.short_circuits && towards_redex.is_none();
            let last = ours.children.len().checked_sub(1)?;
            let is_later_child =
                |node: Subtree| (1..=last).filter_map(|index| actual.child(index)).any(|child| same(node, child));
            // `false && e` is decided by `false`; `true && e` is not, and steps to `e`.
            let is_decided = chooses && last == 1 && actual.child(1).is_some_and(|second| !is_expected(second));
            let ignored = || {
                let first = quote(&tree[ours.children[0]].span)?;
                Some(format!("a short circuit was ignored: {first} decides {} at once", quoted(&ours.label)))
            };
            if chooses && is_later_child(written) {
                return if last == 1 {
                    ignored().filter(|_| is_decided)
                } else {
                    Some(format!("the wrong branch of {} was taken", quoted(&ours.label)))
                };
            }
            if !theirs.is_like(ours) || theirs.leaf.is_some() {
                return None;
            }
            let differs =
                |&index: &usize| written.child(index).zip(actual.child(index)).is_some_and(|(a, b)| !same(a, b));
            let changed = (0..=last).find(differs)?;
            path.push(changed);
            match towards_redex {
                Some(index) if index == changed => {
                    (written, actual) = (written.child(index)?, actual.child(index)?);
                    expected = expected.and_then(|node| node.child(index));
                }
                Some(index) if index < changed && self.comes_to(written.child(changed)?, &path) => {
                    let (due, early) = (quote(&mark)?, quote(&tree[ours.children[changed]].span)?);
                    return Some(format!("the wrong operand went first: {due} steps before anything in {early}"));
                }
                None if is_decided && changed > 0 => return ignored(),
                None if chooses && changed > 0 => {
                    return Some(format!("the step is {} itself, not something in its later parts", quote(&mark)?));
                }
                None if changed > 0 && !ours.remark.is_empty() => {
                    return Some(format!("the step is {} itself, not something in its scope", quote(&mark)?));
                }
                _ => return None,
            }
        }
    }
}
