//! The ways in which a search can go wrong, each told with the rule that it was in.

use super::code::{Clause, Code, Expression, Rules, Slot};
use super::strand::{Postponed, Strand};
use crate::rule_files::terms::grammar::{SortId, row_text};
use crate::rule_files::terms::term::Term;
use crate::semantics::words::{counted, grouped, quoted};
use crate::semantics::{Diagnostic, Limits, Place};

pub const DEEPEST_CALLS: usize = 1_000_000;

/// A clause, and the step at which it asks something.
pub type Asker<'c> = (&'c Clause, usize);

fn place((clause, step): Asker) -> Place {
    clause.conclusion().place.source.place(clause.steps[step].span.clone())
}

/// A limit that was met while `clause` was tried.
#[cold]
pub fn within(rules: &Rules, clause: Option<&usize>, error: Diagnostic) -> Diagnostic {
    let procedure = clause.map(|&clause| &rules.procedures[rules.clauses[clause].procedure]);
    let row =
        procedure.filter(|procedure| !procedure.row.is_empty()).map(|procedure| quoted(&row_text(&procedure.row)));
    error.hints(row.map(|row| format!("it was working on {row}")))
}

#[cold]
pub fn circular(rules: &Rules, asker: Asker, procedure: usize, inputs: &[Term]) -> Diagnostic {
    let question = rules.question(procedure, inputs);
    let hint = match rules.procedures[procedure].is_function {
        true => "a function must call itself on something smaller, and have an earlier case that stops",
        false => "either the program runs for ever, or a premise asks for the very judgment that its rule concludes",
    };
    Diagnostic::limit(format!("this never ends: to work out {question}, the rules need {question} again"))
        .at(place(asker))
        .by(asker.0.rule)
        .hint(hint)
}

#[cold]
pub fn too_many_calls(asker: Asker) -> Diagnostic {
    Diagnostic::limit(format!("calls of functions are nested more than {} deep", grouped(DEEPEST_CALLS as u64)))
        .at(place(asker))
        .by(asker.0.rule)
        .hint("a function must call itself on something smaller, and have an earlier case that stops")
}

#[cold]
pub fn too_high(asker: Asker, limits: &Limits) -> Diagnostic {
    let message =
        format!("the derivation is more than {} rules high; does a recursion never end?", grouped(limits.depth));
    Diagnostic::limit(message).at(place(asker)).by(asker.0.rule).hints(limits.too_deep().hints.clone())
}

#[cold]
pub fn too_many_rules(limits: &Limits) -> Diagnostic {
    Diagnostic::limit(format!("the derivation has not ended after {}", counted(limits.steps, "rule")))
        .hints(limits.too_many_steps().hints.clone())
}

/// Says which of `terms` is outside its sort, by the signature that has the fewest such.
fn outside<'s>(rules: &Rules, signatures: impl Iterator<Item = &'s [SortId]>, terms: &[Term]) -> (String, String) {
    let misfits = |sorts: &[SortId]| -> Vec<(SortId, &Term)> {
        sorts.iter().copied().zip(terms).filter(|(sort, term)| term.sorts >> sort & 1 == 0).collect()
    };
    let nearest = signatures.map(misfits).min_by_key(Vec::len).and_then(|misfits| misfits.first().copied());
    nearest.map_or_else(Default::default, |(sort, term)| (rules.quote(term), rules.grammar.sorts[sort].name.clone()))
}

#[cold]
pub fn wrong_input(rules: &Rules, asker: Asker, procedure: usize, inputs: &[Term]) -> Diagnostic {
    let procedure = &rules.procedures[procedure];
    let (term, sort) = outside(rules, procedure.signatures.iter().map(|sorts| &sorts[..procedure.inputs]), inputs);
    let row = quoted(&row_text(&procedure.row));
    Diagnostic::usage(format!("this premise is asked about {term}, which is not of the sort `{sort}` that {row} takes"))
        .at(place(asker))
        .by(asker.0.rule)
        .hint(format!("mend the premise, widen the sort `{sort}`, or declare the judgment for the other sort too"))
}

