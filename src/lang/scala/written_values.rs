//! The values of the big steps, read from a judgment and turned into trees.

use std::collections::BTreeMap;

use super::judgment_text::{bindings, outer_environment};
use super::syntax::{Expr, Function, Program, Scala, Term};
use super::types::INT;
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::judging::{self, Environment, Judging, LAMBDAS, Phrase, WrittenMap};
use crate::engine::{BinderId, Mode, Outline, Reading, is_address};
use crate::semantics::{Result, TreeId, with_stack};

type Workspace = judging::Workspace<Scala>;

/// `⟨λx, y. e, σ⟩`, `⟨rec f λx. e, σ⟩` or `⟨(x: Int) => e, σ⟩`.
struct WrittenClosure {
    own_name: Option<String>,
    parameters: Vec<String>,
    body: Phrase,
    environment: WrittenMap,
}

impl WrittenClosure {
    fn read(phrase: &Phrase) -> Option<Result<Self>> {
        let mut inside = phrase.inside_angles()?;
        let own_name = (inside.token(0) == "rec").then(|| inside.token(1).to_owned());
        inside = inside.after(if own_name.is_some() { 2 } else { 0 });
        let (head, rest) = match LAMBDAS.contains(&inside.token(0)) {
            true => inside.after(1).cut(&["."])?,
            false => inside.cut(&["=>", "⇒"])?,
        };
        let name = |parameter: &Phrase| parameter.part(0..1).word().map(str::to_owned);
        let parameters = head.bare().split(&[","]).iter().map(name).collect::<Option<_>>()?;
        let (body, environment) = rest.cut(&[","]).unwrap_or_else(|| (rest.clone(), rest.part(0..0)));
        Some(WrittenMap::read(&environment).map(|environment| Self { own_name, parameters, body, environment }))
    }

    /// In `σ′ = σ[f ↦ ⟨λx. e, σ′⟩]`, the closure's environment is only the name of the one that binds it.
    fn names_its_binder(&self) -> bool {
        self.own_name.is_none() && self.environment.base.is_some() && self.environment.visible().next().is_none()
    }

    /// Whether it is the closure of a `def`, with that name written out once.
    fn is_unrolled(&self) -> bool {
        let last = self.environment.visible().last().and_then(|(_, value)| Self::read(value)?.ok());
        last.is_some_and(|last| {
            last.names_its_binder() && last.parameters == self.parameters && last.body.tokens().eq(self.body.tokens())
        })
    }

    fn load(&self, workspace: &mut Workspace, environment: &Environment) -> Result<Value> {
        let mut binder = |name: &String| workspace.program.add_binder(name, Mode::Const, None, 0);
        let own_name = self.own_name.as_ref().map(&mut binder);
        let parameters: Vec<BinderId> = self.parameters.iter().map(binder).collect();
        let code = workspace.parse(&self.body, &environment.scope, Reading::Program, |mut builder| {
            let (body, captures) = builder.function_body(own_name, &parameters, Scala::read_term)?;
            // The big steps never look at a type.
            let function = Function { signature: own_name.map(|name| (name, INT)), parameters, body, captures };
            Ok(builder.program.add(Expr::Function(Box::new(function)), 0..0))
        })?;
        let kept = workspace.store.bind(Ref::NIL, BinderId::NONE, Value::Environment(environment.list));
        Ok(workspace.store.close_onto(code, &workspace.program[code].function().captures, environment.list, kept))
    }
}

/// The constructor `name` of a trait that the text does not declare.
pub fn constructor(program: &mut Program, name: &str) -> BinderId {
    let binder = program.add_binder(name, Mode::Const, None, 0);
    let owner = program.tables.fresh(program[binder].name);
    program.tables.owners.insert(binder, owner);
    binder
}

