//! The typing rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::typing::*;
use super::syntax::{Block, Cases, Expr, Function, Scala, Statement};
use super::syntax_errors::word_advice;
use super::type_text::field_types;
use super::types::{BOOLEAN, INT, Type};
use super::value::Value;
use crate::engine::{self, BinderId, Check, Mode, NodeId, Question, Symbol, TypeId};
use crate::lang::extended::Extended;
use crate::semantics::words::{counted, listed, quoted, suggestion};
use crate::semantics::{Diagnostic, Recorder, Result, Rule};

type Checker<'a> = engine::Checker<'a, Scala>;

impl Check for Scala {
    fn check(checker: &mut Checker) -> Result<Option<TypeId>> {
        let unit = checker.unit;
        if checker.recorder.is_on() {
            // Checking finds the constructor that each pattern means, and a conclusion is written before its premises.
            drop(Self::check(&mut Checker::new(checker.program, unit, &mut Recorder::off())));
        }
        if checker.program[unit.root].is_nothing() {
            return Ok(None);
        }
        if unit.only_declares {
            return Extended(checker).statement(unit.root).map(|()| None);
        }
        Extended(checker).infer(unit.root).map(Some)
    }
}

impl Extended<'_, Checker<'_>> {
    /// `Γ ⊢ node : τ`
    pub(super) fn infer(&mut self, node: NodeId) -> Result<TypeId> {
        self.judge(Question::Type(node), |checker| Extended(checker).rule_for(node))
    }

    /// `Γ ⊢ node : expected`, as a premise of `rule`.
    fn premise(&mut self, rule: Rule, node: NodeId, expected: TypeId, role: impl FnOnce() -> String) -> Result<TypeId> {
        let found = self.infer(node)?;
        if found == expected {
            return Ok(found);
        }
        Err(self.mismatch(rule, node, &role(), expected, found).hints(self.uncalled_hint(found)))
    }

    fn uncalled_hint(&self, found: TypeId) -> Option<String> {
        matches!(self.program.tables.get(found), Type::Arrow(parameters, _) if parameters.is_empty())
            .then(|| "a function or a constructor with no parameters is still called with `()`".to_owned())
    }

    fn rule_for(&mut self, node: NodeId) -> Result<TypeId> {
        let (rule, ty) = match self.program[node] {
            Expr::Literal(Value::Bool(_)) => (TypeBool, BOOLEAN),
            Expr::Literal(_) => (TypeInt, INT),
            Expr::Variable(x, _) => (TypeName, self.type_of(x)),
            Expr::Free(x) => return Err(self.unbound(node, x).by(TypeName)),
            Expr::Binary(op, e1, e2) => {
                let rule = self.by(op.pick([TypeAdd, TypeSub, TypeEqual, TypeLess]));
                self.premise(rule, e1, INT, || format!("the left operand of `{}`", op.symbol()))?;
                self.premise(rule, e2, INT, || format!("the right operand of `{}`", op.symbol()))?;
                (rule, op.pick([INT, INT, BOOLEAN, BOOLEAN]))
            }
            Expr::If(e1, e2, e3) => {
                let rule = self.by(TypeIf);
                self.premise(rule, e1, BOOLEAN, || "the condition".into())?;
                let t = self.infer(e2)?;
                (rule, self.premise(rule, e3, t, || "the `else` branch must have the type of the first".into())?)
            }
            Expr::Function(ref function) => return self.lambda(function),
            Expr::Call(e0, ref arguments) => return self.call(node, e0, arguments),
            Expr::Assign(x, e) => return self.assignment(x, e),
            Expr::Match(e, ref cases) => return self.match_(node, e, cases),
            Expr::Block(ref block) => return self.block(block),
            Expr::Declare { .. } | Expr::Force(..) | Expr::Abbreviation(_) | Expr::Dereference(_) => {
                unreachable!("a statement is checked by its block, and states are not checked")
            }
        };
        self.by(rule);
        Ok(ty)
    }

