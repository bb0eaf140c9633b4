//! One step's derivation: its chain of rules, and where in the state it happens.

use crate::rule_files::solver::claims::Location;
use crate::rule_files::solver::code::{Code, Expression, Move, Pattern, Rules, Shape, Start, Test};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::record::{Question, Questions};
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality::identical;
use crate::rule_files::terms::term::{Name, Term};
use crate::semantics::{JudgmentKind, Limits, Result, Rule};

/// How many parts of a term are looked at to find its redex.
const MOST_VISITS: usize = 2_000_000;

/// A judgment on the way from the root to the redex, and which of its rule's steps leads on.
#[derive(Clone, Copy)]
pub struct Link {
    pub record: usize,
    pub step: usize,
}

pub struct Chain {
    pub records: Vec<Question>,
    /// The small-step judgments in preorder. If there is no step, those on the way to where the run is stuck.
    pub judgments: Vec<usize>,
    /// From the root to the last of those.
    pub spine: Vec<Link>,
    pub redex: Location,
    pub product: Option<Location>,
    /// The work that it took.
    pub work: u64,
}

/// The way from the root of a failed search to the innermost judgment that failed.
pub fn failing_spine(records: &Questions) -> Vec<Link> {
    let link =
        |record: usize| Link { record, step: records[record].attempt.as_ref().map_or(0, |attempt| attempt.steps) };
    let inner = |outer: &Link| records[outer.record].attempt.as_ref()?.unanswered(records).map(link);
    std::iter::successors(records.len().checked_sub(1).map(link), inner).collect()
}

/// Whether a judgment has no answer only because its subject is finished, as a value is.
fn is_finished(rules: &Rules, record: &Question, budget: Budget) -> bool {
    let procedure = &rules.procedures[record.procedure];
    let Some(subject) = record.subject(rules).filter(|_| procedure.role == Some(JudgmentKind::Step)) else {
        return procedure.outputs == 0;
    };
    let is_constant = record.attempt.is_none() && subject.kids().is_empty() && subject.name().is_none();
    // Where the `run` line ends on a judgment, as in `e' val`, that has to be asked.
    let asks = |run: &&Start| {
        run.judgment == record.procedure
            && rules
                .first_clause(run.finish)
                .is_some_and(|case| case.asked().any(|id| !rules.procedures[id].is_function))
    };
    match rules.run.as_ref().filter(asks) {
        Some(run) => matches!(Solver::new(rules, budget, 0).solve(run.finish, &record.inputs), Ok(Some(_))),
        None => is_constant || rules.is_result(subject),
    }
}

impl Chain {
    pub fn derive(rules: &Rules, judgment: usize, state: &[Term], budget: Budget) -> Result<Self> {
        let mut solver = Solver::new(rules, budget, usize::MAX);
        solver.solve(judgment, state)?;
        Self::of(rules, solver.records, &mut solver.budget)
    }

    /// The chain of the step at the end of `records`.
    pub fn of(rules: &Rules, records: Vec<Question>, budget: &mut Budget) -> Result<Self> {
        let (judgments, spine) = if records[records.len() - 1].outputs.is_some() {
            preorder(rules, &records, budget)?
        } else {
            let mut spine = failing_spine(&records);
            let finished = spine.iter().skip(1).position(|link| is_finished(rules, &records[link.record], *budget));
            spine.truncate(finished.map_or(spine.len(), |at| at + 1));
            (spine.iter().map(|link| link.record).collect(), spine)
        };
        let mut chain = Self { records, judgments, spine, redex: Vec::new(), product: None, work: budget.spent() };
        (chain.redex, chain.product) = chain.locations(rules, 0, chain.spine.len() - 1);
        Ok(chain)
    }

    pub fn rule(&self, rules: &Rules, record: usize) -> Option<Rule> {
        self.records[record].attempt.as_ref().map(|attempt| rules.clauses[attempt.clause].rule)
    }

    /// What the last rule puts for which names.
    pub fn substituted(&self, rules: &Rules) -> Vec<(Term, Name)> {
        let record = &self.records[self.spine[self.spine.len() - 1].record];
        let Some(attempt) = &record.attempt else { return Vec::new() };
        let clause = &rules.clauses[attempt.clause];
        let value = |part: &Expression| attempt.slots[part.slot()?].clone();
        let mut pairs = Vec::new();
        let premises = clause.steps.iter().flat_map(|step| step.test.expressions());
        for part in premises.chain(&clause.outputs).flat_map(Expression::parts) {
            if matches!(part.code, Code::Substitute | Code::SubstituteAll) {
                let pair = |pair: &[Expression]| Some((value(&pair[0])?, value(&pair[1])?.name()?));
                pairs.extend(part.kids[1..].chunks_exact(2).filter_map(pair));
            }
        }
        pairs
    }

