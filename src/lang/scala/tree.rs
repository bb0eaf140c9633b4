//! mini-Scala's terms as language-neutral trees. Constructors are labels here, not binders: a state names them
//! after their trait has gone.

use super::grammar::{Grammar, Rule};
use super::parse::Builder;
use super::syntax::{Case, Expr, Frame, Function, Hole, Program, Scala, Statement, Term};
use super::syntax_errors::WORDING;
use super::type_text::field_types;
use super::types::{Type, Types};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, NodeId, Origin, PrintTypes, Scope, Shape, Site, ToTree, TypeId, TypeNames};
use crate::lang::extended::Extended;
use crate::semantics::{Entry, Form, Leaf, Result, Tree, TreeId, with_stack};
use crate::syntax::parsing;

type Outline<'a> = engine::Outline<'a, Scala>;

pub fn of_entry(entry: &Entry) -> Result<Tree> {
    Outline::of_entry(Types::default(), entry)
}

pub fn of_state(entry: &Entry) -> Result<Tree> {
    let mut program = Program::new(Types::default());
    let mut builder = Builder::for_state(&mut program, entry);
    let state = parsing::parse::<Grammar, _>(Rule::state, &entry.source, &WORDING, &entry.limits)?;
    let memory = state.clone().into_inner().filter(|pair| pair.as_rule() == Rule::memory);
    let term = builder.scoped(|builder| Extended(builder).statements(state, Some(Form::Program)))?;
    let cells = builder.cells(memory, |builder, contents| Extended(builder).expression(contents))?;
    Ok(Outline::of_state(&program, term, cells))
}

impl ToTree for Scala {
    fn outline(outline: &mut Outline, shape: &Shape<Self>) -> TreeId {
        match shape {
            Shape::Value(value) => Extended(outline).value(*value),
            Shape::Node(site) => Extended(outline).node(site),
        }
    }

    fn outline_contents(outline: &mut Outline, contents: Value) -> TreeId {
        let term = outline.term(Term::Value(contents));
        if matches!(contents, Value::Thunk(..)) { Extended(outline).applied("thunk", vec![term]) } else { term }
    }
}

impl Extended<'_, Outline<'_>> {
    /// The code at `node` with `binders` in scope, which lie on top of `scope`.
    fn scope(&mut self, binders: &[BinderId], node: NodeId, scope: Scope) -> TreeId {
        self.under(binders, |outline| outline.term(Term::Code(node, scope.under(binders.len()))))
    }

    fn node(&mut self, site: &Site) -> TreeId {
        let program = self.program;
        let (label, children) = match program[site.node] {
            Expr::Literal(value) => return self.value(value),
            Expr::Variable(x, _) => {
                return match site.level.and_then(|level| self.snapshot.frame(level)) {
                    Some((&Frame { hole: Hole::Forced, held: Value::Location(a), .. }, e)) => self.force(a, e),
                    Some((_, Term::Value(location))) => self.value(location),
                    _ if program.tables.owners.contains_key(&x) => self.constructor(x),
                    _ => self.variable(x),
                };
            }
            Expr::Free(name) => return self.free(&program[name]),
            Expr::Abbreviation(name) => return self.add_special(Leaf::Abbreviation, &program[name], Vec::new()),
            Expr::Dereference(a) => ("contents of", vec![self.add_special(Leaf::Address, &program[a], Vec::new())]),
            Expr::Binary(op, e1, e2) => (op.symbol(), self.operands(site, [e1, e2])),
            Expr::Assign(x, e) => ("=", self.operands(site, [x, e])),
            Expr::Call(e0, ref arguments) => {
                ("call", self.operands(site, [e0].into_iter().chain(arguments.iter().copied())))
            }
            Expr::If(e1, e2, e3) => {
                let children = self.operands(site, [e1, e2, e3]);
                return self.add_short_circuit("if", children);
            }
            Expr::Match(e, ref cases) => {
                let mut children = self.operands(site, [e]);
                children.extend(cases.written.iter().map(|case| self.case(case, site.scope)));
                return self.add_short_circuit("match", children);
            }
            Expr::Function(ref function) => {
                let scope = self.substitution.inside_literal(&function.captures, site.scope);
                return self.function_value(function, scope);
            }
            Expr::Force(x, e) => {
                let Shape::Value(Value::Location(a)) = self.substitution.shape(Term::Code(x, site.scope)) else {
                    unreachable!("the parser makes this form only of a cell")
                };
                return self.force(a, self.snapshot.operand(site, 0, e));
            }
            Expr::Block(ref block) => return self.scope(&[], block.statements[0], site.scope),
            Expr::Declare { statement, rest, .. } => return self.statement(site, statement, Some(rest)),
        };
        self.add(label, children)
    }

    fn value(&mut self, value: Value) -> TreeId {
        let (program, heap) = (self.program, self.snapshot.heap);
        match value {
            Value::Int(number) => self.add(number.to_string(), Vec::new()),
            Value::Bool(truth) => self.add(truth.to_string(), Vec::new()),
            Value::Function(closure) if let Some(name) = self.abbreviation(closure) => {
                self.add_special(Leaf::Abbreviation, name, Vec::new())
            }
            Value::Function(closure) => {
                let scope = self.substitution.inside_closure(closure);
                self.function_value(program[closure.code].function(), scope)
            }
            Value::Constructor(x) => self.constructor(x),
            Value::Variant(x, _) => {
                let mut children = vec![self.constructor(x)];
                children.extend(value.fields(heap).into_iter().map(|v| self.term(Term::Value(v))));
                self.add("call", children)
            }
            Value::Location(a) => {
                let address = self.address(a);
                self.add("contents of", vec![address])
            }
            Value::Force(a, _) => self.force(a, Term::Value(heap.get(a))),
            Value::Thunk(..) => self.term(Term::Value(value)),
            Value::Environment(_) | Value::Nothing => self.add("()", Vec::new()),
        }
    }

