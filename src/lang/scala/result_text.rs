//! Values as a result shows them.

use super::syntax::{Program, Snapshot};
use super::value::Value;
use crate::engine::BinderId;
use crate::semantics::with_stack;

/// How the parts that differ from one use to another are written.
pub struct ResultStyle<'s> {
    pub budget: usize,
    pub constructor: fn(&Program, BinderId) -> &str,
    pub function: &'s dyn Fn(Value) -> String,
}

impl ResultStyle<'_> {
    pub fn text(&self, snapshot: &Snapshot, value: Value) -> String {
        let mut text = String::new();
        self.write(snapshot, value, &mut text);
        text
    }

    /// Leaves out the fields that start past the budget.
    fn write(&self, snapshot: &Snapshot, value: Value, out: &mut String) {
        match value {
            Value::Int(number) => out.push_str(itoa::Buffer::new().format(number)),
            Value::Bool(truth) => out.push_str(if truth { "true" } else { "false" }),
            Value::Function(_) => out.push_str(&(self.function)(value)),
            Value::Constructor(name) => out.extend(["<constructor:", (self.constructor)(snapshot.program, name), ">"]),
            Value::Variant(name, _) => {
                out.extend([(self.constructor)(snapshot.program, name), "("]);
                for (index, field) in value.fields(snapshot.heap).into_iter().enumerate() {
                    out.push_str(if index > 0 { ", " } else { "" });
                    if out.len() > self.budget {
                        out.push('…');
                        break;
                    }
                    with_stack(|| self.write(snapshot, field, out));
                }
                out.push(')');
            }
            Value::Thunk(..) => out.push_str("<lazy>"),
            Value::Location(_) | Value::Force(..) | Value::Environment(_) | Value::Nothing => out.push_str("()"),
        }
    }
}
