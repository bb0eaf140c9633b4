//! The problems that a teacher has set.

use std::rc::Rc;

use super::reading::{Start, label};
use crate::semantics::{Diagnostic, Entry, Language, Limits, Place, Result, Source};

pub struct Assignment {
    pub problems: Vec<Place>,
    /// The first language that can run them all.
    pub language: Option<Rc<dyn Language>>,
}

pub fn text_of(problem: &Place) -> &str {
    &problem.source.text[problem.span.clone()]
}

fn entry(problem: &Place, limits: &Limits) -> Entry {
    Entry::program(Source::typed(text_of(problem)), *limits)
}

impl Assignment {
    /// Reads a sheet with a problem on each line, in any of `languages`. Lines may be numbered, empty or comments.
    pub fn read(sheet: &Rc<Source>, languages: &[Rc<dyn Language>], limits: &Limits) -> Result<Self> {
        let run =
            |language: &Rc<dyn Language>, problem: &Place| language.session().start(&entry(problem, limits)).map(drop);
        let runs = |problem: &Place| languages.iter().any(|language| run(language, problem).is_ok());
        let is_comment =
            |line: &str| languages.iter().any(|language| language.lexicon().code_tokens(line).next().is_none());
        let (mut problems, mut start) = (Vec::new(), 0);
        for line in sheet.text.split('\n') {
            let place = |skipped: usize| sheet.place(start + skipped..start + line.trim_end().len().max(skipped));
            // `1. 2 + 3` is also a stack program, so a sheet is numbered only if its first line is number 1.
            let is_numbered = problems
                .first()
                .map_or(line.trim_start_matches('(').starts_with(['1', 'P', 'Q', 'a']), |first: &Place| {
                    first.column() > 1
                });
            let numbered = place(if is_numbered { label(line, &[]).length } else { 0 });
            let problem = [numbered, place(0)].into_iter().find(|problem| !problem.span.is_empty() && runs(problem));
            match problem {
                Some(problem)
                    if languages.iter().any(|language| {
                        run(language, &problem).is_ok() && language.lexicon().code_tokens(line).next().is_some()
                    }) =>
                {
                    problems.push(problem);
                }
                _ if is_comment(line) => {}
                _ => {
                    let why =
                        run(&languages[0], &place(0)).err().map(|error| format!("as {}: {error}", languages[0].name()));
                    let error =
                        Diagnostic::usage("this line of the assignment is not a program").at(place(0)).hints(why);
                    return Err(error.hint("a sheet has one problem on each line, as `steplab exercise` prints them"));
                }
            }
            start += line.len() + 1;
        }
        if problems.is_empty() {
            return Err(Diagnostic::usage(format!(
                "{} has no problems",
                sheet.name.as_deref().unwrap_or("the assignment")
            )));
        }
        let language = languages.iter().find(|language| problems.iter().all(|problem| run(language, problem).is_ok()));
        Ok(Self { language: language.cloned(), problems })
    }

    /// The numbers, from 0, of the problems that `start` is.
    pub fn numbers_of(&self, start: &Start) -> Vec<usize> {
        let tree = |entry: &Entry| start.language.parse_tree(entry).ok();
        let own = std::cell::LazyCell::new(|| tree(&start.program));
        // An answer key starts with the first state, which spells a program its own way.
        let first_state = |entry: &Entry| {
            let machine = start.language.session().start(entry).ok()?;
            let options = crate::semantics::ViewOptions {
                full_functions: true,
                self_contained: true,
                ..crate::semantics::ViewOptions::EXACT
            };
            machine.written(&options, &[])
        };
        let own_state = std::cell::LazyCell::new(|| first_state(&start.program));
        let is_it = |problem: &Place| {
            let entry = entry(problem, &start.program.limits);
            text_of(problem) == start.program.source.text.trim()
                || own.as_ref().zip(tree(&entry)).is_some_and(|(own, set)| own.is_same_as(&set))
                || (own_state.is_some() && *own_state == first_state(&entry))
        };
        (0..self.problems.len()).filter(|&number| is_it(&self.problems[number])).collect()
    }
}
