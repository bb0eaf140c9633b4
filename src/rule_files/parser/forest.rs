//! Takes the trees out of a chart. Equal trees are one, however they were derived, and two are enough to show.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::chart::Chart;
use super::items::{Advance, NONE};
use super::lexer::Token;
use super::syntax::{Action, Child};
use crate::semantics::{Result, Span};

/// A tree, whose nodes come after their children.
pub struct Reading {
    pub nodes: Vec<ReadNode>,
}

pub struct ReadNode {
    pub action: Action,
    pub kids: Vec<usize>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    /// A list of trees, as its last and the rest.
    List {
        rest: u32,
        last: u32,
    },
    Tree {
        action: Action,
        kids: u32,
        start: u32,
        end: u32,
    },
}

/// The cheapest one or two cells.
#[derive(Clone, Copy)]
struct Best {
    cost: u32,
    first: u32,
    second: Option<u32>,
}

impl Best {
    const EMPTY_LIST: Self = Self { cost: 0, first: NONE, second: None };

    fn or(self, other: Option<Self>) -> Self {
        match other {
            Some(other) if other.cost < self.cost => other,
            Some(other) if other.cost == self.cost => {
                let others = [self.second, Some(other.first), other.second];
                Self { second: others.into_iter().flatten().find(|&cell| cell != self.first), ..self }
            }
            _ => self,
        }
    }
}

/// An item or a phrase of the chart.
#[derive(Clone, Copy)]
enum Entry {
    Item(u32),
    Phrase(u32),
}

struct Forest<'c, 's> {
    chart: &'c mut Chart<'s>,
    cells: IndexSet<Cell, FxBuildHasher>,
    items: Vec<Option<Best>>,
    phrases: Vec<Option<Best>>,
    /// What has yet to be worked out.
    pending: Vec<Entry>,
}

/// The one or two cheapest readings of `phrases`.
pub fn readings(chart: &mut Chart, phrases: &[u32], tokens: &[Token]) -> Result<Vec<Reading>> {
    let (items, known) = (vec![None; chart.items.len()], vec![None; chart.phrases.len()]);
    let pending = phrases.iter().map(|&phrase| Entry::Phrase(phrase)).collect();
    let mut forest = Forest { chart, cells: IndexSet::default(), items, phrases: known, pending };
    while let Some(&entry) = forest.pending.last() {
        if forest.slot(entry).is_some() {
            forest.pending.pop();
        } else {
            *forest.slot(entry) = forest.best(entry)?;
        }
    }
    let best = phrases.iter().filter_map(|&phrase| forest.phrases[phrase as usize]).reduce(|a, b| a.or(Some(b)));
    let roots = best.into_iter().flat_map(|best| [Some(best.first), best.second]).flatten();
    Ok(roots.map(|root| forest.reading(root, tokens)).collect())
}

impl Forest<'_, '_> {
    fn slot(&mut self, entry: Entry) -> &mut Option<Best> {
        match entry {
            Entry::Item(item) => &mut self.items[item as usize],
            Entry::Phrase(phrase) => &mut self.phrases[phrase as usize],
        }
    }

    /// The cells of `entry` if they are known. If not, they are asked for.
    fn need(&mut self, entry: Entry) -> Option<Best> {
        if matches!(entry, Entry::Item(NONE)) {
            return Some(Best::EMPTY_LIST);
        }
        let best = *self.slot(entry);
        self.pending.extend(best.is_none().then_some(entry));
        best
    }

    fn cell(&mut self, cell: Cell) -> u32 {
        self.cells.insert_full(cell).0 as u32
    }

    fn appended(&mut self, list: Best, tree: Best) -> Best {
        let second = list.second.map(|rest| (rest, tree.first)).or(tree.second.map(|last| (list.first, last)));
        Best {
            cost: list.cost.saturating_add(tree.cost),
            first: self.cell(Cell::List { rest: list.first, last: tree.first }),
            second: second.map(|(rest, last)| self.cell(Cell::List { rest, last })),
        }
    }

    /// The list of `children`, whose holes are in `list`. A blank stands before the token `start`.
    fn arranged(&mut self, mut list: u32, children: &[Child], start: u32) -> u32 {
        let mut holes = Vec::new();
        while let Some(&Cell::List { rest, last }) = self.cells.get_index(list as usize) {
            holes.insert(0, last);
            list = rest;
        }
        for child in children {
            let last = match *child {
                Child::Hole(hole) => holes[hole],
                Child::Blank(action) => self.cell(Cell::Tree { action, kids: NONE, start, end: start }),
            };
            list = self.cell(Cell::List { rest: list, last });
        }
        list
    }

