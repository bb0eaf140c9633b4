//! The premises that are not judgments, with their metavariables filled in.

use crate::rule_files::solver::code::{Code, Expression, Move, Rules, Shape, Test};
use crate::rule_files::solver::record::Attempt;
use crate::rule_files::terms::grammar::{INTERNAL, NUMBER, Piece, SortId};
use crate::rule_files::terms::print::{self, is_negative};
use crate::rule_files::terms::spelling::plain_text;
use crate::rule_files::terms::term::{Data, Sorts, Term};
use crate::semantics::{Condition, Role, ViewOptions};

/// How the terms in a condition are written, unless it is to be whole.
pub const QUOTED: ViewOptions = ViewOptions { budget: 80, ..ViewOptions::SCREEN };

pub fn sort_name(rules: &Rules, sorts: Sorts) -> &str {
    rules.grammar.sorts.get(sorts.trailing_zeros() as SortId).map_or("", |sort| &sort.name)
}

/// One line of a rule, with the terms that its metavariables have come to stand for.
pub fn filled(rules: &Rules, attempt: &Attempt, line: usize, options: ViewOptions) -> String {
    let (clause, grammar) = (&rules.clauses[attempt.clause], &rules.grammar);
    let pieces = &clause.lines[line].formula.pieces;
    let is_boundary = |piece: Option<&(String, Role)>, brackets: &[&str]| {
        piece.is_none_or(|(text, _)| {
            brackets.contains(&&**text) || ["=", "≠", "!=", "∈", "∉", "in", "notin", "print"].contains(&&**text)
        })
    };
    let is_mark = |piece: &&(String, Role)| piece.0 != " ";
    let fill = |(at, (text, role)): (usize, &(String, Role))| {
        let Some(term) = attempt.value_of(clause, &plain_text(text)).filter(|_| *role == Role::Metavariable) else {
            return text.clone();
        };
        let stands_alone = is_boundary(pieces[..at].iter().rfind(is_mark), &["(", "{", ","])
            && is_boundary(pieces[at + 1..].iter().find(is_mark), &[")", "}", ","]);
        let form = &grammar.forms[term.kind()];
        let is_hole = |piece: Option<&Piece>| piece.is_some_and(|piece| piece.terminal.is_none());
        let has_open_side = is_hole(form.row.last()) || (is_hole(form.row.first()) && form.map.is_none());
        let is_open = is_negative(term) || (term.label.is_none() && has_open_side);
        let written = print::written(grammar, term, options).text;
        if is_open && !stands_alone { format!("({written})") } else { written }
    };
    pieces.iter().enumerate().map(fill).collect()
}

/// What a premise that held says, unless it is a judgment.
pub fn side_condition(rules: &Rules, attempt: &Attempt, line: usize, options: ViewOptions) -> Option<String> {
    let clause = &rules.clauses[attempt.clause];
    let mut tests = clause.steps.iter().filter(|step| step.line == line).map(|step| &step.test);
    // What is said of each item of a sequence has no one value to fill in.
    if tests.clone().any(|test| matches!(test, Test::Move(Move::Each { .. } | Move::Choose(..) | Move::Get { .. }))) {
        return None;
    }
    // A type variable is no term of the grammar, so a condition with one in it could not be read back.
    let values =
        clause.lines[line].formula.pieces.iter().filter_map(|(text, _)| attempt.value_of(clause, &plain_text(text)));
    let has_variables = |term: &Term| term.parts().take(1000).any(|part| part.kind() == INTERNAL);
    if rules.procedures[clause.procedure].is_relation && values.into_iter().any(has_variables) {
        return None;
    }
    let test = tests.rfind(|test| !matches!(test, Test::Same(..)) && !rules.is_call(test))?;
    match test {
        Test::Ask { .. } => None,
        // `v1 = f` and `v1 ≠ f` only ask for a sort.
        Test::Match(value, pattern) | Test::Differ(value, pattern, _)
            if let (Shape::Slot(_, sorts), Some(slot)) = (&pattern.shape, value.slot())
                && clause.variables.iter().any(|&(_, own, _)| own == slot)
                && !sort_name(rules, *sorts).is_empty() =>
        {
            let (term, not) =
                (attempt.slots[slot].as_ref()?, if matches!(test, Test::Match(..)) { "" } else { "not " });
            Some(format!(
                "{} is {not}of the sort {}",
                print::written(&rules.grammar, term, options).text,
                sort_name(rules, *sorts)
            ))
        }
        _ => Some(filled(rules, attempt, line, options)),
    }
}

/// Whether a side condition, once it is filled in, says something that can be read and checked on its own.
pub fn reads_back(rules: &Rules, attempt: &Attempt, line: usize) -> bool {
    let clause = &rules.clauses[attempt.clause];
    let mut tests = clause.steps.iter().filter(|step| step.line == line).map(|step| &step.test);
    let is_plain = |test: &Test| match test {
        Test::Match(value, pattern) => value.slot().is_none() || pattern.slot().is_none(),
        Test::Differ(..) | Test::Print(_) | Test::Move(_) => false,
        Test::Ask { .. } | Test::Same(..) | Test::Compare(..) | Test::Member { .. } | Test::Fresh(..) => true,
    };
    let is_filled = |(text, role): &(String, Role)| {
        text != "_" && (*role != Role::Metavariable || attempt.value_of(clause, &plain_text(text)).is_some())
    };
    // Written out, `NaN = NaN` would be false, and `true === 1` a term and no comparison.
    let operands = |part: &Expression| part.kids.iter().step_by(2).filter_map(Expression::slot).collect::<Vec<_>>();
    let applied = tests.clone().flat_map(Test::expressions).flat_map(Expression::parts);
    let mut applied = applied.filter(|part| matches!(part.code, Code::Apply)).flat_map(operands);
    let is_number = |slot: usize| attempt.slots[slot].as_ref().is_some_and(|term| term.kind() == NUMBER);
    let is_nan = |(text, _): &(String, Role)| {
        let value = attempt.value_of(clause, &plain_text(text));
        value.is_some_and(|term| matches!(term.data, Data::Float(number) if number.is_nan()))
    };
    if !applied.all(is_number) || clause.lines[line].formula.pieces.iter().any(is_nan) {
        return false;
    }
    tests.all(is_plain) && clause.lines[line].formula.pieces.iter().all(is_filled)
}

/// The substitutions in a rule's conclusion whose value and name are metavariables.
pub fn substitutions(rules: &Rules, attempt: &Attempt, budget: usize) -> Vec<Condition> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(&rules.clauses[attempt.clause].outputs));
    let text = |part: &Expression| Some(print::text(&rules.grammar, attempt.slots[part.slot()?].as_ref()?, budget));
    while let Some(expression) = pending.pop() {
        if let (Code::Substitute, [_, value, name]) = (&expression.code, &expression.kids[..]) {
            found.extend(text(value).zip(text(name)).map(|(value, name)| Condition::Substitution { value, name }));
        }
        pending.extend(&expression.kids);
    }
    found.reverse();
    found
}
