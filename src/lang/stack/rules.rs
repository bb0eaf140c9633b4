//! The rules' names and statements.

use self::vocabulary::*;
use super::syntax::Command;
use crate::semantics::Need::{self, Is, Not};
use crate::semantics::{Fit, Judgment, Rule, RuleEntry};

/// The words in which `:why not` compares a rule with a configuration.
pub mod vocabulary {
    pub const CONSTANT: &str = "a constant";
    pub const FUNCTION: &str = "a function";
    pub const PRINT: &str = "a print";
    pub const TEXT: &str = "a debug text";
    pub const NEGATION: &str = "a negation";
    pub const CONDITIONAL: &str = "a conditional";
    pub const LOOP: &str = "a loop";
    pub const VARIABLE: &str = "a name";
    pub const ASSIGNMENT: &str = "an assignment";
    pub const CALLING: &str = "a call";
    pub const RETURN: &str = "a `Return`";
    pub const BODY_END: &str = "the end of a function's body";

    pub const STACK: &str = "the stack";
    pub const TOP: &str = "the top of the stack";
    pub const SECOND: &str = "the value under the top";
    pub const NAME: &str = "the name";
    pub const COMMAND: &str = "the command";

    pub const EMPTY: &str = "empty";
    pub const ONE_DEEP: &str = "exactly one value deep";
    pub const TWO_DEEP: &str = "at least two values deep";
    pub const INTEGER: &str = "an integer";
    pub const ZERO: &str = "zero";
    pub const BOOLEAN: &str = "a boolean";
    pub const TRUE: &str = "`True`";
    pub const FALSE: &str = "`False`";
    pub const CLOSURE: &str = "a closure";
    pub const LOCAL: &str = "a closure that links to the top record";
    pub const VISIBLE: &str = "in scope";
    pub const IN_CALL: &str = "inside a call";
}

/// A command that takes two values, with its rule and its four error rules.
pub struct Operator {
    pub symbol: &'static str,
    /// What `:why not` calls it, as the one form that its rules fit.
    pub form: &'static [&'static str; 1],
    pub operands: &'static Operands,
    pub rule: Rule,
    pub err1: Rule,
    pub err2: Rule,
    pub err3: Rule,
    pub err4: Rule,
    /// The operation in mathematical notation.
    pub sign: &'static str,
    sentence: &'static str,
}

/// The kind of value that an operator takes.
pub struct Operands {
    pub plural: &'static str,
    set: char,
    right: &'static [Need],
    top_wrong: &'static [Need],
    second_wrong: &'static [Need],
}

macro_rules! operands {
    ($plural:literal, $set:literal, $kind:ident) => {
        Operands {
            plural: $plural,
            set: $set,
            right: &[Is(STACK, TWO_DEEP), Is(TOP, $kind), Is(SECOND, $kind)],
            top_wrong: &[Is(STACK, TWO_DEEP), Not(TOP, $kind)],
            second_wrong: &[Is(STACK, TWO_DEEP), Is(TOP, $kind), Not(SECOND, $kind)],
        }
    };
}

const INTEGERS: Operands = operands!("integers", 'ℤ', INTEGER);
const BOOLEANS: Operands = operands!("booleans", '𝔹', BOOLEAN);

macro_rules! operators {
    ($($constant:ident = $name:literal, $symbol:literal, $sign:literal, $form:literal, $operands:ident, $sentence:literal;)*) => {
        $(pub const $constant: Operator = Operator {
            symbol: $symbol,
            form: &[$form],
            operands: &$operands,
            rule: Rule($name),
            err1: Rule(concat!($name, "Err1")),
            err2: Rule(concat!($name, "Err2")),
            err3: Rule(concat!($name, "Err3")),
            err4: Rule(concat!($name, "Err4")),
            sign: $sign,
            sentence: $sentence,
        };)*
    };
}

