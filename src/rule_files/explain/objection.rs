//! Why one rule does not apply to one judgment, found by trying it.

use super::chain::Chain;
use super::conditions::{QUOTED, filled, sort_name};
use crate::rule_files::solver::code::{Clause, Code, Expression, Move, Pattern, Rules, Shape, Slot, Test};
use crate::rule_files::solver::evaluate::{self, settled};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::record::{Attempt, Questions};
use crate::rule_files::solver::unknowns::unknowns_in;
use crate::rule_files::terms::arithmetic::{self, Operation};
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality::same_head;
use crate::rule_files::terms::grammar::row_text;
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::Term;
use crate::semantics::words::{counted, listed, quoted};
use crate::semantics::{JudgmentKind, Result};

/// Words for why one use of a rule has failed.
pub struct Objector<'a> {
    pub rules: &'a Rules,
    pub clause: &'a Clause,
    pub budget: Budget,
}

/// What stops the rule `clause` from giving `inputs` the `wanted` outputs; nothing if it does give them.
pub fn objection(
    rules: &Rules,
    clause: usize,
    (inputs, wanted): (&[Term], &[Option<Term>]),
    budget: &mut Budget,
) -> Result<Option<String>> {
    let mut objector = Objector { rules, clause: &rules.clauses[clause], budget: *budget };
    if let Some(misfit) = objector.misfit(&objector.clause.inputs, inputs) {
        return Ok(Some(misfit));
    }
    let (mut solver, id) = (Solver::new(rules, *budget, 2), objector.clause.procedure);
    let outcome = match rules.procedures[id].is_searched || inputs.iter().any(|input| input.has_unknowns) {
        true => solver.pursue(id, rules.procedures[id].goal(inputs, wanted), Some(clause), &mut |_| Ok(())),
        false => solver.search(id, inputs, Some(clause), &mut |_| Ok(())),
    };
    *budget = solver.budget;
    Ok(match (outcome?, solver.records.last().and_then(|root| root.attempt.as_ref())) {
        (Some(_), _) => None,
        (None, Some(attempt)) => {
            Some(objector.other_output(attempt, wanted).unwrap_or_else(|| objector.failure(attempt, &solver.records)))
        }
        (None, None) => Some("that is outside the sorts of its judgment".to_owned()),
    })
}

