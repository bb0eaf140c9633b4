//! Every rule in the rule book fires, and nothing fires that is not in it.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::steplab;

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
    ("DoConst", "const x = 1; x"),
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
    ("DoCall", "(x => x)(1)"),
    ("DoCallRec", "(function f(x) { return x })(1)"),
    ("SearchBinaryArith2", "1 + 2 * 3"),
    ("SearchEquality2", "1 === 2 * 3"),
    ("SearchConst", "const x = 1 + 2; x"),
    ("SearchCall1", "(x => y => x)(1)(2)"),
    ("SearchCall2", "(x => x)(1 + 2)"),
    ("TypeErrorEquality1", "(x => x) === 1"),
    ("TypeErrorEquality2", "1 === (x => x)"),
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

const TYPED: Witnesses = &[
    ("DoPlusString", "'a' + 'b'"),
    ("DoInequalityNumber", "1 <= 2"),
    ("DoGetField", "({ a: 1 }).a"),
    ("DoCall", "((x: number, y: bool) => x)(1, true)"),
    ("DoCallRec", "(function f(x: number): number { return x })(1)"),
    ("SearchBinary2", "1 + 2 * 3"),
    ("SearchCall1", "(() => () => 1)()()"),
    ("SearchCall2", "(function (x: number): number { return x })(1 + 2)"),
    ("SearchObject", "({ a: 1, b: 1 + 1 })"),
    ("SearchGetField", "({ a: 1 + 1 }).a"),
];

const JSY4: Witnesses = &[("SearchConst", "const x = 1 + 2; x")];

const JSY5: Witnesses = &[
    ("SearchDecl", "var x = 1 + 2; 0"),
    ("DoVar", "var x = 1; 0"),
    ("DoDeref", "var x = 1; x"),
    ("DoAssignVar", "var x = 1; x = 2"),
    ("DoObject", "({})"),
    ("DoAssignField", "({ a: 1 }).a = 2"),
    ("DoCallName", "((name x: number) => x)(1 + 2)"),
    ("DoCallVar", "(function (var x: number): number { return x })(1)"),
    ("DoCallRef", "var y = 1; ((ref x: number) => x)(y)"),
    ("DoCallRecName", "(function f(name x: number): number { return x })(1)"),
    ("DoCallRecVar", "(function f(var x: number): number { return x })(1)"),
    ("DoCallRecRef", "var y = 1; (function f(ref x: number): number { return x })(y)"),
    ("DoCast", "<number>1"),
    ("DoCastNull", "<{ a: number }>null"),
    ("DoCastObj", "interface T { a: number } <{ a: number }><T>{ a: 1, b: 2 }"),
    ("SearchCallVar", "((var x: number) => x)(1 + 2)"),
    ("SearchCallRef", "((ref x: number) => x)({ a: 1 }.a)"),
    ("SearchAssign1", "var o = { a: 1 }; o.a = 2"),
    ("SearchAssign2", "var x = 1; x = 1 + 2"),
    ("TypeErrorCastObj", "<{ a: number; b: number }>{ a: 1 }"),
    ("NullErrorGetField", "(<{ a: number }>null).a"),
    ("NullErrorAssignField", "(<{ a: number }>null).a = 1"),
];

fn witnesses(level: &str) -> Vec<(&'static str, &'static str)> {
    match level {
        "jsy3" => [EVERY_LEVEL, JSY3].concat(),
        "jsy4" => [EVERY_LEVEL, TYPED, JSY4].concat(),
        _ => [EVERY_LEVEL, TYPED, JSY5].concat(),
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn rule_book(level: &str, has_small_steps: bool) -> BTreeSet<String> {
    let entries = steplab(&["rules", "--lang", level, "--json"], "").json();
    entries
        .iter()
        .filter(|entry| (entry["judgment"] == "step") == has_small_steps)
        .map(|entry| text(&entry["rule"]))
        .collect()
}

fn rules_in(derivation: &Value) -> Vec<String> {
    let premises = derivation["premises"].as_array().unwrap().iter().flat_map(rules_in);
    premises.chain([text(&derivation["rule"])]).collect()
}

#[test]
fn every_small_step_rule_fires() {
    for level in ["jsy3", "jsy4", "jsy5"] {
        let book = rule_book(level, true);
        for (rule, program) in witnesses(level) {
            let trace = steplab(&["trace", "--json", "--lang", level, "-e", program], "").json();
            let fired: BTreeSet<String> =
                trace.iter().filter_map(|line| line["rules"].as_array()).flatten().map(text).collect();
            assert!(fired.contains(rule), "{level}: {program} used {fired:?}, not {rule}");
            assert!(fired.is_subset(&book), "{level}: {program} used {fired:?}");
        }
        assert_eq!(witnesses(level).iter().map(|(rule, _)| rule.to_string()).collect::<BTreeSet<_>>(), book);
    }
}

#[test]
fn every_big_step_typing_and_cast_rule_fires() {
    for level in ["jsy3", "jsy4", "jsy5"] {
        let derive =
            |(_, program)| rules_in(&steplab(&["derive", "--json", "--lang", level, "-e", program], "").result());
        let fired: BTreeSet<String> = witnesses(level).into_iter().flat_map(derive).collect();
        assert_eq!(fired, rule_book(level, false), "{level}");
    }
}

#[test]
fn big_and_small_steps_agree_where_scoping_does_not_matter() {
    for (_, program) in witnesses("jsy3").into_iter().filter(|&(rule, _)| rule != "SearchCall1") {
        let by = |semantics| {
            let result =
                steplab(&["run", "--json", "--lang", "jsy3", "--semantics", semantics, "-e", program], "").result();
            ["status", "value", "output"].map(|key| result[key].clone())
        };
        assert_eq!(by("big"), by("small"), "{program}");
    }
}
