//! Every node of a derivation is an instance of the rule that it names.
//!
//! Each check follows the name: it takes the node's premises as that rule lists them, and fails if the term, a premise
//! or a side condition does not fit.

use serde_json::Value;

use crate::common::steplab;
use crate::step::{Stepper, TYPE_ERROR, to_boolean};
use crate::term::Expr::{self, *};
use crate::term::{Dialect, Mode, Name, Program, Type};
use crate::{programs, read, tree};

/// The derivation, unless the run has no result: under dynamic scoping a name can be unbound, or a call endless.
fn derive(program: &Program) -> Option<Value> {
    let name = program.dialect.name();
    let outcome =
        steplab(&["derive", "--json", "--depth", "1000", "--max-steps", "150", "--lang", &name, "-"], program.source());
    (outcome.status != 3 && !outcome.stderr.contains("not in the environment")).then(|| outcome.result())
}

/// A node's premises, each to be taken once and in order.
struct Premises<'d>(std::slice::Iter<'d, Value>);

impl<'d> Premises<'d> {
    fn of(node: &'d Value) -> Self {
        Self(node["premises"].as_array().unwrap().iter())
    }

    fn next(&mut self) -> &'d Value {
        self.0.next().expect("a premise is missing")
    }
}

/// Checks `E ⊢ e ⇓ v`, and gives `v`.
fn evaluation(program: &Program, node: &Value, env: &[(Name, Expr)], e: &Expr) -> Expr {
    let (rule, mut premises) = (node["rule"].as_str().unwrap(), Premises::of(node));
    let mut premise =
        |bound: &[(Name, Expr)], e: &Expr| evaluation(program, premises.next(), &[env, bound].concat(), e);
    // A metavariable `v` stands for a value, which `typeerror` is not.
    let value = |v: Expr| Some(v).filter(|v| *v != TYPE_ERROR);
    let error = |v: Expr| Some(v).filter(|v| *v == TYPE_ERROR);
    // A rule that only computes has the conditions of the small step of its name.
    let as_step = |redex: Expr| {
        let mut stepper = Stepper::new(program);
        let v = stepper.step(&redex).ok()?;
        (stepper.chain == [rule.replace("Eval", if rule.contains("TypeError") { "" } else { "Do" })]).then_some(v)
    };
    let mut instance = || match (rule, e.clone()) {
        ("EvalVal", Number(_) | Bool(_) | Text(_) | Undefined | Function(_)) => Some(e.clone()),
        ("EvalVar", Variable(x)) => env.iter().rfind(|(y, _)| *y == x).map(|(_, v)| v.clone()),
        ("EvalPropagateUnary", Unary(_, e1))
        | ("EvalPropagateBinary1", Binary(_, e1, _))
        | ("EvalPropagatePrint", Print(e1))
        | ("EvalPropagateIf", If(e1, ..))
        | ("EvalPropagateConst", Declare(_, _, e1, _))
        | ("EvalPropagateCall1", Call(e1, _)) => error(premise(&[], &e1)),
        ("EvalPropagateBinary2", Binary(_, e1, e2)) => value(premise(&[], &e1)).and_then(|_| error(premise(&[], &e2))),
        ("EvalPropagateCall2", Call(e1, e2)) => value(premise(&[], &e1)).and_then(|_| error(premise(&[], &e2[0]))),
        (_, Unary(op, e1)) => as_step(Unary(op, Box::new(value(premise(&[], &e1))?))),
        (_, Print(e1)) => as_step(Print(Box::new(value(premise(&[], &e1))?))),
        ("EvalSeq" | "EvalAndTrue" | "EvalOrFalse", Binary(op, e1, e2)) => {
            as_step(Binary(op, Box::new(value(premise(&[], &e1))?), e2)).and_then(|e2| value(premise(&[], &e2)))
        }
        ("EvalAndFalse" | "EvalOrTrue" | "EvalTypeErrorEquality1", Binary(op, e1, e2)) => {
            as_step(Binary(op, Box::new(value(premise(&[], &e1))?), e2))
        }
        (_, Binary(op, e1, e2)) => {
            as_step(Binary(op, Box::new(value(premise(&[], &e1))?), Box::new(value(premise(&[], &e2))?)))
        }
        ("EvalTypeErrorCall", Call(e1, e2)) => as_step(Call(Box::new(value(premise(&[], &e1))?), e2)),
        (_, e) => {
            let (expected, v) = match e {
                If(e1, e2, e3) => match to_boolean(&value(premise(&[], &e1))?) {
                    true => ("EvalIfTrue", premise(&[], &e2)),
                    false => ("EvalIfFalse", premise(&[], &e3)),
                },
                Declare(_, x, e1, e2) => ("EvalConst", value(premise(&[], &e1)).map(|v1| premise(&[(x, v1)], &e2))?),
                Call(e1, e2) => {
                    let (v1, v2) = (premise(&[], &e1), value(premise(&[], &e2[0]))?);
                    let Function(f) = &v1 else { return None };
                    let bound: Vec<_> =
                        f.name.map(|x1| (x1, v1.clone())).into_iter().chain([(f.parameters[0].0, v2)]).collect();
                    (if f.name.is_some() { "EvalCallRec" } else { "EvalCall" }, premise(&bound, &f.body))
                }
                _ => return None,
            };
            // No rule passes on an error from a branch, a rest or a body, and the node must say so.
            if rule == expected {
                value(v)
            } else {
                error(v).filter(|_| node["error"].as_str().is_some_and(|why| why.contains("no rule")))
            }
        }
    };
    let conclusion = node["conclusion"].as_str().unwrap();
    let v = instance().unwrap_or_else(|| panic!("{conclusion} is no instance of {rule}"));
    assert_eq!(premises.0.len(), 0, "{rule} has too many premises in {conclusion}");
    let shown = conclusion.rsplit_once(" ⇓ ").unwrap().1;
    assert!(
        shown.contains('…') || tree(&read::value(program.dialect, shown)) == tree(&v),
        "{conclusion} should give {v:?}"
    );
    v
}

