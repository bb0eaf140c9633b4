//! Derivations and parse trees, as text.

use super::layout::{claim_lines, width};
use super::page::{Page, cleaned, harmless};
use crate::semantics::{Claim, Derivation, Inference, Markup, Style, Tree};

/// A derivation drawn with bars: its lines from the bottom up, and the columns that its conclusion spans.
struct Figure {
    lines: Vec<String>,
    left: usize,
    right: usize,
}

fn rule_name(inference: &Inference) -> &'static str {
    inference.rule.map_or("?", |rule| rule.name)
}

fn is_side_condition(inference: &Inference) -> bool {
    inference.rule.is_none() && inference.premises.is_empty() && !inference.cut
}

fn conclusion(inference: &Inference) -> String {
    let mark = if inference.failed && is_side_condition(inference) { "✗ " } else { "" };
    format!("{mark}{}", harmless(&inference.conclusion.text(), &[]))
}

impl Figure {
    fn text(text: String) -> Self {
        Self { left: 0, right: width(&text), lines: vec![text] }
    }

    fn width(&self) -> usize {
        self.lines.iter().map(|line| width(line)).max().unwrap_or(0)
    }

    /// `other` to the right of this, as close as their lines allow.
    fn beside(mut self, other: Self) -> Self {
        const GAP: usize = 3;
        let blank = |line: &str| line.len() - line.trim_start().len();
        let clearances =
            self.lines.iter().zip(&other.lines).map(|(left, right)| (width(left) + GAP).saturating_sub(blank(right)));
        let shift = clearances.max().unwrap_or(0);
        self.lines.resize(self.lines.len().max(other.lines.len()), String::new());
        for (line, addition) in self.lines.iter_mut().zip(&other.lines) {
            let padding = shift + blank(addition) - width(line);
            line.extend([" ".repeat(padding).as_str(), addition.trim_start()]);
        }
        Self { right: shift + other.right, ..self }
    }

    fn of(derivation: &Derivation, index: usize) -> Self {
        let inference = &derivation.inferences[index];
        let text = conclusion(inference);
        if is_side_condition(inference) {
            return Self::text(text);
        }
        let premises = inference.premises.iter().map(|&premise| Self::of(derivation, premise));
        let above = premises.chain(inference.cut.then(|| Self::text("…".to_owned()))).reduce(Self::beside);
        let above = above.unwrap_or(Self { lines: Vec::new(), left: 0, right: 0 });
        let length = width(&text).max(above.right - above.left);
        let overhang = (length - (above.right - above.left)) / 2;
        let (shift, bar_start) = (overhang.saturating_sub(above.left), above.left.saturating_sub(overhang));
        let left = bar_start + (length - width(&text)) / 2;
        let right = left + width(&text);
        let bar = format!("{}{} {}", " ".repeat(bar_start), "─".repeat(length), rule_name(inference));
        let shifted = above.lines.into_iter().map(|line| " ".repeat(shift) + &line);
        Self { lines: [" ".repeat(left) + &text, bar].into_iter().chain(shifted).collect(), left, right }
    }
}

impl Page {
    /// With bars if that fits the screen, and otherwise as an outline with the conclusion first.
    pub fn derivation(&mut self, derivation: &Derivation) {
        const MOST_WITH_BARS: usize = 60;
        let inferences = &derivation.inferences;
        let figure = (1..=MOST_WITH_BARS).contains(&inferences.len()).then(|| Figure::of(derivation, 0));
        if let Some(figure) = figure.filter(|figure| figure.width() <= self.screen.width) {
            return figure.lines.iter().rev().for_each(|line| self.line(&line.into()));
        }
        let mut depths = vec![0; inferences.len()];
        for (index, inference) in inferences.iter().enumerate() {
            inference.premises.iter().for_each(|&premise| depths[premise] = depths[index] + 1);
            let style = if inference.failed { Style::Error } else { Style::Rule };
            let heading = match is_side_condition(inference) {
                true => Markup::from(if inference.failed { "✗ " } else { "" }),
                false => Markup::styled(style, rule_name(inference)).and("  "),
            };
            self.outline_row(depths[index], !inference.premises.is_empty(), &heading, &inference.conclusion);
            if inference.cut {
                self.outline_row(
                    depths[index] + 1,
                    false,
                    &Markup::default(),
                    &Claim::new(Markup::styled(Style::Faint, "… (premises beyond the depth asked for)"), ""),
                );
            }
        }
    }

    /// Past a third of the screen, a row's depth is written as a number.
    fn outline_row(&mut self, depth: usize, has_children: bool, heading: &Markup, claim: &Claim) {
        const MOST_LINES: usize = 8;
        let most = self.screen.width / 6;
        let guides = "│ ".repeat(depth.min(most)) + &if depth > most { format!("({depth}) ") } else { String::new() };
        // A row's further lines stand to the right of its children's guide.
        let further =
            format!("{:1$}{2}", "│ ".repeat(depth.min(most)), width(&guides), if has_children { "│ " } else { "  " });
        let claim = Claim {
            context: claim.context.as_ref().map(|context| harmless(context, &[]).into_owned()),
            subject: cleaned(&claim.subject).into_owned(),
            result: cleaned(&claim.result).into_owned(),
            ..*claim
        };
        let fits = width(&heading.text) + width(&claim.text()) <= self.room(width(&guides));
        let lines = claim_lines(heading, &claim, self.room(width(if fits { &guides } else { &further })), MOST_LINES);
        for (index, line) in lines.iter().enumerate() {
            self.line(&Markup::styled(Style::Faint, if index == 0 { &guides } else { &further }).then(line));
        }
    }

    pub fn syntax_tree(&mut self, tree: &Tree) {
        const MOST_ROWS: usize = 2000;
        let mut pending = vec![(tree.root(), 0)];
        for _ in 0..MOST_ROWS {
            let Some((id, depth)) = pending.pop() else { return };
            let node = &tree[id];
            let label = if node.children.is_empty() {
                Markup::from(&node.label)
            } else {
                Markup::styled(Style::Keyword, &node.label)
            };
            let label = if node.remark.is_empty() { label } else { label.and(" ").and(&node.remark) };
            self.outline_row(depth, !node.children.is_empty(), &Markup::default(), &Claim::new(label, ""));
            pending.extend(node.children.iter().rev().map(|&child| (child, depth + 1)));
        }
        if !pending.is_empty() {
            self.paragraph(format!("… (only the first {MOST_ROWS} nodes are drawn)"));
        }
    }
}
