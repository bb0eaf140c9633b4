//! What an editor needs: a text as plain trees, and the marks of a tree that was built by hand.

use std::rc::Rc;

use super::marked::MarkedTree;
use super::marker::mark;
use super::reader::Reader;
use super::texts::mark_text;
use super::tree::{TextTree, TreeOptions};
use crate::marking::text::typography::as_shown;
use crate::semantics::{Judgment, Language, Result, Source};

/// The trees of `source`, with their parts joined, whether or not `language` can read each node.
pub fn read_trees(source: &Rc<Source>, language: &dyn Language, options: &TreeOptions) -> Result<Vec<TextTree>> {
    let marked = mark_text(&as_shown(source), &mut Reader::new(language, options.limits)?, true, options)?;
    match marked.faults.into_iter().next() {
        Some(fault) => Err(fault),
        None => Ok(marked.trees.into_iter().map(|marked| marked.tree).collect()),
    }
}

/// Marks `tree`, whose root must be `goal` if there is one. Fails at a limit, or if the goal cannot be read.
pub fn mark_tree(
    tree: TextTree,
    language: &dyn Language,
    goal: Option<&str>,
    options: &TreeOptions,
) -> Result<MarkedTree> {
    let mut reader = Reader::new(language, options.limits)?;
    let goal: Option<(Judgment, &str)> = goal.map(|text| Ok((reader.read(text, 0)?.judgment, text))).transpose()?;
    mark(tree, &mut reader, goal, options)
}
