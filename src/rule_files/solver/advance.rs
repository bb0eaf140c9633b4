//! Takes a strand through the steps of its rule, as far as it can go without the answer to a premise.

use rustc_hash::FxHashSet;

use super::code::{Expression, Move, Set, Slot, Test};
use super::contexts;
use super::evaluate::{self, Valued, settled};
use super::output::Printed;
use super::strand::{
    Delay, Postponed, Premise, Resources, Resumption, Strand, is_known, is_known_set, is_ready, require,
};
use super::unknowns;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{ANY_SORT, SortId};
use crate::rule_files::terms::term::Term;
use crate::semantics::Result;

pub enum Pause {
    Fails,
    /// It needs an answer from this procedure, to what [`Strand::asked`] has.
    Asks(usize),
    /// Its goal is whole. What is still delayed needs something that the rule has left unknown.
    Concludes,
}

/// An answer to a premise.
pub struct Reply<'a> {
    pub parts: &'a [Term],
    /// Whatever its giver knows it by.
    pub id: usize,
    pub printed: Printed,
}

impl<'r> Strand<'r> {
    /// The other ways in which a step could have gone are added to `others`, the next to try last.
    pub fn advance(&mut self, others: &mut Vec<Self>, shared: &mut Resources<'r>) -> Result<Pause> {
        Ok(settled(self.take_steps(others, shared))?.unwrap_or(Pause::Fails))
    }

    fn take_steps(&mut self, others: &mut Vec<Self>, shared: &mut Resources<'r>) -> Valued<Pause> {
        while let Some(step) = self.clause.steps.get(self.step) {
            shared.budget.spend(2)?;
            self.build_contexts(Some(&step.test), shared)?;
            let next = match &step.test {
                Test::Ask { procedure, .. } => return self.ask(&step.test, shared).map(|()| Pause::Asks(*procedure)),
                test => self.take_step(test, others, shared)?,
            };
            self.update(shared)?;
            self.step = next;
        }
        self.conclude(shared)?;
        self.finish_growth(others, shared).map(|()| Pause::Concludes)
    }

    /// Gives the step to take next.
    fn take_step(&mut self, test: &'r Test, others: &mut Vec<Self>, shared: &mut Resources<'r>) -> Valued<usize> {
        let grammar = shared.grammar();
        test.expressions().into_iter().for_each(|expression| self.supply(expression, grammar));
        let has_unknowns = |strand: &Self| !test.expressions().iter().all(|part| is_known(part, &strand.slots));
        match test {
            Test::Match(value, pattern) => {
                let value = self.value(value, shared)?;
                self.fit(pattern, &value, shared)?;
            }
            Test::Same(slot, value) => {
                let value = self.value(value, shared)?;
                self.fill(*slot, &value, shared)?;
            }
            Test::Compare(Operation::Equal, left, right) if has_unknowns(self) => {
                let (left, right) = (self.value(left, shared)?, self.value(right, shared)?);
                self.unify(&left, &right, shared)?;
            }
            Test::Member { element, set: Set::Listed(members), is_wanted: true } if has_unknowns(self) => {
                let member = &members[self.choose(members.len(), others)?];
                let (element, member) = (self.value(element, shared)?, self.value(member, shared)?);
                self.unify(&element, &member, shared)?;
            }
            Test::Fresh(slot, sort, set) => self.outside(test, (*slot, *sort), set, others, shared)?,
            Test::Print(value) => {
                let line = self.value(value, shared)?;
                let line = shared.lines.line(line);
                self.printed = shared.lines.joined(self.printed, line);
            }
            Test::Move(Move::NewName(slot, sort)) => self.new_name(*slot, *sort, others, shared)?,
            Test::Move(Move::Instance(_) | Move::Generalise(..)) if shared.written.is_some() => {
                self.postpone(Postponed::Test(test));
            }
            Test::Move(step) => return self.make_move(step, others, shared),
            Test::Ask { .. } | Test::Differ(..) | Test::Compare(..) | Test::Member { .. } => {
                if !self.decide(test, &mut self.slots.clone(), shared)? {
                    self.postpone(Postponed::Test(test));
                }
            }
        }
        Ok(self.step + 1)
    }

