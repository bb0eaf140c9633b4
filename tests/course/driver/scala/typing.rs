//! mini-Scala's type checker as the handout has it, holes and all.

use super::error;
use super::syntax::{Constructor, Expr, Name, Parameters, Type};
use crate::driver::{bug, throw};

const INT: Type = Type::Named("Int");
const BOOLEAN: Type = Type::Named("Boolean");

#[derive(Clone, Default)]
pub struct Scope {
    names: Vec<(Name, Type)>,
    mutable: Vec<Name>,
    traits: Vec<(Name, Vec<Constructor>)>,
}

fn require(premise: bool) {
    if !premise {
        error("type error");
    }
}

fn find<T: Clone>(entries: &[(Name, T)], name: Name) -> T {
    entries.iter().rfind(|(own, _)| *own == name).map_or_else(|| error("free identifier"), |(_, found)| found.clone())
}

fn arrow(parameters: &Parameters, result: Type) -> Type {
    Type::Arrow(parameters.iter().map(|(_, ty)| ty.clone()).collect(), Box::new(result))
}

impl Scope {
    fn with(&self, names: impl IntoIterator<Item = (Name, Type)>) -> Self {
        let mut scope = self.clone();
        scope.names.extend(names.into_iter().inspect(|(_, ty)| self.validate(ty)));
        scope
    }

    fn validate(&self, ty: &Type) {
        match ty {
            Type::Named("Int" | "Boolean") => {}
            Type::Named(name) => drop(find(&self.traits, name)),
            Type::Arrow(parameters, result) => parameters.iter().chain([&**result]).for_each(|ty| self.validate(ty)),
        }
    }

    fn expect(&self, e: &Expr, ty: &Type) {
        let is_trait = |ty: &Type| matches!(ty, Type::Named(_)) && ![INT, BOOLEAN].contains(ty);
        let own = self.of(e);
        require(own == *ty || (is_trait(&own) && is_trait(ty) && bug("any-traits-are-equal")));
    }

    fn cases(&self, subject: &Expr, cases: &[(Name, Vec<Name>, &Expr)]) -> Type {
        let Type::Named(name) = self.of(subject) else { error("not a trait") };
        let declared = find(&self.traits, name);
        require(!bug("match-is-ill-typed"));
        require(declared.len() == cases.len() || (cases.len() < declared.len() && bug("cases-may-be-missing")));
        let case = |(index, (constructor, names, body)): (usize, &(Name, Vec<Name>, &Expr))| {
            let fields =
                if bug("cases-by-position") { declared[index].1.clone() } else { find(&declared, constructor) };
            require(fields.len() == names.len());
            self.with(names.iter().copied().zip(fields)).of(body)
        };
        let types: Vec<Type> = cases.iter().enumerate().map(case).collect();
        require(types.iter().all(|ty| *ty == types[0]) || bug("branches-may-differ"));
        types[0].clone()
    }

    pub fn of(&self, e: &Expr) -> Type {
        match e {
            Expr::Int(_) => INT,
            Expr::Bool(_) => BOOLEAN,
            Expr::Name(x) if self.traits.iter().any(|(own, _)| own == x) && bug("trait-is-a-value") => Type::Named(x),
            Expr::Name(x) => find(&self.names, x),
            Expr::Binary(op, e1, e2) => {
                [e1, e2].iter().for_each(|e| self.expect(e, &INT));
                if "+-".contains(op) { INT } else { BOOLEAN }
            }
            Expr::Assign(x, e1) => {
                require(self.mutable.contains(x));
                self.expect(e1, &find(&self.names, x));
                self.of(e1)
            }
            Expr::Function(parameters, body) => arrow(parameters, self.with(parameters.clone()).of(body)),
            Expr::Call(callee, arguments) => match self.of(callee) {
                Type::Arrow(parameters, result) => {
                    require(parameters.len() == arguments.len());
                    arguments.iter().zip(&parameters).for_each(|(e, ty)| self.expect(e, ty));
                    *result
                }
                _ if bug("call-match-error") => throw("scala.MatchError: IntT"),
                _ => error("not a function"),
            },
            Expr::If([test, yes, no]) => {
                self.expect(test, &BOOLEAN);
                let ty = self.of(yes);
                self.expect(no, &ty);
                ty
            }
            Expr::Match(subject, cases) => self.cases(subject, cases),
            Expr::Declare(kind, x, ty, e1, rest) => {
                self.expect(e1, ty);
                let mut scope = self.with([(*x, ty.clone())]);
                scope.mutable.extend((*kind == "var").then_some(x));
                scope.of(rest)
            }
            Expr::Def(f, parameters, result, body, rest) => {
                let outer = self.with([(*f, arrow(parameters, result.clone()))]);
                let inner = outer.with(parameters.clone());
                inner.expect(body, result);
                if bug("parameters-leak") { inner } else { outer }.of(rest)
            }
            Expr::Trait(name, cases, rest) => {
                let mut scope = self.clone();
                scope.traits.push((name, cases.clone()));
                let constructor =
                    |(x, fields): (Name, Vec<Type>)| (x, Type::Arrow(fields, Box::new(Type::Named(name))));
                scope.with(cases.iter().cloned().map(constructor)).of(rest)
            }
        }
    }
}
