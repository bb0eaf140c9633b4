//! An assignment's TOML, as it is written.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};

/// A value whose shape is checked later, so that the message can say what to write.
pub type Setting = Option<Spanned<Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct HomeworkFile {
    pub title: Option<String>,
    pub text: Option<String>,
    pub language: Option<Spanned<String>>,
    pub definitions: Option<String>,
    pub require_rules: Option<bool>,
    pub live_marking: Option<bool>,
    pub max_steps: Option<u64>,
    pub max_memory: Option<u16>,
    #[serde(default)]
    pub for_students: bool,
    /// Rule files that the assignment carries, by name.
    #[serde(default)]
    pub files: BTreeMap<String, String>,
    #[serde(default)]
    pub problem: Vec<Spanned<ProblemTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct ProblemTable {
    pub text: Option<String>,
    pub points: Option<Spanned<f64>>,
    pub language: Option<Spanned<String>>,
    pub definitions: Option<String>,
    pub require_rules: Option<bool>,
    pub live_marking: Option<bool>,
    pub max_steps: Option<u64>,
    pub max_memory: Option<u16>,
    pub reduce: Setting,
    pub derive: Setting,
    pub value: Setting,
    #[serde(rename = "type")]
    pub type_of: Setting,
    pub program: Setting,
    pub counterexample: Setting,
    pub rules: Setting,
    pub manual: Setting,
    pub tests: Setting,
    pub hidden: Setting,
    pub size: Option<Spanned<u8>>,
    pub solution: Setting,
    /// In a students' copy: the teacher's file tries more.
    #[serde(default)]
    pub partial: bool,
}

impl ProblemTable {
    /// The keys that give a problem its kind.
    pub fn kinds(&self) -> [(&'static str, &Setting); 8] {
        [
            ("reduce", &self.reduce),
            ("derive", &self.derive),
            ("value", &self.value),
            ("type", &self.type_of),
            ("program", &self.program),
            ("counterexample", &self.counterexample),
            ("rules", &self.rules),
            ("manual", &self.manual),
        ]
    }
}

/// Program text, which for a number or a truth value may have been written without its quotes.
pub fn term_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(_) | Value::Float(_) | Value::Boolean(_) => Some(value.to_string()),
        Value::Datetime(_) | Value::Array(_) | Value::Table(_) => None,
    }
}
