//! The rules' names and statements.

use super::syntax::Command;
use super::vocabulary::*;
use crate::semantics::Need::{self, Is, Not};
use crate::semantics::RuleKind::{self, Do};
use crate::semantics::{JudgmentKind, Premise, Rule, RuleEntry, Statement, TermKind, rules};

/// A command that takes two values, with its rule and its four error rules.
pub struct Operator {
    pub symbol: &'static str,
    /// The operation in mathematical notation.
    pub sign: &'static str,
    pub kind: TermKind,
    pub operands: Operands,
    pub rule: Rule,
    pub errors: [Rule; 4],
    sentence: &'static str,
}

/// The kind of value that an operator takes.
pub struct Operands {
    pub plural: &'static str,
    set: char,
    quality: &'static str,
}

const INTEGERS: Operands = Operands { plural: "integers", set: 'ℤ', quality: INTEGER };
const BOOLEANS: Operands = Operands { plural: "booleans", set: '𝔹', quality: BOOLEAN };

macro_rules! operator {
    ($name:literal, $symbol:literal, $sign:literal, $kind:literal, $operands:ident, $sentence:literal) => {
        Operator {
            symbol: $symbol,
            sign: $sign,
            kind: kind($kind),
            operands: $operands,
            rule: Rule::named($name),
            errors: [
                Rule::named(concat!($name, "Err1")),
                Rule::named(concat!($name, "Err2")),
                Rule::named(concat!($name, "Err3")),
                Rule::named(concat!($name, "Err4")),
            ],
            sentence: $sentence,
        }
    };
}

pub const ADD: Operator =
    operator!("add", "+", "+", "an addition", INTEGERS, "`+` replaces the top two integers with their sum.");
pub const MUL: Operator =
    operator!("mul", "*", "*", "a multiplication", INTEGERS, "`*` replaces the top two integers with their product.");
pub const DIV: Operator = operator!(
    "div",
    "/",
    "/",
    "a division",
    INTEGERS,
    "`/` divides the top integer by the one under it, rounding toward zero."
);
pub const AND: Operator = operator!(
    "and",
    "&&",
    "∧",
    "a conjunction",
    BOOLEANS,
    "`&&` replaces the top two booleans with whether both are true."
);
pub const OR: Operator = operator!(
    "or",
    "||",
    "∨",
    "a disjunction",
    BOOLEANS,
    "`||` replaces the top two booleans with whether either is true."
);
pub const LT: Operator = operator!(
    "lt",
    "<",
    "<",
    "a less-than test",
    INTEGERS,
    "`<` asks whether the top integer is less than the one under it."
);
pub const EQ: Operator =
    operator!("eq", "=", "=", "an equality test", INTEGERS, "`=` asks whether the top two integers are the same.");

const PANICS: RuleKind = RuleKind::Raise("panic");

pub const DIV_BY_ZERO: Rule = Rule::named("divByZero");

impl Operator {
    fn entries(&self) -> Vec<RuleEntry> {
        let entry = |rule, tests: &[&(String, [Need; 1])], stack: &str, after: &str, sentence| {
            let premises: Vec<Premise> =
                tests.iter().map(|(text, needs)| Premise { text, after: None, needs }).collect();
            let (conclusion, kinds) = (&format!("⟨‹{stack}›, E, T, {} P⟩", self.symbol), &[self.kind]);
            entry(&Statement {
                rule,
                kind: if rule == self.rule { Do } else { PANICS },
                scope: (),
                premises: &premises,
                conclusion,
                after: Some(after),
                memory: None,
                kinds,
                sentence,
            })
        };
        let Operands { set, quality, .. } = self.operands;
        let [(x_in, x_out), (y_in, y_out)] = [("x", TOP), ("y", SECOND)].map(|(name, role)| {
            ((format!("{name} ∈ {set}"), [Is(role, quality)]), (format!("{name} ∉ {set}"), [Not(role, quality)]))
        });
        let (two, result) = ("x :: y :: S", format!("⟨(x {} y) :: S, E, T, P⟩", self.sign));
        let mut entries = if self.rule == DIV.rule {
            let (nonzero, zero) = (("y ≠ 0".to_owned(), [Not(SECOND, ZERO)]), ("y = 0".to_owned(), [Is(SECOND, ZERO)]));
            let sentence = "Dividing by zero panics, and the divisor is the value under the top.";
            vec![
                entry(self.rule, &[&x_in, &y_in, &nonzero], two, &result, self.sentence),
                entry(DIV_BY_ZERO, &[&x_in, &y_in, &zero], two, "panic", sentence),
            ]
        } else {
            vec![entry(self.rule, &[&x_in, &y_in], two, &result, self.sentence)]
        };
        let [err1, err2, err3, err4] = self.errors;
        entries.extend([
            entry(err1, &[&x_out], two, "panic", "The top value is of the wrong kind."),
            entry(err2, &[&x_in, &y_out], two, "panic", "The value under the top is of the wrong kind."),
            entry(err3, &[], "x :: ∅", "panic", "Two values are needed, and there is one."),
            entry(err4, &[], "∅", "panic", "Two values are needed, and there are none."),
        ]);
        entries
    }
}

