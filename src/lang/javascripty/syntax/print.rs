//! Terms as text that parses back to the same term.

use super::forms::{
    Shape, TermPrinter, as_value, code_of, hugs, is_statement_list, precedence, precedence_of_code, precedence_of_value,
};
use super::print_signatures::{write_signature, write_type};
use super::terms::{BinaryOp, Expr, Function, JavaScripty, Precedence, Snapshot, Spelling, Term, UnaryOp};
use crate::engine::heap::Ref;
use crate::engine::{Closure, NodeId, Print, PrintTypes, Scope, Site, Symbol};
use crate::lang::javascripty::dialect::keyword;
use crate::lang::javascripty::running::display;
use crate::lang::javascripty::running::text::{Strings, quote};
use crate::lang::javascripty::running::value::Value;
use crate::semantics::{Cue, Group, Layout};
use crate::syntax::numbers::with_number_text;

const PARENTHESES: (&str, &str) = ("(", ")");

impl Print for JavaScripty {
    type Precedence = Precedence;

    fn write(printer: &mut TermPrinter, term: Term) {
        printer.grouped(Group::Program, |printer| write_statements(printer, term, ""));
    }

    fn write_value(printer: &mut TermPrinter, value: Value) {
        printer.expression(Term::Value(value), Precedence::Assign);
    }

    fn write_formed(printer: &mut TermPrinter, shape: &Shape, least: Precedence) {
        write_formed(printer, shape, least);
    }

