//! Lists of rules, and the search among them.

use super::page::Page;
use super::rule_book::chapters;
use crate::semantics::{Formula, JudgmentKind, Language, Markup, Role, RuleEntry, RuleKind, Style, stem};

/// Whether `formula` has `sign`, and not only as a part of a longer one.
fn has_sign(formula: &Formula, sign: &str) -> bool {
    let is_in_sign = |character: char| "+-*/%<>=!&|^~∈".contains(character);
    formula.to_string().split(|character| !is_in_sign(character)).any(|own| own == sign)
}

/// Whether `entry` writes `operator` in its conclusion, or lists it among those that it is for.
fn names_operator(entry: &RuleEntry, operator: &str) -> bool {
    let lists_it = |premise: &Formula| has_sign(premise, "∈") && has_sign(premise, operator);
    has_sign(&entry.conclusion, operator) || entry.premises.iter().any(lists_it)
}

/// What `formula` has between two metavariables.
fn infixes(formula: &Formula) -> Vec<String> {
    let mut words: Vec<(String, Role)> = Vec::new();
    for (text, role) in formula.pieces.iter().filter(|(text, _)| !text.trim().is_empty()) {
        match words.last_mut().filter(|(_, last)| (*last, *role) == (Role::Syntax, Role::Syntax)) {
            Some((sign, _)) => sign.push_str(text.trim()),
            None => words.push((text.trim().to_owned(), *role)),
        }
    }
    let is_infix = |three: &&[(String, Role)]| three[0].1 == Role::Metavariable && three[2].1 == Role::Metavariable;
    words.windows(3).filter(is_infix).map(|three| three[1].0.clone()).collect()
}

/// Whether `entry` applies to terms with `operator` without naming it, as `e₁ bop e₂` does to a sum.
fn covers_operator(language: &dyn Language, entry: &RuleEntry, operator: &str) -> bool {
    let naming = || language.rules().iter().filter(|other| names_operator(other, operator));
    if !entry.pattern.forms.is_empty() {
        let working = naming().filter(|other| other.kind == RuleKind::Do && other.judgment == JudgmentKind::Step);
        let has_form = working.flat_map(|other| &other.pattern.forms).any(|form| entry.pattern.forms.contains(form));
        let operators = || entry.conclusion.metavariables().filter(|name| stem(name).ends_with("op"));
        let lists_others =
            |premise: &Formula| has_sign(premise, "∈") && premise.metavariables().eq(operators().take(1));
        return has_form && operators().next().is_some() && !entry.premises.iter().any(lists_others);
    }
    let is_infix = |other: &RuleEntry| {
        infixes(&other.conclusion).iter().any(|infix| infix == operator || stem(infix).ends_with("op"))
    };
    let is_open = |infix: &str| {
        let limits_it = |premise: &Formula| premise.metavariables().any(|name| name == infix);
        stem(infix).ends_with("op") && !entry.premises.iter().any(limits_it)
    };
    naming().any(is_infix) && infixes(&entry.conclusion).iter().any(|infix| is_open(infix))
}

impl Page {
    /// The names of all rules, by judgment; or, given a word, each rule that has it, on a line with its conclusion.
    ///
    /// The word is looked for in names and titles, and failing that in statements and sentences. Gives whether it was found.
    pub fn rule_list(&mut self, language: &dyn Language, word: &str) -> bool {
        let word = word.to_lowercase();
        let has_word = |text: &str| text.to_lowercase().contains(&word);
        let is_named = |entry: &RuleEntry| has_word(entry.rule.name) || entry.judgment.title().to_lowercase() == word;
        let is_operator = !word.contains(char::is_alphanumeric);
        let mentions = |entry: &RuleEntry| {
            let mut statement = entry.premises.iter().chain([&entry.conclusion]);
            has_word(entry.sentence)
                || has_word(entry.judgment.title())
                || statement.any(|part| has_word(&part.to_string()))
                || (is_operator && covers_operator(language, entry, &word))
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
