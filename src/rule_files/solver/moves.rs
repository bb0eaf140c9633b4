//! The steps of a strand that go through sequences and take contexts apart.

use std::cell::Cell;
use std::rc::Rc;

use super::code::{Absence, Family, Move, Pattern, Position, Shape, Slot, Test};
use super::contexts::Splits;
use super::evaluate::Valued;
use super::strand::{Growth, Resources, Resumption, Strand, require};
use crate::rule_files::terms::grammar::{ANY_SORT, Alternative, Grammar, SortId};
use crate::rule_files::terms::term::{Data, Kind, Name, Term};

/// A number that is small enough to be an index.
fn whole_number(term: &Term) -> Option<i64> {
    match &term.data {
        Data::Integer(number) => i32::try_from(&**number).ok().map(i64::from),
        Data::Float(number) => (number.fract() == 0.0 && number.abs() < 1e9).then_some(*number as i64),
        _ => None,
    }
}

impl<'r> Strand<'r> {
    /// Gives the step to take next.
    pub(super) fn make_move(
        &mut self,
        step: &'r Move,
        others: &mut Vec<Self>,
        shared: &mut Resources<'r>,
    ) -> Valued<usize> {
        match step {
            // A node that is checked is read from its premises down, so that a slip is blamed where it is.
            Move::Expect(_) if shared.written.is_some() => {}
            Move::Expect(patterns) => {
                let outputs = self.goal[self.clause.inputs.len()..].to_vec();
                for (pattern, output) in patterns.iter().zip(&outputs) {
                    output.iter().try_for_each(|output| self.expect(pattern, output, shared))?;
                }
            }
            Move::Guard { slot, end } if self.slots[*slot].as_ref().is_none_or(|term| term.has_unknowns) => {
                return Ok(*end);
            }
            Move::Guard { .. } | Move::NewName(..) => {}
            Move::Assign(slot, value) => self.slots[*slot] = Some(self.value(value, shared)?),
            &Move::Split { whole, sort, context, inner } => {
                self.split(whole, sort, [context, inner], others, shared)?
            }
            Move::Spread { list, form, cells, count, length } => {
                let length = length.as_ref().map(|length| self.index(length)).transpose()?;
                self.complete(*list, *form, length, others, shared)?;
                let list = self.slots[*list].clone().ok_or(None)?;
                let mut own: Vec<Option<Term>> =
                    shared.grammar().cells(&list).cloned().map(Some).chain([None]).collect();
                shared.budget.spend(own.len() / 4)?;
                own.reverse();
                self.letters[*count] = Some(own.len() as i64 - 1);
                self.families[*cells] = Rc::new(own);
            }
            Move::Solve(letter, value) => {
                let value = value.value(&self.letters).ok_or(None)?;
                // The letter that counts a list has its value already. Any other is new in each round of a loop.
                let is_count =
                    self.clause.moves().any(|step| matches!(step, Move::Spread { count, .. } if count == letter));
                require(!is_count || self.letters[*letter] == Some(value))?;
                self.letters[*letter] = Some(value);
            }
            Move::Choose(letter, range) => {
                let [from, to] = self.ends(range)?;
                let way = self.choose(usize::try_from(to - from + 1).unwrap_or(0), others)?;
                self.letters[*letter] = Some(from + way as i64);
            }
            Move::Each { letter, range, locals, end } => {
                let [from, to] = self.ends(range)?;
                self.letters[*letter] =
                    Some(self.letters[*letter].map_or(from, |last| last + 1)).filter(|&next| next <= to);
                if self.letters[*letter].is_none() {
                    return Ok(*end);
                }
                locals.iter().for_each(|&slot| self.slots[slot] = None);
            }
            Move::Number(letter, slot) => match &self.slots[*slot] {
                Some(number) => self.letters[*letter] = Some(whole_number(number).ok_or(None)?),
                None => {
                    self.slots[*slot] = Some(shared.grammar().number(self.index(&Position::letter(*letter))? as u32))
                }
            },
            Move::Again(start) => return Ok(*start),
            Move::Get { family, at, slot, absence } => {
                let at = self.index(at)?;
                self.slots[*slot] = self.families[*family].get(at).cloned().flatten();
                if self.slots[*slot].is_none() && *absence == Absence::Invented {
                    self.slots[*slot] = Some(self.unifier.unknown(shared.grammar(), self.clause.sorts[*slot]));
                    self.put(*family, at, *slot, shared)?;
                }
                require(self.slots[*slot].is_some() || *absence == Absence::Ignored)?;
            }
            Move::Put { family, at, slot } => self.put(*family, self.index(at)?, *slot, shared)?,
            Move::Instance([ty, scheme]) => {
                let (ty, scheme) = (self.value(ty, shared)?, self.value(scheme, shared)?);
                self.instantiate(&ty, &scheme, shared)?;
            }
            Move::Generalise(sort, [scheme, ty, context]) => {
                let parts = [self.value(scheme, shared)?, self.value(ty, shared)?, self.value(context, shared)?];
                self.generalise(*sort, &parts, shared)?;
            }
        }
        Ok(self.step + 1)
    }

