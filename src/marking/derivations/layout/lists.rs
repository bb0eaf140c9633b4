//! Trees that have a line for each judgment: indented either way up, numbered, or in a table.

use rustc_hash::FxHashMap;

use super::doubts::{Doubt, Doubts};
use super::forest::{Forest, Top, may_be_reduction};
use super::items::Item;
use super::lines::Lines;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{
    has_relation, has_tree_sign, is_remark, leading_relation, part_name, starts_with_step_arrow, trailing_relation,
};
use crate::marking::derivations::tree::{TextNode, is_placeholder};
use crate::semantics::Span;

/// How many lines one judgment may be wrapped over.
const MOST_LINES: usize = 26;

struct Lists<'a, 'l> {
    forest: &'a mut Forest,
    reader: &'a mut Reader<'l>,
    /// Judgments that stand alone and name no rule. They may only state a problem.
    statements: Vec<Item>,
}

/// Adds the trees of the lines that are left to `forest`, and gives the judgments that stand alone.
pub fn read(lines: &mut Lines, forest: &mut Forest, reader: &mut Reader, doubts: &mut Doubts) -> Vec<Item> {
    let known = forest.taken.len();
    let mut groups = groups(lines, reader, doubts);
    let mut lists = Lists { forest, reader, statements: Vec::new() };
    lists.read_numbered(&mut groups);
    groups.into_iter().for_each(|group| lists.read_indented(group));
    lists.forest.taken[known..].iter().for_each(|span| lines.take(span));
    lists.statements
}

