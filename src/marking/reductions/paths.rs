//! Looks through every run of a relation, nearest states first.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::seek::Effort;
use crate::marking::compare::matching;
use crate::marking::position::Position;
use crate::semantics::{Addresses, Result, Rule, Tree};

/// The states that some run reaches, each once, and the steps between them.
pub struct Paths {
    waiting: VecDeque<(usize, Position)>,
    numbers: FxHashMap<u64, Vec<(usize, Position)>>,
    /// For each state, those that step to it and the rules that they use.
    sources: Vec<Vec<(usize, Vec<Rule>)>>,
}

impl Paths {
    pub fn from(start: &Position) -> Result<Self> {
        let mut paths = Self { waiting: VecDeque::new(), numbers: FxHashMap::default(), sources: Vec::new() };
        paths.number(start)?;
        Ok(paths)
    }

    fn number(&mut self, position: &Position) -> Result<usize> {
        let alike = self.numbers.entry(position.tree()?.fingerprint()).or_default();
        if let Some((number, _)) = alike.iter().find(|(_, other)| other.has_state_of(position)) {
            return Ok(*number);
        }
        let number = self.sources.len();
        alike.push((number, position.clone()));
        self.sources.push(Vec::new());
        self.waiting.push_back((number, position.clone()));
        Ok(number)
    }

    /// The next state with its number, once its steps have been noted.
    fn visit(&mut self, effort: &mut Effort) -> Result<Option<(usize, Position)>> {
        let Some((number, position)) = self.waiting.pop_front() else { return Ok(None) };
        for successor in position.successors()? {
            effort.spend_on_choice(successor.after.tree()?.nodes.len())?;
            let next = self.number(&successor.after)?;
            self.sources[next].push((number, successor.chain));
        }
        Ok(Some((number, position)))
    }

    /// The nearest state that `target` describes. Nothing if no run reaches one.
    pub fn find(
        &mut self,
        target: &Tree,
        addresses: &Addresses,
        effort: &mut Effort,
    ) -> Result<Option<(usize, Position, Addresses)>> {
        let mut looked_at = 0;
        loop {
            // A state is looked at when it is first seen, which saves taking the steps of a whole level.
            let unseen = self.waiting.iter().rev().take_while(|(number, _)| *number >= looked_at);
            let fits = |(number, position): &(usize, Position)| {
                matching(target, position, addresses).map(|addresses| (*number, position.clone(), addresses))
            };
            if let Some(found) = unseen.filter_map(fits).last() {
                return Ok(Some(found));
            }
            looked_at = self.sources.len();
            if self.visit(effort)?.is_none() {
                return Ok(None);
            }
        }
    }

    /// The rules of the steps seen so far that lie on a way to the state `number`.
    fn rules_towards(&self, number: usize) -> FxHashSet<Rule> {
        let mut rules = FxHashSet::default();
        let mut seen = FxHashSet::from_iter([number]);
        let mut pending = vec![number];
        while let Some(number) = pending.pop() {
            for (source, chain) in &self.sources[number] {
                rules.extend(chain);
                pending.extend(seen.insert(*source).then_some(*source));
            }
        }
        rules
    }

    /// The first of `names` that no way to the state `number` uses.
    pub fn unused<'n>(
        &mut self,
        number: usize,
        names: &[&'n str],
        is_meant: impl Fn(Rule, &str) -> bool,
        effort: &mut Effort,
    ) -> Result<Option<&'n str>> {
        loop {
            let rules = self.rules_towards(number);
            let unused = names.iter().copied().find(|name| !rules.iter().any(|&rule| is_meant(rule, name)));
            if unused.is_none() || self.waiting.is_empty() {
                return Ok(unused);
            }
            for _ in 0..self.sources.len() {
                self.visit(effort)?;
            }
        }
    }

    /// Whether every run ends. That is not so if some state leads back to itself, nor known if there are too many.
    pub fn all_end(mut self, effort: &mut Effort) -> bool {
        while !self.waiting.is_empty() {
            if self.visit(effort).is_err() {
                return false;
            }
        }
        let mut steps_left = vec![0usize; self.sources.len()];
        for (source, _) in self.sources.iter().flatten() {
            steps_left[*source] += 1;
        }
        let mut ending: Vec<usize> = (0..steps_left.len()).filter(|&number| steps_left[number] == 0).collect();
        while let Some(number) = ending.pop() {
            for (source, _) in &self.sources[number] {
                steps_left[*source] -= 1;
                ending.extend((steps_left[*source] == 0).then_some(*source));
            }
        }
        steps_left[0] == 0
    }
}
