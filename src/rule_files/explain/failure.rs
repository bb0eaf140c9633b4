//! The error for a judgment that has no derivation.

use std::rc::Rc;

use super::chain::Link;
use super::objection::objection;
use crate::rule_files::solver::code::Rules;
use crate::rule_files::solver::record::{Question, Questions};
use crate::rule_files::terms::budget::Budget;
use crate::semantics::{Diagnostic, Fault, JudgmentKind, Place, Source};

/// Where in the program the last judgment of `spine` is, or else the nearest around it.
pub fn place(rules: &Rules, records: &Questions, spine: &[Link], source: &Rc<Source>) -> Option<Place> {
    spine.iter().rev().find_map(|link| records[link.record].subject(rules)?.origin()).map(|span| source.place(span))
}

/// Names the last judgment of `spine`, and says what stops each rule for its form.
pub fn failure(
    rules: &Rules,
    (records, spine): (&Questions, &[Link]),
    (fault, source): (Fault, &Rc<Source>),
    budget: Budget,
) -> Diagnostic {
    // A term that cannot take the step which is asked for may well take another.
    let is_step = |link: &Link| {
        let question = &records[link.record];
        rules.procedures[question.procedure].role == Some(JudgmentKind::Step)
            && question.wanted.iter().all(Option::is_none)
    };
    let innermost = &spine[spine.len() - 1];
    let record = &records[innermost.record];
    let cause = match is_step(innermost) {
        true => format!("no rule applies to {}", rules.quote_inputs(record.procedure, &record.inputs)),
        false => format!("no rule derives {}", rules.quote_question(record)),
    };
    let message = if is_step(&spine[0]) { format!("the run is stuck: {cause}") } else { cause };
    let error = Diagnostic::new(fault, message).hints(objections(rules, record, budget));
    let error = if fault == Fault::Runtime { error.stuck() } else { error };
    let error = place(rules, records, spine, source).into_iter().fold(error, Diagnostic::at);
    let nearest =
        record.attempt.as_ref().filter(|_| !is_step(innermost)).map(|attempt| rules.clauses[attempt.clause].rule);
    nearest.into_iter().fold(error, Diagnostic::by)
}

fn objections(rules: &Rules, record: &Question, mut budget: Budget) -> Vec<String> {
    const MOST: usize = 4;
    let (procedure, subject) = (&rules.procedures[record.procedure], record.subject(rules));
    let mut candidates = procedure.candidates[subject.map_or(0, |subject| subject.kind())].clone();
    // That no part of the term can step has been said by choosing this one to explain.
    candidates.retain(|&clause| !rules.clauses[clause].is_context_rule());
    if let (true, Some(subject)) = (candidates.is_empty(), subject) {
        return vec![match subject.name() {
            Some(_) => format!("no rule is about a name; is {} bound anywhere?", rules.quote(subject)),
            None => format!("no rule's conclusion has the form of {}", rules.quote(subject)),
        }];
    }
    let nearest = record.attempt.as_ref().map(|attempt| attempt.clause);
    candidates.sort_by_key(|&clause| (Some(clause) != nearest, !rules.clauses[clause].fits(&record.inputs)));
    candidates.truncate(MOST);
    candidates.sort_unstable();
    let hint = |clause: usize| {
        let reason = objection(rules, clause, (&record.inputs, &record.wanted), &mut budget).ok()??;
        Some(format!("{} does not apply: {reason}", rules.clauses[clause].rule))
    };
    candidates.into_iter().filter_map(hint).collect()
}
