//! Terms as text that parses back to the same term.

use super::display;
use super::syntax::{
    BinaryOp, Expr, Frame, Function, Hole, JavaScripty, Precedence, Program, Snapshot, Spelling, Term, UnaryOp,
};
use super::text::{Strings, quote};
use super::types::{TypeWriter, mode_prefix};
use super::value::{Value, with_number_text};
use crate::engine::heap::Ref;
use crate::engine::{self, Closure, Mode, NodeId, Print, Scope, Site, Symbol, TypeId, TypeNames};
use crate::semantics::Place;

type TermPrinter<'a> = engine::TermPrinter<'a, JavaScripty>;
type Shape = engine::Shape<JavaScripty>;

impl Print for JavaScripty {
    fn write(printer: &mut TermPrinter, term: Term) {
        printer.statements(term, "");
    }

    fn write_value(printer: &mut TermPrinter, value: Value) {
        printer.expression(Term::Value(value), Precedence::Assign);
    }

    fn held(snapshot: &Snapshot, frame: &Frame, position: u32) -> Value {
        let from_last = frame.index - 1 - position;
        match (frame.hole, frame.held) {
            (Hole::FieldValue, Value::Object(_, values)) => snapshot.heap.nth(values, from_last),
            (Hole::Argument, Value::Function(callee)) => snapshot.heap.nth(callee.env, from_last),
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

impl<'a> TermPrinter<'a> {
    #[inline(always)]
    fn code<'s>(&self, shape: &'s Shape) -> Option<(&'s Site, &'a Expr)> {
        if let Shape::Node(site) = shape { Some((site, &self.program[site.node])) } else { None }
    }

    fn is_statement_list(&self, shape: &Shape) -> bool {
        matches!(
            self.code(shape),
            Some((_, Expr::Declare { .. } | Expr::Interface(..) | Expr::Binary(BinaryOp::Semicolon, ..)))
        )
    }

    /// Writes `term` as statements, with `before_last` in front of the last.
    fn statements(&mut self, term: Term, before_last: &str) {
        self.subterm(term, |printer, shape| printer.statement_list(shape, before_last));
    }

    fn statement_list(&mut self, shape: &Shape, before_last: &str) {
        let Some((site, expr)) = self.code(shape).filter(|_| self.is_statement_list(shape)) else {
            self.text(before_last);
            self.statement_start = if before_last.is_empty() { self.position() } else { usize::MAX };
            return self.formed(shape, Precedence::Comma);
        };
        self.marked(shape, |printer| {
            let rest = match *expr {
                Expr::Declare { binder, value, rest, .. } => {
                    printer.text(if printer.program[binder].mode == Mode::Var { "var " } else { "const " });
                    printer.variable(binder);
                    printer.text(" = ");
                    printer.operand(site, 0, value, Precedence::Assign);
                    printer.enter(binder);
                    Term::Code(rest, site.scope.under(1))
                }
                Expr::Binary(_, first, rest) => {
                    printer.subterm(printer.snapshot.operand(site, 0, first), |printer, shape| {
                        printer.bracketed_if(printer.is_statement_list(shape), ("{ ", " }"), |printer| {
                            printer.statement_list(shape, "")
                        });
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
            printer.text(";");
            printer.end_head(site);
            printer.text(" ");
            printer.statements(rest, before_last);
        });
    }

    fn operand(&mut self, site: &Site, position: usize, code: NodeId, least: Precedence) {
        self.expression(self.snapshot.operand(site, position, code), least);
    }

    /// Writes `term` where the syntax needs a form at least as tight as `least`.
    #[inline(always)]
    fn expression(&mut self, term: Term, least: Precedence) {
        self.subterm(term, |printer, shape| printer.formed(shape, least));
    }

    fn formed(&mut self, shape: &Shape, least: Precedence) {
        if let (Some((_, &Expr::Free(name))), Some((replaced, replacement))) = (self.code(shape), self.replacement)
            && name == replaced
        {
            self.replacement = None;
            self.expression(Term::Code(replacement, Scope::OPEN), least);
            self.replacement = Some((replaced, replacement));
            return;
        }
        // At the start of a statement, `{}` and `{{` would be read as blocks.
        let starts_statement = self.position() == self.statement_start;
        let is_block = matches!(self.code(shape), Some((_, Expr::Declare { .. } | Expr::Interface(..))));
        let needs_parentheses =
            self.precedence(shape) < least || (starts_statement && (is_block || self.is_empty_object(shape)));
        self.bracketed_if(needs_parentheses, ("(", ")"), |printer| match shape {
            _ if is_block => printer.bracketed_if(true, ("{{ ", " }}"), |printer| printer.statement_list(shape, "")),
            Shape::Value(value) => printer.value(*value),
            _ if let Some(value) = printer.as_value(shape) => printer.marked(shape, |printer| printer.value(value)),
            Shape::Node(site) => printer.marked(shape, |printer| printer.node(site)),
        });
    }

    #[inline(always)]
    fn is_empty_object(&self, shape: &Shape) -> bool {
        matches!(shape, Shape::Value(Value::Object(_, Ref::NIL)))
            || matches!(self.code(shape), Some((_, Expr::Object(fields))) if fields.is_empty())
    }

    /// The value that `shape` is, be it a literal, or a location that is about to be read.
    #[inline(always)]
    fn as_value(&self, shape: &Shape) -> Option<Value> {
        match (shape, self.code(shape)) {
            (&Shape::Value(value), _) | (_, Some((_, &Expr::Literal(value)))) => Some(value),
            (_, Some((&Site { level: Some(level), .. }, Expr::Variable(..)))) => match self.snapshot.frame(level) {
                Some((_, Term::Value(location))) => Some(location),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline(always)]
    fn precedence(&self, shape: &Shape) -> Precedence {
        // A `function` needs no parentheses to be called, but is easier to read with them.
        let of_function = |function: &Function| {
            if function.spelling == Spelling::Keyword { Precedence::Prefix } else { Precedence::Assign }
        };
        match (self.as_value(shape), self.code(shape)) {
            (Some(Value::Number(number)), _) if number.is_sign_negative() && !number.is_nan() => Precedence::Prefix,
            (Some(Value::Variable(_)), _) | (_, Some((_, Expr::Unary(..)))) => Precedence::Prefix,
            (Some(Value::Function(closure)), _) if !self.abbreviates(closure) => {
                of_function(self.program.function(closure.code))
            }
            (_, Some((_, Expr::Function(function)))) => of_function(function),
            (_, Some((_, Expr::Binary(op, ..)))) => op.precedences()[0],
            (_, Some((_, Expr::If(..) | Expr::Assign(..)))) => Precedence::Assign,
            _ => Precedence::Suffix,
        }
    }

    fn node(&mut self, site: &Site) {
        let program = self.program;
        match program[site.node] {
            Expr::Variable(binder, _) => self.variable(binder),
            Expr::Free(name) => self.text(&program[name]),
            Expr::Unary(op, e1) => self.unary(site, op, e1),
            Expr::Binary(op, e1, e2) => {
                let [precedence, left, right] = op.precedences();
                self.operand(site, 0, e1, left);
                self.text(if precedence == Precedence::Comma { "" } else { " " });
                self.text(op.symbol());
                self.text(" ");
                self.operand(site, 1, e2, right);
            }
            Expr::Print(e1) => self
                .bracketed_if(true, ("console.log(", ")"), |printer| printer.operand(site, 0, e1, Precedence::Comma)),
            Expr::If(e1, e2, e3) => {
                self.operand(site, 0, e1, Precedence::Or);
                self.text(" ? ");
                self.operand(site, 1, e2, Precedence::Assign);
                self.text(" : ");
                self.operand(site, 2, e3, Precedence::Assign);
            }
            Expr::Function(ref function) => {
                let scope = self.inside_literal(&function.captures, site.scope);
                self.function(function, scope);
            }
            Expr::Call(callee, ref arguments) => {
                self.operand(site, 0, callee, Precedence::Suffix);
                self.bracketed_if(true, ("(", ")"), |printer| {
                    printer.list(site, 1..arguments.len() + 1, |printer, position| {
                        printer.operand(site, position, arguments[position - 1], Precedence::Assign)
                    });
                });
            }
            Expr::Object(ref fields) if fields.is_empty() => self.text("{}"),
            Expr::Object(ref fields) => self.bracketed_if(true, ("{ ", " }"), |printer| {
                printer.list(site, 0..fields.len(), |printer, position| {
                    if let Some((&name, &e)) = fields.get_index(position) {
                        printer.property(name, printer.snapshot.operand(site, position, e));
                    }
                });
            }),
            Expr::Field(e1, name) => self.field(self.snapshot.operand(site, 0, e1), name),
            Expr::Assign(e1, e2) => {
                self.operand(site, 0, e1, Precedence::Or);
                self.text(" = ");
                self.operand(site, 1, e2, Precedence::Assign);
            }
            Expr::Literal(_)
            | Expr::Declare { .. }
            | Expr::Interface(..)
            | Expr::Abbreviation(_)
            | Expr::Dereference(_) => {}
        }
    }

    fn unary(&mut self, site: &Site, op: UnaryOp, e1: NodeId) {
        match op {
            UnaryOp::Neg => self.text("-"),
            UnaryOp::Not => self.text("!"),
            UnaryOp::Cast(ty) => self.bracketed_if(true, ("<", ">"), |printer| printer.ty(ty)),
        }
        self.subterm(self.snapshot.operand(site, 0, e1), |printer, shape| {
            // `-(1)` has a step to take, which `-1` has not.
            let is_numeric = matches!(printer.as_value(shape), Some(Value::Number(_)))
                || matches!(printer.code(shape), Some((_, Expr::Unary(UnaryOp::Neg, _))));
            printer.bracketed_if(op == UnaryOp::Neg && is_numeric, ("(", ")"), |printer| {
                printer.formed(shape, Precedence::Prefix)
            });
        });
    }

    fn field(&mut self, owner: Term, name: Symbol) {
        self.subterm(owner, |printer, shape| {
            // `1.f` would be read as a number, and `console.log(…)` as printing.
            let is_misread = match (printer.as_value(shape), printer.code(shape)) {
                (Some(Value::Number(_)), _) => true,
                (None, Some((_, &Expr::Variable(binder, _)))) => {
                    matches!(printer.program.name(binder), "console" | "jsy")
                }
                _ => false,
            };
            let least = if is_misread { Precedence::Comma } else { Precedence::Suffix };
            printer.bracketed_if(is_misread, ("(", ")"), |printer| printer.formed(shape, least));
        });
        self.text(".");
        self.text(&self.program[name]);
    }

    fn property(&mut self, name: Symbol, value: Term) {
        self.text(&self.program[name]);
        self.text(": ");
        self.expression(value, Precedence::Assign);
    }

    fn value(&mut self, value: Value) {
        let (program, heap) = (self.program, self.snapshot.heap);
        match value {
            Value::Number(number) if number.is_finite() => with_number_text(number, |text| self.text(text)),
            Value::Number(number) => {
                self.text(if number < 0.0 { "-" } else { "" });
                self.constant(if number.is_nan() { "NaN" } else { "Infinity" });
            }
            Value::Bool(truth) => self.text(if truth { "true" } else { "false" }),
            Value::Undefined | Value::Thunk(..) => self.text("undefined"),
            Value::Null => self.text("null"),
            Value::TypeError => self.constant("typeerror"),
            Value::Text(..) | Value::Joined(..) => {
                self.text(&quote(&Strings::new(program, heap).prefix(value, self.room()), false))
            }
            Value::Function(closure) if self.abbreviates(closure) => self.abbreviation(closure),
            Value::Function(closure @ Closure { code, .. }) => {
                self.function(program.function(code), self.inside_closure(closure))
            }
            Value::Object(_, Ref::NIL) => self.text("{}"),
            Value::Object(..) => self.bracketed_if(true, ("{ ", " }"), |printer| {
                printer.separated(value.fields(program, heap), ", ", |printer, (name, field)| {
                    printer.property(name, Term::Value(field))
                });
            }),
            Value::Address(cell) => self.address(cell),
            Value::Variable(cell) => {
                self.text("*");
                self.address(cell);
            }
            Value::Field(cell, name) => {
                self.field(Term::Value(if cell == Ref::NIL { Value::Null } else { Value::Address(cell) }), name)
            }
        }
    }

    fn function(&mut self, function: &Function, scope: Scope) {
        if function.spelling == Spelling::Keyword {
            self.text("function ");
        }
        if let Some(name) = function.name {
            self.variable(name);
            self.enter(name);
        }
        self.bracketed_if(function.spelling != Spelling::BareArrow, ("(", ")"), |printer| {
            printer.separated(&function.parameters, ", ", |printer, &parameter| {
                printer.text(mode_prefix(printer.program[parameter].mode));
                printer.parameter(parameter);
            });
        });
        if let Some(ty) = function.returns {
            self.text(": ");
            self.ty(ty);
        }
        self.text(if function.spelling == Spelling::Keyword { " " } else { " => " });
        self.subterm(Term::Code(function.body, scope.under(function.parameters.len())), |printer, body| {
            if function.spelling == Spelling::Keyword || printer.is_statement_list(body) {
                printer.bracketed_if(true, ("{ ", " }"), |printer| printer.statement_list(body, "return "));
            } else {
                printer.formed(body, Precedence::Assign);
            }
        });
    }
}
