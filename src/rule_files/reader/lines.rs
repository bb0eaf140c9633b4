//! Reads one line of a rule into a tree.

use std::cell::OnceCell;

use super::outline::{Text, mistake};
use super::rule_syntax::Builder;
use super::wide_syntax::wide_productions;
use crate::rule_files::parser::forest::Reading;
pub use crate::rule_files::parser::indices::Index;
use crate::rule_files::parser::lexer::{Key, Lexer, Token};
use crate::rule_files::parser::productions::Breadth;
use crate::rule_files::parser::syntax::{Action, Syntax};
use crate::rule_files::programs::notation::Notation;
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::arithmetic;
use crate::rule_files::terms::grammar::{Grammar, NUMBER, SortId};
use crate::rule_files::terms::spelling::{plain_text, word_length};
use crate::rule_files::terms::term::{Kind, Term};
use crate::semantics::{Formula, Limits, Result, Role, Span};

const MOST_TOKENS: usize = 1000;
const MOST_NODES: usize = 5000;
/// Rules are compiled and matched by recursion.
pub const DEEPEST: usize = 60;

#[derive(Clone)]
pub enum Meaning {
    Action(Action),
    Variable(String, SortId),
    Literal(Term),
    /// In sugar, what a hole of the form holds.
    Hole(usize),
    /// In sugar, a name that is not free in this node's children. Those with one number are one name.
    Fresh(usize, SortId),
    /// A list of this form. Its children are items and runs.
    Sequence(Kind),
    /// One item of a sequence, with a child for each of its holes. It is the item at an index, if it names one.
    Item {
        at: Option<Index>,
    },
    /// `a1, …, an`. Its children are what the holes of each item look like.
    Run {
        from: Index,
        to: Index,
    },
    /// `tj`, of the family `t`. Inside a run it has the run's index, and none of its own.
    Member {
        family: String,
        sort: SortId,
        index: Option<Index>,
    },
    /// `for each i`, with its premises. With no range it has that of the families which they index.
    Each {
        letter: char,
        range: Option<[Index; 2]>,
    },
    /// `some j`, likewise.
    Some {
        letter: char,
        range: Option<[Index; 2]>,
    },
}

/// A term, a computation or a whole line, as a rule writes it.
#[derive(Clone)]
pub struct Phrase {
    pub meaning: Meaning,
    pub kids: Vec<Phrase>,
    pub span: Span,
    size: usize,
    depth: usize,
}

impl Phrase {
    pub fn new(meaning: Meaning, kids: Vec<Self>, span: Span, text: &Text) -> Result<Self> {
        let size = 1 + kids.iter().map(|kid| kid.size).sum::<usize>();
        let depth = 1 + kids.iter().map(|kid| kid.depth).max().unwrap_or(0);
        if size > MOST_NODES || depth > DEEPEST {
            let message = format!(
                "a term in a rule is at most {DEEPEST} deep and has at most {MOST_NODES} parts, sugar written out"
            );
            return Err(text.mistake(message));
        }
        Ok(Self { meaning, kids, span, size, depth })
    }

    /// The same, with `change` made to each child.
    pub fn with_kids(self, text: &Text, change: impl FnMut(Self) -> Result<Self>) -> Result<Self> {
        Self::new(self.meaning, self.kids.into_iter().map(change).collect::<Result<_>>()?, self.span, text)
    }

    pub fn action(&self) -> Option<Action> {
        if let Meaning::Action(action) = self.meaning { Some(action) } else { None }
    }

    /// This and all below it, in the order of writing.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.kids.iter().rev());
            Some(next)
        })
    }

    pub fn variable(&self) -> Option<&str> {
        if let Meaning::Variable(name, _) = &self.meaning { Some(name) } else { None }
    }
}

pub struct LineReader<'g> {
    pub grammar: &'g Grammar,
    pub procedures: &'g [Procedure],
    pub notation: &'g Notation,
    plain: OnceCell<Syntax>,
    wide: OnceCell<Syntax>,
    /// In the order of trying: the plain one, the wide one, and that with the usual ASCII spellings.
    pub lexers: [Lexer; 3],
}

/// A line's tree, and the tokens that it was read from.
pub struct ReadLine {
    pub phrase: Phrase,
    pub tokens: Vec<Token>,
}

impl<'g> LineReader<'g> {
    pub fn new(grammar: &'g Grammar, procedures: &'g [Procedure], notation: &'g Notation) -> Self {
        let mut plain = Lexer::of(grammar, (0..grammar.plain_terminals).collect());
        plain.has_numbers = grammar.sorts.iter().any(|sort| sort.has(NUMBER));
        plain.has_strings = true;
        plain.has_addresses = true;
        plain.reads_rules = true;
        let mut wide = plain.clone();
        wide.reads_indices = grammar.forms.iter().any(|form| form.list.is_some());
        let is_own = |terminal: &usize| !["−", "÷", "?"].contains(&&*grammar.terminals[*terminal]);
        wide.add_terminals(grammar, (grammar.plain_terminals..grammar.terminals.len()).filter(is_own));
        let usual = wide.with_usual_spellings(grammar);
        let lexers = [plain, wide, usual];
        Self { grammar, procedures, notation, plain: OnceCell::new(), wide: OnceCell::new(), lexers }
    }

