//! Compares all that a driver printed for one program with our run of it: the type, the steps and the big steps.

use super::blame::{helper_in_run, typing_rules};
use super::edition::{Edition, WrittenType};
use super::layout::Layout;
use super::nodes::Type;
use super::state::State;
use super::transcript::{Transcript, symptom_of};
use super::{dump, source, steps, unsettled};
use crate::lang::javascripty_trees::Construct;
use crate::marking::interpreters::comparison::{Comparison, Difference, Stage, Symptom, Verdict, distinct};
use crate::marking::interpreters::output::OutputLine;
use crate::marking::interpreters::reference::{Evaluation, Typing, entry};
use crate::semantics::words::clipped;
use crate::semantics::{Entry, Fault, Limits};

pub struct ProgramCheck<'r> {
    edition: &'r Edition,
    layout: &'r Layout<'r>,
    program: &'r State,
    entry: Entry,
}

impl<'r> ProgramCheck<'r> {
    pub fn new(edition: &'r Edition, layout: &'r Layout, program: &'r State, limits: &Limits) -> Self {
        Self { edition, layout, program, entry: entry(&source::program(program, edition.lab), limits) }
    }

    /// The type and the small steps. If the driver `shows_states`, an exception before any is the type checker's.
    pub fn compare(&self, shows_states: bool) -> Comparison {
        let name = self.edition.language.name();
        if let Some(variable) = self.program.term().free_variable() {
            let note = format!("The program has the free variable `{variable}`, so no rule of {name} applies to it.");
            return match self.layout.exception(0) {
                Some(_) => Comparison { notes: vec![note], ..Comparison::of(Verdict::Agrees) },
                None => Comparison::unknown(format!("the program has the free variable `{variable}`")),
            };
        }
        if let Err(error) = self.edition.language.check_syntax(&self.entry) {
            let is_limit = error.fault == Fault::Limit;
            return if is_limit {
                Comparison::of(Verdict::Unknown(error))
            } else {
                Comparison::unknown(format!("the program is not {name}: {error}"))
            };
        }
        if let Some(line) = self.other_program() {
            return Comparison::unknown(format!("line {line} shows another program than state 0 does"));
        }
        let mut comparison = Comparison::of(Verdict::Agrees);
        let typing = self.edition.lab.is_typed().then(|| Typing::of(&*self.edition.language, &self.entry));
        if let Some(verdict) =
            typing.as_ref().and_then(|typing| self.compare_type(typing, shows_states, &mut comparison))
        {
            return Comparison { verdict, ..comparison };
        }
        match self.layout.first {
            Some(first) => {
                steps::mark(self.edition, self.layout, first, self.program, &self.entry.limits, &mut comparison)
            }
            None => comparison.verdict = self.compare_result(typing.as_ref(), &mut comparison),
        }
        comparison
    }

    /// The number of the line that announces the program, if no reading of it is state 0.
    fn other_program(&self) -> Option<usize> {
        const MOST: usize = 8;
        let (at, text) = self.layout.announced().filter(|&(_, text)| dump::starts_as_term(text))?;
        self.layout.first.filter(|first| first.term != text)?;
        let known = self.program.texts();
        let program = self.program.lowered();
        let mut readings = dump::terms(text, &known, State::default()).take(MOST);
        let is_same = readings.any(|reading| reading.state.lowered().term().is_same(program.term()));
        (!is_same).then_some(self.layout.lines[at].number)
    }

    /// The type that the driver gives, with the index of its line and its text. Interfaces are printed in many ways.
    fn told_type(&self) -> Option<(usize, &'r str, WrittenType)> {
        const MOST: usize = 8;
        let read = |(at, text)| Some((at, text, self.edition.read_type(text)?));
        let mut types: Vec<_> = self.layout.types().into_iter().take(MOST).filter_map(read).collect();
        let has_interfaces = self.program.term().types().any(Type::has_interface);
        // A lone word among them may be the student's debugging.
        let plain = types.iter().position(|(.., written)| !written.ty().has_interface());
        let is_sole = self.layout.types().len() == 1 && !has_interfaces && self.layout.first.is_some();
        let index = plain.or((is_sole && !types.is_empty()).then_some(0))?;
        Some(types.swap_remove(index))
    }

