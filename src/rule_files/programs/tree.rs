//! A term as a tree that belongs to no language. Two terms are equal just if their trees are.

use rustc_hash::FxHashMap;

use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::entries::map_base;
use crate::rule_files::terms::equality;
use crate::rule_files::terms::grammar::{ADDRESS, Grammar, NUMBER, row_text};
use crate::rule_files::terms::names;
use crate::rule_files::terms::print::{self, is_negative};
use crate::rule_files::terms::term::{Kind, Name, Term};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Entry, Leaf, Result, Span, Tree, TreeId, ViewOptions};

enum Task<'t> {
    /// With the span of the term around it, and what is left of the way to the redex.
    Visit(&'t Term, Span, Option<&'t [usize]>),
    /// The key of a map's entry, which nothing binds.
    Key(&'t Term, Span),
    /// Says of the last tree that it is the redex.
    Redex,
    /// Says of the last tree that it has been given a name.
    Label(Name),
    Bind(Name),
    Unbind(Name),
    Finish {
        label: String,
        remark: String,
        leaf: Option<Leaf>,
        children: usize,
        span: Span,
    },
}

pub struct Outliner<'t> {
    grammar: &'t Grammar,
    /// What the terms were read from; nothing if they are a machine's.
    entry: Option<&'t Entry>,
    is_state: bool,
    /// Whether any other name would have done as well.
    is_fresh: &'t dyn Fn(Name) -> bool,
    /// The form of negation, if a written `-1` may be that or the number.
    minus: Option<Kind>,
    /// Which part of the state has the redex, and the way down to it.
    pub redex: Option<(&'t usize, &'t [usize])>,
    pub tree: Tree,
}

impl<'t> Outliner<'t> {
    fn new(grammar: &'t Grammar, entry: Option<&'t Entry>, is_state: bool) -> Self {
        let minus = grammar.prefix_minus().filter(|_| is_state);
        Self { grammar, entry, is_state, is_fresh: &|_| false, minus, redex: None, tree: Tree::default() }
    }

    pub fn of_program(grammar: &'t Grammar, entry: &'t Entry) -> Self {
        Self::new(grammar, Some(entry), false)
    }

    pub fn of_state(grammar: &'t Grammar, entry: &'t Entry) -> Self {
        Self::new(grammar, Some(entry), true)
    }

    pub fn of_machine(grammar: &'t Grammar, is_fresh: &'t dyn Fn(Name) -> bool) -> Self {
        Self { is_fresh, ..Self::new(grammar, None, true) }
    }

    fn whole_span(&self) -> Span {
        0..self.entry.map_or(0, |entry| entry.source.text.len())
    }

    /// Adds what stands before the arrow of `judgment`.
    pub fn add_state(&mut self, judgment: &Procedure, state: &'t [Term]) -> Result<()> {
        let mut parts = Vec::new();
        for (index, term) in state.iter().enumerate() {
            let redex = self.redex.filter(|(part, _)| **part == index).map(|(_, path)| path);
            parts.push(self.add_marked(term, redex)?);
        }
        if parts.len() > 1 {
            self.tree.add(row_text(judgment.input_row()), parts, self.whole_span());
        }
        Ok(())
    }

    pub fn add(&mut self, term: &'t Term) -> Result<TreeId> {
        self.add_marked(term, None)
    }

    fn add_marked(&mut self, term: &'t Term, redex: Option<&'t [usize]>) -> Result<TreeId> {
        let most = self.entry.map_or(usize::MAX, |entry| entry.limits.tokens());
        if term.size as usize > most {
            let message = format!("with its sugar written out, the term has more than {} parts", grouped(most as u64));
            return Err(Diagnostic::limit(message));
        }
        let (mut scopes, mut depth) = (FxHashMap::<Name, Vec<usize>>::default(), 0);
        let (mut tasks, mut done) = (vec![Task::Visit(term, self.whole_span(), redex)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Bind(name) => {
                    depth += 1;
                    scopes.entry(name).or_default().push(depth);
                }
                Task::Unbind(name) => {
                    depth -= 1;
                    scopes.entry(name).or_default().pop();
                }
                Task::Finish { label, remark, leaf, children, span } => {
                    let id = self.tree.add(label, done.split_off(done.len() - children), span);
                    (self.tree.nodes[id].leaf, self.tree.nodes[id].remark) = (leaf, remark);
                    done.push(id);
                }
                Task::Redex => self.tree.redex = Some(self.tree.root()),
                Task::Label(name) => {
                    let root = self.tree.root();
                    self.tree.nodes[root].own_name = Some(self.grammar.name_text(name).to_string());
                }
                Task::Key(key, around) => done.push(self.leaf(key, None, key.origin().unwrap_or(around))),
                Task::Visit(term, around, redex) => {
                    let span = term.origin().unwrap_or(around);
                    tasks.extend(redex.is_some_and(<[usize]>::is_empty).then_some(Task::Redex));
                    tasks.extend(term.label.map(Task::Label));
                    if term.kids().is_empty() {
                        let bound = term.name().and_then(|name| Some(depth - scopes.get(&name)?.last()?));
                        done.push(self.leaf(term, bound, span));
                        continue;
                    }
                    let from = tasks.len();
                    self.expand(term, span, redex, &mut tasks);
                    tasks[from..].reverse();
                }
            }
        }
        Ok(self.tree.root())
    }

