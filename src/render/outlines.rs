//! Derivations as outlines that `check` reads back: conclusion first, and never folded.

use std::fmt::Write;

use super::page::harmless;
use crate::semantics::{Derivation, Inference};

/// Indenting without end would make the text grow with the square of the depth.
const DEEPEST_INDENTED: usize = 40;

/// How a line that defines `name` starts.
pub(super) fn definition(name: &str) -> String {
    let is_variable = name.starts_with(|first: char| first.is_ascii_lowercase());
    format!("{}{name} = ", if is_variable { "let " } else { "" })
}

fn definitions(derivation: &Derivation) -> String {
    let line = |(name, text): &(String, String)| format!("{}\n", harmless(&(definition(name) + text), &[]));
    derivation.abbreviations.iter().map(line).collect()
}

fn margin(depth: usize) -> String {
    "  ".repeat(depth.min(DEEPEST_INDENTED))
}

/// The judgment with its rule. Where a derivation fails, the reason is a comment.
fn stated(inference: &Inference, text: String, gap: &str) -> String {
    let line = match inference.rule {
        Some(rule) => format!("{text}{gap}by {rule}"),
        None if inference.failed && inference.is_side_condition() => format!("// fails: {text}"),
        None => text,
    };
    harmless(&line, &[]).into_owned()
}

/// `- x` as `-x`, since a sign with a space after it would be read as a bullet.
fn without_bullet(mut text: String) -> String {
    let rest = text.strip_prefix(['-', '*', '+']).and_then(|rest| rest.strip_prefix(' '));
    if rest.is_some_and(|rest| rest.starts_with(|next: char| next.is_alphanumeric() || "([{\"".contains(next))) {
        text.remove(1);
    }
    text
}

/// Each premise under its conclusion, and further in. A depth beyond the deepest margin is written as a number.
pub fn indented(derivation: &Derivation) -> String {
    let mut text = definitions(derivation);
    let mut write = |depth: usize, line: &str| {
        let number = if depth > DEEPEST_INDENTED { format!("({depth}) ") } else { String::new() };
        _ = writeln!(text, "{}{number}{line}", margin(depth));
    };
    for (inference, depth) in derivation.inferences.iter().zip(derivation.depths()) {
        // Without a bar, a step with no premises would be a reduction that stops early.
        if derivation.inferences.len() == 1 && inference.rule.is_some() && !inference.cut {
            write(depth, &format!("──────── {}", harmless(inference.rule_name(), &[])));
            write(depth, &harmless(&inference.conclusion.text(), &[]));
            continue;
        }
        write(depth, &stated(inference, without_bullet(inference.conclusion.text()), "    "));
        if inference.cut {
            write(depth + 1, "…");
        }
    }
    text
}

/// `JUDGMENT by RULE { PREMISE; PREMISE }`, without the side conditions.
pub fn braces(derivation: &Derivation) -> String {
    let mut text = definitions(derivation);
    // The depth of each brace that is open.
    let mut open: Vec<usize> = Vec::new();
    let separator = |depth: usize| if depth > 0 { ";" } else { "" };
    let mut close = |text: &mut String, depth: usize, opens: bool| {
        while let Some(depth) = open.pop_if(|last| *last >= depth) {
            _ = writeln!(text, "{}}}{}", margin(depth), separator(depth));
        }
        open.extend(opens.then_some(depth));
    };
    let is_written = |inference: &Inference| !inference.is_side_condition() || inference.failed;
    for (inference, depth) in derivation.inferences.iter().zip(derivation.depths()).filter(|(each, _)| is_written(each))
    {
        let opens =
            !inference.cut && inference.premises.iter().any(|&premise| is_written(&derivation.inferences[premise]));
        close(&mut text, depth, opens);
        let line = stated(inference, inference.conclusion.text_with("|-"), " ");
        let unnamed = if inference.rule.is_none() { " by ?" } else { "" };
        _ = match inference.is_side_condition() {
            true => writeln!(text, "{}{line}", margin(depth)),
            false if opens => writeln!(text, "{}{line}{unnamed} {{", margin(depth)),
            false if inference.cut => writeln!(text, "{}{line}{unnamed} {{ … }}{}", margin(depth), separator(depth)),
            false => writeln!(text, "{}{line}{unnamed} {{}}{}", margin(depth), separator(depth)),
        };
    }
    close(&mut text, 0, false);
    text
}
