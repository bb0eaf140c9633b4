//! Terms as text that parses back to the same term.

use super::syntax::{Cases, Expr, Frame, Function, Hole, Precedence, Program, Scala, Snapshot, Statement, Term};
use super::types::{Type, TypeWriter};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, NodeId, Print, Scope, Site, TypeId, TypeNames};
use crate::semantics::Place;

type TermPrinter<'a> = engine::TermPrinter<'a, Scala>;
type Shape = engine::Shape<Scala>;

impl Print for Scala {
    fn write(printer: &mut TermPrinter, term: Term) {
        match term {
            // A judgment about a block keeps the braces that a whole state can do without.
            Term::Code(node, _) if matches!(&printer.program[node], Expr::Block(block) if !block.is_program) => {
                printer.expression(term, Precedence::Open);
            }
            _ => printer.subterm(term, TermPrinter::statements),
        }
    }

    fn write_value(printer: &mut TermPrinter, value: Value) {
        let is_thunk = matches!(value, Value::Thunk(..));
        printer.bracketed_if(is_thunk, ("thunk(", ")"), |printer| {
            printer.expression(Term::Value(value), Precedence::Open)
        });
    }

    fn held(snapshot: &Snapshot, frame: &Frame, position: u32) -> Value {
        let from_last = frame.index - 1 - position;
        match frame.held {
            Value::Variant(constructor, _) if position == 0 => Value::Constructor(constructor),
            Value::Variant(_, fields) => snapshot.heap.nth(fields, from_last),
            Value::Function(callee) => snapshot.heap.nth(callee.env, from_last),
            held => held,
        }
    }

    fn result(snapshot: &Snapshot, value: Value, budget: usize) -> String {
        let mut text = String::new();
        value.show(snapshot, budget, &mut text);
        text
    }

    fn type_text(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        TypeWriter::text(program, ty, names)
    }

    fn declaration(program: &Program, ty: TypeId, names: &mut TypeNames) -> String {
        TypeWriter::declaration(program, ty, names)
    }

    fn is_part_of_type(program: &Program, binder: BinderId) -> bool {
        program.tables.owners.contains_key(&binder)
    }

    fn declared_at(program: &Program, ty: TypeId) -> Option<Place> {
        program.tables.traits.get(&ty).map(|declared| declared.place.clone())
    }

    fn preamble(program: &Program, names: &mut TypeNames) -> String {
        const MOST: usize = 100;
        let mut declarations = Vec::new();
        // Writing one declaration can add to the traits seen.
        for index in 0..MOST {
            let Some(&(ty, ..)) = names.seen.get(index) else { break };
            if !names.declared.contains(&ty) {
                declarations.push((ty.0, Self::declaration(program, ty, names)));
            }
        }
        declarations.sort();
        declarations.into_iter().map(|(_, text)| text + "; ").collect()
    }
}