operators! {
    ADD = "add", "+", "+", "an addition", INTEGERS, "`+` replaces the top two integers with their sum.";
    MUL = "mul", "*", "*", "a multiplication", INTEGERS, "`*` replaces the top two integers with their product.";
    DIV = "div", "/", "/", "a division", INTEGERS, "`/` divides the top integer by the one under it, rounding toward zero.";
    AND = "and", "&&", "∧", "a conjunction", BOOLEANS, "`&&` replaces the top two booleans with whether both are true.";
    OR = "or", "||", "∨", "a disjunction", BOOLEANS, "`||` replaces the top two booleans with whether either is true.";
    LT = "lt", "<", "<", "a less-than test", INTEGERS, "`<` asks whether the top integer is less than the one under it.";
    EQ = "eq", "=", "=", "an equality test", INTEGERS, "`=` asks whether the top two integers are the same.";
}

impl Operator {
    fn entries(&self) -> Vec<RuleEntry> {
        let Operands { set, right, top_wrong, second_wrong, .. } = *self.operands;
        let entry = |rule, premises: &[&String], stack: &str, after: &str, sentence, needs| RuleEntry {
            rule,
            judgment: Judgment::Step,
            premises: premises.iter().copied().cloned().collect(),
            conclusion: format!("⟨{stack}, E, T, {} P⟩ ⟶ {after}", self.symbol),
            sentence,
            fit: Fit { forms: self.form, needs },
        };
        let [x_in, y_in, x_out, y_out] = ["x ∈", "y ∈", "x ∉", "y ∉"].map(|claim| format!("{claim} {set}"));
        let (two, result) = ("x :: y :: S", format!("⟨(x {} y) :: S, E, T, P⟩", self.sign));
        let mut entries = if self.rule == DIV.rule {
            const NONZERO: &[Need] = &[Is(STACK, TWO_DEEP), Is(TOP, INTEGER), Is(SECOND, INTEGER), Not(SECOND, ZERO)];
            const BY_ZERO: &[Need] = &[Is(STACK, TWO_DEEP), Is(TOP, INTEGER), Is(SECOND, ZERO)];
            let sentence = "Dividing by zero panics, and the divisor is the value under the top.";
            vec![
                entry(self.rule, &[&x_in, &y_in, &"y ≠ 0".to_owned()], two, &result, self.sentence, NONZERO),
                entry(DIV_BY_ZERO, &[&x_in, &y_in, &"y = 0".to_owned()], two, "panic", sentence, BY_ZERO),
            ]
        } else {
            vec![entry(self.rule, &[&x_in, &y_in], two, &result, self.sentence, right)]
        };
        #[rustfmt::skip]
        entries.extend([
            entry(self.err1, &[&x_out], two, "panic", "The top value is of the wrong kind.", top_wrong),
            entry(self.err2, &[&x_in, &y_out], two, "panic", "The value under the top is of the wrong kind.", second_wrong),
            entry(self.err3, &[], "x :: ∅", "panic", "Two values are needed, and there is one.", &[Is(STACK, ONE_DEEP)]),
            entry(self.err4, &[], "∅", "panic", "Two values are needed, and there are none.", &[Is(STACK, EMPTY)]),
        ]);
        entries
    }
}

pub const DIV_BY_ZERO: Rule = Rule("divByZero");

/// Like the shared `rules!`, but a rule's name is a string, since `while` cannot name a constant.
macro_rules! table {
    ($table:ident: $($constant:ident = $name:literal: [$($premise:literal),*] $conclusion:literal, $sentence:literal,
        on $form:ident $needs:tt;)*) => {
        $(pub const $constant: Rule = Rule($name);)*

        fn $table() -> Vec<RuleEntry> {
            vec![$(RuleEntry {
                rule: $constant,
                judgment: Judgment::Step,
                premises: vec![$($premise.to_owned()),*],
                conclusion: $conclusion.to_owned(),
                sentence: $sentence,
                fit: Fit { forms: &[$form], needs: &$needs },
            }),*]
        }
    };
}

