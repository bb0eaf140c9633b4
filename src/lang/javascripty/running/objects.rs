//! The fields of objects.

use super::value::Value;
use crate::engine::heap::{Heap, Ref};
use crate::engine::{BinderId, Symbol};
use crate::lang::javascripty::syntax::terms::{MachineState, Program};

/// An object under construction, with one more field.
pub fn with_field(store: &mut MachineState, object: Value, v: Value) -> Value {
    let Value::Object(shape, values) = object else { unreachable!("an object's frame holds the object so far") };
    Value::Object(shape, store.bind(values, BinderId::NONE, v))
}

/// The node that holds field `name` of an object, or of the object at an address, if it has one.
pub fn slot(program: &Program, heap: &Heap<Value>, owner: Value, name: Symbol) -> Option<Ref> {
    let object = if let Value::Address(a) | Value::Field(a, _) = owner { heap.get(a) } else { owner };
    let Value::Object(shape, values) = object else { return None };
    let fields = program[shape].fields();
    fields.get_index_of(&name).map(|index| heap.skip(values, (fields.len() - 1 - index) as u32))
}

impl Value {
    /// An object's fields, in source order.
    pub fn fields(self, program: &Program, heap: &Heap<Self>) -> impl Iterator<Item = (Symbol, Self)> {
        let object =
            if let Self::Object(shape, values) = self { Some((program[shape].fields(), values)) } else { None };
        object.into_iter().flat_map(move |(fields, values)| {
            fields.keys().zip((0..fields.len() as u32).rev()).map(move |(&name, index)| (name, heap.nth(values, index)))
        })
    }
}
