//! Matches patterns, evaluates expressions, and tests the premises that are not judgments.

use num_bigint::BigInt;
use num_traits::FromPrimitive;
use rustc_hash::FxHashSet;

use super::code::{Clause, Code, Expression, Pattern, Set, Shape, Test};
use super::contexts;
use crate::rule_files::terms::arithmetic::{self, Operation};
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::cycles;
use crate::rule_files::terms::entries::entries;
use crate::rule_files::terms::equality::{self, same_head};
use crate::rule_files::terms::grammar::{ADDRESS, ANY_SORT, Grammar, INTERNAL, NUMBER, SortId};
use crate::rule_files::terms::maps;
use crate::rule_files::terms::names;
use crate::rule_files::terms::print::Printer;
use crate::rule_files::terms::substitution;
use crate::rule_files::terms::term::{Data, FreeNames, Name, Term};
use crate::semantics::{Diagnostic, Result, ViewOptions};
use crate::syntax::numbers::parse_number;

pub type Slots = [Option<Term>];

/// Fails with nothing if a computation has no result, and with an error if it meets a limit.
pub type Valued<T> = std::result::Result<T, Option<Diagnostic>>;

/// Takes the lack of a result for what it is: no error.
pub fn settled<T>(valued: Valued<T>) -> Result<Option<T>> {
    valued.map(Some).or_else(|error| error.map_or(Ok(None), Err))
}

impl Pattern {
    #[inline]
    pub fn fits(&self, term: &Term) -> bool {
        match &self.shape {
            Shape::Slot(_, sorts) => term.sorts & sorts != 0,
            _ => self.fits_by_parts(term),
        }
    }

    fn fits_by_parts(&self, term: &Term) -> bool {
        self.fits_head(term) && self.kids.iter().enumerate().all(|(at, pattern)| pattern.fits(&term.kids()[at]))
    }

    #[inline]
    pub(super) fn fits_head(&self, term: &Term) -> bool {
        match &self.shape {
            Shape::Anything => true,
            Shape::Slot(_, sorts) => term.sorts & sorts != 0,
            Shape::Literal(literal) => same_head(literal, term),
            Shape::Form(kind) => *kind == term.kind(),
            Shape::Operator(operators, _) => operators.iter().any(|(kind, _)| *kind == term.kind()),
        }
    }

    /// The first part that does not fit, and what stands in its place.
    pub fn misfit<'a>(&'a self, term: &'a Term) -> Option<(&'a Self, &'a Term)> {
        match self.fits_head(term) {
            true => self.kids.iter().zip(term.kids()).find_map(|(pattern, kid)| pattern.misfit(kid)),
            false => Some((self, term)),
        }
    }

    /// Fills the slots from a term that fits.
    pub fn bind(&self, term: &Term, slots: &mut Slots) {
        match &self.shape {
            Shape::Anything => return,
            Shape::Slot(slot, _) => return slots[*slot] = Some(term.clone()),
            Shape::Operator(operators, pattern) => {
                let own = operators.iter().find(|(kind, _)| *kind == term.kind());
                own.into_iter().for_each(|(_, operator)| pattern.bind(operator, slots));
            }
            _ => {}
        }
        self.kids.iter().zip(term.kids()).for_each(|(pattern, kid)| pattern.bind(kid, slots));
    }

    fn matches(&self, term: &Term, slots: &mut Slots) -> bool {
        self.fits(term) && {
            self.bind(term, slots);
            true
        }
    }
}

impl Clause {
    /// Whether the patterns of its conclusion match.
    pub fn fits(&self, inputs: &[Term]) -> bool {
        self.inputs.iter().zip(inputs).all(|(pattern, term)| pattern.fits(term))
    }
}

#[inline]
pub fn value(grammar: &Grammar, expression: &Expression, slots: &Slots, budget: &mut Budget) -> Valued<Term> {
    match &expression.code {
        Code::Slot(slot) => slots[*slot].clone().ok_or(None),
        Code::Constant(term) => Ok(term.clone()),
        _ => computed(grammar, expression, slots, budget),
    }
}

