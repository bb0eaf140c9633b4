//! Joins the parts of a derivation: those that are named, and those that conclude a leaf of another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forest::{Forest, Top};
use super::lines::Lines;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{continues_name, has_relation, part_name, squeezed};
use crate::marking::derivations::tree::{TextNode, TextTree};
use crate::marking::text::rewrite::head;
use crate::semantics::{Diagnostic, Result, WrittenNode};

/// How many pairs of a leaf and a root the language is asked to compare, where their texts differ.
const MOST_COMPARED: usize = 10_000;

struct Joiner<'j, 'l> {
    forest: &'j Forest,
    reader: &'j mut Reader<'l>,
    /// By name, in the order of the file.
    parts: FxHashMap<String, Vec<usize>>,
    /// For a node that only stands for a part, that part.
    links: FxHashMap<usize, usize>,
}

/// The whole trees of `forest`. `set` undoes the LaTeX of a heading.
pub fn joined(
    forest: &Forest,
    lines: &Lines,
    set: &dyn Fn(&str) -> String,
    reader: &mut Reader,
) -> Result<Vec<(Top, TextTree)>> {
    let mut joiner = Joiner { forest, reader, parts: FxHashMap::default(), links: FxHashMap::default() };
    let reached = joiner.loose_nodes();
    joiner.name_parts(&reached, lines, set);
    joiner.link_names(&reached);
    joiner.link_conclusions(&reached);

    let is_part: FxHashSet<usize> = joiner.links.values().copied().collect();
    let mut tops = forest.tops.clone();
    tops.sort_by_key(|top| (is_part.contains(&top.root), forest.nodes[top.root].span.start));
    let mut is_written = vec![false; forest.nodes.len()];
    let mut room = 4 * forest.nodes.len() + 10_000;
    let mut trees = Vec::new();
    for top in tops {
        if !is_written[top.root] {
            let tree = joiner.tree_of(top, &mut is_written);
            room = room
                .checked_sub(tree.nodes.len())
                .ok_or_else(|| Diagnostic::limit("the trees share too many parts to mark"))?;
            trees.push((top, tree));
        }
    }
    trees.sort_by_key(|(_, tree)| tree.nodes[0].span.start);
    Ok(trees)
}

