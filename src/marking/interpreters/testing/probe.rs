//! The first runs, which show whether the command can be used at all.

use super::batches::Batches;
use super::course::{Course, Ending, Reply};
use crate::marking::interpreters::comparison::{Stage, Symptom, Verdict};
use crate::marking::interpreters::output::{self, listed_lines};
use crate::semantics::words::{counted, quoted};
use crate::semantics::{Diagnostic, Result};

/// Fails, saying why, unless the command is an interpreter of the course's language. Gives notes for the report.
pub fn probe(course: &mut dyn Course, batches: &mut Batches) -> Result<Vec<String>> {
    let texts: Vec<String> = course.trivial();
    if texts.is_empty() {
        let name = course.language().name();
        return Err(Diagnostic::usage(format!("`test` finds no short program of {name} that ends in a result")));
    }
    let first = batches.alone(&texts[0], false)?;
    if !matches!(first.ending, Ending::Exited(_)) {
        return Err(unusable(course, &texts[0], &first));
    }
    let mut replies = batches.all(&texts[1..])?;
    replies.insert(0, first);
    let mut reason = None;
    let is_usable = texts.iter().zip(&replies).any(|(text, reply)| match course.compare(text, reply).verdict {
        Verdict::Agrees => true,
        Verdict::Differs(own) => matches!(own.stage, Stage::Step(_)) || own.symptom == Symptom::Unwritten,
        Verdict::Unknown(own) => {
            reason.get_or_insert(own.message.clone());
            false
        }
    });
    if !is_usable {
        return Err(unusable(course, &texts[0], &replies[0]).hints(reason));
    }
    let mut notes = course.probe(&mut |texts| batches.all(texts))?;
    if batches.command.takes_folder() && !batches.is_batching {
        notes.push("The output does not name each file in a line `File: NAME`, so each program had a run of its own. JavaScripty's drivers name them under `--debug`.".to_owned());
    }
    Ok(notes)
}

fn unusable(course: &dyn Course, text: &str, reply: &Reply) -> Diagnostic {
    const SHOWN: usize = 6;
    let errors = output::lines(&reply.errors);
    let shown = |lines: &[output::OutputLine]| {
        let texts: Vec<&str> = lines.iter().map(|line| line.text.trim()).filter(|text| !text.is_empty()).collect();
        let start = texts.iter().position(|text| text.contains("rror") || text.contains("Exception"));
        let start = start.unwrap_or(texts.len().saturating_sub(SHOWN));
        (!texts.is_empty()).then(|| listed_lines(texts[start..].iter().take(SHOWN).copied()))
    };
    let (printed, errors) = (shown(&reply.lines), shown(&errors));
    let name = course.language().name();
    let (what, advice) = match reply.ending {
        Ending::TimedOut(seconds) => (
            format!("does not end within {}", counted(seconds, "second")),
            "compile the interpreter first, or raise the limit with `--timeout SECONDS`",
        ),
        Ending::PrintedTooMuch => ("prints without end".to_owned(), course.advice()),
        Ending::Exited(None) => ("fails: a signal ends it".to_owned(), course.advice()),
        Ending::Exited(Some(0)) if printed.is_none() => ("prints nothing".to_owned(), course.advice()),
        Ending::Exited(Some(0)) => (format!("does not print what an interpreter of {name} does"), course.advice()),
        Ending::Exited(Some(status)) => {
            (format!("fails with exit status {status}"), "run it yourself on a small program, from this folder")
        }
    };
    let printed = printed.filter(|printed| Some(printed) != errors.as_ref());
    Diagnostic::usage(format!("the command {what}, given the program {}", quoted(text)))
        .hints(printed.map(|text| format!("it printed: {text}")))
        .hints(errors.map(|text| format!("on standard error it printed: {text}")))
        .hint(advice)
}
