//! Terms as text that parses back to the same term.

use super::result_text::ResultStyle;
use super::syntax::{Cases, Expr, Frame, Function, Hole, Precedence, Program, Scala, Snapshot, Statement, Term};
use super::type_text::TypeWriter;
use super::types::Type;
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, Closure, Datum, NodeId, Print, Scope, Site};
use crate::semantics::{Cue, Group};

type TermPrinter<'a> = engine::TermPrinter<'a, Scala>;
type Shape = engine::Shape<Scala>;

impl Print for Scala {
    type Precedence = Precedence;

    fn write(printer: &mut TermPrinter, term: Term) {
        printer.grouped(Group::Program, |printer| {
            printer.subterm(term, |printer, shape| write_statements(printer, shape))
        });
    }

    /// A judgment keeps the braces of each block, which a state can do without.
    fn write_subject(printer: &mut TermPrinter, node: NodeId) {
        printer.substitution.keeps_wrappers = true;
        match printer.program[node] {
            Expr::Declare { statement, .. } => {
                _ = write_statement(printer, &Site { node, scope: Scope::OPEN, level: None }, statement)
            }
            Expr::Block(ref block) if block.is_program => {
                Self::write(printer, Term::Code(block.statements[0], Scope::OPEN))
            }
            Expr::Block(_) => printer.expression(Term::Code(node, Scope::OPEN), Precedence::Open),
            _ => Self::write(printer, Term::Code(node, Scope::OPEN)),
        }
    }

    fn write_value(printer: &mut TermPrinter, value: Value) {
        let is_thunk = matches!(value, Value::Thunk(..));
        printer.bracketed_if(is_thunk, ("thunk(", ")"), |printer| {
            printer.expression(Term::Value(value), Precedence::Open)
        });
    }

    fn write_formed(printer: &mut TermPrinter, shape: &Shape, least: Precedence) {
        write_formed(printer, shape, least);
    }

    fn result(snapshot: &Snapshot, value: Value, budget: usize) -> String {
        result_text(snapshot, value, budget, Program::spelling)
    }

    fn whole_result(snapshot: &Snapshot, value: Value, budget: usize) -> String {
        result_text(snapshot, value, budget, Program::name)
    }
}

fn result_text(
    snapshot: &Snapshot,
    value: Value,
    budget: usize,
    constructor: fn(&Program, BinderId) -> &str,
) -> String {
    ResultStyle { budget, constructor, function: &|_| "<function>".to_owned() }.text(snapshot, value)
}

/// Writes `shape` where no braces are needed around declarations.
fn write_statements(printer: &mut TermPrinter, shape: &Shape) {
    let Shape::Node(site) = shape else { return write_formed(printer, shape, Precedence::Open) };
    let Expr::Declare { statement, rest, .. } = printer.program[site.node] else {
        return write_formed(printer, shape, Precedence::Open);
    };
    printer.marked(site, |printer| {
        let start = printer.position();
        let bound = write_statement(printer, site, statement);
        if !printer.program[rest].is_nothing() {
            printer.end_statement(site, start);
            printer
                .subterm(Term::Code(rest, site.scope.under(bound)), |printer, shape| write_statements(printer, shape));
        }
    });
}

/// Writes a declaration, and tells how many names it binds.
fn write_statement(printer: &mut TermPrinter, site: &Site, statement: Statement) -> usize {
    let program = printer.program;
    let (keyword, x, initializer) = match statement {
        Statement::Val(x, e) => ("val ", x, printer.snapshot.operand(site, 0, e)),
        Statement::Var(x, e) => ("var ", x, printer.snapshot.operand(site, 0, e)),
        Statement::LazyVal(x, e) => ("lazy val ", x, Term::Code(e, site.scope)),
        Statement::Def(_, code) => {
            let function = program[code].function();
            let scope = printer.substitution.inside_literal(&function.captures, site.scope);
            write_function(printer, function, scope);
            return 1;
        }
        Statement::Trait(t) => {
            printer.type_names.declared.push(t);
            let parts = TypeWriter::declaration(program, t, &mut printer.type_names);
            printer.grouped(Group::List, |printer| printer.separated(&parts, " ", |printer, part| printer.text(part)));
            return program.tables.constructors(t).len();
        }
    };
    printer.text(keyword);
    printer.variable(x);
    printer.text(": ");
    program[x].ty.get().into_iter().for_each(|t| printer.ty(t));
    printer.text(" = ");
    write_definition(printer, initializer);
    printer.enter(x);
    1
}

