//! What JavaScripty adds to its arms so that written judgments can be judged.

use super::dialect::DIALECTS;
use super::features::Feature::{Casts, LocationRules, Memory, ModeJudgments, OperandErrors, Types};
use super::rules::big::{EvalInequalityNumber1, EvalInequalityNumber2, EvalPlusString1, EvalPlusString2};
use super::rules::typing::LocTypeVar;
use super::running::objects::with_field;
use super::running::value::Value;
use super::syntax::construct::Construct;
use super::syntax::errors::wording;
use super::syntax::grammar::{Grammar, Rule as Syntax};
use super::syntax::terms::{Expr, JavaScripty, MachineState, Program, Snapshot, Tables, Term};
use crate::engine::heap::Ref;
use crate::engine::judging::{
    self, Environment, Judging, Phrase, Relation, WrittenMap, WrittenSide, WrittenState, WrittenStep,
};
use crate::engine::{Builder, Checker, Evaluator, NodeId, Outline, Question, Reading, TermSession, TypeId};
use crate::lang::extended::Extended;
use crate::semantics::{
    Entry, Leaf, Limits, Result, Rule, RunContext, Silence, Source, TreeId, ViewOptions, with_stack,
};
use crate::syntax::parsing::{self, part};

type Workspace = judging::Workspace<JavaScripty>;

impl Judging for JavaScripty {
    const WORDS: &[&str] = &[
        "number",
        "bool",
        "boolean",
        "string",
        "Undefined",
        "Null",
        "true",
        "false",
        "undefined",
        "null",
        "NaN",
        "Infinity",
    ];

    fn read_term(builder: &mut Builder<Self>) -> Result<NodeId> {
        let dialect = builder.program.tables.dialect;
        let term =
            parsing::parse::<Grammar, _>(Syntax::term_alone, builder.source, &wording(dialect), &builder.limits)?;
        Extended(builder).statements(term, false)
    }

    fn read_type(workspace: &mut Workspace, phrase: &Phrase) -> Result<TypeId> {
        let mut read = |phrase: &Phrase| {
            workspace.parse(phrase, &Environment::default().scope, Reading::Program, |mut builder| {
                let wording = wording(builder.program.tables.dialect);
                let ty = parsing::parse::<Grammar, _>(Syntax::type_alone, builder.source, &wording, &builder.limits)?;
                Extended(&mut builder).ty(part(&mut ty.into_inner()))
            })
        };
        // Rewriting copies the result type once for each arrow before it.
        const MOST_REWRITTEN: usize = 4000;
        read(phrase).or_else(|error| match phrase.len() <= MOST_REWRITTEN {
            true => Phrase::made(with_names(phrase)).and_then(|named| read(&named)).map_err(|_| error),
            false => Err(error),
        })
    }

    fn is_statement(_program: &Program, _node: NodeId) -> bool {
        false
    }

    fn outline_subject(outline: &mut Outline<Self>, node: NodeId) -> TreeId {
        outline.code(node)
    }

    fn repetitions(program: &Program, node: NodeId) -> Option<usize> {
        match &program[node] {
            Expr::Call(_, arguments) => Some(arguments.len()),
            Expr::Object(fields) => Some(fields.len()),
            _ => None,
        }
    }

    fn has_relation(program: &Program, relation: Relation) -> bool {
        program.tables.dialect.has_all(match relation {
            Relation::Has => &[Types],
            Relation::Location | Relation::Bindable(_) => &[LocationRules],
            Relation::Binds(_) => &[ModeJudgments, Memory],
            Relation::Cast => &[Casts],
            Relation::Valid => return false,
        })
    }

    fn are_same_type(program: &Program, first: TypeId, second: TypeId) -> bool {
        program.tables.types.borrow().equal(first, second)
    }

    fn implied_types(_context: &WrittenMap) -> Vec<(String, String)> {
        Vec::new()
    }

