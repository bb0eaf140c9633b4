//! Types and traits as text.

use std::rc::Rc;

use super::syntax::{Program, Scala};
use super::types::Type;
use crate::engine::{BinderId, PrintTypes, TypeId, TypeNames};
use crate::semantics::{Place, with_stack};

pub fn field_types(program: &Program, constructor: BinderId) -> Rc<[TypeId]> {
    match program[constructor].ty.get().map(|ty| program.tables.get(ty)) {
        Some(Type::Arrow(fields, _)) => fields,
        _ => Rc::default(),
    }
}

/// Writes types, up to [`TypeNames::BUDGET`].
pub struct TypeWriter<'a> {
    program: &'a Program,
    names: &'a mut TypeNames,
    out: String,
}

impl PrintTypes for Scala {
    fn type_text(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        let mut writer = TypeWriter { program, names, out: String::new() };
        writer.ty(ty);
        writer.out
    }

    fn declaration(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        TypeWriter::declaration(program, ty, names).join(" ")
    }

    fn declared_at(program: &Program, ty: TypeId) -> Option<Place> {
        program.tables.traits.get(&ty).map(|declared| declared.place.clone())
    }

    fn is_part_of_type(program: &Program, binder: BinderId) -> bool {
        program.tables.owners.contains_key(&binder)
    }
}

impl<'a> TypeWriter<'a> {
    /// `trait T`, `case class A(Int)`, `case class B()`
    pub fn declaration(program: &'a Program, ty: TypeId, names: &'a mut TypeNames) -> Vec<String> {
        let mut writer = Self { program, names, out: "trait ".to_owned() };
        writer.ty(ty);
        let mut parts = vec![writer.out.clone()];
        for &constructor in program.tables.constructors(ty) {
            let start = writer.out.len();
            if writer.elides() {
                parts.push("…".to_owned());
                break;
            }
            writer.out.extend(["case class ", program.spelling(constructor)]);
            writer.list(&field_types(program, constructor));
            parts.push(writer.out[start..].to_owned());
        }
        parts
    }

    /// Whether the budget is spent, in which case this marks the cut.
    fn elides(&mut self) -> bool {
        let is_full = self.out.len() > TypeNames::BUDGET;
        if is_full {
            self.out.push('…');
        }
        is_full
    }

    fn ty(&mut self, ty: TypeId) {
        match self.program.tables.get(ty) {
            Type::Int => self.out.push_str("Int"),
            Type::Boolean => self.out.push_str("Boolean"),
            Type::Trait(name, _) => self.out.push_str(self.names.spell(self.program, ty, name)),
            Type::Unknown(name, _) => self.out.push_str(&self.program[name]),
            Type::Arrow(parameters, result) => with_stack(|| {
                match *parameters {
                    [only] if !matches!(self.program.tables.get(only), Type::Arrow(..)) => self.ty(only),
                    _ => self.list(&parameters),
                }
                self.out.push_str(" => ");
                if !self.elides() {
                    self.ty(result);
                }
            }),
        }
    }

    fn list(&mut self, types: &[TypeId]) {
        self.out.push('(');
        for (index, &ty) in types.iter().enumerate() {
            self.out.push_str(if index > 0 { ", " } else { "" });
            if self.elides() {
                break;
            }
            self.ty(ty);
        }
        self.out.push(')');
    }
}
