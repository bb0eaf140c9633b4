//! Tries a rule file's programs from the smallest up, until one shows a flaw.

use std::ops::ControlFlow;

use super::enumeration::Enumeration;
pub use super::enumeration::LARGEST;
use super::translation::Translation;
use super::trial::{End, Ending, Stop, Trial, Tried, printing};
pub use super::trial::{Flaw, Side};
use crate::rule_files::running::definition::Definition;
use crate::rule_files::solver::code::{Rules, Start};
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::Term;
use crate::semantics::words::quoted;
use crate::semantics::{Entry, JudgmentKind, Limits, Result, Source, ViewOptions};

/// How far a search went, and what it found.
#[derive(Default)]
pub struct Search {
    /// The program, and what it shows.
    pub found: Option<(String, Flaw)>,
    /// The size of that program; without one, the size up to which all were tried.
    pub size: usize,
    pub tried: u64,
    /// How many of those were too long in running, or could not be read by the other file.
    pub given_up: u64,
    /// The grammar has no larger program.
    pub is_exhaustive: bool,
    pub is_out_of_time: bool,
}

/// The second file.
struct Rival<'r> {
    definition: &'r Definition,
    trial: Trial<'r>,
    there: Translation<'r>,
    back: Translation<'r>,
}

struct Examiner<'r> {
    trial: Trial<'r>,
    /// What messages call the two files.
    names: [&'r str; 2],
    rival: Option<Rival<'r>>,
    limits: Limits,
}

