//! The typing and casting rules and, where there are no types, the check that a program is closed.

use std::cell::Ref;

use super::dialect::keyword;
use super::features::Feature;
use super::rules::casts::*;
use super::rules::typing::*;
use super::syntax::BinaryOp::{self, *};
use super::syntax::{Expr, Function, JavaScripty, UnaryOp};
use super::syntax_errors::{type_advice, unbound_hint};
use super::type_text::TypeWriter;
use super::types::{BOOL, NULL, NUMBER, Parameter, STRING, Type, Types, UNDEFINED};
use super::value::Value;
use super::wrapper::Wrapper;
use crate::engine::{self, BinderId, Check, Mode, NodeId, Print, Scope, Symbol, Term, TypeId, TypeNames};
use crate::semantics::words::{counted, quoted, suggestion};
use crate::semantics::{Claim, Diagnostic, Fault, Result, Rule};

type Checker<'a> = engine::Checker<'a, JavaScripty>;

impl Check for JavaScripty {
    fn check(checker: &mut Checker) -> Result<Option<TypeId>> {
        let mut checker = Wrapper(checker);
        match (checker.has(Feature::Types), checker.unit.unbound.first()) {
            (false, Some(unbound)) => Err(checker.unbound(unbound.node)),
            (false, None) => Ok(None),
            _ => checker.infer(checker.unit.root).map(Some),
        }
    }
}

