//! A whole search: depth first for as long as that has room, and then in fair rounds, each of which allows higher
//! derivations and longer sequences than the last.

use super::code::Rules;
use super::faults;
use super::proofs::Subject;
use super::record::{Question, Solution};
use super::strand::{Parts, Resources};
use super::table::TableId;
use super::tabling::{Breadth, Poll, Pulled, Tabling};
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::term::Term;
use crate::semantics::{Limits, Result};

/// The work that a search among relations may take depth first, at the usual `max-steps`. Fair rounds get a part more.
const ROOM: u64 = 5_000_000;
const FAIR_PART: u64 = 4;
/// The most items that the depth-first half gives a sequence of unknown length.
const FIRST_LONGEST: usize = 3;

pub struct Search<'r, 'b> {
    pub rules: &'r Rules,
    pub budget: &'b mut Budget,
    pub procedure: usize,
    pub parts: Parts,
    /// The one rule to try at the root.
    pub only: Option<usize>,
    /// How many levels of the derivation to record. If any, a failure is recorded too.
    pub levels: usize,
    pub most_asked: u64,
    /// What to call the names that rules make up, in order.
    pub preferred: Vec<Term>,
}

/// An answer, if there is one, and what has been recorded.
pub type Found = (Option<Solution>, Vec<Question>);

impl<'r> Search<'r, '_> {
    fn room(&self) -> u64 {
        let scale = (self.budget.limits.steps / Limits::default().steps).max(1);
        match self.rules.procedures[self.procedure].asks_relations {
            true => ROOM.saturating_mul(scale).min(self.budget.left() / 3 * 2),
            false => u64::MAX,
        }
    }

    fn begin(&self, breadth: Breadth, height: Option<u32>, until: u64) -> Result<(Tabling<'r>, TableId)> {
        let mut shared = Resources::new(self.rules, *self.budget, &self.parts);
        shared.longest = height.map_or(FIRST_LONGEST, |height| height as usize / 2);
        shared.names.preferred = self.preferred.clone();
        shared.keeps_premises = self.levels > 0;
        let mut tabling = Tabling::new(shared, breadth);
        tabling.room = until;
        tabling.most_asked = self.most_asked;
        let root = tabling.root(self.procedure, &self.parts, height)?;
        self.only.into_iter().for_each(|clause| tabling.keep_only(root, clause));
        Ok((tabling, root))
    }

    fn end(&mut self, tabling: &Tabling) {
        let other_bytes = self.budget.other_bytes;
        *self.budget = tabling.shared.budget;
        self.budget.other_bytes = other_bytes;
    }

    fn found(&self, tabling: &mut Tabling, answer: usize) -> Result<Found> {
        let parts = tabling.finished(answer)?;
        let shared = &mut tabling.shared;
        let printed = shared.lines.lines(tabling.answers[answer].printed, &mut shared.budget)?;
        let outputs = parts[self.rules.procedures[self.procedure].inputs..].to_vec();
        let questions = tabling.questions(Subject::Answer(answer, parts), self.levels)?;
        Ok((Some(Solution { outputs, printed }), questions))
    }

    /// The first answer. It says that there is none only if every way has been tried to its end.
    pub fn first(&mut self, poll: Poll) -> Result<Found> {
        let room = self.room();
        // Late in a long run, it is the earlier steps that have taken the room.
        let is_late = self.budget.spent() / 10 > self.budget.left();
        let mut until = self.budget.spent().saturating_add(room);
        let (mut height, mut searched) = (None, 0);
        loop {
            let (mut tabling, root) = self.begin(Breadth::Answers, height, until)?;
            let pulled = tabling.pull(root, poll);
            let found =
                pulled.and_then(|pulled| self.verdict(&mut tabling, root, &pulled).map(|found| (pulled, found)));
            self.end(&tabling);
            height = match (found?, height) {
                ((_, Some(found)), _) => return Ok(found),
                ((Pulled::OutOfRoom, None), _) if is_late && room < ROOM => return Err(self.budget.exhausted()),
                ((_, None), None) => {
                    until = self.budget.spent().saturating_add(room / FAIR_PART);
                    Some(1)
                }
                ((Pulled::OutOfRoom, None), Some(_)) => {
                    let sticking_point = self.sticking_point(room / 20, poll).unwrap_or_default();
                    return Err(faults::out_of_room(
                        self.rules,
                        (self.procedure, &self.parts),
                        searched,
                        sticking_point,
                    ));
                }
                (_, Some(height)) => {
                    searched = height;
                    Some(height + 1 + height / 4)
                }
            };
        }
    }

    /// The premise at which the most promising rule has stopped after a short search, in backquotes.
    fn sticking_point(&self, room: u64, poll: Poll) -> Result<Option<String>> {
        let (mut tabling, root) = self.begin(Breadth::Answers, None, self.budget.spent() + room)?;
        tabling.shared.keeps_premises = true;
        tabling.pull(root, poll)?;
        let unanswered = tabling.tables[root].nearest.as_ref().and_then(|nearest| nearest.unanswered);
        Ok(unanswered
            .map(|id| &tabling.tables[id].goal)
            .map(|goal| self.rules.quote_goal(goal.procedure, &goal.parts.0)))
    }

    /// Nothing if a wider search might give more.
    fn verdict(&self, tabling: &mut Tabling, root: TableId, pulled: &Pulled) -> Result<Option<Found>> {
        let has_relations = self.rules.procedures[self.procedure].asks_relations;
        match pulled {
            Pulled::Answer(answer) => self.found(tabling, *answer).map(Some),
            Pulled::NoMore if !tabling.tables[root].is_cut => {
                let questions =
                    if self.levels > 0 { tabling.questions(Subject::Failure(root), self.levels)? } else { Vec::new() };
                Ok(Some((None, questions)))
            }
            Pulled::NoMore if !tabling.is_bounded || !has_relations => Err(tabling
                .undecided
                .take()
                .unwrap_or_else(|| faults::guessed(self.rules, self.procedure, &self.parts))),
            Pulled::NoMore | Pulled::OutOfRoom => Ok(None),
        }
    }

    /// Every derivation of a step, in the file's order.
    pub fn all(&mut self, breadth: Breadth, poll: Poll) -> Result<Vec<Found>> {
        let until = self.budget.spent().saturating_add(self.room().min(self.budget.left()));
        let (mut tabling, root) = self.begin(breadth, None, until)?;
        let mut all = Vec::new();
        let is_whole = (|| loop {
            match tabling.pull(root, poll)? {
                Pulled::Answer(answer) => all.push(self.found(&mut tabling, answer)?),
                Pulled::NoMore => return Ok(!tabling.tables[root].is_cut),
                Pulled::OutOfRoom => return Result::Ok(false),
            }
        })();
        self.end(&tabling);
        match is_whole? {
            true => Ok(all),
            false => Err(tabling
                .undecided
                .unwrap_or_else(|| faults::endless_choice(self.rules, self.procedure, &self.parts, all.len()))),
        }
    }
}
