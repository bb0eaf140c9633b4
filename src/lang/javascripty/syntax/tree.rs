//! JavaScripty's terms as language-neutral trees.

use super::construct::{Annotation, Construct, TypeConstruct};
use super::errors::wording;
use super::forms::Shape;
use super::grammar::{Grammar, LEXICON, Rule};
use super::terms::{BinaryOp, Expr, Function, JavaScripty, Program, Tables, Term, UnaryOp};
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Builder, NodeId, Origin, Outline, Scope, Site, Symbol, ToTree, TypeId};
use crate::lang::extended::Extended;
use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::features::Feature::OperandErrors;
use crate::lang::javascripty::running::text::{Strings, length, quote};
use crate::lang::javascripty::running::value::Value;
use crate::lang::javascripty::typing::types::Type;
use crate::semantics::{Diagnostic, Entry, Leaf, Result, Source, Tree, TreeId, with_stack};
use crate::syntax::parsing::{self, span_of};

pub fn of_entry(dialect: &'static Dialect, entry: &Entry) -> Result<Tree> {
    Outline::<JavaScripty>::of_entry(Tables::new(dialect), entry)
}

pub fn of_state(dialect: &'static Dialect, entry: &Entry) -> Result<Tree> {
    let mut program = Program::new(Tables::new(dialect));
    let mut builder = Builder::for_state(&mut program, entry);
    if dialect.has(OperandErrors)
        && LEXICON.code_tokens(&entry.source.text).next().is_some_and(|first| first.text == "typeerror")
    {
        let state = parsing::parse::<Grammar, _>(Rule::failed_state, &entry.source, &wording(dialect), &entry.limits)?;
        let (span, culprit) = (span_of(&state), state.into_inner().find(|pair| pair.as_rule() == Rule::expression));
        let culprit = culprit.map(|culprit| Extended(&mut builder).expression(culprit)).transpose()?;
        return Ok(Outline::of_code(&program, Origin::WrittenState, |outline| {
            // A bare `typeerror` leaves out which term failed.
            let culprit = match culprit {
                Some(culprit) => outline.code(culprit),
                None => outline.tree.add_special(Leaf::Wildcard, "_", Vec::new(), span.clone()),
            };
            outline.tree.add("typeerror", vec![culprit], span);
        }));
    }
    let state = parsing::parse::<Grammar, _>(Rule::state, &entry.source, &wording(dialect), &entry.limits)?;
    let term = builder.scoped(|builder| Extended(builder).statements(state.clone(), false))?;
    let memories = state.into_inner().filter(|pair| matches!(pair.as_rule(), Rule::memory | Rule::store));
    let cells = builder.cells(memories, |builder, contents| Extended(builder).expression(contents))?;
    Ok(Outline::of_state(&program, term, cells))
}

/// The `e` of a first state that is written `⟨∅, e⟩`.
pub fn initial_program(dialect: &'static Dialect, entry: &Entry) -> Result<Entry> {
    let text = entry.source.text.trim_end();
    let Some(inside) = text.strip_suffix('⟩').filter(|_| text.starts_with('⟨')) else { return Ok(entry.clone()) };
    let store = parsing::parse::<Grammar, _>(Rule::store, &entry.source, &wording(dialect), &entry.limits)?;
    let span = span_of(&store);
    if store.into_inner().next().is_some() {
        return Err(Diagnostic::syntax(entry.source.place(span), "a run starts with an empty memory"));
    }
    Ok(Entry { source: Source::typed(&inside[span.end..]), ..entry.clone() })
}

impl ToTree for JavaScripty {
    fn outline(outline: &mut Outline<Self>, shape: &Shape) -> TreeId {
        match shape {
            Shape::Value(value) => Extended(outline).value(*value),
            Shape::Node(site) => Extended(outline).node(site),
        }
    }
}

