//! Terms as text that parses back to the same term.

use super::dialect::keyword;
use super::display;
use super::features::Feature::{Memory, ModeAfterColon};
use super::forms::{Shape, TermPrinter, as_value, code_of, hugs, is_empty_object, is_statement_list, precedence};
use super::print_signatures::{write_signature, write_type};
use super::syntax::{Expr, Frame, Function, Hole, JavaScripty, Precedence, Program, Snapshot, Spelling, Term, UnaryOp};
use super::text::{Strings, quote};
use super::type_text::TypeWriter;
use super::value::Value;

use crate::engine::heap::Ref;
use crate::engine::{Closure, Mode, NodeId, Print, Scope, Site, Symbol, TypeId, TypeNames};
use crate::semantics::{Cue, Group, Layout, Place};
use crate::syntax::numbers::with_number_text;

impl Print for JavaScripty {
    fn write(printer: &mut TermPrinter, term: Term) {
        printer.grouped(Group::Program, |printer| write_statements(printer, term, ""));
    }

    fn write_value(printer: &mut TermPrinter, value: Value) {
        write_expression(printer, Term::Value(value), Precedence::Assign);
    }

    fn held(snapshot: &Snapshot, frame: &Frame, position: u32) -> Value {
        let from_last = frame.index - 1 - position;
        match (frame.hole, frame.held) {
            (Hole::Object, Value::Object(_, values)) => snapshot.heap.nth(values, from_last),
            (Hole::Call2 | Hole::Location, Value::Function(callee)) => snapshot.heap.nth(callee.env, from_last),
            (_, held) => held,
        }
    }

    fn result(snapshot: &Snapshot, value: Value, budget: usize) -> String {
        display::result(&mut Strings::new(snapshot.program, snapshot.heap), value, budget)
    }

    fn type_text(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        TypeWriter::text(program, ty, names)
    }

    fn declaration(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        let body = program.tables.types.borrow().interface(ty).map_or(ty, |interface| interface.body);
        format!("interface {} {}", TypeWriter::text(program, ty, names), TypeWriter::text(program, body, names))
    }

    fn mode_in_context(program: &Program, mode: Mode) -> &'static str {
        match mode {
            Mode::Name | Mode::Ref if program.tables.dialect.has_all(&[ModeAfterColon, Memory]) => keyword(mode),
            Mode::Var | Mode::Ref => "var ",
            _ => "",
        }
    }

    fn declared_at(program: &Program, ty: TypeId) -> Option<Place> {
        program.tables.types.borrow().interface(ty).map(|interface| interface.place.clone())
    }

    fn preamble(program: &Program, names: &mut TypeNames) -> String {
        const MOST: usize = 100;
        // Writing a declaration may name further interfaces.
        let mut declarations: Vec<(TypeId, String)> = Vec::new();
        while let Some(&(ty, ..)) = names.seen.get(declarations.len()).filter(|_| declarations.len() < MOST) {
            declarations.push((ty, Self::declaration(program, ty, names) + "; "));
        }
        declarations.sort_by_key(|(ty, _)| ty.0);
        declarations.into_iter().map(|(_, text)| text).collect()
    }
}

/// Writes `term` as statements, with `before_last` in front of the last.
fn write_statements(printer: &mut TermPrinter, term: Term, before_last: &str) {
    printer.subterm(term, |printer, shape| write_statement_list(printer, shape, before_last));
}

fn write_statement_list(printer: &mut TermPrinter, shape: &Shape, before_last: &str) {
    let Some((site, expr)) = code_of(printer, shape).filter(|_| is_statement_list(printer, shape)) else {
        printer.text(before_last);
        printer.statement_start = if before_last.is_empty() { printer.position() } else { usize::MAX };
        return write_formed(printer, shape, Precedence::Comma);
    };
    printer.marked(shape, |printer| {
        let start = printer.position();
        let rest = match *expr {
            Expr::Declare { binder, value, rest, .. } => {
                printer.text(keyword(printer.program[binder].mode));
                printer.variable(binder);
                printer.grouped(Group::Flow, |printer| {
                    printer.text_then_break(" = ");
                    write_operand(printer, site, 0, value, Precedence::Assign);
                });
                printer.enter(binder);
                Term::Code(rest, site.scope.under(1))
            }
            Expr::Binary(_, first, rest) => {
                printer.subterm(printer.snapshot.operand(site, 0, first), |printer, shape| {
                    if is_statement_list(printer, shape) {
                        write_block(printer, shape, ("{ ", " }"), "")
                    } else {
                        write_statement_list(printer, shape, "")
                    }
                });
                Term::Code(rest, site.scope)
            }
            Expr::Interface(ty, rest) => {
                let declaration = JavaScripty::declaration(printer.program, ty, &mut printer.type_names);
                printer.text(&declaration);
                Term::Code(rest, site.scope)
            }
            _ => return,
        };
        printer.end_statement(site, start);
        write_statements(printer, rest, before_last);
    });
}

