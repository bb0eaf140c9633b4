//! JavaScripty code as a language-neutral tree.

use super::errors::wording;
use super::grammar::{Grammar, LEXICON, Rule};
use super::terms::{BinaryOp, Expr, Function, JavaScripty, Program, Tables, UnaryOp};
use crate::engine::{BinderId, Builder, Mode, NodeId, Outline, TypeId};
use crate::lang::extended::Extended;
use crate::lang::javascripty::dialect::{Dialect, keyword};
use crate::lang::javascripty::features::Feature::OperandErrors;
use crate::lang::javascripty::running::text::quote;
use crate::lang::javascripty::running::value::Value;
use crate::lang::javascripty::typing::types::Type;
use crate::semantics::{Diagnostic, Entry, Leaf, Result, Source, Tree, TreeId, with_stack};
use crate::syntax::numbers::with_number_text;
use crate::syntax::parsing::{self, span_of};

pub fn of_entry(dialect: &'static Dialect, entry: &Entry) -> Result<Tree> {
    Outline::of_entry(Tables::new(dialect), entry, outline_node)
}

fn outline_node(outline: &mut Outline<JavaScripty>, node: NodeId) -> TreeId {
    with_stack(|| Extended(outline).node(node))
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
        let mut outline = Outline::new(&program, true);
        // A bare `typeerror` leaves out which term failed.
        let culprit = match culprit {
            Some(culprit) => Extended(&mut outline).node(culprit),
            None => outline.tree.add_special(Leaf::Wildcard, "_", Vec::new(), span.clone()),
        };
        outline.tree.add("typeerror", vec![culprit], span);
        return Ok(outline.tree);
    }
    let state = parsing::parse::<Grammar, _>(Rule::state, &entry.source, &wording(dialect), &entry.limits)?;
    let term = builder.scoped(|builder| Extended(builder).statements(state.clone(), false))?;
    let memories = state.into_inner().filter(|pair| matches!(pair.as_rule(), Rule::memory | Rule::store));
    let cells = builder.cells(memories, |builder, contents| Extended(builder).expression(contents))?;
    Ok(Outline::of_state(&program, term, cells, outline_node))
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

fn mode_label(mode: Mode) -> &'static str {
    if mode == Mode::Const { "" } else { keyword(mode) }
}

impl Extended<'_, Outline<'_, JavaScripty>> {
    fn node(&mut self, node: NodeId) -> TreeId {
        let program = self.program;
        let expr = &program[node];
        let (binders, scope) = expr.binders().map_or((Vec::new(), None), |(binders, scope)| (binders, Some(scope)));
        let child = |child: NodeId| {
            self.under(if scope == Some(child) { &binders } else { &[] }, |outline| outline_node(outline, child))
        };
        let mut children: Vec<TreeId> = expr.children().into_iter().map(child).collect();
        let label = match *expr {
            Expr::Literal(Value::Number(number)) => with_number_text(number, str::to_owned),
            Expr::Literal(Value::Bool(truth)) => truth.to_string(),
            Expr::Literal(Value::Text(index, _)) => quote(&program.tables.texts[index as usize], false),
            Expr::Literal(Value::Null) => "null".to_owned(),
            Expr::Literal(_) => "undefined".to_owned(),
            Expr::Variable(binder, _) => return self.variable(node, binder),
            Expr::Free(name) => return self.free(node, &program[name]),
            Expr::Abbreviation(name) => return self.add_special(node, Leaf::Abbreviation, &program[name], children),
            Expr::Dereference(address) => return self.dereference(node, &program[address]),
            Expr::Unary(UnaryOp::Neg, e1) if self.is_bare_number(e1) => {
                return self.add_special(node, Leaf::Negative, "negate", children);
            }
            Expr::Unary(UnaryOp::Neg, _) => "negate".to_owned(),
            Expr::Unary(UnaryOp::Not, _) => "!".to_owned(),
            Expr::Unary(UnaryOp::Cast(ty), _) => {
                children.insert(0, self.ty(node, ty));
                "cast".to_owned()
            }
            Expr::Binary(op @ (BinaryOp::And | BinaryOp::Or), ..) => {
                return self.add_short_circuit(node, op.symbol(), children);
            }
            Expr::Binary(op, ..) => op.symbol().to_owned(),
            Expr::Print(_) => "console.log".to_owned(),
            Expr::If(..) => return self.add_short_circuit(node, "? :", children),
            Expr::Declare { binder, .. } => {
                return self.add_binding(node, keyword(program[binder].mode).trim_end(), &binders, children);
            }
            Expr::Interface(..) if self.is_state() => return children[0],
            Expr::Interface(ty, _) => {
                let body = program.tables.types.borrow().interface(ty).map_or(ty, |interface| interface.body);
                children.splice(0..0, [self.ty(node, ty), self.ty(node, body)]);
                "interface".to_owned()
            }
            Expr::Function(ref function) => return self.function(node, function, &binders, children[0]),
            Expr::Call(..) => "call".to_owned(),
            Expr::Object(ref fields) => {
                let field = |((&name, &value), child)| self.add(value, format!("{}:", &program[name]), vec![child]);
                children = fields.iter().zip(children).map(field).collect();
                return self.add_special(node, Leaf::Unordered, "object", children);
            }
            Expr::Field(_, name) => format!(".{}", &program[name]),
            Expr::Assign(..) => "=".to_owned(),
        };
        self.add(node, label, children)
    }

    fn is_bare_number(&self, node: NodeId) -> bool {
        let place = self.program.place(node);
        matches!(self.program[node], Expr::Literal(Value::Number(_)))
            && !place.source.text[place.span].starts_with(['(', '{'])
    }

    fn function(&mut self, node: NodeId, function: &Function, binders: &[BinderId], body: TreeId) -> TreeId {
        let program = self.program;
        let mut children = Vec::new();
        for &parameter in &function.parameters {
            if let Some(ty) = program[parameter].ty.get() {
                let ty = self.ty(node, ty);
                children.push(self.add_binding(
                    node,
                    format!("{}parameter", mode_label(program[parameter].mode)),
                    &[parameter],
                    vec![ty],
                ));
            }
        }
        if let Some(ty) = function.returns {
            let ty = self.ty(node, ty);
            children.push(self.add(node, "returns", vec![ty]));
        }
        children.push(body);
        let id = self.add_binding(
            node,
            if function.name.is_some() { "named function" } else { "function" },
            binders,
            children,
        );
        self.tree.nodes[id].own_name = function.name.map(|name| program.name(name).to_owned());
        id
    }

    fn ty(&mut self, node: NodeId, ty: TypeId) -> TreeId {
        let program = self.program;
        let types = program.tables.types.borrow();
        let children: Vec<TreeId> =
            types.get(ty).parts().into_iter().map(|part| with_stack(|| self.ty(node, part))).collect();
        match types.get(ty) {
            Type::Base(name) => self.add(node, *name, children),
            Type::Interface(index) => self.add(node, &program[types.interfaces[*index].name], children),
            Type::Unknown(name, _) => self.add(node, &program[*name], children),
            Type::Function(parameters, _) => {
                let has_modes = parameters.iter().any(|parameter| parameter.mode != Mode::Const);
                let modes: String =
                    parameters.iter().filter(|_| has_modes).map(|parameter| keyword(parameter.mode)).collect();
                self.add(node, modes + "function type", children)
            }
            Type::Object(fields) => {
                let field = |(&(name, _), child)| self.add(node, format!("{}:", &program[name]), vec![child]);
                let fields = fields.iter().zip(children).map(field).collect();
                self.add_special(node, Leaf::Unordered, "object type", fields)
            }
        }
    }
}
