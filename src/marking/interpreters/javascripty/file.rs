//! Marks a file that holds a driver's output, finding the program and the edition in it.

use std::rc::Rc;

use super::compare::ProgramCheck;
use super::dump::{self, DEEPEST, Reading};
use super::edition::{Edition, Lab};
use super::layout::{self, Heading, Layout};
use super::source;
use super::state::State;
use crate::lang::Registry;
use crate::marking::interpreters::comparison::{Comparison, Verdict};
use crate::marking::interpreters::marking::Marking;
use crate::marking::interpreters::output::{self, OutputLine};
use crate::semantics::{Diagnostic, Language, Limits, Result, Source};

/// Whether `source` is a driver's output or an `.ans` file, and not a program or a reduction sequence.
pub fn is_output(source: &Source) -> bool {
    let extension = source.name.as_ref().and_then(|name| name.rsplit_once('.'));
    if extension.is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("ans")) {
        return true;
    }
    // A cheap test first, since every program file is asked.
    let signs = ["## ", "Step 0:", "Type checking", "Evaluating with", "StaticTypeError"];
    if !signs.iter().any(|sign| source.text.contains(sign)) {
        return false;
    }
    let lines = output::lines(&source.text);
    let is_sign = |line: &OutputLine| match Heading::of(&line.text) {
        Some(Heading::Evaluating | Heading::Checking("")) => true,
        Some(Heading::Checking(term) | Heading::Typed(term, _)) => dump::starts_as_term(term),
        _ => false,
    };
    lines.iter().any(is_sign) || Layout::new(&lines).first.is_some() || refused_line(&lines).is_some()
}

/// The line of source that a `StaticTypeError` quotes, if it is the program's first.
fn refused_line(lines: &[OutputLine]) -> Option<&str> {
    lines.windows(4).find_map(|lines| {
        let [kind, place, text, caret] = lines else { return None };
        let is_first = place.text.split(": ").next()?.rsplit(':').nth(1) == Some("1");
        (kind.text.ends_with("StaticTypeError") && is_first && caret.text.trim() == "^").then_some(text.text.as_str())
    })
}

/// The output for one program, and what else is known of that.
struct File<'f> {
    layout: Layout<'f>,
    /// The program's source, if it lies beside the output.
    beside: Option<&'f Source>,
    registry: &'f Registry,
}