fn write_block(printer: &mut TermPrinter, shape: &Shape, brackets: (&str, &str), before_last: &str) {
    printer.enclosed(Group::Block, brackets, |printer| write_statement_list(printer, shape, before_last));
}

/// Like [`TermPrinter::subterm`], but a free name that `:subst` replaces has the shape of its replacement.
fn with_replacement(printer: &mut TermPrinter, term: Term, write: impl FnOnce(&mut TermPrinter, &Shape)) {
    printer.subterm(term, |printer, shape| match (code_of(printer, shape), printer.replacement) {
        (Some((_, &Expr::Free(name))), Some((free, replacement))) if name == free => {
            printer.replacement = None;
            printer.subterm(Term::Code(replacement, Scope::OPEN), write);
            printer.replacement = Some((free, replacement));
        }
        _ => write(printer, shape),
    });
}

fn write_operand(printer: &mut TermPrinter, site: &Site, position: usize, code: NodeId, least: Precedence) {
    write_expression(printer, printer.snapshot.operand(site, position, code), least);
}

/// Writes `term` where the syntax needs a form at least as tight as `least`.
fn write_expression(printer: &mut TermPrinter, term: Term, least: Precedence) {
    printer.subterm(term, |printer, shape| write_formed(printer, shape, least));
}

fn write_formed(printer: &mut TermPrinter, shape: &Shape, least: Precedence) {
    // Half of a typical state's nodes are such numbers, which need no parentheses anywhere.
    if let (&Shape::Value(Value::Number(n)), _) | (_, Some((_, &Expr::Literal(Value::Number(n))))) =
        (shape, code_of(printer, shape))
        && n.is_finite()
        && n.is_sign_positive()
    {
        return with_number_text(n, |text| printer.text(text));
    }
    if let (Some((site, &Expr::Free(name))), Some((free, _))) = (code_of(printer, shape), printer.replacement)
        && name == free
    {
        return with_replacement(printer, Term::Code(site.node, site.scope), |printer, shape| {
            write_formed(printer, shape, least)
        });
    }
    // At the start of a statement, `{}` and `{{` would be read as blocks.
    let starts_statement = printer.position() == printer.statement_start;
    let is_block = matches!(code_of(printer, shape), Some((_, Expr::Declare { .. } | Expr::Interface(..))));
    let needs_parentheses =
        precedence(printer, shape) < least || (starts_statement && (is_block || is_empty_object(printer, shape)));
    if needs_parentheses && precedence(printer, shape) == Precedence::Comma {
        return printer.enclosed(Group::List, ("(", ")"), |printer| write_links(printer, shape));
    }
    printer.bracketed_if(needs_parentheses, ("(", ")"), |printer| match shape {
        _ if is_block => write_block(printer, shape, ("{{ ", " }}"), ""),
        Shape::Value(value) => write_value(printer, *value),
        _ if let Some(value) = as_value(printer, shape) => printer.marked(shape, |printer| write_value(printer, value)),
        Shape::Node(site) => printer.marked(shape, |printer| write_node(printer, site)),
    });
}