impl Joiner<'_, '_> {
    /// The nodes of the trees that may have parts, each once.
    fn loose_nodes(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.forest.nodes.len()];
        let mut pending: Vec<usize> =
            self.forest.tops.iter().filter(|top| !top.is_strict).map(|top| top.root).collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_seen[index], true) {
                pending.extend(&self.forest.nodes[index].premises);
            }
        }
        (0..is_seen.len()).filter(|&index| is_seen[index]).collect()
    }

    /// The part that `node` refers to.
    fn reference(&mut self, node: &TextNode) -> Option<String> {
        let by_text = part_name(&node.text).filter(|_| node.premises.is_empty());
        node.cites.clone().or(by_text.filter(|_| !self.reader.reads(&node.text, node.span.start)))
    }

    /// A part has its name on its root, or in a heading above it.
    fn name_parts(&mut self, reached: &[usize], lines: &Lines, set: &dyn Fn(&str) -> String) {
        let nodes = &self.forest.nodes;
        let wanted: FxHashSet<String> = reached.iter().filter_map(|&index| self.reference(&nodes[index])).collect();
        if wanted.is_empty() {
            return;
        }
        for &index in reached {
            if let Some(name) = &nodes[index].name {
                self.parts.entry(name.clone()).or_default().push(index);
            }
        }
        let mut roots: Vec<usize> = self.forest.tops.iter().map(|top| top.root).collect();
        roots.sort_by_key(|&root| nodes[root].span.start);
        let mut previous = 0;
        for root in roots {
            let own = lines.within(&nodes[root].span).start;
            let is_heading = |index: &usize| {
                let line = lines.line(*index).trim_start();
                !lines.is_taken[*index]
                    || head(line, 40)
                        .split_once([':', '='])
                        .is_some_and(|(name, _)| part_name(set(name).trim()).is_some())
            };
            let headings = (previous..(own + 1).min(lines.spans.len())).rev().filter(is_heading);
            let mut names = headings.map(|index| names_in_heading(&set(head(lines.line(index), 400))));
            let name = names.find_map(|names| names.into_iter().rfind(|name| wanted.contains(name)));
            if let Some(name) = name.filter(|_| nodes[root].name.as_ref().is_none_or(|own| !wanted.contains(own))) {
                self.parts.entry(name).or_default().push(root);
            }
            previous = own + 1;
        }
        self.parts.values_mut().for_each(|parts| parts.sort_by_key(|&part| nodes[part].span.start));
    }

    fn link_names(&mut self, reached: &[usize]) {
        let nodes = &self.forest.nodes;
        let mut first_uses: FxHashMap<String, usize> = FxHashMap::default();
        for &index in reached {
            let node = &nodes[index];
            let Some(name) = self.reference(node) else { continue };
            let Some(parts) = self.parts.get(&name) else { continue };
            // Each problem may use the name anew, and its parts come after their use or before it, as the first does.
            let is_ahead = *first_uses.entry(name).or_insert(node.span.start) < nodes[parts[0]].span.start;
            let next = parts.partition_point(|&part| nodes[part].span.start < node.span.start);
            let position = if is_ahead { next.min(parts.len() - 1) } else { next.saturating_sub(1) };
            let near = [position, next, next.wrapping_sub(1)].map(|position| parts.get(position).copied());
            let part =
                near.into_iter().flatten().find(|&part| node.cites.is_none() || self.is_same(node, &nodes[part]));
            self.links.extend(part.filter(|&part| part != index).map(|part| (index, part)));
        }
        // A bar with nothing but `D1` over it may conclude just what D1 does.
        for &index in reached {
            if let [only] = nodes[index].premises[..]
                && let Some(&part) = self.links.get(&only).filter(|&&part| part != index)
                && self.is_same(&nodes[index], &nodes[part])
            {
                self.links.insert(index, part);
            }
        }
    }

    fn is_same(&mut self, one: &TextNode, other: &TextNode) -> bool {
        let [one, other] = [one, other].map(|node| self.reader.judgment(&node.text, node.span.start));
        one.zip(other).is_some_and(|(one, other)| !one.is_goal && self.reader.judge.matches(one, other))
    }

    /// A leaf that is no axiom stands for a tree, or a subtree, with that conclusion.
    fn link_conclusions(&mut self, reached: &[usize]) {
        let nodes = &self.forest.nodes;
        let is_derived = |node: &TextNode| node.premises.iter().any(|&premise| !nodes[premise].is_open());
        let derived = reached.iter().rev().copied().filter(|&index| is_derived(&nodes[index]));
        let roots: Vec<usize> =
            self.forest.tops.iter().map(|top| top.root).filter(|&root| is_derived(&nodes[root])).collect();
        let by_text: FxHashMap<String, usize> =
            derived.chain(roots.iter().copied()).map(|index| (squeezed(&nodes[index].text), index)).collect();
        let is_root: FxHashSet<usize> = self.forest.tops.iter().map(|top| top.root).collect();
        let mut compared = 0;
        for &index in reached {
            let node = &nodes[index];
            let is_settled = self.links.contains_key(&index) || is_root.contains(&index);
            if is_settled || is_derived(node) || node.rule.is_some() || !self.needs_premises(node) {
                continue;
            }
            compared += roots.len();
            let others = roots.iter().filter(|_| compared <= MOST_COMPARED && roots.len() > 1);
            let mut candidates = by_text.get(&squeezed(&node.text)).into_iter().chain(others).copied();
            let part = candidates.find(|&part| self.is_same(node, &nodes[part]));
            self.links.extend(part.map(|part| (index, part)));
        }
    }

    fn needs_premises(&mut self, node: &TextNode) -> bool {
        let read =
            self.reader.judgment(&node.text, node.span.start).filter(|read| read.kind.is_some() && !read.is_goal);
        read.is_some_and(|conclusion| {
            let written = WrittenNode { conclusion, rule: None, premises: &[], is_ordered: false };
            self.reader.judge.judge(&written).is_ok_and(|ruling| ruling.objection.is_some())
        })
    }

    /// The tree of `top` with its parts put in. A part that comes again is then a leaf that names it.
    fn tree_of(&self, top: Top, is_written: &mut [bool]) -> TextTree {
        const MOST_LINKS: usize = 8;
        let mut tree = TextTree { is_strict: top.is_strict, ..TextTree::default() };
        let mut places: FxHashMap<usize, usize> = FxHashMap::default();
        let mut pending = vec![(top.root, None)];
        while let Some((written, parent)) = pending.pop() {
            let links = std::iter::successors(Some(written), |index| self.links.get(index).copied());
            let index = links.take(MOST_LINKS).last().unwrap_or(written);
            is_written[written] = true;
            is_written[index] = true;
            let node = &self.forest.nodes[index];
            if let Some(&place) = places.get(&index) {
                let name = tree.nodes[place].name.insert(format!("(#{place})")).clone();
                let span = self.forest.nodes[written].span.clone();
                tree.push(parent, TextNode { repeats: Some(place), ..TextNode::new(name, span) });
                continue;
            }
            let place = tree.push(parent, TextNode { premises: Vec::new(), name: None, ..node.clone() });
            if !top.is_strict {
                places.insert(index, place);
            }
            pending.extend(node.premises.iter().rev().map(|&premise| (premise, Some(place))));
        }
        tree
    }
}

/// The names of parts that a heading such as `where D1 is:` may give.
fn names_in_heading(line: &str) -> Vec<String> {
    let lead = line.split_once([':', '=']).map(|(lead, _)| lead);
    let line = if has_relation(line) || line.contains("---") { lead.unwrap_or_default() } else { line };
    let words = line.split(|next: char| !continues_name(next) && !"()*†‡".contains(next));
    let words = words.map(|word| word.strip_prefix("**").unwrap_or(word).trim_end_matches("**"));
    words.filter_map(part_name).collect()
}
