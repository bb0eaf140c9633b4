//! A run as one self-contained web page. `page.js` documents the data that is written here.

use serde_json::{Map, Value, json};

use super::ExportedRun;
use crate::semantics::{Formula, Role, phrases};
use crate::semantics::{Judgment, RecordView, RuleEntry, Slot, State, Style, TraceStep};

pub fn html_trace(run: &ExportedRun) -> String {
    // Only `<` can end a script or open a comment in one, and JSON has it only in strings.
    let data = data(run).replace('<', r"\u003c");
    // The data goes in last, so that no placeholder is looked for in a program's text.
    include_str!("page.html")
        .replacen("/* STYLE */", include_str!("page.css"), 1)
        .replacen("/* SCRIPT */", concat!(include_str!("diagram.js"), include_str!("page.js")), 1)
        .replacen("/* DATA */", &data, 1)
}

fn data(run: &ExportedRun) -> String {
    let (mut moments, mut stores, mut rules) = (Vec::new(), Vec::new(), Map::new());
    for each in run.moments {
        // Most steps leave the store alone, so they share one.
        let store = store(&each.state).to_string();
        if stores.last() != Some(&store) {
            stores.push(store);
        }
        moments.push(moment(each, stores.len() - 1).to_string());
    }
    for entry in run.language.rules().iter().filter(|entry| entry.judgment == Judgment::Step) {
        rules.entry(entry.rule.0).or_insert_with(|| rule(entry));
    }
    format!(
        "{{\"language\":{},\"outcome\":{},\"rules\":{},\n\"stores\":[{}],\n\"moments\":[{}]}}",
        json!(run.language.name()),
        json!(run.outcome),
        Value::Object(rules),
        stores.join(",\n"),
        moments.join(",\n")
    )
}

fn moment(moment: &TraceStep, store: usize) -> Value {
    let term = &moment.state.term;
    let pieces = term.pieces(0..term.text.len()).map(|(text, style)| match style {
        Some(Style::Redex) => json!([text, "redex"]),
        Some(Style::Product) => json!([text, "product"]),
        _ => json!([text]),
    });
    json!({
        "number": moment.number,
        "rule": moment.rules.last().map(|(rule, _)| rule.0),
        "chain": moment.chain_text(),
        "term": pieces.collect::<Value>(),
        "printed": moment.printed,
        "store": store,
    })
}

fn rule(entry: &RuleEntry) -> Value {
    json!({
        "premises": entry.premises.iter().map(|premise| pieces(words(premise))).collect::<Value>(),
        "conclusion": pieces(words(&entry.conclusion)),
        "sentence": pieces(phrases(entry.sentence)),
    })
}

fn words(formula: &Formula) -> impl Iterator<Item = (&str, Role)> {
    formula.pieces.iter().map(|(text, role)| (text.as_str(), *role))
}

fn pieces<'a>(words: impl IntoIterator<Item = (&'a str, Role)>) -> Value {
    let class = |role| match role {
        Role::Syntax | Role::Relation => "syntax",
        Role::Metavariable => "metavariable",
        Role::English => "english",
    };
    words.into_iter().map(|(text, role)| json!([text, class(role)])).collect()
}

fn store(state: &State) -> Value {
    match (&state.stack, &state.memory) {
        (Some(stack), _) => json!({
            "values": stack.values,
            "omitted": stack.omitted_values,
            "records": stack.records.iter().map(|view| record(view)).collect::<Value>(),
        }),
        (None, Some(memory)) => {
            let cells = memory.cells.iter().map(|cell| json!({ "address": cell.address, "slots": slots(&cell.slots) }));
            json!({ "cells": cells.collect::<Value>(), "omitted": memory.omitted })
        }
        (None, None) => Value::Null,
    }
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
