//! Earley's algorithm, with precedence in its goals.
//!
//! A finished phrase is handed only to items that can take the next token, and a chain of items that each finish the
//! next is passed in one move (Leo). So `c; c; …` takes time in proportion to its length.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::items::{Advance, Item, Link, NONE, Outlook, Phrase, Situation, Waiter};
use super::lexer::{Key, Token};
use super::syntax::{GoalId, Goals, Nonterminal, Production, Symbol, Syntax};
use crate::rule_files::terms::grammar::Level;
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Limits, Result};

pub struct Chart<'s> {
    syntax: &'s Syntax,
    pub goals: &'s mut Goals,
    tokens: &'s [Token],
    root: GoalId,
    pub items: Vec<Item>,
    pub phrases: Vec<Phrase>,
    pub links: Vec<Link>,
    pub outlooks: Vec<Outlook>,
    pub waiters: Vec<Waiter>,
    known: FxHashMap<Situation, u32>,
    /// For each token, where its items and its predicted goals start.
    sets: Vec<(u32, u32)>,
    predicted: Vec<GoalId>,
    /// The items at the token in hand.
    current: FxHashMap<(u32, u32, u32), u32>,
    work_left: usize,
    limits: Limits,
}

/// How far a parse came.
pub enum Outcome {
    /// The phrases that span all the tokens.
    Read(Vec<u32>),
    /// No item can take the token at this index.
    Stopped(usize),
}

impl<'s> Chart<'s> {
    const WORK_FOR_A_TOKEN: usize = 3000;
    const LEAST_WORK: usize = 30_000_000;

    pub fn new(
        syntax: &'s Syntax,
        goals: &'s mut Goals,
        root: Nonterminal,
        tokens: &'s [Token],
        limits: &Limits,
    ) -> Self {
        Self {
            syntax,
            root: goals.root(root),
            goals,
            tokens,
            items: Vec::new(),
            phrases: Vec::new(),
            links: Vec::new(),
            outlooks: Vec::new(),
            waiters: Vec::new(),
            known: FxHashMap::default(),
            sets: vec![(0, 0)],
            predicted: Vec::new(),
            current: FxHashMap::default(),
            work_left: Self::LEAST_WORK + Self::WORK_FOR_A_TOKEN * tokens.len(),
            limits: *limits,
        }
    }

