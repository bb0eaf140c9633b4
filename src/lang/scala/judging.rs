//! What mini-Scala adds to its arms so that written judgments can be judged.

use indexmap::IndexMap;

use super::grammar::{Grammar, Rule as Syntax};
use super::judgment_text::{JudgmentWriter, bindings};
use super::syntax::{Expr, MachineState, Program, Scala, Snapshot, Statement};
use super::syntax_errors::WORDING;
use super::type_text::field_types;
use super::types::{Types, built_in};
use super::value::Value;
use super::written_values;
use crate::engine::heap::Ref;
use crate::engine::judging::{self, Environment, Judging, Phrase, Relation, WrittenMap, WrittenSide};
use crate::engine::{
    BinderId, Builder, Checker, Evaluator, NodeId, Outline, Question, Reading, Scope, Site, TermSession, TypeId,
};
use crate::lang::extended::Extended;
use crate::semantics::{
    Entry, Form, Limits, Result, Rule, RunContext, Silence, Source, TreeId, ViewOptions, with_stack,
};
use crate::syntax::parsing::{self, part};

type Workspace = judging::Workspace<Scala>;

const ARROWS: &[&str] = &["=>", "⇒", "->", "→"];

impl Judging for Scala {
    const WORDS: &[&str] = &["Int", "Boolean", "int", "bool", "true", "false"];

    fn read_term(builder: &mut Builder<Self>) -> Result<NodeId> {
        let program = parsing::parse::<Grammar, _>(Syntax::program, builder.source, &WORDING, &builder.limits)?;
        // A state, unlike the subject of a judgment, cannot be a statement alone.
        let form = if builder.is_runnable() { Form::Program } else { Form::Fragment };
        let root = Extended(builder).statements(program, Some(form))?;
        match &builder.program[root] {
            Expr::Block(block) if builder.only_declares && block.statements.len() == 1 => Ok(block.statements[0]),
            expr if expr.is_nothing() => Err(builder.error(0..0, "expected an expression or a declaration")),
            _ => Ok(root),
        }
    }

    fn read_type(workspace: &mut Workspace, phrase: &Phrase) -> Result<TypeId> {
        let mut read = |phrase: &Phrase| {
            workspace.parse(phrase, &Environment::default().scope, Reading::Program, |mut builder| {
                let ty = parsing::parse::<Grammar, _>(Syntax::type_alone, builder.source, &WORDING, &builder.limits)?;
                Extended(&mut builder).ty(part(&mut ty.into_inner()))
            })
        };
        read(phrase).or_else(|error| {
            let tokens: Vec<&str> =
                phrase.tokens().map(|token| if ARROWS.contains(&token) { "=>" } else { token }).collect();
            Phrase::made(tokens.join(" ")).and_then(|phrase| read(&phrase)).map_err(|_| error)
        })
    }

    fn is_statement(program: &Program, node: NodeId) -> bool {
        match &program[node] {
            Expr::Block(block) => program[block.result].is_nothing(),
            expr => matches!(expr, Expr::Declare { .. }),
        }
    }

    fn outline_subject(outline: &mut Outline<Self>, node: NodeId) -> TreeId {
        match outline.program[node] {
            Expr::Declare { statement, .. } => {
                let id = Extended(outline).statement(&Site { node, scope: Scope::OPEN, level: None }, statement, None);
                // What a statement binds is part of what it gives, so its name counts.
                let name = outline.tree[id].remark.clone();
                outline.add(format!("statement {name}"), vec![id])
            }
            _ => outline.code(node),
        }
    }

    fn repetitions(program: &Program, node: NodeId) -> Option<usize> {
        match &program[node] {
            Expr::Call(_, arguments) => Some(arguments.len()),
            Expr::Block(block) => Some(block.statements.len()),
            Expr::Match(_, cases) => Some(cases.written.len()),
            Expr::Function(function) => Some(function.parameters.len()),
            &Expr::Declare { statement: Statement::Def(_, code), .. } => Self::repetitions(program, code),
            &Expr::Declare { statement: Statement::Trait(t), .. } => {
                Some(program.tables.constructors(t).iter().map(|&x| field_types(program, x).len()).sum())
            }
            _ => None,
        }
    }

    fn has_relation(_program: &Program, relation: Relation) -> bool {
        matches!(relation, Relation::Has | Relation::Valid)
    }

    fn are_same_type(_program: &Program, first: TypeId, second: TypeId) -> bool {
        first == second
    }

    /// A context has a trait by its name alone, or by its constructors.
    fn implied_types(context: &WrittenMap) -> Vec<(String, String)> {
        let mut traits: IndexMap<String, String> = IndexMap::new();
        for (binding, ty) in
            context.visible().filter(|(binding, _)| binding.name.text().starts_with(char::is_uppercase))
        {
            if let Some((fields, result)) = ty.bare().cut(ARROWS)
                && let Some(name) = result.word().filter(|name| built_in(name).is_none())
            {
                let fields = fields.inside(&["("]).unwrap_or(fields);
                *traits.entry(name.to_owned()).or_default() +=
                    &format!(" case class {}({})", binding.name.text(), fields.text());
            }
        }
        for binding in context.bindings.iter().filter(|binding| binding.value.is_none()) {
            traits
                .entry(binding.name.text().to_owned())
                .or_insert_with(|| format!(" case class {}()", binding.name.text()));
        }
        traits.into_iter().map(|(name, constructors)| (name.clone(), format!("trait {name}{constructors}"))).collect()
    }

