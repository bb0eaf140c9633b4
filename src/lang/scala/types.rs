//! Types, interned so that equal types have equal ids, and the traits that a session has declared.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::syntax::Program;
use crate::engine::{BinderId, Naming, NodeId, Symbol, TypeId, TypeNames, without_ordinal};
use crate::semantics::{Place, with_stack};

pub const INT: TypeId = TypeId(0);
pub const BOOLEAN: TypeId = TypeId(1);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Boolean,
    Arrow(Rc<[TypeId]>, TypeId),
    /// A name, and a number that makes each declaration a type of its own.
    Trait(Symbol, usize),
    /// A name that no trait in scope has, and a node that marks where it is written.
    Unknown(Symbol, NodeId),
}

pub struct Trait {
    pub place: Place,
    /// Each one's type lists its fields.
    pub constructors: Vec<BinderId>,
}

pub struct Types {
    interned: RefCell<IndexSet<Type, FxBuildHasher>>,
    pub traits: FxHashMap<TypeId, Trait>,
    /// The trait of each constructor.
    pub owners: FxHashMap<BinderId, TypeId>,
}

impl Default for Types {
    fn default() -> Self {
        let interned = RefCell::new([Type::Int, Type::Boolean].into_iter().collect());
        Self { interned, traits: FxHashMap::default(), owners: FxHashMap::default() }
    }
}

impl Types {
    pub fn intern(&self, ty: Type) -> TypeId {
        TypeId(self.interned.borrow_mut().insert_full(ty).0 as u32)
    }

    pub fn get(&self, ty: TypeId) -> Type {
        self.interned.borrow()[ty.0 as usize].clone()
    }

    /// A trait type unlike any other.
    pub fn fresh(&self, name: Symbol) -> TypeId {
        let number = self.interned.borrow().len();
        self.intern(Type::Trait(name, number))
    }
}

/// The type that `name` always means, in Scala's spelling or the handout's.
pub fn built_in(name: &str) -> Option<TypeId> {
    match name {
        "Int" | "int" => Some(INT),
        "Boolean" | "bool" => Some(BOOLEAN),
        _ => None,
    }
}

impl Program {
    pub fn constructors(&self, ty: TypeId) -> &[BinderId] {
        self.tables.traits.get(&ty).map_or(&[], |declared| &declared.constructors)
    }

    pub fn field_types(&self, constructor: BinderId) -> Rc<[TypeId]> {
        match self[constructor].ty.get().map(|ty| self.tables.get(ty)) {
            Some(Type::Arrow(fields, _)) => fields,
            _ => Rc::default(),
        }
    }
}

/// Writes types, up to [`TypeNames::BUDGET`].
pub struct TypeWriter<'a> {
    program: &'a Program,
    names: &'a mut TypeNames,
    out: String,
}

impl<'a> TypeWriter<'a> {
    pub fn text(program: &'a Program, ty: TypeId, names: &'a mut TypeNames) -> String {
        let mut writer = Self { program, names, out: String::new() };
        writer.ty(ty);
        writer.out
    }

    /// `trait T`, `case class A(Int)`, `case class B()`
    pub fn declaration(program: &'a Program, ty: TypeId, names: &'a mut TypeNames) -> Vec<String> {
        let mut writer = Self { program, names, out: "trait ".to_owned() };
        writer.ty(ty);
        let mut parts = vec![writer.out.clone()];
        for &constructor in program.constructors(ty) {
            let start = writer.out.len();
            if writer.elides() {
                parts.push("…".to_owned());
                break;
            }
            let name = program.spelling(constructor);
            writer.out.extend([
                "case class ",
                if writer.names.naming == Naming::Alike { without_ordinal(name) } else { name },
            ]);
            writer.list(&program.field_types(constructor));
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
