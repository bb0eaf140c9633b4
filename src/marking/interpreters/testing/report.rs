//! What `steplab test` found, as text and as JSON.

use serde::Serialize;

use super::findings::Finding;
use super::grades::Standing;
use super::last_failures::LastFailures;
use crate::marking::interpreters::comparison::{Helper, Stage, draw_rows};
use crate::render::Page;
use crate::semantics::words::{counted, listed, quoted};
use crate::semantics::{Language, Markup, Rule, Style};

pub struct TestReport {
    pub(super) findings: Vec<Finding>,
    pub(super) notes: Vec<String>,
    /// How many programs were run, and those for which nothing could be said, with the reason.
    pub(super) programs: usize,
    pub(super) unjudged: Vec<(String, String)>,
    pub(super) standings: Vec<(Rule, Standing)>,
    /// If only the last failures were run, how many of them pass now, and how many there were.
    pub(super) retested: Option<[usize; 2]>,
    pub last_failures: LastFailures,
    pub is_interrupted: bool,
}

#[derive(Serialize)]
struct FindingJson<'r> {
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
    passing: Option<&'r str>,
}

#[derive(Serialize)]
struct Relative<'r> {
    rule: &'r str,
    program: &'r str,
}

fn names(rules: &[Rule]) -> Vec<&'static str> {
    rules.iter().map(|rule| rule.name).collect()
}

impl TestReport {
    pub fn has_findings(&self) -> bool {
        !self.findings.is_empty()
    }

    /// One for each finding.
    pub fn records(&self) -> impl Iterator<Item = serde_json::Value> {
        self.findings.iter().filter_map(|finding| {
            let difference = &finding.failure.difference;
            let record = FindingJson {
                kind: difference.symptom.words().0,
                message: difference.summary(),
                program: &finding.failure.case.text,
                step: matches!(difference.stage, Stage::Typing | Stage::Step(_)).then(|| difference.step()),
                before: difference.before.as_ref().map(|before| before.text.as_str()),
                expected: &difference.expected.text,
                got: &difference.got.text,
                rules: names(&difference.chain),
                suspects: names(&finding.all_suspects()),
                hint: finding.hint(),
                passing: finding.passing.as_deref(),
                also: finding.also.iter().map(|(rule, program)| Relative { rule: rule.name, program }).collect(),
            };
            serde_json::to_value(record).ok()
        })
    }

    pub fn draw_findings(&self, page: &mut Page, language: &dyn Language) {
        let (unwritten, others): (Vec<&Finding>, Vec<&Finding>) =
            self.findings.iter().partition(|own| own.is_unwritten());
        for (index, finding) in others.iter().enumerate() {
            draw_finding(page, index + 1, finding);
            // A rule is stated once, after the last of its findings.
            if others.get(index + 1).is_none_or(|next| next.rule() != finding.rule()) {
                draw_statements(page, finding, language);
            }
            page.verbatim("");
        }
        if !unwritten.is_empty() {
            page.line(&Markup::styled(Style::Heading, "Not written yet, each with a program that needs it:"));
            let row = |finding: &Finding| {
                let rule = finding.suspects.first().map_or("", |rule| rule.name);
                (Markup::from("  ").with(Style::Rule, rule), finding.failure.case.text.as_str().into())
            };
            page.table(&unwritten.iter().copied().map(row).collect::<Vec<_>>());
            let substitutes = |finding: &&&Finding| finding.failure.difference.helper == Some(Helper::Substitution);
            let rules: Vec<Rule> = unwritten.iter().filter(substitutes).filter_map(|finding| finding.rule()).collect();
            if rules.len() > 1 {
                let rules = listed(&names(&rules), "and");
                page.paragraph(format!("{rules} substitute, so substitution may be all that they lack."));
            }
            page.verbatim("");
        }
    }

    pub fn draw_summary(&self, page: &mut Page) {
        self.notes.iter().for_each(|note| page.paragraph(note));
        if let Some((program, reason)) = self.unjudged.first() {
            let programs = counted(self.unjudged.len(), "program");
            page.paragraph(format!("Nothing could be told from {programs}, such as {}: {reason}.", quoted(program)));
        }
        let with = |standing| self.standings.iter().filter(move |own| own.1 == standing).map(|own| own.0.name);
        let blocked: Vec<&str> = with(Standing::Blocked).collect();
        if self.is_interrupted {
            page.paragraph(Markup::styled(Style::Error, "Interrupted").and(": this is only what was found so far."));
        } else if !blocked.is_empty() && self.retested.is_none() {
            let cause = if self.has_findings() { "; mend what is found above and test again" } else { "" };
            page.paragraph(format!("Not seen to work: {}{cause}.", listed(&blocked, "and")));
        }
        let verdict = match self.findings.len() {
            0 => Markup::styled(Style::Success, "No findings"),
            count => Markup::styled(Style::Error, counted(count, "finding")),
        };
        let score = match self.retested {
            Some([mended, all]) => {
                format!("Passing now: {mended} of the {all} that failed. Only a whole test counts the rules.")
            }
            None => format!("{} of {} passed.", with(Standing::Passed).count(), counted(self.standings.len(), "rule")),
        };
        page.paragraph(verdict.and(format!(" in {}. {score}", counted(self.programs, "program"))));
    }
}

fn draw_finding(page: &mut Page, number: usize, finding: &Finding) {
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
    rows.extend(finding.passing.iter().map(|program| ("passes", program.into())));
    rows.push(("suspects", Markup::styled(Style::Rule, names(&suspects).join(", "))));
    rows.extend(finding.hint().map(|hint| ("hint", hint.into())));
    draw_rows(page, &rows);
}

fn draw_statements(page: &mut Page, finding: &Finding, language: &dyn Language) {
    const STATED: usize = 3;
    for entry in finding.all_suspects().iter().take(STATED).filter_map(|rule| language.entry(*rule)) {
        page.verbatim("");
        page.rule(entry);
    }
}
