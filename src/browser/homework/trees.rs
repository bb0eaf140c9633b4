//! The tree editor's questions.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::task::{ShownStanding, ShownVerdict, Task};
use crate::browser::languages::rule_book;
use crate::browser::text::message;
use crate::lang::Registry;
use crate::marking::derivations::{
    MarkedTree, Standing, TextTree, TreeOptions, mark_tree, read_trees, wanted_premises,
};
use crate::render::export::{Paper, latex_derivation};
use crate::render::outlines::indented;
use crate::semantics::words::{counted, quoted};
use crate::semantics::{Diagnostic, Entry, Judge, Judgment, Result, Source};

/// In pre-order.
#[derive(Deserialize, Serialize)]
pub struct FlatTree {
    nodes: Vec<FlatNode>,
    abbreviations: Vec<(String, String)>,
}

#[derive(Deserialize, Serialize)]
struct FlatNode {
    text: String,
    rule: Option<String>,
    premises: Vec<usize>,
    name: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TreeFormat {
    Text,
    Latex,
}

/// A field may hold line ends, which in a file would start another node.
fn on_one_line(text: &str) -> String {
    Vec::from_iter(text.lines().map(str::trim)).join(" ").trim().to_owned()
}

impl From<FlatTree> for TextTree {
    fn from(FlatTree { nodes, abbreviations }: FlatTree) -> Self {
        let mut tree = Self::default();
        for FlatNode { text, rule, premises, name } in nodes {
            let index = tree.add(None, on_one_line(&text), rule);
            tree.nodes[index].premises = premises;
            tree.nodes[index].name = name;
        }
        let pairs = abbreviations.iter().map(|(name, text)| (on_one_line(name), on_one_line(text)));
        tree.abbreviations = pairs.filter(|(name, text)| !name.is_empty() && !text.is_empty()).collect();
        tree
    }
}

impl From<TextTree> for FlatTree {
    fn from(mut tree: TextTree) -> Self {
        // The editor knows a part that is used again only by its name.
        for index in 0..tree.nodes.len() {
            if let Some(part) = tree.nodes[index].repeats {
                let name = tree.nodes[part].name.get_or_insert_with(|| format!("D{}", 100 + part)).clone();
                tree.nodes[index].text = name;
            }
        }
        let nodes = tree.nodes.into_iter().map(|node| FlatNode {
            text: if node.is_open() { String::new() } else { node.text },
            rule: node.rule,
            premises: node.premises,
            name: node.name,
        });
        Self { nodes: nodes.collect(), abbreviations: tree.abbreviations }
    }
}

fn options(task: &Task) -> TreeOptions {
    let mut options = TreeOptions::new(task.limits);
    options.requires_rules = task.requires_rules;
    options.definitions.clone_from(&task.definitions);
    options
}

fn node_verdicts(MarkedTree { tree, marks, .. }: &MarkedTree) -> Vec<ShownVerdict> {
    let mut verdicts: Vec<ShownVerdict> = Vec::new();
    let mut parents = vec![0; marks.len()];
    for (index, (node, mark)) in tree.nodes.iter().zip(marks).enumerate() {
        node.premises.iter().for_each(|&premise| parents[premise] = index);
        let said = mark.error.as_ref().map(message).or_else(|| mark.message.clone()).unwrap_or_default();
        let is_unwritten = |&premise: &usize| {
            let is_leaf_or_goal = tree.nodes[premise].is_open() || marks[premise].message.is_some();
            marks[premise].standing == Standing::Unreadable
                || (marks[premise].standing == Standing::Open && is_leaf_or_goal)
        };
        let is_below_right = verdicts.get(parents[index]).is_some_and(|below| below.standing == ShownStanding::Right);
        verdicts.push(match mark.standing {
            // It has been judged only as far as its premises are written.
            Standing::Right if node.premises.iter().any(is_unwritten) => ShownVerdict::new(ShownStanding::Open, ""),
            Standing::Right => ShownVerdict::new(ShownStanding::Right, ""),
            Standing::Wrong | Standing::Unreadable => ShownVerdict::new(ShownStanding::Wrong, said),
            Standing::Open if node.is_open() => ShownVerdict::new(ShownStanding::Open, ""),
            Standing::Open => ShownVerdict::new(ShownStanding::Open, said),
            Standing::Condition if is_below_right => ShownVerdict::new(ShownStanding::Right, ""),
            Standing::Condition => ShownVerdict::new(ShownStanding::Open, "this is judged with the node below it"),
        });
    }
    verdicts
}

pub fn mark(task: &Task, tree: FlatTree) -> Result<Value> {
    let marked = mark_tree(tree.into(), &*task.language, task.given.as_deref(), &options(task))?;
    let nodes = node_verdicts(&marked);
    let count = |standing| nodes.iter().filter(|node| node.standing == standing).count();
    let whole = match (count(ShownStanding::Wrong), count(ShownStanding::Open)) {
        (0, 0) => ShownVerdict::new(ShownStanding::Right, format!("{}, all right", counted(marked.size(), "node"))),
        (0, open) => ShownVerdict::new(ShownStanding::Open, format!("{} to finish", counted(open, "node"))),
        (wrong, _) => ShownVerdict::new(ShownStanding::Wrong, format!("{} to mend", counted(wrong, "node"))),
    };
    Ok(json!({ "nodes": nodes, "whole": whole }))
}

fn judgment_in(text: &str, judge: &mut dyn Judge, task: &Task) -> Option<Judgment> {
    judge.read(&Entry::program(Source::typed(on_one_line(text)), task.limits)).ok()
}

/// The rule book, starting with the judgment of `conclusion`, or failing that of the goal.
pub fn rules(task: &Task, conclusion: Option<&str>) -> Value {
    let first = task.language.judge(&task.limits).zip(conclusion).and_then(|(mut judge, conclusion)| {
        let mut texts = [conclusion].into_iter().chain(task.given.as_deref());
        texts.find_map(|text| judgment_in(text, &mut *judge, task)?.kind)
    });
    rule_book(&*task.language, first)
}

/// The premises that the rule `name` needs above `conclusion`, as the rule states them.
pub fn premises(task: &Task, conclusion: &str, abbreviations: &[(String, String)], name: &str) -> Result<Value> {
    let language = &*task.language;
    let no_rule = || Diagnostic::usage(format!("{} has no rule {}", language.name(), quoted(name)));
    let entry = language.rules().iter().find(|entry| entry.rule.name == name).ok_or_else(no_rule)?;
    let wanted = wanted_premises(&on_one_line(conclusion), abbreviations, entry.rule, language, &options(task))?;
    Ok(wanted.into_iter().map(|index| entry.premises.get(index).map(ToString::to_string).unwrap_or_default()).collect())
}

pub fn read(task: &Task, text: String) -> Result<Value> {
    let mut trees = read_trees(&Source::typed(text), &*task.language, &options(task))?;
    match (trees.pop(), trees.len()) {
        (Some(tree), 0) => Ok(json!(FlatTree::from(tree))),
        (Some(_), others) => Err(Diagnostic::usage(format!("this has {} trees, and the editor holds one", others + 1))),
        (None, _) => Err(Diagnostic::usage("there is no tree in this text")),
    }
}

pub fn write(task: &Task, tree: FlatTree, format: TreeFormat, registry: &Registry) -> Result<String> {
    let derivation = TextTree::from(tree).derivation();
    match format {
        TreeFormat::Text => Ok(task.language_comment(registry) + &indented(&derivation)),
        TreeFormat::Latex => latex_derivation(&*task.language, &derivation, Paper::default()),
    }
}