impl Objector<'_> {
    pub fn misfit(&self, patterns: &[Pattern], terms: &[Term]) -> Option<String> {
        let misfits = patterns.iter().zip(terms).filter_map(|(pattern, term)| pattern.misfit(term));
        let (pattern, term) = misfits.into_iter().find(|(_, term)| term.unknown().is_none())?;
        let (written, term) = (quoted(self.clause.written(&pattern.span)), self.rules.quote(term));
        Some(match pattern.shape {
            Shape::Slot(_, sorts) => {
                format!(
                    "{term} does not match {written}, since it is not of the sort `{}`",
                    sort_name(self.rules, sorts)
                )
            }
            _ => format!("{term} does not match {written}"),
        })
    }

    /// Why a rule of a relation fails, if that is because it cannot give what is `wanted`.
    fn other_output(&mut self, attempt: &Attempt, wanted: &[Option<Term>]) -> Option<String> {
        let (rules, clause) = (self.rules, self.clause);
        let asked: Vec<String> = wanted.iter().flatten().map(|part| rules.quote(part)).collect();
        let asked = Some(listed(&asked, "and")).filter(|_| !asked.is_empty())?;
        let step = clause.steps.get(attempt.steps);
        if let Some(step) =
            step.filter(|step| step.line + 1 == clause.lines.len() && attempt.steps >= clause.matching_steps)
        {
            let conclusion = filled(rules, attempt, step.line, QUOTED);
            return Some(format!("it concludes `{conclusion}`, and here {asked} is wanted"));
        }
        let outputs: Vec<Term> =
            clause.outputs.iter().map(|output| self.value(output, attempt)).collect::<Option<_>>()?;
        step.is_none().then(|| {
            format!("it gives {}, and here {asked} is wanted", rules.quote_outputs(clause.procedure, &outputs))
        })
    }

    pub fn value(&mut self, expression: &Expression, attempt: &Attempt) -> Option<Term> {
        settled(evaluate::value(&self.rules.grammar, expression, &attempt.slots, &mut self.budget)).ok()?
    }

    pub fn failure(&mut self, attempt: &Attempt, records: &Questions) -> String {
        let clause = self.clause;
        let step = clause.steps.get(attempt.steps);
        let expressions = step.map_or_else(|| clause.outputs.iter().collect(), |step| step.test.expressions());
        let reason = expressions.into_iter().find_map(|expression| self.without_result(expression, attempt));
        let reason =
            reason.or_else(|| self.failed_step(attempt, records)).unwrap_or_else(|| "it has no result".to_owned());
        match step.filter(|step| step.line + 1 < clause.lines.len()) {
            Some(step) => format!("its premise `{}` fails: {reason}", clause.lines[step.line].formula),
            None if attempt.steps < clause.matching_steps => reason,
            None => format!("its conclusion cannot be worked out: {reason}"),
        }
    }

    /// The innermost computation in `expression` that has no result.
    fn without_result(&mut self, expression: &Expression, attempt: &Attempt) -> Option<String> {
        if self.value(expression, attempt).is_some() {
            return None;
        }
        let Some(kids) = expression.kids.iter().map(|kid| self.value(kid, attempt)).collect::<Option<Vec<_>>>() else {
            return expression.kids.iter().find_map(|kid| self.without_result(kid, attempt));
        };
        let (rules, text) = (self.rules, |term: &Term| print::text(&self.rules.grammar, term, 40));
        let sign = |wanted| Operation::WRITTEN.iter().find(|(_, own)| *own == wanted).map_or("", |(sign, _)| sign);
        Some(match (&expression.code, &kids[..]) {
            (Code::LookUp, [map, key]) => format!("{} has no entry for {}", rules.quote(map), rules.quote(key)),
            (&Code::Compute(operation), [a, b]) => {
                format!("`{} {} {}` has no result", text(a), sign(operation), text(b))
            }
            (Code::Apply, [_, operator, _]) if evaluate::operation(&rules.grammar, operator).is_none() => {
                format!("{} spells no computation", rules.quote(operator))
            }
            (Code::Apply, [a, operator, b]) => format!("`{} {} {}` has no result", text(a), text(operator), text(b)),
            (Code::Negate, [operand]) => format!("{} is not a number", rules.quote(operand)),
            (Code::ParseNumber, [operand]) => format!("`parseNumber({})` has no result", text(operand)),
            (Code::Substitute, [.., name]) => format!("{} is not a name", rules.quote(name)),
            _ => return None,
        })
    }

    fn failed_step(&mut self, attempt: &Attempt, records: &Questions) -> Option<String> {
        let (rules, step) = (self.rules, self.clause.steps.get(attempt.steps)?);
        // What the judgment on this line gave, if it gave anything.
        let asked = attempt
            .premises
            .iter()
            .rfind(|&&(own, _)| self.clause.steps[own].line == step.line)
            .map(|&(_, id)| &records[id]);
        let derived = asked.and_then(|record| {
            Some(rules.quote_judgment(record.procedure, &record.inputs, Some(record.outputs.as_ref()?)))
        });
        let after_derived = |reason: String| {
            derived.iter().map(|derived| format!("the rules give {derived}, and ")).collect::<String>() + &reason
        };
        Some(match &step.test {
            Test::Ask { outputs, .. } if derived.is_some() => {
                after_derived(self.misfit(outputs, asked?.outputs.as_ref()?)?)
            }
            Test::Ask { .. }
                if let Some(asked) = attempt.unanswered(records).map(|id| &records[id])
                    && asked.wanted.iter().any(Option::is_some) =>
            {
                format!("no rule derives {}", rules.quote_question(asked))
            }
            Test::Ask { procedure, inputs, .. } => {
                let inputs: Vec<Term> = inputs.iter().map(|input| self.value(input, attempt)).collect::<Option<_>>()?;
                match &rules.procedures[*procedure] {
                    own if own.is_function => format!("no case gives {} a result", rules.question(*procedure, &inputs)),
                    own if own.role == Some(JudgmentKind::Step) => {
                        format!("{} takes no step", rules.quote_inputs(*procedure, &inputs))
                    }
                    _ => format!("no rule derives {}", rules.question(*procedure, &inputs)),
                }
            }
            Test::Same(slot, value) => {
                let (found, wanted) =
                    (rules.quote(attempt.slots[*slot].as_ref()?), rules.quote(&self.value(value, attempt)?));
                after_derived(format!(
                    "{found} does not match {}, which is {wanted} here",
                    quoted(self.clause.written(&step.span))
                ))
            }
            Test::Match(value, pattern) => self.misfit_of(pattern, value, attempt)?,
            Test::Differ(value, pattern, _) => {
                format!(
                    "{} does match {}",
                    rules.quote(&self.value(value, attempt)?),
                    quoted(self.clause.written(&pattern.span))
                )
            }
            Test::Compare(operation, left, right) => {
                let (left, right) = (self.value(left, attempt)?, self.value(right, attempt)?);
                let has_no_order = matches!(
                    arithmetic::compare(&rules.grammar, *operation, &left, &right, &mut self.budget),
                    Ok(None)
                );
                let (left, right) = (rules.quote(&left), rules.quote(&right));
                format!("its sides are {left} and {right}{}", if has_no_order { ", which have no order" } else { "" })
            }
            Test::Move(own) => after_derived(self.failed_move(own, attempt)?),
            Test::Member { .. } | Test::Fresh(..) | Test::Print(_) => self.is_false(attempt)?,
        })
    }

    fn is_false(&self, attempt: &Attempt) -> Option<String> {
        Some(format!("`{}` is false", filled(self.rules, attempt, self.clause.steps.get(attempt.steps)?.line, QUOTED)))
    }

    fn failed_move(&self, failed: &Move, attempt: &Attempt) -> Option<String> {
        let written = quoted(self.clause.written(&self.clause.steps[attempt.steps].span));
        let term = |slot: Slot| Some(self.rules.quote(attempt.slots[slot].as_ref()?));
        Some(match failed {
            Move::Split { whole, .. } => format!("{} cannot be taken apart as {written}", term(*whole)?),
            Move::Spread { list, .. } => format!("{} does not match {written}", term(*list)?),
            Move::Solve(..) => format!("{written} would have to have another number of items"),
            Move::Choose(..) | Move::Get { .. } => format!("there is no item for {written}"),
            Move::Put { slot, .. } => format!("{} is not the {written} that the rule has met", term(*slot)?),
            Move::Instance(_) | Move::Generalise(..) => self.is_false(attempt)?,
            Move::Expect(_) | Move::Guard { .. } | Move::Assign(..) | Move::NewName(..) => return None,
            Move::Number(_, slot) => format!("{} is not an index", term(*slot)?),
            Move::Each { .. } | Move::Again(_) => return None,
        })
    }

    fn misfit_of(&mut self, pattern: &Pattern, value: &Expression, attempt: &Attempt) -> Option<String> {
        let value = self.value(value, attempt)?;
        self.misfit(std::slice::from_ref(pattern), std::slice::from_ref(&value)).or_else(|| {
            let (rules, written) = (self.rules, quoted(self.clause.written(&pattern.span)));
            let Some(known) = pattern.slot().and_then(|slot| attempt.slots[slot].as_ref()) else {
                return Some(format!("{} cannot be {written} here", rules.quote(&value)));
            };
            let is_in =
                |part: &Term, whole| part.unknown().is_some() && unknowns_in(whole).any(|own| same_head(own, part));
            let why =
                if is_in(known, &value) || is_in(&value, known) { ", and nothing can be a part of itself" } else { "" };
            Some(format!("{written} would have to be both {} and {}{why}", rules.quote(&value), rules.quote(known)))
        })
    }
}

