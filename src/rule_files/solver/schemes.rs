//! Type schemes: a type under forms that bind its variables.

use rustc_hash::FxHashSet;

use super::code::Move;
use super::evaluate::{self, Valued};
use super::strand::{Resources, Strand, is_known, require};
use super::unknowns::{each_sort, unknowns_in};
use crate::rule_files::terms::grammar::{ANY_SORT, Alternative, Grammar, SortId};
use crate::rule_files::terms::names;
use crate::rule_files::terms::substitution;
use crate::rule_files::terms::term::{Data, Kind, Name, Term};

/// The holes of the binder and the body, if a form has only those two.
fn quantifier(grammar: &Grammar, kind: Kind) -> Option<(usize, usize)> {
    match &grammar.forms[kind].binders[..] {
        [first, second] if first.is_empty() && second[..] == [0] => Some((0, 1)),
        [first, second] if second.is_empty() && first[..] == [1] => Some((1, 0)),
        _ => None,
    }
}

/// The sort of the names that the schemes of `sort` bind.
fn variable_sort(grammar: &Grammar, sort: SortId) -> Option<SortId> {
    grammar.sorts[sort].alternatives.iter().find_map(|each| {
        let binder = each.holes[quantifier(grammar, each.kind)?.0];
        grammar.reachable(&[binder]).into_iter().find(|&own| grammar.namespace(own).is_some())
    })
}

/// `body` with `names` bound in it, by the forms of `sort`.
fn quantified(grammar: &Grammar, sort: SortId, names: &[Term], body: Term) -> Option<Term> {
    let bound = |each: &Alternative, binder: Term, body: &Term| {
        let kids = if quantifier(grammar, each.kind)?.0 == 0 { [binder, body.clone()] } else { [body.clone(), binder] };
        let fits = kids.iter().zip(&each.holes).all(|(kid, hole)| kid.sorts >> hole & 1 == 1);
        fits.then(|| grammar.node(each.kind, Data::Two(kids)))
    };
    let all_at_once = |each: &Alternative| {
        let lists = &grammar.sorts[each.holes[quantifier(grammar, each.kind)?.0]].alternatives;
        let (kind, list) = lists.iter().find_map(|own| Some((own.kind, grammar.forms[own.kind].list?)))?;
        let add = |older: Term, name: &Term| {
            grammar.node(kind, Data::Two(if list.older == 0 { [older, name.clone()] } else { [name.clone(), older] }))
        };
        bound(each, names.iter().fold(grammar.node(list.nil, Data::Nothing), add), &body)
    };
    let alternatives = || grammar.sorts[sort].alternatives.iter();
    if names.is_empty() && body.sorts >> sort & 1 == 1 {
        return Some(body);
    }
    alternatives().find_map(all_at_once).or_else(|| {
        let one = |body: Term, name: &Term| alternatives().find_map(|each| bound(each, name.clone(), &body));
        names.iter().rev().try_fold(body.clone(), one)
    })
}

impl<'r> Strand<'r> {
    /// Makes `ty` an instance of `scheme`, and gives what each bound variable has become.
    pub(super) fn instantiate(&mut self, ty: &Term, scheme: &Term, shared: &mut Resources) -> Valued<Vec<Term>> {
        let grammar = shared.grammar();
        let (mut body, mut unknowns) = (scheme.clone(), Vec::new());
        while let Some((_, hole)) = quantifier(grammar, body.kind()) {
            let names: Vec<Name> = names::bound_in(grammar, &body, hole).collect();
            body = body.kids()[hole].clone();
            for name in names.into_iter().rev() {
                // It may be whatever stands beside such a name in the widest sort that has no schemes.
                let is_type = |&sort: &SortId| {
                    let own = &grammar.sorts[sort];
                    own.has(grammar.namespace_of(name))
                        && own.alternatives.iter().all(|each| quantifier(grammar, each.kind).is_none())
                };
                let sort = each_sort(body.sorts).filter(|&sort| sort < grammar.sorts.len()).filter(is_type);
                let sort = sort.max_by_key(|&sort| grammar.sorts[sort].alternatives.len());
                unknowns.push(self.unifier.unknown(grammar, sort.map_or(ANY_SORT, |sort| 1 << sort)));
                body =
                    substitution::substitute(grammar, &body, name, &unknowns[unknowns.len() - 1], &mut shared.budget)?;
            }
        }
        self.unify(ty, &body, shared)?;
        Ok(unknowns)
    }

    /// Makes the scheme bind all that the type leaves open and the context does not have.
    pub(super) fn generalise(&mut self, sort: SortId, parts: &[Term; 3], shared: &mut Resources) -> Valued<()> {
        let (grammar, [scheme, ty, context]) = (shared.grammar(), parts);
        if parts.iter().all(|part| !part.has_unknowns) {
            return self.check_generalisation(parts, shared);
        }
        let variables = variable_sort(grammar, sort).ok_or(None)?;
        let mut met: FxHashSet<_> = unknowns_in(context).map(|part| part.unknown()).collect();
        let mut kept = names::free_names(grammar, context, &mut shared.budget)?;
        let mut names = Vec::new();
        for part in ty.parts() {
            if part.unknown().is_some() && met.insert(part.unknown()) {
                names.push(shared.names.next(grammar, variables).ok_or(None)?);
                self.unify(part, &names[names.len() - 1], shared)?;
            } else if part.sorts >> variables & 1 == 1 && part.name().is_some_and(|name| kept.insert(name)) {
                names.push(part.clone());
            }
        }
        let body = self.unifier.resolved(grammar, ty, &mut shared.budget)?;
        self.unify(scheme, &quantified(grammar, sort, &names, body).ok_or(None)?, shared)
    }

    /// The scheme's variables must be distinct variables of the type, each bound at all its places and free in no entry.
    fn check_generalisation(&mut self, [scheme, ty, context]: &[Term; 3], shared: &mut Resources) -> Valued<()> {
        let grammar = shared.grammar();
        let mut taken = names::free_names(grammar, context, &mut shared.budget)?;
        taken.extend(names::free_names(grammar, scheme, &mut shared.budget)?);
        for unknown in self.instantiate(ty, scheme, shared)? {
            let value = self.unifier.current(&unknown);
            require(value.unknown().is_some() || value.name().is_some_and(|name| taken.insert(name)))?;
        }
        Ok(())
    }

    /// Gives whether enough is known to tell that a premise about a scheme holds, and fails if it does not hold.
    pub(super) fn check_scheme(&mut self, step: &Move, slots: &[Option<Term>], shared: &mut Resources) -> Valued<bool> {
        let grammar = shared.grammar();
        let mut value = |part| evaluate::value(grammar, part, slots, &mut shared.budget);
        match step {
            Move::Instance([ty, scheme]) if is_known(scheme, slots) => {
                let (ty, scheme) = (value(ty)?, value(scheme)?);
                self.instantiate(&ty, &scheme, shared).map(|_| true)
            }
            Move::Generalise(_, parts @ [scheme, ty, context]) if parts.iter().all(|part| is_known(part, slots)) => {
                let parts = [value(scheme)?, value(ty)?, value(context)?];
                self.check_generalisation(&parts, shared).map(|()| true)
            }
            _ => Ok(false),
        }
    }
}
