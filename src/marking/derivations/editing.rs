//! What an editor needs: a text as plain trees, and the marks of a tree that was built by hand.

use std::rc::Rc;

use super::abbreviations::Abbreviations;
use super::goals::read_goal;
use super::layout::page::define;
use super::marked::MarkedTree;
use super::marker::mark;
use super::reader::Reader;
use super::texts::mark_text;
use super::tree::{TextTree, TreeOptions};
use crate::marking::text::typography::as_shown;
use crate::semantics::{Language, Result, Rule, Source};

/// The trees of `source`, with their parts joined, whether or not `language` can read each node.
pub fn read_trees(source: &Rc<Source>, language: &dyn Language, options: &TreeOptions) -> Result<Vec<TextTree>> {
    let marked = mark_text(&as_shown(source), &mut Reader::new(language, options.limits)?, true, options)?;
    match marked.faults.into_iter().next() {
        Some(fault) => Err(fault),
        None => Ok(marked.trees.into_iter().map(|marked| marked.tree).collect()),
    }
}

/// For each premise that `rule` needs above `conclusion`, its position in the rule's statement.
pub fn wanted_premises(
    conclusion: &str,
    abbreviations: &[(String, String)],
    rule: Rule,
    language: &dyn Language,
    options: &TreeOptions,
) -> Result<Vec<usize>> {
    let mut reader = Reader::new(language, options.limits)?;
    reader.abbreviations = Abbreviations::of(abbreviations);
    define(&options.definitions, &mut reader);
    let conclusion = reader.judgment(conclusion, 0);
    Ok(reader.judge.wanted_premises(conclusion, rule))
}

/// Marks `tree`, whose root must be `goal` if there is one. Fails at a limit, or if the goal cannot be read.
pub fn mark_tree(
    mut tree: TextTree,
    language: &dyn Language,
    goal: Option<&str>,
    options: &TreeOptions,
) -> Result<MarkedTree> {
    let mut reader = Reader::new(language, options.limits)?;
    define(&options.definitions, &mut reader);
    let goal = goal.map(|text| Result::Ok((read_goal(text, &mut reader)?, text))).transpose()?;
    let texts = tree.nodes.iter().map(|node| &*node.text).chain(tree.abbreviations.iter().map(|(_, text)| &**text));
    let given = reader.abbreviations.used_by(texts, 0).into_iter().map(|each| (each.name.clone(), each.text.clone()));
    let given: Vec<(String, String)> = given.collect();
    tree.abbreviations.splice(0..0, given);
    mark(tree, &mut reader, goal, options)
}