    /// Nothing if the steps are to be compared next.
    fn compare_type(&self, typing: &Typing, shows_states: bool, comparison: &mut Comparison) -> Option<Verdict> {
        let layout = self.layout;
        let told = self.told_type();
        let is_checking = shows_states || layout.checks_types() || layout.first.is_some() || typing.outcome.is_err();
        let thrown = layout.exception(0).filter(|&(at, exception)| {
            at < layout.preamble().len() && (exception.class == "StaticTypeError" || (is_checking && told.is_none()))
        });
        let (symptom, got, at) = match (&typing.outcome, thrown, &told) {
            (Err(error), ..) if error.fault != Fault::Type => return Some(Verdict::Unknown(error.clone())),
            (Err(_), Some((_, exception)), _) if exception.class == "StaticTypeError" => {
                comparison.passed.extend(typing.exercised());
                comparison.notes.push("The program is ill-typed, and is rightly refused.".to_owned());
                return Some(Verdict::Agrees);
            }
            (_, Some((at, exception)), _)
                if self.cannot_print(typing)
                    && !exception.means_unwritten()
                    && exception.class != "StaticTypeError" =>
            {
                let line = layout.lines[at].number;
                comparison.notes.push(format!("OutputLine {line} is the course's own printer failing on a type."));
                return layout.first.is_none().then_some(Verdict::Agrees);
            }
            (_, Some((at, exception)), _) => {
                let symptom = match symptom_of(&exception) {
                    symptom @ (Symptom::Rejects | Symptom::Unwritten) => symptom,
                    // Without states, this may be the run of a program that should never have been run.
                    _ if !shows_states && !layout.checks_types() && layout.first.is_none() => Symptom::AcceptsIllTyped,
                    _ => Symptom::Crash,
                };
                (symptom, clipped(exception.text, 200), Some(at))
            }
            (Err(_), None, _)
                if told.is_none() && layout.first.is_none() && layout.checks_types() && layout.types().is_empty() =>
            {
                comparison.notes.push("The output ends where the program should be refused.".to_owned());
                return Some(Verdict::Agrees);
            }
            (Err(_), None, Some((at, text, _))) => (Symptom::AcceptsIllTyped, format!("the type {text}"), Some(*at)),
            (Err(_), None, None) => (Symptom::AcceptsIllTyped, "no StaticTypeError".to_owned(), layout.stepping),
            (Ok(ours), None, Some((at, text, theirs)))
                if self
                    .edition
                    .read_type(ours)
                    .is_some_and(|ours| !ours.ty().has_interface() && !theirs.ty().is_same(ours.ty())) =>
            {
                (Symptom::WrongType, format!("the type {text}"), Some(*at))
            }
            (Ok(_), None, _) => {
                if told.is_some() || layout.first.is_some() {
                    comparison.passed.extend(typing.exercised());
                }
                return None;
            }
        };
        if let Some(question) = unsettled::typing(self.program, self.edition.lab, typing.outcome.is_ok())
            && matches!(symptom, Symptom::Rejects | Symptom::AcceptsIllTyped)
        {
            comparison.notes.push(format!("Our type checker disagrees, but the course does not settle {question}."));
            return (symptom == Symptom::Rejects || layout.first.is_none()).then_some(Verdict::Agrees);
        }
        let line = at.and_then(|at| layout.lines.get(at)).map(|line| line.number);
        Some(Difference { line, ..self.wrong_type(typing, symptom, got) }.into())
    }

    /// The printers of 2014 and 2015 throw on the type `{}`, and in Lab 4 on `() => t`.
    fn cannot_print(&self, typing: &Typing) -> bool {
        let lab = self.edition.lab;
        lab.year == 2014
            && match &typing.outcome {
                Ok(ty) => self.edition.read_type(ty).is_some_and(|ty| !unsettled::is_printable(ty.ty(), lab)),
                // A refusal prints some type of the program.
                Err(_) => self.program.term().types().any(|ty| !unsettled::is_printable(ty, lab)),
            }
    }