impl Extended<'_, Outline<'_, JavaScripty>> {
    fn node(&mut self, site: &Site) -> TreeId {
        let program = self.program;
        let expr = &program[site.node];
        let construct = match *expr {
            Expr::Literal(value) => return self.value(value),
            Expr::Variable(..) if let Some(location) = self.snapshot.location_at(site) => return self.value(location),
            Expr::Variable(binder, _) => return self.variable(binder),
            Expr::Free(name) => return self.free(&program[name]),
            Expr::Abbreviation(name) => return self.add_special(Leaf::Abbreviation, &program[name], Vec::new()),
            Expr::Dereference(address) => {
                let address = self.add_special(Leaf::Address, &program[address], Vec::new());
                return self.add(Construct::Deref.label(), vec![address]);
            }
            Expr::Unary(UnaryOp::Neg, e1) if self.is_bare_number(e1) => {
                let magnitude = self.operand(site, 0, e1);
                return self.add_special(Leaf::Negative, Construct::Neg.label(), vec![magnitude]);
            }
            Expr::Unary(UnaryOp::Cast(ty), e1) => {
                let children = vec![self.ty(ty), self.operand(site, 0, e1)];
                return self.add(Construct::Cast.label(), children);
            }
            Expr::Declare { binder, value, rest, .. } => {
                let value = self.operand(site, 0, value);
                let rest = self.under(&[binder], |outline| outline.term(Term::Code(rest, site.scope.under(1))));
                let label = Construct::Declare(program[binder].mode).label();
                return self.add_binding(label, &[binder], vec![value, rest]);
            }
            Expr::Interface(ty, rest) => {
                let body = program.tables.types.borrow().interface(ty).map_or(ty, |interface| interface.body);
                let children = vec![self.ty(ty), self.ty(body), self.operand(site, 0, rest)];
                return self.add(Construct::Interface.label(), children);
            }
            Expr::Function(ref function) => {
                let scope = self.substitution.inside_literal(&function.captures, site.scope);
                return self.function(function, scope);
            }
            Expr::Object(ref fields) => {
                let field = |(position, (&name, &e))| {
                    let value = self.operand(site, position, e);
                    self.at(e, |outline| Extended(outline).field(name, value))
                };
                let fields = fields.iter().enumerate().map(field).collect();
                return self.add_special(Leaf::Unordered, Construct::Object.label(), fields);
            }
            Expr::Unary(UnaryOp::Neg, _) => Construct::Neg,
            Expr::Unary(UnaryOp::Not, _) => Construct::Not,
            Expr::Binary(op, ..) => Construct::Binary(op),
            Expr::Print(_) => Construct::Print,
            Expr::If(..) => Construct::If,
            Expr::Call(..) => Construct::Call,
            Expr::Field(_, name) => Construct::Field(&program[name]),
            Expr::Assign(..) => Construct::Assign,
        };
        let children = self.operands(site, expr.children());
        match construct {
            Construct::If | Construct::Binary(BinaryOp::And | BinaryOp::Or) => {
                self.add_short_circuit(construct.label(), children)
            }
            _ => self.add(construct.label(), children),
        }
    }

    fn value(&mut self, value: Value) -> TreeId {
        let (program, heap) = (self.program, self.snapshot.heap);
        let (construct, operand) = match value {
            Value::Number(number) if number.is_sign_negative() && !number.is_nan() => {
                let magnitude = self.value(Value::Number(-number));
                return self.add_special(Leaf::Negative, Construct::Neg.label(), vec![magnitude]);
            }
            Value::Text(..) | Value::Joined(..) => {
                let units =
                    if self.spend(length(value)) { Strings::new(program, heap).units(value) } else { Vec::new() };
                return self.add(quote(&units, false), Vec::new());
            }
            Value::Function(closure) if let Some(name) = self.abbreviation(closure) => {
                return self.add_special(Leaf::Abbreviation, format!("[{name}]"), Vec::new());
            }
            Value::Function(closure) => {
                let scope = self.substitution.inside_closure(closure);
                return self.function(program[closure.code].function(), scope);
            }
            Value::Object(..) => {
                let field = |(name, value)| {
                    let value = self.term(Term::Value(value));
                    self.field(name, value)
                };
                let fields = value.fields(program, heap).map(field).collect();
                return self.add_special(Leaf::Unordered, Construct::Object.label(), fields);
            }
            Value::Thunk(..) => return self.term(Term::Value(value)),
            Value::TypeError => return self.free("typeerror"),
            Value::Address(cell) => return self.address(cell),
            Value::Number(number) => (Construct::Number(number), None),
            Value::Bool(truth) => (Construct::Bool(truth), None),
            Value::Undefined => (Construct::Undefined, None),
            Value::Null => (Construct::Null, None),
            Value::Variable(cell) => (Construct::Deref, Some(Value::Address(cell))),
            Value::Field(Ref::NIL, name) => (Construct::Field(&program[name]), Some(Value::Null)),
            Value::Field(cell, name) => (Construct::Field(&program[name]), Some(Value::Address(cell))),
        };
        let children = Vec::from_iter(operand.map(|operand| self.value(operand)));
        self.add(construct.label(), children)
    }