    pub fn production(&self, route: u32) -> &Production {
        &self.goals.routes[route as usize].production
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        let records = self.items.len() + self.phrases.len() + self.links.len() + self.waiters.len();
        if 24 * records + 80 * self.outlooks.len() + 64 * self.goals.routes.len() > self.limits.memory_bytes() {
            return Err(self.limits.too_much_memory());
        }
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| {
            let (each, least) = (grouped(Self::WORK_FOR_A_TOKEN as u64), grouped(Self::LEAST_WORK as u64));
            Diagnostic::limit(format!(
                "this has too many readings to try: over {least} moves of the parser and {each} for each token"
            ))
            .hint(
                "the grammar is probably ambiguous; a shorter program of the same shape will show two of its readings",
            )
        })?;
        Ok(())
    }

    pub fn parse(&mut self) -> Result<Outcome> {
        let mut first_phrase = 0;
        for at in 0..self.tokens.len() {
            let mut phrase = first_phrase;
            while phrase < self.phrases.len() {
                self.complete(phrase as u32)?;
                phrase += 1;
            }
            let accepted =
                (first_phrase..phrase).filter(|&id| self.outlooks[self.phrases[id].outlook as usize].is_accepted);
            let accepted: Vec<u32> = accepted.map(|id| id as u32).collect();
            self.predict(at)?;
            if at + 1 == self.tokens.len() {
                return Ok(if accepted.is_empty() { Outcome::Stopped(at) } else { Outcome::Read(accepted) });
            }
            first_phrase = self.phrases.len();
            self.sets.push((self.items.len() as u32, self.predicted.len() as u32));
            self.current.clear();
            let (keys, mut takers) = (self.tokens[at].keys, Vec::new());
            self.each_waiting(at, |waiter, symbol, _| {
                takers.extend(matches!(symbol, Symbol::Token(key) if keys.contains(key)).then_some(waiter));
            })?;
            if takers.is_empty() {
                return Ok(Outcome::Stopped(at));
            }
            takers.into_iter().try_for_each(|waiter| self.advance(waiter, NONE))?;
        }
        Ok(Outcome::Stopped(0))
    }

    /// What the items at the last token wait for.
    pub fn expected(&self) -> Vec<Symbol> {
        let items = &self.items[self.sets[self.sets.len() - 1].0 as usize..];
        items.iter().map(|Item { waiter, .. }| self.production(waiter.route).symbols[waiter.dot as usize]).collect()
    }

    fn set_items(&self, at: usize) -> Range<usize> {
        self.sets[at].0 as usize..self.sets.get(at + 1).map_or(self.items.len(), |next| next.0 as usize)
    }

    fn can_start(&self, symbol: &Symbol, next: [Key; 2]) -> bool {
        next[0] == Key::Anything
            || match symbol {
                Symbol::Token(key) => next.contains(key),
                Symbol::Hole(hole) => {
                    let first = &self.syntax.first[hole.nonterminal];
                    first.contains(&next[0]) || (next[1] != next[0] && first.contains(&next[1]))
                }
            }
    }

    fn predict(&mut self, at: usize) -> Result<()> {
        let (start, next) = (self.predicted.len(), self.tokens[at].keys);
        let goal_at = |goals: &Goals, route: u32, dot: u32| goals.routes[route as usize].holes[dot as usize];
        let mut wanted: Vec<GoalId> = if at == 0 { vec![self.root] } else { Vec::new() };
        wanted.extend(
            self.items[self.set_items(at)].iter().map(|item| goal_at(self.goals, item.waiter.route, item.waiter.dot)),
        );
        while let Some(goal) = wanted.pop() {
            if goal == GoalId::MAX || self.predicted[start..].contains(&goal) {
                continue;
            }
            self.predicted.push(goal);
            let routes = self.goals.expand(self.syntax, goal);
            self.spend(routes.len() + self.predicted.len() - start)?;
            let mut last = goal;
            for route in routes {
                let first = goal_at(self.goals, route, 0);
                if first != GoalId::MAX && first != last && self.can_start(&self.production(route).symbols[0], next) {
                    wanted.push(first);
                    last = first;
                }
            }
        }
        Ok(())
    }

    /// Calls `visit` with each item and each predicted route at a token, its next symbol, and that symbol's goal.
    fn each_waiting(&mut self, at: usize, mut visit: impl FnMut(Waiter, &Symbol, GoalId)) -> Result<()> {
        let mut count = 0;
        let mut offer = |goals: &Goals, waiter: Waiter| {
            let route = &goals.routes[waiter.route as usize];
            visit(waiter, &route.production.symbols[waiter.dot as usize], route.holes[waiter.dot as usize]);
            count += 1;
        };
        self.items[self.set_items(at)].iter().for_each(|item| offer(self.goals, item.waiter));
        for index in self.sets[at].1..self.sets[at + 1].1 {
            for route in self.goals.expand(self.syntax, self.predicted[index as usize]) {
                offer(self.goals, Waiter { route, dot: 0, origin: at as u32, item: NONE });
            }
        }
        self.spend(count)
    }

    /// The situation that `waiter` is in after its last symbol, if that is its next.
    fn finishing(&self, waiter: Waiter, right: Level, next: [Key; 2]) -> Option<Situation> {
        let route = &self.goals.routes[waiter.route as usize];
        let production = &route.production;
        let right = if production.has_right_edge { right.min(production.right) } else { production.right };
        (waiter.dot as usize + 1 == production.symbols.len()).then_some(Situation {
            origin: waiter.origin,
            goal: route.goal,
            right,
            next,
        })
    }

    fn is_alive(&self, outlook: u32) -> bool {
        let outlook = &self.outlooks[outlook as usize];
        outlook.is_accepted || !outlook.waiters.is_empty()
    }

    fn outlook(&mut self, wanted: Situation) -> Result<u32> {
        let mut pending = vec![wanted];
        while let Some(&situation) = pending.last() {
            if self.known.contains_key(&situation) {
                pending.pop();
                continue;
            }
            let (Situation { origin, goal, right, next }, mut waiters) = (situation, Vec::new());
            self.each_waiting(origin as usize, |waiter, symbol, wanted| {
                if wanted == goal && matches!(symbol, Symbol::Hole(hole) if right >= hole.needs) {
                    waiters.push(waiter);
                }
            })?;
            let (waiting, mut parent) = (pending.len(), NONE);
            waiters.retain(|&waiter| match self.finishing(waiter, right, next) {
                None => self.can_start(&self.production(waiter.route).symbols[waiter.dot as usize + 1], next),
                Some(above) => match self.known.get(&above) {
                    Some(&outlook) if self.is_alive(outlook) => {
                        parent = outlook;
                        true
                    }
                    Some(_) => false,
                    None => {
                        pending.push(above);
                        false
                    }
                },
            });
            if pending.len() > waiting {
                continue;
            }
            let (id, start) = (self.outlooks.len() as u32, self.waiters.len() as u32);
            let is_accepted = origin == 0 && goal == self.root && matches!(next[0], Key::End | Key::Anything);
            let parent = if waiters.len() == 1 && !is_accepted { parent } else { NONE };
            let top = self.outlooks.get(parent as usize).map_or(id, |parent| parent.top);
            self.waiters.extend(waiters);
            let waiters = start..self.waiters.len() as u32;
            self.outlooks.push(Outlook { origin, right, waiters, parent, top, is_accepted, phrase: NONE });
            self.known.insert(situation, id);
        }
        Ok(self.known[&wanted])
    }

    fn link(&mut self, step: Advance, next: u32) -> u32 {
        self.links.push(Link { step, next });
        self.links.len() as u32 - 1
    }

    fn add_phrase(&mut self, outlook: u32, step: Advance) {
        let end = self.sets.len() as u32 - 1;
        let mut id = self.outlooks[outlook as usize].phrase as usize;
        if self.phrases.get(id).is_none_or(|phrase| phrase.end != end) {
            id = self.phrases.len();
            self.outlooks[outlook as usize].phrase = id as u32;
            self.phrases.push(Phrase { outlook, end, links: NONE });
        }
        self.phrases[id].links = self.link(step, self.phrases[id].links);
    }

    /// Moves `waiter` over `phrase`, or over a token.
    fn advance(&mut self, waiter: Waiter, phrase: u32) -> Result<()> {
        self.spend(10)?;
        let (step, next) =
            (Advance::Took { route: waiter.route, item: waiter.item, phrase }, self.tokens[self.sets.len() - 1].keys);
        let right =
            self.phrases.get(phrase as usize).map_or(Level::MAX, |phrase| self.outlooks[phrase.outlook as usize].right);
        if let Some(situation) = self.finishing(waiter, right, next) {
            let outlook = self.outlook(situation)?;
            if self.is_alive(outlook) {
                self.add_phrase(outlook, step);
            }
            return Ok(());
        }
        let (dot, fresh) = (waiter.dot + 1, self.items.len() as u32);
        let item = *self.current.entry((waiter.route, dot, waiter.origin)).or_insert(fresh);
        if item == fresh {
            self.items.push(Item { waiter: Waiter { dot, item, ..waiter }, links: NONE });
        }
        self.items[item as usize].links = self.link(step, self.items[item as usize].links);
        Ok(())
    }

    fn complete(&mut self, phrase: u32) -> Result<()> {
        let outlook = &self.outlooks[self.phrases[phrase as usize].outlook as usize];
        if outlook.parent != NONE {
            self.add_phrase(outlook.top, Advance::Chain(phrase));
            return Ok(());
        }
        outlook.waiters.clone().try_for_each(|index| self.advance(self.waiters[index as usize], phrase))
    }
}
