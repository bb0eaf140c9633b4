//! A quiz's hints. Each on one question tells more than the last, and none tells the answer.

use super::position::Position;
use super::reductions::naming::step_rules;
use crate::semantics::words::listed;
use crate::semantics::{Markup, Rule, RuleEntry, Style, ViewOptions};

fn hint(text: &str) -> Markup {
    Markup::styled(Style::Hint, "Hint: ").and(text)
}

fn redex(position: &Position) -> Markup {
    let term = position.machine.view(&ViewOptions::SCREEN).term;
    let marks = term.marks.iter().map(|(span, style)| (span.start + 2..span.end + 2, *style)).collect();
    Markup { marks, ..format!("  {}", term.text).into() }
}

/// Where the step happens, and then four rules to choose from.
pub fn for_rule(position: &Position, chain: &[Rule], entry: &RuleEntry, earlier: usize) -> Vec<Markup> {
    if earlier == 0 {
        return vec![hint("the step happens here."), redex(position)];
    }
    let language = &*position.language;
    let likeness = |rule: &Rule| {
        let other = language.entry(*rule);
        let shares_form =
            other.is_some_and(|other| other.pattern.forms.iter().any(|form| entry.pattern.forms.contains(form)));
        let shared_start = rule.name.chars().zip(entry.rule.name.chars()).take_while(|(a, b)| a == b).count();
        std::cmp::Reverse((shared_start > 1, shares_form, shared_start))
    };
    let mut rivals: Vec<Rule> = step_rules(language).filter(|rule| *rule != entry.rule).collect();
    rivals.sort_by_key(|rule| (chain.contains(rule), likeness(rule)));
    rivals.truncate(3);
    if rivals.is_empty() {
        return vec![hint("the rule book has only one rule for steps.")];
    }
    rivals.push(entry.rule);
    rivals.sort();
    vec![hint(&format!("it is {}.", listed(&rivals.iter().map(|rule| rule.name).collect::<Vec<_>>(), "or")))]
}

/// The rule in words, and then what to do with it. Neither is filled in.
pub fn for_term(position: &Position, entry: &RuleEntry, earlier: usize) -> Vec<Markup> {
    if earlier == 0 && !entry.sentence.is_empty() {
        return vec![hint(entry.sentence), redex(position)];
    }
    let rule = format!("{} concludes {}", entry.rule, entry.conclusion);
    vec![hint(&rule), "Apply it to the marked part, and copy the rest.".into(), redex(position)]
}
