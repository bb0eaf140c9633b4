//! The `results.json` that Gradescope reads from an autograder.

use serde_json::{Value, json};

use super::page::harmless;

/// One line of a student's results. The student sees all of it.
pub struct GradescopeTest {
    pub name: String,
    pub score: f64,
    pub max_score: f64,
    pub output: String,
}

/// The tests are numbered from 1, and `output` stands above them.
pub fn results(tests: &[GradescopeTest], output: &str) -> String {
    let line = |(index, test): (usize, &GradescopeTest)| {
        json!({
            "name": harmless(&test.name, &[]),
            "name_format": "text",
            "number": (index + 1).to_string(),
            "score": test.score,
            "max_score": test.max_score,
            "output": harmless(&test.output, &['\n']),
            "output_format": "text",
            "visibility": "visible",
        })
    };
    let lines: Vec<Value> = tests.iter().enumerate().map(line).collect();
    // The sum of no floats is -0.
    let score = tests.iter().fold(0.0, |sum, test| sum + test.score);
    let whole = json!({
        "score": score,
        "output": harmless(output, &['\n']),
        "output_format": "text",
        "tests": lines,
    });
    format!("{whole:#}\n")
}