#[cold]
pub fn wrong_output(rules: &Rules, clause: &Clause, signatures: u64, outputs: &[Term]) -> Diagnostic {
    let procedure = &rules.procedures[clause.procedure];
    let fitting = procedure.signatures.iter().enumerate().filter(|(index, _)| signatures >> index & 1 == 1);
    let (term, sort) = outside(rules, fitting.map(|(_, sorts)| &sorts[procedure.inputs..]), outputs);
    let (what, row) = (if procedure.is_function { "case" } else { "rule" }, quoted(&row_text(&procedure.row)));
    Diagnostic::usage(format!("this {what} gives {term}, which is not of the sort `{sort}` that {row} promises"))
        .at(clause.conclusion().place.clone())
        .by(clause.rule)
        .hint(format!("mend the {what}, or widen the sort `{sort}` so that it has this term"))
}

const RAISE: &str =
    "the room for a search grows with `--max-steps N`, or `:set max-steps N` in the REPL, above 1,000,000,000";

/// `height` is that up to which every derivation has been tried.
#[cold]
pub fn out_of_room(
    rules: &Rules,
    (procedure, goal): (usize, &[Option<Term>]),
    height: u32,
    sticking_point: Option<String>,
) -> Diagnostic {
    let goal = rules.quote_goal(procedure, goal);
    let message = format!(
        "the search for {goal} ran out of room: it found no derivation up to {} high, and there may be a larger one",
        counted(u64::from(height), "rule")
    );
    Diagnostic::limit(message)
        .hints(sticking_point.map(|premise| format!("the attempt that came nearest found nothing for {premise}")))
        .hint("a premise with a metavariable that nothing fixes, as in subsumption or transitivity, can have endless answers")
        .hint(RAISE)
}

#[cold]
pub fn endless_choice(rules: &Rules, procedure: usize, goal: &[Option<Term>], found: usize) -> Diagnostic {
    let (goal, found) = (rules.quote_goal(procedure, goal), counted(found as u64, "step"));
    Diagnostic::limit(format!("the search for every {goal} ran out of room after {found}; there may be more"))
        .hint(RAISE)
}

#[cold]
pub fn guessed(rules: &Rules, procedure: usize, goal: &[Option<Term>]) -> Diagnostic {
    let goal = rules.quote_goal(procedure, goal);
    Diagnostic::limit(format!("the search for {goal} found no derivation, but it could not try every way")).hint(
        "a `judgment` or a function gives only its first answer, even about an unknown; `relation` gives them all",
    )
}

/// A rule has come to its end, and something in it still waits for an unknown.
#[cold]
pub fn undecided(strand: &Strand) -> Diagnostic {
    let (clause, delay) = (strand.clause, &strand.delays[0]);
    let is_open = |slot: Slot| delay.slots[slot].as_ref().is_some_and(|term| term.has_unknowns);
    let used: Vec<Slot> = match delay.what {
        Postponed::Value(value, _) => value.parts().filter_map(Expression::slot).collect(),
        Postponed::Test(test) => {
            test.expressions().into_iter().flat_map(Expression::parts).filter_map(Expression::slot).collect()
        }
    };
    let variable =
        clause.variables.iter().find(|(name, slot, _)| used.contains(slot) && is_open(*slot) && !name.starts_with('#'));
    let what = variable.map_or_else(|| "a part of it".to_owned(), |(name, ..)| quoted(name));
    let codes: Vec<&Expression> =
        if let Postponed::Value(value, _) = delay.what { value.parts().collect() } else { Vec::new() };
    let message = if codes.iter().any(|part| matches!(part.code, Code::Substitute | Code::SubstituteAll)) {
        format!("this substitution cannot be done, since {what} has an unknown in it")
    } else if codes.first().is_some_and(|first| matches!(first.code, Code::Build(_))) {
        format!(
            "this term cannot be built: {what} has an unknown in it, and none can be under a binder or be a map's key"
        )
    } else {
        format!("this cannot be worked out, since {what} has an unknown in it")
    };
    let line = clause.steps.get(delay.step).map_or(clause.conclusion(), |step| &clause.lines[step.line]);
    Diagnostic::usage(message)
        .at(line.place.clone())
        .by(clause.rule)
        .hint("nothing in this use of the rule gives it a value; have the goal or a premise give it one")
}
