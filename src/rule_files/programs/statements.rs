//! Reads a judgment, a goal or a side condition that someone has written.
//!
//! A large derivation says much the same thing over and over. So judgments whose tokens are of the same kinds are parsed
//! once, and a long part that is written again is the same term again.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::building::{TermBuilder, step_outputs};
use super::conditions::ConditionReader;
use super::judgment_syntax::in_answers;
use super::notation::Supplied;
use super::parsing::{Attempt, Failure, Parser, lexer, wide_lexers, wide_productions};
use crate::rule_files::parser::forest::Reading;
use crate::rule_files::parser::lexer::{Key, Token};
use crate::rule_files::parser::productions::{Part, Stage};
use crate::rule_files::parser::syntax::{Action, Production, Shorthand};
use crate::rule_files::reader::lines::Phrase;
use crate::rule_files::solver::code::Rules;
use crate::rule_files::terms::grammar::NUMBER;
use crate::rule_files::terms::term::Term;
use crate::semantics::{Diagnostic, Entry, Result};

/// A part with fewer tokens is quicker to build than to look up.
const SHORTEST_SHARED: usize = 6;

pub enum Statement {
    Judgment {
        procedure: usize,
        /// The inputs and then the outputs. Nothing stands for a `?`.
        parts: Vec<Option<Term>>,
    },
    /// A premise that is no judgment, and has no metavariable.
    Condition(Phrase),
}

/// A node of a tree that holds for any tokens of certain kinds. Its children come just before it.
struct Node {
    action: Action,
    kids: usize,
    tokens: Range<usize>,
    /// Equal for nodes that make equal terms of equal texts.
    outline: usize,
    /// The nodes whose terms are kept, and whose first descendant this is; the outermost first.
    opens: Vec<usize>,
    is_kept: bool,
}

#[derive(Default)]
struct Memory {
    /// Whether `-1` is a number, although the language has a prefix `-`.
    signs_numbers: bool,
    trees: FxHashMap<Vec<[Key; 2]>, Rc<[Node]>>,
    /// Each an action, and the outline and the first token of each child.
    outlines: IndexSet<(Action, Vec<[usize; 2]>), FxBuildHasher>,
    /// By outline and text.
    terms: FxHashMap<usize, FxHashMap<Box<str>, Term>>,
}

/// The parsers of a language's judgments and side conditions.
pub struct JudgmentParsers {
    judgments: Parser,
    conditions: OnceCell<ConditionReader>,
}

/// It remembers what it has read, so one should serve one piece of work.
pub struct JudgmentReader {
    parsers: Rc<JudgmentParsers>,
    memory: RefCell<Memory>,
}

impl JudgmentParsers {
    pub fn new(Rules { grammar, procedures, notation, program, .. }: &Rules) -> Self {
        let sorts: Vec<usize> = (0..grammar.sorts.len()).collect();
        let mut plain = lexer(grammar, *program, &sorts, (0..grammar.declared_terminals).chain(grammar.terminal("?")));
        plain.has_inner_primes = !plain.has_strings;
        let has_type_variables = !plain.prefixes.contains(&'\'') && procedures.iter().any(|each| each.is_relation);
        plain.prefixes.extend(has_type_variables.then_some('\''));
        let mut productions = wide_productions(grammar, Stage::Running);
        for (sort, own) in productions[..sorts.len()].iter_mut().enumerate() {
            // `f(?)` leaves one item open, and not the whole sequence.
            let cost = 1 + u32::from(grammar.sorts[sort].is_hidden);
            own.push(Production::plain(grammar, Action::Wildcard, &[Part::Text("?")]).costing(cost));
            let variable = Action::Shorthand(Shorthand::TypeVariable(sort));
            own.extend(
                has_type_variables
                    .then(|| Production::plain(grammar, variable, &[Part::Token(Key::Prefixed('\''))]).costing(cost)),
            );
        }
        // Where two judgments could be meant, the one that is declared first is.
        let rank = |way: &Production| if let Action::Procedure(id) = way.action { id as u32 } else { 0 };
        let scale = procedures.len() as u32;
        productions.push(in_answers(grammar, procedures, notation));
        productions.iter_mut().flatten().for_each(|way| way.cost = way.cost * scale + rank(way));
        let judgments = Parser::new(productions, wide_lexers(grammar, &plain), "judgment");
        Self { judgments, conditions: OnceCell::new() }
    }
}

impl JudgmentReader {
    pub fn new(parsers: Rc<JudgmentParsers>) -> Self {
        Self { parsers, memory: RefCell::default() }
    }

    /// The same, but reading `-1` as a number wherever it could also be a negation.
    pub fn signing_numbers(self) -> Self {
        self.memory.borrow_mut().signs_numbers = true;
        self
    }

    pub fn read(&self, rules: &Rules, entry: &Entry) -> Result<Statement> {
        let whole = 0..entry.source.text.len();
        let judgment = self.parsers.judgments.with_tokens(&rules.grammar, entry, &whole, |tokens| {
            let tree = self.tree(rules, entry, &tokens)?;
            self.memory.borrow_mut().judgment(rules, entry, &tree, &tokens).map_err(Failure::last)
        });
        let condition = || self.parsers.conditions.get_or_init(|| ConditionReader::new(rules)).read(rules, entry);
        judgment
            .or_else(|failure| failure.or_try(|| condition().map(Statement::Condition)))
            .map_err(|failure| failure.error)
    }