impl Chain {
    /// Sentences that say what comes of the rule `clause` at each judgment of the chain, outermost first.
    pub fn why_not(&self, rules: &Rules, clause: usize, mut budget: Budget) -> Vec<String> {
        const MOST_AT_EACH_END: usize = 3;
        let (rule, procedure) = (rules.clauses[clause].rule, rules.clauses[clause].procedure);
        let has_step = self.records[self.spine[0].record].outputs.is_some();
        if has_step && self.judgments.iter().any(|&id| self.rule(rules, id) == Some(rule)) {
            return vec![format!("{rule} does apply: the next step uses it.")];
        }
        let own: Vec<usize> =
            self.judgments.iter().copied().filter(|&id| self.records[id].procedure == procedure).collect();
        let mut sentence = |&id: &usize| {
            let inputs = &self.records[id].inputs;
            let term = rules.quote_inputs(procedure, inputs);
            match (objection(rules, clause, (inputs, &[]), &mut budget), self.rule(rules, id)) {
                (Ok(Some(reason)), _) => format!("{rule} does not apply to {term}: {reason}."),
                (Ok(None), Some(used)) if rules.procedures[procedure].is_relation => {
                    format!("{rule} applies to {term} too, but the next step uses {used}; `:choices` lists every step.")
                }
                (Ok(None), Some(used)) => {
                    format!("{rule} would apply to {term}, but {used} comes earlier in the file, and wins.")
                }
                (Ok(None), None) => format!("{rule} would apply to {term}."),
                (Err(error), _) => format!("{rule} cannot be tried on {term}: {error}."),
            }
        };
        let mut sentences: Vec<String> =
            match own.len().checked_sub(2 * MOST_AT_EACH_END).filter(|&between| between > 1) {
                Some(between) => {
                    let mut ends: Vec<String> = [&own[..MOST_AT_EACH_END], &own[MOST_AT_EACH_END + between..]]
                        .concat()
                        .iter()
                        .map(&mut sentence)
                        .collect();
                    ends.insert(MOST_AT_EACH_END, format!("… leaving out {} in between.", counted(between, "term")));
                    ends
                }
                None => own.iter().map(sentence).collect(),
            };
        if own.is_empty() {
            let row = quoted(&row_text(&rules.procedures[procedure].row));
            sentences.push(format!("{rule} does not apply: it is about {row}, and the chain has no such judgment."));
        }
        let last = self.spine[self.spine.len() - 1].record;
        if let Some(next) = self.rule(rules, last).filter(|_| has_step) {
            let redex = &self.records[last];
            sentences
                .push(format!("The next step is {next}, on {}.", rules.quote_inputs(redex.procedure, &redex.inputs)));
        }
        sentences
    }
}