impl<'a> Wrapper<'_, Checker<'a>> {
    fn has(&self, feature: Feature) -> bool {
        self.program.tables.dialect.has(feature)
    }

    fn types(&self) -> Ref<'a, Types> {
        self.program.tables.types.borrow()
    }

    fn intern(&self, ty: Type) -> TypeId {
        self.program.tables.types.borrow_mut().intern(ty)
    }

    /// `Γ ⊢ node : τ`
    fn infer(&mut self, mut node: NodeId) -> Result<TypeId> {
        // Interface declarations are lowered away, so no rule is about them.
        while let Expr::Interface(t, rest) = self.program[node] {
            let body = self.types().interface(t).map_or(t, |interface| interface.body);
            self.known(node, body)?;
            node = rest;
        }
        self.judge(node, |checker| Wrapper(checker).rule_for(node))
    }

    fn rule_for(&mut self, node: NodeId) -> Result<TypeId> {
        let program = self.program;
        match program[node] {
            Expr::Literal(v) => {
                let (rule, ty) = match v {
                    Value::Number(_) => (TypeNumber, NUMBER),
                    Value::Bool(_) => (TypeBool, BOOL),
                    Value::Null => (TypeNull, NULL),
                    Value::Undefined => (TypeUndefined, UNDEFINED),
                    _ => (TypeString, STRING),
                };
                self.by(rule);
                Ok(ty)
            }
            Expr::Variable(x, _) => {
                self.by(TypeVar);
                Ok(self.type_of(x))
            }
            Expr::Unary(UnaryOp::Neg, e1) => self.premise(TypeNeg, e1, NUMBER, || "the operand of `-`".into()),
            Expr::Unary(UnaryOp::Not, e1) => self.premise(TypeNot, e1, BOOL, || "the operand of `!`".into()),
            Expr::Unary(UnaryOp::Cast(t), e1) => self.cast(node, t, e1),
            Expr::Binary(op, e1, e2) => self.binary(node, op, e1, e2),
            Expr::Print(e1) => {
                self.by(TypePrint);
                self.infer(e1).map(|_| UNDEFINED)
            }
            Expr::If(e1, e2, e3) => {
                self.premise(TypeIf, e1, BOOL, || "the condition".into())?;
                let t = self.infer(e2)?;
                self.premise(TypeIf, e3, t, || "the second branch must have the type of the first".into())
            }
            Expr::Declare { binder: x, value: e1, rest: e2, .. } => self.declaration(x, e1, e2),
            Expr::Function(ref function) => self.function(node, function),
            Expr::Call(e, ref arguments) => self.call(node, e, arguments),
            Expr::Object(ref fields) => {
                self.by(TypeObject);
                let fields = fields.iter().map(|(&f, &e)| Ok((f, self.infer(e)?))).collect::<Result<_>>()?;
                Ok(self.intern(Type::Object(fields)))
            }
            Expr::Field(e, f) => self.field(TypeGetField, node, e, f),
            Expr::Assign(e1, e2) if self.has(Feature::LocationRules) => {
                let t = self.location_type(TypeAssign, e1, "to assign to")?;
                self.premise(TypeAssign, e2, t, || "the assigned value".into())
            }
            Expr::Assign(e1, e2) => self.assignment(e1, e2),
            Expr::Free(_) | Expr::Abbreviation(_) | Expr::Dereference(_) | Expr::Interface(..) => {
                Err(self.unbound(node).by(TypeVar))
            }
        }
    }

    /// The premise `Γ ⊢ e : expected` of `rule`.
    fn premise(&mut self, rule: Rule, e: NodeId, expected: TypeId, role: impl FnOnce() -> String) -> Result<TypeId> {
        self.by(rule);
        let found = self.infer(e)?;
        self.agree(rule, e, expected, found, role)
    }

    fn agree(
        &self,
        rule: Rule,
        e: NodeId,
        expected: TypeId,
        found: TypeId,
        role: impl FnOnce() -> String,
    ) -> Result<TypeId> {
        if self.types().equal(expected, found) {
            return Ok(expected);
        }
        let types = self.types();
        let needs_cast = types.fields(expected).is_some() && (found == NULL || types.fields(found).is_some());
        let hint = (needs_cast && self.has(Feature::Casts)).then(|| {
            format!(
                "types must match exactly; a cast {} may bridge them",
                quoted(&format!("<{}>", self.spell(expected)))
            )
        });
        Err(self.mismatch(rule, e, &role(), expected, found).hints(hint))
    }

    fn binary(&mut self, node: NodeId, op: BinaryOp, e1: NodeId, e2: NodeId) -> Result<TypeId> {
        let left = || format!("the left operand of `{}`", op.symbol());
        let right = || format!("the right operand of `{}`", op.symbol());
        let (on_numbers, on_strings) = match op {
            Comma | Semicolon => {
                self.by(TypeSeq);
                self.infer(e1)?;
                return self.infer(e2);
            }
            And | Or => {
                self.premise(TypeAndOr, e1, BOOL, left)?;
                return self.premise(TypeAndOr, e2, BOOL, right);
            }
            Minus | Times | Divide => {
                self.premise(TypeArith, e1, NUMBER, left)?;
                return self.premise(TypeArith, e2, NUMBER, right);
            }
            Eq | Ne => {
                self.by(TypeEquality);
                let t = self.infer(e1)?;
                self.premise(TypeEquality, e2, t, || format!("{} must have the type of the left", right()))?;
                let refusal = || {
                    self.error_about(TypeEquality, node, |spell| {
                        format!("expected a type with no function in it to compare, found {}", spell(t))
                    })
                };
                let is_comparable = self.has(Feature::FunctionEquality) || !self.types().has_function(t);
                return if is_comparable { Ok(BOOL) } else { Err(refusal()) };
            }
            Plus => (TypeArith, TypePlusString),
            Lt | Le | Gt | Ge => (TypeInequalityNumber, TypeInequalityString),
        };
        self.by(on_numbers);
        let t = match self.infer(e1)? {
            NUMBER => self.premise(on_numbers, e2, NUMBER, right)?,
            STRING => self.premise(on_strings, e2, STRING, right)?,
            found => {
                return Err(self.error_about(on_numbers, e1, |spell| {
                    format!("{}: expected `number` or `string`, found {}", left(), spell(found))
                }));
            }
        };
        Ok(if op == Plus { t } else { BOOL })
    }

    fn declaration(&mut self, x: BinderId, e1: NodeId, e2: NodeId) -> Result<TypeId> {
        let (mode, dialect) = (self.program[x].mode, self.program.tables.dialect);
        let rule = self.by(match mode {
            Mode::Var if dialect.has(Feature::LocationRules) => TypeVarDecl,
            Mode::Ref if dialect.has(Feature::LocationRules) => TypeRefDecl,
            _ => dialect.rule(TypeConst),
        });
        let t1 = if rule == TypeRefDecl { self.location_type(rule, e1, "to bind by `ref`")? } else { self.infer(e1)? };
        let t2 = self.scoped(|checker| {
            checker.assume(x, t1);
            Wrapper(checker).infer(e2)
        })?;
        self.bindex(mode, e1, "to bind by `ref`").map(|()| t2)
    }

    fn function(&mut self, node: NodeId, function: &Function) -> Result<TypeId> {
        let program = self.program;
        let mode = self.lone_mode(function.parameters.first().map(|&x| program[x].mode));
        let rule = self.by(match (function.name, function.returns, mode) {
            (Some(_), _, Mode::Const) => program.tables.dialect.rule(TypeRecFunction),
            (Some(_), _, _) => TypeRecFunctionMode,
            (None, Some(_), Mode::Const) => TypeFunctionAnn,
            (None, Some(_), _) => TypeFunctionAnnMode,
            (None, None, Mode::Const) => TypeFunction,
            (None, None, _) => TypeFunctionMode,
        });
        let parameter = |&x: &BinderId| {
            Ok(Parameter { mode: program[x].mode, name: program[x].name, ty: self.known(node, self.type_of(x))? })
        };
        let parameters: Box<[Parameter]> = function.parameters.iter().map(parameter).collect::<Result<_>>()?;
        let returns = function.returns.map(|t| self.known(node, t)).transpose()?;
        match (function.name, returns) {
            (Some(x), Some(t)) => {
                let own = self.intern(Type::Function(parameters.clone(), t));
                self.assume(x, own)
            }
            (Some(x), None) => {
                let message =
                    format!("expected a return type on the named function {}, found none", quoted(program.name(x)));
                return Err(self
                    .error(rule, node, message)
                    .hint("write it after the parameters: `function f(n: number): number { … }`"));
            }
            (None, _) => {}
        }
        function.parameters.iter().for_each(|&x| self.0.assume(x, self.0.type_of(x)));
        let result = match returns {
            Some(t) => self.premise(rule, function.body, t, || "the function's result".into())?,
            None => self.infer(function.body)?,
        };
        Ok(self.intern(Type::Function(parameters, result)))
    }

    fn call(&mut self, node: NodeId, e: NodeId, arguments: &[NodeId]) -> Result<TypeId> {
        self.by(TypeCall);
        let callee = self.infer(e)?;
        let Type::Function(parameters, result) = self.types().get(callee).clone() else {
            return Err(
                self.error_about(TypeCall, e, |spell| format!("expected a function to call, found {}", spell(callee)))
            );
        };
        let mode = self.lone_mode(parameters.first().map(|parameter| parameter.mode));
        let rule = self.by(match mode {
            Mode::Ref => TypeCallRef,
            Mode::Name | Mode::Var => TypeCallNameVar,
            _ => TypeCall,
        });
        if arguments.len() != parameters.len() {
            let expected = counted(parameters.len(), "argument");
            return Err(self.error_about(rule, node, |spell| {
                format!("expected {expected} for {}, found {}", spell(callee), arguments.len())
            }));
        }
        for (&argument, parameter) in arguments.iter().zip(&parameters) {
            let name = &self.program[parameter.name];
            let role = || format!("the argument for {}", quoted(name));
            if self.has(Feature::LocationRules) {
                self.bindable(parameter, argument, role)?;
                continue;
            }
            self.premise(rule, argument, parameter.ty, role)?;
            self.bindex(parameter.mode, argument, "to pass by `ref`")?;
            if rule == TypeCallRef {
                self.location(rule, argument, "to pass by `ref`")?;
            }
        }
        Ok(result)
    }

    /// The mode of a function's first parameter, where that picks the rule.
    fn lone_mode(&self, first: Option<Mode>) -> Mode {
        first.filter(|_| self.has(Feature::ModeBeforeName)).unwrap_or(Mode::Const)
    }

    /// `Γ ⊢ m bindex e`, where that is a premise.
    fn bindex(&mut self, mode: Mode, e: NodeId, purpose: &str) -> Result<()> {
        if !(self.has(Feature::ModeJudgments) && self.has(Feature::Memory)) {
            return Ok(());
        }
        self.open_as("", |printer| {
            printer.text(keyword(mode));
            printer.text("bindex ");
            JavaScripty::write(printer, Term::Code(e, Scope::OPEN));
        })?;
        if self.by(if mode == Mode::Ref { RefBind } else { ValBind }) == RefBind {
            self.location(RefBind, e, purpose)?;
        }
        self.recorder.close(String::new);
        Ok(())
    }

    /// `Γ ⊢ e is bindable as m τ`
    fn bindable(
        &mut self,
        &Parameter { mode, ty, .. }: &Parameter,
        e: NodeId,
        role: impl FnOnce() -> String,
    ) -> Result<()> {
        self.open_as("is bindable as", |printer| JavaScripty::write(printer, Term::Code(e, Scope::OPEN)))?;
        if mode == Mode::Ref {
            let found = self.location_type(RefBindable, e, "to pass by `ref`")?;
            self.agree(RefBindable, e, ty, found, role)?;
        } else {
            self.premise(ValBindable, e, ty, role)?;
        }
        let program = self.program;
        self.recorder.close(|| keyword(mode).to_owned() + &TypeWriter::text(program, ty, &mut TypeNames::default()));
        Ok(())
    }

    /// The premise `Γ ⊢ e :& τ` of `rule`, and its τ.
    fn location_type(&mut self, rule: Rule, e: NodeId, purpose: &str) -> Result<TypeId> {
        self.by(rule);
        let program = self.program;
        if !matches!(program[e], Expr::Variable(..) | Expr::Free(_)) {
            self.location(rule, e, purpose)?;
        }
        self.open_as(":&", |printer| JavaScripty::write(printer, Term::Code(e, Scope::OPEN)))?;
        let t = match program[e] {
            Expr::Field(owner, f) => self.field(LocTypeGetField, e, owner, f)?,
            Expr::Variable(x, _) => {
                self.by(LocTypeVar);
                self.location(LocTypeVar, e, purpose).map(|()| self.type_of(x))?
            }
            _ => return Err(self.unbound(e).by(LocTypeVar)),
        };
        self.recorder.close(|| TypeWriter::text(program, t, &mut TypeNames::default()));
        Ok(t)
    }

    /// The premise `Γ ⊢ e : { …, f: τ, … }`, and its τ.
    fn field(&mut self, rule: Rule, node: NodeId, e: NodeId, f: Symbol) -> Result<TypeId> {
        self.by(rule);
        let owner = self.infer(e)?;
        let types = self.types();
        types.field(owner, f).ok_or_else(|| {
            let name = &self.program[f];
            let hint = match types.interface(owner) {
                Some(interface) => {
                    Some(format!("cast to an object type first: `(<{}>…).{name}`", self.spell(interface.body)))
                }
                None => {
                    suggestion(name, types.fields(owner).into_iter().flatten().map(|&(field, _)| &self.program[field]))
                }
            };
            self.error_about(rule, node, |spell| {
                format!("expected an object with a field {}, found {}", quoted(name), spell(owner))
            })
            .hints(hint)
        })
    }

    fn assignment(&mut self, e1: NodeId, e2: NodeId) -> Result<TypeId> {
        let (rule, t) = match self.program[e1] {
            Expr::Field(e, f) => (TypeAssignField, self.field(TypeAssignField, e1, e, f)?),
            Expr::Variable(x, _) => (TypeAssignVar, self.type_of(x)),
            Expr::Free(_) => return Err(self.unbound(e1).by(TypeAssignVar)),
            _ => (TypeAssignVar, UNDEFINED),
        };
        self.location(rule, e1, "to assign to")?;
        self.premise(rule, e2, t, || "the assigned value".into())
    }

    /// Fails unless `e` is a mutable variable or a field.
    fn location(&self, rule: Rule, e: NodeId, purpose: &str) -> Result<()> {
        let refuse = |found: String| {
            self.error(rule, e, format!("expected a mutable variable or a field {purpose}, found {found}"))
        };
        match self.program[e] {
            Expr::Field(..) => Ok(()),
            Expr::Variable(x, _) if matches!(self.program[x].mode, Mode::Var | Mode::Ref) => Ok(()),
            Expr::Variable(x, _) => Err(refuse(format!("the constant {}", quoted(self.program.name(x)))).hint(
                match self.has(Feature::ModeAfterColon) {
                    true => "only a variable or a parameter declared with `var` or `ref` can change",
                    false => "only a variable declared with `var`, or a `var` or `ref` parameter, can change",
                },
            )),
            _ => Err(refuse("another kind of expression".to_owned())),
        }
    }

    fn cast(&mut self, node: NodeId, t: TypeId, e1: NodeId) -> Result<TypeId> {
        self.by(TypeCast);
        self.known(node, t)?;
        let t1 = self.infer(e1)?;
        self.cast_ok(t1, t)?.map_or(Ok(t), |reason| {
            Err(self
                .error_about(TypeCast, node, |spell| {
                    format!("expected a type that casts to {}, found {}", spell(t), spell(t1))
                })
                .hint(reason))
        })
    }

    /// `t1 ⇝ t2`. Gives the reason if it does not hold.
    fn cast_ok(&mut self, t1: TypeId, t2: TypeId) -> Result<Option<&'static str>> {
        let (program, types) = (self.program, self.types());
        let spell = |ty: TypeId| {
            crate::semantics::words::clipped(&TypeWriter::text(program, ty, &mut TypeNames::default()), 300)
        };
        self.recorder.open(|| Claim { result: spell(t2).into(), ..Claim::new(spell(t1), "⇝") })?;
        let includes = |larger: TypeId, fields: &[(Symbol, TypeId)]| {
            fields.iter().all(|&(f, t)| types.field(larger, f).is_some_and(|other| types.equal(t, other)))
        };
        let (rule, premise) = match (types.get(t1), types.get(t2)) {
            _ if types.equal(t1, t2) => (CastOkEq, None),
            (_, Type::Object(_)) if t1 == NULL => (CastOkNull, None),
            (Type::Object(_), Type::Object(fields2)) if includes(t1, fields2) => (CastOkObjectUp, None),
            (Type::Object(fields1), Type::Object(_)) if includes(t2, fields1) => (CastOkObjectDown, None),
            (_, &Type::Interface(index)) => (CastOkRoll, Some((t1, types.interfaces[index].body))),
            (&Type::Interface(index), _) => (CastOkUnroll, Some((types.interfaces[index].body, t2))),
            (Type::Object(_), Type::Object(_)) => {
                return Ok(Some(
                    "a cast may drop fields or add fields, but not both, and may not change a field's type",
                ));
            }
            _ => return Ok(Some("a cast converts nothing: it goes only between object types, interfaces and `Null`")),
        };
        self.by(rule);
        let failure = premise.map_or(Ok(None), |(t1, t2)| self.cast_ok(t1, t2))?;
        if failure.is_none() {
            self.recorder.close(|| spell(t2));
        }
        Ok(failure)
    }

    /// Gives `ty` back, unless it mentions a name that is not in scope.
    fn known(&self, node: NodeId, ty: TypeId) -> Result<TypeId> {
        let types = self.types();
        let Some((name, start)) = types.first_unknown(ty) else { return Ok(ty) };
        let name = &self.program[name];
        let interfaces = self
            .program
            .declared_types()
            .into_iter()
            .filter_map(|ty| Some(&self.program[self.program.declared_name(ty)?]))
            .filter(|&other| other != name);
        let hint = suggestion(
            name,
            ["number", "bool", "boolean", "string", "Undefined", "Null"].into_iter().chain(interfaces),
        );
        let hint = type_advice(name).map(str::to_owned).or(hint);
        Err(Diagnostic::new(Fault::Type, format!("no type called {} is in scope here", quoted(name)))
            .at(self.program.place(node).source.place(start..start + name.len()))
            .hint(
                hint.unwrap_or("an interface may mention only itself and the interfaces declared before it".to_owned()),
            ))
    }

    fn unbound(&self, node: NodeId) -> Diagnostic {
        let name = if let Expr::Free(name) = self.program[node] { &self.program[name] } else { "" };
        self.unit.unbound_error(self.program, node, name, unbound_hint(&self.program.place(node)))
    }
}