    fn result(snapshot: &Snapshot, value: Value, budget: usize) -> String {
        display::result(&mut Strings::new(snapshot.program, snapshot.heap), value, budget)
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
    printer.marked(site, |printer| {
        let start = printer.position();
        let rest = match *expr {
            Expr::Declare { binder, value, rest, .. } => {
                printer.text(keyword(printer.program[binder].mode));
                printer.variable(binder);
                printer.grouped(Group::Flow, |printer| {
                    printer.text_then_break(" = ");
                    printer.operand(site, 0, value, Precedence::Assign);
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

fn write_formed(printer: &mut TermPrinter, shape: &Shape, least: Precedence) {
    let site = match shape {
        Shape::Value(value) => return write_formed_value(printer, *value, least),
        Shape::Node(site) => site,
    };
    // At the start of a statement, `{}` and `{{` would be read as blocks.
    let starts_statement = printer.position() == printer.statement_start;
    let needs_parentheses = match printer.program[site.node] {
        Expr::Literal(value) => return write_formed_value(printer, value, least),
        Expr::Free(name) if printer.replacement.is_some_and(|(free, _)| name == free) => {
            return with_replacement(printer, site.term(), |printer, shape| write_formed(printer, shape, least));
        }
        Expr::Declare { .. } | Expr::Interface(..) => {
            let block = |printer: &mut TermPrinter| write_block(printer, shape, ("{{ ", " }}"), "");
            return printer.bracketed_if(starts_statement, PARENTHESES, block);
        }
        Expr::Binary(BinaryOp::Comma | BinaryOp::Semicolon, ..) if least > Precedence::Comma => {
            return printer.enclosed(Group::List, PARENTHESES, |printer| write_links(printer, shape));
        }
        Expr::Object(ref fields) => starts_statement && fields.is_empty(),
        Expr::Variable(..) => precedence(printer, shape) < least,
        ref expr => precedence_of_code(expr) < least,
    };
    printer.bracketed_if(needs_parentheses, PARENTHESES, |printer| {
        printer.marked(site, |printer| write_node(printer, site))
    });
}

fn write_formed_value(printer: &mut TermPrinter, value: Value, least: Precedence) {
    let needs_parentheses = match value {
        Value::Object(_, Ref::NIL) => printer.position() == printer.statement_start,
        _ => precedence_of_value(printer, value) < least,
    };
    printer.bracketed_if(needs_parentheses, PARENTHESES, |printer| write_value(printer, value));
}

fn write_node(printer: &mut TermPrinter, site: &Site) {
    let program = printer.program;
    match program[site.node] {
        Expr::Variable(..) if let Some(location) = printer.snapshot.location_at(site) => write_value(printer, location),
        Expr::Variable(binder, _) => printer.variable(binder),
        Expr::Free(name) => printer.text(&program[name]),
        Expr::Unary(op, e1) => write_unary(printer, site, op, e1),
        Expr::Binary(op, ..) if !op.is_lazy() => printer.grouped(Group::Flow, |printer| write_chain(printer, site)),
        Expr::Binary(..) => printer.grouped(Group::List, |printer| write_chain(printer, site)),
        Expr::If(_, _, e3) if continues(printer, site, 2, e3) => {
            printer.grouped(Group::List, |printer| write_chain(printer, site))
        }
        Expr::If(e1, e2, e3) => printer.grouped(Group::List, |printer| {
            printer.operand(site, 0, e1, Precedence::Or);
            printer.break_then_text(" ? ");
            printer.operand(site, 1, e2, Precedence::Assign);
            printer.break_then_text(" : ");
            printer.operand(site, 2, e3, Precedence::Assign);
        }),
        Expr::Print(e1) => printer.enclosed(argument_group(printer, site, 0, e1), ("console.log(", ")"), |printer| {
            printer.operand(site, 0, e1, Precedence::Comma)
        }),
        Expr::Function(ref function) => {
            let scope = printer.substitution.inside_literal(&function.captures, site.scope);
            write_function(printer, function, scope);
        }
        Expr::Call(callee, ref arguments) => {
            printer.operand(site, 0, callee, Precedence::Suffix);
            let Some(&last) = arguments.last() else { return printer.bracketed_if(true, PARENTHESES, |_| {}) };
            printer.enclosed(argument_group(printer, site, arguments.len(), last), PARENTHESES, |printer| {
                printer.arguments(site, arguments, Precedence::Assign)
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
            printer.operand(site, 0, e1, Precedence::Or);
            printer.text_then_break(" = ");
            printer.operand(site, 1, e2, Precedence::Assign);
        }),
        Expr::Literal(_)
        | Expr::Declare { .. }
        | Expr::Interface(..)
        | Expr::Abbreviation(_)
        | Expr::Dereference(_) => {}
    }
}

fn operand_shape(printer: &TermPrinter, site: &Site, position: usize, e: NodeId) -> Shape {
    printer.substitution.shape(printer.snapshot.operand(site, position, e))
}

/// Writes an operand of the chain at `site`, which may be a further link of it.
fn write_link(printer: &mut TermPrinter, site: &Site, position: usize, e: NodeId, least: Precedence) {
    match continues(printer, site, position, e) {
        true if precedence_of_code(&printer.program[site.node]) == least => {
            printer.subterm(printer.snapshot.operand(site, position, e), write_links)
        }
        _ => printer.operand(site, position, e, least),
    }
}

/// How a list of arguments breaks, whose `last` is the operand of `site` at `position`.
fn argument_group(printer: &TermPrinter, site: &Site, position: usize, last: NodeId) -> Group {
    let is_laid_out = printer.options.layout != Layout::OneLine;
    let last_hugs = is_laid_out && hugs(printer, &operand_shape(printer, site, position, last));
    if last_hugs { Group::Arguments } else { Group::List }
}

/// Whether an operand is a further link of the chain at `site`, such as `a + b - c` or `a ? b : c ? d : e`.
#[inline]
fn continues(printer: &TermPrinter, site: &Site, position: usize, e: NodeId) -> bool {
    printer.options.layout != Layout::OneLine
        && match (&printer.program[site.node], code_of(printer, &operand_shape(printer, site, position, e))) {
            (Expr::Binary(op, ..), Some((_, Expr::Binary(inner, ..)))) => op.precedences() == inner.precedences(),
            (outer, inner) => matches!((outer, inner), (Expr::If(..), Some((_, Expr::If(..))))),
        }
}

/// Writes a chain of operators or of conditionals with all its breaks in the group at hand, so that they line up.
fn write_chain(printer: &mut TermPrinter, site: &Site) {
    match printer.program[site.node] {
        Expr::Binary(op, e1, e2) => {
            let [own, left, right] = op.precedences();
            write_link(printer, site, 0, e1, left);
            printer.text(if own == Precedence::Comma { "" } else { " " });
            printer.text(op.symbol());
            printer.text_then_break(" ");
            write_link(printer, site, 1, e2, right);
        }
        Expr::If(e1, e2, e3) => {
            printer.grouped(Group::Flow, |printer| {
                printer.operand(site, 0, e1, Precedence::Or);
                printer.break_then_text(" ? ");
                printer.operand(site, 1, e2, Precedence::Assign);
            });
            printer.break_then_text(" : ");
            write_link(printer, site, 2, e3, Precedence::Assign);
        }
        _ => unreachable!("no other form chains"),
    }
}

fn write_links(printer: &mut TermPrinter, shape: &Shape) {
    if let Shape::Node(site) = shape {
        printer.marked(site, |printer| write_chain(printer, site));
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
        printer.bracketed_if(op == UnaryOp::Neg && is_numeric, PARENTHESES, |printer| {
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
        printer.bracketed_if(is_misread, PARENTHESES, |printer| write_formed(printer, shape, least));
    });
    printer.text(".");
    printer.text(&printer.program[name]);
}

fn write_property(printer: &mut TermPrinter, name: Symbol, value: Term) {
    printer.text(&printer.program[name]);
    printer.text(": ");
    printer.expression(value, Precedence::Assign);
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
