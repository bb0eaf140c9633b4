//! Lists of rules, and the search among them.

use super::page::Page;
use super::rule_book::chapters;
use crate::semantics::{Language, Markup, RuleEntry, Style};

impl Page {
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
}