/// What follows `=` or `=>`. An `if` of several lines starts on one of its own, so that its `else` lines up.
fn write_definition(printer: &mut TermPrinter, term: Term) {
    printer.subterm(term, |printer, shape| {
        let is_if = matches!(shape, Shape::Node(site) if matches!(printer.program[site.node], Expr::If(..)));
        printer.grouped(if is_if { Group::List } else { Group::Flow }, |printer| {
            printer.cue(Cue::Break);
            write_formed(printer, shape, Precedence::Open);
        });
    });
}

fn write_formed(printer: &mut TermPrinter, shape: &Shape, least: Precedence) {
    let program = printer.program;
    match shape {
        &Shape::Value(value) => {
            let is_written_out = |f: &Closure| !printer.abbreviates(*f);
            let is_loose = |f: Closure| precedence(&program[f.code]) < least;
            let needs_parentheses = value.as_function().filter(is_written_out).is_some_and(is_loose);
            printer.bracketed_if(needs_parentheses, ("(", ")"), |printer| write_value(printer, value));
        }
        Shape::Node(site) => match program[site.node] {
            Expr::Literal(value) => write_value(printer, value),
            Expr::Declare { .. } => {
                printer.enclosed(Group::Block, ("{ ", " }"), |printer| write_statements(printer, shape))
            }
            Expr::Block(ref block) => {
                let first = Site { node: block.statements[0], ..*site };
                printer.enclosed(Group::Block, ("{ ", " }"), |printer| write_statements(printer, &Shape::Node(first)))
            }
            ref expr => printer.bracketed_if(precedence(expr) < least, ("(", ")"), |printer| {
                printer.marked(site, |printer| write_node(printer, site))
            }),
        },
    }
}

fn precedence(expr: &Expr) -> Precedence {
    match expr {
        Expr::Function(function) if function.signature.is_none() => Precedence::Open,
        Expr::If(..) | Expr::Assign(..) => Precedence::Open,
        Expr::Match(..) => Precedence::Match,
        Expr::Binary(op, ..) => op.precedence(),
        _ => Precedence::Atom,
    }
}

fn write_node(printer: &mut TermPrinter, site: &Site) {
    let program = printer.program;
    match program[site.node] {
        Expr::Variable(x, _) => match site.level.and_then(|level| printer.snapshot.frame(level)) {
            Some((&Frame { hole: Hole::Forced, held: Value::Location(a), .. }, e)) => write_force(printer, a, e),
            Some((_, Term::Value(location))) => write_value(printer, location),
            _ => printer.variable(x),
        },
        Expr::Free(name) => printer.text(&program[name]),
        Expr::Binary(op, e1, e2) => printer.grouped(Group::Flow, |printer| {
            printer.operand(site, 0, e1, op.precedence());
            printer.text_then_break(op.pick([" + ", " - ", " == ", " < "]));
            let tighter = op.pick([Precedence::Atom, Precedence::Atom, Precedence::Less, Precedence::Sum]);
            printer.operand(site, 1, e2, tighter);
        }),
        Expr::If(e1, e2, e3) => printer.grouped(Group::List, |printer| {
            printer.bracketed_if(true, ("if (", ") "), |printer| printer.operand(site, 0, e1, Precedence::Open));
            write_branch(printer, site, 1, e2);
            printer.cue(Cue::Align);
            printer.text(" else ");
            write_branch(printer, site, 2, e3);
        }),
        Expr::Function(ref function) => {
            let scope = printer.substitution.inside_literal(&function.captures, site.scope);
            write_function_value(printer, function, scope);
        }
        Expr::Force(x, e) => {
            if let Shape::Value(Value::Location(a)) = printer.substitution.shape(Term::Code(x, site.scope)) {
                write_force(printer, a, printer.snapshot.operand(site, 0, e));
            }
        }
        Expr::Call(e0, ref arguments) => {
            printer.operand(site, 0, e0, Precedence::Atom);
            printer
                .enclosed(Group::Arguments, ("(", ")"), |printer| printer.arguments(site, arguments, Precedence::Open));
        }
        Expr::Assign(x, e) => {
            printer.operand(site, 0, x, Precedence::Atom);
            printer.text(" = ");
            write_definition(printer, printer.snapshot.operand(site, 1, e));
        }
        Expr::Match(e, ref cases) => {
            printer.operand(site, 0, e, Precedence::Match);
            printer.enclosed(Group::List, (" match { ", " }"), |printer| write_cases(printer, cases, site.scope));
        }
        Expr::Literal(_) | Expr::Block(_) | Expr::Declare { .. } | Expr::Abbreviation(_) | Expr::Dereference(_) => {}
    }
}

