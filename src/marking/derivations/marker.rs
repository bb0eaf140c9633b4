//! Marks one tree. Each node is judged alone, by the language, from the premises that are written above it.

use super::abbreviations::Abbreviations;
use super::marked::{MarkedTree, NodeMark, Standing};
use super::reader::{Reader, Reading, with_context};
use super::signs::{part_name, turnstile};
use super::tree::{TextNode, TextTree, TreeOptions};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Fault, Judgment, Result, Rule, Ruling, RunContext, Silence, WrittenNode};

/// How many premises one `…` may stand for.
const MOST_LEFT_OUT: usize = 4;

struct Marker<'m, 'l> {
    tree: &'m TextTree,
    reader: &'m mut Reader<'l>,
    options: &'m TreeOptions,
    /// What each node says, unless it is open or unreadable.
    readings: Vec<Option<Reading>>,
    marks: Vec<NodeMark>,
}

/// Marks `tree`, whose root must be `goal` if there is one. Fails only at a limit.
pub fn mark(
    mut tree: TextTree,
    reader: &mut Reader,
    goal: Option<(Judgment, &str)>,
    options: &TreeOptions,
) -> Result<MarkedTree> {
    tree.resolve_names();
    reader.abbreviations = Abbreviations::of(&tree.abbreviations);
    let language = reader.language.name();
    let count = tree.nodes.len();
    let marks = vec![NodeMark::new(Standing::Right); count];
    let mut marker = Marker { tree: &tree, reader, options, readings: vec![None; count], marks };
    marker.read_all()?;
    marker.refuse_circles();
    (0..count).try_for_each(|index| marker.judge(index))?;
    if let Some((goal, text)) = goal {
        marker.hold_to(goal, text);
    }
    marker.confirm_root()?;
    let marks = marker.marks;
    Ok(MarkedTree { tree, marks, language })
}