    fn block(&mut self, block: &Block) -> Result<TypeId> {
        self.by(if block.is_program { TypeProgram } else { TypeBlock });
        block.statements.iter().try_for_each(|&s| self.statement(s))?;
        self.infer(block.result)
    }

    /// `Γ ⊢ node : Γ′`, for a statement or for an entry that only declares.
    pub(super) fn statement(&mut self, node: NodeId) -> Result<()> {
        let program = self.program;
        self.judge_that(Question::Statement(node), |checker| {
            let mut checker = Extended(checker);
            match program[node] {
                Expr::Declare { statement: Statement::Val(x, e), .. } => checker.definition(TypeVal, x, e),
                Expr::Declare { statement: Statement::LazyVal(x, e), .. } => checker.definition(TypeLazyVal, x, e),
                Expr::Declare { statement: Statement::Var(x, e), .. } => checker.definition(TypeVar, x, e),
                Expr::Declare { statement: Statement::Def(x, code), .. } => checker.def(x, program[code].function()),
                Expr::Declare { statement: Statement::Trait(t), .. } => checker.trait_(node, t),
                Expr::Block(ref block) => {
                    checker.by(TypeProgram);
                    block.statements.iter().try_for_each(|&s| checker.statement(s))
                }
                _ => unreachable!("no other form declares"),
            }
        })
    }

    fn definition(&mut self, rule: Rule, x: BinderId, e: NodeId) -> Result<()> {
        let (program, t) = (self.program, self.type_of(x));
        self.by(rule);
        self.valid(t)?;
        self.premise(rule, e, t, || format!("the initialiser of {}", quoted(program.name(x))))?;
        self.assume(x, t);
        Ok(())
    }

    fn def(&mut self, x: BinderId, function: &Function) -> Result<()> {
        let (program, rule) = (self.program, self.by(TypeDef));
        let Type::Arrow(parameters, t) = program.tables.get(self.type_of(x)) else {
            unreachable!("the parser gives a def its arrow type")
        };
        parameters.iter().chain([&t]).try_for_each(|&t| self.valid(t))?;
        self.0.assume(x, self.0.type_of(x));
        self.scoped(|checker| {
            function.parameters.iter().for_each(|&x| checker.assume(x, checker.type_of(x)));
            Extended(checker)
                .premise(rule, function.body, t, || format!("the body of {}", quoted(program.name(x))))
                .map(drop)
        })
    }

    fn trait_(&mut self, node: NodeId, t: TypeId) -> Result<()> {
        let (program, rule) = (self.program, self.by(TypeTrait));
        let mut names = FxHashSet::default();
        for &x in program.tables.constructors(t) {
            if !names.insert(program[x].name) {
                let (name, start) = (program.name(x), program[x].start);
                let error = self.error(rule, node, format!("this trait has two constructors named {}", quoted(name)));
                return Err(error.at(program.place(node).source.place(start..start + name.len())));
            }
            self.0.assume(x, self.0.type_of(x));
        }
        program
            .tables
            .constructors(t)
            .iter()
            .try_for_each(|&x| field_types(program, x).iter().try_for_each(|&t| self.valid(t)))
    }

    /// `Γ ⊢ t : type`: every trait that `t` names is in scope.
    pub(super) fn valid(&mut self, t: TypeId) -> Result<()> {
        self.judge_that(Question::Valid(t), |checker| {
            let mut checker = Extended(checker);
            let (rule, parts) = match checker.program.tables.get(t) {
                Type::Int => (TypeValidInt, Vec::new()),
                Type::Boolean => (TypeValidBool, Vec::new()),
                Type::Arrow(parameters, result) => (TypeValidArrow, [&parameters[..], &[result]].concat()),
                Type::Trait(..) => (TypeValidTrait, Vec::new()),
                Type::Unknown(name, mention) => return Err(checker.unknown_type(name, mention)),
            };
            checker.by(rule);
            parts.into_iter().try_for_each(|t| checker.valid(t))
        })
    }

