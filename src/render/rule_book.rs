//! The rule book: each rule as premises over a bar over a conclusion.

use super::layout::width;
use super::markdown;
use super::page::{Page, Screen};
use crate::semantics::{Formula, JudgmentKind, Language, Markup, Preface, Production, Role, RuleEntry, Style};

/// Premises side by side, on as few lines of `room` columns as will do.
fn premise_rows(premises: &[Formula], room: usize) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for premise in &premises.iter().map(Formula::to_string).collect::<Vec<_>>() {
        match rows.last_mut().filter(|row| width(row) + 4 + width(premise) <= room) {
            Some(row) => row.extend(["    ", premise]),
            None => rows.push(premise.clone()),
        }
    }
    rows
}

/// A language's rules, by judgment.
pub fn chapters(language: &dyn Language) -> impl Iterator<Item = (JudgmentKind, impl Iterator<Item = &RuleEntry>)> {
    let judgments = JudgmentKind::ALL.into_iter().filter(|&judgment| language.has(judgment));
    judgments.map(|judgment| (judgment, language.rules().iter().filter(move |entry| entry.judgment == judgment)))
}

/// A line of the grammar if it has a sort, and otherwise one formula.
pub struct PrefaceRow {
    pub sort: Option<Formula>,
    pub parts: Vec<Formula>,
}

pub struct PrefaceSection {
    pub title: &'static str,
    pub rows: Vec<PrefaceRow>,
}

/// What stands before a language's rules.
pub fn preface_sections(language: &dyn Language) -> Vec<PrefaceSection> {
    let Preface { grammar, remarks, functions, spellings } = language.preface();
    let row = |formula: Formula| PrefaceRow { sort: None, parts: vec![formula] };
    let production = |each: Production| PrefaceRow { sort: Some(each.sort), parts: each.alternatives };
    let spelling = |(terminal, typed): (String, String)| {
        row(Formula {
            pieces: vec![(terminal, Role::Syntax), (" as ".to_owned(), Role::English), (typed, Role::Syntax)],
        })
    };
    let grammar = grammar.into_iter().map(production).chain(remarks.into_iter().map(row));
    let mut sections = vec![
        PrefaceSection { title: "Grammar", rows: grammar.collect() },
        PrefaceSection { title: "Typing the symbols", rows: spellings.into_iter().map(spelling).collect() },
        PrefaceSection { title: "Functions", rows: functions.into_iter().flatten().map(row).collect() },
    ];
    sections.retain(|section| !section.rows.is_empty());
    sections
}

impl Page {
    /// Alternatives that do not fit go on further lines, with their bars under the `=`.
    fn preface_row(&mut self, row: &PrefaceRow) {
        let head = row.sort.as_ref().map_or("  ".to_owned(), |sort| format!("  {sort} ::= "));
        let mut lines: Vec<String> = Vec::new();
        for part in row.parts.iter().map(Formula::to_string) {
            match lines.last_mut() {
                Some(line) if width(&head) + width(line) + 3 + width(&part) <= self.screen.width => {
                    line.extend([" | ", &part]);
                }
                _ => lines.push(part),
            }
        }
        for (index, line) in lines.into_iter().enumerate() {
            let label = if index == 0 { head.clone() } else { " ".repeat(width(&head) - 2) + "| " };
            self.hanging(&label.into(), &line.into());
        }
    }

    fn rule_figure(&mut self, entry: &RuleEntry) {
        let room = self.screen.width.saturating_sub(entry.rule.name.len() + 3).max(1);
        let (rows, conclusion) = (premise_rows(&entry.premises, room), entry.conclusion.to_string());
        let length = rows.iter().chain([&conclusion]).map(|row| width(row)).max().unwrap_or(0).min(room);
        let centred = |page: &mut Self, row: &str| {
            page.hanging(&" ".repeat(2 + length.saturating_sub(width(row)) / 2).into(), &row.into())
        };
        rows.iter().for_each(|row| centred(self, row));
        self.line(&Markup::from(format!("  {} ", "─".repeat(length))).with(Style::Rule, entry.rule.name));
        centred(self, &conclusion);
    }

    pub fn rule(&mut self, entry: &RuleEntry) {
        self.rule_figure(entry);
        if !entry.sentence.is_empty() {
            self.paragraph(entry.sentence);
        }
    }

    pub fn rule_book(&mut self, language: &dyn Language) {
        for section in preface_sections(language) {
            self.line(&Markup::styled(Style::Heading, format!("{}: {}", language.name(), section.title)));
            self.text.push('\n');
            section.rows.iter().for_each(|row| self.preface_row(row));
            self.text.push('\n');
        }
        for (index, (judgment, entries)) in chapters(language).enumerate() {
            self.text.push_str(if index > 0 { "\n" } else { "" });
            self.line(&Markup::styled(Style::Heading, format!("{}: {}", language.name(), judgment.title())));
            for entry in entries {
                self.text.push('\n');
                self.rule(entry);
            }
        }
    }
}

const REFERENCE_PAGE: Screen = Screen { width: 100, ..Screen::TRANSCRIPT };

/// One rule for a reference page.
pub fn markdown_rule(entry: &RuleEntry) -> String {
    let figure = Page::drawn(REFERENCE_PAGE, |page| page.rule_figure(entry));
    let sentence = if entry.sentence.is_empty() { String::new() } else { markdown::prose(entry.sentence) + "\n\n" };
    format!("\n### {}\n\n{sentence}{}", markdown::plain(entry.rule.name), markdown::block(&figure))
}

/// The reference page of a language.
pub fn markdown(language: &dyn Language) -> String {
    let command = markdown::code(&format!("steplab rules --lang {} --format markdown", language.name()));
    let summary = markdown::prose(language.summary());
    let mut text = format!("# The rules of {}\n\n{summary}. Written by {command}.\n", markdown::plain(language.name()));
    for section in preface_sections(language) {
        let rows = Page::drawn(REFERENCE_PAGE, |page| section.rows.iter().for_each(|row| page.preface_row(row)));
        text += &format!("\n## {}\n\n{}", section.title, markdown::block(&rows));
    }
    for (judgment, entries) in chapters(language) {
        text += &format!("\n## {}\n", judgment.title());
        text.extend(entries.map(markdown_rule));
    }
    text
}
