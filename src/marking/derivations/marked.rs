//! A tree with a mark on each node, and the verdict that these add up to.

use std::rc::Rc;

use super::tree::TextTree;
use crate::marking::verdict::{Status, TreeVerdict, Verdict, WrongNode};
use crate::semantics::words::{counted, grouped};
use crate::semantics::{Derivation, Diagnostic, Place, Rule, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// An instance of its rule, as far as its premises are written.
    Right,
    Wrong,
    /// Still to be written.
    Open,
    Unreadable,
    /// A side condition, or a part that is used again. It is judged with the node below it.
    Condition,
}

#[derive(Clone, Debug)]
pub struct NodeMark {
    pub standing: Standing,
    pub message: Option<String>,
    /// The rule that it names, or else the one that fits or comes nearest.
    pub rule: Option<Rule>,
    /// Whether the rule below it asks for it.
    pub is_asked: bool,
    /// Why the language cannot read it.
    pub error: Option<Diagnostic>,
}

impl NodeMark {
    pub(super) fn new(standing: Standing) -> Self {
        Self { standing, message: None, rule: None, is_asked: true, error: None }
    }

    pub(super) fn saying(standing: Standing, message: impl Into<String>) -> Self {
        Self { message: Some(message.into()), ..Self::new(standing) }
    }

    pub(super) fn unreadable(error: Diagnostic) -> Self {
        Self { error: Some(error.clone()), ..Self::saying(Standing::Unreadable, &error.message) }
    }

    fn is_blamed(&self) -> bool {
        matches!(self.standing, Standing::Wrong | Standing::Open) && self.message.is_some()
    }
}

pub struct MarkedTree {
    pub tree: TextTree,
    /// One for each node.
    pub marks: Vec<NodeMark>,
    pub language: &'static str,
}

/// The place of `span`, which for a tree that came from no file is empty.
fn place_in(source: &Rc<Source>, span: &Span) -> Place {
    source.place(source.text.floor_char_boundary(span.start)..source.text.floor_char_boundary(span.end.max(span.start)))
}

impl MarkedTree {
    pub fn count(&self, standing: Standing) -> usize {
        self.marks.iter().filter(|mark| mark.standing == standing).count()
    }

    /// How many nodes it has, without the side conditions.
    pub fn size(&self) -> usize {
        self.marks.len() - self.count(Standing::Condition)
    }

    /// A text that cannot be read may have been cut out wrongly, so then nothing in the tree is called wrong.
    pub fn status(&self) -> Status {
        if self.count(Standing::Unreadable) > 0 {
            Status::Unreadable
        } else if self.marks.iter().any(NodeMark::is_blamed) {
            Status::Wrong
        } else {
            Status::Correct
        }
    }

    /// The nodes to blame, in the order of the file.
    fn blamed(&self) -> Vec<usize> {
        let mut blamed: Vec<usize> = (0..self.marks.len()).filter(|&index| self.marks[index].is_blamed()).collect();
        blamed.sort_by_key(|&index| self.anchor(index).start);
        blamed
    }

    fn anchor(&self, index: usize) -> &Span {
        let node = &self.tree.nodes[index];
        node.anchor.as_ref().unwrap_or(&node.span)
    }

    /// The student's own tree, with a number on each wrong node.
    pub fn derivation(&self) -> Derivation {
        let mut derivation = Derivation { is_whole: false, ..self.tree.derivation() };
        for (inference, mark) in derivation.inferences.iter_mut().zip(&self.marks) {
            inference.rule = inference.rule.or(mark.rule);
        }
        for (number, index) in self.blamed().into_iter().enumerate() {
            derivation.inferences[index].mistake = Some(number + 1);
        }
        derivation
    }

    /// The verdict on a tree that was read from `source`.
    pub fn verdict(&self, source: &Rc<Source>) -> Verdict {
        const MOST_NOTES: usize = 20;
        /// A larger tree would push the remarks on it off any screen.
        const MOST_DRAWN: usize = 200;
        let mut summary = TreeVerdict { nodes: self.size(), wrong_nodes: Vec::new(), drawings: Vec::new() };
        if let Some((index, error)) =
            self.marks.iter().enumerate().find_map(|(at, mark)| Some((at, mark.error.as_ref()?)))
        {
            return Verdict { tree: Some(summary), ..Verdict::unreadable(0, &self.relocated(error, index, source)) };
        }
        for index in self.blamed() {
            summary.wrong_nodes.push(WrongNode {
                place: place_in(source, self.anchor(index)),
                rule: self.tree.nodes[index].rule.clone(),
                message: self.marks[index].message.clone().unwrap_or_default(),
            });
        }
        let Some(first) = summary.wrong_nodes.first() else {
            let verdict = Verdict::correct(0, format!("{} in {}", counted(self.size(), "node"), self.language));
            return Verdict { language: Some(self.language), tree: Some(summary), ..verdict };
        };
        let mut verdict = Verdict::wrong(0, &first.message).at(first.place.clone());
        let count = summary.wrong_nodes.len();
        for (index, node) in summary.wrong_nodes.iter().enumerate().take(MOST_NOTES).filter(|_| count > 1) {
            verdict = verdict.note(format!("✗{} line {}: {}", index + 1, node.place.line(), node.message));
        }
        if count > MOST_NOTES {
            verdict = verdict.note(format!("and {} more", grouped((count - MOST_NOTES) as u64)));
        }
        if self.marks.len() <= MOST_DRAWN {
            summary.drawings.push(self.derivation());
        }
        Verdict { tree: Some(summary), ..verdict }
    }

    /// Makes the error of a node's text show the file's own line.
    fn relocated(&self, error: &Diagnostic, index: usize, source: &Rc<Source>) -> Diagnostic {
        let whole = &self.tree.nodes[index].span;
        let span = match &error.place {
            Some(place) if source.text.get(whole.clone()) == Some(&place.source.text) => {
                whole.start + place.span.start..whole.start + place.span.end
            }
            Some(_) | None => whole.clone(),
        };
        error.clone().at(place_in(source, &span))
    }
}
