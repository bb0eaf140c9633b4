//! Where the editions differ, and each ruling that their handouts leave open.

use insta::assert_snapshot;
use steplab::Stepper;

use crate::common::steplab;
use crate::{outcome, repl, run};

/// Each step, as its chain and the state after it.
fn steps(dialect: &str, program: &str) -> Vec<String> {
    let mut stepper = Stepper::new(dialect, program).unwrap();
    let next = || stepper.step().ok()?.map(|step| format!("{}: {}", step.rules.join(" > "), stepper.state()));
    std::iter::from_fn(next).collect()
}

#[test]
fn an_error_of_2024_ends_the_run_in_one_step() {
    assert_eq!(
        steps("jsy3-2024", "const x = 2 * (1 + true); x"),
        ["PropagateConst > PropagateBinary2 > TypeErrorArith2: typeerror (1 + true)"]
    );
    assert_eq!(steplab(&["run", "--lang", "jsy3-2024", "--semantics", "big", "-e", "1"], "").status, 2);
}

#[test]
fn a_bad_left_operand_fails_before_the_right_runs() {
    for (program, printed) in [("true * console.log(1)", 0), ("3(console.log(1))", 0), ("1 * console.log(1)", 1)] {
        let result = run("jsy3-2024", program);
        assert_eq!((&result["status"], result["output"].as_array().unwrap().len()), (&"runtime-error".into(), printed));
    }
}

#[test]
fn functions_of_2024_are_equal_when_they_are_the_same_tree() {
    for (dialect, program, value) in [
        ("jsy3-2024", "(x => x + 1) === function (x) { return (x + 1) }", "true"),
        ("jsy3-2024", "(x => x) === (y => y)", "false"),
        ("jsy3-2024", "(x => x) === function f(x) { return x }", "false"),
        ("jsy3-2024", "const add = a => b => a + b; add(1) === (b => 1 + b)", "true"),
        ("jsy3-2024", "const k = a => b => a; k(NaN) === k(NaN) && k(0) === k(-0) && k(1) !== k(2)", "true"),
        ("jsy4-2024", "(() => ({ a: 1, b: 2 })) === (() => ({ b: 2, a: 1 }))", "true"),
        ("jsy4-2024", "({ f: () => 1 }) === ({ f: function (): number { return 1 } })", "false"),
        ("jsy5-2024", "const k = (o: {}) => () => o; const p = {}; k(p) === k(p) && k(p) !== k({})", "true"),
    ] {
        assert_eq!(outcome(dialect, program).as_deref(), Ok(value), "{program}");
    }
}

#[test]
fn a_call_of_2024_unfolds_into_declarations() {
    assert_eq!(
        steps("jsy5-2024", "((a: number, b: var number) => a - b)(2 + 3, 1)"),
        [
            "DoCall: const a = 2 + 3; var b = 1; a - b",
            "SearchConstDecl > DoArith: const a = 5; var b = 1; a - b",
            "DoConstDecl: var b = 1; 5 - b",
            "DoVarDecl: 5 - *a1",
            "SearchBinary2 > DoDeref: 5 - 1",
            "DoArith: 4",
        ]
    );
}

#[test]
fn cells_for_parameters_are_made_last_first_in_2016_and_first_first_in_2024() {
    let program = "((p: var number, q: var number) => p - q)(1, 2)";
    assert_eq!(steps("jsy5-2016", program)[0], "DoCall: *a2 - *a1");
    assert_eq!(steps("jsy5-2024", program)[2], "DoVarDecl: *a1 - *a2");
}

#[test]
fn arguments_before_a_ref_argument_stay_in_the_state() {
    let program = "((s: string, n: number, r: ref number) => r)('a', 1, { f: 2 }.f)";
    assert!(steps("jsy5-2016", program)[0].ends_with("('a', 1, a1.f)"));
}

#[test]
fn of_two_equal_parameters_the_last_wins() {
    for dialect in ["jsy4-2016", "jsy5-2016", "jsy4-2024", "jsy5-2024"] {
        assert_eq!(outcome(dialect, "((x: number, x: bool) => !x)(1, true)").unwrap(), "false");
    }
}

