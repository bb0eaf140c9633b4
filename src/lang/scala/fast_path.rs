//! The forms that an unwatched run can sprint through.

use super::syntax::{Expr, Hole, Program, Scala};
use super::value::Value;
use crate::engine::{Closure, Common, FastPath};

impl FastPath for Scala {
    type Number = i32;

    const LEFT: Hole = Hole::Left;
    const RIGHT: Hole = Hole::Right;
    const TEST: Hole = Hole::Test;
    const ARGUMENT: Hole = Hole::Argument;
    const READ: Hole = Hole::Whole;

    #[inline(always)]
    fn common(expr: &Expr) -> Common<'_, Value> {
        match *expr {
            Expr::Literal(ref v) => Common::Literal(v),
            Expr::Variable(_, index) => Common::Variable(index),
            Expr::Binary(_, e1, e2) => Common::Operator(e1, e2),
            Expr::If(e1, ..) => Common::If(e1),
            Expr::Call(e0, ref arguments) if let [e1] = arguments[..] => Common::Call(e0, e1),
            _ => Common::Other,
        }
    }

    #[inline(always)]
    fn number(n: i32) -> Value {
        Value::Int(n)
    }

    #[inline(always)]
    fn as_number(value: &Value) -> Option<i32> {
        if let Value::Int(n) = *value { Some(n) } else { None }
    }

    #[inline(always)]
    fn truth(b: bool) -> Value {
        Value::Bool(b)
    }

    #[inline(always)]
    fn as_truth(value: &Value) -> Option<bool> {
        if let Value::Bool(b) = *value { Some(b) } else { None }
    }

    #[inline(always)]
    fn as_cell(value: &Value) -> Option<Value> {
        if let Value::Location(a) = *value { Some(Value::Location(a)) } else { None }
    }

    #[inline(always)]
    fn takes_one_value(program: &Program, f: Closure) -> bool {
        program.function(f.code).parameters.len() == 1
    }
}