/// The value that an environment binds to `name`, on top of `earlier`.
pub fn read_bound(workspace: &mut Workspace, name: &str, phrase: &Phrase, earlier: &Environment) -> Result<Value> {
    match WrittenClosure::read(&phrase.bare()).transpose()? {
        Some(closure) if closure.names_its_binder() => {
            WrittenClosure { own_name: Some(name.to_owned()), ..closure }.load(workspace, earlier)
        }
        _ => read(workspace, phrase),
    }
}

pub fn read(workspace: &mut Workspace, phrase: &Phrase) -> Result<Value> {
    let bare = phrase.bare();
    if let Some(closure) = WrittenClosure::read(&bare).transpose()? {
        let environment = workspace.environment(&closure.environment)?;
        return if closure.is_unrolled() {
            Ok(workspace.store.heap.get(environment.list))
        } else {
            closure.load(workspace, &environment)
        };
    }
    let call = bare.last_brackets(&["("]).filter(|(callee, _)| callee.word().is_some());
    let thunk = call.clone().filter(|(callee, _)| callee.text() == "thunk").map_or(bare.clone(), |(_, inside)| inside);
    if let Some((code, environment)) = thunk.cut(&[","]) {
        let environment = workspace.environment(&WrittenMap::read(&environment)?)?;
        return Ok(Value::Thunk(workspace.term(&code, &environment.scope, Reading::Program)?.root, environment.list));
    }
    match (call, bare.word()) {
        (Some((callee, name)), _) if callee.text() == "constructor" && name.word().is_some() => {
            Ok(Value::Constructor(constructor(&mut workspace.program, name.text())))
        }
        (Some((callee, arguments)), _) => {
            let mut fields = Ref::NIL;
            for argument in arguments.split(&[","]) {
                let v = with_stack(|| read(workspace, &argument))?;
                fields = workspace.store.bind(fields, BinderId::NONE, v);
            }
            Ok(Value::Variant(constructor(&mut workspace.program, callee.text()), fields))
        }
        (None, Some(word)) if is_address(word) => workspace.cell(&bare).map(Value::Location),
        (None, Some(word)) if !Scala::WORDS.contains(&word) => {
            Ok(Value::Constructor(constructor(&mut workspace.program, word)))
        }
        (None, _) => match workspace.value(phrase, &Environment::default())? {
            Value::Function(_) => Err(phrase
                .error("a function's value is a closure")
                .hint("write it with its environment, as `⟨λx. x + 1, σ⟩`")),
            v => Ok(v),
        },
    }
}

pub fn outline(outline: &mut Outline<Scala>, v: Value) -> TreeId {
    let (snapshot, program) = (outline.snapshot, outline.program);
    let part = |within: &mut Outline<Scala>, v| with_stack(|| self::outline(within, v));
    match v {
        Value::Location(a) => outline.address(a),
        Value::Function(f) => {
            let function = program[f.code].function();
            let own_name = function.signature.map_or("", |(name, _)| program.name(name));
            let body = outline.under(&function.parameters, |outline| outline.code(function.body));
            let children = vec![body, part(outline, Value::Environment(outer_environment(snapshot, f)))];
            outline.add(format!("closure {own_name} of {}", function.parameters.len()), children)
        }
        Value::Thunk(e, env) => {
            let children = vec![outline.code(e), part(outline, Value::Environment(env))];
            outline.add("thunk", children)
        }
        Value::Variant(x, _) => {
            let fields = v.fields(snapshot.heap).into_iter().map(|field| part(outline, field)).collect();
            outline.add(format!("variant {}", program.name(x)), fields)
        }
        Value::Environment(env) => {
            let oldest_first = bindings(snapshot, env, usize::MAX).0.into_iter().rev();
            let visible: BTreeMap<&str, Value> = oldest_first.map(|(x, v)| (program.name(x), v)).collect();
            let binding = |(name, v)| {
                let value = part(outline, v);
                outline.add(name, vec![value])
            };
            let children = visible.into_iter().map(binding).collect();
            outline.add("environment", children)
        }
        Value::Int(_) | Value::Bool(_) | Value::Constructor(_) | Value::Force(..) | Value::Nothing => {
            outline.term(Term::Value(v))
        }
    }
}