#[test]
fn a_ref_needs_something_that_can_change() {
    for (dialect, program) in [
        ("jsy5-2016", "const y = 1; ref x = y"),
        ("jsy5-2016", "name y = 1; ((x: ref number) => x)(y)"),
        ("jsy5-2024", "const y = 1; ref x = y"),
        ("jsy5-2024", "((x: ref number) => x)(1)"),
    ] {
        assert!(outcome(dialect, program).unwrap_err().starts_with("type error"), "{program}");
    }
}

#[test]
fn a_construct_of_another_edition_is_named_as_such() {
    for (dialect, program, edition) in [
        ("jsy4", "name x = 1", "2016"),
        ("jsy4", "(x: name bool) => x", "2016"),
        ("jsy5", "(x: ref bool) => x", "2024"),
        ("jsy5", "(ref x: bool, y: bool) => x", "2016"),
        ("jsy5", "(() => 1) === (() => 1)", "2024"),
        ("jsy3", "(x => x) === 1", "2024"),
        ("jsy4-2016", "(name x: bool) => x", "2014"),
        ("jsy4-2016", "(x: bool y: bool) => x", "2014"),
        ("jsy3-2024", "'a' + 1", "2016"),
        ("jsy4-2024", "(x: name bool) => x", "2016"),
        ("jsy5-2024", "(ref x: bool) => x", "2014"),
        ("jsy5-2024", "name x = 1", "2016"),
        ("jsy5-2024", "<number>1", "2016"),
        ("jsy5-2024", "null", "2016"),
        ("jsy5-2024", "(x: Null) => x", "2016"),
        ("jsy5-2024", "(x: Tree) => x", "2016"),
        ("jsy5-2024", "interface T {}", "2016"),
    ] {
        let report = outcome(dialect, program).unwrap_err();
        assert!(report.contains(&format!("{edition} edition")), "{report}");
    }
}

#[test]
fn check_takes_the_other_names_that_the_handouts_allow() {
    for (dialect, work, verdict) in [
        ("jsy3-2016", "1(2) + 3\n--> typeerror + 3\n--> typeerror by PropagateBinary", "correct"),
        ("jsy3-2016", "1 === (x => x)\n--> typeerror by TypeErrorEquality1", "correct"),
        ("jsy3-2024", "true + 1\n--> typeerror (true + 1) by TypeErrorPlusString1", "correct"),
        ("jsy3-2024", "1 + 'a'\n--> typeerror by TypeErrorPlusString1", "correct"),
        ("jsy3-2024", "'a' < 1\n--> typeerror('a' < 1) by TypeErrorInequalityNumber1", "correct"),
        ("jsy3-2024", "1 + 'a'\n--> typeerror by TypeErrorArith1", "wrong"),
        ("jsy3-2024", "2 * (1 + true)\n--> typeerror (2 * (1 + true))", "wrong"),
        (
            "jsy5-2024",
            "var x = 1; x = 1 + 1\n--> *a1 = 1 + 1\n--> *a1 = 2 by SearchAssign2Var, DoArith\n--> 2",
            "correct",
        ),
        ("jsy5", "(<{ a: bool }>null).a\n--> null.a\n--> nullerror by NullErrorDeref", "correct"),
    ] {
        let result = steplab(&["check", "--json", "--lang", dialect, "-"], work).result();
        assert_eq!(result["status"], verdict, "{work}\n{result}");
    }
}

#[test]
fn explanations() {
    let sessions = [
        ("jsy3-2024", ":step 2 * ('' || 1 + true)\n:step\n:why\n:why not SearchBinary2\n:why not DoArith\n:step\n:why"),
        (
            "jsy4-2016",
            ":step name x = 1 + 2; const y = x; y\n:why not SearchDecl\n:step\n:why\n:why not DoDecl\n:step\n:why",
        ),
        ("jsy5-2016", ":step ((p: var number, q: name number) => p + q)(1, 2 + 3)\n:why not SearchCall2\n:step\n:why"),
        ("jsy5-2024", ":step ((p: ref number) => p = 2)({ f: 1 }.f)\n:step\n:why\n:why not DoRefDecl\n:step 2\n:why"),
        ("jsy5-2024", ":derive var x = 1; ((p: ref number) => p = 2)(x)"),
    ];
    assert_snapshot!(
        sessions.map(|(dialect, entries)| format!("{dialect}> {entries}\n{}\n", repl(dialect, entries))).concat()
    );
}