/// `has_time` is asked every so often whether to go on.
pub fn search(
    (own, other): ((&Definition, &str), Option<(&Definition, &str)>),
    largest: usize,
    limits: Limits,
    has_time: &mut dyn FnMut() -> bool,
) -> Result<Search> {
    const VISITS_BETWEEN_LOOKS: u64 = 64;
    let rules = &own.0.rules;
    let rival = other.map(|(definition, _)| Rival {
        definition,
        trial: Trial::new(&definition.rules, limits, false),
        there: Translation::new(&rules.grammar, &definition.rules.grammar),
        back: Translation::new(&definition.rules.grammar, &rules.grammar),
    });
    let names = [own.1, other.map_or("", |(_, name)| name)];
    let mut examiner = Examiner { trial: Trial::new(rules, limits, true), names, rival, limits };
    let (programs, mut search, mut mistake, mut visits) = (Enumeration::new(rules), Search::default(), None, 0u64);
    for size in 1..=largest.min(LARGEST) {
        let flow = programs.each_program(size, &mut |program| {
            visits += 1;
            search.is_out_of_time = visits.is_multiple_of(VISITS_BETWEEN_LOOKS) && !has_time();
            let Some(program) = program.filter(|_| !search.is_out_of_time) else {
                return if search.is_out_of_time { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
            };
            match examiner.examine(&program) {
                Ok(is_program) => search.tried += u64::from(is_program),
                Err(Stop::GivenUp) => (search.tried, search.given_up) = (search.tried + 1, search.given_up + 1),
                Err(Stop::Flaw(flaw)) => {
                    (search.found, search.size, search.tried) =
                        (Some((text(rules, &program), flaw)), size, search.tried + 1)
                }
                Err(Stop::Mistake(error)) => {
                    mistake = Some(error.hint(format!("the program {} shows this", rules.quote(&program))))
                }
            }
            if search.found.is_some() || mistake.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if flow.is_break() {
            break;
        }
        (search.size, search.is_exhaustive) = (size, size < LARGEST / 2 && !programs.goes_beyond(size));
        if search.is_exhaustive {
            break;
        }
    }
    mistake.map_or(Ok(search), Err)
}

fn text(rules: &Rules, program: &Term) -> String {
    print::result_text(&rules.grammar, program, ViewOptions::DATA)
}

/// What a program did, in words that follow who did it.
fn account(rules: &Rules, start: &Start, ending: &Ending, with_output: bool) -> String {
    let end = match (&ending.end, &ending.printed) {
        (End::Value(outcome), _) => format!("gives {}", quoted(&start.text(rules, outcome, 60))),
        (End::Error(error), _) => format!("ends in the error {}", rules.quote(error)),
        (End::Stuck, Some(_)) => "gets stuck".to_owned(),
        (End::Stuck, None) => "has no derivation".to_owned(),
    };
    ending
        .printed
        .as_ref()
        .filter(|_| with_output)
        .map_or(end.clone(), |lines| format!("{} and {end}", printing(lines)))
}

fn prints_differ(first: &Ending, second: &Ending) -> bool {
    first.printed.as_ref().zip(second.printed.as_ref()).is_some_and(|(first, second)| first != second)
}

/// The two results to compare if both ended well, and otherwise whether both failed.
fn results<'e>(first: &'e Ending, second: &'e Ending) -> std::result::Result<(&'e Term, &'e Term), bool> {
    match (&first.end, &second.end) {
        (End::Value(first), End::Value(second)) => first.result.as_ref().zip(second.result.as_ref()).ok_or(true),
        (first, second) => Err(!matches!(first, End::Value(_)) && !matches!(second, End::Value(_))),
    }
}

impl Examiner<'_> {
    /// Gives whether `program` is well typed, or needs no type.
    fn examine(&mut self, program: &Term) -> Tried<bool> {
        let (rules, trial) = (self.trial.rules, &mut self.trial);
        trial.begin();
        let ty = match &rules.typing {
            Some(typing) if let Some(ty) = trial.type_of(typing, program)? => Some((typing, ty)),
            Some(_) => return Ok(false),
            None => None,
        };
        let mut endings = Vec::new();
        for (judgment, start) in [(JudgmentKind::Step, &rules.run), (JudgmentKind::Eval, &rules.eval)] {
            let Some(start) = start else { continue };
            let ending = match judgment {
                JudgmentKind::Step => trial.run(start, program, ty.as_ref().map(|(_, ty)| ty))?,
                _ => trial.evaluate(start, program)?,
            };
            if let (Some((typing, ty)), End::Stuck, []) = (&ty, &ending.end, &endings[..]) {
                let how = if judgment == JudgmentKind::Step {
                    "its run stops short of a result"
                } else {
                    "it has no big step"
                };
                let fault =
                    format!("gets stuck: the program has the type {}, but {how}", quoted(&typing.text(rules, ty, 60)));
                return Err(Stop::Flaw(Flaw { fault, judgment, steps: u64::MAX, rival: None }));
            }
            endings.push((judgment, start, ending));
        }
        if let [(_, run, small), (_, eval, big)] = &endings[..] {
            let results_agree = match results(small, big) {
                Ok((small, big)) => trial.are_equal(std::slice::from_ref(small), std::slice::from_ref(big))?,
                Err(both_fail) => both_fail,
            };
            let with_output = prints_differ(small, big);
            if with_output || !results_agree {
                let [by_run, by_eval] =
                    [(run, small), (eval, big)].map(|(start, ending)| account(rules, start, ending, with_output));
                let fault = format!("disagree: by small steps the program {by_run}, and by big steps it {by_eval}");
                return Err(Stop::Flaw(Flaw {
                    fault,
                    judgment: JudgmentKind::Step,
                    steps: u64::MAX,
                    rival: Some(Side::BigSteps),
                }));
            }
        }
        if let Some(&(judgment, start, ref ending)) = endings.first()
            && let Some(fault) = self.disagreement(program, start, ending)?
        {
            let has_steps = self.rival.as_ref().is_some_and(|rival| rival.definition.rules.run.is_some());
            let rival = Some(Side::OtherFile(if has_steps { JudgmentKind::Step } else { JudgmentKind::Eval }));
            return Err(Stop::Flaw(Flaw { fault, judgment, steps: u64::MAX, rival }));
        }
        Ok(true)
    }

    /// How the second file treats `program` differently, if it does.
    fn disagreement(&mut self, program: &Term, start: &Start, ending: &Ending) -> Tried<Option<String>> {
        let Some(Rival { definition, trial, there, back }) = &mut self.rival else { return Ok(None) };
        let (ours, theirs, [our_name, their_name]) = (self.trial.rules, &definition.rules, self.names);
        let parsed =
            || definition.program(&Entry::program(Source::typed(text(ours, program)), self.limits), false).ok();
        let carried = there.carried(program).filter(|carried| carried.sorts >> theirs.program & 1 == 1);
        let carried = carried.or_else(parsed).ok_or(Stop::GivenUp)?;
        let fault = |with_output: bool, other: &str| {
            let own = account(ours, start, ending, with_output);
            Some(format!("disagree: in {our_name} the program {own}, and in {their_name} it {other}"))
        };
        trial.begin();
        if let Some(typing) = &theirs.typing
            && trial.type_of(typing, &carried)?.is_none()
        {
            return Ok(fault(false, "has no type").filter(|_| matches!(ending.end, End::Value(_))));
        }
        let (their_start, other) = match (&theirs.run, &theirs.eval) {
            (Some(run), _) => (run, trial.run(run, &carried, None)?),
            (None, Some(eval)) => (eval, trial.evaluate(eval, &carried)?),
            (None, None) => return Ok(None),
        };
        let results_agree = match results(ending, &other) {
            Ok((own, other)) => match back.carried(other) {
                Some(other) => self.trial.are_equal(std::slice::from_ref(own), &[other])?,
                None => text(ours, own) == text(theirs, other),
            },
            Err(both_fail) => both_fail,
        };
        let with_output = prints_differ(ending, &other);
        Ok(if with_output || !results_agree {
            fault(with_output, &account(theirs, their_start, &other, with_output))
        } else {
            None
        })
    }
}
