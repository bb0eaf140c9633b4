//! Parses some tokens, and says what went wrong if they have no reading or two.

use std::collections::BTreeSet;

use super::chart::{Chart, Outcome};
use super::forest::{Reading, readings};
use super::lexer::{Key, Token};
use super::syntax::{Action, Nonterminal, Shorthand, Symbol, Syntax};
use crate::rule_files::terms::grammar::{Grammar, row_text};
use crate::semantics::words::clipped;
use crate::semantics::{Limits, Result, Span};

pub enum Parsed {
    One(Reading),
    Two(Ambiguity),
    /// The token at this index cannot come where it does.
    Stopped(usize),
}

pub struct Ambiguity([Reading; 2]);

/// What could come at some point.
#[derive(Default)]
pub struct Expected {
    pub tokens: BTreeSet<Key>,
    pub holes: BTreeSet<Nonterminal>,
}

impl Syntax {
    pub fn parse(&self, root: Nonterminal, tokens: &[Token], limits: &Limits) -> Result<Parsed> {
        let goals = &mut *self.goals.borrow_mut();
        let mut chart = Chart::new(self, goals, root, tokens, limits);
        Ok(match chart.parse()? {
            Outcome::Stopped(at) => Parsed::Stopped(at),
            Outcome::Read(phrases) => match <[Reading; 2]>::try_from(readings(&mut chart, &phrases, tokens)?) {
                Ok(both) => Parsed::Two(Ambiguity(both)),
                Err(mut one) => one.pop().map_or(Parsed::Stopped(0), Parsed::One),
            },
        })
    }

    /// What could follow `tokens`.
    pub fn expected(&self, root: Nonterminal, tokens: &[Token], limits: &Limits) -> Result<Expected> {
        let tokens = [tokens, &[Token { keys: [Key::Anything; 2], span: 0..0 }]].concat();
        let goals = &mut *self.goals.borrow_mut();
        let mut chart = Chart::new(self, goals, root, &tokens, limits);
        let mut expected = Expected::default();
        expected.tokens.extend(matches!(chart.parse()?, Outcome::Read(_)).then_some(Key::End));
        expected.holes.extend((tokens.len() == 1).then_some(root));
        for symbol in chart.expected() {
            match symbol {
                Symbol::Token(key) => expected.tokens.insert(key),
                Symbol::Hole(hole) => expected.holes.insert(hole.nonterminal),
            };
        }
        Ok(expected)
    }
}

impl Ambiguity {
    pub fn first(self) -> Reading {
        let [first, _] = self.0;
        first
    }

    /// The smallest part of `code` that has two readings, and each of them with its grouping shown.
    pub fn shown(&self, grammar: &Grammar, code: &str) -> (Span, [String; 2]) {
        let [first, second] = &self.0;
        // Equal trees have equal nodes in the same order, so a subtree's nodes are a range.
        let mut ids = [first.root(), second.root()];
        let extent = |reading: &Reading, id: usize| {
            std::iter::successors(Some(id), |&id| reading.nodes[id].kids.iter().copied().min()).last().unwrap_or(id)
                ..=id
        };
        let are_equal = |a: usize, b: usize| {
            let shape = |reading: &Reading, id| {
                reading.nodes[extent(reading, id)]
                    .iter()
                    .map(|node| (node.action, node.span.clone()))
                    .collect::<Vec<_>>()
            };
            shape(first, a) == shape(second, b)
        };
        loop {
            let (a, b) = (&first.nodes[ids[0]], &second.nodes[ids[1]]);
            let mut pairs = a.kids.iter().copied().zip(b.kids.iter().copied());
            let are_aligned =
                a.action == b.action && pairs.clone().all(|(a, b)| first.nodes[a].span == second.nodes[b].span);
            // The largest child is compared last, and then not at all, so that a long chain is not compared again and again.
            let largest = pairs.clone().max_by_key(|&(a, _)| first.nodes[a].span.len());
            match pairs.find(|&pair| Some(pair) != largest && !are_equal(pair.0, pair.1)).or(largest) {
                Some((a, b)) if are_aligned => ids = [a, b],
                _ => break,
            }
        }
        let mut texts = [grouped(first, ids[0], code), grouped(second, ids[1], code)];
        if texts[0] == texts[1] {
            for (index, reading) in self.0.iter().enumerate() {
                texts[index] += &format!(" as {}", meaning(grammar, reading.nodes[ids[index]].action));
            }
        }
        (first.nodes[ids[0]].span.clone(), texts)
    }
}

/// A node's text in backquotes, with parentheses round each child that has children.
fn grouped(reading: &Reading, id: usize, code: &str) -> String {
    let node = &reading.nodes[id];
    let (mut text, mut at) = (String::new(), node.span.start);
    let mut kids: Vec<_> =
        node.kids.iter().map(|&kid| &reading.nodes[kid]).filter(|kid| !kid.span.is_empty()).collect();
    kids.sort_by_key(|kid| kid.span.start);
    for kid in kids {
        let (before, inner) = (&code[at..kid.span.start], clipped(&code[kid.span.clone()], 80));
        let is_grouped = before.trim_end().ends_with('(') && code[kid.span.end..].trim_start().starts_with(')');
        text +=
            &if kid.kids.is_empty() || is_grouped { format!("{before}{inner}") } else { format!("{before}({inner})") };
        at = kid.span.end;
    }
    format!("`{}`", (text + &code[at..node.span.end]).split_whitespace().collect::<Vec<_>>().join(" "))
}

fn meaning(grammar: &Grammar, action: Action) -> String {
    match action {
        Action::Form(kind) => format!("the form `{}`", row_text(&grammar.forms[kind].row)),
        Action::Leaf(kind) => {
            let sorts = grammar.sorts.iter().filter(|sort| sort.has(kind));
            format!("a `{}`", sorts.min_by_key(|sort| sort.alternatives.len()).map_or("", |sort| &sort.name))
        }
        Action::OperatorForm { .. } => "a term".to_owned(),
        Action::Procedure(_) => "a judgment".to_owned(),
        Action::LookUp => "a look-up".to_owned(),
        Action::Substitute(_) | Action::Shorthand(Shorthand::Substitution) => "a substitution".to_owned(),
        _ => "a computation".to_owned(),
    }
}