    fn lambda(&mut self, function: &Function) -> Result<TypeId> {
        self.by(TypeFunction);
        let types: Vec<TypeId> = function.parameters.iter().map(|&x| self.type_of(x)).collect();
        types.iter().try_for_each(|&t| self.valid(t))?;
        function.parameters.iter().zip(&types).for_each(|(&x, &t)| self.assume(x, t));
        let result = self.infer(function.body)?;
        Ok(self.program.tables.intern(Type::Arrow(types.into(), result)))
    }

    fn call(&mut self, node: NodeId, e0: NodeId, arguments: &[NodeId]) -> Result<TypeId> {
        let rule = self.by(TypeCall);
        let t0 = self.infer(e0)?;
        let Type::Arrow(parameters, result) = self.program.tables.get(t0) else {
            return Err(self.error_about(rule, e0, |spell| {
                format!("only a function or a constructor can be called, but this has type {}", spell(t0))
            }));
        };
        if parameters.len() != arguments.len() {
            let (wanted, given) = (counted(parameters.len(), "argument"), arguments.len());
            return Err(self.error_about(rule, node, |spell| {
                format!("the callee has type {}, so it takes {wanted}, but this call gives {given}", spell(t0))
            }));
        }
        for (index, (&e, &t)) in arguments.iter().zip(parameters.iter()).enumerate() {
            self.premise(rule, e, t, || format!("argument {}", index + 1))?;
        }
        Ok(result)
    }

    fn assignment(&mut self, target: NodeId, e: NodeId) -> Result<TypeId> {
        let (program, rule) = (self.program, self.by(TypeAssign));
        let x = match program[target] {
            Expr::Variable(x, _) => x,
            Expr::Free(x) => return Err(self.unbound(target, x).by(rule)),
            _ => unreachable!("states are not checked"),
        };
        let name = quoted(program.name(x));
        if program[x].mode != Mode::Var {
            let declaration = format!("var {}: {}", program.name(x), self.spell(self.type_of(x)));
            let is_declared = |expr: &Expr| matches!(*expr, Expr::Declare { statement: Statement::Val(y, _) | Statement::LazyVal(y, _), .. } if x == y);
            let hint = match program.nodes().any(is_declared) {
                true => format!("declare it as `{declaration} = …`"),
                false => format!(
                    "only a `var` can change, so copy it into one first, in a block: `{{ {declaration} = {}; … }}`",
                    program.name(x)
                ),
            };
            return Err(self
                .error(rule, target, format!("{name} is not a `var`, so it cannot be assigned to"))
                .hint(hint));
        }
        self.premise(rule, e, self.type_of(x), || format!("the value assigned to {name}"))
    }

    fn match_(&mut self, node: NodeId, e: NodeId, cases: &Cases) -> Result<TypeId> {
        let (program, rule) = (self.program, self.by(TypeMatch));
        let t = self.infer(e)?;
        if program.tables.constructors(t).is_empty() {
            let error = self.error_about(rule, e, |spell| {
                format!("only a value of a trait can be matched, but this has type {}", spell(t))
            });
            return Err(error.hints(self.uncalled_hint(t)));
        }
        let constructors = program.tables.constructors(t).iter().map(|&x| (program[x].name, x)).collect();
        self.coverage(node, t, cases, &constructors)?;
        let mut result = None;
        for case in &cases.written {
            case.meaning.set(Some(constructors[&case.constructor]));
            let types = field_types(program, constructors[&case.constructor]);
            if types.len() != case.fields.len() {
                let (name, fields) = (quoted(&program[case.constructor]), counted(types.len(), "field"));
                let message = format!("{name} has {fields}, but this pattern names {}", case.fields.len());
                return Err(self.error(rule, case.pattern, message).hint("write `_` for a field that is not needed"));
            }
            result = Some(self.scoped(|checker| {
                case.fields.iter().zip(types.iter()).for_each(|(&x, &t)| checker.assume(x, t));
                match result {
                    Some(t) => Extended(checker)
                        .premise(rule, case.body, t, || "each case must have the type of the first".into()),
                    None => Extended(checker).infer(case.body),
                }
            })?);
        }
        Ok(result.expect("the grammar guarantees a case"))
    }