fn computed(grammar: &Grammar, expression: &Expression, slots: &Slots, budget: &mut Budget) -> Valued<Term> {
    budget.spend(2)?;
    let count = expression.kids.len();
    let mut kid = |at: usize| value(grammar, &expression.kids[at], slots, budget);
    let result = match &expression.code {
        Code::Slot(_) | Code::Constant(_) => return value(grammar, expression, slots, budget),
        Code::Build(kind) => return Ok(maps::build(grammar, *kind, Data::children(count, kid)?, budget)?),
        Code::BuildOperator(operators) => {
            let operator = kid(count - 1)?.kind();
            let &(kind, _) = operators.iter().find(|(_, own)| own.kind() == operator).ok_or(None)?;
            return Ok(maps::build(grammar, kind, Data::children(count - 1, kid)?, budget)?);
        }
        Code::Apply => {
            arithmetic::compute(grammar, operation(grammar, &kid(1)?).ok_or(None)?, &kid(0)?, &kid(2)?, budget)?
        }
        Code::Compute(operation) => arithmetic::compute(grammar, *operation, &kid(0)?, &kid(1)?, budget)?,
        Code::Negate => arithmetic::negate(grammar, &kid(0)?),
        Code::LookUp => match maps::value_at(grammar, &kid(0)?, &kid(1)?, budget)? {
            None if count > 2 => Some(value(grammar, &expression.kids[2], slots, budget)?),
            found => found,
        },
        Code::SubstituteAll => substituted(grammar, Data::children(count, kid)?.kids(), budget)?,
        Code::Gather => Some(Term::new(INTERNAL, ANY_SORT, FreeNames::default(), Data::children(count, kid)?)),
        Code::Plug => contexts::plugged(grammar, &kid(0)?, kid(1)?, budget)?,
        Code::LooseEnd(map) => cycles::loose_end(grammar, *map),
        Code::Knot(map) => cycles::knot(grammar, *map, kid(0)?),
        Code::Substitute => {
            Some(substitution::substitute(grammar, &kid(0)?, kid(2)?.name().ok_or(None)?, &kid(1)?, budget)?)
        }
        Code::Show => Some(shown(grammar, kid(0)?, budget)?),
        Code::ParseNumber => parsed_number(grammar, &kid(0)?, budget)?,
        Code::Fresh(sort) => {
            let (parts, mut taken) = (Data::children(count, kid)?, FxHashSet::default());
            for part in parts.kids() {
                taken.extend(names::free_names(grammar, part, budget)?);
            }
            fresh_of(grammar, *sort, &taken)
        }
    };
    result.ok_or(None)
}

/// `parts` are a body, and then each value and its name, or a gathered list of each.
fn substituted(grammar: &Grammar, parts: &[Term], budget: &mut Budget) -> Result<Option<Term>> {
    let items = |mut part: &Term| {
        if part.kind() != INTERNAL || part.name().is_some() {
            return vec![part.clone()];
        }
        let mut items = Vec::new();
        while let [older, item] = part.kids() {
            items.push(item.clone());
            part = older;
        }
        items.reverse();
        items
    };
    let mut pairs = Vec::new();
    for pair in parts[1..].chunks_exact(2) {
        let names: Option<Vec<Name>> = items(&pair[1]).iter().map(|name| name.name()).collect();
        let values = items(&pair[0]);
        let Some(names) = names.filter(|names| names.len() == values.len()) else { return Ok(None) };
        pairs.extend(values.into_iter().zip(names));
    }
    substitution::substitute_all(grammar, &parts[0], &pairs, budget).map(Some)
}

/// What an operator of the language computes.
pub fn operation(grammar: &Grammar, operator: &Term) -> Option<Operation> {
    Operation::spelled(&grammar.terminals[grammar.forms[operator.kind()].sole_terminal()?])
}

fn fresh_of(grammar: &Grammar, sort: SortId, taken: &FxHashSet<Name>) -> Option<Term> {
    Some(names::fresh_name(grammar, grammar.namespace(sort)?, &grammar.sorts[sort].name, taken))
}

fn shown(grammar: &Grammar, term: Term, budget: &mut Budget) -> Result<Term> {
    match term.data {
        Data::Text(_) => return Ok(term),
        Data::Float(0.0) => return Ok(grammar.string("0")),
        _ => {}
    }
    let most = usize::try_from(budget.limits.string).unwrap_or(usize::MAX);
    if term.size as usize > most {
        return Err(budget.limits.string_too_long());
    }
    let mut printer = Printer::new(grammar, ViewOptions { budget: most, ..ViewOptions::DATA });
    printer.term(&term, [None, None], None);
    if printer.is_cut {
        return Err(budget.limits.string_too_long());
    }
    let text = printer.finish().text;
    budget.spend(4 * text.len())?;
    Ok(grammar.string(text))
}

