//! Compiles `t1, …, tn`, `tj`, `for each i` and `some j` to loops and choices over families of terms.

use super::Compiler;
use crate::rule_files::reader::lines::{Index, Meaning, Phrase};
use crate::rule_files::solver::code::{
    Absence, Code, Expression, Family, Letter, Move, Pattern, Position, Shape, Slot, Test,
};
use crate::rule_files::terms::grammar::{INTERNAL, NUMBER};
use crate::rule_files::terms::term::{Data, Kind};
use crate::semantics::{Diagnostic, Result, Span};

type Range = [Position; 2];

fn is_segment(phrase: &Phrase) -> bool {
    matches!(phrase.meaning, Meaning::Item { .. } | Meaning::Run { .. })
}

fn length([from, to]: &Range) -> Position {
    to.plus(from, -1).shifted(1)
}

impl Compiler<'_> {
    fn add_move(&mut self, step: Move, span: &Span) {
        self.add(Test::Move(step), span);
    }

    fn new_letter(&mut self) -> Letter {
        self.indices.letter_count += 1;
        self.indices.letter_count - 1
    }

    fn new_family(&mut self) -> Family {
        self.indices.family_count += 1;
        self.indices.family_count - 1
    }

    pub(super) fn is_known(&self, index: Index) -> bool {
        index.letter.is_none_or(|letter| self.indices.letters.contains_key(&letter))
    }

    /// Nothing if its letter has no value.
    fn position(&self, index: Index) -> Option<Position> {
        match index.letter {
            Some(letter) => Some(Position::letter(*self.indices.letters.get(&letter)?).shifted(index.offset)),
            None => Some(Position::constant(index.offset)),
        }
    }

    fn range(&self, ends: [Index; 2], span: &Span) -> Result<Range> {
        let position = |index: Index| {
            self.position(index).ok_or_else(|| {
                let letter = index.letter.unwrap_or_default();
                let error = self.text.mistake_at(span, format!("nothing says what `{letter}` is here"));
                error.hint("an index gets its value from a sequence that the rule has matched; use that one's letter")
            })
        };
        Ok([position(ends[0])?, position(ends[1])?])
    }

    /// The steps that `body` adds, once for each value of the letter that it is given.
    fn repeat(&mut self, range: Range, span: &Span, body: impl FnOnce(&mut Self, Letter) -> Result<()>) -> Result<()> {
        let (letter, start) = (self.new_letter(), self.steps.len());
        let (first_slot, letters) = (self.sorts.len(), self.indices.letters.clone());
        self.add_move(Move::Again(start), span);
        self.indices.loops.push((letter, range.clone()));
        body(self, letter)?;
        self.indices.loops.pop();
        self.indices.letters = letters;
        self.add_move(Move::Again(start), span);
        // A metavariable with no index is the same in every round.
        let is_local = |slot: &Slot| self.variables.values().all(|(own, _)| own != slot);
        let locals = (first_slot..self.sorts.len()).filter(is_local).collect();
        self.steps[start].test = Test::Move(Move::Each { letter, range, locals, end: self.steps.len() });
        Ok(())
    }

    /// The same, for the items of `a1, …, an`.
    fn run(&mut self, range: Range, span: &Span, body: impl FnOnce(&mut Self, Letter) -> Result<()>) -> Result<()> {
        self.repeat(range, span, |compiler, letter| {
            let outer = compiler.indices.run.replace(letter);
            body(compiler, letter)?;
            compiler.indices.run = outer;
            Ok(())
        })
    }

    /// `for each i` or `some j`, with its premises.
    pub(in crate::rule_files::reader) fn quantified(
        &mut self,
        premise: &Phrase,
        (name, ends): (char, Option<[Index; 2]>),
        inputs_of: &dyn Fn(usize) -> usize,
    ) -> Result<()> {
        let range = match ends {
            Some(ends) => self.range(ends, &premise.span)?,
            None => self.range_of(name, premise)?,
        };
        let body = |compiler: &mut Self, letter: Letter| {
            compiler.indices.letters.insert(name, letter);
            premise.kids.iter().try_for_each(|kid| compiler.premise(kid, inputs_of))
        };
        if matches!(premise.meaning, Meaning::Each { .. }) {
            return self.repeat(range, &premise.span, body);
        }
        let letter = self.new_letter();
        self.add_move(Move::Choose(letter, range), &premise.span);
        body(self, letter)
    }

    /// The values of the letter `name` for which the first family that it indexes in `premise` has a member.
    fn range_of(&self, name: char, premise: &Phrase) -> Result<Range> {
        let range = premise.parts().find_map(|part| {
            let Meaning::Member { family, index: Some(index), .. } = &part.meaning else { return None };
            let (_, range) = self.indices.families.get(family).filter(|_| index.letter == Some(name))?;
            Some(range.clone().map(|end| end.shifted(-index.offset)))
        });
        range.ok_or_else(|| {
            let error = self.text.mistake_at(&premise.span, format!("nothing says what `{name}` ranges over"));
            error.hint(format!("use it as the index of a sequence that the rule has matched, as in `t{name}`"))
        })
    }

    pub(super) fn without_family(&self, member: &Phrase) -> Diagnostic {
        let message =
            format!("{} is an item of a sequence, but the rule has matched no such sequence", self.written(member));
        self.text.mistake_at(&member.span, message).hint(
            "a sequence gets its items from the conclusion's inputs, a premise's outputs, or premises under `for each i`",
        )
    }

    /// Where a member is in its family. A new letter takes each value in turn.
    fn place(&mut self, member: &Phrase) -> Result<Option<Position>> {
        let Meaning::Member { family, index, .. } = &member.meaning else { return Ok(None) };
        let Some(index) = *index else { return Ok(self.indices.run.map(Position::letter)) };
        if let (Some(name), false) = (index.letter, self.is_known(index))
            && self.indices.families.contains_key(family)
        {
            let (letter, range) = (self.new_letter(), self.range_of(name, member)?);
            self.indices.letters.insert(name, letter);
            // In `{v1, …, vn}.j → vj` the index is a number of the language.
            let step = match self.variables.get(&name.to_string()).filter(|_| self.is_number(name)) {
                Some(&(slot, _)) => Move::Number(letter, slot),
                None => Move::Choose(letter, range),
            };
            self.add_move(step, &member.span);
        }
        Ok(self.position(index))
    }

    fn is_number(&self, name: char) -> bool {
        self.grammar.sort_of(&name.to_string()).is_some_and(|sort| self.grammar.sorts[sort].has(NUMBER))
    }

    /// The value of an index, if a metavariable for numbers that has no value of its own is spelt as it is.
    pub(super) fn index_as_number(&mut self, variable: &Phrase) -> Option<Expression> {
        let name: char = variable.variable()?.parse().ok().filter(|&name| self.is_number(name))?;
        let (letter, slot) = (*self.indices.letters.get(&name)?, self.slot());
        self.add_move(Move::Number(letter, slot), &variable.span);
        Some(Expression::of(Code::Slot(slot)))
    }

    /// The family called `name`, which is to have a member `at` a place.
    fn family(&mut self, name: &str, at: &Position) -> Family {
        let around = self.indices.loops.iter().rfind(|(letter, _)| at.letters == [(*letter, 1)]);
        let range = match around {
            Some((_, range)) => range.clone().map(|end| end.shifted(at.constant)),
            None => [at.clone(), at.clone()],
        };
        if let Some((family, known)) = self.indices.families.get_mut(name) {
            if known[1].shifted(1) == range[0] {
                known[1] = range[1].clone();
            }
            return *family;
        }
        let family = self.new_family();
        self.indices.families.insert(name.to_owned(), (family, range));
        family
    }

    /// The value of `tj`.
    pub(super) fn member(&mut self, member: &Phrase) -> Result<Expression> {
        let Meaning::Member { family, sort, .. } = &member.meaning else { return Err(self.without_family(member)) };
        let has_family = self.is_relation || self.indices.families.contains_key(family);
        let at = self.place(member)?.filter(|_| has_family).ok_or_else(|| self.without_family(member))?;
        let is_open = self.is_relation && (at.letters.iter()).any(|(own, _)| self.is_looping(*own));
        let is_new = !self.indices.families.contains_key(family);
        let absence = if is_open || is_new { Absence::Invented } else { Absence::Fails };
        let family = self.indices.families.get(family).map(|(own, _)| *own).unwrap_or_else(|| self.family(family, &at));
        let slot = self.slot_of(1 << sort);
        self.add_move(Move::Get { family, at, slot, absence }, &member.span);
        Ok(Expression::of(Code::Slot(slot)))
    }

    fn is_looping(&self, letter: Letter) -> bool {
        self.indices.loops.iter().any(|(own, _)| *own == letter)
    }

    /// Puts a member in `slot` if it has a value already, so that a relation can be told it.
    pub(in crate::rule_files::reader) fn peek(&mut self, slot: Slot, member: &Phrase) {
        if let Meaning::Member { family, index: Some(index), .. } = &member.meaning
            && let Some((&(family, _), at)) = self.indices.families.get(family).zip(self.position(*index))
        {
            self.add_move(Move::Get { family, at, slot, absence: Absence::Ignored }, &member.span);
        }
    }

    /// Matches what is in `slot` against `tj`. Only an item of a sequence adds to a family that is there at a fixed place.
    pub(super) fn match_member(&mut self, slot: Slot, member: &Phrase, is_item: bool) -> Result<()> {
        let Meaning::Member { family: name, .. } = &member.meaning else { return Ok(()) };
        let Some(at) = self.place(member)? else {
            self.indices.waiting.push((slot, member.clone()));
            return Ok(());
        };
        if !is_item && self.indices.loops.is_empty() && !self.is_relation && self.indices.families.contains_key(name) {
            let value = self.member(member)?;
            self.add(Test::Same(slot, value), &member.span);
        } else {
            let family = self.family(name, &at);
            self.add_move(Move::Put { family, at, slot }, &member.span);
        }
        Ok(())
    }

    pub(super) fn place_waiting_members(&mut self) -> Result<()> {
        let waiting = std::mem::take(&mut self.indices.waiting);
        waiting.iter().try_for_each(|(slot, member)| self.match_member(*slot, member, false))
    }

    /// Whether a sequence is a whole list, and so can be a pattern.
    pub(super) fn can_take_apart(&self, form: Kind, sequence: &Phrase) -> bool {
        let form = &self.grammar.forms[form];
        form.list.is_some() && form.map.is_none() && sequence.kids.iter().all(is_segment)
    }

    /// Whether a sequence has a length that is known, and is made of families alone.
    pub(super) fn is_measured(&self, form: Kind, sequence: &Phrase) -> bool {
        let is_plain = |part: &Phrase| match part.meaning {
            Meaning::Run { from, to } => self.is_known(from) && self.is_known(to),
            Meaning::Member { index, .. } => index.is_none_or(|index| self.is_known(index)),
            Meaning::Item { .. } => true,
            _ => false,
        };
        let has_binders = self.grammar.forms[form].binder_holes != 0;
        self.can_take_apart(form, sequence)
            && !has_binders
            && sequence.kids.iter().flat_map(Phrase::parts).all(is_plain)
    }

    /// Matches the list in `list` against a sequence.
    pub(super) fn match_sequence(&mut self, list: Slot, form: Kind, sequence: &Phrase) -> Result<()> {
        let (cells, count) = (self.new_family(), self.new_letter());
        let ranges = self.measure(sequence, |length| Move::Spread { list, form, cells, count, length }, count)?;
        let mut next = Position::constant(1);
        for (segment, range) in sequence.kids.iter().zip(ranges) {
            let Some(range) = range else {
                self.match_item(form, segment, cells, next.clone())?;
                next = next.shifted(1);
                continue;
            };
            let shift = next.plus(&range[0], -1);
            next = next.plus(&length(&range), 1);
            self.run(range, &segment.span, |compiler, letter| {
                compiler.match_item(form, segment, cells, Position::letter(letter).plus(&shift, 1))
            })?;
        }
        Ok(())
    }

    /// Adds the step that `spread` makes of the length, if that is known, and those that give the sequence's new
    /// letters their values. Gives the range of each segment that is a run.
    fn measure(
        &mut self,
        sequence: &Phrase,
        spread: impl FnOnce(Option<Position>) -> Move,
        count: Letter,
    ) -> Result<Vec<Option<Range>>> {
        let (mut ranges, mut new) = (Vec::new(), Vec::new());
        let mut total = Position::default();
        for segment in &sequence.kids {
            let Meaning::Run { from, to } = segment.meaning else {
                total = total.shifted(1);
                ranges.push(None);
                continue;
            };
            for name in [from, to].into_iter().filter_map(|index| index.letter) {
                if !self.indices.letters.contains_key(&name) {
                    new.push(self.new_letter());
                    self.indices.letters.insert(name, self.indices.letter_count - 1);
                }
            }
            let range = self.range([from, to], &segment.span)?;
            total = total.plus(&length(&range), 1);
            ranges.push(Some(range));
        }
        let open = |sum: &Position, new: &[Letter]| -> Vec<(Letter, i64)> {
            sum.letters.iter().copied().filter(|(letter, _)| new.contains(letter)).collect()
        };
        let span = &sequence.span;
        self.add_move(spread(open(&total, &new).is_empty().then(|| total.clone())), span);
        while !new.is_empty() {
            let all = Position::letter(count);
            let mut lengths = ranges.iter().flatten().map(length);
            let (letter, step) = if let [(letter, 1)] = open(&total, &new)[..] {
                (letter, Move::Solve(letter, all.plus(&total, -1).plus(&Position::letter(letter), 1)))
            } else if let Some((letter, own)) = lengths.find_map(|own| match open(&own, &new)[..] {
                [(letter, 1)] => Some((letter, own)),
                _ => None,
            }) {
                let least = Position::letter(letter).plus(&own, -1);
                (letter, Move::Choose(letter, [least.clone(), least.plus(&all, 1)]))
            } else {
                let error = self.text.mistake_at(span, "nothing says at which index this sequence starts");
                return Err(error.hint("start it at a number, as in `t1, …, tn`"));
            };
            new.retain(|&other| other != letter);
            self.add_move(step, span);
        }
        self.add_move(Move::Solve(count, total), span);
        Ok(ranges)
    }

    /// Matches the item `at` a place among `cells` against the holes of a segment.
    fn match_item(&mut self, form: Kind, segment: &Phrase, cells: Family, at: Position) -> Result<()> {
        let (slot, span) = (self.slot(), &segment.span);
        self.add_move(Move::Get { family: cells, at, slot, absence: Absence::Fails }, span);
        let mut known = Vec::new();
        let mut kids = self.bound_next(|compiler| compiler.patterns(&segment.kids, &mut known))?;
        let older = self.grammar.forms[form].list.map_or(0, |list| list.older);
        kids.insert(older, Pattern { shape: Shape::Anything, kids: Vec::new(), span: span.clone() });
        let item = Pattern { shape: Shape::Form(form), kids, span: span.clone() };
        self.add(Test::Match(Expression::of(Code::Slot(slot)), item), span);
        for (slot, member) in known.extract_if(.., |(_, part)| matches!(part.meaning, Meaning::Member { .. })) {
            self.match_member(slot, member, true)?;
        }
        self.compare_known(&segment.kids, known)
    }

    /// The list or the map that a sequence builds.
    pub(super) fn sequence(&mut self, form: Kind, sequence: &Phrase) -> Result<Expression> {
        let (base, segments) = match sequence.kids.split_first() {
            Some((base, segments)) if !is_segment(base) => (self.expression(base)?, segments),
            _ => (self.empty(form), &sequence.kids[..]),
        };
        let list = self.slot();
        self.add_move(Move::Assign(list, base), &sequence.span);
        for segment in segments {
            match segment.meaning {
                Meaning::Run { from, to } => {
                    let range = self.range([from, to], &segment.span)?;
                    self.run(range, &segment.span, |compiler, _| compiler.append(form, list, segment))?;
                }
                _ => self.append(form, list, segment)?,
            }
        }
        Ok(Expression::of(Code::Slot(list)))
    }

    fn empty(&self, form: Kind) -> Expression {
        let grammar = self.grammar;
        let owners = grammar.sorts.iter().filter(|sort| sort.has(form));
        let mut bare = owners.flat_map(|sort| &sort.alternatives).filter(|each| each.holes.is_empty());
        match grammar.forms[form].list.map(|list| list.nil).or_else(|| Some(bare.next()?.kind)) {
            Some(nil) => Expression::of(Code::Constant(grammar.node(nil, Data::Nothing))),
            None => Expression::of(Code::Gather),
        }
    }

    fn append(&mut self, kind: Kind, list: Slot, segment: &Phrase) -> Result<()> {
        let form = &self.grammar.forms[kind];
        let older = form.map.map(|map| map.older).or(form.list.map(|own| own.older)).unwrap_or(0);
        let mut kids = self.expressions(&segment.kids)?;
        kids.insert(older, Expression::of(Code::Slot(list)));
        let code = if kind == INTERNAL { Code::Gather } else { Code::Build(kind) };
        self.add_move(Move::Assign(list, Expression { code, kids }), &segment.span);
        Ok(())
    }
}