/// The items of each list. A list may go on after a blank line.
fn groups(lines: &Lines, reader: &mut Reader, doubts: &mut Doubts) -> Vec<Vec<Item>> {
    let mut groups: Vec<Vec<Item>> = Vec::new();
    for paragraph in lines.paragraphs() {
        let all = || paragraph.clone().map(|index| lines.line(index));
        if all().any(|line| starts_with_step_arrow(unnumbered(line)))
            && !all()
                .any(|line| has_tree_sign(line) || line.trim_end().ends_with("=>") || line.trim_end().ends_with('⇒'))
        {
            continue;
        }
        let is_mixed = all().any(|line| line.starts_with('\t')) && all().any(|line| line.starts_with("    "));
        let span = lines.spans[paragraph.start].clone();
        let doubt = Doubt { span, reason: "this is indented with both tabs and spaces", is_tie: false };
        let tab = if is_mixed && doubts.turns_at(doubt) { 8 } else { 4 };
        let raw: Vec<Item> =
            lines.spans[paragraph].iter().map(|span| Item::read(&lines.text, span.clone(), tab, reader)).collect();
        let mut is_new = true;
        for item in whole_items(&raw, reader) {
            let is_inside = |group: &Vec<Item>| group.first().is_some_and(|root| root.indent < item.indent);
            let is_inside = groups.last().is_some_and(is_inside);
            if is_aside(&item, is_inside)
                || (!item.is_read && item.label.rule.is_none() && reader.is_sentence(&item.text))
            {
                groups.extend((!is_inside && !item.text.is_empty()).then(Vec::new));
                continue;
            }
            match groups.last_mut().filter(|_| !is_new || is_inside) {
                Some(group) => group.push(item),
                None => groups.push(vec![item]),
            }
            is_new = false;
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// `line` without a number such as `2.`, which before an arrow would read as a term.
fn unnumbered(line: &str) -> &str {
    let line = line.trim_start();
    let rest = line.trim_start_matches(|next: char| next.is_ascii_digit());
    rest.strip_prefix(['.', ')']).filter(|_| rest.len() < line.len()).map_or(line, str::trim_start)
}

/// Whether `item` is a heading, a remark or a table's rule.
fn is_aside(item: &Item, is_inside: bool) -> bool {
    let is_premise = is_inside && (is_placeholder(&item.text) || part_name(&item.text).is_some());
    let is_attempt = if is_inside {
        !is_remark(&item.text) && item.text.contains(char::is_alphanumeric)
    } else {
        has_tree_sign(&item.text)
    };
    let is_lead_in = item.text.ends_with(':') && item.label.rule.is_none();
    let is_justified = (item.label.is_known || !item.label.numbers.is_empty()) && has_relation(&item.text);
    item.text.is_empty() || !(item.is_read || is_premise || is_justified || (is_attempt && !is_lead_in))
}

/// `raw`, with each judgment that takes several lines made one item.
fn whole_items(raw: &[Item], reader: &mut Reader) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    // Those whose result comes on a line after their premises.
    let mut unfinished: Vec<usize> = Vec::new();
    let mut index = 0;
    while index < raw.len() {
        let (mut item, count) = unwrapped(&raw[index..], reader);
        index += count;
        if let Some(relation) = leading_relation(&item.text).filter(|_| !item.is_read)
            && let Some(opener) = unfinished.pop()
        {
            if trailing_relation(&items[opener].text).is_some() {
                item.text.drain(..relation.len());
            }
            items[opener] = items[opener].continued(&item, reader);
            continue;
        }
        if let Some(judgment) =
            item.text.strip_suffix('?').filter(|text| !item.is_read && reader.reads(text, item.span.start))
        {
            let open = Item { text: "?".to_owned(), span: item.span.end - 1..item.span.end, ..item.clone() };
            items.push(Item { text: judgment.trim_end().to_owned(), is_read: true, ..item.clone() });
            item = Item { indent: item.indent + 1, tag: None, ..open };
        }
        if !item.is_read && (has_tree_sign(&item.text) || trailing_relation(&item.text).is_some()) {
            unfinished.push(items.len());
        }
        items.push(item);
    }
    items
}

/// The item that `raw` starts with, and the number of lines that it is wrapped over.
fn unwrapped(raw: &[Item], reader: &mut Reader) -> (Item, usize) {
    let first = &raw[0];
    let mut best = (first.clone(), 1);
    let is_ended = first.is_read && first.label.rule.is_some() && first.column == first.indent;
    if is_ended || !(first.is_read || first.label.is_known || has_tree_sign(&first.text)) {
        return best;
    }
    let mut joined = first.clone();
    for (index, next) in raw.iter().enumerate().take(MOST_LINES).skip(1) {
        let is_own = next.is_read && (joined.is_read || (has_tree_sign(&next.text) && has_tree_sign(&joined.text)));
        if next.is_announced || next.indent < first.indent || is_own || (joined.is_read && is_placeholder(&next.text)) {
            break;
        }
        joined = joined.continued(next, reader);
        if joined.is_read {
            best = (joined.clone(), index + 1);
        }
    }
    best
}

impl Lists<'_, '_> {
    fn add(&mut self, item: &Item) -> usize {
        let name = item.tag.clone().filter(|tag| part_name(&format!("({tag})")).is_some());
        self.forest.add(TextNode { name, ..TextNode::new(&item.text, item.span.clone()) })
    }

    /// Reads the lines that give their premises by number, and takes them out of `groups`.
    fn read_numbered(&mut self, groups: &mut [Vec<Item>]) {
        let mut runs: Vec<(Vec<&Item>, FxHashMap<&str, usize>)> = Vec::new();
        for item in groups.iter().flatten() {
            let Some(tag) = item.tag.as_deref() else { continue };
            if runs.last().is_none_or(|(_, positions)| positions.contains_key(tag)) {
                runs.push(Default::default());
            }
            if let Some((run, positions)) = runs.last_mut() {
                positions.insert(tag, run.len());
                run.push(item);
            }
        }
        let mut read: Vec<usize> = Vec::new();
        for (run, positions) in runs {
            let cited =
                |item: &'_ Item| item.label.numbers.iter().chain(&item.label.parts).cloned().collect::<Vec<_>>();
            if !run.iter().flat_map(|item| cited(item)).any(|number| positions.contains_key(number.as_str())) {
                continue;
            }
            let first = self.forest.nodes.len();
            run.iter().for_each(|item| _ = self.forest.add(TextNode::new(&item.text, item.span.clone())));
            let mut is_premise = vec![false; run.len()];
            for (position, item) in run.iter().enumerate() {
                for number in cited(item) {
                    let premise = match positions.get(number.as_str()) {
                        Some(&premise) => {
                            is_premise[premise] = true;
                            first + premise
                        }
                        None => self.forest.add(TextNode::new(format!("({number})"), item.span.clone())),
                    };
                    self.forest.nodes[first + position].premises.push(premise);
                }
                let mut label = item.label.clone();
                label.numbers.clear();
                label.parts.clear();
                label.apply(self.forest, first + position);
            }
            if !self.forest.is_derivation(first, self.reader) {
                self.forest.nodes.truncate(first);
                continue;
            }
            // Lines that rest on each other in a circle have no root, so the last stands for it.
            let mut roots: Vec<usize> = (0..run.len()).filter(|&position| !is_premise[position]).collect();
            roots.extend(roots.is_empty().then(|| run.len() - 1));
            roots.retain(|&position| !self.is_condition(run[position]));
            roots.into_iter().for_each(|position| self.forest.plant(first + position));
            self.forest.taken.extend(run.iter().map(|item| item.extent.clone()));
            read.extend(run.iter().map(|item| item.span.start));
        }
        groups.iter_mut().for_each(|group| group.retain(|item| read.binary_search(&item.span.start).is_err()));
    }

    fn is_condition(&mut self, item: &Item) -> bool {
        self.reader.judgment(&item.text, item.span.start).is_some_and(|read| read.kind.is_none())
    }

    fn read_indented(&mut self, mut items: Vec<Item>) {
        settle_depths(&mut items);
        let Some(least) = items.iter().map(|item| item.indent).min() else { return };
        let ends_in_root = items[items.len() - 1].indent == least;
        let is_conclusion_last = ends_in_root && (items[0].indent > least || items.iter().any(|item| item.hangs));
        let mut order: Vec<usize> = (0..items.len()).collect();
        if is_conclusion_last {
            order.reverse();
        }
        let first = self.forest.nodes.len();
        items.iter().for_each(|item| _ = self.add(item));
        let mut roots = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        for position in order {
            while open.pop_if(|parent| items[*parent].indent >= items[position].indent).is_some() {}
            match open.last() {
                Some(parent) => self.forest.nodes[first + parent].premises.push(first + position),
                None => roots.push(position),
            }
            open.push(position);
        }
        for (position, item) in items.iter().enumerate() {
            if is_conclusion_last {
                self.forest.nodes[first + position].premises.reverse();
            }
            item.label.clone().apply(self.forest, first + position);
        }
        roots.sort_unstable();
        let is_lone = |lists: &Self, position: usize| lists.forest.nodes[first + position].premises.is_empty();
        let lone = roots.iter().filter(|&&root| is_lone(self, root)).count();
        let is_step = |lists: &mut Self, item: &Item| {
            may_be_reduction(&item.text, item.label.rule.as_deref(), item.span.start, lists.reader)
        };
        let is_reduction = items.iter().any(|item| item.label.is_chain && is_step(self, item))
            || roots.iter().any(|&root| is_lone(self, root) && is_step(self, &items[root]));
        if is_reduction || !self.forest.is_derivation(first, self.reader) {
            self.forest.nodes.truncate(first);
            return self.statements.extend(items.into_iter().filter(|item| item.is_read && lone == 1).take(1));
        }
        for &root in &roots {
            let item = &items[root];
            let is_named = item.label.rule.is_some() || item.tag.as_deref().and_then(part_name).is_some();
            if is_lone(self, root) && !is_named && lone == 1 || self.is_condition(item) {
                self.statements.push(item.clone());
            } else if item.is_read || is_named || !is_lone(self, root) {
                self.forest.tops.push(Top {
                    root: first + root,
                    is_strict: false,
                    is_in_flat_list: lone > 1 && is_lone(self, root),
                });
            }
        }
        self.forest.taken.extend(items.into_iter().map(|item| item.extent));
    }
}

/// Makes each item's `indent` say its depth, where something else than its first column does.
fn settle_depths(items: &mut [Item]) {
    let Some(first) = items.first().cloned() else { return };
    if items.iter().all(|item| item.indent == first.indent) {
        let dots = |item: &Item| item.tag.as_ref().map_or(0, |tag| tag.matches('.').count());
        let lead = |item: &Item| item.tag.as_ref().or(item.label.rule.as_ref()).map_or(0, |lead| lead.chars().count());
        let gap = |item: &Item| item.column.saturating_sub(item.indent + lead(item));
        let has_dots = items.iter().any(|item| dots(item) > 0);
        let is_stepped = items.iter().any(|item| gap(item) != gap(&first));
        for item in items {
            item.indent = if has_dots {
                dots(item)
            } else if is_stepped {
                item.column
            } else {
                0
            };
        }
        return;
    }
    // Where a tree is too deep to indent, `derive` writes the depth as a number.
    let mut deepest = None;
    let mut previous = first.indent;
    for item in items.iter_mut() {
        let level = item.indent.saturating_sub(first.indent) / 2;
        let depth =
            item.tag.as_ref().and_then(|tag| tag.parse::<usize>().ok()).filter(|&depth| depth > level && level >= 3);
        if depth == Some(level + 1) && previous == item.indent {
            deepest = Some(item.indent);
        }
        previous = item.indent;
        if let Some(depth) = depth.filter(|_| deepest == Some(item.indent)) {
            item.indent = first.indent.saturating_add(depth.saturating_mul(2));
            item.tag = None;
        }
    }
}

/// The lines of paragraphs that are full of judgments, although no tree has been found in them.
pub fn unread_tree(lines: &Lines) -> Option<Span> {
    let is_tree = |paragraph: &Span| paragraph.clone().filter(|&index| has_tree_sign(lines.line(index))).count() > 2;
    lines.paragraphs().into_iter().find(is_tree).map(|paragraph| lines.spans[paragraph.start].clone())
}
