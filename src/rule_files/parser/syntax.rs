//! A context-free grammar with precedence, as the parser reads it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::lexer::Key;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Level, SortId, Terminal};
use crate::rule_files::terms::term::Kind;

/// The first nonterminals are the sorts, under their own numbers.
pub type Nonterminal = usize;

/// The level of a side that ends in a hole which is no edge: tighter than any form, but not than a substitution.
pub const OPEN: Level = Level::MAX - 1;
/// The level of a side that ends in a token.
pub const CLOSED: Level = Level::MAX;

/// What a production means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Whatever its one hole means.
    Pass,
    Form(Kind),
    /// A literal or a name.
    Leaf(Kind),
    /// `-1` in a state, where the hole has no prefix `-`.
    Negative,
    Abbreviation,
    Metavariable(SortId),
    Wildcard,
    /// `e1 op e2` as a term: a row of this many pieces, with a metavariable of this sort as the operator.
    OperatorForm {
        sort: SortId,
        position: usize,
        length: usize,
    },
    /// `n1 op n2` as a computation.
    Apply,
    Compute(Operation),
    Negate,
    LookUp,
    /// The holes that have the body, the value and the name.
    Substitute([u8; 3]),
    /// A body, and then each value and its name, all put in at once.
    SubstituteAll,
    /// `E[e]`
    Plug,
    Show,
    ParseNumber,
    /// A judgment or a function, with a hole for each input and output.
    Procedure(usize),
    /// `f(A, B)`
    Call(usize),
    In,
    NotIn,
    /// `A, rest` inside `{ }`.
    Elements,
    Domain,
    FreeNames,
    Print,
    /// Premises that stand for one.
    All,
    /// `x is fresh`
    IsFresh,
    /// `t is an instance of s`
    Instance,
    /// `s generalises t in Γ`
    Generalises,
    /// The rest are written out as soon as they are read, so nothing compiles them.
    Shorthand(Shorthand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shorthand {
    /// `x:T ∈ Γ`, with its key, its value and its map.
    Entry,
    /// The set of the terms of a metavariable's sort.
    SortOf,
    Not,
    /// A truth value that stands as a premise.
    Holds,
    /// A conclusion or a case, and its conditions.
    Provided,
    /// A list of this form, and then dots.
    Dots(Kind),
    /// A list of any things, as the rest of it if there is any, and its last.
    Items,
    /// The dots in such a list.
    MoreItems,
    /// A value, and the name that it is put for.
    Pair,
    /// A body and its pairs, or a body, its values and its names.
    Substitution,
    /// A judgment in one of its short forms.
    ShortForm(usize),
    /// `'a`, in a hole of this sort.
    TypeVariable(SortId),
}

#[derive(Clone, Copy)]
pub struct Hole {
    pub nonterminal: Nonterminal,
    /// The loosest level down its left edges; nothing if it is a left edge, and so has its parent's.
    pub loosest: Option<Level>,
    /// The loosest level down its right edges.
    pub needs: Level,
    /// It is first or last, so the terminals that end its parent end it too.
    pub is_outer: bool,
    pub ending: Option<Terminal>,
}

impl Hole {
    pub fn inner(nonterminal: Nonterminal) -> Self {
        Self { nonterminal, loosest: Some(0), needs: 0, is_outer: false, ending: None }
    }
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Token(Key),
    Hole(Hole),
}

/// Where a child of a production's tree comes from.
#[derive(Clone, Copy)]
pub enum Child {
    Hole(usize),
    /// A tree without children, for which nothing was written.
    Blank(Action),
}

#[derive(Clone)]
pub struct Production {
    pub symbols: Vec<Symbol>,
    pub action: Action,
    /// Nothing if they are just its holes, in order.
    pub children: Option<Rc<[Child]>>,
    /// Of two readings, the cheaper is meant.
    pub cost: u32,
    pub left: Level,
    pub right: Level,
    /// Its last hole is an edge, whose level counts with its own.
    pub has_right_edge: bool,
    /// The terminal after its left edge.
    pub infix: Option<Terminal>,
    /// The terminal that cannot follow it, since it would take that itself.
    pub awaits: Option<Terminal>,
}

/// What a hole may hold.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Goal {
    nonterminal: Nonterminal,
    loosest: Level,
    endings: BTreeSet<Terminal>,
}

