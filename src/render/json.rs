//! The JSON that scripts rely on. Every function gives one line.

use serde_json::{Map, Value, json};

use crate::semantics::{
    Answer, Derivation, Diagnostic, Fault, MemoryView, RecordView, RuleEntry, State, Stats, TraceStep,
};

/// JSON allows DEL and the C1 controls raw, but a terminal might obey them.
pub fn line(value: &Value) -> String {
    finished(value.to_string())
}

fn finished(text: String) -> String {
    let is_raw_control = |character: char| ('\u{7f}'..='\u{9f}').contains(&character);
    let escape = |character: char| {
        if is_raw_control(character) { format!("\\u{:04x}", u32::from(character)) } else { character.to_string() }
    };
    let may_have_one = text.bytes().fold(false, |found, byte| found | (byte == 0x7f) | (byte == 0xc2));
    let text = if may_have_one { text.chars().map(escape).collect() } else { text };
    text + "\n"
}

/// The outcome of a program. What is `None` is left out.
#[derive(Default)]
pub struct Report<'a> {
    pub file: Option<&'a str>,
    pub language: &'a str,
    pub answer: Answer,
    pub error: Option<Diagnostic>,
    pub output: Option<Vec<String>>,
    pub steps: Option<u64>,
    pub stats: Option<Stats>,
}

fn object(fields: impl IntoIterator<Item = (&'static str, Option<Value>)>) -> Value {
    fields.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect::<Map<_, _>>().into()
}

pub fn report(report: Report) -> String {
    let status = match report.error.as_ref().map(|error| error.fault) {
        None => "value",
        Some(Fault::Syntax) => "syntax-error",
        Some(Fault::Type) => "type-error",
        Some(Fault::Runtime | Fault::Usage) => "runtime-error",
        Some(Fault::Limit | Fault::Interrupted) => "limit",
    };
    let error = report.error.map(|error| {
        object([
            ("message", Some(json!(error.message))),
            ("line", error.place.as_ref().map(|place| json!(place.line()))),
            ("column", error.place.as_ref().map(|place| json!(place.column()))),
            ("rule", error.rule.map(|rule| json!(rule.0))),
            ("hints", (!error.hints.is_empty()).then(|| json!(error.hints))),
        ])
    });
    let stats = report.stats.map(|stats| {
        let rules = object(stats.fired.iter().map(|&(rule, count)| (rule.0, Some(json!(count)))));
        json!({ "rules": rules, "deepest": stats.deepest, "cells": stats.cells })
    });
    line(&object([
        ("lang", Some(json!(report.language))),
        ("status", Some(json!(status))),
        ("value", report.answer.value.map(Value::from)),
        ("type", report.answer.ty.map(Value::from)),
        ("output", report.output.map(Value::from)),
        ("steps", report.steps.map(Value::from)),
        ("error", error),
        ("stats", stats),
        ("file", report.file.map(Value::from)),
    ]))
}

fn record(record: &RecordView) -> Value {
    let bindings: Map<String, Value> =
        record.bindings.iter().map(|slot| (slot.name.clone(), json!(slot.text))).collect();
    object([
        ("position", Some(json!(record.position))),
        ("link", record.call.as_ref().map(|(link, _)| json!(link))),
        ("bindings", Some(bindings.into())),
        ("return", record.call.as_ref().map(|(_, program)| json!(program))),
        ("omitted", (record.omitted_bindings > 0).then(|| json!(record.omitted_bindings))),
    ])
}

/// How many cells or stack values a state leaves out, so that a script never takes a part for the whole.
fn omitted(state: &State) -> Option<Value> {
    let cells = state.memory.as_ref().map_or(0, |memory| memory.omitted);
    let values = state.stack.as_ref().map_or(0, |stack| stack.omitted_values);
    (cells > 0 || values > 0).then(|| {
        object([("memory", (cells > 0).then(|| json!(cells))), ("stack", (values > 0).then(|| json!(values)))])
    })
}

/// Assembled as text, since a trace writes many thousands of these a second. Rule names need no escaping.
pub fn moment(moment: &TraceStep) -> String {
    let state = &moment.state;
    let mut text = String::with_capacity(state.term.text.len() + 512);
    text.extend(["{\"step\":", itoa::Buffer::new().format(moment.number), ",\"rules\":["]);
    for (index, rule) in moment.rules.iter().flat_map(|&(rule, count)| std::iter::repeat_n(rule, count)).enumerate() {
        text.extend([if index > 0 { ",\"" } else { "\"" }, rule.0, "\""]);
    }
    text.extend(["],\"state\":", &serde_json::to_string(&state.term.text).unwrap_or_default()]);
    let cells =
        |memory: &MemoryView| memory.cells.iter().map(|cell| (cell.address.clone(), json!(cell.text))).collect();
    let extras = [
        ("output", (!moment.printed.is_empty()).then(|| json!(moment.printed))),
        ("memory", state.memory.as_ref().map(|memory| Value::Object(cells(memory)))),
        ("stack", state.stack.as_ref().map(|stack| json!(stack.values))),
        ("environment", state.stack.as_ref().map(|stack| stack.records.iter().map(|view| record(view)).collect())),
        ("omitted", omitted(state)),
    ];
    for (key, value) in extras {
        text.extend(value.map(|value| format!(",\"{key}\":{value}")));
    }
    finished(text + "}")
}

/// Nested `{rule, conclusion, premises}`, written without recursion. The reason for a failure is its `error`.
pub fn derivation(derivation: &Derivation) -> String {
    let inferences = &derivation.inferences;
    let is_reason = |&index: &usize| {
        inferences[index].rule.is_none() && inferences[index].premises.is_empty() && !inferences[index].cut
    };
    let mut text = String::new();
    let mut pending = vec![Some(0)];
    while let Some(next) = pending.pop() {
        let Some(inference) = next.map(|index| &inferences[index]) else {
            text.push_str("]}");
            continue;
        };
        let (reasons, premises): (Vec<usize>, Vec<usize>) = inference.premises.iter().copied().partition(is_reason);
        let head = object([
            ("rule", Some(json!(inference.rule.map_or("?", |rule| rule.0)))),
            ("conclusion", Some(json!(inference.conclusion.text()))),
            ("failed", inference.failed.then_some(json!(true))),
            ("error", reasons.first().map(|&reason| json!(inferences[reason].conclusion.text()))),
            ("cut", inference.cut.then_some(json!(true))),
        ])
        .to_string();
        text.extend([if text.ends_with('}') { "," } else { "" }, &head[..head.len() - 1], ",\"premises\":["]);
        pending.push(None);
        pending.extend(premises.into_iter().rev().map(Some));
    }
    finished(text)
}

pub fn rule(language: &str, entry: &RuleEntry) -> String {
    line(&json!({
        "lang": language,
        "rule": entry.rule.0,
        "judgment": entry.judgment.name(),
        "premises": entry.premises.iter().map(ToString::to_string).collect::<Vec<_>>(), "conclusion": entry.conclusion.to_string(),
        "sentence": entry.sentence,
    }))
}