    /// Refuses a match that does not name each constructor of `t` exactly once.
    fn coverage(&self, node: NodeId, t: TypeId, cases: &Cases, known: &FxHashMap<Symbol, BinderId>) -> Result<()> {
        let program = self.program;
        let names = program.tables.constructors(t).iter().map(|&x| program[x].name);
        let missing: Vec<Symbol> = names.filter(|name| !cases.positions.contains_key(name)).collect();
        let mut extra = Vec::new();
        let mut repeated = Vec::new();
        let mut culprit = None;
        for (position, case) in cases.written.iter().enumerate() {
            match (cases.positions[&case.constructor] == position, known.contains_key(&case.constructor)) {
                (true, true) => continue,
                (true, false) => extra.push(case.constructor),
                (false, _) => repeated.push(case.constructor),
            }
            culprit.get_or_insert(case.pattern);
        }
        let faults = [(missing, "no case for"), (extra, "an extra case for"), (repeated, "a second case for")];
        let describe = |(names, fault): &(Vec<Symbol>, &str)| {
            let names: Vec<String> = names.iter().map(|&name| quoted(&program[name])).collect();
            (!names.is_empty()).then(|| format!("{fault} {}", listed(&names, "and")))
        };
        let faults: Vec<String> = faults.iter().filter_map(describe).collect();
        if faults.is_empty() {
            return Ok(());
        }
        let all: Vec<String> = program.tables.constructors(t).iter().map(|&x| quoted(program.name(x))).collect();
        let (name, place) = (quoted(&self.spell(t)), program.tables.traits[&t].place.position());
        let message = format!("this match on {name} has {}", faults.join(", and "));
        let hint = format!("{name}, declared at {place}, needs exactly one case for {}", listed(&all, "and one for"));
        Err(self.error(TypeMatch, culprit.unwrap_or(node), message).hint(hint))
    }

    fn trait_named(&self, name: Symbol) -> bool {
        self.program.declared_types().into_iter().any(|t| self.program.declared_name(t) == Some(name))
    }

    fn unbound(&self, node: NodeId, x: Symbol) -> Diagnostic {
        let program = self.program;
        let hint = if let Some((lack, advice)) = word_advice(&program[x]) {
            Some(format!("{lack}; {advice}"))
        } else if program
            .binders()
            .any(|binder| program[binder].name == x && program[binder].start < program.span(node).start)
        {
            Some(
                "a name is in scope from the end of its declaration to the end of its block; only a `def` sees itself"
                    .into(),
            )
        } else if self.trait_named(x) {
            Some("a trait is a type; its values are made by its case classes".into())
        } else {
            None
        };
        self.unit.unbound_error(program, node, &program[x], hint)
    }

    fn unknown_type(&self, name: Symbol, mention: NodeId) -> Diagnostic {
        let program = self.program;
        let owner =
            program.binders().filter(|&x| program[x].name == name).filter_map(|x| program.tables.owners.get(&x)).last();
        let hint = if self.trait_named(name) {
            "a trait can be named only from its own declaration to the end of its block".to_owned()
        } else if let Some(&t) = owner {
            format!("a case class is not a type; its values have the type {}", quoted(&self.spell(t)))
        } else if &program[name] == "Bool" {
            "did you mean `Boolean`?".to_owned()
        } else {
            let traits = program.declared_types().into_iter().map(|t| self.spell(t));
            suggestion(&program[name], traits.chain([INT, BOOLEAN].map(|t| self.spell(t)))).unwrap_or_else(|| {
                "the types are `Int`, `Boolean`, traits, and functions such as `Int => Int`".to_owned()
            })
        };
        self.error(TypeValidTrait, mention, format!("there is no type {} here", quoted(&program[name]))).hint(hint)
    }
}
