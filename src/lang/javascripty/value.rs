//! Run-time values, and the conversions of the Lab 3 handout.

use crate::engine::heap::{Ref, Traced};
use crate::engine::{Closure, Datum, NodeId, Symbol};

/// The handout's values, and the other things that a variable can stand for.
#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Value {
    Number(f64),
    Bool(bool),
    Undefined,
    Null,
    /// A string literal: its index among the program's texts, and its length.
    Text(u32, u32),
    /// A string that is two values written one after the other, and its length. Appending copies nothing.
    Joined(Ref, u32),
    Function(Closure),
    /// The literal that made it, and its field values, last first. In jsy5 it is only ever a cell's contents.
    Object(NodeId, Ref),
    Address(Ref),
    /// The location `*a`.
    Variable(Ref),
    /// The location `a.f`; `null.f` if the cell is nil.
    Field(Ref, Symbol),
    /// An argument passed by name.
    Thunk(NodeId, Ref),
    /// The marker `typeerror`.
    TypeError,
}

impl Traced for Value {
    const BLANK: Self = Self::Undefined;

    fn pointer(self) -> Ref {
        match self {
            Self::Function(closure) => closure.env,
            Self::Joined(inner, _) | Self::Object(_, inner) | Self::Thunk(_, inner) => inner,
            Self::Address(cell) | Self::Variable(cell) | Self::Field(cell, _) => cell,
            Self::Number(_) | Self::Bool(_) | Self::Undefined | Self::Null | Self::Text(..) | Self::TypeError => {
                Ref::NIL
            }
        }
    }
}

impl Datum for Value {
    fn function(closure: Closure) -> Self {
        Self::Function(closure)
    }

    fn as_function(self) -> Option<Closure> {
        if let Self::Function(closure) = self { Some(closure) } else { None }
    }

    fn as_thunk(self) -> Option<(NodeId, Ref)> {
        if let Self::Thunk(node, env) = self { Some((node, env)) } else { None }
    }

    fn as_location(self) -> Option<(Ref, Option<Symbol>)> {
        match self {
            Self::Address(cell) | Self::Variable(cell) => Some((cell, None)),
            Self::Field(cell, name) => Some((cell, Some(name))),
            _ => None,
        }
    }
}

impl Value {
    pub fn is_string(self) -> bool {
        matches!(self, Self::Text(..) | Self::Joined(..))
    }

    pub fn is_function(self) -> bool {
        matches!(self, Self::Function(_))
    }

    /// Whether this is `*a` or `a.f`.
    pub fn is_location(self) -> bool {
        matches!(self, Self::Variable(cell) | Self::Field(cell, _) if cell != Ref::NIL)
    }

    /// The handout's `toBoolean`.
    pub fn to_boolean(self) -> bool {
        match self {
            Self::Bool(truth) => truth,
            Self::Number(number) => number != 0.0 && !number.is_nan(),
            Self::Text(_, length) | Self::Joined(_, length) => length > 0,
            Self::Undefined | Self::Null => false,
            _ => true,
        }
    }
}

/// A number as a result or a term shows it. Unlike `toString`, it keeps the sign of `-0`.
pub fn with_number_text<T>(number: f64, take: impl FnOnce(&str) -> T) -> T {
    const EXACT: f64 = (1u64 << 53) as f64;
    let whole = number as i64;
    match whole as f64 == number && number.abs() < EXACT {
        true if number == 0.0 && number.is_sign_negative() => take("-0"),
        true => take(itoa::Buffer::new().format(whole)),
        false => take(ryu_js::Buffer::new().format(number)),
    }
}

/// Digits in a base that is a power of two, rounded once, to the nearest number.
pub fn parse_digits(digits: &str, radix: u32) -> Option<f64> {
    let bits = radix.ilog2();
    let (mut leading, mut dropped_bits) = (0u128, 0i32);
    for digit in digits.chars() {
        let digit = u128::from(digit.to_digit(radix)?);
        if leading >> 100 == 0 {
            leading = leading << bits | digit;
        } else {
            (leading, dropped_bits) = (leading | u128::from(digit != 0), dropped_bits.saturating_add(bits as i32));
        }
    }
    (!digits.is_empty()).then(|| leading as f64 * 2f64.powi(dropped_bits))
}

/// JavaScript's `Number(text)`.
pub fn parse_number(text: &str) -> f64 {
    let text = text.trim_matches(|space: char| (space.is_whitespace() && space != '\u{85}') || space == '\u{feff}');
    let radix = match text.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ => 10,
    };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // Rust also reads `inf` and `nan`, in any letter case.
    let is_decimal =
        unsigned == "Infinity" || unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    match radix {
        10 if text.is_empty() => Some(0.0),
        10 => text.parse().ok().filter(|_| is_decimal),
        _ => parse_digits(&text[2..], radix),
    }
    .unwrap_or(f64::NAN)
}
