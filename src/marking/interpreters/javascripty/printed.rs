//! Compares what a driver printed, and the value or error that it ended in, where there are no states to compare.

use super::edition::Lab;
use super::from_tree::unquoted;
use super::layout::{ERRORS, Heading};
use crate::marking::interpreters::comparison::{Difference, Stage, Symptom};
use crate::marking::interpreters::output::{Exception, Line, listed_lines};
use crate::marking::interpreters::reference::Evaluation;
use crate::semantics::Rule;

/// The spelling that every way to print one value has in common. Nothing for a string.
fn canonical_value(text: &str, lab: Lab) -> Option<String> {
    let is_number = text.ends_with(|last: char| last.is_ascii_digit()) || text.ends_with("Infinity") || text == "NaN";
    if let Some(number) = text.parse::<f64>().ok().filter(|_| is_number) {
        return Some((number + 0.0).to_string());
    }
    let is_object = text.starts_with('{') && text.ends_with('}');
    match text {
        "true" | "false" | "undefined" | "null" => Some(text.to_owned()),
        _ if text.starts_with("[Fun") && text.ends_with(']') => Some("[Function]".to_owned()),
        _ if lab.has_memory() && (is_object || text.starts_with("0x")) => Some("{}".to_owned()),
        _ if is_object => Some(canonical_object(text, lab)),
        _ => None,
    }
}

/// Each field with its value or the brace that opens it, in a fixed order.
fn canonical_object(text: &str, lab: Lab) -> String {
    let field = |field: &str| {
        let (name, value) = field.split_once(':').unwrap_or((field, ""));
        let value = value.trim().trim_matches(['\'', '"', '`']);
        format!("{}:{}", name.trim(), canonical_value(value, lab).as_deref().unwrap_or(value))
    };
    let mut fields: Vec<String> =
        text.split(['{', '}', ',']).filter(|part| !part.trim().is_empty()).map(field).collect();
    fields.sort();
    format!("{{{}}}", fields.join(","))
}

pub fn canonical(text: &str, lab: Lab) -> String {
    canonical_value(text.trim_end(), lab).unwrap_or_else(|| text.trim_end().to_owned())
}

/// The lines, with those of one object joined.
pub fn joined(lines: &[Line]) -> Vec<String> {
    let mut texts: Vec<String> = Vec::new();
    for Line { text, .. } in lines {
        match texts.last_mut() {
            Some(open) if open.starts_with("{ ") && open.ends_with(',') && text.starts_with(' ') => open.push_str(text),
            _ => texts.push(text.clone()),
        }
    }
    texts
}

/// The error that a driver throws for a step by `rule`, if that is an error rule.
pub fn error_of(rule: Rule, lab: Lab) -> Option<&'static str> {
    match rule.name {
        name if name.starts_with("NullError") => Some("NullDereferenceError"),
        name if !name.contains("TypeError") => None,
        _ if lab.is_typed() => Some("DynamicTypeError"),
        _ => Some("TypeError"),
    }
}

/// Lab 3's error has three spellings.
pub fn is_error(exception: &Exception, error: &str) -> bool {
    let is_dynamic = |class: &str| ["TypeError", "TypeErrror", "DynamicTypeError"].contains(&class);
    exception.class == error || (is_dynamic(exception.class) && is_dynamic(error))
}

/// What it says of an interpreter that it threw `exception` where it should not have.
pub fn symptom_of(exception: &Exception) -> Symptom {
    match exception.class {
        "StuckError" => Symptom::Stuck,
        "StaticTypeError" => Symptom::Rejects,
        "TerminationError" => Symptom::Endless,
        class if ERRORS.contains(&class) => Symptom::WrongError,
        _ => Symptom::of_crash(exception),
    }
}

/// What a run should print, with its value last unless it ends in an error.
pub struct Transcript {
    lab: Lab,
    lines: Vec<String>,
    error: Option<&'static str>,
}

impl Transcript {
    /// Nothing if no rule ends the run.
    pub fn of(evaluation: &Evaluation, lab: Lab) -> Option<Self> {
        let mut lines: Vec<String> =
            evaluation.output.iter().flat_map(|text| text.split('\n')).map(Into::into).collect();
        let error = match &evaluation.value {
            Ok(value) => {
                lines.extend(unquoted(value).as_ref().unwrap_or(value).split('\n').map(Into::into));
                None
            }
            Err(_) => Some(evaluation.rules.iter().find_map(|&rule| error_of(rule, lab))?),
        };
        Some(Self { lab, lines, error })
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.lines == other.lines && self.error == other.error
    }

    /// How `lines` differ from it. They may have it twice if `may_repeat`. `strings` are those of the program.
    pub fn difference(&self, stage: Stage, lines: &[Line], strings: &[&str], may_repeat: bool) -> Option<Difference> {
        let is_text = |text: &&String| !text.trim().is_empty();
        let expected: Vec<String> = self.lines.iter().filter(is_text).map(|text| canonical(text, self.lab)).collect();
        let is_expected = |text: &str| expected.iter().any(|own| own == text.trim_end());
        let exception = (0..lines.len())
            .filter(|&at| !is_expected(&lines[at].text))
            .find_map(|at| Some((at, Exception::of(&lines[at], ERRORS)?)));
        let texts = joined(&lines[..exception.map_or(lines.len(), |(at, _)| at)]);
        // Any other line may be the student's debugging.
        let is_known = |text: &&String| {
            is_expected(text) || strings.contains(&text.as_str()) || canonical_value(text, self.lab).is_some()
        };
        let got: Vec<String> =
            texts.iter().filter(is_text).filter(is_known).map(|text| canonical(text, self.lab)).collect();
        let prints_alike = got == expected || (may_repeat && got == [&expected[..], &expected].concat());
        let symptom = match (exception, self.error) {
            (Some((_, exception)), error) if !error.is_some_and(|error| is_error(&exception, error)) => {
                symptom_of(&exception)
            }
            (None, Some(_)) => Symptom::MissedError,
            _ if prints_alike => return None,
            (None, None) if got.last() != expected.last() => Symptom::WrongResult,
            _ => Symptom::WrongOutput,
        };
        let is_shown = |text: &&String| {
            is_text(text) && Heading::of(text).is_none() && !text.starts_with(['#', ' ']) && !text.starts_with("--")
        };
        let shown: Vec<&str> = texts.iter().filter(is_shown).map(String::as_str).collect();
        let shown = shown[shown.len().saturating_sub(2 * self.lines.len() + 2)..].iter().copied();
        let got = listed_lines(shown.chain(exception.map(|(_, exception)| exception.text)));
        let expected = listed_lines(self.lines.iter().map(String::as_str).chain(self.error));
        let line = exception.map(|(at, _)| &lines[at]).or(lines.last()).map(|line| line.number);
        Some(Difference { line, ..Difference::new(stage, symptom, got, expected) })
    }
}
