//! The parts of a term that hold no term: a function's signature, and types.

use super::forms::TermPrinter;
use super::terms::{Function, Spelling};
use crate::engine::{BinderId, TypeId};
use crate::lang::javascripty::typing::type_text::TypeWriter;
use crate::semantics::{Group, Layout};

/// Writes a function as far as its body, and puts its names in scope.
pub fn write_signature(printer: &mut TermPrinter, function: &Function) {
    let program = printer.program;
    if function.spelling == Spelling::Keyword {
        printer.text("function ");
    }
    if let Some(name) = function.name {
        printer.variable(name);
        printer.enter(name);
    }
    let brackets = if function.spelling == Spelling::BareArrow { ("", "") } else { ("(", ")") };
    let list =
        |printer: &mut TermPrinter| printer.separated(function.parameters.iter().copied(), ", ", write_parameter);
    match function.parameters[..] {
        [x] if program[x].ty.get().is_none_or(|ty| program.tables.types.borrow().is_a_word(ty)) => {
            printer.bracketed_if(true, brackets, list)
        }
        [] => printer.text("()"),
        _ => printer.enclosed(Group::List, brackets, list),
    }
    if let Some(ty) = function.returns {
        printer.text(": ");
        write_type(printer, ty);
    }
    printer.text(if function.spelling == Spelling::Keyword { " " } else { " => " });
}

fn write_parameter(printer: &mut TermPrinter, x: BinderId) {
    let [before, after] = printer.program.tables.dialect.parameter_mode(printer.program[x].mode);
    printer.text(before);
    printer.variable(x);
    printer.enter(x);
    if let Some(ty) = printer.program[x].ty.get() {
        printer.text(": ");
        printer.text(after);
        write_type(printer, ty);
    }
}

pub fn write_type(printer: &mut TermPrinter, ty: TypeId) {
    if printer.options.layout == Layout::OneLine || printer.room() == 0 {
        return printer.ty(ty);
    }
    let written = TypeWriter::markup(printer.program, ty, &mut printer.type_names);
    // A type that is cut short would leave its groups open.
    let cues = if written.text.len() <= printer.room() { &written.cues[..] } else { &[] };
    let mut start = 0;
    for &(at, cue) in cues {
        printer.text(&written.text[std::mem::replace(&mut start, at)..at]);
        printer.cue(cue);
    }
    printer.text(&written.text[start..]);
}
