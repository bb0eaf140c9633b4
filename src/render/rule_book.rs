//! The rule book: each rule as premises over a bar over a conclusion.

use super::layout::width;
use super::page::{Page, Screen};
use crate::semantics::{Formula, JudgmentKind, Language, Markup, RuleEntry, Style};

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
fn chapters(language: &dyn Language) -> impl Iterator<Item = (JudgmentKind, impl Iterator<Item = &RuleEntry>)> {
    let judgments = JudgmentKind::ALL.into_iter().filter(|&judgment| language.has(judgment));
    judgments.map(|judgment| (judgment, language.rules().iter().filter(move |entry| entry.judgment == judgment)))
}

impl Page {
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
        self.paragraph(entry.sentence);
    }

    /// The names of all rules, by judgment; or, given a word, each rule that has it, on a line with its conclusion.
    ///
    /// The word is looked for in names and titles, and failing that in statements and sentences. Gives whether it was found.
    pub fn rule_list(&mut self, language: &dyn Language, word: &str) -> bool {
        let word = word.to_lowercase();
        let has_word = |text: &str| text.to_lowercase().contains(&word);
        let is_named = |entry: &RuleEntry| has_word(entry.rule.name) || entry.judgment.title().to_lowercase() == word;
        let mentions = |entry: &RuleEntry| {
            let mut statement = entry.premises.iter().chain([&entry.conclusion]);
            has_word(entry.sentence)
                || has_word(entry.judgment.title())
                || statement.any(|part| has_word(&part.to_string()))
        };
        let is_wanted: &dyn Fn(&RuleEntry) -> bool =
            if language.rules().iter().any(is_named) { &is_named } else { &mentions };
        for (judgment, entries) in chapters(language) {
            let entries: Vec<&RuleEntry> = entries.filter(|entry| is_wanted(entry)).collect();
            if entries.is_empty() {
                continue;
            }
            self.line(&Markup::styled(Style::Heading, format!("{}: {}", language.name(), judgment.title())));
            if word.is_empty() {
                let names: Vec<&str> = entries.iter().map(|entry| entry.rule.name).collect();
                self.hanging(&"  ".into(), &Markup::styled(Style::Rule, names.join(" ")));
            } else {
                let row = |entry: &&RuleEntry| {
                    (Markup::from("  ").with(Style::Rule, entry.rule.name), entry.conclusion.to_string().into())
                };
                self.table(&entries.iter().map(row).collect::<Vec<_>>());
            }
        }
        language.rules().iter().any(is_wanted)
    }

    pub fn rule_book(&mut self, language: &dyn Language) {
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

/// One rule for a reference page.
pub fn markdown_rule(entry: &RuleEntry) -> String {
    let figure = Page::drawn(Screen { width: 100, ..Screen::TRANSCRIPT }, |page| page.rule_figure(entry));
    format!("\n### {}\n\n{}\n\n```text\n{figure}```\n", entry.rule, entry.sentence)
}

/// The reference page of a language.
pub fn markdown(language: &dyn Language) -> String {
    let name = language.name();
    let mut text = format!(
        "# The rules of {name}\n\n{}. Written by `steplab rules --lang {name} --format markdown`.\n",
        language.summary()
    );
    for (judgment, entries) in chapters(language) {
        text.push_str(&format!("\n## {}\n", judgment.title()));
        text.extend(entries.map(markdown_rule));
    }
    text
}