    fn index(&self, position: &Position) -> Valued<usize> {
        position.value(&self.letters).and_then(|index| usize::try_from(index).ok()).ok_or(None)
    }

    fn ends(&self, [from, to]: &[Position; 2]) -> Valued<[i64; 2]> {
        Ok([from.value(&self.letters).ok_or(None)?, to.value(&self.letters).ok_or(None)?])
    }

    fn put(&mut self, family: Family, at: usize, slot: Slot, shared: &mut Resources) -> Valued<()> {
        let term = self.slots[slot].clone().ok_or(None)?;
        if let Some(known) = self.families[family].get(at).cloned().flatten() {
            return self.unify(&known, &term, shared);
        }
        if Rc::strong_count(&self.families[family]) > 1 {
            shared.budget.spend(self.families[family].len() / 8)?;
        }
        let members = Rc::make_mut(&mut self.families[family]);
        members.resize(members.len().max(at + 1), None);
        members[at] = Some(term);
        Ok(())
    }

    /// Matches what is known of `term`, and leaves its unknowns as they are.
    fn expect(&mut self, pattern: &Pattern, term: &Term, shared: &mut Resources) -> Valued<()> {
        match pattern.shape {
            Shape::Form(kind) if term.unknown().is_none() => {
                require(kind == term.kind())?;
                pattern.kids.iter().zip(term.kids()).try_for_each(|(pattern, kid)| self.expect(pattern, kid, shared))
            }
            _ => self.fit(pattern, term, shared),
        }
    }

    fn split(
        &mut self,
        whole: Slot,
        sort: SortId,
        [context, inner]: [Slot; 2],
        others: &mut Vec<Self>,
        shared: &mut Resources,
    ) -> Valued<()> {
        let whole = self.slots[whole].clone().ok_or(None)?;
        shared.is_shortened |= whole.has_unknowns;
        let mut splits = match self.resumption.take() {
            Some(Resumption::Splits(splits)) => splits,
            _ => Splits::new(whole, sort),
        };
        // A search would go round for ever on the empty context, and a tree gains nothing by it.
        let may_be_empty = !self.clause.is_context_rule();
        let (around, part) = loop {
            let (around, part) = splits.next(shared.grammar(), &mut shared.budget)?.ok_or(None)?;
            if may_be_empty || !around.is_empty() {
                break (around, part);
            }
        };
        if !splits.is_empty() {
            others.push(Self { resumption: Some(Resumption::Splits(splits)), ..self.clone() });
        }
        self.contexts.push((context, around));
        self.slots[inner] = Some(part);
        Ok(())
    }

