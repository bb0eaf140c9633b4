//! Types as text.

use super::types::{Type, Types};
use crate::engine::{Mode, PrintTypes, Symbol, TypeId, TypeNames};
use crate::lang::javascripty::dialect::keyword;
use crate::lang::javascripty::features::Feature::{Memory, ModeAfterColon};
use crate::lang::javascripty::syntax::terms::{JavaScripty, Program};
use crate::semantics::{Cue, Group, Markup, Place, with_stack};

/// Writes types within a budget.
pub struct TypeWriter<'a> {
    program: &'a Program,
    types: &'a Types,
    names: &'a mut TypeNames,
    /// The interfaces being written out, which inside themselves are just names.
    unrolling: Vec<TypeId>,
    out: Markup,
}

impl PrintTypes for JavaScripty {
    fn type_text(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        TypeWriter::markup(program, ty, names).text
    }

    fn declaration(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        let body = program.tables.types.borrow().interface(ty).map_or(ty, |interface| interface.body);
        format!("interface {} {}", Self::type_text(program, ty, names), Self::type_text(program, body, names))
    }

    fn declared_at(program: &Program, ty: TypeId) -> Option<Place> {
        program.tables.types.borrow().interface(ty).map(|interface| interface.place.clone())
    }

    fn preamble(program: &Program) -> String {
        let declaration = |ty| Self::declaration(program, ty, &mut TypeNames::default()) + "; ";
        program.declared_types().into_iter().map(declaration).collect()
    }

    fn mode_in_context(program: &Program, mode: Mode) -> &'static str {
        match mode {
            Mode::Name | Mode::Ref if program.tables.dialect.has_all(&[ModeAfterColon, Memory]) => keyword(mode),
            Mode::Var | Mode::Ref => "var ",
            _ => "",
        }
    }
}

impl TypeWriter<'_> {
    /// A type, with the places where a line may end.
    pub fn markup(program: &Program, ty: TypeId, names: &mut TypeNames) -> Markup {
        let types = &program.tables.types.borrow();
        let mut writer = TypeWriter { program, types, names, unrolling: Vec::new(), out: Markup::default() };
        writer.write(ty);
        writer.out
    }

    fn is_full(&self) -> bool {
        self.out.text.len() > TypeNames::BUDGET
    }

    /// `items` between an opening and a closing bracket. If they may `break_up`, each then has a line.
    fn list<T>(
        &mut self,
        items: &[T],
        [open, separator, close]: [&str; 3],
        break_up: bool,
        write: impl Fn(&mut Self, &T),
    ) {
        let cue =
            |writer: &mut Self, cue: Cue| writer.out.cues.extend(break_up.then_some((writer.out.text.len(), cue)));
        cue(self, Cue::Open(Group::List));
        for (index, item) in items.iter().enumerate() {
            self.out.text.push_str(if index > 0 { separator } else { open });
            cue(self, Cue::Break);
            if self.is_full() {
                self.out.text.push('…');
                break;
            }
            write(self, item);
        }
        cue(self, Cue::Align);
        self.out.text.extend([if items.is_empty() { open } else { "" }, close]);
        cue(self, Cue::Close);
    }

    fn labelled(&mut self, [before, after]: [&str; 2], name: Symbol, ty: TypeId) {
        self.out.text.extend([before, &self.program[name], ": ", after]);
        self.write(ty);
    }

    fn write(&mut self, ty: TypeId) {
        if self.is_full() {
            return self.out.text.push('…');
        }
        with_stack(|| match self.types.get(ty) {
            Type::Base(name) => self.out.text.push_str(name),
            Type::Unknown(name, _) => self.out.text.push_str(&self.program[*name]),
            Type::Function(parameters, result) => {
                let break_up = parameters.len() > 1 || parameters.iter().any(|only| !self.types.is_a_word(only.ty));
                self.list(parameters, ["(", ", ", ")"], break_up, |writer, parameter| {
                    writer.labelled(
                        writer.program.tables.dialect.parameter_mode(parameter.mode),
                        parameter.name,
                        parameter.ty,
                    )
                });
                self.out.text.push_str(" => ");
                self.write(*result);
            }
            Type::Object(fields) if fields.is_empty() => self.out.text.push_str("{}"),
            Type::Object(fields) => {
                self.list(fields, ["{ ", "; ", " }"], true, |writer, &(name, ty)| writer.labelled(["", ""], name, ty))
            }
            Type::Interface(index) => {
                let interface = &self.types.interfaces[*index];
                let unrolls = self.names.unrolled && !self.unrolling.contains(&ty);
                self.out.text.extend([
                    if unrolls { "Interface " } else { "" },
                    self.names.spell(self.program, ty, interface.name),
                ]);
                if unrolls {
                    self.out.text.push(' ');
                    self.unrolling.push(ty);
                    self.write(interface.body);
                    self.unrolling.pop();
                }
            }
        });
    }
}
