//! When two values are equal.

use rustc_hash::FxHashSet;

use super::objects::slot;
use super::text::{Strings, length};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Mode, NodeId, Scope, Shape, Site, Substitution, Symbol, TypeId};
use crate::lang::javascripty::features::Feature::FunctionEquality;
use crate::lang::javascripty::syntax::terms::{BinaryOp, Expr, Function, JavaScripty, Snapshot, Term, UnaryOp};

/// Compares each pair of objects once, since sharing can make a small object exponentially large as a tree.
pub fn equal(strings: &mut Strings, v1: Value, v2: Value) -> bool {
    let (program, heap) = (strings.program, strings.heap);
    let mut compared: FxHashSet<(Ref, Ref)> = FxHashSet::default();
    let mut pending = Vec::new();
    let mut next = Some((v1, v2));
    while let Some((v1, v2)) = next {
        let agree = match (v1, v2) {
            (Value::Number(n1), Value::Number(n2)) => n1 == n2,
            (Value::Bool(b1), Value::Bool(b2)) => b1 == b2,
            (Value::Undefined, Value::Undefined) | (Value::Null, Value::Null) => true,
            (Value::Address(a1), Value::Address(a2)) => a1 == a2,
            (Value::Function(f1), Value::Function(f2)) => {
                f1.env == f2.env || (program.tables.dialect.has(FunctionEquality) && same_tree(strings, v1, v2))
            }
            (Value::Joined(pair1, _), Value::Joined(pair2, _)) if pair1 == pair2 => true,
            (Value::Object(_, values1), Value::Object(_, values2)) => {
                if compared.insert((values1, values2)) {
                    let partner = |(name, value)| Some((value, heap.get(slot(program, heap, v2, name)?)));
                    pending.extend(v1.fields(program, heap).filter_map(partner));
                }
                true
            }
            _ => v1.is_string() && v2.is_string() && length(v1) == length(v2) && strings.units(v1) == strings.units(v2),
        };
        if !agree {
            return false;
        }
        strings.work += 8;
        next = pending.pop();
    }
    true
}

/// A node of a tree without its children, the same whether it was written or substituted in.
#[derive(PartialEq)]
enum Label {
    /// Nothing for `NaN`, which so matches itself.
    Number(Option<f64>),
    Bool(bool),
    Text(Vec<u16>),
    Undefined,
    Address(Ref),
    Contents(Ref),
    Variable(Symbol),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Print,
    If,
    Declare(Mode, Symbol),
    Function(Option<Symbol>, Vec<(Symbol, Mode, Option<TypeId>)>, Option<TypeId>),
    Call,
    Object(Vec<Symbol>),
    Field(Symbol),
    Assign,
}

/// A subterm, and the environment of the closure that it is part of.
type Part = (Term, Ref);

struct Node {
    label: Label,
    children: Vec<Term>,
    /// For a function or an object value, its code and the heap node that fills the code in.
    identity: Option<(NodeId, Ref)>,
}

/// Whether two functions are the same tree after substitution. Shared subtrees are compared once.
fn same_tree(strings: &mut Strings, f1: Value, f2: Value) -> bool {
    let snapshot = Snapshot::still(strings.program, strings.heap);
    let mut trees = Trees { substitution: Substitution::new(&snapshot), strings };
    let mut compared = FxHashSet::default();
    let mut pending: Vec<[Part; 2]> = vec![[f1, f2].map(|f| (Term::Value(f), Ref::NIL))];
    while let Some(parts) = pending.pop() {
        let [left, right] = parts.map(|part| trees.node(part));
        trees.strings.work += 8 + left.children.len();
        if left.label != right.label || left.children.len() != right.children.len() {
            return false;
        }
        if left.identity.zip(right.identity).is_none_or(|pair| pair.0 != pair.1 && compared.insert(pair)) {
            let owner = |node: &Node, part: Part| node.identity.map_or(part.1, |(_, env)| env);
            let owners = (owner(&left, parts[0]), owner(&right, parts[1]));
            pending
                .extend(left.children.into_iter().zip(right.children).map(|(e1, e2)| [(e1, owners.0), (e2, owners.1)]));
        }
    }
    true
}

