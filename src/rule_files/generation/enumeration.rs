//! Every closed program of one size, without sugar or errors. None is kept, so any number can be tried.

use std::ops::ControlFlow;

use crate::rule_files::solver::code::Rules;
use crate::rule_files::terms::entries::entries;
use crate::rule_files::terms::grammar::{ADDRESS, Alternative, NUMBER, STRING, SortId};
use crate::rule_files::terms::term::{Data, Kind, Term};

pub const LARGEST: usize = 63;

/// A set of sizes, a bit for each.
type Sizes = u64;

/// Is handed each term, and nothing at each dead end, so that it can always stop the search in time.
pub type Visit<'v> = &'v mut dyn FnMut(Option<Term>) -> ControlFlow<()>;

/// A name in scope, and those further out.
struct Scope<'s>(&'s [Term], Option<&'s Scope<'s>>);

impl Scope<'_> {
    fn has(&self, name: &Term) -> bool {
        std::iter::successors(Some(self), |scope| scope.1).any(|scope| scope.0.iter().any(|bound| bound.is(name)))
    }
}

/// An alternative, ready to be filled.
struct Plan<'r> {
    alternative: &'r Alternative,
    /// Its holes, binders first.
    order: Vec<usize>,
    /// For each place in that order, the sizes that the holes from there on can have together.
    rest: Vec<Sizes>,
    /// The earlier alternatives of its sort with the same form, whose terms must not come twice.
    earlier: Vec<&'r Alternative>,
}

pub struct Enumeration<'r> {
    rules: &'r Rules,
    /// By sort.
    plans: Vec<Vec<Plan<'r>>>,
    sizes: Vec<Sizes>,
    /// By kind, its literals or names, and whether those must be bound.
    leaves: Vec<(Vec<Term>, bool)>,
}

fn sums(first: Sizes, second: Sizes) -> Sizes {
    (0..Sizes::BITS).filter(|size| first >> size & 1 == 1).fold(0, |sums, size| sums | second << size)
}

impl<'r> Enumeration<'r> {
    pub fn new(rules: &'r Rules) -> Self {
        let grammar = &rules.grammar;
        let is_usable = |each: &&Alternative| !grammar.forms[each.kind].is_sugar && each.kind != ADDRESS;
        let usable = |sort: SortId| grammar.sorts[sort].alternatives.iter().filter(is_usable);
        let mut sizes = vec![0; grammar.sorts.len()];
        loop {
            let of_form =
                |each: &Alternative| each.holes.iter().fold(1 << 1, |so_far, &hole| sums(so_far, sizes[hole]));
            let grown: Vec<Sizes> =
                (0..sizes.len()).map(|sort| usable(sort).fold(0, |all, each| all | of_form(each))).collect();
            if std::mem::replace(&mut sizes, grown) == sizes {
                break;
            }
        }
        let plan = |sort: SortId, (index, alternative): (usize, &'r Alternative)| {
            let mut order: Vec<usize> = (0..alternative.holes.len()).collect();
            order.sort_by_key(|&hole| !grammar.forms[alternative.kind].is_binder(hole));
            let from = |place: usize| {
                order[place..].iter().fold(1, |so_far, &hole| sums(so_far, sizes[alternative.holes[hole]]))
            };
            let earlier = usable(sort).take(index).filter(|other| other.kind == alternative.kind).collect();
            Plan { alternative, rest: (0..=order.len()).map(from).collect(), order, earlier }
        };
        let plans_of = |sort: SortId| {
            let mut plans: Vec<Plan> = usable(sort).enumerate().map(|each| plan(sort, each)).collect();
            // Of the smallest counterexamples, one with numbers is the easiest to read.
            plans.sort_by_key(|plan| plan.alternative.kind != NUMBER);
            plans
        };
        let plans = (0..sizes.len()).map(plans_of).collect();
        let leaves = |kind: Kind| match kind {
            NUMBER => (vec![grammar.number(0), grammar.number(1)], false),
            STRING => (vec![grammar.string(""), grammar.string("a")], false),
            _ if grammar.forms[kind].is_name => (
                grammar.spare_names(&["x", "y"]).take(2).map(|name| grammar.name(kind, name)).collect(),
                grammar.has_binders(kind),
            ),
            _ => (Vec::new(), false),
        };
        Self { rules, plans, sizes, leaves: (0..grammar.forms.len()).map(leaves).collect() }
    }

    /// Whether the grammar has any program of more than `size` nodes.
    pub fn goes_beyond(&self, size: usize) -> bool {
        self.sizes[self.rules.program] >> size > 1
    }

    pub fn each_program(&self, size: usize, visit: Visit) -> ControlFlow<()> {
        self.each(self.rules.program, size, Some(&Scope(&[], None)), visit)
    }

    /// With no scope, as for a binder, any name will do.
    fn each(&self, sort: SortId, size: usize, scope: Option<&Scope>, visit: Visit) -> ControlFlow<()> {
        for plan in self.plans[sort].iter().filter(|plan| plan.rest[0] >> (size - 1) & 1 == 1) {
            let (leaves, must_be_bound) = &self.leaves[plan.alternative.kind];
            for leaf in leaves {
                let is_allowed = !must_be_bound || scope.is_none_or(|scope| scope.has(leaf));
                visit(is_allowed.then(|| leaf.clone()))?;
            }
            if leaves.is_empty() {
                self.fill(plan, &mut Vec::with_capacity(plan.order.len()), size - 1, scope, visit)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Gives the holes after `kids`, which are in the plan's order, `size` nodes in every way.
    fn fill(
        &self,
        plan: &Plan,
        kids: &mut Vec<Term>,
        size: usize,
        scope: Option<&Scope>,
        visit: Visit,
    ) -> ControlFlow<()> {
        let (grammar, Alternative { kind, holes }) = (&self.rules.grammar, plan.alternative);
        let (form, kid) = (&grammar.forms[*kind], |kids: &[Term], hole| {
            plan.order.iter().position(|&own| own == hole).map(|at| kids[at].clone())
        });
        let Some(&hole) = plan.order.get(kids.len()) else {
            let term = Data::children(holes.len(), |hole| kid(kids, hole).ok_or(()))
                .ok()
                .map(|data| grammar.node(*kind, data));
            return visit(term.filter(|term| self.is_wanted(plan, term)));
        };
        let bound: Vec<Term> = form.binders[hole].iter().filter_map(|&binder| kid(kids, binder)).collect();
        let (inner, rest) = (Scope(&bound, scope), plan.rest[kids.len() + 1]);
        for own in (1..=size).filter(|own| self.sizes[holes[hole]] >> own & rest >> (size - own) & 1 == 1) {
            self.each(holes[hole], own, (!form.is_binder(hole)).then_some(&inner), &mut |term| {
                let Some(term) = term else { return visit(None) };
                kids.push(term);
                let flow = self.fill(plan, kids, size - own, scope, visit);
                kids.pop();
                flow
            })?;
        }
        ControlFlow::Continue(())
    }

    fn is_wanted(&self, plan: &Plan, term: &Term) -> bool {
        let (grammar, kids) = (&self.rules.grammar, term.kids());
        let has_come =
            |earlier: &&Alternative| kids.iter().zip(&earlier.holes).all(|(kid, sort)| kid.sorts >> sort & 1 == 1);
        let mut keys = entries(grammar, term).map(|entry| entry.key.name());
        let repeats_key = keys.next().is_some_and(|newest| newest.is_some() && keys.any(|older| older == newest));
        !(plan.earlier.iter().any(has_come)
            || repeats_key
            || self.rules.error_pattern().is_some_and(|error| error.fits(term)))
    }
}