    fn answer(checker: &mut Checker<Self>, question: Question) -> Result<TypeId> {
        let mut typer = Extended(checker);
        let holds = match question {
            Question::Type(e) => return typer.infer(e),
            Question::Location(e) => return typer.location_type(LocTypeVar, e, "as a location"),
            Question::Bindable(e, mode, ty) => typer.bindable(mode, ty, e, || "the argument".to_owned()),
            Question::Binds(mode, e) => typer.bindex(mode, e, "to bind by `ref`"),
            Question::Cast(from, to) => typer.cast_ok(from, to),
            Question::Statement(_) | Question::Valid(_) => unreachable!("no such judgment is read"),
        };
        holds.map(|()| Question::HOLDS)
    }

    fn value_of(program: &Program, store: &mut MachineState, node: NodeId, env: Ref) -> Option<Value> {
        match &program[node] {
            &Expr::Literal(v) => Some(v),
            &Expr::Variable(_, index) => Some(store.heap.nth(env, index)).filter(|v| !v.is_location()),
            Expr::Function(function) => Some(store.close(node, &function.captures, env)),
            Expr::Object(fields) => fields.values().try_fold(Value::Object(node, Ref::NIL), |object, &e| {
                let v = with_stack(|| Self::value_of(program, store, e, env))?;
                Some(with_field(store, object, v))
            }),
            _ => None,
        }
    }

    fn cell_values(cell: Ref) -> (Option<Value>, Value) {
        (Some(Value::Address(cell)), Value::Variable(cell))
    }

    fn constant(_program: &mut Program, _before: &str, _word: &str) -> Option<Value> {
        None
    }

