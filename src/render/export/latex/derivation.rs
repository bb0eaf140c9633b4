//! A derivation, as a tree followed by the subderivations that it names.

use super::environments::named;
use super::figures::{Figure, Premise, Row, lay_out};
use super::paper::Paper;
use super::text::{premise_rows, typewriter, words};
use crate::render::page::harmless;
use crate::semantics::words::grouped;
use crate::semantics::{Derivation, Diagnostic, Language, Result};

/// Some hundreds of pages.
const MOST_INFERENCES: usize = 5000;

pub fn latex_derivation(language: &dyn Language, derivation: &Derivation, paper: Paper) -> Result<String> {
    if derivation.inferences.len() > MOST_INFERENCES {
        let most = grouped(MOST_INFERENCES as u64);
        return Err(Diagnostic::limit(format!("the derivation is too large to typeset: over {most} judgments"))
            .hint("draw less of it with `--depth N`"));
    }
    let derivation = &named(derivation);
    let figures = lay_out(derivation, paper.columns());
    let parts = if figures.is_empty() { Vec::new() } else { vec![Part::Tree(0)] };
    let mut writer = Writer { derivation, figures: &figures, parts };
    // `check` takes the language from a comment.
    let mut body =
        if derivation.is_whole { format!("% // {}\n", harmless(language.name(), &[])) } else { String::new() };
    let mut number = 0;
    for (name, environment) in &derivation.abbreviations {
        body += &format!("\\slwhere{{{}}}{{{}}}\n", typewriter(name), typewriter(environment));
    }
    while let Some(&part) = writer.parts.get(number) {
        let (heading, tree) = match part {
            Part::Tree(root) if number == 0 => (String::new(), writer.tree(root, 1)),
            Part::Tree(root) => (format!("${}$:", name(number)), writer.tree(root, 1)),
            Part::Premises(rows) => (format!("${}$, the premises:", name(number)), writer.rows(rows, 1)),
        };
        body += &format!("\\sltree{{{heading}}}{{{tree}}}\n");
        number += 1;
    }
    Ok(paper.around(None, &body))
}

fn name(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}

/// What a name stands for.
#[derive(Clone, Copy)]
enum Part<'a> {
    Tree(usize),
    /// Some of the premises of a rule that has too many.
    Premises(&'a [Row]),
}

struct Writer<'a> {
    derivation: &'a Derivation,
    figures: &'a [Figure],
    /// Each part named so far, by its number.
    parts: Vec<Part<'a>>,
}

impl<'a> Writer<'a> {
    fn named(&mut self, part: Part<'a>) -> String {
        self.parts.push(part);
        name(self.parts.len() - 1)
    }

    /// The layout bounds the levels of a part, and so this recursion.
    fn tree(&mut self, index: usize, level: usize) -> String {
        let (inference, figure) = (&self.derivation.inferences[index], &self.figures[index]);
        if inference.is_side_condition() {
            return figure.conclusion.clone();
        }
        let names: Vec<String> = figure.batches.iter().map(|batch| self.named(Part::Premises(batch))).collect();
        let premises = match &names[..] {
            _ if inference.cut => r"\cdots".to_owned(),
            [] => self.rows(&figure.rows, level),
            [first, _, .., last] if !self.derivation.is_whole => format!(r"{first} \;\cdots\; {last}"),
            few => few.join(r" \qquad "),
        };
        let (label, line) = (words(inference.rule_name()), format!("\n{}", "  ".repeat(level)));
        // mathpartir draws no bar under premises that are empty, so they end in a space.
        format!(r"\inferrule*[right=\sllabel{{{label}}}]{line}{{{premises} }}{line}{{{}}}", figure.conclusion)
    }

    fn rows(&mut self, rows: &[Row], level: usize) -> String {
        let line = format!("\n{}", "  ".repeat(level));
        let rows = rows.iter().map(|row| {
            let premises = row.premises.iter().map(|&premise| match premise {
                Premise::Drawn(index) => self.tree(index, level + 1),
                Premise::Named(index) => self.named(Part::Tree(index)),
            });
            premises.collect()
        });
        premise_rows(&rows.collect::<Vec<_>>(), &line)
    }
}
