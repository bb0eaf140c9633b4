//! Strings: reading literals, joining and flattening values, and quoting.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::value::Value;
use crate::engine::heap::{Heap, Ref};
use crate::lang::javascripty::syntax::terms::Program;
use crate::semantics::{Limits, Result, Span};
use crate::syntax::numbers::parse_number;

/// Reads strings out of the heap, counting the effort.
pub struct Strings<'a> {
    pub program: &'a Program,
    pub heap: &'a Heap<Value>,
    pub work: usize,
}

/// The handout's `toString` of a value that is not a string.
fn with_spelling<T>(value: Value, take: impl FnOnce(&str) -> T) -> T {
    match value {
        Value::Number(number) => take(ryu_js::Buffer::new().format(number)),
        Value::Bool(true) => take("true"),
        Value::Bool(false) => take("false"),
        Value::Function(_) => take("function"),
        _ => take("undefined"),
    }
}

/// The length of `toString(value)`.
pub fn length(value: Value) -> usize {
    match value {
        Value::Text(_, length) | Value::Joined(_, length) => length as usize,
        _ => with_spelling(value, str::len),
    }
}

/// `toString(left) + toString(right)`, where at least one is a string.
pub fn join(heap: &mut Heap<Value>, left: Value, right: Value, limits: &Limits) -> Result<Value> {
    match (length(left), length(right)) {
        (0, _) if right.is_string() => Ok(right),
        (_, 0) if left.is_string() => Ok(left),
        (first, second) if (first + second) as u64 > limits.string => Err(limits.string_too_long()),
        (first, second) => {
            let tail = heap.push(Ref::NIL, 0, right);
            Ok(Value::Joined(heap.push(tail, 0, left), (first + second) as u32))
        }
    }
}

impl Value {
    /// The handout's `toNumber`.
    pub fn to_number(self, strings: &mut Strings) -> f64 {
        match self {
            Self::Number(number) => number,
            Self::Bool(truth) => f64::from(u8::from(truth)),
            Self::Text(..) | Self::Joined(..) => parse_number(&String::from_utf16_lossy(&strings.units(self))),
            _ => f64::NAN,
        }
    }
}

impl<'a> Strings<'a> {
    pub fn new(program: &'a Program, heap: &'a Heap<Value>) -> Self {
        Self { program, heap, work: 0 }
    }

    /// `toString(value)`, in UTF-16.
    pub fn units(&mut self, value: Value) -> Vec<u16> {
        self.prefix(value, usize::MAX)
    }

    /// The first `most` code units of `toString(value)`.
    pub fn prefix(&mut self, value: Value, most: usize) -> Vec<u16> {
        // A string made by doubling has few nodes and many paths, so long halves are copied, not walked again.
        const WORTH_REMEMBERING: usize = 64;
        let mut out: Vec<u16> = Vec::with_capacity(length(value).min(most));
        let mut written: FxHashMap<Ref, usize> = FxHashMap::default();
        let mut pending = vec![value];
        while let Some(piece) = pending.pop().filter(|_| out.len() < most) {
            let wanted = length(piece).min(most - out.len());
            match piece {
                Value::Text(index, _) => out.extend_from_slice(&self.program.tables.texts[index as usize][..wanted]),
                Value::Joined(pair, _) if let Some(&start) = written.get(&pair) => {
                    out.extend_from_within(start..start + wanted)
                }
                Value::Joined(pair, _) => {
                    let (left, right) = (self.heap.get(pair), self.heap.nth(pair, 1));
                    if length(left).min(length(right)) >= WORTH_REMEMBERING {
                        written.insert(pair, out.len());
                    }
                    pending.extend([right, left]);
                }
                _ => with_spelling(piece, |text| out.extend(text.encode_utf16().take(wanted))),
            }
            self.work += 2;
        }
        self.work += out.len() / 4;
        out
    }
}

/// The code units of a literal, given with its quotes; or where in it an escape is malformed.
pub fn read_literal(literal: &str) -> std::result::Result<Vec<u16>, Span> {
    let mut units = Vec::new();
    let mut rest = &literal[1..literal.len() - 1];
    while let Some((plain, escaped)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let start = literal.len() - escaped.len() - 2;
        let (code, length) = read_escape(escaped).ok_or(start..start + 2)?;
        match char::from_u32(code) {
            Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            None => units.push(code as u16),
        }
        rest = &escaped[length..];
    }
    units.extend(rest.encode_utf16());
    Ok(units)
}

/// The code point that follows a backslash, and how many bytes spell it.
fn read_escape(text: &str) -> Option<(u32, usize)> {
    let hex = |digits: &str| {
        u32::from_str_radix(digits, 16).ok().filter(|&code| code <= 0x10ffff && !digits.starts_with('+'))
    };
    let first = text.chars().next()?;
    match first {
        'x' => Some((hex(text.get(1..3)?)?, 3)),
        'u' if text.starts_with("u{") => text.find('}').and_then(|end| Some((hex(&text[2..end])?, end + 1))),
        'u' => Some((hex(text.get(1..5)?)?, 5)),
        '0'..='7' => {
            let length = text
                .bytes()
                .take(if first < '4' { 3 } else { 2 })
                .take_while(|digit| (b'0'..=b'7').contains(digit))
                .count();
            Some((u32::from_str_radix(&text[..length], 8).ok()?, length))
        }
        _ => {
            let named = "btnvfr".find(first).map(|index| 8 + index as u32);
            Some((named.unwrap_or(first.into()), first.len_utf8()))
        }
    }
}

/// A string as Node quotes it. Node may fall back on backticks, which JavaScripty cannot read, so terms do not.
pub fn quote(units: &[u16], backticks: bool) -> String {
    let has = |quote: char| units.contains(&(quote as u16));
    let has_placeholder = units.windows(2).any(|pair| pair == [u16::from(b'$'), u16::from(b'{')]);
    let quote = match (has('\''), has('"')) {
        (true, false) => '"',
        (true, true) if backticks && !has('`') && !has_placeholder => '`',
        _ => '\'',
    };
    let mut out = String::from(quote);
    for decoded in char::decode_utf16(units.iter().copied()) {
        // Writing to a `String` cannot fail.
        let _ = match decoded {
            Err(lone) => write!(out, "\\u{:04x}", lone.unpaired_surrogate()),
            Ok(special) if special == quote || special == '\\' => write!(out, "\\{special}"),
            Ok(named @ ('\u{8}' | '\t' | '\n' | '\u{c}' | '\r')) => {
                write!(out, "\\{}", char::from(b"btnvfr"[named as usize - 8]))
            }
            Ok(control) if control.is_control() => write!(out, "\\x{:02X}", u32::from(control)),
            Ok(plain) => out.write_char(plain),
        };
    }
    out.push(quote);
    out
}