    fn field(&mut self, name: Symbol, child: TreeId) -> TreeId {
        let label = Annotation::Field(&self.program[name]).label();
        self.add(label, vec![child])
    }

    /// Whether a `-` before `node` may be the sign of a number. A run writes a negation as `-(1)`.
    fn is_bare_number(&self, node: NodeId) -> bool {
        if self.origin == Origin::Machine || !matches!(self.program[node], Expr::Literal(Value::Number(_))) {
            return false;
        }
        let place = self.program.place(node);
        !place.source.text[place.span].starts_with(['(', '{'])
    }

    /// `scope` is that of the function's code, before its parameters.
    fn function(&mut self, function: &Function, scope: Scope) -> TreeId {
        let program = self.program;
        let mut children = Vec::new();
        for &parameter in &function.parameters {
            if let Some(ty) = program[parameter].ty.get() {
                let ty = self.ty(ty);
                let label = Annotation::Parameter(program[parameter].mode).label();
                children.push(self.add_binding(label, &[parameter], vec![ty]));
            }
        }
        if let Some(ty) = function.returns {
            let ty = self.ty(ty);
            children.push(self.add(Annotation::Returns.label(), vec![ty]));
        }
        let binders: Vec<BinderId> = function.name.iter().chain(&function.parameters).copied().collect();
        let body = Term::Code(function.body, scope.under(function.slots()));
        children.push(self.under(&binders, |outline| outline.term(body)));
        let label = Construct::Function { is_named: function.name.is_some() }.label();
        let id = self.add_binding(label, &binders, children);
        self.tree.nodes[id].own_name = function.name.map(|name| program.name(name).to_owned());
        id
    }

    fn ty(&mut self, ty: TypeId) -> TreeId {
        let program = self.program;
        let types = program.tables.types.borrow();
        let parts = if self.spend(1) { types.get(ty).parts() } else { Vec::new() };
        let children: Vec<TreeId> = parts.into_iter().map(|part| with_stack(|| self.ty(part))).collect();
        match types.get(ty) {
            Type::Base(name) => self.add(*name, children),
            Type::Unknown(name, _) => self.add(&program[*name], children),
            Type::Interface(index) => {
                let name = types.interfaces[*index].name;
                self.add_declared(&program[name], &program[program.type_spelling(ty).unwrap_or(name)], children)
            }
            Type::Function(parameters, _) => {
                let modes = parameters.iter().map(|parameter| parameter.mode).collect();
                let id = self.add(TypeConstruct::Function(modes).label(), children);
                // `:ast` draws the remarks of a program's tree, and shows types without their parameters' names.
                if self.origin != Origin::Program {
                    let names: Vec<&str> = parameters.iter().map(|parameter| &program[parameter.name]).collect();
                    self.tree.nodes[id].remark = names.join(", ");
                }
                id
            }
            Type::Object(fields) => {
                let fields = fields.iter().zip(children).map(|(&(name, _), child)| self.field(name, child)).collect();
                self.add_special(Leaf::Unordered, TypeConstruct::Object.label(), fields)
            }
        }
    }
}
