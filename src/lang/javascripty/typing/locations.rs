//! The typing rules that ask whether an expression is a location: for assignment, and for `ref`.

use super::errors::Typer;
use super::types::UNDEFINED;
use crate::engine::{Mode, NodeId, Question, TypeId};
use crate::lang::extended::Extended;
use crate::lang::javascripty::features::Feature::{Memory, ModeAfterColon, ModeJudgments};
use crate::lang::javascripty::rules::typing::*;
use crate::lang::javascripty::syntax::terms::Expr;
use crate::semantics::words::quoted;
use crate::semantics::{Result, Rule};

impl Typer<'_, '_> {
    /// `Γ ⊢ m bindex e`, where that is a premise.
    pub fn bindex(&mut self, mode: Mode, e: NodeId, purpose: &str) -> Result<()> {
        if !(self.has(ModeJudgments) && self.has(Memory)) {
            return Ok(());
        }
        self.judge_that(Question::Binds(mode, e), |checker| {
            let rule = checker.by(if mode == Mode::Ref { RefBind } else { ValBind });
            if rule == RefBind { Extended(checker).location(rule, e, purpose) } else { Ok(()) }
        })
    }

    /// `Γ ⊢ e is bindable as m τ`
    pub fn bindable(&mut self, mode: Mode, ty: TypeId, e: NodeId, role: impl FnOnce() -> String) -> Result<()> {
        self.judge_that(Question::Bindable(e, mode, ty), |checker| {
            let mut typer = Extended(checker);
            if mode != Mode::Ref {
                return typer.premise(ValBindable, e, ty, role).map(drop);
            }
            let found = typer.location_type(RefBindable, e, "to pass by `ref`")?;
            typer.agree(RefBindable, e, ty, found, role).map(drop)
        })
    }

    /// The premise `Γ ⊢ e :& τ` of `rule`, and its τ.
    pub fn location_type(&mut self, rule: Rule, e: NodeId, purpose: &str) -> Result<TypeId> {
        self.by(rule);
        let program = self.program;
        if !matches!(program[e], Expr::Variable(..) | Expr::Free(_)) {
            self.location(rule, e, purpose)?;
        }
        self.judge(Question::Location(e), |checker| {
            let mut typer = Extended(checker);
            match program[e] {
                Expr::Field(owner, f) => typer.field(LocTypeGetField, e, owner, f),
                Expr::Variable(x, _) => {
                    typer.by(LocTypeVar);
                    typer.location(LocTypeVar, e, purpose).map(|()| typer.type_of(x))
                }
                _ => Err(if rule == TypeAssign { typer.unbound_target(e) } else { typer.unbound(e) }.by(LocTypeVar)),
            }
        })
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
