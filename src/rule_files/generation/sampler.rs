//! Random closed terms, without sugar or errors. Many have the shape of a rule's conclusion, so that they can step.

use fastrand::Rng;
use indexmap::IndexMap;

use crate::rule_files::solver::code::{Pattern, Rules, Shape};
use crate::rule_files::terms::grammar::{ADDRESS, ANY_SORT, Alternative, NUMBER, STRING, SortId};
use crate::rule_files::terms::term::{Data, Kind, Term};
use crate::semantics::JudgmentKind;

const NAMES: [&str; 3] = ["x", "y", "z"];
const STRINGS: [&str; 3] = ["a", "3", ""];
/// A term may overrun its size, since some sorts have no small terms.
const DEEPEST: usize = 24;

pub struct Sampler<'r> {
    rules: &'r Rules,
    random: Rng,
    /// The patterns that the small-step rules have for their subjects.
    redexes: Vec<&'r Pattern>,
    /// By kind, whether it is a namespace that has binders.
    is_bindable: Vec<bool>,
    /// Closed terms that have been found good, to build on. They are sorted by form, so that each is drawn as often.
    stock: IndexMap<Kind, Vec<Term>>,
    scope: Vec<Term>,
    depth: usize,
    nodes_left: usize,
    is_aiming: bool,
}

impl<'r> Sampler<'r> {
    pub fn new(rules: &'r Rules, seed: u64) -> Self {
        let redexes = rules.clauses.iter().filter_map(|clause| {
            let procedure = &rules.procedures[clause.procedure];
            clause
                .inputs
                .get(procedure.subject)
                .filter(|pattern| procedure.role == Some(JudgmentKind::Step) && !pattern.kids.is_empty())
        });
        let grammar = &rules.grammar;
        let is_bindable =
            (0..grammar.forms.len()).map(|kind| grammar.forms[kind].is_name && grammar.has_binders(kind)).collect();
        let (stock, scope) = Default::default();
        Self {
            rules,
            random: Rng::with_seed(seed),
            redexes: redexes.collect(),
            is_bindable,
            stock,
            scope,
            depth: 0,
            nodes_left: 0,
            is_aiming: false,
        }
    }

    /// Drawing a `u32` keeps a seed's terms the same on every platform.
    pub fn below(&mut self, bound: usize) -> usize {
        self.random.u32(0..bound.max(1) as u32) as usize
    }

