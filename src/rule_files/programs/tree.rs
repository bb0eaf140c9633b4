//! A term as a tree that belongs to no language. Two terms are equal just if their trees are.

use rustc_hash::FxHashMap;

use crate::rule_files::terms::grammar::{Grammar, NUMBER, row_text};
use crate::rule_files::terms::print::is_negative;
use crate::rule_files::terms::term::{Kind, Name, Term};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Entry, Leaf, Result, Span, Tree, TreeId};

enum Task<'t> {
    /// With the span of the term around it.
    Visit(&'t Term, Span),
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
    entry: &'t Entry,
    /// The form of negation, if a written `-1` may be that or the number.
    minus: Option<Kind>,
    pub tree: Tree,
}

impl<'t> Outliner<'t> {
    pub fn of_program(grammar: &'t Grammar, entry: &'t Entry) -> Self {
        Self { grammar, entry, minus: None, tree: Tree::default() }
    }

    pub fn of_state(grammar: &'t Grammar, entry: &'t Entry) -> Self {
        Self { minus: grammar.prefix_minus(), ..Self::of_program(grammar, entry) }
    }

    pub fn add(&mut self, term: &'t Term) -> Result<TreeId> {
        let most = self.entry.limits.tokens();
        if term.size as usize > most {
            let message = format!("with its sugar written out, the term has more than {} parts", grouped(most as u64));
            return Err(Diagnostic::limit(message));
        }
        let (mut scopes, mut depth) = (FxHashMap::<Name, Vec<usize>>::default(), 0);
        let (mut tasks, mut done) = (vec![Task::Visit(term, 0..self.entry.source.text.len())], Vec::new());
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
                Task::Visit(term, around) if term.kids().is_empty() => {
                    let bound = term.name().and_then(|name| Some(depth - scopes.get(&name)?.last()?));
                    done.push(self.leaf(term, bound, term.origin().unwrap_or(around)));
                }
                Task::Visit(term, around) => {
                    let from = tasks.len();
                    self.expand(term, term.origin().unwrap_or(around), &mut tasks);
                    tasks[from..].reverse();
                }
            }
        }
        Ok(self.tree.root())
    }

    fn leaf(&mut self, term: &Term, bound: Option<usize>, span: Span) -> TreeId {
        let text = self.grammar.text(term, usize::MAX);
        let leaf = match (term.name(), bound, self.minus) {
            (_, Some(binders), _) => Leaf::Bound(binders),
            (Some(_), ..) if text.starts_with('[') => Leaf::Abbreviation,
            (Some(_), ..) => Leaf::Name,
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
    fn expand(&self, term: &'t Term, span: Span, tasks: &mut Vec<Task<'t>>) {
        let (grammar, form) = (self.grammar, &self.grammar.forms[term.kind()]);
        let finish =
            |label, leaf, children| Task::Finish { label, remark: String::new(), leaf, children, span: span.clone() };
        if form.map.is_some() {
            let entries: Vec<_> = grammar.entries(term).collect();
            for entry in entries.iter().rev() {
                let key = format!("{} ↦", grammar.text(entry.key, usize::MAX));
                tasks.extend([Task::Visit(entry.value, span.clone()), finish(key, None, 1)]);
            }
            let base = grammar.text(grammar.map_base(term), usize::MAX);
            return tasks.push(finish(base, Some(Leaf::Unordered), entries.len()));
        }
        let (binders, holes): (Vec<usize>, Vec<usize>) = (0..term.kids().len()).partition(|&hole| form.is_binder(hole));
        for &hole in &holes {
            tasks.extend(grammar.bound_in(term, hole).map(Task::Bind));
            tasks.push(Task::Visit(&term.kids()[hole], span.clone()));
            tasks.extend(grammar.bound_in(term, hole).map(Task::Unbind));
        }
        let is_bare_number = |kid: &Term| {
            let before = kid.origin().and_then(|own| self.entry.source.text.get(span.start..own.start));
            kid.kind() == NUMBER && before.is_some_and(|before| before.trim() == "-")
        };
        let leaf = (self.minus == Some(term.kind()) && is_bare_number(&term.kids()[0])).then_some(Leaf::Negative);
        let names: Vec<String> = binders.iter().map(|&hole| grammar.text(&term.kids()[hole], usize::MAX)).collect();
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
