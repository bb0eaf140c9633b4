//! What a panic says: which command, what it needed, and what was there.

use super::configuration::Miss;
use super::inspect::{QUOTED, Snapshot};
use super::other_projects::resemblance;
use super::rules::{self, Operator};
use super::syntax::{Command, Symbol};
use super::value::Value;
use crate::semantics::words::{counted, quoted, suggestion};
use crate::semantics::{Diagnostic, Fault, Rule};

const SHARED_STACK: &str = "caller and callee share one stack, so what the caller left there counts too; \
    bind such values with `|> name` before the call";

/// A message and its hints.
type Complaint = (String, Vec<String>);

/// The error for the step by `rule` from `snapshot`.
#[cold]
pub fn diagnose(snapshot: Snapshot, rule: Rule) -> Diagnostic {
    let stack = &snapshot.configuration.stack;
    let needs = |what: &str| {
        let found = stack.last().map_or("the stack is empty".to_owned(), |&top| format!("found {}", described(top)));
        format!("{} needs {what} on top of the stack, but {found}", quoted(&head_as_written(snapshot)))
    };
    let (message, hints) = match (snapshot.command(), rules::operator(snapshot.command())) {
        (_, Some(operator)) => bad_operands(snapshot, operator, rule),
        (Command::Fetch(name), _) => missing(snapshot, name),
        (Command::Not | Command::If { .. }, _) => (needs("a boolean"), Vec::new()),
        (Command::Call, _) => {
            (needs("a closure"), vec!["push the arguments first and the function last: `3 f #`".into()])
        }
        (Command::Return, _) if rule == rules::RET_ERR3 => {
            ("`Return` is outside any call".to_owned(), vec!["it belongs in a function's body, `: … Return ;`".into()])
        }
        (Command::Return, _) => (
            format!(
                "`Return` allows at most one value on the stack, but there are {}",
                snapshot.configuration.height()
            ),
            vec![SHARED_STACK.to_owned()],
        ),
        (Command::End, _) => (
            format!(
                "the function ended without `Return`, but the stack still holds {}",
                counted(snapshot.configuration.height(), "value")
            ),
            vec!["to hand one value back, end the body with `Return`".to_owned(), SHARED_STACK.to_owned()],
        ),
        _ => (needs("a value"), Vec::new()),
    };
    let shows_stack = !stack.is_empty() && ![rules::FETCH_ERR1, rules::RET_ERR3].contains(&rule);
    let contents =
        shows_stack.then(|| format!("the stack, top first, was {}", snapshot.text(QUOTED, |printer| printer.stack())));
    let error = Diagnostic::new(Fault::Runtime, message).by(rule).hints(contents).hints(hints);
    snapshot.place().into_iter().fold(error, Diagnostic::at)
}

/// The `?` that a loop unrolls to is nowhere in the source, so the loop takes the blame.
fn head_as_written(snapshot: Snapshot) -> String {
    match (snapshot.command(), snapshot.place()) {
        (Command::If { .. }, Some(place)) => place.source.text[place.span].to_owned(),
        _ => snapshot.head(),
    }
}

fn described(value: Value) -> String {
    match value {
        Value::Integer(_) => format!("the integer {value}"),
        Value::Boolean(_) => format!("the boolean {value}"),
        Value::Closure(_) => "a closure".to_owned(),
    }
}

fn bad_operands(snapshot: Snapshot, operator: &Operator, rule: Rule) -> Complaint {
    let stack = &snapshot.configuration.stack[..];
    let found = match *stack {
        [.., x] if rule == rules::DIV_BY_ZERO => {
            let hint = "the top of the stack is divided by the value under it: `2 6 /` is 3";
            return (format!("`/` cannot divide {x} by zero"), vec![hint.to_owned()]);
        }
        [.., _, x] if rule == operator.errors[0] => format!("the top of the stack is {}", described(x)),
        [.., y, _] => format!("the value under the top is {}", described(y)),
        [_] => "the stack holds only one value".to_owned(),
        [] => "the stack is empty".to_owned(),
    };
    let hint = match stack {
        [] | [_] => Some(format!("an operator comes after its operands: `b a {}`", operator.symbol)),
        [.., Value::Closure(_)] | [.., Value::Closure(_), _] => {
            Some("a function runs only when `#` calls it".to_owned())
        }
        _ => None,
    };
    (format!("`{}` needs two {}, but {found}", operator.symbol, operator.operands.plural), Vec::from_iter(hint))
}

fn missing(snapshot: Snapshot, symbol: Symbol) -> Complaint {
    let Snapshot { code, configuration, .. } = snapshot;
    let name = code.name(symbol);
    if let Err(Miss::StaleLink { position }) = configuration.look_up(symbol) {
        let link = configuration.records[position - 1].link;
        let message = format!(
            "{} cannot be fetched: record {position} has a stale link, to position {link}, which is not below it",
            quoted(name)
        );
        let hint = "the running closure was made by a call that has since returned; a closure captures its \
            variables only if that call returns it directly, and not inside another closure";
        return (message, vec![hint.to_owned()]);
    }
    let binds_it = |&position: &usize| configuration.locals(position).iter().any(|binding| binding.0 == symbol);
    let hint = match ((1..=configuration.records.len()).rev().find(binds_it), name) {
        (Some(position), _) => Some(format!(
            "record {position} binds it, but a function sees the names around its definition, not its caller's"
        )),
        (None, "true" | "false" | "while" | "return") => {
            Some(format!("the keyword has a capital: `{}{}`", name[..1].to_uppercase(), &name[1..]))
        }
        (None, "if" | "then" | "else") => Some("a conditional is written `condition ? then ; else ;`".to_owned()),
        (None, "def") => Some("a function is written `: body ; |> name`".to_owned()),
        (None, "dup" | "swap" | "drop" | "pop") => {
            Some("rearrange the stack with names: `|> a a a` copies the top, and `|> a |> b a b` swaps".to_owned())
        }
        (None, _) => suggestion(name, snapshot.visible().into_iter().map(|binding| code.name(binding.0))),
    };
    let is_foreign = matches!(name, "push" | "dup" | "swap" | "drop");
    let other_project = snapshot.place().filter(|_| is_foreign).and_then(|place| resemblance(&place.source.text));
    (format!("{} is not bound", quoted(name)), hint.into_iter().chain(other_project.map(str::to_owned)).collect())
}