fn write_node(printer: &mut TermPrinter, site: &Site) {
    let program = printer.program;
    match program[site.node] {
        Expr::Variable(binder, _) => printer.variable(binder),
        Expr::Free(name) => printer.text(&program[name]),
        Expr::Unary(op, e1) => write_unary(printer, site, op, e1),
        Expr::Binary(op, ..) if !op.is_lazy() => printer.grouped(Group::Flow, |printer| write_chain(printer, site)),
        Expr::Binary(..) => printer.grouped(Group::List, |printer| write_chain(printer, site)),
        Expr::If(_, _, e3) if continues(printer, site, printer.snapshot.operand(site, 2, e3)) => {
            printer.grouped(Group::List, |printer| write_chain(printer, site))
        }
        Expr::If(e1, e2, e3) => printer.grouped(Group::List, |printer| {
            write_operand(printer, site, 0, e1, Precedence::Or);
            printer.break_then_text(" ? ");
            write_operand(printer, site, 1, e2, Precedence::Assign);
            printer.break_then_text(" : ");
            write_operand(printer, site, 2, e3, Precedence::Assign);
        }),
        Expr::Print(e1) => printer.enclosed(argument_group(printer, site, 0, e1), ("console.log(", ")"), |printer| {
            write_operand(printer, site, 0, e1, Precedence::Comma)
        }),
        Expr::Function(ref function) => {
            let scope = printer.inside_literal(&function.captures, site.scope);
            write_function(printer, function, scope);
        }
        Expr::Call(callee, ref arguments) => {
            write_operand(printer, site, 0, callee, Precedence::Suffix);
            let Some(&last) = arguments.last() else { return printer.bracketed_if(true, ("(", ")"), |_| {}) };
            printer.enclosed(argument_group(printer, site, arguments.len(), last), ("(", ")"), |printer| {
                printer.list(site, 1..arguments.len() + 1, |printer, position| {
                    write_operand(printer, site, position, arguments[position - 1], Precedence::Assign)
                });
            });
        }
        Expr::Object(ref fields) if fields.is_empty() => printer.text("{}"),
        Expr::Object(ref fields) => printer.enclosed(Group::List, ("{ ", " }"), |printer| {
            printer.list(site, 0..fields.len(), |printer, position| {
                if let Some((&name, &e)) = fields.get_index(position) {
                    write_property(printer, name, printer.snapshot.operand(site, position, e));
                }
            });
        }),
        Expr::Field(e1, name) => write_field(printer, printer.snapshot.operand(site, 0, e1), name),
        Expr::Assign(e1, e2) => printer.grouped(Group::Flow, |printer| {
            write_operand(printer, site, 0, e1, Precedence::Or);
            printer.text_then_break(" = ");
            write_operand(printer, site, 1, e2, Precedence::Assign);
        }),
        Expr::Literal(_)
        | Expr::Declare { .. }
        | Expr::Interface(..)
        | Expr::Abbreviation(_)
        | Expr::Dereference(_) => {}
    }
}

/// How a list of arguments breaks, whose `last` is the operand of `site` at `position`.
fn argument_group(printer: &TermPrinter, site: &Site, position: usize, last: NodeId) -> Group {
    let is_laid_out = printer.options.layout != Layout::OneLine;
    let last_hugs = is_laid_out && hugs(printer, &printer.shape(printer.snapshot.operand(site, position, last)));
    if last_hugs { Group::Arguments } else { Group::List }
}

/// Whether `operand` is a further link of the chain at `site`, such as `a + b - c` or `a ? b : c ? d : e`.
fn continues(printer: &TermPrinter, site: &Site, operand: Term) -> bool {
    printer.options.layout != Layout::OneLine
        && match (&printer.program[site.node], code_of(printer, &printer.shape(operand))) {
            (Expr::Binary(op, ..), Some((_, Expr::Binary(inner, ..)))) => op.precedences() == inner.precedences(),
            (outer, inner) => matches!((outer, inner), (Expr::If(..), Some((_, Expr::If(..))))),
        }
}

/// Writes a chain of operators or of conditionals with all its breaks in the group at hand, so that they line up.
fn write_chain(printer: &mut TermPrinter, site: &Site) {
    let link =
        |printer: &mut TermPrinter, position: usize, e: NodeId, least: Precedence, may_continue: bool| match printer
            .snapshot
            .operand(site, position, e)
        {
            operand if may_continue && continues(printer, site, operand) => printer.subterm(operand, write_links),
            operand => write_expression(printer, operand, least),
        };
    match printer.program[site.node] {
        Expr::Binary(op, e1, e2) => {
            let [own, left, right] = op.precedences();
            link(printer, 0, e1, left, left == own);
            printer.text(if own == Precedence::Comma { "" } else { " " });
            printer.text(op.symbol());
            printer.text_then_break(" ");
            link(printer, 1, e2, right, right == own);
        }
        Expr::If(e1, e2, e3) => {
            printer.grouped(Group::Flow, |printer| {
                link(printer, 0, e1, Precedence::Or, false);
                printer.break_then_text(" ? ");
                link(printer, 1, e2, Precedence::Assign, false);
            });
            printer.break_then_text(" : ");
            link(printer, 2, e3, Precedence::Assign, true);
        }
        _ => unreachable!("no other form chains"),
    }
}

fn write_links(printer: &mut TermPrinter, shape: &Shape) {
    if let Shape::Node(site) = shape {
        printer.marked(shape, |printer| write_chain(printer, site));
    }
}