pub type GoalId = u32;

/// A production in the service of one goal.
pub struct Route {
    pub production: Rc<Production>,
    pub goal: GoalId,
    /// The goal of each symbol that is a hole.
    pub holes: Vec<GoalId>,
}

/// The goals met so far. They are made on demand, since few of the possible ones ever arise.
#[derive(Default)]
pub struct Goals {
    goals: IndexSet<Goal>,
    pub routes: Vec<Route>,
    /// For each goal, once it has been asked for, its range of `routes`.
    expanded: Vec<Option<(u32, u32)>>,
}

pub struct Syntax {
    productions: Vec<Vec<Rc<Production>>>,
    /// For each nonterminal, the tokens that can start it.
    pub first: Vec<FxHashSet<Key>>,
    infixes: BTreeSet<Terminal>,
    pub goals: RefCell<Goals>,
}

/// `production` cannot stand in a hole that one of these ends.
fn clashes(production: &Production) -> impl Iterator<Item = Terminal> {
    production.infix.into_iter().chain(production.awaits)
}

impl Syntax {
    pub fn new(productions: Vec<Vec<Production>>) -> Self {
        let first = |start: Nonterminal| {
            let (mut keys, mut seen) = (FxHashSet::default(), IndexSet::from([start]));
            for index in 0.. {
                let Some(&nonterminal) = seen.get_index(index) else { break };
                for production in &productions[nonterminal] {
                    match production.symbols[0] {
                        Symbol::Token(key) => keys.insert(key),
                        Symbol::Hole(hole) => seen.insert(hole.nonterminal),
                    };
                }
            }
            keys
        };
        Self {
            first: (0..productions.len()).map(first).collect(),
            infixes: productions.iter().flatten().flat_map(clashes).collect(),
            productions: productions.into_iter().map(|own| own.into_iter().map(Rc::new).collect()).collect(),
            goals: RefCell::default(),
        }
    }
}

impl Goals {
    fn id(&mut self, goal: Goal) -> GoalId {
        let id = self.goals.insert_full(goal).0;
        self.expanded.resize(self.goals.len(), None);
        id as GoalId
    }

    pub fn root(&mut self, nonterminal: Nonterminal) -> GoalId {
        self.id(Goal { nonterminal, loosest: 0, endings: BTreeSet::new() })
    }

    /// The routes to `id`.
    pub fn expand(&mut self, syntax: &Syntax, id: GoalId) -> std::ops::Range<u32> {
        if let Some((start, end)) = self.expanded[id as usize] {
            return start..end;
        }
        let (goal, start) = (self.goals[id as usize].clone(), self.routes.len() as u32);
        for production in &syntax.productions[goal.nonterminal] {
            if production.left < goal.loosest || clashes(production).any(|clash| goal.endings.contains(&clash)) {
                continue;
            }
            let mut goal_of = |symbol: &Symbol| {
                let Symbol::Hole(hole) = symbol else { return GoalId::MAX };
                let mut endings = if hole.is_outer { goal.endings.clone() } else { BTreeSet::new() };
                endings.extend(hole.ending.filter(|ending| syntax.infixes.contains(ending)));
                self.id(Goal { nonterminal: hole.nonterminal, loosest: hole.loosest.unwrap_or(goal.loosest), endings })
            };
            let holes = production.symbols.iter().map(&mut goal_of).collect();
            self.routes.push(Route { production: Rc::clone(production), goal: id, holes });
        }
        self.expanded[id as usize] = Some((start, self.routes.len() as u32));
        start..self.routes.len() as u32
    }
}
