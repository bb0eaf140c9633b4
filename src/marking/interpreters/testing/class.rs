//! Students' grades for their interpreters: as lines, a grade sheet and Gradescope's results.

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::grades::Standing;
use super::report::TestReport;
use crate::render::Page;
use crate::render::gradescope::{self, GradescopeTest};
use crate::semantics::words::{clipped, counted, listed};
use crate::semantics::{Diagnostic, Markup, Rule, Style};

/// How far the test of one student got.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Progress {
    Tested,
    NotBuilt,
    /// The command is no interpreter of the language, or could not be run.
    Unusable,
}

/// One rule's failure, without the right answer.
#[derive(Clone, Serialize, Deserialize)]
struct RuleFault {
    rule: String,
    message: String,
    program: String,
    got: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Grade {
    pub progress: Progress,
    /// Why it was not tested, or the notes on its test.
    notes: Vec<String>,
    rules: Vec<(String, Standing)>,
    faults: Vec<RuleFault>,
    /// As `test --json` gives them.
    findings: Vec<Value>,
}

/// A rule's column. Two rules of a rule file may have one name.
fn heading(rule: Rule) -> String {
    if rule.occurrence == 0 { rule.name.to_owned() } else { format!("{} ({})", rule.name, rule.occurrence + 1) }
}

impl Grade {
    pub fn of(report: &TestReport) -> Self {
        let mut faults = Vec::new();
        for finding in &report.findings {
            let difference = &finding.failure.difference;
            let fault = |rule, program: &str, got| RuleFault {
                rule: heading(rule),
                message: difference.summary(),
                program: program.to_owned(),
                got,
            };
            let got = Some(difference.got.text.clone());
            faults.extend(finding.rule().map(|rule| fault(rule, &finding.failure.case.text, got)));
            faults.extend(finding.also.iter().map(|(rule, program)| fault(*rule, program, None)));
        }
        Self {
            progress: Progress::Tested,
            notes: report.notes.clone(),
            rules: report.standings.iter().map(|&(rule, standing)| (heading(rule), standing)).collect(),
            faults,
            findings: report.records().collect(),
        }
    }

    /// That of a student whose interpreter could not be tested on `rules`.
    pub fn untested(progress: Progress, reason: &Diagnostic, rules: &[Rule]) -> Self {
        Self {
            progress,
            notes: [reason.message.clone()].into_iter().chain(reason.hints.iter().cloned()).collect(),
            rules: rules.iter().map(|&rule| (heading(rule), Standing::Blocked)).collect(),
            faults: Vec::new(),
            findings: Vec::new(),
        }
    }

    fn with(&self, standing: Standing) -> Vec<&str> {
        self.rules.iter().filter(|(_, own)| *own == standing).map(|(rule, _)| rule.as_str()).collect()
    }

    fn score(&self) -> usize {
        self.with(Standing::Passed).len()
    }

    pub fn is_faultless(&self) -> bool {
        self.progress == Progress::Tested && self.findings.is_empty()
    }

    fn status(&self) -> &'static str {
        match self.progress {
            Progress::Tested if self.is_faultless() => "correct",
            Progress::Tested => "wrong",
            Progress::NotBuilt => "not-built",
            Progress::Unusable => "unusable",
        }
    }

    fn message(&self) -> String {
        if self.progress != Progress::Tested {
            return self.notes.join("; ");
        }
        let mut message = format!("{} of {} passed", self.score(), counted(self.rules.len(), "rule"));
        let (failed, blocked) = (self.with(Standing::Failed), self.with(Standing::Blocked));
        if !failed.is_empty() {
            message += &format!("; {} failed", listed(&failed, "and"));
        }
        if !blocked.is_empty() {
            message += &format!("; {} blocked", blocked.len());
        }
        message
    }

    pub fn draw(&self, page: &mut Page, file: &str) {
        let style = if self.is_faultless() { Style::Success } else { Style::Error };
        let start = Markup::from(format!("{file}: ")).with(style, self.status());
        page.paragraph(start.and(": ").and(clipped(&self.message(), 400)));
    }

    pub fn json(&self, file: &str) -> Value {
        let rules: serde_json::Map<String, Value> =
            self.rules.iter().map(|(rule, own)| (rule.clone(), json!(own))).collect();
        json!({
            "file": file,
            "status": self.status(),
            "score": self.score(),
            "points": self.rules.len(),
            "message": self.message(),
            "rules": rules,
            "findings": self.findings,
        })
    }

