//! The reduction editor's questions.

use serde_json::{Value, json};

use super::task::{ShownStanding, ShownVerdict, Task};
use crate::lang::Registry;
use crate::marking::{LineMark, LineMarks, LineStanding, Requirements, Verdict, mark_lines};
use crate::semantics::{Result, Source};

fn shown(LineMark { place, standing, message }: LineMark) -> Value {
    let standing = match standing {
        LineStanding::Right => ShownStanding::Right,
        LineStanding::Wrong => ShownStanding::Wrong,
        LineStanding::Open => ShownStanding::Open,
    };
    let last_line = place.line() + place.source.text[place.span.clone()].trim_end().matches('\n').count();
    json!({ "line": last_line, "standing": standing, "message": message.unwrap_or_default() })
}

pub fn mark(task: &Task, text: String, registry: &Registry) -> Result<Value> {
    let requirements =
        Requirements { every_step: task.is_problem, rule_names: task.requires_rules, steps: Some(task.limits.steps) };
    let answer = Source::typed(text);
    let LineMarks { lines, verdict } =
        mark_lines(registry, &task.language, task.program.as_ref(), &answer, requirements, task.limits)?;
    // The notes may hold the right step.
    let mut whole = ShownVerdict::from(&Verdict { notes: Vec::new(), ..verdict });
    if whole.standing == ShownStanding::Wrong && lines.iter().all(|line| line.standing != LineStanding::Wrong) {
        whole.standing = ShownStanding::Open;
    }
    Ok(json!({ "lines": lines.into_iter().map(shown).collect::<Value>(), "whole": whole }))
}

pub fn as_file(task: &Task, text: String, registry: &Registry) -> String {
    let comment = task.language_comment(registry);
    if text.starts_with(&comment) { text } else { comment + &text }
}