    fn wrong_type(&self, typing: &Typing, symptom: Symptom, got: String) -> Difference {
        let about_root = typing_rules(self.edition, self.program.term());
        let root = typing.root.or(about_root.first().copied());
        let (expected, involved) = match &typing.outcome {
            Ok(ty) => (format!("the type {ty}"), typing.rules.clone()),
            Err(error) => (format!("a StaticTypeError: {error}"), typing.failed.clone()),
        };
        // A premise that fails for a variable's sake cannot be shown without the declarations around it.
        let has_variable = self.program.term().has(|form| matches!(form, Construct::Variable(_)));
        let failing = typing.failed.last().copied();
        let first = if has_variable { [failing, root] } else { [root, failing] };
        let others = about_root.into_iter().filter(|_| typing.failed.len() == 1);
        Difference {
            suspects: distinct(first.into_iter().flatten().chain(others)),
            involved: distinct(
                root.into_iter()
                    .chain(involved)
                    .chain(typing.rules.iter().copied().filter(|_| symptom != Symptom::AcceptsIllTyped)),
            ),
            underlying: typing.rules.clone(),
            facets: typing.premises.clone(),
            ..Difference::new(Stage::Typing, symptom, got, expected)
        }
    }

    fn difference(
        &self,
        stage: Stage,
        expected: &Transcript,
        lines: &[OutputLine],
        may_repeat: bool,
    ) -> Option<Difference> {
        expected.difference(stage, lines, &self.program.texts(), may_repeat)
    }

    /// The big steps of Lab 3, unless their dynamic scope makes them differ from `small`.
    fn big_steps_like(&self, small: &Transcript) -> Option<Evaluation> {
        let big = Evaluation::by_big_steps(&*self.edition.language, &self.entry);
        Transcript::of(&big, self.edition).is_some_and(|own| own.is_same(small)).then_some(big)
    }

    /// The output and the value, where the driver shows no states.
    fn compare_result(&self, typing: Option<&Typing>, comparison: &mut Comparison) -> Verdict {
        let (lab, layout) = (self.edition.lab, self.layout);
        let unknown = |reason: &str| Comparison::unknown(reason).verdict;
        if layout.stepping.is_none() && layout.big_steps().is_some() {
            return unknown(
                "the output ends before the small steps begin; `--keep-going` makes the driver go on to them",
            );
        }
        let evaluation = Evaluation::by_small_steps(&*self.edition.language, &self.entry);
        let Some(expected) = Transcript::of(&evaluation, self.edition) else {
            return evaluation.value.map_or_else(Verdict::Unknown, |_| Verdict::Agrees);
        };
        let after_type = layout.types().first().map_or(0, |(at, _)| at + 1);
        let lines = &layout.lines[layout.stepping.unwrap_or(after_type)..];
        let may_repeat = lab.converts() && layout.stepping.is_none();
        let typing_rules = typing.map_or(&[][..], |typing| &typing.rules);
        let Some(difference) = self.difference(Stage::Result, &expected, lines, may_repeat) else {
            comparison.passed.extend(evaluation.rules.iter().chain(typing_rules));
            comparison
                .notes
                .push("The output has no states, so only what was printed and the value are compared.".to_owned());
            return Verdict::Agrees;
        };
        if may_repeat && self.big_steps_like(&expected).is_none() {
            return unknown("the output has no states, and the big steps rightly differ on this program");
        }
        if let Some(question) = unsettled::run(self.edition, self.program, &self.entry.limits) {
            return unknown(&format!("the output has no states, and the course does not settle {question}"));
        }
        let may_be_checker = matches!(difference.symptom, Symptom::Crash | Symptom::Unwritten) && after_type == 0;
        let involved = evaluation.rules.iter().chain(typing_rules.iter().filter(|_| may_be_checker)).copied().collect();
        let helper = helper_in_run(self.edition, self.program, &self.entry.limits, difference.symptom);
        Difference { involved, helper, ..difference }.into()
    }

    /// The big-step half, where there is one and it should agree with the small steps.
    pub fn compare_big_steps(&self) -> Option<Comparison> {
        let lines = self.layout.big_steps().filter(|_| self.edition.lab.converts())?;
        let expected = Transcript::of(&Evaluation::by_small_steps(&*self.edition.language, &self.entry), self.edition)?;
        let rules = self.big_steps_like(&expected)?.rules;
        let Some(difference) = self.difference(Stage::BigSteps, &expected, lines, false) else {
            return Some(Comparison { passed: rules, ..Comparison::of(Verdict::Agrees) });
        };
        let is_excused = difference.got.text.contains("NoSuchElementException")
            || unsettled::run(self.edition, self.program, &self.entry.limits).is_some();
        let suspects = rules.iter().copied().find(|rule| rule.name != "EvalVal").into_iter().collect();
        (!is_excused).then(|| Comparison::of(Difference { suspects, involved: rules, ..difference }))
    }
}
