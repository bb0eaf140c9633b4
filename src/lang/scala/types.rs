//! Types, interned so that equal types have equal ids, and the traits that a session has declared.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engine::{BinderId, NodeId, Symbol, TypeId};
use crate::semantics::Place;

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

    pub fn constructors(&self, ty: TypeId) -> &[BinderId] {
        self.traits.get(&ty).map_or(&[], |declared| &declared.constructors)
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