    fn tree(&self, rules: &Rules, entry: &Entry, tokens: &[Token]) -> Attempt<Rc<[Node]>> {
        let keys: Vec<[Key; 2]> = tokens.iter().map(|token| token.keys).collect();
        let memory = &mut *self.memory.borrow_mut();
        if let Some(tree) = memory.trees.get(&keys) {
            return Ok(Rc::clone(tree));
        }
        let tree = memory.nodes(&self.parsers.judgments.parse_tokens(&rules.grammar, entry, tokens)?, tokens);
        memory.trees.insert(keys, Rc::clone(&tree));
        Ok(tree)
    }
}

impl Memory {
    fn nodes(&mut self, reading: &Reading, tokens: &[Token]) -> Rc<[Node]> {
        let before = |offset: usize| tokens.partition_point(|token| token.span.start < offset);
        let mut nodes: Vec<Node> = Vec::with_capacity(reading.nodes.len());
        let mut firsts = Vec::with_capacity(reading.nodes.len());
        for (id, node) in reading.nodes.iter().enumerate() {
            let tokens = before(node.span.start)..before(node.span.end);
            let kids = node.kids.iter().map(|&kid| [nodes[kid].outline, nodes[kid].tokens.start - tokens.start]);
            let outline = self.outlines.insert_full((node.action, kids.collect())).0;
            firsts.push(node.kids.first().map_or(id, |&kid| firsts[kid]));
            nodes.push(Node {
                action: node.action,
                kids: node.kids.len(),
                tokens,
                outline,
                opens: Vec::new(),
                is_kept: false,
            });
        }
        // Each kept part is well short of the next one round it, so that a deep term's text is not kept again and again.
        let mut room = vec![usize::MAX; nodes.len()];
        for id in (0..nodes.len()).rev() {
            let length = nodes[id].tokens.len();
            if id != reading.root() && (SHORTEST_SHARED..=room[id]).contains(&length) {
                nodes[id].is_kept = true;
                nodes[firsts[id]].opens.push(id);
                room[id] = length - length / 8;
            }
            reading.nodes[id].kids.iter().for_each(|&kid| room[kid] = room[id]);
        }
        nodes.into()
    }

    fn judgment(&mut self, rules: &Rules, entry: &Entry, tree: &[Node], tokens: &[Token]) -> Result<Statement> {
        let span = |node: &Node| {
            let start = tokens[node.tokens.start].span.start;
            start..tokens[node.tokens.clone()].last().map_or(start, |last| last.span.end)
        };
        let text = |node: &Node| &entry.source.text[span(node)];
        let mut builder = TermBuilder::new(rules, entry);
        let mut done: Vec<Option<Term>> = Vec::new();
        let mut kids: Vec<Term> = Vec::new();
        let mut at = 0;
        while at + 1 < tree.len() {
            let known = |&id: &usize| Some((id, self.terms.get(&tree[id].outline)?.get(text(&tree[id]))?.clone()));
            if let Some((id, term)) = tree[at].opens.iter().find_map(known) {
                done.push(Some(term));
                at = id + 1;
                continue;
            }
            let node = &tree[at];
            kids.clear();
            kids.extend(done.drain(done.len() - node.kids..).flatten());
            if kids.len() < node.kids {
                let error = Diagnostic::syntax(entry.source.place(span(node)), "a `?` stands inside this term");
                return Err(error.hint("a `?` stands for a whole part of the judgment, as in `Γ ⊢ e : ?`"));
            }
            let is_signed = self.signs_numbers
                && rules.grammar.prefix_minus().map(Action::Form) == Some(node.action)
                && node.tokens.len() == 2
                && kids[0].kind() == NUMBER;
            let term = builder.term(if is_signed { Action::Negative } else { node.action }, &kids, &span(node))?;
            if let Some(term) = term.as_ref().filter(|_| node.is_kept) {
                self.terms.entry(node.outline).or_default().insert(text(node).into(), term.clone());
            }
            done.push(term);
            at += 1;
        }
        Ok(whole(rules, tree[at].action, done))
    }
}

/// The judgment that a row with these holes says.
fn whole(rules: &Rules, row: Action, holes: Vec<Option<Term>>) -> Statement {
    let (procedure, mut parts) = match row {
        Action::Shorthand(Shorthand::ShortForm(id)) => {
            let short = &rules.notation.short_forms[id];
            let part = |supplied: &Supplied| match supplied {
                Supplied::Hole(hole) => holes[*hole].clone(),
                Supplied::Constant(term) => Some(term.clone()),
            };
            (short.procedure, short.parts.iter().map(part).collect())
        }
        Action::Procedure(procedure) => (procedure, holes),
        _ => (0, holes),
    };
    let Some(last) = rules.notation.last_step(procedure) else { return Statement::Judgment { procedure, parts } };
    let inputs = rules.procedures[procedure].inputs;
    let outputs: Option<Vec<Term>> = parts.drain(inputs..).collect();
    parts.extend(outputs.into_iter().flat_map(|outputs| step_outputs(rules, procedure, outputs)).map(Some));
    parts.resize(2 * inputs, None);
    Statement::Judgment { procedure: last.step, parts }
}
