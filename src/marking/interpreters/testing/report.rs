//! What `steplab test` found, as text and as JSON.

use serde::Serialize;

use super::findings::Finding;
use crate::marking::interpreters::comparison::{Stage, draw_rows};
use crate::render::Page;
use crate::semantics::words::{counted, listed, quoted};
use crate::semantics::{Language, Markup, Rule, Style};

#[derive(Default)]
pub struct Report {
    pub(super) findings: Vec<Finding>,
    pub(super) notes: Vec<String>,
    /// How many programs were run, and those for which nothing could be said, with the reason.
    pub(super) programs: usize,
    pub(super) unknown: Vec<(String, String)>,
    pub is_interrupted: bool,
    passed: usize,
    suspect: usize,
    untested: Vec<Rule>,
}

#[derive(Serialize)]
struct Record<'r> {
    kind: &'r str,
    message: String,
    program: &'r str,
    step: Option<u64>,
    before: Option<&'r str>,
    expected: &'r str,
    got: &'r str,
    rules: Vec<&'r str>,
    suspects: Vec<&'r str>,
    hint: Option<String>,
    also: Vec<Relative<'r>>,
}

#[derive(Serialize)]
struct Relative<'r> {
    rule: &'r str,
    program: &'r str,
}

fn names(rules: &[Rule]) -> Vec<&'static str> {
    rules.iter().map(|rule| rule.name).collect()
}

impl Report {
    pub(super) fn count_rules(&mut self, mut rules: Vec<Rule>, has_passed: impl Fn(Rule) -> bool) {
        let all = rules.len();
        let is_suspect = |rule: &Rule| self.findings.iter().any(|finding| finding.faulty().any(|own| own == *rule));
        rules.retain(|rule| !is_suspect(rule));
        self.suspect = all - rules.len();
        self.untested = rules.iter().copied().filter(|&rule| !has_passed(rule)).collect();
        self.passed = rules.len() - self.untested.len();
    }

    pub fn has_findings(&self) -> bool {
        !self.findings.is_empty()
    }

    /// One for each finding.
    pub fn records(&self) -> impl Iterator<Item = serde_json::Value> {
        self.findings.iter().filter_map(|finding| {
            let difference = &finding.failure.difference;
            let record = Record {
                kind: difference.symptom.words().0,
                message: difference.summary(),
                program: &finding.failure.case.text,
                step: matches!(difference.stage, Stage::Typing | Stage::Step(_)).then(|| difference.step()),
                before: difference.before.as_ref().map(|before| before.text.as_str()),
                expected: &difference.expected.text,
                got: &difference.got.text,
                rules: names(&difference.chain),
                suspects: names(&finding.all_suspects()),
                hint: difference.helper.as_ref().map(|helper| helper.advice()),
                also: finding.also.iter().map(|(rule, program)| Relative { rule: rule.name, program }).collect(),
            };
            serde_json::to_value(record).ok()
        })
    }

    pub fn draw_findings(&self, page: &mut Page, language: &dyn Language) {
        let (unwritten, others): (Vec<&Finding>, Vec<&Finding>) =
            self.findings.iter().partition(|own| own.is_unwritten());
        for (index, finding) in others.into_iter().enumerate() {
            draw_finding(page, index + 1, finding, language);
            page.verbatim("");
        }
        if !unwritten.is_empty() {
            page.line(&Markup::styled(Style::Heading, "Not written yet, each with a program that needs it:"));
            let row = |finding: &Finding| {
                let rule = finding.suspects.first().map_or("", |rule| rule.name);
                (Markup::from("  ").with(Style::Rule, rule), finding.failure.case.text.as_str().into())
            };
            page.table(&unwritten.into_iter().map(row).collect::<Vec<_>>());
            page.verbatim("");
        }
    }

    pub fn draw_summary(&self, page: &mut Page) {
        self.notes.iter().for_each(|note| page.paragraph(note));
        if let Some((program, reason)) = self.unknown.first() {
            let programs = counted(self.unknown.len(), "program");
            page.paragraph(format!("Nothing could be told from {programs}, such as {}: {reason}.", quoted(program)));
        }
        if self.is_interrupted {
            page.paragraph(Markup::styled(Style::Error, "Interrupted").and(": this is only what was found so far."));
        } else if !self.untested.is_empty() {
            let cause = if self.has_findings() { "; mend what is found above and test again" } else { "" };
            page.paragraph(format!("Not seen to work: {}{cause}.", listed(&names(&self.untested), "and")));
        }
        let verdict = match self.findings.len() {
            0 => Markup::styled(Style::Success, "No findings"),
            count => Markup::styled(Style::Error, counted(count, "finding")),
        };
        let rules = counted(self.passed + self.suspect + self.untested.len(), "rule");
        page.paragraph(verdict.and(format!(
            " in {}. {} of {rules} passed.",
            counted(self.programs, "program"),
            self.passed
        )));
    }
}

fn draw_finding(page: &mut Page, number: usize, finding: &Finding, language: &dyn Language) {
    const STATED: usize = 3;
    let (difference, suspects) = (&finding.failure.difference, finding.all_suspects());
    let step = if let Stage::Step(number) = difference.stage { format!(", at step {number}") } else { String::new() };
    let title = format!("{}: {}{step}", suspects.first().map_or("?", |rule| rule.name), difference.summary());
    page.hanging(&Markup::styled(Style::Error, format!("{number}. ")), &Markup::styled(Style::Heading, title));
    let mut rows = vec![("program", Markup::from(&finding.failure.case.text))];
    rows.extend(difference.rows().into_iter().filter(|(label, _)| *label != "before" || difference.step() > 1));
    rows.extend(
        finding
            .also
            .iter()
            .map(|(rule, program)| ("also", Markup::styled(Style::Rule, rule.name).and(" on ").and(program))),
    );
    rows.push(("suspects", Markup::styled(Style::Rule, names(&suspects).join(", "))));
    rows.extend(difference.helper.iter().map(|helper| ("hint", helper.advice().into())));
    draw_rows(page, &rows);
    for entry in suspects.iter().take(STATED).filter_map(|rule| language.entry(*rule)) {
        page.verbatim("");
        page.rule(entry);
    }
}
