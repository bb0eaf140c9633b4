//! Marks a term by the tests that it is put into.

use std::rc::Rc;

use super::mark::ProblemMark;
use super::outcome::{Checking, Outcome, Workbench};
use super::problem::{ANSWER, ProgramTest};
use crate::marking::verdict::Verdict;
use crate::semantics::words::{counted, quoted};
use crate::semantics::{Fault, Result, Session, Source};

/// `test` with `term` for each [`ANSWER`] outside its strings and comments.
pub fn filled(bench: &Workbench, test: &str, term: &str) -> String {
    let is_word_part = |character: char| character.is_alphanumeric() || character == '_';
    let lexicon = bench.language.lexicon();
    let is_string = |text: &str| text.starts_with(lexicon.quotes);
    let mut text = String::new();
    let mut copied = 0;
    for token in lexicon.code_tokens(test).filter(|token| !is_string(token.text)) {
        let rest = test[token.start..].strip_prefix(ANSWER).filter(|rest| !rest.starts_with(is_word_part));
        if rest.is_some() && token.start >= copied && !test[..token.start].ends_with(is_word_part) {
            text.extend([&test[copied..token.start], term]);
            copied = token.start + ANSWER.len();
        }
    }
    text + &test[copied..]
}

/// How the answer gets into a test.
enum Placement {
    /// As a definition, so that its own definitions cannot replace the teacher's.
    Defined(Rc<dyn Session>),
    /// As text, in brackets if the language has them.
    Written(String),
}

fn placement(bench: &Workbench, answer: &Rc<Source>) -> Result<Placement> {
    // It must be a program by itself, or it could close the brackets that it is put in.
    bench.check_syntax(answer)?;
    let term = &answer.text;
    if let Ok(session) = bench.language.session().define(ANSWER, &bench.entry(term)) {
        return Ok(Placement::Defined(session));
    }
    let bracketed = [format!("({term}\n)"), format!("{{{term}\n}}")];
    // In the stack language, brackets make a comment.
    let has_code = |text: &String| bench.language.lexicon().code_tokens(text).next().is_some();
    let is_program = |text: &String| has_code(text) && bench.language.check_syntax(&bench.alone(text)).is_ok();
    let bracketed = bracketed.into_iter().find(is_program);
    Ok(Placement::Written(bracketed.unwrap_or_else(|| format!("{term}\n"))))
}

fn attempt(bench: &Workbench, placement: &Placement, test: &ProgramTest) -> Result<Outcome> {
    match placement {
        Placement::Defined(session) => bench.run_in(&**session, &bench.entry(&test.run), Checking::Checked),
        Placement::Written(term) => bench.run(&filled(bench, &test.run, term)),
    }
}

/// Why the test fails, if it does. What the answer prints counts only where the test expects some output.
fn failure(bench: &Workbench, placement: &Placement, test: &ProgramTest) -> Option<String> {
    let expected = &test.expected;
    let is_right = |outcome: &Outcome| {
        bench.are_same_ending(outcome, expected) && (expected.printed.is_empty() || outcome.printed == expected.printed)
    };
    let account = match attempt(bench, placement, test) {
        Ok(outcome) if is_right(&outcome) => return None,
        Ok(outcome) => outcome.account(),
        Err(error) if error.fault == Fault::Limit => format!("goes beyond the budget ({})", error.message),
        Err(error) => format!("cannot be read ({})", error.message),
    };
    Some(format!("{} should give {}, but it {account}", quoted(&test.run), quoted(&test.gives)))
}

pub fn mark_program(bench: &Workbench, tests: &[ProgramTest], answer: &Rc<Source>) -> ProblemMark {
    let placement = match placement(bench, answer) {
        Ok(placement) => placement,
        Err(error) => return ProblemMark::unreadable(&error),
    };
    let (mut shown, mut hidden) = (Vec::new(), Vec::new());
    for test in tests {
        let failures = if test.is_hidden { &mut hidden } else { &mut shown };
        failures.extend(failure(bench, &placement, test));
    }
    let passed = tests.len() - shown.len() - hidden.len();
    if tests.is_empty() {
        return ProblemMark::for_a_person("this copy has none of the problem's tests");
    }
    if passed == tests.len() {
        return Verdict::correct(0, format!("it passes {}", counted(passed, "test"))).into();
    }
    let mut verdict = Verdict::wrong(0, format!("it passes {passed} of {}", counted(tests.len(), "test"))).notes(shown);
    if !hidden.is_empty() {
        verdict = verdict.note(format!("it fails {}", counted(hidden.len(), "hidden test")));
    }
    hidden
        .into_iter()
        .fold(ProblemMark::of_share(passed as f64 / tests.len() as f64, verdict), ProblemMark::for_teacher)
}
