//! Programs and written configurations as trees that can be drawn and compared.

use std::rc::Rc;

use pest::iterators::Pair;

use super::grammar::{Grammar, Rule};
use super::outline::{BINDINGS, CLOSURE, CONFIGURATION, CONS, EMPTY, PROGRAM, RECORD};
use super::parse;
use super::syntax_errors::STATE_WORDING;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Entry, Leaf, Result, Source, Tree, TreeId, with_stack};
use crate::syntax::parsing::{self, part, span_of};

pub fn of_entry(entry: &Entry) -> Result<Tree> {
    let mut reader = Reader { tree: Tree::default(), source: &entry.source };
    reader.node(parse::commands(entry)?)?;
    Ok(reader.tree)
}

pub fn of_state(entry: &Entry) -> Result<Tree> {
    let state = state(entry)?;
    let mut reader = Reader { tree: Tree::default(), source: &entry.source };
    if matches!(state.as_rule(), Rule::configuration | Rule::panic) {
        reader.node(state)?;
    } else {
        let span = span_of(&state);
        let mut parts: Vec<TreeId> =
            (0..3).map(|_| reader.tree.add_special(Leaf::Wildcard, "_", Vec::new(), span.clone())).collect();
        parts.push(reader.node(state)?);
        reader.tree.add(CONFIGURATION, parts, span);
    }
    Ok(reader.tree)
}

/// The program of a sequence's first line, at the line and column where it stands.
pub fn initial_program(entry: &Entry) -> Result<Entry> {
    let mut program = state(entry)?;
    if program.as_rule() == Rule::configuration {
        let mut parts = contents(program);
        for list in parts.by_ref().take(3) {
            let is_blank = |item: Pair<Rule>| item.into_inner().all(|inner| inner.as_rule() != Rule::binding);
            if contents(list.clone()).count() > 1 || !contents(list.clone()).all(is_blank) {
                let message = "a run starts with an empty stack, environment and trace";
                return Err(Diagnostic::syntax(entry.source.place(span_of(&list)), message)
                    .hint("write the first line as `⟨∅, [], ∅, program⟩`, or as the program alone"));
            }
        }
        program = part(&mut parts);
    }
    let place = entry.source.place(span_of(&program));
    let text = " ".repeat(place.column() - 1) + program.as_str();
    Ok(Entry { source: Source::excerpt(entry.source.name.clone(), text, place.line() - 1), ..entry.clone() })
}

pub fn state(entry: &Entry) -> Result<Pair<'_, Rule>> {
    let state = parsing::parse::<Grammar, _>(Rule::state, &entry.source, &STATE_WORDING, &entry.limits)?;
    Ok(part(&mut state.into_inner()))
}

/// The parts of a form, without its punctuation.
pub fn contents(pair: Pair<'_, Rule>) -> impl DoubleEndedIterator<Item = Pair<'_, Rule>> {
    pair.into_inner().filter(|inner| {
        !matches!(inner.as_rule(), Rule::end | Rule::cons | Rule::comma | Rule::close_square | Rule::close_angle)
    })
}

struct Reader<'a> {
    tree: Tree,
    source: &'a Rc<Source>,
}

impl Reader<'_> {
    fn node(&mut self, pair: Pair<Rule>) -> Result<TreeId> {
        let span = span_of(&pair);
        let label = match pair.as_rule() {
            Rule::values => return self.list(pair, Self::node),
            Rule::records => return self.list(pair, Self::record),
            Rule::lines => return self.list(pair, Self::line),
            Rule::bindings => return self.bindings(pair),
            Rule::wildcard => return Ok(self.tree.add_special(Leaf::Wildcard, "_", Vec::new(), span)),
            Rule::assign => {
                return Ok(self.tree.add(format!("|> {}", part(&mut pair.into_inner()).as_str()), Vec::new(), span));
            }
            Rule::integer => &parse::integer(&pair, self.source)?.to_string(),
            Rule::program | Rule::nothing => PROGRAM,
            Rule::function => ":",
            Rule::conditional => "?",
            Rule::while_ => "While",
            Rule::configuration => CONFIGURATION,
            Rule::closure => CLOSURE,
            Rule::empty => EMPTY,
            _ => pair.as_str(),
        };
        let children = with_stack(|| contents(pair).map(|child| self.node(child)).collect::<Result<_>>())?;
        Ok(self.tree.add(label, children, span))
    }

    /// `a :: b :: tail` as nested pairs, so that a wildcard can stand for any tail.
    fn list(&mut self, list: Pair<Rule>, item: fn(&mut Self, Pair<Rule>) -> Result<TreeId>) -> Result<TreeId> {
        let end = span_of(&list).end;
        let mut items = contents(list).rev();
        let tail = self.node(part(&mut items))?;
        items.try_fold(tail, |tail, pair| {
            let span = span_of(&pair).start..end;
            let head = item(self, pair)?;
            Ok(self.tree.add(CONS, vec![head, tail], span))
        })
    }

    /// A record is written like a closure.
    fn record(&mut self, pair: Pair<Rule>) -> Result<TreeId> {
        let is_written_out = pair.as_rule() == Rule::closure;
        let record = self.node(pair)?;
        if is_written_out {
            RECORD.clone_into(&mut self.tree.nodes[record].label);
        }
        Ok(record)
    }

    /// A printed integer or boolean may go without its quotes.
    fn line(&mut self, pair: Pair<Rule>) -> Result<TreeId> {
        let is_bare = matches!(pair.as_rule(), Rule::integer | Rule::boolean);
        let line = self.node(pair)?;
        if is_bare {
            self.tree.nodes[line].label = format!("\"{}\"", self.tree[line].label);
        }
        Ok(line)
    }

    fn bindings(&mut self, pair: Pair<Rule>) -> Result<TreeId> {
        let whole = span_of(&pair);
        let mut names = std::collections::HashSet::new();
        let mut children = Vec::new();
        for binding in contents(pair) {
            let span = span_of(&binding);
            let mut parts = contents(binding);
            let name = part(&mut parts).as_str();
            if !names.insert(name) {
                return Err(Diagnostic::syntax(
                    self.source.place(span),
                    format!("{} is bound twice here", quoted(name)),
                )
                .hint("binding a name again replaces its value, so keep only the newer one"));
            }
            let value = self.node(part(&mut part(&mut parts.rev()).into_inner()))?;
            children.push(self.tree.add(name, vec![value], span));
        }
        Ok(self.tree.add_special(Leaf::Unordered, BINDINGS, children, whole))
    }
}
