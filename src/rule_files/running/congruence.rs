//! Tells from a rule's shape that it only passes a step on, and that steps far inside cannot change that.

use crate::rule_files::solver::code::{Clause, Code, Expression, Pattern, Rules, Shape, Slot, Test};
use crate::rule_files::terms::term::Sorts;

/// A rule that steps one part of its subject, and leaves the rest as it is.
pub struct Congruence {
    /// What the part must step to.
    pub product_sorts: Sorts,
    /// The holes that lead to the part.
    pub path: Vec<usize>,
    /// The earlier rules whose premises look at that part. It stands only where none of them matches.
    pub rivals: Vec<usize>,
}

/// How many levels below its root a pattern looks.
pub fn reach(pattern: &Pattern) -> usize {
    pattern.kids.iter().map(|kid| 1 + reach(kid)).max().unwrap_or(0)
}

fn slots_of(pattern: &Pattern) -> Vec<Slot> {
    pattern.slot().into_iter().chain(pattern.kids.iter().flat_map(slots_of)).collect()
}

/// The slots that hold the part at `path`, some of it, or something around it.
fn slots_at(pattern: &Pattern, path: &[usize]) -> Vec<Slot> {
    match path.split_first().filter(|_| pattern.slot().is_none()) {
        Some((&hole, rest)) => pattern.kids.get(hole).map_or(Vec::new(), |kid| slots_at(kid, rest)),
        None => slots_of(pattern),
    }
}

fn mentions(expression: &Expression, slots: &[Slot]) -> bool {
    expression.slot().is_some_and(|slot| slots.contains(&slot))
        || expression.kids.iter().any(|kid| mentions(kid, slots))
}

fn tests(test: &Test, slots: &[Slot]) -> bool {
    matches!(test, Test::Same(slot, _) if slots.contains(slot))
        || test.expressions().iter().any(|each| mentions(each, slots))
}

/// Whether `expression` does more with the slots than build them into a term, which cannot fail.
fn computes_with(expression: &Expression, slots: &[Slot]) -> bool {
    match expression.code {
        Code::Slot(_) => false,
        Code::Build(_) | Code::BuildOperator(_) => expression.kids.iter().any(|kid| computes_with(kid, slots)),
        _ => mentions(expression, slots),
    }
}

/// Whether `built` is what `pattern` matched, with the slot `new` in place of `old`.
fn rebuilds(pattern: &Pattern, built: &Expression, (old, new): (Slot, Slot)) -> bool {
    let kids = || pattern.kids.iter().zip(&built.kids).all(|(kid, built)| rebuilds(kid, built, (old, new)));
    match (&pattern.shape, &built.code) {
        (&Shape::Slot(slot, _), &Code::Slot(used)) => used == if slot == old { new } else { slot },
        (Shape::Form(kind), Code::Build(own)) => kind == own && kids(),
        (Shape::Operator(forms, operator), Code::BuildOperator(own)) => {
            let are_same = forms.iter().map(|(kind, _)| kind).eq(own.iter().map(|(kind, _)| kind));
            are_same && operator.slot() == built.kids.last().and_then(Expression::slot) && kids()
        }
        _ => false,
    }
}

impl Congruence {
    pub fn of(rules: &Rules, id: usize) -> Option<Self> {
        let clause = &rules.clauses[id];
        let subject = rules.procedures[clause.procedure].subject;
        let asks_itself = |test: &Test| matches!(test, Test::Ask { procedure, .. } if *procedure == clause.procedure);
        let step = clause.steps.iter().position(|step| asks_itself(&step.test))?;
        let Test::Ask { inputs, outputs, .. } = &clause.steps[step].test else { return None };
        let path = clause.inputs[subject].path_to(inputs[subject].slot()?).filter(|path| !path.is_empty())?;
        for hole in 0..inputs.len() {
            let slots = (inputs[hole].slot()?, outputs[hole].slot()?);
            let is_handed_on = hole == subject || clause.inputs[hole].slot() == Some(slots.0);
            (is_handed_on && rebuilds(&clause.inputs[hole], &clause.outputs[hole], slots)).then_some(())?;
        }
        let changing: Vec<Slot> = outputs.iter().filter_map(Pattern::slot).chain(inputs[subject].slot()).collect();
        let prints = |clause: &Clause| clause.steps.iter().any(|step| matches!(step.test, Test::Print(_)));
        let is_quiet = |test: &Test| !rules.is_judgment(test) || !rules.clauses.iter().any(prints);
        let mut others =
            clause.steps.iter().enumerate().filter(|&(index, _)| index != step).map(|(_, other)| &other.test);
        (!prints(clause) && others.all(|test| is_quiet(test) && !tests(test, &changing))).then_some(())?;
        let looks_inside = |earlier: &Clause| {
            let slots = slots_at(&earlier.inputs[subject], &path);
            earlier.steps.iter().any(|step| tests(&step.test, &slots))
                || earlier.outputs.iter().any(|output| computes_with(output, &slots))
        };
        let rivals = (0..id).filter(|&earlier| {
            rules.clauses[earlier].procedure == clause.procedure && looks_inside(&rules.clauses[earlier])
        });
        let Shape::Slot(_, product_sorts) = outputs[subject].shape else { return None };
        Some(Self { product_sorts, rivals: rivals.collect(), path })
    }
}