impl Marker<'_, '_> {
    fn read_all(&mut self) -> Result<()> {
        let nodes = &self.tree.nodes;
        let mut parents = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            node.premises.iter().for_each(|&premise| parents[premise] = Some(node));
            self.marks[index] = match node.repeats {
                Some(_) => NodeMark::new(Standing::Condition),
                None => self.read(index, parents[index])?,
            };
        }
        for (index, node) in nodes.iter().enumerate() {
            self.readings[index] = self.readings[node.repeats.unwrap_or(index)];
        }
        Ok(())
    }

    /// Reads a node, and gives its mark so far.
    fn read(&mut self, index: usize, parent: Option<&TextNode>) -> Result<NodeMark> {
        let node = &self.tree.nodes[index];
        if node.is_open() {
            return Ok(NodeMark::saying(Standing::Open, "the derivation is unfinished here"));
        }
        let mut reading = match self.reader.read(&node.text, 0) {
            Ok(reading) => reading,
            Err(error) if error.fault == Fault::Limit => return Err(error),
            Err(_) if node.premises.is_empty() && parent.is_some() && part_name(&node.text).is_some() => {
                return Ok(NodeMark::saying(Standing::Open, format!("no part is called {}", quoted(&node.text))));
            }
            Err(error) => return Ok(NodeMark::unreadable(error)),
        };
        if reading.judgment.is_goal {
            return Ok(NodeMark::saying(Standing::Open, "this judgment is unfinished: it still has a `?`"));
        }
        let is_condition = reading.judgment.kind.is_none();
        if is_condition && reading.undefined_context.is_some() {
            reading = parent.and_then(|parent| self.in_context_of(parent, node)).unwrap_or(reading);
        }
        self.readings[index] = Some(reading);
        Ok(match parent {
            Some(_) if is_condition => NodeMark::new(Standing::Condition),
            None if is_condition => {
                let message = format!("{} is a side condition, and no judgment to derive", quoted(&node.text));
                NodeMark::unreadable(Diagnostic::new(Fault::Syntax, message))
            }
            _ => NodeMark::new(Standing::Right),
        })
    }

    /// In `Γ(x) = Nat`, a `Γ` that is nowhere defined is the context of the conclusion, as it is in the rule.
    fn in_context_of(&mut self, parent: &TextNode, condition: &TextNode) -> Option<Reading> {
        let context = parent.text[..turnstile(&parent.text)?].trim();
        [format!("({context})"), context.to_owned()].iter().find_map(|context| {
            let (text, _) = with_context(&condition.text, context)?;
            self.reader.read(&text, 0).ok()
        })
    }

    /// A part that is used inside itself proves nothing.
    fn refuse_circles(&mut self) {
        let nodes = &self.tree.nodes;
        if nodes.iter().all(|node| node.repeats.is_none()) {
            return;
        }
        let mut is_entered = vec![false; nodes.len()];
        let mut is_left = vec![false; nodes.len()];
        let mut pending = vec![(0, false)];
        while let Some((index, is_leaving)) = pending.pop() {
            if is_leaving {
                is_left[index] = true;
            } else if !std::mem::replace(&mut is_entered[index], true) {
                pending.push((index, true));
                for &next in nodes[index].premises.iter().chain(&nodes[index].repeats) {
                    if is_entered[next] && !is_left[next] {
                        let leaf = if nodes[index].repeats.is_some() { index } else { next };
                        self.marks[leaf] = NodeMark::saying(Standing::Wrong, "this is used in its own derivation");
                    }
                    pending.push((next, false));
                }
            }
        }
    }

    fn judge(&mut self, index: usize) -> Result<()> {
        let node = &self.tree.nodes[index];
        let Some(reading) = self.readings[index].filter(|_| self.marks[index].standing == Standing::Right) else {
            return Ok(());
        };
        let premises: Vec<_> = node.premises.iter().map(|&at| self.readings[at].map(|each| each.judgment)).collect();
        let is_placeholder = |&premise: &usize| self.tree.nodes[premise].is_open();
        let mut mark = match &node.cites {
            Some(part) => {
                NodeMark::saying(Standing::Open, format!("no part that is called {} concludes this", quoted(part)))
            }
            None if node.rule.is_none() && !premises.is_empty() && node.premises.iter().all(is_placeholder) => {
                NodeMark::new(Standing::Open)
            }
            None => self.ruled(node, reading.judgment, &premises)?,
        };
        let mut involved = node.premises.iter().chain([&index]).filter_map(|&at| self.readings[at]);
        if let (Standing::Wrong, Some(name)) = (mark.standing, involved.find_map(|each| each.undefined_context)) {
            let error = Diagnostic::new(Fault::Syntax, format!("`{name}` is not defined, and cannot be empty here"));
            mark = NodeMark::unreadable(error.hint(format!("say what it is on a line of its own: `{name} = …`")));
        }
        self.marks[index] = NodeMark { is_asked: self.marks[index].is_asked, ..mark };
        Ok(())
    }

    fn ruled(&mut self, node: &TextNode, conclusion: Judgment, premises: &[Option<Judgment>]) -> Result<NodeMark> {
        let Some(name) = &node.rule else {
            let ruling = self.ask(node, conclusion, None, premises)?;
            let is_needed = self.options.requires_rules || self.tree.is_strict;
            let missing = is_needed.then(|| "this node does not name its rule".to_owned());
            return Ok(self.mark_of(node, Ruling { objection: ruling.objection.or(missing), ..ruling }));
        };
        let mut named = self.reader.rules_named(name);
        let is_bracket = |next: char| "()[]".contains(next);
        named
            .retain(|rule| !self.tree.is_strict || rule.name.trim_matches(is_bracket) == name.trim_matches(is_bracket));
        // Two judgments may each have a rule of this name, and the conclusion's own has the better objection.
        named.sort_by_key(|&rule| self.reader.language.entry(rule).map(|entry| entry.judgment) != conclusion.kind);
        let mut first = None;
        for rule in named {
            let ruling = self.ask(node, conclusion, Some(rule), premises)?;
            if ruling.objection.is_none() {
                return Ok(self.mark_of(node, ruling));
            }
            first.get_or_insert(ruling);
        }
        let any = self.ask(node, conclusion, None, premises)?;
        let fitting = any.rule.filter(|rule| any.objection.is_none() && rule.name != name);
        let is_unknown = first.is_none();
        let language = self.reader.language;
        let unknown = Some(format!("{} has no rule {}", language.name(), quoted(name)));
        let mut ruling = first.unwrap_or(Ruling { rule: None, objection: unknown, unasked: any.unasked });
        let advice = match fitting {
            Some(rule) => Some(format!("{rule} would fit")),
            None if is_unknown => suggestion(name, language.rules().iter().map(|entry| entry.rule.name)),
            None => None,
        };
        if let (Some(objection), Some(advice)) = (&mut ruling.objection, advice) {
            *objection = format!("{}; {advice}", objection.trim_end_matches('.'));
        }
        Ok(self.mark_of(node, ruling))
    }

    fn mark_of(&mut self, node: &TextNode, ruling: Ruling) -> NodeMark {
        for &premise in ruling.unasked.iter().filter_map(|&position| node.premises.get(position)) {
            self.marks[premise].is_asked = false;
        }
        let standing = if ruling.objection.is_some() { Standing::Wrong } else { Standing::Right };
        NodeMark { message: ruling.objection, rule: ruling.rule, ..NodeMark::new(standing) }
    }

    fn ask(
        &mut self,
        node: &TextNode,
        conclusion: Judgment,
        rule: Option<Rule>,
        premises: &[Option<Judgment>],
    ) -> Result<Ruling> {
        let is_ordered = self.tree.is_strict;
        let judge = &mut self.reader.judge;
        let mut ruling = judge.judge(&WrittenNode { conclusion, rule, premises, is_ordered })?;
        let is_judgment =
            |&&position: &&usize| premises.get(position).copied().flatten().is_some_and(|read| read.kind.is_some());
        if let (None, Some(rule), Some(&extra)) =
            (&ruling.objection, ruling.rule, ruling.unasked.iter().find(is_judgment))
        {
            ruling.objection = Some(format!(
                "{rule} does not ask for the premise {}",
                quoted(self.tree.text_of(node.premises[extra]))
            ));
            return Ok(ruling);
        }
        let Some(gap) = premises.iter().rposition(Option::is_none).filter(|_| ruling.objection.is_some()) else {
            return Ok(ruling);
        };
        let mut padded = premises.to_vec();
        for _ in 1..MOST_LEFT_OUT {
            padded.insert(gap, None);
            let wider = judge.judge(&WrittenNode { conclusion, rule, premises: &padded, is_ordered })?;
            if wider.objection.is_none() && wider.unasked.is_empty() {
                return Ok(wider);
            }
        }
        Ok(ruling)
    }

    fn hold_to(&mut self, goal: Judgment, text: &str) {
        let root = self.readings.first().copied().flatten();
        if root.is_some_and(|root| !self.reader.judge.matches(goal, root.judgment)) {
            let message = format!("this is not the judgment to derive, which is {}", quoted(text));
            self.marks[0] = NodeMark { is_asked: false, ..NodeMark::saying(Standing::Wrong, message) };
        }
    }

    /// Where the first rule wins, right nodes can add up to a false root. The node at which that starts is blamed.
    fn confirm_root(&mut self) -> Result<()> {
        if self.marks.iter().any(|mark| !matches!(mark.standing, Standing::Right | Standing::Condition)) {
            return Ok(());
        }
        let mut silence = Silence;
        let context = &mut RunContext::new(self.options.limits, &mut silence);
        let mut culprit = None;
        let mut candidates = if self.marks.is_empty() { Vec::new() } else { vec![0] };
        while let Some(index) = candidates.pop() {
            let index = self.tree.nodes[index].repeats.unwrap_or(index);
            let Some(reading) = self.readings[index].filter(|each| each.judgment.kind.is_some()) else { continue };
            if let Some(reason) = self.reader.judge.refute(reading.judgment, context)? {
                culprit = Some((index, reason));
                candidates = self.tree.nodes[index].premises.iter().rev().copied().collect();
            }
        }
        if let Some((index, reason)) = culprit {
            self.marks[index].standing = Standing::Wrong;
            self.marks[index].message = Some(reason);
        }
        Ok(())
    }
}
