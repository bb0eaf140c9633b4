//! Values as Node prints them.

use rustc_hash::FxHashSet;

use super::objects::slot;
use super::text::{Strings, length, quote};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::semantics::{Answer, with_stack};
use crate::syntax::numbers::with_number_text;

/// The line that `console.log(value)` prints.
pub fn printed(strings: &mut Strings, value: Value) -> String {
    if value.is_string() {
        String::from_utf16_lossy(&strings.units(value))
    } else {
        result(strings, value, Answer::BUDGET)
    }
}

/// A result. Past the budget the rest is `…`, but a string that is the whole result of a program is never cut.
pub fn result(strings: &mut Strings, value: Value, budget: usize) -> String {
    let budget = if value.is_string() && budget >= Answer::BUDGET { usize::MAX } else { budget };
    let mut writer = Writer { strings, budget, out: String::new(), enclosing: FxHashSet::default() };
    writer.write(value);
    writer.strings.work += writer.out.len();
    writer.out
}

struct Writer<'s, 'a> {
    strings: &'s mut Strings<'a>,
    budget: usize,
    out: String,
    enclosing: FxHashSet<Ref>,
}

impl Writer<'_, '_> {
    fn write(&mut self, value: Value) {
        let (program, heap) = (self.strings.program, self.strings.heap);
        match value {
            Value::Number(number) => with_number_text(number, |text| self.out.push_str(text)),
            Value::Bool(truth) => self.out.push_str(if truth { "true" } else { "false" }),
            Value::Undefined => self.out.push_str("undefined"),
            Value::Null => self.out.push_str("null"),
            Value::TypeError => self.out.push_str("typeerror"),
            Value::Thunk(..) => self.out.push_str("<not evaluated>"),
            Value::Text(..) | Value::Joined(..) => {
                let room = self.budget.saturating_sub(self.out.len());
                self.out.push_str(&quote(&self.strings.prefix(value, room), true));
                self.out.push_str(if length(value) > room { "…" } else { "" });
            }
            Value::Function(closure) => match program[closure.code].function().name {
                Some(name) => self.out.extend(["[Function: ", program.name(name), "]"]),
                None => self.out.push_str("[Function (anonymous)]"),
            },
            Value::Variable(cell) => self.write(heap.get(cell)),
            Value::Field(_, name) => {
                self.write(slot(program, heap, value, name).map_or(Value::Undefined, |slot| heap.get(slot)))
            }
            Value::Address(cell) if !self.enclosing.insert(cell) => self.out.push_str("[Circular]"),
            Value::Address(cell) => {
                self.write(heap.get(cell));
                self.enclosing.remove(&cell);
            }
            Value::Object(_, Ref::NIL) => self.out.push_str("{}"),
            Value::Object(..) => with_stack(|| self.object(value)),
        }
    }

    fn object(&mut self, object: Value) {
        let (program, heap) = (self.strings.program, self.strings.heap);
        for (index, (name, value)) in object.fields(program, heap).enumerate() {
            self.out.push_str(if index == 0 { "{ " } else { ", " });
            if self.out.len() > self.budget {
                self.out.push('…');
                break;
            }
            let name = &program[name];
            let quote = if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') { "" } else { "'" };
            self.out.extend([quote, name, quote, ": "]);
            self.write(value);
        }
        self.out.push_str(" }");
    }
}
