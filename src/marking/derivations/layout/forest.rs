//! What the readers of the notations gather, before parts are joined into whole trees.

use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{before_step_arrow, has_double_arrow, has_tree_sign, squeezed};
use crate::marking::derivations::tree::TextNode;
use crate::semantics::{JudgmentKind, RuleKind, Span, WrittenNode};

/// A tree that stands by itself on the page. It may yet be a part of another.
#[derive(Clone, Copy)]
pub struct Top {
    pub root: usize,
    pub is_strict: bool,
    /// It is one line among others like it, with nothing to show which are premises.
    pub is_in_flat_list: bool,
}

#[derive(Default)]
pub struct Forest {
    /// Their premises are indices here, in any order, and may be shared.
    pub nodes: Vec<TextNode>,
    pub tops: Vec<Top>,
    /// What keeps a tree from being laid out.
    pub faults: Vec<(Span, String)>,
    /// The text that the trees take up.
    pub taken: Vec<Span>,
}

/// Whether the judgment `text`, with its rule, is written just as a step of a reduction may be.
pub fn may_be_reduction(text: &str, rule: Option<&str>, at: usize, reader: &mut Reader) -> bool {
    let language = reader.language;
    let named = rule.map(|name| reader.rules_named(name)).unwrap_or_default();
    let is_big =
        named.iter().filter_map(|&rule| language.entry(rule)).any(|entry| entry.judgment != JudgmentKind::Step);
    match reader.judgment(text, at).and_then(|read| read.kind) {
        Some(JudgmentKind::Step) => true,
        Some(JudgmentKind::Eval) => {
            language.has(JudgmentKind::Step) && has_double_arrow(text) && !has_tree_sign(text) && !is_big
        }
        _ => false,
    }
}

impl Forest {
    pub fn add(&mut self, node: TextNode) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn plant(&mut self, root: usize) {
        self.tops.push(Top { root, is_strict: false, is_in_flat_list: false });
    }

    /// Whether the nodes from `first` on are a derivation. A reduction too can have lines, labels and indentation.
    pub fn is_derivation(&self, first: usize, reader: &mut Reader) -> bool {
        self.nodes[first..].iter().any(|node| {
            match reader.judgment(&node.text, node.span.start).map(|read| read.kind) {
                Some(Some(_)) if may_be_reduction(&node.text, node.rule.as_deref(), node.span.start, reader) => {
                    self.is_inference(node, reader)
                }
                Some(Some(_)) => true,
                Some(None) => false,
                None => has_tree_sign(&node.text),
            }
        })
    }

    /// Whether the step of `node` rests on what is written above it.
    fn is_inference(&self, node: &TextNode, reader: &mut Reader) -> bool {
        let premises: Vec<&TextNode> = node.premises.iter().map(|&premise| &self.nodes[premise]).collect();
        let language = reader.language;
        let named = node.rule.as_ref().map(|name| reader.rules_named(name)).unwrap_or_default();
        let searches =
            named.iter().any(|&rule| language.entry(rule).is_some_and(|entry| entry.kind == RuleKind::Search));
        let left_side = |node: &TextNode| Some(squeezed(before_step_arrow(&node.text)?).replace(['(', ')'], ""));
        let is_inside = |premise: &&TextNode| match (left_side(premise), left_side(node)) {
            (Some(part), Some(whole)) => !part.is_empty() && part != whole && whole.contains(&part),
            _ => false,
        };
        if premises.is_empty() {
            return false;
        }
        if searches || premises.iter().any(is_inside) {
            return true;
        }
        let read: Vec<_> = premises.iter().map(|premise| reader.judgment(&premise.text, premise.span.start)).collect();
        if !named.is_empty() && read.iter().all(|read| read.is_some_and(|read| read.kind.is_none())) {
            return true;
        }
        let conclusion = reader.judgment(&node.text, node.span.start).filter(|_| read.iter().all(Option::is_some));
        conclusion.is_some_and(|conclusion| {
            let written = WrittenNode { conclusion, rule: None, premises: &read, is_ordered: false };
            reader.judge.judge(&written).is_ok_and(|ruling| ruling.objection.is_none() && ruling.unasked.is_empty())
        })
    }
}