rules! { PUSHING_AND_PRINTING: ();
    PUSH = "push" @(): [] "⟨‹S›, ‹E›, T, c P⟩" => "⟨c :: S, E, T, P⟩" on [CONSTANT],
        "A constant goes on top of the stack.";
    PUSH_FUN = "pushFun" @(): [] "⟨‹S›, ‹E›, T, : Q ; P⟩" => "⟨[|E| - 1, ∅, Q] :: S, E, T, P⟩" on [FUNCTION],
        "A function becomes a closure that links to the top record and has captured nothing yet.";
    TRACE = "trace" @(): [] "⟨‹v :: S›, ‹E›, T, . P⟩" => "⟨S, E, toString(v) :: T, P⟩" on [PRINT],
        "`.` pops a value and prints it.";
    TRACE_ERR = "traceErr" @() as PANICS: [] "⟨‹∅›, ‹E›, T, . P⟩" => "panic" on [PRINT],
        "There is nothing to print.";
    DEBUG = "debug" @(): [] "⟨‹S›, ‹E›, T, \"s\" P⟩" => "⟨S, E, s :: T, P⟩" on [TEXT],
        "Text in quotes is printed, and the stack stays as it is.";
}

rules! { NEGATING: ();
    NOT = "not" @(): ["x ∈ 𝔹" if [Is(TOP, BOOLEAN)]] "⟨‹x :: S›, ‹E›, T, ~ P⟩" => "⟨¬x :: S, E, T, P⟩" on [NEGATION],
        "`~` inverts the boolean on top.";
    NOT_ERR1 = "notErr1" @() as PANICS: ["x ∉ 𝔹" if [Not(TOP, BOOLEAN)]] "⟨‹x :: S›, ‹E›, T, ~ P⟩" => "panic" on [NEGATION],
        "Only a boolean can be inverted.";
    NOT_ERR2 = "notErr2" @() as PANICS: [] "⟨‹∅›, ‹E›, T, ~ P⟩" => "panic" on [NEGATION],
        "There is nothing to invert.";
}

