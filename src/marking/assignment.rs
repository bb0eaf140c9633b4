//! The problems that a teacher has set.

use std::rc::Rc;

use super::reductions::reading::Start;
use super::text::labels::label;
use crate::semantics::{Comparer, Diagnostic, Entry, Language, Limits, Place, Result, Source};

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

fn run(language: &dyn Language, problem: &Place, limits: &Limits) -> Result<()> {
    language.session().start(&entry(problem, limits)).map(drop)
}

/// The problems of `sheet` in `family`, whose languages share a lexicon, and the lines that are none.
fn lines_of(sheet: &Rc<Source>, family: &[Rc<dyn Language>], limits: &Limits) -> (Vec<Place>, Vec<Place>) {
    let runs = |problem: &Place| family.iter().any(|language| run(&**language, problem, limits).is_ok());
    let (mut problems, mut others, mut start) = (Vec::<Place>::new(), Vec::new(), 0);
    for line in sheet.text.split('\n') {
        let place = |skipped: usize| sheet.place(start + skipped..start + line.trim_end().len().max(skipped));
        // `1. 2 + 3` is also a stack program, so a sheet is numbered only if its first line is number 1.
        let is_first_number = || line.trim_start_matches('(').starts_with(['1', 'P', 'Q', 'a']);
        let is_numbered = problems.first().map_or_else(is_first_number, |first| first.column() > 1);
        let numbered = place(if is_numbered { label(line, &[]).length } else { 0 });
        if family[0].lexicon().code_tokens(line).next().is_some() {
            match [numbered, place(0)].into_iter().find(|problem| !problem.span.is_empty() && runs(problem)) {
                Some(problem) => problems.push(problem),
                None => others.push(place(0)),
            }
        }
        start += line.len() + 1;
    }
    (problems, others)
}

impl Assignment {
    /// Reads a sheet with a problem on each line. Lines may be numbered, empty or comments.
    /// It is in the first family of `languages` that can run half of them.
    pub fn read(sheet: &Rc<Source>, languages: &[Rc<dyn Language>], limits: &Limits) -> Result<Self> {
        let families = || languages.chunk_by(|first, second| first.extensions() == second.extensions());
        let readings = || families().map(|family| (family, lines_of(sheet, family, limits)));
        let best = readings().find(|(_, (problems, others))| problems.len() >= others.len());
        let (family, (problems, others)) = best.or_else(|| readings().next()).unwrap_or_default();
        if let Some(line) = others.into_iter().next() {
            let why = run(&*family[0], &line, limits).err().map(|error| format!("as {}: {error}", family[0].name()));
            let error = Diagnostic::usage("this line of the assignment is not a program").at(line).hints(why);
            return Err(error.hint(
                "a sheet has one problem on each line, as `steplab exercise` prints them; `--lang` gives its language",
            ));
        }
        if problems.is_empty() {
            let name = sheet.name.as_deref().unwrap_or("the assignment");
            return Err(Diagnostic::usage(format!("{name} has no problems")));
        }
        let runs_all =
            |language: &&Rc<dyn Language>| problems.iter().all(|problem| run(&***language, problem, limits).is_ok());
        Ok(Self { language: family.iter().find(runs_all).cloned(), problems })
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
                || own.as_ref().zip(tree(&entry)).is_some_and(|(own, set)| Comparer::of_programs().same(own, &set))
                || (own_state.is_some() && *own_state == first_state(&entry))
        };
        (0..self.problems.len()).filter(|&number| is_it(&self.problems[number])).collect()
    }
}
