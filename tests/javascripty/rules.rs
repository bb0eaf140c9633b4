//! Every rule in the rule book fires, and nothing fires that is not in it.

use std::collections::BTreeSet;

use serde_json::Value;
use steplab::Stepper;

use crate::common::steplab;
use crate::{DIALECTS, repl};

/// A rule, and a program that needs it.
type Witnesses = &'static [(&'static str, &'static str)];

const EVERY_LEVEL: Witnesses = &[
    ("DoNeg", "-1"),
    ("DoNot", "!true"),
    ("DoSeq", "1, 2"),
    ("DoArith", "6 / 3"),
    ("DoInequalityString", "'a' < 'b'"),
    ("DoEquality", "1 !== 2"),
    ("DoAndTrue", "true && false"),
    ("DoAndFalse", "false && true"),
    ("DoOrTrue", "true || false"),
    ("DoOrFalse", "false || true"),
    ("DoPrint", "console.log(undefined)"),
    ("DoIfTrue", "true ? 1 : 2"),
    ("DoIfFalse", "false ? 1 : 2"),
    ("SearchUnary", "!!true"),
    ("SearchBinary1", "1 * 2 - 3"),
    ("SearchPrint", "console.log(1 * 2)"),
    ("SearchIf", "1 < 2 ? 3 : 4"),
];

const JSY3: Witnesses = &[
    ("DoPlusNumber", "true + 1"),
    ("DoPlusString1", "'a' + 1"),
    ("DoPlusString2", "1 + 'a'"),
    ("DoInequalityNumber1", "1 < '2'"),
    ("DoInequalityNumber2", "'1' < 2"),
    ("SearchBinaryArith2", "1 + 2 * 3"),
    ("SearchEquality2", "1 === 2 * 3"),
    ("TypeErrorEquality1", "(x => x) === 1"),
    ("TypeErrorEquality2", "1 === (x => x)"),
];

const TYPED: Witnesses = &[
    ("DoCall", "(function (): number { return 1 })()"),
    ("DoGetField", "({ a: 1 }).a"),
    ("DoCall", "((x: number, y: bool) => x)(1, true)"),
    ("DoCallRec", "(function f(x: number): number { return x })(1)"),
    ("SearchCall1", "(() => () => 1)()()"),
    ("SearchObject", "({ a: 1, b: 1 + 1 })"),
    ("SearchGetField", "({ a: 1 + 1 }).a"),
];

const JSY5: Witnesses = &[
    ("DoConst", "const x = 1; x"),
    ("SearchDecl", "var x = 1 + 2; 0"),
    ("DoVar", "var x = 1; 0"),
    ("DoCallName", "((name x: number) => x)(1 + 2)"),
    ("DoCallVar", "(function (var x: number): number { return x })(1)"),
    ("DoCallRef", "var y = 1; ((ref x: number) => x)(y)"),
    ("DoCallRecName", "(function f(name x: number): number { return x })(1)"),
    ("DoCallRecVar", "(function f(var x: number): number { return x })(1)"),
    ("DoCallRecRef", "var y = 1; (function f(ref x: number): number { return x })(y)"),
    ("SearchCallVar", "((var x: number) => x)(1 + 2)"),
    ("SearchCallRef", "((ref x: number) => x)({ a: 1 }.a)"),
];

const UNTYPED: Witnesses = &[
    ("DoCall", "(x => x)(1)"),
    ("DoCallRec", "(function f(x) { return x })(1)"),
    ("SearchCall1", "(x => y => x)(1)(2)"),
    ("SearchCall2", "(x => x)(1 + 2)"),
    ("TypeErrorCall", "1(2)"),
    ("PropagateUnary", "-1(2)"),
    ("PropagateBinary1", "1(2) + 3"),
    ("PropagateBinary2", "3 + 1(2)"),
    ("PropagatePrint", "console.log(1(2))"),
    ("PropagateIf", "1(2) ? 3 : 4"),
    ("PropagateConst", "const x = 1(2); x"),
    ("PropagateCall1", "1(2)(3)"),
    ("PropagateCall2", "(x => x)(1(2))"),
];

const UNCONVERTING: Witnesses =
    &[("DoPlusString", "'a' + 'b'"), ("DoInequalityNumber", "1 <= 2"), ("SearchBinary2", "1 + 2 * 3")];

