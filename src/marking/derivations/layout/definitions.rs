//! Finds the lines that define abbreviations: `Γ1 = …`, `let c = …`, `where σ1 = … and σ2 = …`.

use rustc_hash::FxHashSet;

use super::doubts::{Doubt, Doubts};
use super::labels::labelled;
use super::lines::Lines;
use crate::marking::derivations::abbreviations::{Abbreviation, names_in};
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{has_relation, has_tree_sign, outside_strings, undressed};
use crate::marking::text::rewrite::head;
use crate::semantics::{JudgmentKind, Span};

const OPENERS: [&str; 9] = ["let", "where", "with", "define", "def", "write", "here", "and", "abbreviate"];

/// One `NAME = TEXT` of a line.
struct Equation<'t> {
    name: &'t str,
    text: &'t str,
    /// A word such as `let` comes before it, or its name is none that a program would have.
    is_sure: bool,
}

fn is_opener(word: &str) -> bool {
    OPENERS.iter().any(|opener| opener.eq_ignore_ascii_case(word))
}

fn is_metavariable(name: &str) -> bool {
    name.starts_with(|first: char| first.is_uppercase() || !first.is_ascii())
}

/// What follows the sign that defines `name`, if `rest` starts with one.
fn after_sign<'t>(name: &str, rest: &'t str, is_announced: bool) -> Option<&'t str> {
    let rest = rest.trim_start_matches([' ', '\t', '`', '*']);
    let is_other = |sign: &str| {
        (sign == ":=" && !is_metavariable(name) && !is_announced) || (sign.ends_with(' ') && !is_announced)
    };
    let mut signs = ["=def", "=", ":=", "≜", "≝", "≔", "≡", "be "].into_iter().filter(|sign| !is_other(sign));
    signs.find_map(|sign| rest.strip_prefix(sign)).filter(|text| !text.starts_with(['=', '>']))
}

fn equations(line: &str) -> Vec<Equation<'_>> {
    let names: Vec<Span> = names_in(line).collect();
    let outermost: Vec<usize> = outside_strings(line).filter(|at| at.2 == 0).map(|(at, ..)| at).collect();
    let mut found: Vec<Equation> = Vec::new();
    for (index, span) in names.iter().enumerate() {
        let name = &line[span.clone()];
        let before = line[..span.start].trim_end_matches([' ', '\t', '`', '*']);
        let word = index.checked_sub(1).map(|previous| &names[previous]).filter(|word| word.end + 1 >= before.len());
        let word = word.filter(|word| is_opener(&line[word.start..word.end]));
        let Some(text) = after_sign(name, &line[span.end..], word.is_some()) else { continue };
        let end_of_last = match (found.last(), word) {
            _ if name.starts_with(|first: char| first.is_ascii_digit()) => continue,
            (None, _)
                if index == 0 || word.is_some() || (is_metavariable(name) && before.ends_with([':', ',', '.'])) =>
            {
                0
            }
            (None, _) => continue,
            (Some(_), _) if outermost.binary_search(&span.start).is_err() => continue,
            (Some(_), Some(word)) if &line[word.clone()] == "and" => word.start,
            (Some(last), _) if is_metavariable(name) || name.chars().next() == last.name.chars().next() => {
                if !before.ends_with([',', ';']) && span.start - before.len() < 2 {
                    continue;
                }
                before.len()
            }
            (Some(_), _) => continue,
        };
        if let Some(last) = found.last_mut() {
            last.text = &last.text[..last.text.len().saturating_sub(line.len() - end_of_last)];
        }
        let is_sure = word.is_some() || is_metavariable(name) || found.last().is_some_and(|last| last.is_sure);
        found.push(Equation { name, text, is_sure });
    }
    for equation in &mut found {
        let text = equation.text.split(" //").next().unwrap_or_default();
        let text = text.trim_end_matches(['.', ',', ';', ':', ' ', '\t']);
        let is_aside = text.ends_with(')') && text.matches(')').count() > text.matches('(').count();
        let text = &text[..text.len() - usize::from(is_aside)];
        equation.text = undressed(text.strip_suffix(" in").unwrap_or(text)).trim_matches('`');
    }
    found
}

/// `line` with `$` for each `$$` of a displayed formula. Inside `$a$$b$`, the two are an end and a start.
fn with_single_dollars(line: &str) -> String {
    let mut single = String::with_capacity(line.len());
    let mut opener = None;
    let mut rest = line;
    while let Some((before, after)) = rest.split_once('$') {
        let is_double = after.starts_with('$') && opener != Some("$");
        opener = opener.is_none().then_some(if is_double { "$$" } else { "$" });
        single.extend([before, "$"]);
        rest = &after[usize::from(is_double)..];
    }
    single + rest
}