    /// A form of states that is written like a call of `name`.
    fn applied(&mut self, name: &str, mut operands: Vec<TreeId>) -> TreeId {
        operands.insert(0, self.free(name));
        self.add("call", operands)
    }

    fn force(&mut self, a: Ref, e: Term) -> TreeId {
        let operands = vec![self.address(a), self.term(e)];
        self.applied("force", operands)
    }

    /// A declaration, and the `rest` of its block if that is wanted.
    pub(super) fn statement(&mut self, site: &Site, statement: Statement, rest: Option<NodeId>) -> TreeId {
        let program = self.program;
        let (keyword, x, mut children) = match statement {
            Statement::Val(x, e) => ("val", x, vec![self.annotation(x), self.operand(site, 0, e)]),
            Statement::LazyVal(x, e) => ("lazy val", x, vec![self.annotation(x), self.scope(&[], e, site.scope)]),
            Statement::Var(x, e) => ("var", x, vec![self.annotation(x), self.operand(site, 0, e)]),
            Statement::Def(x, code) => {
                let function = program[code].function();
                let scope = self.substitution.inside_literal(&function.captures, site.scope);
                let build = |outline: &mut Outline| Extended(outline).function(function, scope);
                ("def", x, vec![self.at(code, |outline| outline.under(&[x], build))])
            }
            Statement::Trait(t) => {
                let scope = site.scope.under(program.tables.constructors(t).len());
                let rest = rest.map(|rest| self.scope(&[], rest, scope));
                return self.trait_(t, rest);
            }
        };
        children.extend(rest.map(|rest| self.scope(&[x], rest, site.scope)));
        self.add_binding(keyword, &[x], children)
    }

    fn trait_(&mut self, t: TypeId, rest: Option<TreeId>) -> TreeId {
        let program = self.program;
        if self.origin == Origin::Program {
            return self.add(Scala::declaration(program, t, &mut TypeNames::default()), Vec::from_iter(rest));
        }
        let mut children = vec![self.type_parts(t)];
        for &x in program.tables.constructors(t) {
            let mut parts = vec![self.constructor(x)];
            parts.extend(field_types(program, x).iter().map(|&t| self.type_parts(t)));
            children.push(self.add("case class", parts));
        }
        children.extend(rest);
        self.add("trait", children)
    }

    /// A lambda, or `{ def f(…) = e; f }`.
    fn function_value(&mut self, function: &Function, scope: Scope) -> TreeId {
        let Some((f, _)) = function.signature else { return self.function(function, scope) };
        let children =
            self.under(&[f], |outline| vec![Extended(outline).function(function, scope), outline.variable(f)]);
        self.add_binding("def", &[f], children)
    }

    fn function(&mut self, function: &Function, scope: Scope) -> TreeId {
        let mut children: Vec<TreeId> = function.parameters.iter().map(|&x| self.annotation(x)).collect();
        children.extend(function.signature.map(|(_, result)| self.ty("returns", Some(result))));
        children.push(self.scope(&function.parameters, function.body, scope));
        self.add_binding("function", &function.parameters, children)
    }

    fn case(&mut self, case: &Case, scope: Scope) -> TreeId {
        let program = self.program;
        let body = self.scope(&case.fields, case.body, scope);
        let name = &program[case.constructor];
        let spelling = case.meaning.get().map_or(name, |x| program.spelling(x));
        let (name, spelling) = (format!("case {name}"), format!("case {spelling}"));
        let id = self.at(case.pattern, |outline| outline.add_declared(&name, &spelling, vec![body]));
        self.name_binders(id, &case.fields);
        id
    }

    fn constructor(&mut self, x: BinderId) -> TreeId {
        let program = self.program;
        let id = self.add_declared(program.name(x), program.spelling(x), Vec::new());
        self.tree.nodes[id].leaf = Some(Leaf::Name);
        id
    }

    fn annotation(&mut self, x: BinderId) -> TreeId {
        self.ty("type", self.program[x].ty.get())
    }

    /// `:ast` draws a program's type on one line. In a state each name has a node, so that it can have an alias.
    fn ty(&mut self, role: &str, ty: Option<TypeId>) -> TreeId {
        if self.origin == Origin::Program {
            let text = ty.map(|ty| Scala::type_text(self.program, ty, &mut TypeNames::default()));
            return self.add(format!("{role} {}", text.unwrap_or_default()), Vec::new());
        }
        let children = Vec::from_iter(ty.map(|ty| self.type_parts(ty)));
        self.add(role, children)
    }

    fn type_parts(&mut self, ty: TypeId) -> TreeId {
        let program = self.program;
        self.spend(1);
        match program.tables.get(ty) {
            Type::Int => self.add("Int", Vec::new()),
            Type::Boolean => self.add("Boolean", Vec::new()),
            Type::Unknown(name, _) => self.add(&program[name], Vec::new()),
            Type::Trait(name, _) => {
                self.add_declared(&program[name], &program[program.type_spelling(ty).unwrap_or(name)], Vec::new())
            }
            Type::Arrow(parameters, result) => {
                let parts = parameters.iter().chain([&result]);
                let parts = with_stack(|| parts.map(|&part| self.type_parts(part)).collect());
                self.add("=>", parts)
            }
        }
    }
}
