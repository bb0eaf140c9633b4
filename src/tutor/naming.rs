//! The rule names that a student gives for a step.

use super::verdict::{Judged, Verdict};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Judgment, Language, Rule};

/// Names as written, each with how many times it stands in a row.
pub struct Names(Vec<(String, usize)>);

impl Names {
    /// Reads names separated by `,`, `>` or spaces, each perhaps followed by `×N`.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.trim().replace('×', " ×");
        text.starts_with(char::is_alphabetic).then_some(())?;
        let mut names: Vec<(String, usize)> = Vec::new();
        let words = text.split(|next: char| next.is_whitespace() || matches!(next, ',' | '>'));
        for word in words.filter(|word| !word.is_empty()) {
            if let Some(times) = word.strip_prefix('×') {
                let (_, count) = names.last_mut()?;
                *count = count.checked_add(times.parse::<usize>().ok()?.checked_sub(1)?)?;
            } else if !word.starts_with(char::is_alphabetic) || !word.chars().all(char::is_alphanumeric) {
                return None;
            } else if let Some((_, count)) = names.last_mut().filter(|(last, _)| last.eq_ignore_ascii_case(word)) {
                *count = count.checked_add(1)?;
            } else {
                names.push((word.to_owned(), 1));
            }
        }
        Some(Self(names))
    }

    fn each(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    pub fn first_unknown(&self, language: &dyn Language) -> Option<&str> {
        self.each().find(|name| !step_rules(language).any(|rule| rule.is_named(name)))
    }

    /// The first name that is not one of `rules`.
    pub fn first_outside(&self, rules: &[Rule]) -> Option<&str> {
        self.each().find(|name| !rules.iter().any(|rule| rule.is_named(name)))
    }

    fn spell(&self, chain: &[Rule]) -> bool {
        let runs = chain.chunk_by(Rule::eq);
        runs.clone().count() == self.0.len()
            && runs.zip(&self.0).all(|(run, (name, count))| run[0].is_named(name) && run.len() == *count)
    }

    /// Fails, saying why, unless these are the whole of `chain` or its last rule.
    pub fn judge(&self, language: &dyn Language, chain: &[Rule]) -> Judged<()> {
        let Some(last) = chain.last() else { return Ok(()) };
        if self.spell(chain) || self.spell(&[*last]) {
            return Ok(());
        }
        let wrong = |message: String| Verdict::wrong(0, message);
        if let Some(name) = self.first_unknown(language) {
            return Err(wrong(format!("{} has no small-step rule {}", language.name(), quoted(name)))
                .notes(suggestion(name, step_rules(language).map(|rule| rule.0)))
                .into());
        }
        let reversed: Vec<Rule> = chain.iter().rev().copied().collect();
        Err(Box::new(match self.first_outside(chain) {
            Some(name) => wrong(format!("this step does not use {name}"))
                .notes(language.rule(name).map(|entry| format!("{}: {}", entry.rule, entry.sentence))),
            None if self.spell(&reversed) => wrong("a chain is written from the outermost rule inwards".to_owned()),
            None => wrong(format!("give the whole chain in order, or only its last rule, {last}")),
        }))
    }
}

pub fn step_rules(language: &dyn Language) -> impl Iterator<Item = Rule> {
    language.rules().iter().filter(|entry| entry.judgment == Judgment::Step).map(|entry| entry.rule)
}

/// A chain as it follows `by`, with long repeats folded.
pub fn chain_text(chain: &[Rule]) -> String {
    let fold = |run: &[Rule]| match run {
        [rule] => rule.to_string(),
        [rule, _] => format!("{rule}, {rule}"),
        _ => format!("{} ×{}", run[0], run.len()),
    };
    chain.chunk_by(Rule::eq).map(fold).collect::<Vec<_>>().join(", ")
}