    fn leaf(&mut self, term: &Term, bound: Option<usize>, span: Span) -> TreeId {
        let options = ViewOptions { budget: usize::MAX, full_functions: true, ..ViewOptions::SCREEN };
        let text = print::written(self.grammar, term, options).text;
        let leaf = match (term.name(), bound, self.minus) {
            (_, Some(binders), _) => Leaf::Bound(binders),
            (Some(_), ..) if text.starts_with('[') => Leaf::Abbreviation,
            (Some(name), ..) if (self.is_fresh)(name) => Leaf::Address,
            (Some(_), ..) => Leaf::Name,
            _ if self.is_state && term.kind() == ADDRESS => Leaf::Address,
            (.., Some(minus)) if is_negative(term) => {
                let magnitude = self.tree.add(&text[1..], Vec::new(), span.clone());
                return self.tree.add_special(
                    Leaf::Negative,
                    row_text(&self.grammar.forms[minus].row),
                    vec![magnitude],
                    span,
                );
            }
            _ => return self.tree.add(if text == "-0" { "0".to_owned() } else { text }, Vec::new(), span),
        };
        self.tree.add_special(leaf, text, Vec::new(), span)
    }

    /// The tasks for a form, in order.
    fn expand(&self, term: &'t Term, span: Span, redex: Option<&'t [usize]>, tasks: &mut Vec<Task<'t>>) {
        let (grammar, form) = (self.grammar, &self.grammar.forms[term.kind()]);
        let finish =
            |label, leaf, children| Task::Finish { label, remark: String::new(), leaf, children, span: span.clone() };
        if form.map.is_some() {
            let entries: Vec<_> = equality::telling_entries(grammar, term).collect();
            for entry in entries.iter().rev() {
                let value = Task::Visit(entry.value, span.clone(), None);
                if self.is_state && entry.key.kids().is_empty() {
                    let key = Task::Key(entry.key, span.clone());
                    tasks.extend([key, value, finish("↦".to_owned(), Some(Leaf::Entry), 2)]);
                } else {
                    tasks
                        .extend([value, finish(format!("{} ↦", print::text(grammar, entry.key, usize::MAX)), None, 1)]);
                }
            }
            let base = print::text(grammar, map_base(grammar, term), usize::MAX);
            return tasks.push(finish(base, (!entries.is_empty()).then_some(Leaf::Unordered), entries.len()));
        }
        let (binders, holes): (Vec<usize>, Vec<usize>) = (0..term.kids().len()).partition(|&hole| form.is_binder(hole));
        for &hole in &holes {
            tasks.extend(names::bound_in(grammar, term, hole).map(Task::Bind));
            tasks.push(Task::Visit(
                &term.kids()[hole],
                span.clone(),
                redex.and_then(|path| path.strip_prefix(&[hole])),
            ));
            tasks.extend(names::bound_in(grammar, term, hole).map(Task::Unbind));
        }
        let is_bare_number = |kid: &Term| {
            let before = kid.origin().and_then(|own| self.entry?.source.text.get(span.start..own.start));
            kid.kind() == NUMBER && before.is_some_and(|before| before.trim() == "-")
        };
        let leaf = (self.minus == Some(term.kind()) && is_bare_number(&term.kids()[0])).then_some(Leaf::Negative);
        let names: Vec<String> =
            binders.iter().map(|&hole| print::text(grammar, &term.kids()[hole], usize::MAX)).collect();
        let remark = if names.is_empty() { String::new() } else { format!("(binds {})", names.join(", ")) };
        tasks.push(Task::Finish {
            label: row_text(&form.row),
            remark,
            leaf,
            children: holes.len(),
            span: span.clone(),
        });
    }
}