fn write_branch(printer: &mut TermPrinter, site: &Site, position: usize, code: NodeId) {
    printer.grouped(Group::Flow, |printer| {
        printer.cue(Cue::Break);
        printer.operand(site, position, code, Precedence::Open);
    });
}

fn write_cases(printer: &mut TermPrinter, cases: &Cases, scope: Scope) {
    printer.separated(&cases.written, "; ", |printer, case| {
        printer.text("case ");
        printer.text(case.meaning.get().map_or(&printer.program[case.constructor], |x| printer.program.spelling(x)));
        printer.parameters(("(", ")"), &case.fields, |printer, x| {
            printer.variable(x);
            printer.enter(x);
        });
        printer.text(" => ");
        write_definition(printer, Term::Code(case.body, scope.under(case.fields.len())));
    });
}

fn write_force(printer: &mut TermPrinter, a: Ref, e: Term) {
    printer.constant("force");
    printer.bracketed_if(true, ("(", ")"), |printer| {
        printer.address(a);
        printer.text(", ");
        printer.expression(e, Precedence::Open);
    });
}

fn write_value(printer: &mut TermPrinter, value: Value) {
    let (program, heap) = (printer.program, printer.snapshot.heap);
    match value {
        Value::Int(number) => printer.text(itoa::Buffer::new().format(number)),
        Value::Bool(truth) => printer.text(if truth { "true" } else { "false" }),
        Value::Function(closure) if printer.abbreviates(closure) => printer.abbreviation(closure),
        Value::Function(closure) => printer
            .closure(closure, |printer, scope| write_function_value(printer, program[closure.code].function(), scope)),
        Value::Constructor(x) => write_constructor(printer, x),
        Value::Variant(x, _) => {
            write_constructor(printer, x);
            printer.enclosed(Group::Arguments, ("(", ")"), |printer| {
                printer.separated(value.fields(heap), ", ", |printer, v| {
                    printer.expression(Term::Value(v), Precedence::Open)
                });
            });
        }
        Value::Location(a) => {
            printer.text("*");
            printer.address(a);
        }
        Value::Force(a, _) => write_force(printer, a, Term::Value(heap.get(a))),
        Value::Thunk(..) | Value::Environment(_) | Value::Nothing => printer.text("()"),
    }
}

fn write_constructor(printer: &mut TermPrinter, x: BinderId) {
    let program = printer.program;
    let t = program.tables.owners[&x];
    // A term that must stand on its own needs the trait declared in front of it.
    if let (true, Type::Trait(name, _)) = (printer.options.self_contained, program.tables.get(t)) {
        printer.type_names.spell(program, t, name);
    }
    printer.constant(program.spelling(x));
}

/// A lambda, or `{ def f(…) = e; f }`.
fn write_function_value(printer: &mut TermPrinter, function: &Function, scope: Scope) {
    let Some((name, _)) = function.signature else { return write_function(printer, function, scope) };
    printer.enclosed(Group::List, ("{ ", " }"), |printer| {
        write_function(printer, function, scope);
        printer.text_then_break("; ");
        printer.variable(name);
    });
}

/// A `def` or a lambda.
fn write_function(printer: &mut TermPrinter, function: &Function, scope: Scope) {
    if let Some((name, _)) = function.signature {
        printer.text("def ");
        printer.variable(name);
        printer.enter(name);
    }
    printer.parameters(("(", ")"), &function.parameters, TermPrinter::parameter);
    if let Some((_, result)) = function.signature {
        printer.text(": ");
        printer.ty(result);
    }
    printer.text(if function.signature.is_some() { " = " } else { " => " });
    let body = Term::Code(function.body, scope.under(function.parameters.len()));
    printer.grouped(Group::Body, |printer| write_definition(printer, body));
}
