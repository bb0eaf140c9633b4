//! Arithmetic and comparisons. An operation with no result gives nothing, which is not an error.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Zero;

use super::budget::Budget;
use super::equality;
use super::grammar::{ADDRESS, Grammar, NUMBER, STRING};
use super::spelling::{plain_text, read_string};
use super::term::{Data, Kind, Term};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Result};

/// Beyond this, one multiplication or one printing takes seconds.
const MOST_DIGITS: u64 = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
    /// Exactly one of two truth values is true.
    Either,
}

impl Operation {
    /// How a rule writes each.
    pub const WRITTEN: [(&'static str, Self); 11] = [
        ("+", Self::Add),
        ("-", Self::Subtract),
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("mod", Self::Remainder),
        ("=", Self::Equal),
        ("≠", Self::Unequal),
        ("<", Self::Less),
        ("<=", Self::AtMost),
        (">", Self::Greater),
        (">=", Self::AtLeast),
    ];

    /// What an operator of the language computes.
    pub fn spelled(terminal: &str) -> Option<Self> {
        match terminal {
            "==" | "===" => Some(Self::Equal),
            "!==" | "<>" => Some(Self::Unequal),
            "%" => Some(Self::Remainder),
            "−" => Some(Self::Subtract),
            "÷" => Some(Self::Divide),
            "∧" | "&&" | "and" => Some(Self::And),
            "∨" | "||" | "or" => Some(Self::Or),
            _ => Self::WRITTEN.iter().find(|(text, _)| *text == terminal).map(|&(_, operation)| operation),
        }
    }

    pub fn compares(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal | Self::Less | Self::AtMost | Self::Greater | Self::AtLeast)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Either)
    }
}

fn too_many_digits() -> Diagnostic {
    Diagnostic::limit(format!("an integer would have more than {} digits", grouped(MOST_DIGITS)))
}

/// The number that a literal spells.
pub fn read_number(grammar: &Grammar, text: &str) -> Result<Term> {
    let mut text = plain_text(text);
    if !text.starts_with(|first: char| first.is_ascii_digit()) {
        text = text.replace('−', "-").split_whitespace().collect();
    }
    if grammar.has_floats {
        return Ok(grammar.node(NUMBER, Data::Float(text.parse().unwrap_or(f64::NAN))));
    }
    if text.len() as u64 > MOST_DIGITS {
        return Err(too_many_digits());
    }
    Ok(grammar.integer(text.parse().unwrap_or_default()))
}

/// The literal or the name of this kind that a token spells.
pub fn literal(grammar: &Grammar, kind: Kind, text: &str) -> Result<Term> {
    Ok(match kind {
        NUMBER => read_number(grammar, text)?,
        STRING => grammar.string(read_string(text).map(|(contents, _)| contents).unwrap_or_default()),
        ADDRESS => {
            let address = plain_text(&text[1..]).parse::<u32>();
            let too_large = |_| Diagnostic::limit(format!("an address is at most @{}", u32::MAX));
            grammar.node(ADDRESS, Data::Address(address.map_err(too_large)?.into()))
        }
        _ => grammar.name(kind, &plain_text(text)),
    })
}

pub fn negate(grammar: &Grammar, term: &Term) -> Option<Term> {
    match &term.data {
        Data::Integer(number) => Some(grammar.integer(-&**number)),
        Data::Float(number) => Some(grammar.node(NUMBER, Data::Float(-number))),
        _ => None,
    }
}

/// Whether a comparison is true.
pub fn compare(
    grammar: &Grammar,
    operation: Operation,
    a: &Term,
    b: &Term,
    budget: &mut Budget,
) -> Result<Option<bool>> {
    if matches!(operation, Operation::Equal | Operation::Unequal) {
        let is_nan = matches!(a.data, Data::Float(number) if number.is_nan());
        return Ok(Some((!is_nan && equality::equal(grammar, a, b, budget)?) == (operation == Operation::Equal)));
    }
    budget.spend(a.data.bytes() / 64)?;
    let order = match (&a.data, &b.data) {
        (Data::Integer(a), Data::Integer(b)) => Some(a.cmp(b)),
        (Data::Float(a), Data::Float(b)) => a.partial_cmp(b),
        (Data::Text(a), Data::Text(b)) => Some(a.cmp(b)),
        _ => return Ok(None),
    };
    Ok(Some(order.is_some_and(match operation {
        Operation::Less => Ordering::is_lt,
        Operation::AtMost => Ordering::is_le,
        Operation::Greater => Ordering::is_gt,
        _ => Ordering::is_ge,
    })))
}

pub fn compute(
    grammar: &Grammar,
    operation: Operation,
    a: &Term,
    b: &Term,
    budget: &mut Budget,
) -> Result<Option<Term>> {
    if operation.compares() {
        return Ok(compare(grammar, operation, a, b, budget)?.and_then(|holds| grammar.truth(holds)));
    }
    if operation.is_logical() {
        let [a, b] = [a, b].map(|term| grammar.truths.iter().position(|&truth| truth == Some(term.kind())));
        return Ok(a.zip(b).and_then(|(a, b)| grammar.truth(on_truths(operation, a == 1, b == 1))));
    }
    budget.spend((a.data.bytes() + b.data.bytes()) / 64)?;
    Ok(match (&a.data, &b.data) {
        (Data::Float(a), Data::Float(b)) => Some(grammar.node(NUMBER, Data::Float(on_floats(operation, *a, *b)))),
        (Data::Integer(a), Data::Integer(b)) => on_integers(operation, a, b, budget)?.map(|n| grammar.integer(n)),
        (Data::Text(a), Data::Text(b)) if operation == Operation::Add => {
            let exceeds = |length: usize| length as u64 > budget.limits.string;
            if exceeds(a.len() + b.len()) && exceeds(a.chars().count() + b.chars().count()) {
                return Err(budget.limits.string_too_long());
            }
            Some(grammar.string([&**a, &**b].concat()))
        }
        _ => None,
    })
}

fn on_truths(operation: Operation, a: bool, b: bool) -> bool {
    match operation {
        Operation::And => a && b,
        Operation::Or => a || b,
        _ => a != b,
    }
}

fn on_floats(operation: Operation, a: f64, b: f64) -> f64 {
    match operation {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        Operation::Divide => a / b,
        _ => a % b,
    }
}

fn on_integers(operation: Operation, a: &BigInt, b: &BigInt, budget: &mut Budget) -> Result<Option<BigInt>> {
    const MOST_BITS: u64 = MOST_DIGITS * 3322 / 1000;
    if !matches!(operation, Operation::Add | Operation::Subtract) {
        budget.spend((a.bits() / 256 * (b.bits() / 256)) as usize / 4)?;
    }
    let result = match operation {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        _ if b.is_zero() => return Ok(None),
        Operation::Divide => a / b,
        _ => a % b,
    };
    if result.bits() > MOST_BITS { Err(too_many_digits()) } else { Ok(Some(result)) }
}