const MEMORY: Witnesses = &[
    ("DoDeref", "var x = 1; x"),
    ("DoAssignVar", "var x = 1; x = 2"),
    ("DoObject", "({})"),
    ("DoAssignField", "({ a: 1 }).a = 2"),
    ("SearchAssign1", "var o = { a: 1 }; o.a = 2"),
    ("SearchAssign2", "var x = 1; x = 1 + 2"),
];

const CASTS: Witnesses = &[
    ("DoCast", "<number>1"),
    ("DoCastNull", "<{ a: number }>null"),
    ("DoCastObj", "interface T { a: number } <{ a: number }><T>{ a: 1, b: 2 }"),
    ("TypeErrorCastObj", "<{ a: number; b: number }>{ a: 1 }"),
    ("NullErrorGetField", "(<{ a: number }>null).a"),
    ("NullErrorAssignField", "(<{ a: number }>null).a = 1"),
];

const ONLY_CONST: Witnesses = &[("DoConst", "const x = 1; x"), ("SearchConst", "const x = 1 + 2; x")];

const ARGUMENTS: Witnesses = &[("SearchCall2", "((x: number) => x)(1 + 2)")];

const MODES: Witnesses = &[("DoDecl", "name x = 1 + 2; x"), ("SearchDecl", "const x = 1 + 2; x")];

const JSY5_2016: Witnesses = &[("SearchCall2", "((x: name bool, y: ref number) => y)(!true, { a: 1 }.a)")];

const JSY3_2024: Witnesses = &[
    ("TypeErrorNeg", "-'1'"),
    ("TypeErrorArith1", "'a' * 1"),
    ("TypeErrorArith2", "1 + true"),
    ("TypeErrorPlusString1", "true + 'a'"),
    ("TypeErrorPlusString2", "'a' + 1"),
    ("TypeErrorInequalityNumber1", "true < 1"),
    ("TypeErrorInequalityNumber2", "1 < 'a'"),
    ("TypeErrorInequalityString1", "undefined < 'a'"),
    ("TypeErrorInequalityString2", "'a' < 1"),
];

const JSY5_2024: Witnesses = &[
    ("DoConstDecl", "const x = 1; x"),
    ("DoVarDecl", "var x = 1; 0"),
    ("DoRefDecl", "var x = 1; ((y: ref number) => y)(x)"),
    ("SearchConstDecl", "const x = 1 + 2; x"),
    ("SearchVarDecl", "var x = 1 + 2; x"),
    ("SearchRefDecl", "ref x = { a: 1 }.a; x"),
];

