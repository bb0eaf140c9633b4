//! Types as text.

use super::syntax::Program;
use super::types::{Type, Types};
use crate::engine::{Symbol, TypeId, TypeNames};
use crate::semantics::with_stack;

/// Writes types within a budget.
pub struct TypeWriter<'a> {
    program: &'a Program,
    types: &'a Types,
    names: &'a mut TypeNames,
    /// The interfaces being written out, which inside themselves are just names.
    unrolling: Vec<TypeId>,
    out: String,
}

impl TypeWriter<'_> {
    pub fn text(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        let types = &program.tables.types.borrow();
        let mut writer = TypeWriter { program, types, names, unrolling: Vec::new(), out: String::new() };
        writer.write(ty);
        writer.out
    }

    fn is_full(&self) -> bool {
        self.out.len() > TypeNames::BUDGET
    }

    fn list<T>(&mut self, items: &[T], separator: &str, write: impl Fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.out.push_str(if index > 0 { separator } else { "" });
            if self.is_full() {
                return self.out.push('…');
            }
            write(self, item);
        }
    }

    fn labelled(&mut self, [before, after]: [&str; 2], name: Symbol, ty: TypeId) {
        self.out.extend([before, &self.program[name], ": ", after]);
        self.write(ty);
    }

    fn write(&mut self, ty: TypeId) {
        if self.is_full() {
            return self.out.push('…');
        }
        with_stack(|| match self.types.get(ty) {
            Type::Base(name) => self.out.push_str(name),
            Type::Unknown(name, _) => self.out.push_str(&self.program[*name]),
            Type::Function(parameters, result) => {
                self.out.push('(');
                self.list(parameters, ", ", |writer, parameter| {
                    writer.labelled(
                        writer.program.tables.dialect.parameter_mode(parameter.mode),
                        parameter.name,
                        parameter.ty,
                    )
                });
                self.out.push_str(") => ");
                self.write(*result);
            }
            Type::Object(fields) if fields.is_empty() => self.out.push_str("{}"),
            Type::Object(fields) => {
                self.out.push_str("{ ");
                self.list(fields, "; ", |writer, &(name, ty)| writer.labelled(["", ""], name, ty));
                self.out.push_str(" }");
            }
            Type::Interface(index) => {
                let interface = &self.types.interfaces[*index];
                let unrolls = self.names.unrolled && !self.unrolling.contains(&ty);
                self.out.extend([
                    if unrolls { "Interface " } else { "" },
                    self.names.spell(self.program, ty, interface.name),
                ]);
                if unrolls {
                    self.out.push(' ');
                    self.unrolling.push(ty);
                    self.write(interface.body);
                    self.unrolling.pop();
                }
            }
        });
    }
}
