//! A step as the data that `panels.js` draws, in the exported page and in the site alike.

use serde_json::{Map, Value, json};

use crate::render::layout::{folded, laid_out};
use crate::render::page::cleaned;
use crate::render::steps::source_line;
use crate::semantics::{
    CellRole, CellView, CellsAtStep, Formula, JudgmentKind, Language, Machine, Markup, RecordView, Role, RuleEntry,
    Slot, State, Style, TraceStep, phrases,
};

/// The most lines of a folded term.
const HEIGHT: usize = 14;

/// The CSS class of a style.
pub fn class(style: Style) -> &'static str {
    match style {
        Style::Redex => "redex",
        Style::Product => "product",
        Style::Culprit => "culprit",
        Style::Rule => "rule-name",
        Style::Error => "error",
        Style::Success => "success",
        Style::Hint => "hint",
        Style::Heading => "heading",
        Style::Faint => "faint",
        Style::Fold => "fold",
        Style::Keyword => "keyword",
        Style::Number => "number",
        Style::Text => "string",
    }
}

pub fn pieces(markup: &Markup) -> Value {
    let piece = |(text, style): (&str, Option<Style>)| match style {
        Some(style) => json!([text, class(style)]),
        None => json!([text]),
    };
    markup.pieces(0..markup.text.len()).map(piece).collect()
}

/// The lines of a term: folded, and, if that leaves anything out, whole.
pub fn term_lines(term: &Markup, columns: usize) -> (Vec<Markup>, Option<Vec<Markup>>) {
    let term = cleaned(term);
    let whole = laid_out(&term, columns);
    if whole.len() <= HEIGHT { (whole, None) } else { (folded(&term, columns, HEIGHT), Some(whole)) }
}

/// A step's number and rules.
pub fn applied(step: &TraceStep) -> Value {
    json!({ "number": step.number, "rule": step.rules.last().map(|(rule, _)| rule.name), "chain": step.chain_text() })
}

/// The line of the source that the next redex comes from.
pub fn source(step: &TraceStep) -> Option<String> {
    step.place.as_ref().and_then(source_line).map(|line| cleaned(&line).text.clone())
}

/// Puts the statement of the rule that did a step's work into a table of them.
pub fn add_rule(rules: &mut Map<String, Value>, language: &dyn Language, step: &TraceStep) {
    let Some(&(name, _)) = step.rules.last() else { return };
    if let Some(entry) =
        language.rules().iter().find(|entry| entry.rule == name && entry.judgment == JudgmentKind::Step)
    {
        rules.entry(name.name).or_insert_with(|| rule(entry));
    }
}

pub fn rule(entry: &RuleEntry) -> Value {
    json!({
        "premises": entry.premises.iter().map(formula).collect::<Value>(),
        "conclusion": formula(&entry.conclusion),
        "sentence": words(phrases(entry.sentence)),
    })
}

fn formula(formula: &Formula) -> Value {
    words(formula.pieces.iter().map(|(text, role)| (text.as_str(), *role)))
}

fn words<'a>(words: impl IntoIterator<Item = (&'a str, Role)>) -> Value {
    let class = |role| match role {
        Role::Syntax => "syntax",
        Role::Relation => "relation",
        Role::Metavariable => "metavariable",
        Role::English => "english",
    };
    words.into_iter().map(|(text, role)| json!([text, class(role)])).collect()
}

/// The stack and its records, in a language that has those.
pub fn stack(state: &State) -> Option<Value> {
    let stack = state.stack.as_ref()?;
    let records: Value = stack.records.iter().map(|view| record(view)).collect();
    Some(json!({ "values": stack.values, "omitted": stack.omitted_values, "records": records }))
}

/// At most `most` cells of memory, each as `written` has it.
pub fn memory(machine: &dyn Machine, most: usize, written: impl FnMut(Value) -> Value) -> Option<Value> {
    let CellsAtStep { cells, omitted } = machine.inspector().cells_at_step(most)?;
    let cells: Value = cells.iter().map(|(view, role)| cell(view, *role)).map(written).collect();
    Some(json!({ "cells": cells, "omitted": omitted }))
}

fn cell(cell: &CellView, role: CellRole) -> Value {
    let role = match role {
        CellRole::Read => "read",
        CellRole::Written => "written",
        CellRole::Reachable => "reachable",
        CellRole::Unreachable => "unreachable",
    };
    json!({ "address": cell.address, "name": cell.name, "slots": slots(&cell.slots), "role": role })
}

fn record(record: &RecordView) -> Value {
    json!({
        "position": record.position,
        "call": record.call,
        "slots": slots(&record.bindings),
        "omitted": record.omitted_bindings,
    })
}

fn slots(slots: &[Slot]) -> Value {
    slots.iter().map(|slot| json!({ "name": slot.name, "text": slot.text, "target": slot.target })).collect()
}
