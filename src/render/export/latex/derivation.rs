//! A derivation, as a tree followed by the subderivations that it names.

use super::environments::abbreviate;
use super::layout::{Figure, Premise, is_side_condition, lay_out, rule_name};
use super::text::{prose, typewriter};
use super::{columns, document};
use crate::semantics::words::grouped;
use crate::semantics::{Derivation, Diagnostic, Result};

/// Some hundreds of pages.
const MOST_INFERENCES: usize = 5000;

pub fn latex_derivation(derivation: &Derivation, fragment: bool) -> Result<String> {
    if derivation.inferences.len() > MOST_INFERENCES {
        let most = grouped(MOST_INFERENCES as u64);
        return Err(Diagnostic::limit(format!("the derivation is too large to typeset: over {most} judgments"))
            .hint("draw less of it with `--depth N`"));
    }
    let (derivation, environments) = &abbreviate(derivation);
    let figures = lay_out(derivation, columns(fragment));
    let parts = if figures.is_empty() { Vec::new() } else { vec![0] };
    let mut writer = Writer { derivation, figures: &figures, parts };
    let (mut body, mut number) = (String::new(), 0);
    for (name, environment) in environments {
        body += &format!("\\slwhere{{{}}}{{{}}}\n", typewriter(name), typewriter(environment));
    }
    while let Some(&root) = writer.parts.get(number) {
        let heading = if number == 0 { String::new() } else { format!("${}$:", name(number)) };
        body += &format!("\\sltree{{{heading}}}{{{}}}\n", writer.tree(root, 1));
        number += 1;
    }
    Ok(document(&body, fragment))
}

fn name(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}

struct Writer<'a> {
    derivation: &'a Derivation,
    figures: &'a [Figure],
    /// The root of each part named so far, by its number.
    parts: Vec<usize>,
}

impl Writer<'_> {
    /// The layout bounds the levels of a part, and so this recursion.
    fn tree(&mut self, index: usize, level: usize) -> String {
        let (inference, figure) = (&self.derivation.inferences[index], &self.figures[index]);
        if is_side_condition(inference) {
            return figure.conclusion.clone();
        }
        let line = format!("\n{}", "  ".repeat(level));
        let premises = match &figure.rows {
            _ if inference.cut => r"\cdots".to_owned(),
            Some(rows) => {
                let rows = rows.iter().map(|row| {
                    let premises: Vec<String> = row.iter().map(|&premise| self.premise(premise, level)).collect();
                    premises.join(&format!(r" \\{line} "))
                });
                rows.collect::<Vec<_>>().join(&format!(r" \\\\{line} "))
            }
            None => {
                let first = self.parts.len();
                self.parts.extend(&inference.premises);
                format!(r"{} \;\cdots\; {}", name(first), name(self.parts.len() - 1))
            }
        };
        // mathpartir draws no bar under premises that are empty, so they end in a space.
        let label = prose(rule_name(inference));
        format!(
            r"\inferrule*[right=\slname{{\footnotesize {label}}}]{line}{{{premises} }}{line}{{{}}}",
            figure.conclusion
        )
    }

    fn premise(&mut self, premise: Premise, level: usize) -> String {
        match premise {
            Premise::Drawn(index) => self.tree(index, level + 1),
            Premise::Named(index) => {
                self.parts.push(index);
                name(self.parts.len() - 1)
            }
        }
    }
}