/// The pieces of `line` that may each hold definitions: its formulas and its code, or else all of it.
fn pieces(line: &str, set: &dyn Fn(&str) -> String) -> Vec<String> {
    let line = line.find("where ").filter(|&at| has_tree_sign(&line[..at])).map_or(line, |at| &line[at..]);
    let marked =
        with_single_dollars(&line.replace("\\[", "$").replace("\\]", "$").replace("\\(", "$").replace("\\)", "$"));
    let fence = if marked.contains('$') { '$' } else { '`' };
    let inner = marked.split(fence).skip(1).step_by(2).flat_map(|formula| formula.split("\\\\"));
    let announced = inner.map(|formula| format!("let {}", set(formula)));
    let defining: Vec<String> = announced.filter(|formula| !equations(formula).is_empty()).collect();
    if defining.is_empty() { line.split("\\\\").map(set).collect() } else { defining }
}

/// Gives `reader` the abbreviations of the lines that are not taken, and says which lines have any. It takes those that
/// can be nothing else. `set` undoes their LaTeX.
pub fn read(
    lines: &mut Lines,
    set: &dyn Fn(&str) -> String,
    reader: &mut Reader,
    doubts: &mut Doubts,
) -> FxHashSet<usize> {
    let mut defining = FxHashSet::default();
    let keywords = reader.language.lexicon().keywords;
    let mut trusts_bare_names = None;
    let mut is_below = false;
    let mut is_after_tree = false;
    let mut is_in_export = false;
    for index in 0..lines.spans.len() {
        let line = lines.line(index);
        is_below = (is_below && !line.trim().is_empty()) || head(line.trim_start(), 5).eq_ignore_ascii_case("where");
        is_after_tree |= lines.is_taken[index] || line.contains("----") || line.contains("──");
        // steplab's own LaTeX has only judgments here, which may be cut anywhere.
        is_in_export = (is_in_export || line.starts_with("\\slbegin")) && !line.contains("\\slend");
        if is_in_export {
            continue;
        }
        if lines.is_taken[index] || !(line.contains(['=', '≜', '≝', '≔', '≡', '\\']) || line.contains(" be ")) {
            continue;
        }
        let last = last_line_of(lines, index);
        let span = lines.spans[index].start..lines.spans[last].end;
        let mut is_all_definitions = false;
        for piece in pieces(&lines.text[span.clone()].replace('\n', " "), set) {
            let is_judgment = has_tree_sign(&piece)
                || ["-->", "⟶", "----", "──", "====", "____"].iter().any(|sign| piece.contains(sign));
            let mut found = if is_judgment { Vec::new() } else { equations(&piece) };
            // `let x = 1 in x → 1` is a step.
            if !found.is_empty() && has_relation(&piece) && is_read_as_step(&piece, span.start, reader) {
                found.clear();
            }
            for Equation { name, text, is_sure } in found {
                let is_constant = keywords.contains(&name) || ["NaN", "Infinity", "true", "false"].contains(&name);
                if is_constant || text.is_empty() || text == name {
                    continue;
                }
                if !is_sure {
                    let doubt =
                        Doubt { span: span.clone(), reason: "this may or may not define a name", is_tie: false };
                    let is_in_margin = !lines.line(index).starts_with("   ");
                    if !is_in_margin || !*trusts_bare_names.get_or_insert_with(|| !doubts.turns_at(doubt)) {
                        continue;
                    }
                }
                is_all_definitions = is_sure;
                defining.extend(index..=last);
                // A name that is first defined after a tree is defined after each of its trees.
                let is_below = is_below || reader.abbreviations.is_first_below(name).unwrap_or(is_after_tree);
                reader.abbreviations.add(Abbreviation {
                    name: name.to_owned(),
                    text: text.to_owned(),
                    span: span.clone(),
                    is_below,
                });
            }
        }
        if is_all_definitions && !has_tree_sign(&lines.text[span.clone()]) {
            lines.take(&span);
        }
    }
    defining
}

fn is_read_as_step(line: &str, at: usize, reader: &mut Reader) -> bool {
    let line = line.trim();
    let span = labelled(line, at, reader).judgment;
    reader.judgment(&line[span], at).is_some_and(|read| read.kind == Some(JudgmentKind::Step))
}

/// A definition goes on while a bracket is open.
fn last_line_of(lines: &Lines, first: usize) -> usize {
    const MOST: usize = 20;
    let mut depth = 0;
    for index in (first..lines.spans.len()).take(MOST).take_while(|&index| !lines.is_taken[index]) {
        for (_, next, _) in outside_strings(lines.line(index)) {
            depth += isize::from("([{⟨".contains(next)) - isize::from(")]}⟩".contains(next));
        }
        if has_tree_sign(lines.line(index)) {
            break;
        }
        if depth <= 0 {
            return index;
        }
    }
    first
}