    /// Whether the rule does nothing with the list in hand but say something of each item, and each item has a label.
    /// If that holds of a list, it holds of the list without its last item.
    fn is_judged_by_items(&self, kind: Kind, grammar: &Grammar) -> bool {
        let mut later = self.clause.steps[self.step + 1..].iter().map(|step| &step.test);
        let Some(&Test::Move(Move::Solve(length, _))) = later.next() else { return false };
        let is_free = |position: &Position| position.letters.iter().all(|&(letter, _)| letter != length);
        let is_indifferent = |test: &Test| match test {
            Test::Move(Move::Each { range: [from, _], .. }) => is_free(from),
            Test::Move(Move::Choose(_, range)) => range.iter().all(is_free),
            Test::Move(Move::Solve(_, at) | Move::Get { at, .. } | Move::Put { at, .. }) => is_free(at),
            _ => true,
        };
        let has_label = |each: &Alternative| {
            let first = each
                .holes
                .iter()
                .enumerate()
                .find(|(hole, _)| grammar.forms[kind].list.is_some_and(|list| list.older != *hole));
            let is_name = |own: &Alternative| grammar.forms[own.kind].is_name;
            each.holes.len() > 2 && first.is_some_and(|(_, &sort)| grammar.sorts[sort].alternatives.iter().all(is_name))
        };
        let own = grammar.sorts.iter().flat_map(|sort| &sort.alternatives).find(|each| each.kind == kind);
        let builds = self.clause.moves().any(|step| matches!(step, Move::Assign(_, value) if value.slot().is_none()));
        self.growth.is_none()
            && self.clause.outputs.is_empty()
            && !builds
            && own.is_some_and(has_label)
            && later.skip(1).all(is_indifferent)
    }

    /// How many items to give the list in `slot` now. One more is tried only once the rule has held of this many.
    fn grow(&mut self, list: Slot) -> usize {
        let length = if let Some(Resumption::From(length)) = self.resumption.take() { length } else { 0 };
        let longer = Self { resumption: Some(Resumption::From(length + 1)), ..self.clone() };
        self.growth = Some(Rc::new(Growth { list, longer, is_begun: Cell::new(false) }));
        length
    }

    /// Fails if a list that the strand has made up has one label twice; and otherwise lets the list grow.
    pub(super) fn finish_growth(&mut self, others: &mut Vec<Self>, shared: &mut Resources) -> Valued<()> {
        let Some(growth) = self.growth.take() else { return Ok(()) };
        let (grammar, list) = (shared.grammar(), self.slots[growth.list].as_ref().ok_or(None)?);
        let label = |cell: &Term| cell.kids()[usize::from(grammar.forms[cell.kind()].list?.older == 0)].name();
        let labels: Vec<Option<Name>> = grammar.cells(list).map(label).collect();
        let known: Vec<Name> = labels.iter().flatten().copied().collect();
        require(known.iter().enumerate().all(|(at, label)| !known[..at].contains(label)))?;
        if known.len() < labels.len() && labels.len() >= shared.longest {
            shared.is_shortened = true;
        } else if !growth.is_begun.replace(true) {
            others.push(growth.longer.clone());
        }
        Ok(())
    }

    /// Gives a list whose start is unknown some unknown items there: enough for its `length`, or else each number in turn.
    fn complete(
        &mut self,
        slot: Slot,
        kind: Kind,
        length: Option<usize>,
        others: &mut Vec<Self>,
        shared: &mut Resources,
    ) -> Valued<()> {
        let grammar = shared.grammar();
        let (list, form) = (self.slots[slot].clone().ok_or(None)?, grammar.forms[kind].list.ok_or(None)?);
        let (mut start, mut known) = (&list, 0);
        while start.kind() == kind {
            start = &start.kids()[form.older];
            known += 1;
        }
        if start.unknown().is_none() {
            return require(start.kind() == form.nil);
        }
        let missing = match length {
            Some(length) => length.checked_sub(known).ok_or(None)?,
            None if self.is_judged_by_items(kind, shared.grammar()) => self.grow(slot),
            None => {
                let missing = self.choose(shared.longest + 1, others)?;
                shared.is_shortened |= missing == shared.longest;
                missing
            }
        };
        let mut items = grammar.node(form.nil, Data::Nothing);
        for _ in 0..missing {
            let mut kids: Vec<Term> =
                grammar.forms[kind].binders.iter().map(|_| self.unifier.unknown(grammar, ANY_SORT)).collect();
            kids[form.older] = items;
            items = grammar.node(kind, Data::of(&kids));
        }
        self.unify(start, &items, shared)?;
        Ok(self.update(shared)?)
    }
}