/// In a language of integers, a text that spells no integer has no result.
fn parsed_number(grammar: &Grammar, term: &Term, budget: &mut Budget) -> Result<Option<Term>> {
    let Data::Text(text) = &term.data else { return Ok(None) };
    budget.spend(text.len() / 8)?;
    let (number, digits) = (parse_number(text), text.trim().strip_prefix('-').unwrap_or(text.trim()));
    Ok(if grammar.has_floats {
        Some(grammar.node(NUMBER, Data::Float(number)))
    } else if !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()) {
        Some(arithmetic::read_number(grammar, text.trim())?)
    } else {
        BigInt::from_f64(number).filter(|_| number.fract() == 0.0).map(|number| grammar.integer(number))
    })
}

/// Whether a premise holds. Judgments, printing and moves are the drivers' business.
pub fn holds(grammar: &Grammar, test: &Test, slots: &mut Slots, budget: &mut Budget) -> Valued<bool> {
    Ok(match test {
        Test::Ask { .. } | Test::Print(_) | Test::Move(_) => true,
        Test::Match(matched, pattern) => pattern.matches(&value(grammar, matched, slots, budget)?, slots),
        Test::Same(slot, value) => is_value_of(grammar, &slots[*slot], value, slots, budget)?,
        Test::Differ(matched, pattern, known) => {
            let mut is_same = pattern.matches(&value(grammar, matched, slots, budget)?, slots);
            for (slot, value) in known {
                is_same = is_same && is_value_of(grammar, &slots[*slot], value, slots, budget)?;
            }
            !is_same
        }
        Test::Compare(operation, left, right) => {
            let (left, right) = (value(grammar, left, slots, budget)?, value(grammar, right, slots, budget)?);
            arithmetic::compare(grammar, *operation, &left, &right, budget)?.ok_or(None)?
        }
        Test::Member { element, set, is_wanted } => {
            contains(grammar, set, &value(grammar, element, slots, budget)?, slots, budget)? == *is_wanted
        }
        Test::Fresh(slot, sort, set) => {
            slots[*slot] = Some(outside(grammar, set, *sort, slots, budget)?);
            true
        }
    })
}

fn is_value_of(
    grammar: &Grammar,
    term: &Option<Term>,
    expression: &Expression,
    slots: &Slots,
    budget: &mut Budget,
) -> Valued<bool> {
    Ok(equality::equal(grammar, term.as_ref().ok_or(None)?, &value(grammar, expression, slots, budget)?, budget)?)
}

pub(super) fn contains(
    grammar: &Grammar,
    set: &Set,
    element: &Term,
    slots: &Slots,
    budget: &mut Budget,
) -> Valued<bool> {
    match set {
        Set::Listed(members) => {
            for member in members {
                let is_it = match &member.code {
                    Code::Constant(constant) => same_head(constant, element),
                    _ => equality::equal(grammar, element, &value(grammar, member, slots, budget)?, budget)?,
                };
                if is_it {
                    return Ok(true);
                }
            }
            Ok(false)
        }
        Set::Domain(map) => {
            Ok(maps::value_at(grammar, &value(grammar, map, slots, budget)?, element, budget)?.is_some())
        }
        Set::FreeNames(term) => {
            let term = value(grammar, term, slots, budget)?;
            Ok(element.name().map_or(Ok(false), |name| names::is_free(grammar, name, &term, budget))?)
        }
    }
}

/// The least address or name of `sort` that is not in `set`.
fn outside(grammar: &Grammar, set: &Set, sort: SortId, slots: &Slots, budget: &mut Budget) -> Valued<Term> {
    let whole = value(grammar, set.expressions().first().ok_or(None)?, slots, budget)?;
    let whole =
        if matches!(set, Set::Domain(_)) { cycles::unrolled(grammar, &whole, budget)?.unwrap_or(whole) } else { whole };
    let taken = match set {
        Set::FreeNames(_) if grammar.namespace(sort).is_some() => names::free_names(grammar, &whole, budget)?,
        _ if grammar.sorts[sort].has(ADDRESS) => return Ok(maps::fresh_address(grammar, &whole, budget)?),
        _ => entries(grammar, &whole).filter_map(|entry| entry.key.name()).collect(),
    };
    // Each name tried is longer than the last.
    budget.spend(taken.len() * (1 + taken.len() / 64))?;
    fresh_of(grammar, sort, &taken).ok_or(None)
}