    /// The syntax that goes with one of the lexers.
    pub fn syntax(&self, lexer: usize) -> &Syntax {
        match lexer {
            0 => self
                .plain
                .get_or_init(|| Syntax::new(Builder::new(self.grammar, self.procedures, Breadth::Plain).productions)),
            _ => self.wide.get_or_init(|| Syntax::new(wide_productions(self.grammar, self.procedures, self.notation))),
        }
    }

    pub fn tokens(&self, lexer: usize, text: &Text) -> Result<Vec<Token>> {
        let tokens =
            self.lexers[lexer].tokens(self.grammar, &text.code, &text.place, &Limits::default()).map_err(|error| {
                mistake(error.place.clone().unwrap_or_else(|| text.place.clone()), &error.message)
                    .hints(error.hints.clone())
            })?;
        if tokens.len() > MOST_TOKENS {
            return Err(text.mistake(format!("a line of a rule has at most {MOST_TOKENS} tokens")));
        }
        Ok(tokens)
    }

    pub fn phrase(&self, reading: Reading, text: &Text) -> Result<Phrase> {
        let mut done: Vec<Phrase> = Vec::new();
        for node in reading.nodes {
            let written = &text.code[node.span.clone()];
            let mut kids = done.split_off(done.len() - node.kids.len());
            let meaning = match node.action {
                Action::Metavariable(sort) => Meaning::Variable(plain_text(written), sort),
                Action::Negative => {
                    let number = arithmetic::read_number(self.grammar, written);
                    Meaning::Literal(number.map_err(|error| text.mistake(&error.message))?)
                }
                Action::Leaf(kind) => Meaning::Literal(
                    arithmetic::literal(self.grammar, kind, written).map_err(|error| text.mistake(&error.message))?,
                ),
                action => Meaning::Action(action),
            };
            if let Some(rest) =
                kids.pop_if(|last| node.action == Action::Elements && last.action() == Some(Action::Elements))
            {
                kids.extend(rest.kids);
            }
            done.push(Phrase::new(meaning, kids, node.span, text)?);
        }
        done.pop().ok_or_else(|| text.mistake("this line is empty"))
    }

    /// A part of a line as the rule book shows it.
    pub fn formula(&self, text: &Text, tokens: &[Token], line: &Phrase, span: &Span) -> Formula {
        let variables: Vec<usize> =
            line.parts().filter(|part| part.variable().is_some()).map(|part| part.span.start).collect();
        let is_call = |part: &&Phrase| {
            matches!(
                part.action(),
                Some(
                    Action::Call(_)
                        | Action::Show
                        | Action::ParseNumber
                        | Action::Domain
                        | Action::FreeNames
                        | Action::Print
                )
            )
        };
        let calls: Vec<usize> = line.parts().filter(is_call).map(|part| part.span.start).collect();
        // The arrow is the last of its kind before the first output.
        let relation = match line.action() {
            Some(Action::Procedure(id)) => self.procedures[id].arrow.and_then(|arrow| {
                let key = Key::terminal(self.procedures[id].row[arrow].terminal?);
                let end = line.kids.get(self.procedures[id].inputs).map_or(line.span.end, |output| output.span.start);
                tokens
                    .iter()
                    .rfind(|token| token.span.end <= end && token.keys.contains(&key))
                    .map(|token| token.span.start)
            }),
            _ => None,
        };
        let is_wide = |terminal: usize| terminal >= self.grammar.plain_terminals;
        let mut pieces = Vec::new();
        let mut end = None;
        let is_shown = |token: &&Token| !token.span.is_empty() && span.contains(&token.span.start);
        for Token { span, .. } in tokens.iter().filter(is_shown) {
            let written = &text.code[span.clone()];
            pieces.extend(end.filter(|&end| end < span.start).map(|_| (" ".to_owned(), Role::Syntax)));
            let role = match span.start {
                at if variables.contains(&at) => Role::Metavariable,
                at if relation == Some(at) => Role::Relation,
                at if calls.contains(&at) && word_length(written) > 0 => Role::English,
                _ if word_length(written) > 0 && self.grammar.terminal(written).is_some_and(is_wide) => Role::English,
                _ => Role::Syntax,
            };
            pieces.push((written.to_owned(), role));
            end = Some(span.end);
        }
        Formula { pieces }
    }
}