    fn finished(&mut self, route: u32, lists: Best, (start, end): (u32, u32)) -> Best {
        let production = self.chart.production(route);
        let (action, cost) = (production.action, lists.cost.saturating_add(production.cost));
        let lists = match production.children.clone() {
            Some(children) => Best {
                first: self.arranged(lists.first, &children, start),
                second: lists.second.map(|list| self.arranged(list, &children, start)),
                ..lists
            },
            None => lists,
        };
        let mut tree = |kids: u32| match self.cells.get_index(kids as usize) {
            Some(&Cell::List { last, .. }) if action == Action::Pass => last,
            _ => self.cell(Cell::Tree { action, kids, start, end }),
        };
        let first = tree(lists.first);
        Best { cost, first, second: lists.second.map(tree).filter(|&second| second != first) }
    }

    /// The cells of `entry`, or nothing if it has had to ask for others first.
    fn best(&mut self, entry: Entry) -> Result<Option<Best>> {
        let (mut link, extent) = match entry {
            Entry::Item(item) => (self.chart.items[item as usize].links, None),
            Entry::Phrase(phrase) => {
                let phrase = &self.chart.phrases[phrase as usize];
                (phrase.links, Some((self.chart.outlooks[phrase.outlook as usize].origin, phrase.end)))
            }
        };
        let (waiting, mut best) = (self.pending.len(), None);
        while link != NONE {
            self.chart.spend(10)?;
            let found = match self.chart.links[link as usize].step {
                Advance::Chain(phrase) => self.chain(phrase)?,
                Advance::Took { route, item, phrase } => {
                    let mut lists = self.need(Entry::Item(item));
                    if phrase != NONE {
                        lists =
                            lists.zip(self.need(Entry::Phrase(phrase))).map(|(list, tree)| self.appended(list, tree));
                    }
                    lists.map(|lists| extent.map_or(lists, |extent| self.finished(route, lists, extent)))
                }
            };
            best = found.map(|found| found.or(best)).or(best);
            link = self.chart.links[link as usize].next;
        }
        Ok(best.filter(|_| self.pending.len() == waiting))
    }

    /// Builds the trees that the parser passed over, from `phrase` up.
    fn chain(&mut self, phrase: u32) -> Result<Option<Best>> {
        let mut best = self.need(Entry::Phrase(phrase));
        let (mut outlook, end) = (self.chart.phrases[phrase as usize].outlook, self.chart.phrases[phrase as usize].end);
        while self.chart.outlooks[outlook as usize].parent != NONE {
            self.chart.spend(10)?;
            let below = &self.chart.outlooks[outlook as usize];
            let waiter = self.chart.waiters[below.waiters.start as usize];
            outlook = below.parent;
            let lists = self.need(Entry::Item(waiter.item)).zip(best).map(|(list, tree)| self.appended(list, tree));
            best = lists.map(|lists| self.finished(waiter.route, lists, (waiter.origin, end)));
        }
        Ok(best)
    }

    fn reading(&self, root: u32, tokens: &[Token]) -> Reading {
        // Parents come first here, and the whole is reversed at the end.
        let (mut nodes, mut pending) = (Vec::<ReadNode>::new(), vec![(root, None::<usize>)]);
        while let Some((cell, parent)) = pending.pop() {
            let Cell::Tree { action, mut kids, start, end } = self.cells[cell as usize] else { continue };
            let (id, from) = (nodes.len(), pending.len());
            parent.into_iter().for_each(|parent| nodes[parent].kids.push(id));
            let first = tokens[start as usize].span.start;
            let span = first..if end == start { first } else { tokens[end as usize - 1].span.end };
            nodes.push(ReadNode { action, kids: Vec::new(), span });
            while let Some(&Cell::List { rest, last }) = self.cells.get_index(kids as usize) {
                pending.push((last, Some(id)));
                kids = rest;
            }
            pending[from..].reverse();
        }
        let last = nodes.len() - 1;
        nodes.reverse();
        for node in &mut nodes {
            node.kids.reverse();
            node.kids.iter_mut().for_each(|kid| *kid = last - *kid);
        }
        Reading { nodes }
    }
}

impl Reading {
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }
}