fn write_unary(printer: &mut TermPrinter, site: &Site, op: UnaryOp, e1: NodeId) {
    match op {
        UnaryOp::Neg => printer.text("-"),
        UnaryOp::Not => printer.text("!"),
        UnaryOp::Cast(ty) => printer.bracketed_if(true, ("<", ">"), |printer| write_type(printer, ty)),
    }
    with_replacement(printer, printer.snapshot.operand(site, 0, e1), |printer, shape| {
        // `-(1)` has a step to take, which `-1` has not.
        let is_numeric = matches!(as_value(printer, shape), Some(Value::Number(_)))
            || matches!(code_of(printer, shape), Some((_, Expr::Unary(UnaryOp::Neg, _))));
        printer.bracketed_if(op == UnaryOp::Neg && is_numeric, ("(", ")"), |printer| {
            write_formed(printer, shape, Precedence::Prefix)
        });
    });
}

fn write_field(printer: &mut TermPrinter, owner: Term, name: Symbol) {
    with_replacement(printer, owner, |printer, shape| {
        // `1.f` would be read as a number, and `console.log(…)` as printing.
        let is_misread = match (as_value(printer, shape), code_of(printer, shape)) {
            (Some(Value::Number(_)), _) => true,
            (None, Some((_, &Expr::Variable(binder, _)))) => {
                matches!(printer.program.name(binder), "console" | "jsy")
            }
            (None, Some((_, &Expr::Free(name)))) => matches!(&printer.program[name], "console" | "jsy"),
            _ => false,
        };
        let least = if is_misread { Precedence::Comma } else { Precedence::Suffix };
        printer.bracketed_if(is_misread, ("(", ")"), |printer| write_formed(printer, shape, least));
    });
    printer.text(".");
    printer.text(&printer.program[name]);
}

fn write_property(printer: &mut TermPrinter, name: Symbol, value: Term) {
    printer.text(&printer.program[name]);
    printer.text(": ");
    write_expression(printer, value, Precedence::Assign);
}

fn write_value(printer: &mut TermPrinter, value: Value) {
    let (program, heap) = (printer.program, printer.snapshot.heap);
    match value {
        Value::Number(number) if number.is_finite() => with_number_text(number, |text| printer.text(text)),
        Value::Number(number) => {
            printer.text(if number < 0.0 { "-" } else { "" });
            printer.constant(if number.is_nan() { "NaN" } else { "Infinity" });
        }
        Value::Bool(truth) => printer.text(if truth { "true" } else { "false" }),
        Value::Undefined | Value::Thunk(..) => printer.text("undefined"),
        Value::Null => printer.text("null"),
        Value::TypeError => printer.constant("typeerror"),
        Value::Text(..) | Value::Joined(..) => {
            printer.text(&quote(&Strings::new(program, heap).prefix(value, printer.room()), false))
        }
        Value::Function(closure) if printer.abbreviates(closure) => printer.abbreviation(closure),
        Value::Function(closure @ Closure { code, .. }) => {
            printer.closure(closure, |printer, scope| write_function(printer, program[code].function(), scope))
        }
        Value::Object(_, Ref::NIL) => printer.text("{}"),
        Value::Object(..) => printer.enclosed(Group::List, ("{ ", " }"), |printer| {
            printer.separated(value.fields(program, heap), ", ", |printer, (name, field)| {
                write_property(printer, name, Term::Value(field))
            });
        }),
        Value::Address(cell) => printer.address(cell),
        Value::Variable(cell) => {
            printer.text("*");
            printer.address(cell);
        }
        Value::Field(cell, name) => {
            write_field(printer, Term::Value(if cell == Ref::NIL { Value::Null } else { Value::Address(cell) }), name)
        }
    }
}

fn write_function(printer: &mut TermPrinter, function: &Function, scope: Scope) {
    write_signature(printer, function);
    printer.subterm(Term::Code(function.body, scope.under(function.slots())), |printer, body| {
        printer.grouped(Group::Body, |printer| {
            if function.spelling == Spelling::Keyword || is_statement_list(printer, body) {
                write_block(printer, body, ("{ ", " }"), "return ");
            } else {
                // Operators and further arrows start on a line of their own; brackets can stay.
                let is_open = (Precedence::Assign..Precedence::Prefix).contains(&precedence(printer, body));
                printer.grouped(if is_open { Group::List } else { Group::Flow }, |printer| {
                    printer.cue(Cue::Break);
                    write_formed(printer, body, Precedence::Assign);
                });
            }
        });
    });
}
