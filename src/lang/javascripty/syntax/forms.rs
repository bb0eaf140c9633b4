//! What the printer asks about the outermost form of a subterm.

use super::terms::{BinaryOp, Expr, JavaScripty, Precedence, Spelling};
use crate::engine::{self, Site};
use crate::lang::javascripty::running::value::Value;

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

/// The value that `shape` is, be it a literal, or a location that is about to be read.
pub fn as_value(printer: &TermPrinter, shape: &Shape) -> Option<Value> {
    match *shape {
        Shape::Value(value) => Some(value),
        Shape::Node(site) if let Expr::Literal(value) = printer.program[site.node] => Some(value),
        Shape::Node(ref site) => printer.snapshot.location_at(site),
    }
}

pub fn precedence(printer: &TermPrinter, shape: &Shape) -> Precedence {
    match as_value(printer, shape) {
        Some(value) => precedence_of_value(printer, value),
        None => code_of(printer, shape).map_or(Precedence::Suffix, |(_, expr)| precedence_of_code(expr)),
    }
}

pub fn precedence_of_value(printer: &TermPrinter, value: Value) -> Precedence {
    match value {
        Value::Number(number) if number.is_sign_negative() && !number.is_nan() => Precedence::Prefix,
        Value::Variable(_) => Precedence::Prefix,
        Value::Function(closure) if !printer.abbreviates(closure) => precedence_of_code(&printer.program[closure.code]),
        _ => Precedence::Suffix,
    }
}

pub fn precedence_of_code(expr: &Expr) -> Precedence {
    match expr {
        // A `function` needs no parentheses to be called, but is easier to read with them.
        Expr::Function(function) if function.spelling == Spelling::Keyword => Precedence::Prefix,
        Expr::Unary(..) => Precedence::Prefix,
        Expr::Binary(op, ..) => op.precedences()[0],
        Expr::Function(_) | Expr::If(..) | Expr::Assign(..) => Precedence::Assign,
        _ => Precedence::Suffix,
    }
}

/// Whether `shape` reads well when it starts on the line of what it is passed to, and ends with a bracket of its own.
pub fn hugs(printer: &TermPrinter, shape: &Shape) -> bool {
    matches!(shape, Shape::Value(Value::Function(_) | Value::Object(..)))
        || matches!(code_of(printer, shape), Some((_, Expr::Function(_) | Expr::Object(_) | Expr::Declare { .. })))
}
