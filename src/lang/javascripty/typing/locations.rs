//! The typing rules that ask whether an expression is a location: for assignment, and for `ref`.

use super::errors::Typer;
use super::types::{Parameter, UNDEFINED};
use crate::engine::{Mode, NodeId, Print, Scope, Term, TypeId};
use crate::lang::javascripty::dialect::keyword;
use crate::lang::javascripty::features::Feature::{Memory, ModeAfterColon, ModeJudgments};
use crate::lang::javascripty::rules::typing::*;
use crate::lang::javascripty::syntax::terms::{Expr, JavaScripty};
use crate::semantics::words::quoted;
use crate::semantics::{Result, Rule};

impl Typer<'_, '_> {
    /// `Γ ⊢ m bindex e`, where that is a premise.
    pub fn bindex(&mut self, mode: Mode, e: NodeId, purpose: &str) -> Result<()> {
        if !(self.has(ModeJudgments) && self.has(Memory)) {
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
    pub fn bindable(
        &mut self,
        &Parameter { mode, ty, .. }: &Parameter,
        e: NodeId,
        role: impl FnOnce() -> String,
    ) -> Result<()> {
        self.open(e, "is bindable as")?;
        if mode == Mode::Ref {
            let found = self.location_type(RefBindable, e, "to pass by `ref`")?;
            self.agree(RefBindable, e, ty, found, role)?;
        } else {
            self.premise(ValBindable, e, ty, role)?;
        }
        self.close(keyword(mode), ty);
        Ok(())
    }

    /// The premise `Γ ⊢ e :& τ` of `rule`, and its τ.
    pub fn location_type(&mut self, rule: Rule, e: NodeId, purpose: &str) -> Result<TypeId> {
        self.by(rule);
        let program = self.program;
        if !matches!(program[e], Expr::Variable(..) | Expr::Free(_)) {
            self.location(rule, e, purpose)?;
        }
        self.open(e, ":&")?;
        let t = match program[e] {
            Expr::Field(owner, f) => self.field(LocTypeGetField, e, owner, f)?,
            Expr::Variable(x, _) => {
                self.by(LocTypeVar);
                self.location(LocTypeVar, e, purpose).map(|()| self.type_of(x))?
            }
            _ => return Err(if rule == TypeAssign { self.unbound_target(e) } else { self.unbound(e) }.by(LocTypeVar)),
        };
        self.close("", t);
        Ok(t)
    }

    pub fn assignment(&mut self, e1: NodeId, e2: NodeId) -> Result<TypeId> {
        let (rule, t) = match self.program[e1] {
            Expr::Field(e, f) => (TypeAssignField, self.field(TypeAssignField, e1, e, f)?),
            Expr::Variable(x, _) => (TypeAssignVar, self.type_of(x)),
            Expr::Free(_) => return Err(self.unbound_target(e1).by(TypeAssignVar)),
            _ => (TypeAssignVar, UNDEFINED),
        };
        self.location(rule, e1, "to assign to")?;
        self.premise(rule, e2, t, || "the assigned value".into())
    }

    /// Fails unless `e` is a mutable variable or a field.
    pub fn location(&self, rule: Rule, e: NodeId, purpose: &str) -> Result<()> {
        let refuse = |found: String| {
            self.error(rule, e, format!("expected a mutable variable or a field {purpose}, found {found}"))
        };
        match self.program[e] {
            Expr::Field(..) => Ok(()),
            Expr::Variable(x, _) if matches!(self.program[x].mode, Mode::Var | Mode::Ref) => Ok(()),
            Expr::Variable(x, _) => Err(refuse(format!("the constant {}", quoted(self.program.name(x)))).hint(
                match self.has(ModeAfterColon) {
                    true => "only a variable or a parameter declared with `var` or `ref` can change",
                    false => "only a variable declared with `var`, or a `var` or `ref` parameter, can change",
                },
            )),
            _ => Err(refuse("another kind of expression".to_owned())),
        }
    }
}