#[test]
fn big_steps_are_instances_of_their_rules() {
    let dialect = Dialect { lab: 3, edition: 2014 };
    let failing = [
        "1, 1(2)",
        "true && 1(2)",
        "false || 1(2)",
        "true ? 1(2) : 0",
        "false ? 0 : 1(2)",
        "const x = 1; x(2)",
        "((x) => x(2))(1)",
        "(function f(x) { return x(2) })(1)",
        "-(1, 1(2))",
    ];
    let written = failing.map(|text| Program { dialect, interfaces: Vec::new(), body: read::state(dialect, text) });
    let derived = written
        .into_iter()
        .chain(programs(dialect, 30))
        .filter_map(|program| derive(&program).map(|root| evaluation(&program, &root, &[], &program.body)));
    assert!(derived.count() > 25);
}

type Context = Vec<(Name, Mode, Type)>;

struct Typing<'p>(&'p Program);

impl Typing<'_> {
    /// Checks `Γ ⊢ e : τ` or `Γ ⊢ e :& τ`, and gives `τ`.
    fn judgment(&self, node: &Value, context: &Context, e: &Expr) -> Type {
        let (rule, mut premises) = (node["rule"].as_str().unwrap(), Premises::of(node));
        let ty = self.instance(rule, &mut premises, context, e);
        assert!(ty.is_some() && premises.0.len() == 0, "{} is no instance of {rule}", node["conclusion"]);
        ty.unwrap()
    }

    fn instance(&self, rule: &str, premises: &mut Premises, context: &Context, e: &Expr) -> Option<Type> {
        let dialect = self.0.dialect;
        let look_up = |x: Name| context.iter().rfind(|(y, ..)| *y == x).unwrap();
        let mutable = |x: Name| {
            Some(look_up(x)).filter(|(_, mode, _)| matches!(mode, Mode::Var | Mode::Ref)).map(|(.., ty)| ty.clone())
        };
        let mut premise = |e: &Expr| self.judgment(premises.next(), context, e);
        let field = |owner: Type, f: Name| match owner {
            Type::Object(fields) => fields.into_iter().find(|(own, _)| *own == f).map(|(_, ty)| ty),
            _ => None,
        };
        let same = |t1: Type, t2: Type| (t1 == t2).then_some(t1);
        match (rule, e.clone()) {
            ("TypeNumber", Number(_)) => Some(Type::Number),
            ("TypeBool", Bool(_)) => Some(Type::Bool),
            ("TypeString", Text(_)) => Some(Type::Text),
            ("TypeNull", Null) => Some(Type::Named("Null")),
            ("TypeVar", Variable(x)) => Some(look_up(x).2.clone()),
            ("LocTypeVar", Variable(x)) => mutable(x),
            ("TypeNeg", Unary("-", e1)) => same(premise(&e1), Type::Number),
            ("TypeNot", Unary("!", e1)) => same(premise(&e1), Type::Bool),
            ("TypePrint", Print(e1)) => Some(premise(&e1)).and(Some(Type::Named("Undefined"))),
            ("TypeSeq", Binary(",", e1, e2)) => Some(premise(&e1)).and(Some(premise(&e2))),
            (_, Binary(op, e1, e2)) => match (rule, op, same(premise(&e1), premise(&e2))?) {
                ("TypeArith", "+" | "-" | "*" | "/", ty @ Type::Number) | ("TypePlusString", "+", ty @ Type::Text) => {
                    Some(ty)
                }
                ("TypeInequalityNumber", "<" | "<=" | ">" | ">=", Type::Number)
                | ("TypeInequalityString", "<" | "<=" | ">" | ">=", Type::Text)
                | ("TypeEquality", "===" | "!==", _)
                | ("TypeAndOr", "&&" | "||", Type::Bool) => Some(Type::Bool),
                _ => None,
            },
            ("TypeIf", If(e1, e2, e3)) => same(premise(&e1), Type::Bool).and(same(premise(&e2), premise(&e3))),
            ("TypeObject", Object(fields)) => {
                Some(Type::Object(fields.iter().map(|(f, e)| (*f, premise(e))).collect()))
            }
            ("TypeGetField" | "LocTypeGetField", Field(e1, f)) => field(premise(&e1), f),
            ("TypeAssignVar", Assign(e1, e2)) if let Variable(x) = *e1 => same(mutable(x)?, premise(&e2)),
            ("TypeAssignField", Assign(e1, e2)) if let Field(e1, f) = (*e1).clone() => {
                same(field(premise(&e1), f)?, premise(&e2))
            }
            ("TypeAssign", Assign(e1, e2)) => {
                same(self.location(premises.next(), context, &e1)?, self.judgment(premises.next(), context, &e2))
            }
            ("TypeCast", Cast(ty, e1)) => {
                Some(premise(&e1)).filter(|from| self.casts(premises.next(), from, &ty)).and(Some(ty))
            }
            (_, Declare(mode, x, e1, e2)) => {
                let t1 = match (rule, mode) {
                    ("TypeRefDecl", Mode::Ref) => self.location(premises.next(), context, &e1)?,
                    ("TypeDecl", _) | ("TypeConst" | "TypeConstDecl", Mode::Const) | ("TypeVarDecl", Mode::Var) => {
                        premise(&e1)
                    }
                    _ => return None,
                };
                let t2 = self.judgment(premises.next(), &[&context[..], &[(x, mode, t1)]].concat(), &e2);
                self.bindex(premises, mode).then_some(t2)
            }
            (_, Function(f)) => {
                let parameters: Context =
                    f.parameters.iter().map(|(x, mode, ty)| (*x, *mode, ty.clone().unwrap())).collect();
                let own = |result: Type| {
                    Type::Function(
                        parameters.iter().map(|(_, mode, ty)| (*mode, ty.clone())).collect(),
                        Box::new(result),
                    )
                };
                let has_lone_mode =
                    dialect.edition == 2014 && parameters.iter().any(|(_, mode, _)| *mode != Mode::Const);
                let itself = match (if has_lone_mode { rule.strip_suffix("Mode")? } else { rule }, f.name, &f.returns) {
                    ("TypeFunction", None, None) | ("TypeFunctionAnn", None, Some(_)) => vec![],
                    ("TypeRecFunction" | "TypeFunctionRec", Some(x), Some(result)) => {
                        vec![(x, Mode::Const, own(result.clone()))]
                    }
                    _ => return None,
                };
                let result = self.judgment(premises.next(), &[&context[..], &itself, &parameters].concat(), &f.body);
                same(f.returns.unwrap_or(result.clone()), result).map(own)
            }
            (_, Call(e1, arguments)) => {
                let Type::Function(parameters, result) = premise(&e1) else { return None };
                let expected = match parameters.first().filter(|_| dialect.edition == 2014) {
                    Some((Mode::Ref, _)) => "TypeCallRef",
                    Some((Mode::Name | Mode::Var, _)) => "TypeCallNameVar",
                    _ => "TypeCall",
                };
                let fits =
                    |((mode, ty), ei): ((Mode, Type), &Expr)| self.argument(premises, context, mode, ei) == Some(ty);
                (rule == expected && parameters.into_iter().zip(&arguments).all(fits)).then_some(*result)
            }
            _ => None,
        }
    }

    fn location(&self, node: &Value, context: &Context, e: &Expr) -> Option<Type> {
        matches!(node["rule"].as_str(), Some("LocTypeVar" | "LocTypeGetField")).then(|| self.judgment(node, context, e))
    }

    fn bindex(&self, premises: &mut Premises, mode: Mode) -> bool {
        !self.0.dialect.is(5, 2016) || premises.next()["rule"] == if mode == Mode::Ref { "RefBind" } else { "ValBind" }
    }

    fn argument(&self, premises: &mut Premises, context: &Context, mode: Mode, e: &Expr) -> Option<Type> {
        let node = premises.next();
        match (self.0.dialect.is(5, 2024), node["rule"].as_str()?, mode) {
            (false, ..) => Some(self.judgment(node, context, e)).filter(|_| self.bindex(premises, mode)),
            (true, "RefBindable", Mode::Ref) => self.location(&node["premises"][0], context, e),
            (true, "ValBindable", Mode::Const | Mode::Var) => Some(self.judgment(&node["premises"][0], context, e)),
            _ => None,
        }
    }

    /// Checks `t1 ⇝ t2`.
    fn casts(&self, node: &Value, t1: &Type, t2: &Type) -> bool {
        let body = |interface: &Type| Type::Object(self.0.fields(interface).unwrap());
        match (node["rule"].as_str().unwrap(), t1, t2) {
            ("CastOkEq", ..) => t1 == t2,
            ("CastOkNull", Type::Named("Null"), Type::Object(_)) => true,
            ("CastOkObjectUp", Type::Object(more), Type::Object(fewer))
            | ("CastOkObjectDown", Type::Object(fewer), Type::Object(more)) => {
                fewer.iter().all(|field| more.contains(field))
            }
            ("CastOkRoll", _, Type::Named(_)) => self.casts(&node["premises"][0], t1, &body(t2)),
            ("CastOkUnroll", Type::Named(_), _) => self.casts(&node["premises"][0], &body(t1), t2),
            _ => false,
        }
    }
}

#[test]
fn typing_derivations_are_instances_of_their_rules() {
    for (lab, edition) in [(4, 2014), (5, 2014), (4, 2016), (5, 2016), (4, 2024), (5, 2024)] {
        for program in programs(Dialect { lab, edition }, 6) {
            Typing(&program).judgment(&derive(&program).unwrap(), &Vec::new(), &program.body);
        }
    }
}
