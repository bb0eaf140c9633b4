//! mini-Scala code as a language-neutral tree. Constructors are labels here, not binders: a state names them
//! after their trait has gone.

use super::grammar::{Grammar, Rule};
use super::parse::Builder;
use super::syntax::{Case, Expr, Function, Program, Scala, Statement};
use super::syntax_errors::WORDING;
use super::types::Types;
use super::value::Value;
use crate::engine::{self, BinderId, Naming, NodeId, PrintTypes, TypeId, TypeNames, without_ordinal};
use crate::lang::extended::Extended;
use crate::semantics::{Entry, Form, Leaf, Result, Tree, TreeId, with_stack};
use crate::syntax::parsing;

type Outline<'a> = engine::Outline<'a, Scala>;

pub fn of_entry(entry: &Entry) -> Result<Tree> {
    Outline::of_entry(Types::default(), entry, outline_node)
}

fn outline_node(outline: &mut Outline, node: NodeId) -> TreeId {
    with_stack(|| Extended(outline).node(node))
}

pub fn of_state(entry: &Entry) -> Result<Tree> {
    let mut program = Program::new(Types::default());
    let mut builder = Builder::for_state(&mut program, entry);
    let state = parsing::parse::<Grammar, _>(Rule::state, &entry.source, &WORDING, &entry.limits)?;
    let memory = state.clone().into_inner().filter(|pair| pair.as_rule() == Rule::memory);
    let term = builder.scoped(|builder| Extended(builder).statements(state, Some(Form::Program)))?;
    let cells = builder.cells(memory, |builder, contents| Extended(builder).expression(contents))?;
    Ok(Outline::of_state(&program, term, cells, outline_node))
}

impl Extended<'_, Outline<'_>> {
    fn nodes(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<TreeId> {
        nodes.into_iter().map(|node| self.scope(&[], node)).collect()
    }

    fn scope(&mut self, binders: &[BinderId], node: NodeId) -> TreeId {
        self.under(binders, |outline| outline_node(outline, node))
    }

    fn node(&mut self, node: NodeId) -> TreeId {
        let program = self.program;
        let (label, children) = match program[node] {
            Expr::Literal(Value::Int(number)) => return self.add(node, number.to_string(), Vec::new()),
            Expr::Literal(Value::Bool(truth)) => return self.add(node, truth.to_string(), Vec::new()),
            Expr::Literal(_) => ("()", Vec::new()),
            Expr::Variable(x, _) if program.tables.owners.contains_key(&x) => {
                let name = self.constructor(program.name(x));
                return self.free(node, name);
            }
            Expr::Variable(x, _) => return self.variable(node, x),
            Expr::Free(name) => {
                let name = self.constructor(&program[name]);
                return self.free(node, name);
            }
            Expr::Abbreviation(name) => return self.add_special(node, Leaf::Abbreviation, &program[name], Vec::new()),
            Expr::Dereference(address) => return self.dereference(node, &program[address]),
            Expr::Binary(op, e1, e2) => (op.symbol(), self.nodes([e1, e2])),
            Expr::Assign(x, e) => ("=", self.nodes([x, e])),
            Expr::Call(e0, ref arguments) => ("call", self.nodes([e0].into_iter().chain(arguments.iter().copied()))),
            Expr::If(e1, e2, e3) => {
                let children = self.nodes([e1, e2, e3]);
                return self.add_short_circuit(node, "if", children);
            }
            Expr::Match(e, ref cases) => {
                let mut children = self.nodes([e]);
                children.extend(cases.written.iter().map(|case| self.case(case)));
                return self.add_short_circuit(node, "match", children);
            }
            Expr::Function(ref function) => return self.function(node, function),
            Expr::Block(ref block) => return self.node(block.statements[0]),
            Expr::Declare { statement, rest, .. } => return self.statement(node, statement, rest),
        };
        self.add(node, label, children)
    }

    fn statement(&mut self, node: NodeId, statement: Statement, rest: NodeId) -> TreeId {
        let (keyword, x, mut children) = match statement {
            Statement::Val(x, e) => ("val", x, vec![self.annotation(node, x), self.scope(&[], e)]),
            Statement::LazyVal(x, e) => ("lazy val", x, vec![self.annotation(node, x), self.scope(&[], e)]),
            Statement::Var(x, e) => ("var", x, vec![self.annotation(node, x), self.scope(&[], e)]),
            Statement::Def(x, code) => ("def", x, vec![self.scope(&[x], code)]),
            Statement::Trait(t) => {
                let children = self.nodes([rest]);
                let label = Scala::declaration(self.program, t, &mut self.type_names());
                return self.add(node, label, children);
            }
        };
        children.push(self.scope(&[x], rest));
        self.add_binding(node, keyword, &[x], children)
    }

    fn function(&mut self, node: NodeId, function: &Function) -> TreeId {
        let mut children: Vec<TreeId> = function.parameters.iter().map(|&x| self.annotation(node, x)).collect();
        children.extend(function.signature.map(|(_, result)| self.ty(node, "returns", Some(result))));
        children.push(self.scope(&function.parameters, function.body));
        self.add_binding(node, "function", &function.parameters, children)
    }

    fn case(&mut self, case: &Case) -> TreeId {
        let body = self.scope(&case.fields, case.body);
        let label = format!("case {}", self.constructor(&self.program[case.constructor]));
        self.add_binding(case.pattern, label, &case.fields, vec![body])
    }

    /// A state tells namesakes apart as `A` and `A_2`, which a student need not copy.
    fn constructor<'n>(&self, name: &'n str) -> &'n str {
        if self.is_state() { without_ordinal(name) } else { name }
    }

    fn type_names(&self) -> TypeNames {
        TypeNames::with(if self.is_state() { Naming::Alike } else { Naming::BySession })
    }

    fn annotation(&mut self, node: NodeId, x: BinderId) -> TreeId {
        self.ty(node, "type", self.program[x].ty.get())
    }

    fn ty(&mut self, node: NodeId, role: &str, ty: Option<TypeId>) -> TreeId {
        let text = ty.map(|ty| Scala::type_text(self.program, ty, &mut self.type_names()));
        self.add(node, format!("{role} {}", text.unwrap_or_default()), Vec::new())
    }
}