    /// A test of one point for each rule.
    pub fn gradescope(&self) -> String {
        let account = |fault: &RuleFault| {
            let got = fault.got.as_ref().map_or(String::new(), |got| format!("\ngot      {got}"));
            format!("{}\nprogram  {}{got}", fault.message, fault.program)
        };
        let test = |(rule, standing): &(String, Standing)| {
            let output = match standing {
                Standing::Passed => String::new(),
                Standing::Failed => {
                    let faults = self.faults.iter().filter(|fault| fault.rule == *rule);
                    faults.map(account).collect::<Vec<_>>().join("\n\n")
                }
                Standing::Blocked if self.progress == Progress::Tested => {
                    "blocked: a program that tests it fails for another reason".to_owned()
                }
                Standing::Blocked => "blocked: the interpreter could not be tested".to_owned(),
            };
            let score = f64::from(u8::from(*standing == Standing::Passed));
            GradescopeTest { name: rule.clone(), score, max_score: 1.0, output }
        };
        let summary = (self.progress == Progress::Tested).then(|| self.message());
        let lines: Vec<&str> = summary.iter().chain(&self.notes).map(String::as_str).collect();
        gradescope::results(&self.rules.iter().map(test).collect::<Vec<_>>(), &lines.join("\n"))
    }
}

/// Each student's name and grade.
pub struct Class(pub Vec<(String, Grade)>);

impl Class {
    /// A header and a row for each student. `order` is that of the language's rules.
    pub fn sheet(&self, order: &[Rule]) -> Vec<Vec<String>> {
        let tested: IndexSet<&String> =
            self.0.iter().flat_map(|(_, grade)| &grade.rules).map(|(rule, _)| rule).collect();
        let columns: Vec<String> =
            order.iter().map(|&rule| heading(rule)).filter(|rule| tested.contains(rule)).collect();
        let row = |(file, grade): &(String, Grade)| {
            let mut row = vec![file.clone(), grade.score().to_string(), columns.len().to_string()];
            row.push(grade.status().to_owned());
            for column in &columns {
                let standing = grade.rules.iter().find(|(rule, _)| rule == column).map(|&(_, standing)| standing);
                row.push(standing.unwrap_or(Standing::Blocked).word().to_owned());
            }
            row.push(clipped(&grade.message(), 400));
            row
        };
        let mut header = Vec::from(["file", "score", "points", "status"].map(str::to_owned));
        header.extend(columns.iter().cloned());
        header.push("message".to_owned());
        [header].into_iter().chain(self.0.iter().map(row)).collect()
    }

    /// How the class did, and its commonest faults.
    pub fn draw_summary(&self, page: &mut Page) {
        const MOST: usize = 10;
        let count = |status| self.0.iter().filter(|(_, grade)| grade.status() == status).count();
        let counts = [("correct", "correct"), ("wrong", "wrong"), ("not-built", "not built"), ("unusable", "unusable")]
            .map(|(status, words)| (count(status), words));
        let counts: Vec<String> =
            counts.iter().filter(|own| own.0 > 0).map(|(count, words)| format!("{count} {words}")).collect();
        page.paragraph(format!("{}: {}.", counted(self.0.len(), "student"), counts.join(", ")));
        let mut faults: IndexMap<&str, (usize, &RuleFault)> = IndexMap::new();
        for (_, grade) in &self.0 {
            let mut own = IndexSet::new();
            for fault in grade.faults.iter().filter(|fault| own.insert(&fault.rule)) {
                let (students, shortest) = faults.entry(&fault.rule).or_insert((0, fault));
                *students += 1;
                if fault.program.len() < shortest.program.len() {
                    *shortest = fault;
                }
            }
        }
        if faults.is_empty() {
            return;
        }
        faults.sort_by_key(|_, &(students, _)| std::cmp::Reverse(students));
        let row = |(students, fault): &(usize, &RuleFault)| {
            let rule = Markup::from("  ").with(Style::Rule, &fault.rule);
            (rule, format!("{}, as on {}", counted(*students, "student"), fault.program).into())
        };
        page.line(&Markup::styled(Style::Heading, "The commonest faults:"));
        page.table(&faults.values().take(MOST).map(row).collect::<Vec<_>>());
    }
}