    /// Where the subject of the link at `inner` lies among the inputs of that at `outer`, and its product among the outputs.
    pub fn locations(&self, rules: &Rules, outer: usize, inner: usize) -> (Location, Option<Location>) {
        // Both are kept innermost first, since they grow outwards.
        let own = |record: &Question| {
            let procedure = &rules.procedures[record.procedure];
            (vec![procedure.subject], procedure.product.filter(|_| record.outputs.is_some()).map(|hole| vec![hole]))
        };
        let innermost = &self.records[self.spine[inner].record];
        let (mut redex, mut product) = own(innermost);
        if let Some(attempt) = innermost.attempt.as_ref().filter(|_| innermost.outputs.is_some())
            && let Some(hole) = rules.clauses[attempt.clause].hole_slot().and_then(|slot| attempt.slots[slot].as_ref())
            && let Some(places) = found_in(rules, innermost, hole)
        {
            (redex, product) = places;
        }
        for level in (outer..inner).rev() {
            let (record, step) = (&self.records[self.spine[level].record], self.spine[level].step);
            let Some(clause) = record.attempt.as_ref().map(|attempt| &rules.clauses[attempt.clause]) else { continue };
            let Test::Ask { inputs, outputs, .. } = &clause.steps[step].test else { continue };
            // No pattern says where a context's hole or a sequence's item is, so it is looked for.
            if clause.moves().any(|step| matches!(step, Move::Split { .. } | Move::Spread { .. }))
                && let Some(part) = redex.last().map(|&hole| &self.records[self.spine[level + 1].record].inputs[hole])
                && let Some((above, beside)) = found_in(rules, record, part)
            {
                redex.pop();
                redex.extend(above);
                product = product.zip(beside).map(|(below, beside)| [&below[..below.len() - 1], &beside].concat());
                continue;
            }
            let slot = slot_of_input(inputs, &mut redex);
            let source = |(hole, pattern): (usize, &Pattern)| Some((hole, pattern.path_to(slot?)?));
            redex = lifted(redex, clause.inputs.iter().enumerate().find_map(source)).unwrap_or_else(|| own(record).0);
            product = product.and_then(|mut product| {
                let slot = slot_of_output(outputs, &mut product)?;
                let target = |(hole, built): (usize, &Expression)| Some((hole, built.path_to(slot)?));
                lifted(product, clause.outputs.iter().enumerate().find_map(target))
            });
            product = product.or_else(|| own(record).1);
        }
        redex.reverse();
        product.iter_mut().for_each(|product| product.reverse());
        (redex, product)
    }
}

/// Where `part` lies in the subject of a question, innermost first; and the same place in its product, if it has one.
fn found_in(rules: &Rules, question: &Question, part: &Term) -> Option<(Location, Option<Location>)> {
    let procedure = &rules.procedures[question.procedure];
    let product = procedure.product.zip(question.outputs.as_ref());
    let subject = question.subject(rules)?;
    let budget = &mut Budget::of(u64::MAX, Limits::default());
    // Of two equal parts, the one that has changed is meant.
    for after in [product.map(|(hole, outputs)| &outputs[hole]), None] {
        let mut visits: Vec<(usize, usize)> = Vec::new();
        let mut pending = vec![(subject, after, usize::MAX, procedure.subject)];
        while let Some((term, changed, parent, hole)) = pending.pop().filter(|_| visits.len() < MOST_VISITS) {
            if term.size < part.size || changed.is_some_and(|changed| changed.is(term)) {
                continue;
            }
            visits.push((parent, hole));
            if identical(term, part, budget).unwrap_or(false) {
                let outwards = std::iter::successors(visits.last(), |(parent, _)| visits.get(*parent));
                let place: Location = outwards.map(|&(_, hole)| hole).collect();
                let beside = |(hole, _)| [&place[..place.len() - 1], &[hole]].concat();
                let beside = product.filter(|_| changed.is_some()).map(beside);
                return Some((place, beside));
            }
            let changed = changed.filter(|changed| changed.kind() == term.kind());
            for (hole, kid) in term.kids().iter().enumerate().rev() {
                pending.push((kid, changed.map(|changed| &changed.kids()[hole]), visits.len() - 1, hole));
            }
        }
    }
    None
}

fn lifted(mut location: Location, outer: Option<(usize, Vec<usize>)>) -> Option<Location> {
    let (hole, path) = outer?;
    location.extend(path.into_iter().rev().chain([hole]));
    Some(location)
}

/// Follows `location` through what a premise builds, as far as a metavariable.
fn slot_of_input(inputs: &[Expression], location: &mut Location) -> Option<usize> {
    let mut part = inputs.get(location.pop()?)?;
    while matches!(part.code, Code::Build(_) | Code::BuildOperator(_)) {
        part = part.kids.get(location.pop().unwrap_or(0))?;
    }
    part.slot()
}

fn slot_of_output(outputs: &[Pattern], location: &mut Location) -> Option<usize> {
    let mut part = outputs.get(location.pop()?)?;
    while matches!(part.shape, Shape::Form(_) | Shape::Operator(..)) {
        part = part.kids.get(location.pop().unwrap_or(0))?;
    }
    part.slot()
}

/// The small-step judgments of a derivation, and the way to the last.
fn preorder(rules: &Rules, records: &Questions, budget: &mut Budget) -> Result<(Vec<usize>, Vec<Link>)> {
    // Each judgment visited, with the visit and the step that led to it.
    let (mut visits, mut judgments, mut last) = (Vec::new(), Vec::new(), 0);
    let mut pending = vec![(records.len() - 1, None::<(usize, usize)>)];
    while let Some((record, parent)) = pending.pop() {
        budget.other_bytes += 48;
        budget.spend(1)?;
        if rules.procedures[records[record].procedure].role == Some(JudgmentKind::Step) {
            judgments.push(record);
            last = visits.len();
        }
        let premises = records[record].attempt.iter().flat_map(|attempt| attempt.premises.iter().rev());
        pending.extend(premises.map(|&(step, premise)| (premise, Some((visits.len(), step)))));
        visits.push((record, parent));
    }
    let outwards = std::iter::successors(Some((last, 0)), |&(visit, _)| visits[visit].1);
    let mut spine: Vec<Link> = outwards.map(|(visit, step)| Link { record: visits[visit].0, step }).collect();
    spine.reverse();
    Ok((judgments, spine))
}