    fn answer(checker: &mut Checker<Self>, question: Question) -> Result<TypeId> {
        let holds = match question {
            Question::Type(e) => return Extended(checker).infer(e),
            Question::Statement(s) => Extended(checker).statement(s),
            Question::Valid(t) => Extended(checker).valid(t),
            Question::Location(_) | Question::Bindable(..) | Question::Binds(..) | Question::Cast(..) => {
                unreachable!("no such judgment is read")
            }
        };
        holds.map(|()| Question::HOLDS)
    }

    fn value_of(program: &Program, store: &mut MachineState, node: NodeId, env: Ref) -> Option<Value> {
        match &program[node] {
            &Expr::Literal(v) => Some(v),
            &Expr::Variable(_, index) => {
                Some(store.heap.nth(env, index)).filter(|v| matches!(v, Value::Constructor(_)))
            }
            Expr::Function(function) => Some(store.close(node, &function.captures, env)),
            Expr::Call(callee, arguments) => {
                if let (&Expr::Free(name), &[e]) = (&program[*callee], &arguments[..]) {
                    return (&program[name] == "thunk").then_some(Value::Thunk(e, env));
                }
                let Value::Constructor(x) = with_stack(|| Self::value_of(program, store, *callee, env))? else {
                    return None;
                };
                let fields = arguments.iter().try_fold(Ref::NIL, |fields, &e| {
                    let v = with_stack(|| Self::value_of(program, store, e, env))?;
                    Some(store.bind(fields, BinderId::NONE, v))
                });
                Some(Value::Variant(x, fields?))
            }
            _ => None,
        }
    }

    fn cell_values(cell: Ref) -> (Option<Value>, Value) {
        (None, Value::Location(cell))
    }

    /// A state names constructors after their trait has gone.
    fn constant(program: &mut Program, before: &str, word: &str) -> Option<Value> {
        let is_constructor =
            word.starts_with(char::is_uppercase) || (matches!(before, "case" | "class") && word != "class");
        is_constructor.then(|| Value::Constructor(written_values::constructor(program, word)))
    }

    fn error_markers(_program: &Program) -> &'static [&'static str] {
        &[]
    }

    fn side_judgment(_program: &Program, _phrase: &Phrase) -> Option<Result<WrittenSide>> {
        None
    }

    fn read_value(workspace: &mut Workspace, phrase: &Phrase, is_of_statement: bool) -> Result<Value> {
        if is_of_statement {
            return Ok(Value::Environment(workspace.environment(&WrittenMap::read(phrase)?)?.list));
        }
        written_values::read(workspace, phrase)
    }

    fn read_bound_value(
        workspace: &mut Workspace,
        name: &str,
        phrase: &Phrase,
        earlier: &Environment,
    ) -> Result<Value> {
        written_values::read_bound(workspace, name, phrase, earlier)
    }

    fn outline_value(outline: &mut Outline<Self>, value: Value) -> TreeId {
        written_values::outline(outline, value)
    }

    fn value_text(snapshot: &Snapshot, value: Value) -> String {
        JudgmentWriter::for_message(snapshot).value_text(value)
    }

    fn visible_bindings<'a>(evaluator: &Evaluator<'a, Self>, env: Ref) -> Vec<(&'a str, Value)> {
        let oldest_first = bindings(&evaluator.snapshot(), env, usize::MAX).0.into_iter().rev();
        oldest_first.map(|(x, v)| (evaluator.program.name(x), v)).collect::<IndexMap<_, _>>().into_iter().collect()
    }

    fn overlapping(_rule: Rule, _premises: &[Value]) -> Vec<Rule> {
        Vec::new()
    }

    fn calculate(calculation: &Phrase, limits: Limits) -> Option<String> {
        const MOST_STEPS: u64 = 10_000;
        let limits = Limits { steps: MOST_STEPS, ..limits };
        let entry = Entry::program(Source::typed(calculation.text()), limits);
        let mut machine = TermSession::<Self>::empty(Types::default()).start(&entry).ok()?;
        machine.finish(&mut RunContext::new(limits, &mut Silence)).ok()?;
        machine
            .written(&ViewOptions::EXACT, &[])
            .filter(|_| machine.answer(0).ty.is_some_and(|ty| built_in(&ty).is_some()))
    }

    fn has_quality(workspace: &mut Workspace, subject: &Phrase, quality: &str) -> Option<bool> {
        match quality {
            "value" if subject.word().is_none_or(|word| Self::WORDS.contains(&word)) => {
                Some(written_values::read(workspace, subject).is_ok())
            }
            // Each declaration makes a type of its own.
            "new type" => subject.word().map(|name| built_in(name).is_none()),
            _ => None,
        }
    }
}
