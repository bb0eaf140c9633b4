//! Our machine, with its states as trees. It can also go on from a state that a driver shows.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::dump::DEEPEST;
use super::edition::Edition;
use super::nodes::Term;
use super::source::{self, Writer};
use super::state::State;
use crate::lang::javascripty_trees::Construct;
use crate::marking::interpreters::reference::entry;
use crate::semantics::{Answer, Diagnostic, Fault, Limits, Machine, Result, Rule, RunContext, Silence, Tree};

pub struct Follower<'e> {
    edition: &'e Edition,
    limits: Limits,
    machine: Box<dyn Machine>,
    pub state: Rc<State>,
}

/// A step that the rules give.
pub struct ExpectedStep {
    pub before: Rc<State>,
    pub chain: Vec<Rule>,
    /// The index of the part that each rule of the chain but the last steps.
    pub path: Vec<usize>,
    pub printed: Option<String>,
    /// What a driver throws, if the step ends the run with an error.
    pub error: Option<&'static str>,
}

impl ExpectedStep {
    /// The term that each rule of the chain is about.
    pub fn terms(&self) -> Vec<Term<'_>> {
        let mut path = self.path.iter();
        std::iter::successors(Some(self.before.term()), |term| term.parts().get(*path.next()?).copied()).collect()
    }

    pub fn redex(&self) -> Term<'_> {
        self.terms().pop().unwrap_or(self.before.term())
    }

    /// How far down the chain `got` keeps all that the Search rules leave alone, and the part of it at that level.
    pub fn divergence<'t>(&'t self, mut got: Term<'t>) -> (usize, Term<'t>) {
        for (level, (term, &index)) in self.terms().into_iter().zip(&self.path).enumerate() {
            match term.counterpart(index, got) {
                Some(inner) => got = inner,
                None => return (level, got),
            }
        }
        (self.path.len(), got)
    }
}

impl<'e> Follower<'e> {
    /// Makes the memory and the numbers that have no literal by a few statements, and runs those unseen.
    pub fn at(edition: &'e Edition, state: &State, limits: &Limits) -> Result<Self> {
        let mut machine = edition.language.session().start_unchecked(&entry(&rebuilt(state, edition), limits))?;
        let mut printed = Vec::new();
        while printed.is_empty() && machine.step(&mut RunContext::new(*limits, &mut printed)).is_some() {}
        machine.step(&mut RunContext::new(*limits, &mut Silence));
        Ok(Self { edition, limits: *limits, state: state_of(&*machine)?, machine })
    }

    /// How many cells have been made. Ones that were collected are not in the state.
    pub fn cells(&self) -> usize {
        self.machine.inspector().cells_allocated() as usize
    }

    /// The value that the run has ended in, as we print it.
    pub fn value(&self) -> String {
        self.machine.answer(Answer::BUDGET).value.unwrap_or_default()
    }

    pub fn has_value(&self) -> bool {
        matches!(self.machine.ending(), Some(Ok(())))
    }

    /// Nothing if the run is over, or stuck.
    pub fn step(&mut self) -> Result<Option<ExpectedStep>> {
        let mut printed = Vec::new();
        let Some(chain) = self.machine.step_with_chain(&mut RunContext::new(self.limits, &mut printed)) else {
            return match self.machine.ending() {
                Some(Err(error)) if error.fault == Fault::Limit => Err(error.clone()),
                _ => Ok(None),
            };
        };
        let before = Rc::clone(&self.state);
        let path = path_to_redex(&before, chain.len() - 1);
        let error = chain.last().and_then(|&rule| self.edition.error_of(rule));
        if error.is_none() {
            self.state = state_of(&*self.machine)?;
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

fn state_of(machine: &dyn Machine) -> Result<Rc<State>> {
    // A step can double the depth of a dump, and no more.
    let tree = machine.whole_tree().filter(|tree| depth(tree) <= 3 * DEEPEST);
    tree.map(|tree| Rc::new(State::new(tree))).ok_or_else(|| Diagnostic::limit("a state is too large to compare"))
}

fn depth(tree: &Tree) -> usize {
    let mut depths: Vec<usize> = Vec::with_capacity(tree.nodes.len());
    for node in &tree.nodes {
        depths.push(1 + node.children.iter().map(|&child| depths[child]).max().unwrap_or(0));
    }
    depths.last().copied().unwrap_or(0)
}

/// Which part to take at each level, for at most `levels`, on the way to the redex.
fn path_to_redex(state: &State, levels: usize) -> Vec<usize> {
    let mut holds_redex: Vec<bool> = Vec::with_capacity(state.tree.nodes.len());
    for (id, node) in state.tree.nodes.iter().enumerate() {
        holds_redex.push(state.tree.redex == Some(id) || node.children.iter().any(|&child| holds_redex[child]));
    }
    let mut path = Vec::new();
    let mut parts = state.term().parts();
    while let Some(index) = parts.iter().position(|part| holds_redex[part.id()]).filter(|_| path.len() < levels) {
        path.push(index);
        parts = parts[index].parts();
    }
    path
}

/// A program that prints once, and is then one step from `state`.
fn rebuilt(state: &State, edition: &Edition) -> String {
    let computed = |term: Term| match term.construct() {
        Construct::Number(number) => source::computed(number).map(|text| (format!("$n{}", number.to_bits()), text)),
        _ => None,
    };
    let spell = |term: Term| {
        computed(term).map(|(name, _)| name).or_else(|| term.address().map(|address| format!("$a{address}")))
    };
    let mut writer = Writer::for_us(state, edition.lab).spelling(&spell);
    for (name, text) in state.all().filter_map(computed).collect::<BTreeSet<_>>() {
        writer.text(&format!("const {name} = {text}; "));
    }
    // Cells can point at later ones, so all are made before any is filled.
    for (address, contents) in state.memory() {
        if contents.construct() == Construct::Object {
            let fields: Vec<String> = contents.field_names().iter().map(|name| format!("{name}: undefined")).collect();
            writer.text(&format!("const $a{address} = {{{}}}; ", fields.join(", ")));
        } else {
            writer.text(&format!("var $a{address} = undefined; "));
        }
    }
    for (address, contents) in state.memory() {
        if contents.construct() == Construct::Object {
            for (name, value) in contents.field_names().into_iter().zip(contents.parts()) {
                writer.statement(&format!("$a{address}.{name} = "), value);
            }
        } else {
            writer.statement(&format!("$a{address} = "), contents);
        }
    }
    writer.text("console.log(undefined); ");
    writer.finish(state.term())
}