table! { pushing_and_printing:
    PUSH = "push": [] "⟨S, E, T, c P⟩ ⟶ ⟨c :: S, E, T, P⟩", "A constant goes on top of the stack.", on CONSTANT [];
    PUSH_FUN = "pushFun": [] "⟨S, E, T, : Q ; P⟩ ⟶ ⟨[|E| - 1, ∅, Q] :: S, E, T, P⟩",
        "A function becomes a closure that links to the top record and has captured nothing yet.", on FUNCTION [];
    TRACE = "trace": [] "⟨v :: S, E, T, . P⟩ ⟶ ⟨S, E, toString(v) :: T, P⟩",
        "`.` pops a value and prints it.", on PRINT [Not(STACK, EMPTY)];
    TRACE_ERR = "traceErr": [] "⟨∅, E, T, . P⟩ ⟶ panic", "There is nothing to print.", on PRINT [Is(STACK, EMPTY)];
    DEBUG = "debug": [] "⟨S, E, T, \"s\" P⟩ ⟶ ⟨S, E, s :: T, P⟩",
        "Text in quotes is printed, and the stack stays as it is.", on TEXT [];
}

table! { negation:
    NOT = "not": ["x ∈ 𝔹"] "⟨x :: S, E, T, ~ P⟩ ⟶ ⟨¬x :: S, E, T, P⟩",
        "`~` inverts the boolean on top.", on NEGATION [Not(STACK, EMPTY), Is(TOP, BOOLEAN)];
    NOT_ERR1 = "notErr1": ["x ∉ 𝔹"] "⟨x :: S, E, T, ~ P⟩ ⟶ panic",
        "Only a boolean can be inverted.", on NEGATION [Not(STACK, EMPTY), Not(TOP, BOOLEAN)];
    NOT_ERR2 = "notErr2": [] "⟨∅, E, T, ~ P⟩ ⟶ panic", "There is nothing to invert.", on NEGATION [Is(STACK, EMPTY)];
}

