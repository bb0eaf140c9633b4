//! Runs the readers of all notations over a text, each on the lines that those before it have left.

use super::braces::Braces;
use super::doubts::Doubts;
use super::forest::{Forest, may_be_reduction};
use super::latex::{self, document::Document};
use super::lines::Lines;
use super::{bars, definitions, lists, parts};
use crate::marking::derivations::abbreviations::Abbreviations;
use crate::marking::derivations::formulas;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{has_step, has_tree_sign};
use crate::marking::derivations::tree::{TextNode, TextTree, TreeOptions};
use crate::marking::text::latex::is_latex;
use crate::semantics::{Result, Span};

pub struct FoundTree {
    pub tree: TextTree,
    /// It is one line among others like it, with nothing to show which are premises.
    pub is_in_flat_list: bool,
}

pub struct Layout {
    pub trees: Vec<FoundTree>,
    /// What keeps a tree from being laid out.
    pub faults: Vec<(Span, String)>,
    /// The text that belongs to the trees.
    pub taken: Vec<Span>,
}

/// Finds the trees in `text`. With `wants_tree`, a step that stands alone is one, and not a reduction.
pub fn lay_out(
    text: &str,
    wants_tree: bool,
    options: &TreeOptions,
    reader: &mut Reader,
    doubts: &mut Doubts,
) -> Result<Layout> {
    let mut forest = Forest::default();
    let mut lines = Lines::of(text);
    let document = Document::of(text, &options.limits)?;
    let set = |piece: &str| match &document {
        Some(document) => document.set(piece),
        None if is_latex(piece) => formulas::plain(piece),
        None => piece.to_owned(),
    };

    let lexicon = reader.language.lexicon();
    let mut braces = Braces::find(if document.is_some() { "" } else { text }, lexicon, &mut forest);
    if braces.extents().next().is_some() {
        lines.is_taken.clone_from(&lines.is_commented);
    } else if document.is_none() {
        braces = Braces::find(&lines.text[..text.len()], lexicon, &mut forest);
    }
    braces.extents().for_each(|extent| lines.take(extent));

    reader.abbreviations = Abbreviations::default();
    define(&options.definitions, reader);
    document.iter().flat_map(Document::abbreviations).for_each(|each| reader.abbreviations.add(each));
    definitions::read(&mut lines, &set, reader, doubts);

    braces.plant(&mut forest, reader);
    if let Some(document) = &document {
        latex::trees::read(document, &mut forest, reader);
        lines.take_latex_comments(text);
    }
    forest.taken.iter().for_each(|span| lines.take(span));
    bars::read(&mut lines, &mut forest, reader, doubts);
    let statements = lists::read(&mut lines, &mut forest, reader, doubts);

    let mut left = (0..lines.spans.len()).filter(|&index| !lines.is_taken[index]);
    let has_steps = left.any(|index| has_step(&set(lines.line(index))));
    if forest.tops.is_empty() && forest.faults.is_empty() {
        for item in &statements {
            let kind = reader.judgment(&item.text, item.span.start).map(|read| read.kind);
            let is_step = may_be_reduction(&item.text, item.label.rule.as_deref(), item.span.start, reader);
            if kind.is_some_and(|kind| kind.is_some()) && (wants_tree || (!is_step && !has_steps)) {
                let root = forest
                    .add(TextNode { rule: item.label.rule.clone(), ..TextNode::new(&item.text, item.span.clone()) });
                forest.plant(root);
                forest.taken.push(item.extent.clone());
            }
        }
    }
    if forest.tops.is_empty() && forest.faults.is_empty() {
        return Ok(Layout { trees: Vec::new(), faults: Vec::new(), taken: Vec::new() });
    }

    let mut trees = Vec::new();
    for (top, mut tree) in parts::joined(&forest, &lines, &set, reader)? {
        let texts = tree.nodes.iter().map(|node| node.text.as_str());
        let used = reader.abbreviations.used_by(texts, tree.nodes[0].span.start);
        // A term's name may serve a reduction too.
        let contexts = used
            .iter()
            .filter(|each| !each.name.bytes().all(|letter| letter.is_ascii_uppercase()) || each.name.len() < 3);
        forest.taken.extend(contexts.map(|each| each.span.clone()));
        tree.abbreviations = used.into_iter().map(|each| (each.name.clone(), each.text.clone())).collect();
        trees.push(FoundTree { tree, is_in_flat_list: top.is_in_flat_list });
    }
    let unread = lists::unread_tree(&lines).filter(|_| forest.faults.is_empty());
    forest
        .faults
        .extend(unread.map(|span| (span, "these judgments are not laid out as a tree that can be read".to_owned())));
    let is_spare = |index: &usize| !has_steps || has_tree_sign(lines.line(*index));
    forest.taken.extend((0..lines.spans.len()).filter(is_spare).map(|index| lines.spans[index].clone()));
    Ok(Layout { trees, faults: forest.faults, taken: forest.taken })
}

/// Gives `reader` the abbreviations that `text` defines, for every place, and gives the rest of it.
pub fn define(text: &str, reader: &mut Reader) -> String {
    let mut lines = Lines::of(text);
    let defining = definitions::read(&mut lines, &str::to_owned, reader, &mut Doubts::default());
    reader.abbreviations.put_above_all();
    let left = (0..lines.spans.len()).filter(|&index| !lines.is_taken[index] && !defining.contains(&index));
    let left: Vec<&str> = left.map(|index| lines.line(index)).collect();
    left.join("\n")
}
