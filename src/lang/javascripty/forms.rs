//! What the printer asks about the outermost form of a subterm.

use super::syntax::{BinaryOp, Expr, Function, JavaScripty, Precedence, Spelling, Term};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, Site};

pub type TermPrinter<'a> = engine::TermPrinter<'a, JavaScripty>;
pub type Shape = engine::Shape<JavaScripty>;

pub fn code_of<'a, 's>(printer: &TermPrinter<'a>, shape: &'s Shape) -> Option<(&'s Site, &'a Expr)> {
    if let Shape::Node(site) = shape { Some((site, &printer.program[site.node])) } else { None }
}

pub fn is_statement_list(printer: &TermPrinter, shape: &Shape) -> bool {
    matches!(
        code_of(printer, shape),
        Some((_, Expr::Declare { .. } | Expr::Interface(..) | Expr::Binary(BinaryOp::Semicolon, ..)))
    )
}

pub fn is_empty_object(printer: &TermPrinter, shape: &Shape) -> bool {
    matches!(shape, Shape::Value(Value::Object(_, Ref::NIL)))
        || matches!(code_of(printer, shape), Some((_, Expr::Object(fields))) if fields.is_empty())
}

/// The value that `shape` is, be it a literal, or a location that is about to be read.
pub fn as_value(printer: &TermPrinter, shape: &Shape) -> Option<Value> {
    match (shape, code_of(printer, shape)) {
        (&Shape::Value(value), _) | (_, Some((_, &Expr::Literal(value)))) => Some(value),
        (_, Some((&Site { level: Some(level), .. }, Expr::Variable(..)))) => match printer.snapshot.frame(level) {
            Some((_, Term::Value(location))) => Some(location),
            _ => None,
        },
        _ => None,
    }
}

pub fn precedence(printer: &TermPrinter, shape: &Shape) -> Precedence {
    // A `function` needs no parentheses to be called, but is easier to read with them.
    let of_function = |function: &Function| {
        if function.spelling == Spelling::Keyword { Precedence::Prefix } else { Precedence::Assign }
    };
    match (as_value(printer, shape), code_of(printer, shape)) {
        (Some(Value::Number(number)), _) if number.is_sign_negative() && !number.is_nan() => Precedence::Prefix,
        (Some(Value::Variable(_)), _) | (_, Some((_, Expr::Unary(..)))) => Precedence::Prefix,
        (Some(Value::Function(closure)), _) if !printer.abbreviates(closure) => {
            of_function(printer.program[closure.code].function())
        }
        (_, Some((_, Expr::Function(function)))) => of_function(function),
        (_, Some((_, Expr::Binary(op, ..)))) => op.precedences()[0],
        (_, Some((_, Expr::If(..) | Expr::Assign(..)))) => Precedence::Assign,
        _ => Precedence::Suffix,
    }
}

/// Whether `shape` reads well when it starts on the line of what it is passed to, and ends with a bracket of its own.
pub fn hugs(printer: &TermPrinter, shape: &Shape) -> bool {
    matches!(shape, Shape::Value(Value::Function(_) | Value::Object(..)))
        || matches!(code_of(printer, shape), Some((_, Expr::Function(_) | Expr::Object(_) | Expr::Declare { .. })))
}
