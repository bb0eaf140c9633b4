//! Why a step was taken, and why another rule does not apply.

use crate::semantics::words::{listed, quoted};
use crate::semantics::{Candidate, Derivation, Judgment, Limits, Machine, Need, RuleEntry};

/// The derivation of the step that `machine` takes next, and how many outer Search rules it leaves out.
pub fn why(machine: &dyn Machine, limits: &Limits) -> Option<(Derivation, usize)> {
    machine.explainer().derivation(limits)
}

/// The first of the rule's needs that `candidate` does not meet, in words.
fn unmet(entry: &RuleEntry, candidate: &Candidate) -> Option<String> {
    let in_role = |role: &'static str| candidate.operands.iter().filter(move |operand| operand.role == role);
    entry.fit.needs.iter().find_map(|need| match *need {
        Need::Is(role, quality) => {
            let misfit = in_role(role).find(|operand| !operand.qualities.contains(&quality))?;
            Some(format!("it needs {role} to be {quality}, and {} is not", quoted(&misfit.text)))
        }
        Need::Not(role, quality) => in_role(role).all(|operand| operand.qualities.contains(&quality)).then(|| {
            let texts: Vec<String> = in_role(role).map(|operand| quoted(&operand.text)).collect();
            match (role.strip_prefix("each "), &texts[..]) {
                (Some(noun), []) => format!("it needs some {noun} not to be {quality}, and there is no {noun}"),
                (None, []) => format!("it needs {role}, and there is none"),
                (Some(noun), _) => {
                    format!("it needs some {noun} not to be {quality}, but every one is: {}", listed(&texts, "and"))
                }
                (None, _) => format!("it needs {role} not to be {quality}, but {} is", listed(&texts, "and")),
            }
        }),
    })
}

/// Sentences that say which part of `entry` does not fit the term that `machine` holds.
pub fn why_not(machine: &(dyn Machine + 'static), entry: &RuleEntry, limits: &Limits) -> Vec<String> {
    let rule = entry.rule;
    if entry.judgment != Judgment::Step {
        return vec![format!("{rule} is not a small-step rule, so no step uses it; `:derive` shows where it applies.")];
    }
    if let Some(sentences) = machine.explainer().why_not(entry, limits) {
        return sentences;
    }
    let (candidates, next) = (machine.explainer().candidates(), machine.explainer().explain(limits));
    let Some(redex) = candidates.first() else {
        return vec![format!("{rule} does not apply, and no other rule does: the run has ended.")];
    };
    let next_rule = next.as_ref().and_then(|next| next.reductions.last()).map(|reduction| reduction.rule);
    if next_rule == Some(rule) || machine.search_rules().contains(&rule) {
        return vec![format!("{rule} does apply: the next step uses it.")];
    }
    let reason = match candidates.iter().find(|candidate| entry.fit.forms.contains(&candidate.form)) {
        None => format!(
            "{rule} does not apply: it is about {}, but the next step happens at {}, which is {}.",
            listed(entry.fit.forms, "or"),
            quoted(&redex.text),
            redex.form
        ),
        Some(candidate) => {
            let failing_premise = || {
                let known = next
                    .iter()
                    .flat_map(|next| &next.conditions)
                    .map(|condition| format!("; here {}", condition.text()));
                format!(
                    "the shape fits, but it also needs {}{}",
                    listed(&entry.premises, "and"),
                    known.collect::<String>()
                )
            };
            format!(
                "{rule} does not apply to {}: {}.",
                quoted(&candidate.text),
                unmet(entry, candidate).unwrap_or_else(failing_premise)
            )
        }
    };
    let instead = next_rule.map_or("No rule applies: the run is stuck.".to_owned(), |next| {
        format!("The next step is {next}, on {}.", quoted(&redex.text))
    });
    vec![reason, instead]
}
