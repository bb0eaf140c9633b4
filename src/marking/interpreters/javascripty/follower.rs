//! Our machine, with its states as terms. It can also go on from a state that a driver shows.

use rustc_hash::FxHashMap;

use super::edition::Edition;
use super::printed::error_of;
use super::source;
use super::term::{Form, Memory, Mode, Operator, State, Term};
use crate::marking::interpreters::reference::entry;
use crate::semantics::{Diagnostic, Limits, Machine, Result, Rule, RunContext, Silence, Span, ViewOptions};

pub struct Follower<'e> {
    edition: &'e Edition,
    limits: Limits,
    machine: Box<dyn Machine>,
    pub state: State,
    /// How many cells have been made. Ones that were collected are not in `state`.
    pub cells: usize,
    redex: Span,
    /// Most cells are the same from one state to the next.
    contents: FxHashMap<String, Term>,
}

/// A step that the rules give.
pub struct ExpectedStep {
    pub before: State,
    pub chain: Vec<Rule>,
    /// The index of the part that each rule of the chain but the last steps.
    pub path: Vec<usize>,
    pub printed: Option<String>,
    /// What a driver throws, if the step ends the run with an error.
    pub error: Option<&'static str>,
}

impl ExpectedStep {
    /// The term that each rule of the chain is about.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let mut path = self.path.iter();
        std::iter::successors(Some(&self.before.term), move |term| term.parts.get(*path.next()?))
    }

    pub fn redex(&self) -> &Term {
        self.terms().last().unwrap_or(&self.before.term)
    }
}

impl<'e> Follower<'e> {
    /// Makes the memory and the numbers that have no literal by a few statements, and runs those unseen.
    pub fn at(edition: &'e Edition, state: &State, limits: &Limits) -> Result<Self> {
        let text = source::program(&rebuilt(state), edition.lab);
        let mut machine = edition.language.session().start_unchecked(&entry(&text, limits))?;
        let mut printed = Vec::new();
        while printed.is_empty() && machine.step(&mut RunContext::new(*limits, &mut printed)).is_some() {}
        machine.step(&mut RunContext::new(*limits, &mut Silence));
        let (state, contents) = (State::without_memory(Form::Undefined.of([])), FxHashMap::default());
        let mut follower = Self { edition, limits: *limits, machine, state, cells: 0, redex: 0..0, contents };
        follower.read()?;
        Ok(follower)
    }

    fn read(&mut self) -> Result<()> {
        let view = self.machine.view(&ViewOptions { full_functions: true, ..ViewOptions::EXACT });
        let too_large = || Diagnostic::limit("a state is too large to compare");
        let mut memory = Memory::new();
        let mut contents = FxHashMap::default();
        for cell in view.memory.iter().flat_map(|memory| &memory.cells) {
            let known = contents.get(&cell.text).or_else(|| self.contents.get(&cell.text)).cloned();
            let term = known.or_else(|| self.edition.read_state(&format!("({})", cell.text))).ok_or_else(too_large)?;
            contents.insert(cell.text.clone(), term.clone());
            memory.insert(cell.address[1..].parse().map_err(|_| too_large())?, term);
        }
        self.state = State { term: self.edition.read_state(&view.term.text).ok_or_else(too_large)?, memory };
        self.cells = self.machine.inspector().cells_allocated() as usize;
        (self.redex, self.contents) = (view.redex.unwrap_or_default(), contents);
        Ok(())
    }

    pub fn has_value(&self) -> bool {
        matches!(self.machine.ending(), Some(Ok(())))
    }

    /// Nothing if the run is over, or stuck.
    pub fn step(&mut self) -> Result<Option<ExpectedStep>> {
        let mut printed = Vec::new();
        let Some(chain) = self.machine.step_with_chain(&mut RunContext::new(self.limits, &mut printed)) else {
            return match self.machine.ending() {
                Some(Err(error)) if error.fault == crate::semantics::Fault::Limit => Err(error.clone()),
                _ => Ok(None),
            };
        };
        let (mut term, mut path) = (&self.state.term, Vec::new());
        let holds_redex = |part: &Term| part.span.start < self.redex.end && self.redex.start < part.span.end;
        while let Some(index) = term.parts.iter().position(holds_redex).filter(|_| path.len() + 1 < chain.len()) {
            path.push(index);
            term = &term.parts[index];
        }
        let error = chain.last().and_then(|&rule| error_of(rule, self.edition.lab));
        let before = self.state.clone();
        if error.is_none() {
            self.read()?;
        }
        Ok(Some(ExpectedStep { before, chain, path, printed: printed.pop(), error }))
    }

    /// The rules by which an error climbs out, which no driver shows.
    pub fn remaining_rules(&mut self) -> Vec<Rule> {
        let mut silence = Silence;
        let mut context = RunContext::new(self.limits, &mut silence);
        std::iter::from_fn(|| self.machine.step(&mut context)).collect()
    }
}

fn cell_variable(address: usize) -> Term {
    Form::Variable(format!("$a{address}")).of([])
}

/// An expression that gives `number`, if no literal does.
pub fn computed(number: f64) -> Option<Term> {
    let literal = |number| Form::Number(number).of([]);
    let over_zero = |top| Form::Binary(Operator::Div).of([literal(top), literal(0.0)]);
    match number {
        _ if number.is_nan() => Some(over_zero(0.0)),
        f64::INFINITY => Some(over_zero(1.0)),
        _ if number.is_sign_negative() => Some(Form::Neg.of([computed(-number).unwrap_or_else(|| literal(-number))])),
        _ => None,
    }
}

/// The address that `term` is, or reads as a variable.
pub fn address_of(term: &Term) -> Option<usize> {
    match (&term.form, term.parts.first().map(|part| &part.form)) {
        (Form::Address(address), _) | (Form::Deref, Some(Form::Address(address))) => Some(*address),
        _ => None,
    }
}

/// A program that prints once, and is then one step from `state`.
fn rebuilt(state: &State) -> Term {
    let mut numbers: Vec<Term> = Vec::new();
    let mut named = |term: &Term| {
        term.replaced(&mut |term| match term.form {
            Form::Number(number) => {
                numbers.push(computed(number)?);
                Some(Form::Variable(format!("$n{}", numbers.len() - 1)).of([]))
            }
            _ => address_of(term).map(cell_variable),
        })
    };
    // Cells can point at later ones, so all are made before any is filled.
    let blank = || Form::Undefined.of([]);
    let (mut cells, mut effects) = (Vec::new(), Vec::new());
    for (&address, contents) in &state.memory {
        let name = format!("$a{address}");
        if let Form::Object(names) = &contents.form {
            let object = contents.form.clone().of(names.iter().map(|_| blank()).collect::<Vec<_>>());
            cells.push((Form::Declare(Mode::Const, name), object));
            let field = |name: &String| Form::Field(name.clone()).of([cell_variable(address)]);
            effects.extend(
                names.iter().zip(&contents.parts).map(|(name, value)| Form::Assign.of([field(name), named(value)])),
            );
        } else {
            cells.push((Form::Declare(Mode::Var, name), blank()));
            effects.push(Form::Assign.of([cell_variable(address), named(contents)]));
        }
    }
    effects.push(Form::Print.of([blank()]));
    let term = named(&state.term);
    let numbers = numbers
        .into_iter()
        .enumerate()
        .map(|(index, number)| (Form::Declare(Mode::Const, format!("$n{index}")), number));
    let statements =
        numbers.chain(cells).chain(effects.into_iter().map(|effect| (Form::Binary(Operator::Seq), effect)));
    statements.rfold(term, |rest, (form, first)| form.of([first, rest]))
}