table! { control_and_names:
    IF_TRUE = "ifTrue": [] "⟨True :: S, E, T, ? Q₁ ; Q₂ ; P⟩ ⟶ ⟨S, E, T, Q₁ P⟩",
        "`?` pops `True` and goes on with its first branch.", on CONDITIONAL [Not(STACK, EMPTY), Is(TOP, TRUE)];
    IF_FALSE = "ifFalse": [] "⟨False :: S, E, T, ? Q₁ ; Q₂ ; P⟩ ⟶ ⟨S, E, T, Q₂ P⟩",
        "`?` pops `False` and goes on with its second branch.", on CONDITIONAL [Not(STACK, EMPTY), Is(TOP, FALSE)];
    IF_ERR1 = "ifErr1": ["x ∉ 𝔹"] "⟨x :: S, E, T, ? Q₁ ; Q₂ ; P⟩ ⟶ panic",
        "Only a boolean can choose a branch.", on CONDITIONAL [Not(STACK, EMPTY), Not(TOP, BOOLEAN)];
    IF_ERR2 = "ifErr2": [] "⟨∅, E, T, ? Q₁ ; Q₂ ; P⟩ ⟶ panic",
        "There is nothing to choose a branch by.", on CONDITIONAL [Is(STACK, EMPTY)];
    WHILE = "while": [] "⟨S, E, T, While C ; B ; P⟩ ⟶ ⟨S, E, T, C ? B While C ; B ; ; ; P⟩",
        "A loop unrolls once: its condition, then a choice between another round and going on.", on LOOP [];
    FETCH = "fetch": ["fetch(E, x) ≠ ⊥"] "⟨S, E, T, x P⟩ ⟶ ⟨fetch(E, x) :: S, E, T, P⟩",
        "A name pushes its value, found in the top record or along the links from it.", on VARIABLE [Is(NAME, VISIBLE)];
    FETCH_ERR1 = "fetchErr1": ["fetch(E, x) = ⊥"] "⟨S, E, T, x P⟩ ⟶ panic",
        "No record along the links binds the name.", on VARIABLE [Not(NAME, VISIBLE)];
    ASSIGN = "assign": [] "⟨v :: S, E, T, |> x P⟩ ⟶ ⟨S, update(E, x, v), T, P⟩",
        "`|> x` pops a value and binds it in the top record, or globally if there is none.", on ASSIGNMENT [Not(STACK, EMPTY)];
    ASSIGN_ERR = "assignErr": [] "⟨∅, E, T, |> x P⟩ ⟶ panic", "There is nothing to bind.", on ASSIGNMENT [Is(STACK, EMPTY)];
    CALL = "call": [] "⟨[i, B, Q] :: S, E, T, # P⟩ ⟶ ⟨S, [i, B, P] :: E, T, Q⟩",
        "`#` pops a closure and runs its body, under a new record that remembers the rest of the program.",
        on CALLING [Not(STACK, EMPTY), Is(TOP, CLOSURE)];
    CALL_ERR1 = "callErr1": ["x ∉ ℂ"] "⟨x :: S, E, T, # P⟩ ⟶ panic",
        "Only a closure can be called.", on CALLING [Not(STACK, EMPTY), Not(TOP, CLOSURE)];
    CALL_ERR2 = "callErr2": [] "⟨∅, E, T, # P⟩ ⟶ panic", "There is nothing to call.", on CALLING [Is(STACK, EMPTY)];
    RET1 = "ret1": ["i = |E|"] "⟨[i, B, Q] :: ∅, [j, L, R] :: E, T, Return P⟩ ⟶ ⟨[j, merge(B, L), Q] :: ∅, E, T, R⟩",
        "A closure that links to the departing record captures that record's bindings and takes over its link.",
        on RETURN [Is(COMMAND, IN_CALL), Is(STACK, ONE_DEEP), Is(TOP, LOCAL)];
    RET2 = "ret2": ["i ≠ |E|"] "⟨[i, B, Q] :: ∅, [j, L, R] :: E, T, Return P⟩ ⟶ ⟨[i, B, Q] :: ∅, E, T, R⟩",
        "A closure that links elsewhere is returned as it is.",
        on RETURN [Is(COMMAND, IN_CALL), Is(STACK, ONE_DEEP), Is(TOP, CLOSURE), Not(TOP, LOCAL)];
    RET3 = "ret3": ["x ∉ ℂ"] "⟨x :: ∅, [i, L, R] :: E, T, Return P⟩ ⟶ ⟨x :: ∅, E, T, R⟩",
        "`Return` hands an integer or a boolean back to the caller.",
        on RETURN [Is(COMMAND, IN_CALL), Is(STACK, ONE_DEEP), Not(TOP, CLOSURE)];
    RET4 = "ret4": [] "⟨∅, [i, L, R] :: E, T, Return P⟩ ⟶ ⟨∅, E, T, R⟩",
        "`Return` on an empty stack goes back to the caller with no value.", on RETURN [Is(COMMAND, IN_CALL), Is(STACK, EMPTY)];
    RET5 = "ret5": [] "⟨∅, [i, L, R] :: E, T, ε⟩ ⟶ ⟨∅, E, T, R⟩",
        "A body that runs out on an empty stack goes back to the caller.", on BODY_END [Is(STACK, EMPTY)];
    RET_ERR1 = "retErr1": [] "⟨x :: y :: S, [i, L, R] :: E, T, Return P⟩ ⟶ panic",
        "`Return` allows one value at most, counting those that the caller left.",
        on RETURN [Is(COMMAND, IN_CALL), Is(STACK, TWO_DEEP)];
    RET_ERR2 = "retErr2": [] "⟨x :: S, [i, L, R] :: E, T, ε⟩ ⟶ panic",
        "A body may not run out while the stack holds a value.", on BODY_END [Not(STACK, EMPTY)];
    RET_ERR3 = "retErr3": [] "⟨S, global, T, Return P⟩ ⟶ panic",
        "Outside a call there is nowhere to return to.", on RETURN [Not(COMMAND, IN_CALL)];
}

/// Every rule, in the handout's order.
pub fn entries() -> Vec<RuleEntry> {
    let operators = |operators: &[Operator]| operators.iter().flat_map(Operator::entries).collect();
    [
        pushing_and_printing(),
        operators(&[ADD, MUL, DIV, AND, OR]),
        negation(),
        operators(&[LT, EQ]),
        control_and_names(),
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
