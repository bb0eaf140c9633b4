//! Type errors in a student's words. A hint offers code only where that code would be accepted.

use std::cell::Ref;

use super::casting::is_safe_cast;
use super::types::{NULL, Type, Types};
use super::unbound;
use crate::engine::{Checker, NodeId, PrintTypes, Symbol, TypeId, TypeNames};
use crate::lang::extended::Extended;
use crate::lang::javascripty::features::Feature::{self, Casts, FunctionEquality};
use crate::lang::javascripty::syntax::advice;
use crate::lang::javascripty::syntax::terms::{Expr, JavaScripty};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Fault, Result, Rule};

pub type Typer<'w, 'a> = Extended<'w, Checker<'a, JavaScripty>>;

impl<'a> Typer<'_, 'a> {
    pub fn has(&self, feature: Feature) -> bool {
        self.program.tables.dialect.has(feature)
    }

    pub fn types(&self) -> Ref<'a, Types> {
        self.program.tables.types.borrow()
    }

    /// `ty` as a program can write it, if it is short and each interface in it surely has that name here.
    fn as_code(&self, ty: TypeId) -> Option<String> {
        let mut names = TypeNames::default();
        let text = JavaScripty::type_text(self.program, ty, &mut names);
        let is_in_scope = |(ty, _, spelling): &(TypeId, Symbol, String)| {
            let Some(name) = self.program.symbol(spelling) else { return false };
            let is_rival = |other: TypeId| other != *ty && self.program.declared_name(other) == Some(name);
            self.unit.after.types.get(&name) == Some(ty) && !self.program.declared_types().into_iter().any(is_rival)
        };
        (text.len() <= 100 && names.seen.iter().all(is_in_scope)).then_some(text)
    }

    /// `e` as it was written, fit to follow a cast.
    fn as_operand(&self, e: NodeId) -> String {
        let place = self.program.place(e);
        let text = &place.source.text[place.span];
        let is_loose =
            matches!(self.program[e], Expr::Binary(..) | Expr::If(..) | Expr::Assign(..) | Expr::Declare { .. });
        match text.len() <= 40 && !text.contains('\n') && !matches!(self.program[e], Expr::Declare { .. }) {
            true if is_loose => format!("({text})"),
            true => text.to_owned(),
            false => "(…)".to_owned(),
        }
    }

    /// A cast that makes `e`, of the type `found`, have the type `expected`.
    #[cold]
    pub fn cast_hint(&self, e: NodeId, expected: TypeId, found: TypeId) -> Option<String> {
        let ty = self.as_code(expected).filter(|_| self.has(Casts) && is_safe_cast(&self.types(), found, expected))?;
        Some(format!("types must match exactly, so cast it: `<{ty}>{}`", self.as_operand(e)))
    }

    /// `e`, of the type `owner`, has no field `f` to read at `node`.
    #[cold]
    pub fn no_such_field(&self, rule: Rule, node: NodeId, e: NodeId, owner: TypeId, f: Symbol) -> Diagnostic {
        let name = &self.program[f];
        let behind = self.types().interface(owner).and_then(|interface| self.types().field(interface.body, f));
        let just_it = behind.map(|t| self.program.tables.types.borrow_mut().intern(Type::Object([(f, t)].into())));
        let hint = match (just_it.map(|ty| self.as_code(ty)), self.types().fields(owner)) {
            (Some(Some(ty)), _) => {
                Some(format!("cast to an object type first: `(<{ty}>{}).{name}`", self.as_operand(e)))
            }
            (Some(None), _) => Some("an interface's field is read only after a cast to an object type".to_owned()),
            (None, Some(fields)) => {
                suggestion(name, fields.iter().map(|&(field, _)| &self.program[field])).or_else(|| {
                    self.types().interface(owner).map(|_| format!("that interface has no field {}", quoted(name)))
                })
            }
            (None, None) => (owner != NULL).then(|| advice::ONLY_OBJECTS_HAVE_FIELDS.to_owned()),
        };
        self.error_about(rule, node, |spell| {
            format!("expected an object with a field {}, found {}", quoted(name), spell(owner))
        })
        .hints(hint)
    }

    /// The operands at `node` have the type `t`, which has a function in it.
    #[cold]
    pub fn incomparable(&self, rule: Rule, node: NodeId, t: TypeId) -> Diagnostic {
        self.error_about(rule, node, |spell| {
            format!("expected a type with no function in it to compare, found {}", spell(t))
        })
        .hint(format!("only {} compares functions", self.program.tables.dialect.names_with(&[FunctionEquality])))
    }

    /// Gives `ty` back, unless it mentions a name that is not in scope.
    pub fn known(&self, node: NodeId, ty: TypeId) -> Result<TypeId> {
        let Some((name, start)) = self.types().first_unknown(ty) else { return Ok(ty) };
        let name = &self.program[name];
        let place = self.program.place(node).source.place(start..start + name.len());
        let is_declared_before = |ty: &TypeId| {
            let declared = self.types().interface(*ty).map(|interface| interface.place.clone());
            declared.is_some_and(|at| !std::rc::Rc::ptr_eq(&at.source, &place.source) || at.span.start < start)
        };
        let interfaces = self.unit.after.types.iter().filter(|(_, ty)| is_declared_before(ty));
        let known =
            advice::BASE_TYPES.into_iter().chain(["Null"]).chain(interfaces.map(|(&name, _)| &self.program[name]));
        let hint = advice::for_type(name).map(str::to_owned).or_else(|| suggestion(name, known));
        Err(Diagnostic::new(Fault::Type, format!("no type called {} is in scope here", quoted(name)))
            .at(place)
            .hint(hint.unwrap_or("an interface is in scope only in itself and in the rest of its block".to_owned())))
    }

    pub fn unbound(&self, node: NodeId) -> Diagnostic {
        let Expr::Free(name) = self.program[node] else { unreachable!("only a free name is unbound") };
        let hint = unbound::hint(self.program, self.unit.root, node, name);
        self.unit.unbound_error(self.program, node, &self.program[name], hint)
    }

    /// The same, for a name that is assigned to.
    pub fn unbound_target(&self, node: NodeId) -> Diagnostic {
        let error = self.unbound(node);
        let declare =
            (error.hints.is_empty()).then(|| format!("to declare it, write `var {} = …`", self.as_operand(node)));
        error.hints(declare)
    }
}