impl TermPrinter<'_> {
    /// Code as a judgment shows it.
    pub(super) fn whole(&mut self, node: NodeId) {
        Scala::write(self, Term::Code(node, Scope::OPEN));
    }

    /// A statement without those that follow it.
    pub(super) fn statement_alone(&mut self, node: NodeId) {
        if let Expr::Declare { statement, .. } = self.program[node] {
            self.statement(&Site { node, scope: Scope::OPEN, level: None }, statement);
        }
    }

    /// Writes `shape` where no braces are needed around declarations.
    fn statements(&mut self, shape: &Shape) {
        let Shape::Node(site) = shape else { return self.formed(shape, Precedence::Open) };
        let Expr::Declare { statement, rest, .. } = self.program[site.node] else {
            return self.formed(shape, Precedence::Open);
        };
        self.marked(shape, |printer| {
            let bound = printer.statement(site, statement);
            if !printer.program.is_nothing(rest) {
                printer.text(";");
                printer.end_head(site);
                printer.text(" ");
                printer.subterm(Term::Code(rest, site.scope.under(bound)), Self::statements);
            }
        });
    }

    /// Writes a declaration, and tells how many names it binds.
    fn statement(&mut self, site: &Site, statement: Statement) -> usize {
        let program = self.program;
        let (keyword, x, initializer) = match statement {
            Statement::Val(x, e) => ("val ", x, self.snapshot.operand(site, 0, e)),
            Statement::Var(x, e) => ("var ", x, self.snapshot.operand(site, 0, e)),
            Statement::LazyVal(x, e) => ("lazy val ", x, Term::Code(e, site.scope)),
            Statement::Def(_, code) => {
                let function = program.function(code);
                let scope = self.inside_literal(&function.captures, site.scope);
                self.function(function, scope);
                return 1;
            }
            Statement::Trait(t) => {
                self.type_names.declared.push(t);
                let declaration = TypeWriter::declaration(program, t, &mut self.type_names);
                self.text(&declaration);
                return program.constructors(t).len();
            }
        };
        self.text(keyword);
        self.variable(x);
        self.text(": ");
        program[x].ty.get().into_iter().for_each(|t| self.ty(t));
        self.text(" = ");
        self.expression(initializer, Precedence::Open);
        self.enter(x);
        1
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
        self.bracketed_if(self.precedence(shape) < least, ("(", ")"), |printer| match shape {
            Shape::Value(value) => printer.value(*value),
            Shape::Node(site) if matches!(printer.program[site.node], Expr::Declare { .. }) => {
                printer.bracketed_if(true, ("{ ", " }"), |printer| printer.statements(shape));
            }
            Shape::Node(site) => printer.marked(shape, |printer| printer.node(site)),
        });
    }

    fn precedence(&self, shape: &Shape) -> Precedence {
        let node = match shape {
            Shape::Value(Value::Function(closure)) if !self.abbreviates(*closure) => closure.code,
            Shape::Value(_) => return Precedence::Atom,
            Shape::Node(site) => site.node,
        };
        match &self.program[node] {
            Expr::Function(function) if function.signature.is_none() => Precedence::Open,
            Expr::If(..) | Expr::Assign(..) => Precedence::Open,
            Expr::Match(..) => Precedence::Match,
            Expr::Binary(op, ..) => op.precedence(),
            _ => Precedence::Atom,
        }
    }

    fn node(&mut self, site: &Site) {
        let program = self.program;
        match program[site.node] {
            Expr::Literal(value) => self.value(value),
            Expr::Variable(x, _) => match site.level.and_then(|level| self.snapshot.frame(level)) {
                Some((&Frame { hole: Hole::Forced, held: Value::Location(a), .. }, e)) => self.force(a, e),
                Some((_, Term::Value(location))) => self.value(location),
                _ => self.variable(x),
            },
            Expr::Free(name) => self.text(&program[name]),
            Expr::Binary(op, e1, e2) => {
                self.operand(site, 0, e1, op.precedence());
                self.text(op.pick([" + ", " - ", " == ", " < "]));
                let tighter = op.pick([Precedence::Atom, Precedence::Atom, Precedence::Less, Precedence::Sum]);
                self.operand(site, 1, e2, tighter);
            }
            Expr::If(e1, e2, e3) => {
                self.bracketed_if(true, ("if (", ") "), |printer| printer.operand(site, 0, e1, Precedence::Open));
                self.operand(site, 1, e2, Precedence::Open);
                self.text(" else ");
                self.operand(site, 2, e3, Precedence::Open);
            }
            Expr::Function(ref function) => {
                let scope = self.inside_literal(&function.captures, site.scope);
                self.function(function, scope);
            }
            Expr::Call(e0, ref arguments) => {
                self.operand(site, 0, e0, Precedence::Atom);
                self.bracketed_if(true, ("(", ")"), |printer| {
                    printer.list(site, 1..arguments.len() + 1, |printer, position| {
                        printer.operand(site, position, arguments[position - 1], Precedence::Open);
                    });
                });
            }
            Expr::Assign(x, e) => {
                self.operand(site, 0, x, Precedence::Atom);
                self.text(" = ");
                self.operand(site, 1, e, Precedence::Open);
            }
            Expr::Match(e, ref cases) => {
                self.operand(site, 0, e, Precedence::Match);
                self.bracketed_if(true, (" match { ", " }"), |printer| printer.cases(cases, site.scope));
            }
            Expr::Block(_) | Expr::Declare { .. } | Expr::Abbreviation(_) | Expr::Dereference(_) => {}
        }
    }

    fn cases(&mut self, cases: &Cases, scope: Scope) {
        self.separated(&cases.written, "; ", |printer, case| {
            printer.text("case ");
            printer.text(&printer.program[case.constructor]);
            printer.bracketed_if(true, ("(", ")"), |printer| {
                printer.separated(&case.fields, ", ", |printer, &x| {
                    printer.variable(x);
                    printer.enter(x);
                });
            });
            printer.text(" => ");
            printer.expression(Term::Code(case.body, scope.under(case.fields.len())), Precedence::Open);
        });
    }

    fn force(&mut self, a: Ref, e: Term) {
        self.constant("force");
        self.bracketed_if(true, ("(", ")"), |printer| {
            printer.address(a);
            printer.text(", ");
            printer.expression(e, Precedence::Open);
        });
    }

    fn value(&mut self, value: Value) {
        let (program, heap) = (self.program, self.snapshot.heap);
        match value {
            Value::Int(number) => self.text(itoa::Buffer::new().format(number)),
            Value::Bool(truth) => self.text(if truth { "true" } else { "false" }),
            Value::Function(closure) if self.abbreviates(closure) => self.abbreviation(closure),
            Value::Function(closure) => {
                let function = program.function(closure.code);
                self.bracketed_if(function.signature.is_some(), ("{ ", " }"), |printer| {
                    printer.function(function, printer.inside_closure(closure));
                    if let Some((name, _)) = function.signature {
                        printer.text("; ");
                        printer.variable(name);
                    }
                });
            }
            Value::Constructor(x) => self.constructor(x),
            Value::Variant(x, _) => {
                self.constructor(x);
                self.bracketed_if(true, ("(", ")"), |printer| {
                    printer.separated(value.fields(heap), ", ", |printer, v| {
                        printer.expression(Term::Value(v), Precedence::Open)
                    });
                });
            }
            Value::Location(a) => {
                self.text("*");
                self.address(a);
            }
            Value::Force(a, _) => self.force(a, Term::Value(heap.get(a))),
            Value::Thunk(..) | Value::Environment(_) | Value::Nothing => self.text("()"),
        }
    }

    fn constructor(&mut self, x: BinderId) {
        let program = self.program;
        let t = program.tables.owners[&x];
        // A term that must stand on its own needs the trait declared in front of it.
        if let (true, Type::Trait(name, _)) = (self.options.self_contained, program.tables.get(t)) {
            self.type_names.spell(program, t, name);
        }
        self.constant(program.name(x));
    }

    /// A `def` or a lambda.
    fn function(&mut self, function: &Function, scope: Scope) {
        if let Some((name, _)) = function.signature {
            self.text("def ");
            self.variable(name);
            self.enter(name);
        }
        self.bracketed_if(true, ("(", ")"), |printer| {
            printer.separated(&function.parameters, ", ", |printer, &x| printer.parameter(x))
        });
        if let Some((_, result)) = function.signature {
            self.text(": ");
            self.ty(result);
        }
        self.text(if function.signature.is_some() { " = " } else { " => " });
        self.expression(Term::Code(function.body, scope.under(function.parameters.len())), Precedence::Open);
    }
}
