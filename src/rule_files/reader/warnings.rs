//! What a rule may say, but probably does not mean. These slips would otherwise show only in some program's run.

use crate::rule_files::solver::code::{Clause, Code, Expression, Pattern, Rules, Shape, Slot};
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Alternative, row_text};
use crate::rule_files::terms::term::Kind;
use crate::semantics::{Diagnostic, JudgmentKind};

pub fn warnings(rules: &Rules) -> Vec<Diagnostic> {
    let mut unbound = Vec::new();
    let of_clause = |clause: &Clause| {
        let warning = idle_arithmetic(rules, clause)
            .or_else(|| substitution_in_map(rules, clause))
            .or_else(|| missing_binder(rules, clause, &mut unbound))?;
        let place = warning.place.clone().unwrap_or_else(|| clause.conclusion().place.clone());
        Some(warning.at(place).by(clause.rule))
    };
    rules.clauses.iter().filter_map(of_clause).collect()
}

fn patterns(clause: &Clause) -> impl Iterator<Item = &Pattern> {
    let mut pending = Vec::from_iter(&clause.inputs);
    std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(&next.kids)))
}

/// Every expression of a rule, after the line that it is on.
fn expressions(clause: &Clause) -> impl Iterator<Item = (usize, &Expression)> {
    let tested = clause.steps.iter().flat_map(|step| step.test.expressions().into_iter().map(|each| (step.line, each)));
    let mut pending: Vec<_> = tested.chain(clause.outputs.iter().map(|each| (clause.lines.len() - 1, each))).collect();
    std::iter::from_fn(move || {
        pending.pop().inspect(|&(line, next)| pending.extend(next.kids.iter().map(|kid| (line, kid))))
    })
}

/// `n1 + n2 ⟶ n1 + n2`
fn idle_arithmetic(rules: &Rules, clause: &Clause) -> Option<Diagnostic> {
    let (grammar, procedure) = (&rules.grammar, &rules.procedures[clause.procedure]);
    let product = &clause.outputs[procedure.product.filter(|_| procedure.role == Some(JudgmentKind::Step))?];
    let subject = &clause.inputs[procedure.subject];
    let computes = match (&subject.shape, &product.code) {
        (Shape::Form(kind), Code::Build(built)) if kind == built => grammar.forms[*kind]
            .row
            .get(1)?
            .terminal
            .and_then(|id| Operation::spelled(&grammar.terminals[id]))
            .is_some(),
        (Shape::Operator(_, operator), Code::BuildOperator(_)) => operator.slot() == product.kids.last()?.slot(),
        _ => false,
    };
    let is_kept =
        |(pattern, built): (&Pattern, &Expression)| pattern.slot().is_some() && pattern.slot() == built.slot();
    let is_alone = clause.steps.iter().all(|step| !rules.is_judgment(&step.test));
    (computes && is_alone && subject.kids.len() == 2 && subject.kids.iter().zip(&product.kids).all(is_kept)).then(
        || {
            let term = clause.written(&subject.span);
            Diagnostic::usage(format!(
                "`{term}` steps to itself: the language has this form, so it is built, and not computed"
            ))
            .hint(format!("compute in a premise, as in `n = {term}`, and step to `n`"))
        },
    )
}

/// `σ[v/x]`, where the grammar extends a map in another way.
fn substitution_in_map(rules: &Rules, clause: &Clause) -> Option<Diagnostic> {
    let grammar = &rules.grammar;
    let sort = |part: &Expression| {
        grammar.sort_of(&clause.variables.iter().find(|(_, slot, _)| Some(*slot) == part.slot())?.0)
    };
    let (line, form) = expressions(clause).find_map(|(line, expression)| {
        let (Code::Substitute, [body, _, name]) = (&expression.code, &expression.kids[..]) else { return None };
        let (namespace, alternatives) = (grammar.namespace(sort(name)?)?, &grammar.sorts[sort(body)?].alternatives);
        let has_key = |each: &&Alternative| {
            grammar.forms[each.kind].map.is_some_and(|map| grammar.sorts[each.holes[map.key]].has(namespace))
        };
        alternatives.iter().find(has_key).map(|each| (line, &grammar.forms[each.kind]))
    })?;
    let warning = Diagnostic::usage("this substitutes inside a map, which gives no key a new value")
        .at(clause.lines[line].place.clone());
    Some(warning.hint(format!("to extend the map, write it as the grammar does: `{}`", row_text(&form.row))))
}

/// A substitution for a form's name in one of its holes, where the form does not bind that name.
fn missing_binder(rules: &Rules, clause: &Clause, reported: &mut Vec<Kind>) -> Option<Diagnostic> {
    let substituted = |(_, expression): (usize, &Expression)| -> Option<(Slot, Slot)> {
        let (Code::Substitute, [body, _, name]) = (&expression.code, &expression.kids[..]) else { return None };
        body.slot().zip(name.slot())
    };
    let (kind, name, body) = expressions(clause).filter_map(substituted).find_map(|(body, name)| {
        patterns(clause).find_map(|pattern| {
            let Shape::Form(kind) = pattern.shape else { return None };
            let hole = |slot: Slot| pattern.kids.iter().position(|kid| kid.slot() == Some(slot));
            let (name, body) = (hole(name)?, hole(body)?);
            (!rules.grammar.forms[kind].binders[body].contains(&name) && !reported.contains(&kind))
                .then_some((kind, name, body))
        })
    })?;
    reported.push(kind);
    let row = &rules.grammar.forms[kind].row;
    let holes: Vec<&str> = row.iter().filter(|piece| piece.terminal.is_none()).map(|piece| &*piece.text).collect();
    let is_repeated = |hole: usize| holes.iter().filter(|&&other| other == holes[hole]).count() > 1;
    let note = match is_repeated(name) || is_repeated(body) {
        true => "number its holes, and put a note after it, as in `let x = t1 in t2  binds x in t2`".to_owned(),
        false => format!("put a note after the form: `binds {} in {}`", holes[name], holes[body]),
    };
    let message = format!(
        "this substitutes for the name in `{}`, but that form does not bind it, so it hides no outer one",
        row_text(row)
    );
    Some(Diagnostic::usage(message).hint(note))
}
