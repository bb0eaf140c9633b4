//! Marks a value or a type that is stated alone.

use super::mark::ProblemMark;
use super::outcome::{Outcome, Workbench};
use crate::marking::verdict::Verdict;
use crate::semantics::words::quoted;
use crate::semantics::{Claim, JudgmentKind, Recorder, Result, RunContext, Silence};

fn are_same_tokens(bench: &Workbench, first: &str, second: &str) -> bool {
    let tokens = |text| bench.language.lexicon().code_tokens(text).map(|token| token.text);
    tokens(first).eq(tokens(second))
}

/// The root of the term's derivation.
fn root_claim(bench: &Workbench, term: &str, kind: JudgmentKind) -> Option<Claim> {
    let (session, entry) = (bench.language.session(), bench.entry(term));
    let mut recorder = Recorder::to_depth(0).whole();
    match kind {
        JudgmentKind::Type => session.type_of(&entry, &mut recorder),
        _ => session.evaluate(&entry, &mut RunContext::new(bench.limits, &mut Silence), &mut recorder),
    }
    .ok()?;
    Some(recorder.finish(None).inferences.into_iter().next()?.conclusion)
}

/// Whether the term's judgment is the same with `answer` for its result. Only a judgment's reader takes types and
/// closures. Nothing if the language cannot say.
fn concludes(bench: &Workbench, term: &str, kind: JudgmentKind, answer: &str) -> Option<Result<bool>> {
    let claim = root_claim(bench, term, kind)?;
    let mut judge = bench.language.judge(&bench.limits)?;
    let truth = judge.read(&bench.alone(&claim.text())).ok()?;
    let stated = Claim { result: answer.into(), ..claim };
    let stated = judge.read(&bench.alone(&stated.text()));
    Some(stated.map(|stated| !stated.is_goal && judge.matches(truth, stated)))
}

/// Whether the definitions make `answer` the value, with no step taken.
fn names_the_value(bench: &Workbench, expected: &Outcome, answer: &str) -> bool {
    let is_it = |named: Outcome| named.steps == Some(0) && bench.are_same_ending(&named, expected);
    bench.is_rule_file && !bench.definitions.is_empty() && bench.run(answer).is_ok_and(is_it)
}

fn conclusion(noun: &str, is_right: Option<bool>, answer: &str, expected: &str) -> ProblemMark {
    let verdict = match is_right {
        Some(true) => return Verdict::correct(0, format!("that is the {noun}")).into(),
        Some(false) => Verdict::wrong(0, format!("the {noun} is not {}", quoted(answer))),
        None => {
            let error = crate::semantics::Diagnostic::usage(format!("{} cannot be read as a {noun}", quoted(answer)));
            Verdict::unreadable(0, &error.hint(format!("write the {noun} alone")))
        }
    };
    ProblemMark::from(verdict).for_teacher(format!("the {noun} is {}", quoted(expected)))
}

pub fn mark_value(bench: &Workbench, term: &str, expected: &Outcome, answer: &str) -> ProblemMark {
    let Ok(value) = &expected.ending else { return conclusion("value", Some(false), answer, "an error") };
    let spellings = || std::iter::once(&value.shown).chain(&value.state);
    let as_term = spellings().filter_map(|spelling| bench.are_same_term(answer, spelling)).max();
    let is_right = if as_term == Some(true)
        || spellings().any(|spelling| are_same_tokens(bench, answer, spelling))
        || names_the_value(bench, expected, answer)
    {
        Some(true)
    } else if bench.language.has(JudgmentKind::Step) {
        as_term.or(bench.tree(answer).map(|_| false))
    } else {
        concludes(bench, term, JudgmentKind::Eval, answer).and_then(Result::ok).or(as_term)
    };
    conclusion("value", is_right, answer, &value.shown)
}

pub fn mark_type(bench: &Workbench, term: &str, expected: &str, answer: &str) -> ProblemMark {
    let is_right = if are_same_tokens(bench, answer, expected) {
        Some(true)
    } else {
        concludes(bench, term, JudgmentKind::Type, answer).and_then(Result::ok)
    };
    conclusion("type", is_right, answer, expected)
}