rules! { CONTROL_AND_NAMES: ();
    IF_TRUE = "ifTrue" @(): [] "⟨‹True :: S›, ‹E›, T, ? Q₁ ; Q₂ ; P⟩" => "⟨S, E, T, Q₁ P⟩" on [CONDITIONAL],
        "`?` pops `True` and goes on with its first branch.";
    IF_FALSE = "ifFalse" @(): [] "⟨‹False :: S›, ‹E›, T, ? Q₁ ; Q₂ ; P⟩" => "⟨S, E, T, Q₂ P⟩" on [CONDITIONAL],
        "`?` pops `False` and goes on with its second branch.";
    IF_ERR1 = "ifErr1" @() as PANICS: ["x ∉ 𝔹" if [Not(TOP, BOOLEAN)]]
        "⟨‹x :: S›, ‹E›, T, ? Q₁ ; Q₂ ; P⟩" => "panic" on [CONDITIONAL],
        "Only a boolean can choose a branch.";
    IF_ERR2 = "ifErr2" @() as PANICS: [] "⟨‹∅›, ‹E›, T, ? Q₁ ; Q₂ ; P⟩" => "panic" on [CONDITIONAL],
        "There is nothing to choose a branch by.";
    WHILE = "while" @(): [] "⟨‹S›, ‹E›, T, While C ; B ; P⟩" => "⟨S, E, T, C ? B While C ; B ; ; ; P⟩" on [LOOP],
        "A loop unrolls once: its condition, then a choice between another round and going on.";
    FETCH = "fetch" @(): ["fetch(E, x) ≠ ⊥" if [Is(NAME, VISIBLE)]]
        "⟨‹S›, ‹E›, T, x P⟩" => "⟨fetch(E, x) :: S, E, T, P⟩" on [VARIABLE],
        "A name pushes its value, found in the top record or along the links from it.";
    FETCH_ERR1 = "fetchErr1" @() as PANICS: ["fetch(E, x) = ⊥" if [Not(NAME, VISIBLE)]]
        "⟨‹S›, ‹E›, T, x P⟩" => "panic" on [VARIABLE],
        "No record along the links binds the name.";
    ASSIGN = "assign" @(): [] "⟨‹v :: S›, ‹E›, T, |> x P⟩" => "⟨S, update(E, x, v), T, P⟩" on [ASSIGNMENT],
        "`|> x` pops a value and binds it in the top record, or globally if there is none.";
    ASSIGN_ERR = "assignErr" @() as PANICS: [] "⟨‹∅›, ‹E›, T, |> x P⟩" => "panic" on [ASSIGNMENT],
        "There is nothing to bind.";
    CALL = "call" @(): [] "⟨‹[i, B, Q] :: S›, ‹E›, T, # P⟩" => "⟨S, [i, B, P] :: E, T, Q⟩" on [CALLING],
        "`#` pops a closure and runs its body, under a new record that remembers the rest of the program.";
    CALL_ERR1 = "callErr1" @() as PANICS: ["x ∉ ℂ" if [Not(TOP, CLOSURE)]] "⟨‹x :: S›, ‹E›, T, # P⟩" => "panic" on [CALLING],
        "Only a closure can be called.";
    CALL_ERR2 = "callErr2" @() as PANICS: [] "⟨‹∅›, ‹E›, T, # P⟩" => "panic" on [CALLING],
        "There is nothing to call.";
    RET1 = "ret1" @(): ["i = |E|" if [Is(TOP, LOCAL)]]
        "⟨‹[i, B, Q] :: ∅›, ‹[j, L, R] :: E›, T, Return P⟩" => "⟨[j, merge(B, L), Q] :: ∅, E, T, R⟩" on [RETURN],
        "A closure that links to the departing record captures that record's bindings and takes over its link.";
    RET2 = "ret2" @(): ["i ≠ |E|" if [Not(TOP, LOCAL)]]
        "⟨‹[i, B, Q] :: ∅›, ‹[j, L, R] :: E›, T, Return P⟩" => "⟨[i, B, Q] :: ∅, E, T, R⟩" on [RETURN],
        "A closure that links elsewhere is returned as it is.";
    RET3 = "ret3" @(): ["x ∉ ℂ" if [Not(TOP, CLOSURE)]]
        "⟨‹x :: ∅›, ‹[i, L, R] :: E›, T, Return P⟩" => "⟨x :: ∅, E, T, R⟩" on [RETURN],
        "`Return` hands an integer or a boolean back to the caller.";
    RET4 = "ret4" @(): [] "⟨‹∅›, ‹[i, L, R] :: E›, T, Return P⟩" => "⟨∅, E, T, R⟩" on [RETURN],
        "`Return` on an empty stack goes back to the caller with no value.";
    RET5 = "ret5" @(): [] "⟨‹∅›, ‹[i, L, R] :: E›, T, ε⟩" => "⟨∅, E, T, R⟩" on [BODY_END],
        "A body that runs out on an empty stack goes back to the caller.";
    RET_ERR1 = "retErr1" @() as PANICS: [] "⟨‹x :: y :: S›, ‹[i, L, R] :: E›, T, Return P⟩" => "panic" on [RETURN],
        "`Return` allows one value at most, counting those that the caller left.";
    RET_ERR2 = "retErr2" @() as PANICS: [] "⟨‹x :: S›, ‹[i, L, R] :: E›, T, ε⟩" => "panic" on [BODY_END],
        "A body may not run out while the stack holds a value.";
    RET_ERR3 = "retErr3" @() as PANICS: [] "⟨‹S›, ‹global›, T, Return P⟩" => "panic" on [RETURN],
        "Outside a call there is nowhere to return to.";
}

fn entry(statement: &Statement<()>) -> RuleEntry {
    statement.entry(JudgmentKind::Step, &NOTATION, false)
}

/// Every rule, in the handout's order.
pub fn entries() -> Vec<RuleEntry> {
    let table = |statements: &[Statement<()>]| statements.iter().map(entry).collect::<Vec<_>>();
    let operators = |operators: &[Operator]| operators.iter().flat_map(Operator::entries).collect();
    [
        table(PUSHING_AND_PRINTING),
        operators(&[ADD, MUL, DIV, AND, OR]),
        table(NEGATING),
        operators(&[LT, EQ]),
        table(CONTROL_AND_NAMES),
    ]
    .concat()
}

/// The operator that `command` is, if it takes two values.
pub fn operator(command: Command) -> Option<&'static Operator> {
    Some(match command {
        Command::Add => &ADD,
        Command::Multiply => &MUL,
        Command::Divide => &DIV,
        Command::And => &AND,
        Command::Or => &OR,
        Command::Less => &LT,
        Command::Equal => &EQ,
        _ => return None,
    })
}

/// The handout calls the errors of `?` by the names of those of `~`.
pub fn handouts_name(rule: Rule) -> Option<Rule> {
    [(IF_ERR1, NOT_ERR1), (IF_ERR2, NOT_ERR2)].into_iter().find(|&(own, _)| own == rule).map(|(_, name)| name)
}
