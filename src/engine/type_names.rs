//! How types are written, and how declared ones are named in a text.

use super::calculus::{BinderId, Calculus, Mode, Symbol, TypeId};
use super::program::Program;
use crate::semantics::Place;

/// How a language writes its types.
pub trait PrintTypes: Calculus {
    fn type_text(program: &Program<Self>, ty: TypeId, names: &mut TypeNames) -> String;

    /// The declaration of a named type.
    fn declaration(program: &Program<Self>, ty: TypeId, names: &mut TypeNames) -> String;

    fn declared_at(program: &Program<Self>, ty: TypeId) -> Option<Place>;

    /// The declarations that the root of a derivation must begin with, because its terms no longer hold them.
    fn preamble(_program: &Program<Self>) -> String {
        String::new()
    }

    /// What precedes a variable of this mode in a typing environment.
    fn mode_in_context(_program: &Program<Self>, mode: Mode) -> &'static str {
        if matches!(mode, Mode::Var | Mode::Ref) { "var " } else { "" }
    }

    /// Whether the declaration of a type already shows `binder`, so that it needs no line of its own.
    fn is_part_of_type(_program: &Program<Self>, _binder: BinderId) -> bool {
        false
    }
}

/// What tells apart two declarations of one name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Naming {
    /// Each has one name for the whole session: `T`, then `T_2`.
    #[default]
    BySession,
    /// They are numbered within the text, as in the result of a whole program, which stands alone.
    ByText,
}

/// The named types in one piece of text.
#[derive(Default)]
pub struct TypeNames {
    pub naming: Naming,
    pub seen: Vec<(TypeId, Symbol, String)>,
    /// Those that the text itself declares.
    pub declared: Vec<TypeId>,
    /// Write each named type with its definition.
    pub unrolled: bool,
}

impl TypeNames {
    /// About how many characters a type may take before it is elided.
    pub const BUDGET: usize = 20_000;

    pub fn with(naming: Naming) -> Self {
        Self { naming, ..Self::default() }
    }

    pub fn spell<C: Calculus>(&mut self, program: &Program<C>, ty: TypeId, name: Symbol) -> &str {
        let index = self.seen.iter().position(|(seen, ..)| *seen == ty).unwrap_or_else(|| {
            let spelling = match (self.naming, self.seen.iter().filter(|(_, seen, _)| *seen == name).count()) {
                (Naming::BySession, _) => program[program.type_spelling(ty).unwrap_or(name)].to_owned(),
                (Naming::ByText, 0) => program[name].to_owned(),
                (Naming::ByText, earlier) => format!("{}_{}", &program[name], earlier + 1),
            };
            self.seen.push((ty, name, spelling));
            self.seen.len() - 1
        });
        &self.seen[index].2
    }

    /// The declarations that the text needs in front of it to stand alone.
    pub fn preamble<C: PrintTypes>(&mut self, program: &Program<C>) -> String {
        const MOST: usize = 100;
        let mut declarations = Vec::new();
        // Writing one declaration can add to the types seen.
        for index in 0..MOST {
            let Some(&(ty, ..)) = self.seen.get(index) else { break };
            if !self.declared.contains(&ty) {
                declarations.push((ty.0, C::declaration(program, ty, self)));
            }
        }
        declarations.sort();
        declarations.into_iter().map(|(_, text)| text + "; ").collect()
    }

    /// The types that share their name with another, with their spellings.
    pub fn sharing_names(&self) -> impl Iterator<Item = (TypeId, &str)> {
        let is_shared = |name: Symbol| self.seen.iter().filter(|(_, other, _)| *other == name).count() > 1;
        self.seen.iter().filter(move |(_, name, _)| is_shared(*name)).map(|(ty, _, spelling)| (*ty, spelling.as_str()))
    }
}