    fn one_of<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).cloned()
    }

    pub fn stock(&mut self, term: Term) {
        self.stock.entry(term.kind()).or_default().push(term);
    }

    fn stocked(&mut self) -> Option<Term> {
        let form = self.below(self.stock.len());
        let count = self.stock.get_index(form)?.1.len();
        let index = self.below(count);
        Some(self.stock[form][index].clone())
    }

    /// A term of about `size` nodes, unless the draw comes to a dead end.
    pub fn sample(&mut self, sort: SortId, size: usize) -> Option<Term> {
        (self.scope, self.depth, self.nodes_left, self.is_aiming) = (Vec::new(), 0, 20 * size, false);
        self.term(sort, size)
    }

    /// A term that matches `pattern`, made mostly of the stock.
    pub fn sample_like(&mut self, pattern: &Pattern, sort: SortId) -> Option<Term> {
        const SIZE: usize = 24;
        (self.scope, self.depth, self.nodes_left, self.is_aiming) = (Vec::new(), 0, 20 * SIZE, true);
        self.instance(pattern, sort, SIZE).filter(|term| term.sorts >> sort & 1 == 1)
    }

    fn term(&mut self, sort: SortId, size: usize) -> Option<Term> {
        let (rules, grammar) = (self.rules, &self.rules.grammar);
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let is_of_sort = |term: &Term| term.sorts >> sort & 1 == 1;
        let choice = self.below(10);
        // Under a binder, a closed term would leave its name unused.
        let from_stock = if self.is_aiming { 9 } else { 4 };
        if choice < (if self.scope.is_empty() { from_stock } else { 1 }) && self.depth > 0 {
            if let Some(known) = self.stocked().filter(|known| is_of_sort(known) && known.size as usize <= 2 * size + 4)
            {
                return Some(known);
            }
        } else if choice < 7 && size > 1 {
            let index = self.below(self.redexes.len());
            let redex = self.redexes.get(index).copied();
            if let Some(term) = redex.and_then(|redex| self.instance(redex, sort, size)).filter(is_of_sort) {
                return Some(term);
            }
        }
        let is_open = |kind: Kind| self.is_bindable[kind] && self.scope.iter().all(|name| name.kind() != kind);
        let is_error = |kind: Kind| rules.error_pattern().is_some_and(|error| error.admits(kind, grammar));
        let usable = |each: &&Alternative| {
            !(grammar.forms[each.kind].is_sugar || each.kind == ADDRESS || is_open(each.kind) || is_error(each.kind))
        };
        let (leaves, forms): (Vec<&Alternative>, _) =
            grammar.sorts[sort].alternatives.iter().filter(usable).partition(|each| each.holes.is_empty());
        // Names and numbers are what a course's own exercises are made of.
        let weight = |leaf: &Alternative| if grammar.forms[leaf.kind].is_name || leaf.kind == NUMBER { 4 } else { 1 };
        let leaves: Vec<_> = leaves.into_iter().flat_map(|leaf| std::iter::repeat_n(leaf, weight(leaf))).collect();
        let alternative =
            self.one_of(if forms.is_empty() || (size <= 1 && !leaves.is_empty()) { &leaves } else { &forms })?;
        match alternative.kind {
            NUMBER => Some(grammar.number(self.below(10) as u32)),
            STRING => Some(grammar.string(self.one_of(&STRINGS)?)),
            kind if self.is_bindable[kind] => {
                let bound: Vec<Term> = self.scope.iter().filter(|name| name.kind() == kind).cloned().collect();
                self.one_of(&bound)
            }
            kind if grammar.forms[kind].is_name => self.name(kind, 2),
            _ => self.form(alternative, &[], size),
        }
    }

    fn name(&mut self, namespace: Kind, choices: usize) -> Option<Term> {
        let grammar = &self.rules.grammar;
        let free: Vec<&str> = grammar.spare_names(&NAMES).take(choices).collect();
        Some(grammar.name(namespace, self.one_of(&free)?))
    }

    fn instance(&mut self, pattern: &Pattern, sort: SortId, size: usize) -> Option<Term> {
        let (rules, grammar) = (self.rules, &self.rules.grammar);
        let kind = match &pattern.shape {
            Shape::Anything | Shape::Slot(_, ANY_SORT) => return self.term(sort, size),
            Shape::Slot(_, sorts) => return self.term(sorts.trailing_zeros() as SortId, size),
            Shape::Literal(literal) => return Some(literal.clone()),
            Shape::Form(kind) => *kind,
            Shape::Operator(operators, _) => self.one_of(operators)?.0,
        };
        let is_error = rules.error_pattern().is_some_and(|error| error.admits(kind, grammar));
        let alternative = grammar.sorts[sort].alternatives.iter().find(|each| each.kind == kind && !is_error)?;
        self.form(alternative, &pattern.kids, size)
    }

    /// A form whose first holes match `patterns`.
    fn form(&mut self, Alternative { kind, holes }: &Alternative, patterns: &[Pattern], size: usize) -> Option<Term> {
        let grammar = &self.rules.grammar;
        let (form, mut kids) = (&grammar.forms[*kind], vec![None; holes.len()]);
        if self.depth == DEEPEST || form.map.is_some() {
            return None;
        }
        let (binders, others): (Vec<usize>, Vec<usize>) = (0..holes.len()).partition(|&hole| form.is_binder(hole));
        for &hole in &binders {
            kids[hole] = self.name(grammar.namespace(holes[hole])?, NAMES.len());
        }
        let (mut left, outer) = (size.saturating_sub(1 + binders.len()), self.scope.len());
        for (index, &hole) in others.iter().enumerate() {
            let share = if index + 1 == others.len() {
                left
            } else {
                self.below(2 * left / (others.len() - index) + 1).min(left)
            };
            self.scope.extend(form.binders[hole].iter().filter_map(|&binder| kids[binder].clone()));
            self.depth += 1;
            let kid = match patterns.get(hole) {
                Some(pattern) => self.instance(pattern, holes[hole], share),
                None => self.term(holes[hole], share),
            };
            self.depth -= 1;
            self.scope.truncate(outer);
            left = left.saturating_sub(kid.as_ref()?.size as usize);
            kids[hole] = kid;
        }
        Some(grammar.node(*kind, Data::children(holes.len(), |hole| kids[hole].take().ok_or(())).ok()?))
    }
}
