//! The typing rules and, where there are no types, the check that a program is closed.

use super::casting::cast_rule;
use super::errors::Typer;
use super::types::{BOOL, NULL, NUMBER, Parameter, STRING, Type, UNDEFINED};
use crate::engine::{BinderId, Check, Checker, Mode, NodeId, Question, Symbol, TypeId};
use crate::lang::extended::Extended;
use crate::lang::javascripty::features::Feature;
use crate::lang::javascripty::rules::typing::*;
use crate::lang::javascripty::running::value::Value;
use crate::lang::javascripty::syntax::terms::BinaryOp::{self, *};
use crate::lang::javascripty::syntax::terms::{Expr, Function, JavaScripty, UnaryOp};
use crate::semantics::words::{counted, quoted};
use crate::semantics::{Diagnostic, Fault, Result, Rule};

impl Check for JavaScripty {
    fn check(checker: &mut Checker<Self>) -> Result<Option<TypeId>> {
        let mut checker = Extended(checker);
        match (checker.has(Feature::Types), checker.unit.unbound.first()) {
            (false, Some(unbound)) => Err(checker.unbound(unbound.node)),
            (false, None) => Ok(None),
            _ => checker.infer(checker.unit.root).map(Some),
        }
    }
}

impl Typer<'_, '_> {
    fn intern(&self, ty: Type) -> TypeId {
        self.program.tables.types.borrow_mut().intern(ty)
    }

    /// `Γ ⊢ node : τ`
    pub fn infer(&mut self, mut node: NodeId) -> Result<TypeId> {
        // Interface declarations are lowered away, so no rule is about them.
        while let Expr::Interface(t, rest) = self.program[node] {
            let body = self.types().interface(t).map_or(t, |interface| interface.body);
            self.known(node, body)?;
            node = rest;
        }
        self.judge(Question::Type(node), |checker| Extended(checker).rule_for(node))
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
                    Value::Text(..) => (TypeString, STRING),
                    _ => unreachable!("no other value is written in a program"),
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
            Expr::Free(_) => Err(self.unbound(node).by(TypeVar)),
            Expr::Abbreviation(_) | Expr::Dereference(_) | Expr::Interface(..) => unreachable!("no rule is about it"),
        }
    }

    /// The premise `Γ ⊢ e : expected` of `rule`.
    pub fn premise(
        &mut self,
        rule: Rule,
        e: NodeId,
        expected: TypeId,
        role: impl FnOnce() -> String,
    ) -> Result<TypeId> {
        self.by(rule);
        let found = self.infer(e)?;
        self.agree(rule, e, expected, found, role).map_err(|error| error.hints(self.cast_hint(e, expected, found)))
    }

    pub fn agree(
        &self,
        rule: Rule,
        e: NodeId,
        expected: TypeId,
        found: TypeId,
        role: impl FnOnce() -> String,
    ) -> Result<TypeId> {
        let is_equal = self.types().equal(expected, found);
        if is_equal { Ok(expected) } else { Err(self.mismatch(rule, e, &role(), expected, found)) }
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
                let is_comparable = self.has(Feature::FunctionEquality) || !self.types().has_function(t);
                return if is_comparable { Ok(BOOL) } else { Err(self.incomparable(TypeEquality, node, t)) };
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
            Mode::Const | Mode::Var | Mode::Name | Mode::Ref | Mode::Lazy => dialect.rule(TypeConst),
        });
        let t1 = if rule == TypeRefDecl { self.location_type(rule, e1, "to bind by `ref`")? } else { self.infer(e1)? };
        let t2 = self.scoped(|checker| {
            checker.assume(x, t1);
            Extended(checker).infer(e2)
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
                    .hint("write it after the parameters, as in `function f(n: number): number { … }`"));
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
            Mode::Const | Mode::Lazy => TypeCall,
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
                self.bindable(parameter.mode, parameter.ty, argument, role)?;
                continue;
            }
            let found = self.infer(argument)?;
            // A cast would make the argument no location.
            let cast = || self.cast_hint(argument, parameter.ty, found).filter(|_| parameter.mode != Mode::Ref);
            self.agree(rule, argument, parameter.ty, found, role).map_err(|error| error.hints(cast()))?;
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

    /// The premise `Γ ⊢ e : { …, f: τ, … }`, and its τ.
    pub fn field(&mut self, rule: Rule, node: NodeId, e: NodeId, f: Symbol) -> Result<TypeId> {
        self.by(rule);
        let owner = self.infer(e)?;
        let t = self.types().field(owner, f);
        t.ok_or_else(|| self.no_such_field(rule, node, e, owner, f))
    }

    fn cast(&mut self, node: NodeId, t: TypeId, e1: NodeId) -> Result<TypeId> {
        self.by(TypeCast);
        self.known(node, t)?;
        let t1 = self.infer(e1)?;
        self.cast_ok(t1, t).map(|()| t).map_err(|reason| match reason.fault {
            Fault::Type => {
                let message = |spell: &mut dyn FnMut(TypeId) -> String| {
                    format!("expected a type that casts to {}, found {}", spell(t), spell(t1))
                };
                self.error_about(TypeCast, node, message).hint(&reason.message)
            }
            _ => reason,
        })
    }

    /// `t1 ⇝ t2`
    pub fn cast_ok(&mut self, t1: TypeId, t2: TypeId) -> Result<()> {
        self.judge_that(Question::Cast(t1, t2), |checker| {
            let found = cast_rule(&checker.program.tables.types.borrow(), t1, t2, checker.preferred);
            let (rule, premise) = found.map_err(|reason| Diagnostic::new(Fault::Type, reason))?;
            checker.by(rule);
            premise.map_or(Ok(()), |(t1, t2)| Extended(checker).cast_ok(t1, t2))
        })
    }
}