fn witnesses(dialect: &str) -> Vec<(&'static str, &'static str)> {
    let own: &[Witnesses] = match dialect {
        "jsy3" => &[UNTYPED, ONLY_CONST, JSY3],
        "jsy4" | "jsy4-2024" => &[UNCONVERTING, TYPED, ARGUMENTS, ONLY_CONST],
        "jsy5" => &[UNCONVERTING, TYPED, ARGUMENTS, MEMORY, CASTS, JSY5],
        "jsy4-2016" => &[UNCONVERTING, TYPED, ARGUMENTS, MODES],
        "jsy5-2016" => &[UNCONVERTING, TYPED, MODES, MEMORY, CASTS, JSY5_2016],
        "jsy3-2024" => &[UNCONVERTING, UNTYPED, ONLY_CONST, JSY3_2024],
        _ => &[UNCONVERTING, TYPED, MEMORY, JSY5_2024],
    };
    [EVERY_LEVEL, &own.concat()].concat()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn rule_book(dialect: &str, judgments: &[&str]) -> BTreeSet<String> {
    let entries = steplab(&["rules", "--lang", dialect, "--json"], "").json();
    let wanted = entries.iter().filter(|entry| judgments.iter().any(|judgment| entry["judgment"] == *judgment));
    wanted.map(|entry| text(&entry["rule"])).collect()
}

fn derived(dialect: &str, program: &str) -> Vec<String> {
    fn rules_in(derivation: &Value) -> Vec<String> {
        let premises = derivation["premises"].as_array().unwrap().iter().flat_map(rules_in);
        premises.chain([text(&derivation["rule"])]).collect()
    }
    rules_in(&steplab(&["derive", "--json", "--lang", dialect, "-"], program).result())
}

#[test]
fn every_small_step_rule_fires() {
    for dialect in DIALECTS.split(' ') {
        let book = rule_book(dialect, &["step"]);
        for (rule, program) in witnesses(dialect) {
            let mut stepper = Stepper::new(dialect, program).unwrap();
            let steps = std::iter::from_fn(|| stepper.step().ok().flatten());
            let fired: BTreeSet<String> = steps.flat_map(|step| step.rules).map(str::to_owned).collect();
            assert!(fired.contains(rule), "{dialect}: {program} used {fired:?}, not {rule}");
            assert!(fired.is_subset(&book), "{dialect}: {program} used {fired:?}");
        }
        assert_eq!(witnesses(dialect).iter().map(|(rule, _)| rule.to_string()).collect::<BTreeSet<_>>(), book);
    }
}

#[test]
fn every_typing_and_cast_rule_fires() {
    for dialect in DIALECTS.split(' ').filter(|dialect| !dialect.starts_with("jsy3")) {
        let fields: String =
            (0..).zip(witnesses(dialect)).map(|(n, (_, e))| format!("f{n}: {{{{ {e} }}}},\n")).collect();
        let fired = BTreeSet::from_iter(derived(dialect, &format!("({{ {fields} }})")));
        assert_eq!(fired, rule_book(dialect, &["type", "cast"]), "{dialect}");
    }
}

#[test]
fn every_big_step_rule_fires() {
    let (failing, others): (Vec<_>, Vec<_>) =
        witnesses("jsy3").into_iter().partition(|(rule, _)| rule.contains("Error") || rule.contains("Propagate"));
    // Under dynamic scoping, the witness of SearchCall1 has an unbound variable.
    let blocks: String =
        others.iter().filter(|(rule, _)| *rule != "SearchCall1").map(|(_, e)| format!("{{ {e} }}\n")).collect();
    let programs = failing.iter().map(|&(_, program)| program).chain([blocks.as_str()]);
    assert_eq!(
        programs.flat_map(|program| derived("jsy3", program)).collect::<BTreeSet<_>>(),
        rule_book("jsy3", &["eval"])
    );
}

#[test]
fn why_shows_every_side_judgment() {
    /// A rule, a program, and which of its steps has that rule as a premise.
    type Sides = &'static [(&'static str, &'static str, u32)];
    let dialects: [(&str, Sides); 4] = [
        (
            "jsy3-2024",
            &[
                ("ToBooleanNumFalse", "!NaN", 1),
                ("ToBooleanNumTrue", "2 && 3", 1),
                ("ToBooleanBoolean", "false || 3", 1),
                ("ToBooleanStrFalse", "'' ? 1 : 2", 1),
                ("ToBooleanStrTrue", "'0' || 1", 1),
                ("ToBooleanUndefined", "undefined && 1", 1),
                ("ToBooleanFun", "(x => x) ? 1 : 2", 1),
            ],
        ),
        ("jsy4-2016", &[("ConstMode", "((x: name number, y: number) => y)(1 + 2, 3 + 4)", 1)]),
        (
            "jsy5-2016",
            &[
                ("ValMode", "var x = 1 + 2; x", 1),
                ("RefMode", "ref x = { a: 1 }.a; x", 1),
                ("ConstBind", "const x = 1; x", 1),
                ("NameBind", "((x: name number) => x)(1 + 2)", 1),
                ("VarBind", "var x = 1; x", 1),
                ("RefBind", "var x = 1; ((y: ref number, z: number) => y)(x, 2)", 2),
            ],
        ),
        ("jsy5-2024", &[("VarLocation", "var x = 1; x = 1 + 2", 2), ("FieldLocation", "ref x = { a: 1 }.a; x", 2)]),
    ];
    for (dialect, sides) in dialects {
        let book = rule_book(dialect, &["side"]);
        assert_eq!(sides.iter().map(|(rule, ..)| rule.to_string()).collect::<BTreeSet<_>>(), book);
        for (rule, program, step) in sides {
            let shown = repl(dialect, &format!(":step {program}\n:goto {step}\n:why\n"));
            assert!(shown.contains(rule), "{dialect}: {shown}");
        }
    }
}

#[test]
fn big_and_small_steps_agree_where_scoping_does_not_matter() {
    for (_, program) in witnesses("jsy3").into_iter().filter(|&(rule, _)| rule != "SearchCall1") {
        let big = steplab(&["run", "--json", "--lang", "jsy3", "--semantics", "big", "-e", program], "").result();
        assert_eq!(big["value"].as_str(), crate::outcome("jsy3", program).ok().as_deref(), "{program}");
    }
}
