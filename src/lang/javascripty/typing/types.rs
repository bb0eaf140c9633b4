//! Types, interned so that comparing two costs nothing however large they are when written out.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::engine::{Mode, Symbol, TypeId};
use crate::semantics::Place;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Type {
    /// `number`, `bool`, `string`, `Undefined` or `Null`.
    Base(&'static str),
    Function(Box<[Parameter]>, TypeId),
    Object(Box<[(Symbol, TypeId)]>),
    /// An index into the interfaces, so that each declaration is a type of its own.
    Interface(usize),
    /// A name that was not in scope, with where it starts. It is a type error only if it gets checked.
    Unknown(Symbol, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub mode: Mode,
    pub name: Symbol,
    pub ty: TypeId,
}

pub const NUMBER: TypeId = TypeId(0);
pub const BOOL: TypeId = TypeId(1);
pub const STRING: TypeId = TypeId(2);
pub const UNDEFINED: TypeId = TypeId(3);
pub const NULL: TypeId = TypeId(4);

pub struct Interface {
    pub name: Symbol,
    pub body: TypeId,
    pub place: Place,
}

struct Facts {
    /// The same type with its fields sorted and its parameters nameless.
    canonical: TypeId,
    has_function: bool,
    first_unknown: Option<(Symbol, usize)>,
    /// An object's fields, sorted for searching.
    sorted: Box<[(Symbol, TypeId)]>,
}

pub struct Types {
    types: IndexSet<Type, FxBuildHasher>,
    facts: Vec<Facts>,
    pub interfaces: Vec<Interface>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Self { types: IndexSet::default(), facts: Vec::new(), interfaces: Vec::new() };
        for name in ["number", "bool", "string", "Undefined", "Null"] {
            types.intern(Type::Base(name));
        }
        types
    }
}

impl Types {
    pub fn get(&self, ty: TypeId) -> &Type {
        &self.types[ty.0 as usize]
    }

    fn facts(&self, ty: TypeId) -> &Facts {
        &self.facts[ty.0 as usize]
    }

    pub fn intern(&mut self, ty: Type) -> TypeId {
        if let Some(index) = self.types.get_index_of(&ty) {
            return TypeId(index as u32);
        }
        let canonical = |ty: TypeId| self.facts(ty).canonical;
        let mut sorted: Box<[(Symbol, TypeId)]> = Box::default();
        let normal = match &ty {
            Type::Function(parameters, result) => {
                let nameless = parameters.iter().map(|&Parameter { mode, ty, .. }| Parameter {
                    mode,
                    name: Symbol(0),
                    ty: canonical(ty),
                });
                Type::Function(nameless.collect(), canonical(*result))
            }
            Type::Object(fields) => {
                sorted = fields.clone();
                sorted.sort_by_key(|&(name, _)| name);
                Type::Object(sorted.iter().map(|&(name, ty)| (name, canonical(ty))).collect())
            }
            other => other.clone(),
        };
        let parts = ty.parts();
        let has_function = matches!(ty, Type::Function(..)) || parts.iter().any(|&part| self.facts(part).has_function);
        let first_unknown = match ty {
            Type::Unknown(name, start) => Some((name, start)),
            _ => parts.iter().find_map(|&part| self.facts(part).first_unknown),
        };
        let canonical = (normal != ty).then(|| self.intern(normal));
        let id = TypeId(self.types.insert_full(ty).0 as u32);
        self.facts.push(Facts { canonical: canonical.unwrap_or(id), has_function, first_unknown, sorted });
        id
    }

    /// The one type that stands for all those equal to `ty`.
    pub fn canonical(&self, ty: TypeId) -> TypeId {
        self.facts(ty).canonical
    }

    pub fn equal(&self, first: TypeId, second: TypeId) -> bool {
        self.canonical(first) == self.canonical(second)
    }

    pub fn is_a_word(&self, ty: TypeId) -> bool {
        !matches!(self.get(ty), Type::Function(..) | Type::Object(_))
    }

    /// Does not look inside an interface.
    pub fn has_function(&self, ty: TypeId) -> bool {
        self.facts(ty).has_function
    }

    pub fn first_unknown(&self, ty: TypeId) -> Option<(Symbol, usize)> {
        self.facts(ty).first_unknown
    }

    pub fn field(&self, object: TypeId, name: Symbol) -> Option<TypeId> {
        let sorted = &self.facts(object).sorted;
        sorted.binary_search_by_key(&name, |&(name, _)| name).ok().map(|index| sorted[index].1)
    }

    pub fn interface(&self, ty: TypeId) -> Option<&Interface> {
        if let Type::Interface(index) = self.get(ty) { Some(&self.interfaces[*index]) } else { None }
    }

    /// The fields of an object type, or of the object type behind an interface.
    pub fn fields(&self, ty: TypeId) -> Option<&[(Symbol, TypeId)]> {
        let unrolled = self.interface(ty).map_or(ty, |interface| interface.body);
        if let Type::Object(fields) = self.get(unrolled) { Some(fields) } else { None }
    }
}

impl Type {
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Function(parameters, result) => {
                parameters.iter().map(|parameter| parameter.ty).chain([*result]).collect()
            }
            Self::Object(fields) => fields.iter().map(|&(_, ty)| ty).collect(),
            Self::Base(_) | Self::Interface(_) | Self::Unknown(..) => Vec::new(),
        }
    }
}