    /// Gives whether enough is known to tell that `test` holds, and fails if it does not hold.
    fn decide(&mut self, test: &'r Test, slots: &mut [Option<Term>], shared: &mut Resources<'r>) -> Valued<bool> {
        let grammar = shared.grammar();
        let is_decided = match test {
            Test::Move(step) => return self.check_scheme(step, slots, shared),
            Test::Member { element, set, .. } => is_known(element, slots) && is_known_set(set, slots, shared)?,
            Test::Fresh(slot, _, set) => {
                let Some(name) = slots[*slot].as_ref().filter(|name| !name.has_unknowns) else { return Ok(false) };
                let is_decided = is_known_set(set, slots, shared)?;
                require(!is_decided || !evaluate::contains(grammar, set, name, slots, &mut shared.budget)?)?;
                return Ok(is_decided);
            }
            _ => test.expressions().iter().all(|part| is_known(part, slots)),
        };
        require(!is_decided || evaluate::holds(grammar, test, slots, &mut shared.budget)?)?;
        Ok(is_decided)
    }

    /// Does what was put off, as far as enough is now known. If that fails, the strand is left at its step.
    fn catch_up(&mut self, shared: &mut Resources<'r>) -> Valued<()> {
        let mut index = 0;
        while let Some(mut delay) = self.delays.get(index).cloned() {
            shared.budget.spend(2)?;
            match self.retry(&mut delay, shared) {
                Ok(false) => index += 1,
                Ok(true) => {
                    self.delays.remove(index);
                    self.update(shared)?;
                    index = 0;
                }
                Err(error) => {
                    self.step = delay.step;
                    self.slots = delay.slots;
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    fn retry(&mut self, delay: &mut Delay<'r>, shared: &mut Resources<'r>) -> Valued<bool> {
        match &delay.what {
            Postponed::Test(test) => self.decide(test, &mut delay.slots, shared),
            Postponed::Value(expression, result) if is_ready(expression, &delay.slots, shared)? => {
                let value = evaluate::value(shared.grammar(), expression, &delay.slots, &mut shared.budget)?;
                self.unify(result, &value, shared).map(|()| true)
            }
            Postponed::Value(..) => Ok(false),
        }
    }

    /// Which of `count` ways to take now. A copy is left in `others` to take the next.
    pub(super) fn choose(&mut self, count: usize, others: &mut Vec<Self>) -> Valued<usize> {
        let way = if let Some(Resumption::From(way)) = self.resumption.take() { way } else { 0 };
        require(way < count)?;
        if way + 1 < count {
            others.push(Self { resumption: Some(Resumption::From(way + 1)), ..self.clone() });
        }
        Ok(way)
    }

    /// The names and addresses of `sort` in a node that is being checked.
    fn offered(sort: SortId, shared: &Resources) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let parts = shared.written.iter().flatten().flat_map(Term::parts);
        let offered = parts.filter(|part| part.sorts >> sort & 1 == 1 && part.identity().is_some());
        offered.filter(|part| seen.insert(part.identity())).cloned().collect()
    }

    /// `a ∉ dom(σ)`, for a new `a`. A written node may have chosen any such.
    fn outside(
        &mut self,
        test: &'r Test,
        (slot, sort): (Slot, SortId),
        set: &Set,
        others: &mut Vec<Self>,
        shared: &mut Resources<'r>,
    ) -> Valued<()> {
        let grammar = shared.grammar();
        if self.slots[slot].as_ref().is_some_and(|name| !name.has_unknowns) {
            if !self.decide(test, &mut self.slots.clone(), shared)? {
                self.postpone(Postponed::Test(test));
            }
            return Ok(());
        }
        let mut slots = self.slots.clone();
        require(evaluate::holds(grammar, test, &mut slots, &mut shared.budget)?)?;
        let mut names = Vec::new();
        let preferred = shared.names.preferred.iter().filter(|name| name.sorts >> sort & 1 == 1).cloned();
        for name in Self::offered(sort, shared).into_iter().chain(preferred).collect::<Vec<_>>() {
            names.extend((!evaluate::contains(grammar, set, &name, &self.slots, &mut shared.budget)?).then_some(name));
        }
        names.extend(slots[slot].take());
        if shared.written.is_none() {
            names.truncate(1);
        }
        let name = &names[self.choose(names.len(), others)?];
        self.fill(slot, name, shared)
    }

    /// `α is fresh`. A written node may have chosen any name that the rule has not met so far.
    fn new_name(&mut self, slot: Slot, sort: SortId, others: &mut Vec<Self>, shared: &mut Resources<'r>) -> Valued<()> {
        let mut names = Self::offered(sort, shared);
        if !names.is_empty() {
            let inputs = &self.goal[..self.clause.inputs.len()];
            let families = self.families.iter().flat_map(|family| family.iter());
            let met = inputs.iter().chain(&self.slots).chain(families).flatten().flat_map(Term::parts);
            let met: FxHashSet<_> = met.map(|part| part.identity()).collect();
            names.retain(|name| !met.contains(&name.identity()));
        }
        names.extend(shared.names.next(shared.grammar(), sort));
        let name = &names[self.choose(names.len(), others)?];
        self.fill(slot, name, shared)
    }

    /// Builds the contexts that `test` uses; with none, all of them.
    fn build_contexts(&mut self, test: Option<&Test>, shared: &mut Resources) -> Valued<()> {
        let is_used = |slot: Slot| {
            test.is_none_or(|test| {
                let uses = |value: &&Expression| value.parts().any(|part| part.slot() == Some(slot));
                matches!(test, Test::Same(own, _) if *own == slot) || test.expressions().iter().any(uses)
            })
        };
        while let Some(at) = self.contexts.iter().position(|(slot, _)| is_used(*slot)) {
            let (slot, around) = self.contexts.remove(at);
            let context = contexts::context(shared.grammar(), &around, &mut shared.budget)?.ok_or(None)?;
            self.fill(slot, &context, shared)?;
        }
        Ok(())
    }

    fn ask(&mut self, test: &'r Test, shared: &mut Resources<'r>) -> Valued<()> {
        let Test::Ask { procedure, inputs, outputs } = test else { return Ok(()) };
        self.catch_up(shared)?;
        self.asked.clear();
        for input in inputs {
            let value = self.value(input, shared)?;
            self.asked.push(Some(value));
        }
        for output in outputs {
            let is_relation = shared.rules.procedures[*procedure].is_relation;
            let shape = if is_relation { self.shape(output, shared.grammar()) } else { None };
            self.asked.push(shape);
        }
        Ok(())
    }

    /// Takes an answer to what it has asked, and gives whether it can go on.
    pub fn accept(&mut self, reply: &Reply, shared: &mut Resources<'r>) -> Result<bool> {
        let Test::Ask { procedure, inputs, outputs } = &self.clause.steps[self.step].test else { return Ok(false) };
        let (grammar, mut parts) = (shared.grammar(), reply.parts.to_vec());
        self.unifier.count += unknowns::renumbered(grammar, parts.iter_mut(), self.unifier.count, &mut shared.budget)?;
        let is_judgment = !shared.rules.procedures[*procedure].is_function;
        if is_judgment && shared.keeps_premises {
            self.premises.push(Premise { step: self.step, parts: parts.clone(), answer: reply.id });
        }
        let mut take = || {
            for (asked, part) in self.asked.clone().iter().zip(&parts) {
                // What a search answers is an instance of what it was asked.
                let may_differ = |asked: &&Term| asked.has_unknowns || shared.written.is_some();
                if let Some(asked) = asked.as_ref().filter(may_differ) {
                    self.unify(asked, part, shared)?;
                }
            }
            outputs.iter().zip(&parts[inputs.len()..]).try_for_each(|(pattern, part)| self.fit(pattern, part, shared))
        };
        if settled(take())?.is_none() {
            self.unifier.forget();
            return Ok(false);
        }
        self.asked.clear();
        self.update(shared)?;
        self.printed = shared.lines.joined(self.printed, reply.printed);
        self.derived += usize::from(is_judgment);
        self.step += 1;
        Ok(true)
    }

    /// Goes on without an answer to what it has asked, as if any would do.
    pub fn assume(&mut self, id: usize, shared: &mut Resources<'r>) -> Result<bool> {
        let mut parts = Vec::new();
        for at in 0..self.asked.len() {
            parts.push(self.asked[at].clone().unwrap_or_else(|| self.unifier.unknown(shared.grammar(), ANY_SORT)));
        }
        self.accept(&Reply { parts: &parts, id, printed: None }, shared)
    }

    fn conclude(&mut self, shared: &mut Resources<'r>) -> Valued<()> {
        let (inputs, procedure) = (self.clause.inputs.len(), shared.rules.procedures.get(self.clause.procedure));
        self.build_contexts(None, shared)?;
        self.update(shared)?;
        self.catch_up(shared)?;
        self.asked.clear();
        for (at, output) in self.clause.outputs.iter().enumerate() {
            // What a rule builds in place of its subject comes from the same part of the program.
            let subject =
                procedure.filter(|own| own.product == Some(at)).and_then(|own| self.goal[own.subject].clone());
            let value = self.value(output, shared)?.at(subject.and_then(|subject| subject.origin()));
            self.asked.push(Some(value));
        }
        for (at, output) in self.asked.clone().into_iter().flatten().enumerate() {
            match self.goal[inputs + at].clone() {
                Some(wanted) => self.unify(&wanted, &output, shared)?,
                None => self.goal[inputs + at] = Some(output),
            }
        }
        self.update(shared)?;
        self.catch_up(shared)
    }
}
