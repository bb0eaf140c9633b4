//! Finds the small programs on which a student's rules may differ from a solution. All work is counted, none timed.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::enumeration::{Enumeration, LARGEST};
use super::translation::Translation;
use super::trial::{End, Ending, Stop, Trial, Tried};
use crate::rule_files::running::definition::Definition;
use crate::rule_files::solver::code::Rules;
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::Term;
use crate::semantics::words::{counted, grouped};
use crate::semantics::{Diagnostic, Entry, Limits, Result, Source, ViewOptions};

/// The default size is the largest up to which there are at most so many programs.
const USUAL_PROGRAMS: usize = 20_000;
const MOST_PROGRAMS: usize = 500_000;
/// Dead ends in the enumeration that are allowed for each program.
const DEAD_ENDS: usize = 50;
const LARGEST_USUAL_SIZE: usize = 12;

/// What a rule file makes of a program.
enum Behaviour {
    IllTyped,
    Typed { ty: Option<Term>, ending: Option<Ending> },
}

/// A solution, with what it makes of every program up to some size.
pub struct Reference {
    solution: Rc<Definition>,
    limits: Limits,
    size: usize,
    /// Smallest first. Those that the solution does not finish quickly are left out.
    programs: Vec<(Term, Behaviour)>,
}

fn behaviour(trial: &mut Trial, program: &Term) -> Tried<Behaviour> {
    let rules = trial.rules;
    trial.begin();
    let ty = match &rules.typing {
        Some(typing) if let Some(outcome) = trial.type_of(typing, program)? => outcome.result,
        Some(_) => return Ok(Behaviour::IllTyped),
        None => None,
    };
    let ending = match (&rules.run, &rules.eval) {
        (Some(run), _) => Some(trial.run(run, program, None)?),
        (None, Some(eval)) => Some(trial.evaluate(eval, program)?),
        (None, None) => None,
    };
    Ok(Behaviour::Typed { ty, ending })
}

fn text(rules: &Rules, term: &Term) -> String {
    print::result_text(&rules.grammar, term, ViewOptions::DATA)
}

/// The programs of one size, unless there are more than `most`.
fn programs_of(enumeration: &Enumeration, size: usize, most: usize) -> Option<Vec<Term>> {
    let (mut programs, mut visits) = (Vec::new(), 0);
    let flow = enumeration.each_program(size, &mut |program| {
        programs.extend(program);
        visits += 1;
        let is_too_many = programs.len() > most || visits > DEAD_ENDS * most.max(USUAL_PROGRAMS);
        if is_too_many { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    flow.is_continue().then_some(programs)
}

impl Reference {
    pub fn new(solution: Rc<Definition>, size: Option<usize>, limits: Limits) -> Result<Self> {
        let rules = &solution.rules;
        let enumeration = Enumeration::new(rules);
        let mut trial = Trial::new(rules, limits, false);
        let mut room = if size.is_some() { MOST_PROGRAMS } else { USUAL_PROGRAMS };
        let (mut programs, mut reached) = (Vec::new(), 0);
        for next in 1..=size.unwrap_or(LARGEST_USUAL_SIZE).min(LARGEST) {
            let Some(of_size) = programs_of(&enumeration, next, room) else { break };
            room -= of_size.len();
            reached = next;
            for program in of_size {
                match behaviour(&mut trial, &program) {
                    Ok(behaviour) => programs.push((program, behaviour)),
                    Err(Stop::Mistake(error)) => return Err(error),
                    Err(Stop::GivenUp | Stop::Flaw(_)) => {}
                }
            }
        }
        if let Some(size) = size.filter(|&size| size > reached) {
            let (most, nodes) = (grouped(MOST_PROGRAMS as u64), counted(size, "node"));
            let error = Diagnostic::usage(format!("more than {most} programs have up to {nodes}"));
            return Err(error.hint(format!("the largest `size` for this language is {reached}")));
        }
        drop(trial);
        Ok(Self { solution, limits, size: reached, programs })
    }

    /// The most nodes that its programs have.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The programs that `other` does not plainly treat as the solution does, smallest first. Fails once the work on
    /// all of them together has passed the limit.
    pub fn suspects<'r>(&'r self, other: &'r Definition) -> impl Iterator<Item = Result<String>> + 'r {
        let mut examiner = Examiner {
            reference: self,
            other,
            own_trial: Trial::new(&self.solution.rules, self.limits, false),
            other_trial: Trial::new(&other.rules, self.limits, false),
            there: Translation::new(&self.solution.rules.grammar, &other.rules.grammar),
            back: Translation::new(&other.rules.grammar, &self.solution.rules.grammar),
        };
        // An ordinary program of this size takes a few dozen units.
        let most_work = self.limits.work.saturating_add(1000 * self.programs.len() as u64);
        let mut work = 0;
        self.programs.iter().filter_map(move |(program, expected)| {
            let agrees = examiner.agrees(program, expected).unwrap_or(false);
            work += examiner.other_trial.spent();
            if work > most_work {
                return Some(Err(Diagnostic::limit("the rules take too much work on small programs")));
            }
            (!agrees).then(|| Ok(text(&self.solution.rules, program)))
        })
    }
}

struct Examiner<'r> {
    reference: &'r Reference,
    other: &'r Definition,
    own_trial: Trial<'r>,
    other_trial: Trial<'r>,
    there: Translation<'r>,
    back: Translation<'r>,
}

impl Examiner<'_> {
    fn agrees(&mut self, program: &Term, expected: &Behaviour) -> Tried<bool> {
        let (ours, theirs) = (&self.reference.solution.rules, &self.other.rules);
        let parsed = || {
            let entry = Entry::program(Source::typed(text(ours, program)), self.reference.limits);
            self.other.program(&entry, false).ok()
        };
        let carried = self.there.carried(program).filter(|carried| carried.sorts >> theirs.program & 1 == 1);
        let Some(carried) = carried.or_else(parsed) else { return Ok(false) };
        Ok(match (expected, behaviour(&mut self.other_trial, &carried)?) {
            (Behaviour::IllTyped, Behaviour::IllTyped) => true,
            (Behaviour::Typed { ty, ending }, Behaviour::Typed { ty: other_ty, ending: other_ending }) => {
                (ty.is_none() || self.are_same(ty.as_ref(), other_ty.as_ref())?)
                    && self.end_alike(ending.as_ref(), other_ending.as_ref())?
            }
            _ => false,
        })
    }

    fn end_alike(&mut self, own: Option<&Ending>, other: Option<&Ending>) -> Tried<bool> {
        let (Some(own), Some(other)) = (own, other) else { return Ok(own.is_none()) };
        let lines = [own, other].map(|ending| ending.printed.as_deref().unwrap_or_default());
        let results_agree = match (&own.end, &other.end) {
            (End::Value(own), End::Value(other)) => self.are_same(own.result.as_ref(), other.result.as_ref())?,
            (End::Value(_), _) | (_, End::Value(_)) => false,
            _ => true,
        };
        Ok(results_agree && lines[0] == lines[1])
    }

    fn are_same(&mut self, own: Option<&Term>, other: Option<&Term>) -> Tried<bool> {
        let (Some(own), Some(other)) = (own, other) else { return Ok(own.is_none() && other.is_none()) };
        let Some(carried) = self.back.carried(other) else {
            return Ok(text(&self.reference.solution.rules, own) == text(&self.other.rules, other));
        };
        self.own_trial.begin();
        self.own_trial.are_equal(std::slice::from_ref(own), &[carried])
    }
}
