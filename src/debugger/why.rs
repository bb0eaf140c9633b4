//! Why a step was taken, and why another rule does not apply. Both are read off the rule's statement.

use crate::semantics::words::{counted, listed, quoted};
use crate::semantics::{
    Candidate, Claim, Condition, Derivation, Explanation, Formula, JudgmentKind, Language, Limits, Machine, Operand,
    Reduction, Role, Rule, RuleEntry, RunContext, Silence, stem,
};

/// The derivation of the step that `machine` takes next, and how many outer Search rules it leaves out.
pub fn why(language: &dyn Language, machine: &dyn Machine, limits: &Limits) -> Option<(Derivation, usize)> {
    let explainer = machine.explainer();
    if let Some(derived) = explainer.derivation(limits) {
        return Some(derived);
    }
    let Explanation { reductions, omitted, conditions } = explainer.explain(limits)?;
    let last = reductions.last()?;
    let entry = language.rules().iter().find(|entry| entry.rule == last.rule && entry.judgment == JudgmentKind::Step);
    let premises = entry.zip(explainer.candidates().first()).map(|(entry, redex)| premises_here(entry, redex, last));
    let (mut derivation, mut parent) = (Derivation::default(), None);
    let mut last_conditions = premises.into_iter().flatten().map(Condition::Fact).chain(conditions);
    for (level, Reduction { rule, before, after }) in (omitted..).zip(reductions) {
        parent = Some(derivation.add(parent, Some(rule), Claim { result: after, ..Claim::new(before, "⟶") }));
        let is_last = level >= machine.search_depth();
        for condition in if is_last { last_conditions.by_ref().collect() } else { explainer.search_conditions(level) } {
            let rule = if let Condition::Derived(rule, _) = condition { Some(rule) } else { None };
            derivation.add(parent, rule, Claim::fact(condition.text()));
        }
    }
    Some((derivation, omitted))
}

/// What the premises of `entry` say of `redex`: each conversion and look-up, each remark in words, and the operation.
fn premises_here(entry: &RuleEntry, redex: &Candidate, reduction: &Reduction) -> Vec<String> {
    let operand = |metavariable: &str| -> Option<&Operand> {
        let (_, role) = entry.pattern.operands.iter().find(|(pattern, _)| pattern == metavariable)?;
        redex.operands.iter().find(|operand| operand.role == *role)
    };
    let image = |(function, argument): (&str, &str)| {
        let operand = operand(argument)?;
        let (_, image) = operand.images.iter().find(|(known, _)| *known == function)?;
        Some(format!("{function}({}) = {image}", operand.text))
    };
    let remark = |premise: &Formula| {
        let is_in_words = premise.pieces.iter().all(|(text, role)| *role != Role::Syntax || text == " ");
        premise.filled(|name| Some(&operand(name)?.text)).filter(|_| is_in_words)
    };
    let operation = |premise: &Formula| {
        let defined = premise.metavariables().next().filter(|&first| first == entry.pattern.result)?;
        let (result, redex) = (&reduction.after.text, &redex.text);
        let is_binary = premise.metavariables().filter_map(operand).count() == 2;
        is_binary
            .then(|| if stem(defined) == "b" { format!("{result} = ({redex})") } else { format!("{result} = {redex}") })
    };
    let said = |premise: &Formula| -> Vec<String> {
        premise.applications().filter_map(image).chain(remark(premise)).chain(operation(premise)).collect()
    };
    entry.premises.iter().flat_map(said).collect()
}

/// Why `entry` is not the rule for `candidate`, a term of its kind, for which the step uses `used`.
fn objection(entry: &RuleEntry, candidate: &Candidate, used: Option<Rule>) -> String {
    let (rule, term) = (entry.rule, quoted(&candidate.text));
    match (entry.unmet(candidate), used) {
        (Some(unmet), _) => format!("{rule} does not apply to {term}: {unmet}."),
        (None, Some(used)) => format!("{rule} has the shape of {term}, but {used} comes first there."),
        (None, None) => format!("{rule} has the shape of {term}, but its result is not defined there."),
    }
}

/// Sentences that say which part of `entry` does not fit each term of its kind around the redex, outermost first.
pub fn why_not(machine: &(dyn Machine + 'static), entry: &RuleEntry, limits: &Limits) -> Vec<String> {
    const MOST_AT_EACH_END: usize = 3;
    let (rule, explainer) = (entry.rule, machine.explainer());
    if entry.judgment != JudgmentKind::Step {
        return vec![format!("{rule} is not a small-step rule, so no step uses it; `:derive` shows where it applies.")];
    }
    if let Some(sentences) = explainer.why_not(entry, limits) {
        return sentences;
    }
    let (candidates, applies) = (explainer.candidates(), || format!("{rule} does apply: the next step uses it."));
    let Some(redex) = candidates.first() else {
        // A machine without an explainer may still have a step to take.
        return vec![match machine.fork().step_with_chain(&mut RunContext::new(*limits, &mut Silence)) {
            None => format!("{rule} does not apply, and no other rule does: the run has ended."),
            Some(chain) if chain.contains(&rule) => applies(),
            Some(chain) => format!("The next step does not use {rule}, but {}.", chain[chain.len() - 1]),
        }];
    };
    let next = explainer.explain(limits).and_then(|next| next.reductions.last().map(|reduction| reduction.rule));
    let chain: Vec<Option<Rule>> = machine.search_rules().into_iter().map(Some).chain([next]).collect();
    if chain.contains(&Some(rule)) {
        return vec![applies()];
    }
    let of_its_kind =
        candidates.iter().zip(chain.into_iter().rev()).filter(|(term, _)| entry.pattern.forms.contains(&term.form));
    let mut sentences: Vec<String> = of_its_kind.map(|(term, used)| objection(entry, term, used)).collect();
    sentences.reverse();
    if sentences.len() > 2 * MOST_AT_EACH_END + 1 {
        let between = MOST_AT_EACH_END..sentences.len() - MOST_AT_EACH_END;
        sentences.splice(between.clone(), [format!("… nor to {} in between.", counted(between.len(), "term"))]);
    }
    if sentences.is_empty() {
        let (kinds, term) = (listed(&entry.pattern.forms, "or"), quoted(&redex.text));
        sentences.push(format!(
            "{rule} does not apply: it is about {kinds}, but the next step happens at {term}, which is {}.",
            redex.form
        ));
    }
    sentences.push(next.map_or("No rule applies: the run is stuck.".to_owned(), |next| {
        format!("The next step is {next}, on {}.", quoted(&redex.text))
    }));
    sentences
}