impl File<'_> {
    /// The readings of the program, likeliest first, each with the labs that it may be from, likeliest first.
    fn programs(&self) -> impl Iterator<Item = Reading> {
        const MOST: usize = 4;
        let mut dumped = self.layout.programs().take(MOST).peekable();
        let text = self.beside.map(|source| source.text.as_str()).or_else(|| refused_line(self.layout.lines));
        let written =
            text.filter(|_| dumped.peek().is_none() && self.layout.first.is_none()).and_then(|text| self.written(text));
        // A state that has cells is one from the middle of a run.
        let is_program = |reading: &Reading| {
            reading.state.cells.is_empty() && reading.state.all().all(|term| term.address().is_none())
        };
        dumped.filter(is_program).chain(written).map(|Reading { state, mut labs }| {
            let layout = &self.layout;
            let is_typed =
                layout.checks_types() || layout.exception(0).is_some_and(|(_, own)| own.class == "StaticTypeError");
            let misfits = |lab: &Lab| {
                (is_typed && !lab.is_typed())
                    || (layout.big_steps().is_some() && !lab.converts())
                    || (layout.is_oldest() && lab.year != 2014)
                    || (layout.is_later() && lab.year == 2014)
            };
            if !labs.iter().all(misfits) {
                labs.retain(|lab| !misfits(lab));
            }
            // With nothing to show that types were checked, a typed lab is the last resort.
            if !is_typed && layout.first.is_some() && labs.iter().any(|lab| !lab.is_typed()) {
                labs.retain(|lab| !lab.is_typed());
            }
            Reading { state, labs }
        })
    }

    fn written(&self, text: &str) -> Option<Reading> {
        let read = |lab| Some((Edition::new(lab, self.registry)?.read_program(text)?, lab));
        let (terms, labs): (Vec<State>, Vec<Lab>) = Lab::ALL.into_iter().filter_map(read).unzip();
        Some(Reading { state: terms.into_iter().next()?, labs })
    }

    fn no_program(&self, advice: &str) -> Diagnostic {
        match self.layout.first {
            Some(first) if first.term.matches('(').count() > DEEPEST => Diagnostic::limit(format!(
                "state 0, on line {}, is cut short or nests more than {DEEPEST} levels deep",
                self.layout.lines[first.start].number
            )),
            Some(first) if first.readings(&[]).next().is_some() => {
                let line = self.layout.lines[first.start].number;
                Diagnostic::usage(format!("state 0, on line {line}, has an address, so it is not a program"))
            }
            Some(first) => {
                let line = self.layout.lines[first.start].number;
                Diagnostic::usage(format!("state 0, on line {line}, cannot be read; is the line cut short or wrapped?"))
            }
            None => Diagnostic::usage("the output does not show the program").hint(advice),
        }
    }

    fn compare(&self, lab: Lab, program: &State, limits: &Limits) -> Option<(Edition, Comparison)> {
        let edition = Edition::new(lab, self.registry)?;
        let comparison = ProgramCheck::new(&edition, &self.layout, program, limits).compare(false);
        Some((edition, comparison))
    }

    fn mark(&self, chosen: Option<Lab>, limits: &Limits) -> Marking {
        const ADVICE: &str =
            "run the driver with `--debug`, or put the program beside the output, with the extension `.jsy`";
        let mut likeliest: Option<(Edition, Comparison, Reading)> = None;
        'readings: for reading in self.programs() {
            for &lab in chosen.as_ref().map_or(&reading.labs[..], std::slice::from_ref) {
                let Some((edition, comparison)) = self.compare(lab, &reading.state, limits) else { continue };
                let agrees = comparison.agrees();
                if agrees || likeliest.as_ref().is_none_or(|(_, best, _)| comparison.steps > best.steps) {
                    let reading = Reading { state: reading.state.clone(), labs: reading.labs.clone() };
                    likeliest = Some((edition, comparison, reading));
                }
                if agrees {
                    break 'readings;
                }
            }
        }
        let Some((edition, mut comparison, Reading { state: program, labs })) = likeliest else {
            return Marking::unreadable(self.no_program(ADVICE));
        };
        let is_quoted_only = self.beside.is_none() && self.layout.programs().next().is_none();
        if is_quoted_only && !comparison.agrees() {
            return Marking::unreadable(self.no_program(ADVICE));
        }
        let mut others = labs.iter().filter(|&&lab| lab != edition.lab && !comparison.agrees());
        let right = others.find(|&&lab| self.compare(lab, &program, limits).is_some_and(|(_, own)| own.agrees()));
        if let Some(name) = right.map(|lab| lab.name()) {
            comparison.notes.push(format!("The output is right by the rules of {name}: try `--lang {name}`."));
        } else if let Some(name) = labs.first().filter(|_| !labs.contains(&edition.lab)).map(|lab| lab.name()) {
            comparison.notes.push(format!("The output looks like that of {name}: try `--lang {name}`."));
        }
        let big = comparison
            .agrees()
            .then(|| ProgramCheck::new(&edition, &self.layout, &program, limits).compare_big_steps());
        if let Some(Verdict::Differs(difference)) = big.flatten().map(|big| big.verdict) {
            let (got, expected) = (&difference.got.text, &difference.expected.text);
            comparison
                .notes
                .push(format!("The big-step half is not marked, but it gives {got} and should give {expected}."));
        }
        Marking::new(comparison, edition.language, source::program(&program, edition.lab))
    }
}

/// Marks the output in `source`. `beside` is its program, for an output that does not show one.
pub fn mark(
    source: &Source,
    beside: Option<&Source>,
    chosen: Option<&dyn Language>,
    registry: &Registry,
    limits: &Limits,
) -> Marking {
    let lab = chosen.and_then(Lab::of);
    if let Some(language) = chosen.filter(|_| lab.is_none()) {
        let message = format!("this is the output of a JavaScripty driver, and {} is not JavaScripty", language.name());
        return Marking::unreadable(Diagnostic::usage(message).hint("leave out `--lang`, or use `steplab test`"));
    }
    let lines = output::lines(&source.text);
    let runs = layout::runs(&lines);
    let beside = beside.filter(|_| runs.len() == 1);
    let mark = |run: &&[OutputLine]| {
        let name = run.iter().find_map(output::announced_file).map(str::to_owned);
        (name, File { layout: Layout::new(run), beside, registry }.mark(lab, limits))
    };
    Marking::of_all(runs.iter().map(mark).collect())
}

pub struct Program {
    pub language: Rc<dyn Language>,
    pub source: Rc<Source>,
}

/// The program that `source` shows, and its language, if it is a driver's output. `preferred` is taken if it fits.
pub fn program_in(
    source: &Source,
    preferred: Option<&Rc<dyn Language>>,
    registry: &Registry,
) -> Option<Result<Program>> {
    if !is_output(source) {
        return None;
    }
    let lines = output::lines(&source.text);
    let file = File { layout: Layout::new(layout::runs(&lines)[0]), beside: None, registry };
    let found = file.programs().next().and_then(|Reading { state, labs }| {
        let preferred = preferred.and_then(|language| Lab::of(&**language)).filter(|lab| labs.contains(lab));
        let edition = Edition::new(preferred.or(labs.first().copied())?, registry)?;
        Some(Program { source: Source::typed(source::program(&state, edition.lab)), language: edition.language })
    });
    Some(found.ok_or_else(|| file.no_program("run the driver with `--debug`, or give the program's own file")))
}