struct Trees<'s, 'a, 'h> {
    substitution: Substitution<'a, JavaScripty>,
    strings: &'s mut Strings<'h>,
}

impl Trees<'_, '_, '_> {
    fn node(&mut self, (term, owner): Part) -> Node {
        match self.substitution.shape(term) {
            Shape::Value(v) => self.value(v),
            Shape::Node(site) => self.code(site, owner),
        }
    }

    fn value(&mut self, v: Value) -> Node {
        let (program, heap) = (self.strings.program, self.strings.heap);
        let label = match v {
            Value::Function(f) => {
                return self.function(program[f.code].function(), self.substitution.inside_closure(f), (f.code, f.env));
            }
            Value::Object(shape, values) => {
                let fields = v.fields(program, heap).map(|(name, field)| (name, Term::Value(field)));
                return Node { identity: Some((shape, values)), ..object(fields.collect()) };
            }
            Value::Field(a, f) => {
                return Node { label: Label::Field(f), children: vec![Term::Value(Value::Address(a))], identity: None };
            }
            Value::Number(n) => Label::Number((!n.is_nan()).then_some(n)),
            Value::Bool(b) => Label::Bool(b),
            Value::Text(..) | Value::Joined(..) => Label::Text(self.strings.units(v)),
            Value::Address(a) => Label::Address(a),
            Value::Variable(a) => Label::Contents(a),
            Value::Undefined => Label::Undefined,
            Value::Null | Value::Thunk(..) | Value::TypeError => {
                unreachable!("no dialect that compares functions has it")
            }
        };
        Node { label, children: Vec::new(), identity: None }
    }

    fn code(&mut self, Site { node, scope, .. }: Site, owner: Ref) -> Node {
        let program = self.substitution.snapshot.program;
        let mut children: Vec<Term> = program[node].children().into_iter().map(|e| Term::Code(e, scope)).collect();
        let label = match program[node] {
            Expr::Literal(v) => return self.value(v),
            Expr::Function(ref function) => {
                let inside = self.substitution.inside_literal(&function.captures, scope);
                return self.function(function, inside, (node, owner));
            }
            Expr::Object(ref fields) => return object(fields.keys().copied().zip(children).collect()),
            Expr::Declare { binder, rest, .. } => {
                children[1] = Term::Code(rest, scope.under(1));
                Label::Declare(program[binder].mode, program[binder].name)
            }
            Expr::Variable(binder, _) => Label::Variable(program[binder].name),
            Expr::Unary(op, _) => Label::Unary(op),
            Expr::Binary(BinaryOp::Semicolon, ..) => Label::Binary(BinaryOp::Comma),
            Expr::Binary(op, ..) => Label::Binary(op),
            Expr::Print(_) => Label::Print,
            Expr::If(..) => Label::If,
            Expr::Call(..) => Label::Call,
            Expr::Field(_, f) => Label::Field(f),
            Expr::Assign(..) => Label::Assign,
            Expr::Free(name) => Label::Variable(name),
            Expr::Interface(..) | Expr::Abbreviation(_) | Expr::Dereference(_) => {
                unreachable!("interfaces are lowered away, and a state that holds the others is only compared")
            }
        };
        Node { label, children, identity: None }
    }

    fn function(&self, function: &Function, scope: Scope, identity: (NodeId, Ref)) -> Node {
        let program = self.strings.program;
        let canonical = |ty: Option<TypeId>| ty.map(|ty| program.tables.types.borrow().canonical(ty));
        let parameter = |&x: &BinderId| (program[x].name, program[x].mode, canonical(program[x].ty.get()));
        let (name, parameters) = (function.name.map(|x| program[x].name), function.parameters.iter().map(parameter));
        Node {
            label: Label::Function(name, parameters.collect(), canonical(function.returns)),
            children: vec![Term::Code(function.body, scope.under(function.slots()))],
            identity: Some(identity),
        }
    }
}

fn object(mut fields: Vec<(Symbol, Term)>) -> Node {
    fields.sort_by_key(|&(name, _)| name);
    let (names, children) = fields.into_iter().unzip();
    Node { label: Label::Object(names), children, identity: None }
}
