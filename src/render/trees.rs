//! Derivations and parse trees, as text.

use super::layout::{claim_lines, width};
use super::outlines::definition;
use super::page::{Page, cleaned, harmless};
use crate::semantics::{Claim, Derivation, Inference, Markup, Style, Tree};

/// A derivation drawn with bars: its lines from the bottom up, and the columns that its conclusion spans.
struct Figure {
    lines: Vec<String>,
    left: usize,
    right: usize,
}

/// What stands beside an inference's bar, or before a side condition.
fn heading(inference: &Inference) -> Markup {
    let mistake = inference.mistake.map(|number| format!("✗{number}"));
    let is_unnamed = inference.rule.is_none() && !inference.failed && !inference.cut;
    match mistake {
        Some(mistake) if is_unnamed => Markup::styled(Style::Error, mistake),
        Some(mistake) => Markup::styled(Style::Error, format!("{} {mistake}", inference.rule_name())),
        None if inference.is_side_condition() && inference.failed => Markup::from("✗"),
        None if is_unnamed && (inference.is_side_condition() || inference.conclusion.relation.is_empty()) => {
            Markup::default()
        }
        None => Markup::styled(if inference.failed { Style::Error } else { Style::Rule }, inference.rule_name()),
    }
}

/// A line of a figure, with the numbers of mistakes set off.
fn with_mistakes(line: &str) -> Markup {
    let mut markup = Markup::from(line);
    for (start, cross) in line.match_indices('✗') {
        let digits = line[start + cross.len()..].bytes().take_while(u8::is_ascii_digit).count();
        markup.marks.extend((digits > 0).then_some((start..start + cross.len() + digits, Style::Error)));
    }
    markup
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

    /// The whole of `derivation`, if it is small and fits in `room` columns.
    fn fitting(derivation: &Derivation, room: usize) -> Option<Self> {
        const MOST_WITH_BARS: usize = 60;
        let figure = (1..=MOST_WITH_BARS).contains(&derivation.inferences.len()).then(|| Self::of(derivation, 0));
        figure.filter(|figure| figure.width() <= room)
    }

    fn of(derivation: &Derivation, index: usize) -> Self {
        let inference = &derivation.inferences[index];
        let text = harmless(&inference.conclusion.text(), &[]).into_owned();
        let heading = harmless(&heading(inference).text, &[]).into_owned();
        if inference.is_side_condition() {
            return Self::text(if heading.is_empty() { text } else { format!("{heading} {text}") });
        }
        let premises = inference.premises.iter().map(|&premise| Self::of(derivation, premise));
        let above = premises.chain(inference.cut.then(|| Self::text("…".to_owned()))).reduce(Self::beside);
        let above = above.unwrap_or(Self { lines: Vec::new(), left: 0, right: 0 });
        let length = width(&text).max(above.right - above.left);
        let overhang = (length - (above.right - above.left)) / 2;
        let (shift, bar_start) = (overhang.saturating_sub(above.left), above.left.saturating_sub(overhang));
        let left = bar_start + (length - width(&text)) / 2;
        let right = left + width(&text);
        let bar = format!("{}{} {heading}", " ".repeat(bar_start), "─".repeat(length)).trim_end().to_owned();
        let shifted = above.lines.into_iter().map(|line| " ".repeat(shift) + &line);
        Self { lines: [" ".repeat(left) + &text, bar].into_iter().chain(shifted).collect(), left, right }
    }
}

impl Page {
    /// With bars if that fits the screen, and otherwise as an outline with the conclusion first.
    pub fn derivation(&mut self, derivation: &Derivation) {
        let wraps = self.screen.wraps;
        self.screen.wraps &= !derivation.is_whole;
        let is_cramped = self.screen.wraps && Figure::fitting(derivation, self.screen.width).is_none();
        let named = (is_cramped && derivation.context_letter.is_some()).then(|| derivation.with_named_contexts());
        let derivation = named.as_ref().unwrap_or(derivation);
        for (name, text) in &derivation.abbreviations {
            self.hanging(&definition(name).into(), &text.into());
        }
        // Without a bar, a step with no premises would be read back as a reduction.
        let is_axiom = derivation.is_whole && derivation.inferences.len() == 1;
        match Figure::fitting(derivation, if is_axiom { usize::MAX } else { self.screen.width }) {
            Some(figure) => figure.lines.iter().rev().for_each(|line| self.line(&with_mistakes(line))),
            None => self.outline(derivation),
        }
        self.screen.wraps = wraps;
    }

    fn outline(&mut self, derivation: &Derivation) {
        let depths = derivation.depths();
        for (index, inference) in derivation.inferences.iter().enumerate() {
            let heading = heading(inference);
            let gap = if heading.text.is_empty() { 0 } else { 2 - usize::from(inference.is_side_condition()) };
            let heading = heading.and(" ".repeat(gap));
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
