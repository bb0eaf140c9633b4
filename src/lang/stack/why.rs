//! The next step's derivation, and the facts that `:why not` tries other rules against.

use super::inspect::{QUOTED, Snapshot};
use super::syntax::Command;
use super::value::Value;
use super::vocabulary::*;
use super::{panics, rules};
use crate::semantics::{Candidate, Condition, Explanation, Limits, Operand, Reduction, Rule, RunContext, TermKind};

pub fn explain(before: Snapshot, limits: &Limits) -> Explanation {
    let written = |snapshot: Snapshot, printed: &[String]| {
        snapshot.text(QUOTED, |printer| printer.configuration(printed, "T", snapshot.program))
    };
    let (mut configuration, mut printed) = (before.configuration.clone(), Vec::new());
    let step = configuration.step(before.code, before.program, &mut RunContext::new(*limits, &mut printed));
    let (rule, after, conditions) = match step {
        Ok((rule, program)) => {
            let after = Snapshot { configuration: &configuration, program, ..before };
            (rule, written(after, &printed), conditions(before, rule, after))
        }
        Err(rule) => (rule, "panic".to_owned(), vec![panics::diagnose(before, rule).message.clone()]),
    };
    let reductions = vec![Reduction { rule, before: written(before, &[]).into(), after: after.into() }];
    Explanation { reductions, omitted: 0, conditions: conditions.into_iter().map(Condition::Fact).collect() }
}

fn conditions(before: Snapshot, rule: Rule, after: Snapshot) -> Vec<String> {
    let result = after.configuration.stack.last().map_or(String::new(), |&top| after.value_text(top, QUOTED));
    let height = before.configuration.records.len();
    match (before.command(), &before.configuration.stack[..], rules::operator(before.command())) {
        (_, [.., y, x], Some(operator)) => {
            let divisor = (rule == rules::DIV.rule).then(|| format!("{y} ≠ 0"));
            divisor.into_iter().chain([format!("({x} {} {y}) = {result}", operator.sign)]).collect()
        }
        (Command::Not, [.., x], _) => vec![format!("¬{x} = {result}")],
        (Command::Function { .. }, ..) => vec![format!("|E| - 1 = {height}")],
        (Command::Fetch(_), ..) => vec![format!("fetch(E, {}) = {result}", before.head())],
        (Command::Return, [Value::Closure(closure)], _) => {
            vec![format!("i = {} {} |E| = {height}", closure.link, if rule == rules::RET1 { "and" } else { "but" })]
        }
        (Command::Return, [x], _) => vec![format!("{x} ∉ ℂ")],
        _ => Vec::new(),
    }
}

fn form(command: Command) -> TermKind {
    match command {
        Command::Integer(_) | Command::Boolean(_) => CONSTANT,
        Command::Function { .. } => FUNCTION,
        Command::Trace => PRINT,
        Command::Debug => TEXT,
        Command::Not => NEGATION,
        Command::If { .. } => CONDITIONAL,
        Command::While { .. } => LOOP,
        Command::Fetch(_) => VARIABLE,
        Command::Assign(_) => ASSIGNMENT,
        Command::Call => CALLING,
        Command::Return => RETURN,
        binary => rules::operator(binary).map_or(BODY_END, |operator| operator.kind),
    }
}

pub fn candidate(snapshot: Snapshot) -> Candidate {
    let Snapshot { configuration, program, .. } = snapshot;
    let qualities = |value: Value| match value {
        Value::Integer(0) => vec![INTEGER, ZERO],
        Value::Integer(_) => vec![INTEGER],
        Value::Boolean(_) => vec![BOOLEAN],
        Value::Closure(closure) if configuration.is_local(closure) => vec![CLOSURE, LOCAL],
        Value::Closure(_) => vec![CLOSURE],
    };
    let mut shape = vec![[EMPTY, ONE_DEEP, TWO_DEEP][configuration.stack.len().min(2)]];
    shape.extend_from_slice(match configuration.stack[..] {
        [] => &[],
        [Value::Closure(_)] => &[NOT_EMPTY, UNDER_CLOSURE, LONE_CLOSURE],
        [.., Value::Closure(_)] => &[NOT_EMPTY, UNDER_CLOSURE],
        [.., Value::Boolean(true)] => &[NOT_EMPTY, UNDER_TRUE],
        [.., Value::Boolean(false)] => &[NOT_EMPTY, UNDER_FALSE],
        [.., Value::Integer(_)] => &[NOT_EMPTY],
    });
    let records = if configuration.is_in_call() { IN_CALL } else { GLOBAL };
    let mut operands = vec![
        Operand::new(STACK, snapshot.text(QUOTED, |printer| printer.stack()), shape),
        Operand::new(ENVIRONMENT, snapshot.text(QUOTED, |printer| printer.environment()), vec![records]),
    ];
    for (role, &value) in [TOP, SECOND].into_iter().zip(configuration.stack.iter().rev()) {
        operands.push(Operand::new(role, snapshot.value_text(value, QUOTED), qualities(value)));
    }
    if let Command::Fetch(name) = snapshot.command() {
        let visible = configuration.look_up(name).is_ok().then_some(VISIBLE);
        operands.push(Operand::new(NAME, snapshot.head(), Vec::from_iter(visible)));
    }
    let text = match snapshot.command() {
        Command::End => snapshot.head(),
        _ => snapshot.text(QUOTED, |printer| printer.commands(program, snapshot.code[program].next)),
    };
    Candidate { form: form(snapshot.command()).name, text, operands }
}