    fn error_markers(program: &Program) -> &'static [&'static str] {
        match program.tables.dialect {
            dialect if dialect.has(OperandErrors) => &["typeerror"],
            dialect if dialect.has(Casts) => &["typeerror", "nullerror"],
            _ => &[],
        }
    }

    /// Each is put as the step that has it as its only premise.
    fn side_judgment(program: &Program, phrase: &Phrase) -> Option<Result<WrittenSide>> {
        let dialect = program.tables.dialect;
        let (question, result) = match phrase.cut(&["="]) {
            Some((result, question)) if question.token(0) == "toBoolean" => (question, Some(result)),
            Some((question, result)) => (question, Some(result)),
            None => (phrase.clone(), None),
        };
        let (name, arguments) = question.last_brackets(&["("])?;
        let after_first = |arguments: &Phrase| arguments.cut(&[","]);
        let before = match (name.text(), &result) {
            ("toBoolean", Some(_)) if dialect.has(OperandErrors) => format!("({}) ? true : false", arguments.text()),
            ("location", None) if dialect.has(LocationRules) => format!("ref x = ({}); 0", arguments.text()),
            ("redex", None) if dialect.has(ModeJudgments) => {
                let (mode, e) = after_first(&arguments)?;
                format!("{} x = ({}); 0", mode.word()?, e.text())
            }
            ("bind", Some(_)) if dialect.has_all(&[ModeJudgments, Memory]) => {
                let (memory, rest) = after_first(&arguments)?;
                let (mode, e) = after_first(&rest)?;
                format!("⟨{}, {} x = ({}); x⟩", memory.text(), mode.word()?, e.text())
            }
            _ => return None,
        };
        let state = |phrase: &Phrase| WrittenState::read(phrase, dialect.has(Memory));
        let side = || {
            let after = result.as_ref().filter(|result| !result.is_unknown()).map(state).transpose()?;
            let step = WrittenStep { before: state(&Phrase::made(before)?)?, after };
            Ok(WrittenSide { question, step, is_search: name.text() == "redex", has_result: result.is_some() })
        };
        Some(side())
    }

    fn read_value(workspace: &mut Workspace, phrase: &Phrase, _is_of_statement: bool) -> Result<Value> {
        workspace.value(phrase, &Environment::default())
    }

    fn outline_value(outline: &mut Outline<Self>, value: Value) -> TreeId {
        outline.term(Term::Value(value))
    }

    fn value_text(snapshot: &Snapshot, value: Value) -> String {
        snapshot.value_text(value, &ViewOptions { full_functions: true, ..ViewOptions::BRIEF })
    }

    fn visible_bindings<'a>(evaluator: &Evaluator<'a, Self>, _env: u32) -> Vec<(&'a str, Value)> {
        let program = evaluator.program;
        evaluator.table.bindings().map(|(x, v)| (&program[x], v)).collect()
    }

    /// The handout's big-step rules leave out the premises that keep the small-step ones apart.
    fn overlapping(rule: Rule, premises: &[Value]) -> Vec<Rule> {
        match (rule, premises) {
            (EvalPlusString1, [_, v2]) if v2.is_string() => vec![EvalPlusString2],
            (EvalInequalityNumber1, [_, v2]) if !v2.is_string() => vec![EvalInequalityNumber2],
            _ => Vec::new(),
        }
    }

    /// jsy3 does the arithmetic, since it has all the conversions.
    fn calculate(calculation: &Phrase, limits: Limits) -> Option<String> {
        const CONVERSIONS: &str =
            "const toNumber = v => v * 1; const toBoolean = v => !!v; const toString = v => '' + v;";
        const MOST_STEPS: u64 = 10_000;
        let sign = |token| match token {
            "¬" => "!",
            "×" | "·" => "*",
            "÷" => "/",
            "≤" => "<=",
            "≥" => ">=",
            "∧" => "&&",
            "∨" => "||",
            "==" => "===",
            other => other,
        };
        let tokens: Vec<&str> = calculation.tokens().map(sign).collect();
        let has_commas = !calculation.find(&[",", ";"]).is_empty();
        let source = Source::typed(format!("{CONVERSIONS} ({})", tokens.join(" ")));
        let limits = Limits { steps: MOST_STEPS, ..limits };
        let session = TermSession::<Self>::empty(Tables::new(&DIALECTS[0]));
        let mut machine = session.start(&Entry::program(source, limits)).ok().filter(|_| !has_commas)?;
        machine.finish(&mut RunContext::new(limits, &mut Silence)).ok()?;
        let tree = machine.tree(&[])?;
        let is_function = tree.whole().leaf == Some(Leaf::Abbreviation)
            || matches!(Construct::of(&tree, tree.root()), Construct::Function { .. });
        machine.written(&ViewOptions::EXACT, &[]).filter(|_| !is_function)
    }

    fn has_quality(workspace: &mut Workspace, subject: &Phrase, quality: &str) -> Option<bool> {
        if matches!(quality, "no function types" | "no function type" | "no functions") {
            let ty = Self::read_type(workspace, subject).ok()?;
            return Some(!workspace.program.tables.types.borrow().has_function(ty));
        }
        let test: fn(Value) -> bool = match quality {
            "function" => Value::is_function,
            "number" => Value::is_number,
            "string" => Value::is_string,
            "boolean" | "bool" => |v| matches!(v, Value::Bool(_)),
            "value" | "printed" => |_| true,
            _ => return None,
        };
        let unit = workspace.term(subject, &Environment::default().scope, Reading::RUNNABLE).ok()?;
        let is_prose = matches!(workspace.program[unit.root], Expr::Free(_));
        (!is_prose)
            .then(|| Self::value_of(&workspace.program, &mut workspace.store, unit.root, Ref::NIL).is_some_and(test))
    }
}

/// A type in which a function's parameters have no names, as in `number → bool`, as the parser takes it.
fn with_names(ty: &Phrase) -> String {
    let ty = ty.bare();
    let inner = |ty: &Phrase| with_stack(|| with_names(ty));
    let labelled = |item: &Phrase| match item.cut(&[":"]) {
        Some((name, ty)) => format!("{}: {}", name.text(), inner(&ty)),
        None => format!("_: {}", inner(item)),
    };
    if let Some((parameters, result)) = ty.cut(&["=>", "⇒", "->", "→"]) {
        let parameters = parameters.inside(&["("]).unwrap_or(parameters).split(&[","]);
        return format!("({}) => {}", parameters.iter().map(labelled).collect::<Vec<_>>().join(", "), inner(&result));
    }
    match ty.inside(&["{"]) {
        Some(fields) => {
            format!("{{ {} }}", fields.split(&[",", ";"]).iter().map(labelled).collect::<Vec<_>>().join("; "))
        }
        None => ty.text().to_owned(),
    }
}
