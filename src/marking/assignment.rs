//! The problems that a teacher has set.

use std::rc::Rc;

use super::reductions::reading::Start;
use super::text::labels::label;
use super::text::prose::{Prose, prose};
use crate::semantics::words::quoted;
use crate::semantics::{
    Comparer, Diagnostic, Entry, Language, Limits, Place, Result, RuleKind, RunContext, Silence, Source, ViewOptions,
};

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

/// Whether `line` is a title or an instruction. Such a line may parse, as `Homework 3` does in the stack language, but
/// then it has no step to take, or only an error.
fn is_title(line: &Place, is_first: bool, family: &[Rc<dyn Language>], limits: &Limits) -> bool {
    let text = text_of(line).trim();
    let heading = label(text, &[]);
    let words = text.trim_start_matches(['#', '*', '_', ' ']);
    let is_plain = |next: char| next.is_alphanumeric() || " .,:'’-–—/()#*_".contains(next);
    let starts_word = words.chars().take(2).filter(|next| next.is_alphabetic()).count() == 2;
    let has_keyword = || family[0].lexicon().keywords.contains(&words.split(' ').next().unwrap_or_default());
    let is_worded = match prose(words, family[0].lexicon()) {
        _ if heading.is_heading && heading.length == text.len() => true,
        _ if !text.chars().any(char::is_alphanumeric) => text.len() > 2 && text.chars().all(|next| "=-".contains(next)),
        Prose::Surely => !text.contains([';', '=', '{']),
        Prose::Probably => text.chars().all(is_plain),
        Prose::Perhaps | Prose::No => {
            is_first && starts_word && !has_keyword() && text.chars().all(|next| next.is_alphanumeric() || next == ' ')
        }
    };
    let steps_well = |language: &Rc<dyn Language>| {
        let Ok(mut machine) = language.session().start(&entry(line, limits)) else { return false };
        let rule = machine.step(&mut RunContext::new(*limits, &mut Silence));
        rule.and_then(|rule| language.entry(rule)).is_some_and(|entry| !matches!(entry.kind, RuleKind::Raise(_)))
    };
    let is_comment_like = text.starts_with("# ") && words.starts_with(char::is_uppercase);
    is_worded && (is_comment_like || !family.iter().any(steps_well))
}

#[derive(Default)]
struct SheetLines {
    problems: Vec<Place>,
    titles: Vec<Place>,
    /// Those that are neither.
    others: Vec<Place>,
}

/// The lines of `sheet` in `family`, whose languages share a lexicon.
fn lines_of(sheet: &Rc<Source>, family: &[Rc<dyn Language>], limits: &Limits) -> SheetLines {
    let runs = |problem: &Place| family.iter().any(|language| run(&**language, problem, limits).is_ok());
    let mut problems: Vec<Place> = Vec::new();
    let mut others = Vec::new();
    let mut titles = Vec::new();
    let mut start = 0;
    for line in sheet.text.split('\n') {
        let place = |skipped: usize| sheet.place(start + skipped..start + line.trim_end().len().max(skipped));
        // `1. 2 + 3` is also a stack program, so a sheet is numbered only if its first line is number 1.
        let is_first_number = || line.trim_start_matches('(').starts_with(['1', 'P', 'Q', 'a']);
        let is_numbered = problems.first().map_or_else(is_first_number, |first| first.column() > 1);
        let numbered = place(if is_numbered { label(line, &[]).length } else { 0 });
        let has_problem = numbered.span != place(0).span
            && !numbered.span.is_empty()
            && runs(&numbered)
            && !is_title(&numbered, false, family, limits);
        let is_first = problems.is_empty() && others.is_empty();
        let has_code = family[0].lexicon().code_tokens(line).next().is_some();
        if has_code && !has_problem && is_title(&place(0), is_first, family, limits) {
            titles.push(place(0));
        } else if has_code {
            match [numbered, place(0)].into_iter().find(|problem| !problem.span.is_empty() && runs(problem)) {
                Some(problem) => problems.push(problem),
                None => others.push(place(0)),
            }
        }
        start += line.len() + 1;
    }
    SheetLines { problems, titles, others }
}

impl Assignment {
    /// Reads a sheet with a problem on each line. Lines may be numbered, empty or comments.
    /// It is in the first family of `languages` that can run half of them.
    pub fn read(sheet: &Rc<Source>, languages: &[Rc<dyn Language>], limits: &Limits) -> Result<Self> {
        let families = || languages.chunk_by(|first, second| first.extensions() == second.extensions());
        let readings = || families().map(|family| (family, lines_of(sheet, family, limits)));
        let best = readings().find(|(_, lines)| lines.problems.len() >= lines.others.len().max(1));
        let (family, SheetLines { problems, titles, others }) = best.or_else(|| readings().next()).unwrap_or_default();
        if let Some(title) = titles.into_iter().next() {
            let comment = family[0].lexicon().comment(text_of(&title).trim());
            let error = Diagnostic::usage("this line of the assignment is a title, and not a program").at(title);
            return Err(error.hint(format!(
                "a sheet has one problem on each line; write a title as a comment: {}",
                quoted(&comment)
            )));
        } else if let Some(line) = others.into_iter().next() {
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
            let options = ViewOptions { full_functions: true, self_contained: true, ..ViewOptions::EXACT };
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
