//! Each kind of problem, with right and wrong answers.

use crate::{homework, marked, words};

/// Marks each answer to one problem of 12 points.
fn check(problem: &str, answers: &[(&str, u64)]) {
    for (answer, expected) in answers {
        let student = marked(&format!("[[problem]]\npoints = 12\n{problem}"), answer);
        assert_eq!(student["score"], *expected, "{problem}\n{answer}\n{student}");
    }
}

#[test]
fn a_value_is_stated_and_not_computed() {
    let answers = [("6", 12), ("6.0", 12), ("The value is 6.", 12), ("`6`", 12), ("'6'", 0), ("2 * 3", 0), ("_", 0)];
    check("value = '2 * 3'", &answers);
    check("value = '2 * 3'", &[("2*3 = 6", 12), ("2 * 3 -->* 6.", 12), ("2 * 3 = 5", 0), ("3 + 3 = 6", 0)]);
    check("value = \"'a' + 1\"", &[("\"a1\"", 12), ("“a1”", 12), ("a1", 0)]);
    check("value = '1 - 2'", &[("-1", 12), ("−1", 12), ("1", 0)]);
    check("value = '((x) => (y) => x)(1)'", &[("(z) => 1", 12), ("(z) => 2", 0)]);
    check("language = 'jsy5'\nvalue = '({ a: 1 + 1, b: true })'", &[("{b: true, a: 2}", 12), ("{a: 2}", 0)]);
    check("language = 'fae'\nvalue = 'val y = 1; x => y'", &[("⟨x => y, [y ↦ 1]⟩", 12), ("⟨x => y, ∅⟩", 0), ("?", 0)]);
    check(
        "language = 'lambda'\ndefinitions = 'ID = λx. x'\nvalue = 'ID ID'",
        &[("\\y. y", 12), ("ID", 12), ("ID ID", 0)],
    );
}

#[test]
fn a_type_may_be_spelt_in_any_way() {
    let answers = [("Nat -> Bool", 12), ("(Nat) → Bool", 12), ("Nat -> Nat", 0), ("?", 0), ("a function", 0)];
    check("language = 'stlc'\ntype = 'λx:Nat. iszero x'", &answers);
    check("language = 'stlc'\ntype = 'iszero 0'", &[("∅ ⊢ iszero 0 : Bool", 12), ("|- iszero 0 : Nat", 0)]);
    check("language = 'jsy4'\ntype = '({ a: 1, b: true })'", &[("{ b: bool; a: number }", 12), ("{ a: number }", 0)]);
}

#[test]
fn a_reduction_earns_the_share_before_its_first_wrong_step() {
    let right = "1 + 2 + 3 + 4\n--> 3 + 3 + 4\n--> 6 + 4\n--> 10";
    let slip = "1 + 2 + 3 + 4\n--> 3 + 3 + 4\n--> 7 + 4\n--> 11";
    let answers = [(right, 12), (slip, 4), ("1 + 2 + 3 + 4 --> 3 + 3 + 4 --> 6 + 4", 8), ("1 + 1 --> 2", 0)];
    check("reduce = '1 + 2 + 3 + 4'", &answers);
    check("reduce = '1 + 2 + 3 + 4'\nrequire-rules = true", &[(right, 0)]);
    check("reduce = '1 + 2 + 3 + 4'", &[("1 + 2 + 3 + 4 -->* 10", 0)]);
}

#[test]
fn a_tree_earns_its_share_of_right_nodes() {
    let right = "|- 1 + 2 => 3 by Add\n  |- 1 => 1 by Num\n  |- 2 => 2 by Num";
    let slip = "|- 1 + 2 => 4 by Add\n  |- 1 => 1 by Num\n  |- 2 => 2 by Num";
    check("language = 'fae'\nderive = '∅ ⊢ 1 + 2 ⇒ ?'", &[(right, 12), (slip, 8), ("|- 1 => 1 by Num", 0)]);
}

#[test]
fn a_program_earns_its_share_of_tests() {
    let tests = "program = [{ run = 'ANSWER(1)', gives = 2 }, { run = 'ANSWER(two) + 0', gives = 'two * 2' }]";
    let answers = [
        ("(x) => x * 2 // doubles", 12),
        ("const k = 2\nconst twice = (x) => x * k", 12),
        ("(x) => 2", 6),
        ("1) + (1", 0),
        ("function f(x) { return f(x) }", 0),
    ];
    check(&format!("max-steps = 1000\ndefinitions = 'const two = 2'\n{tests}"), &answers);
    check("language = 'stack'\nprogram = [{ run = '3 ANSWER', gives = '6' }]", &[("2 *", 12), ("2 +", 0)]);
    let doubling = "language = 'scala'\nprogram = [{ run = 'ANSWER(3)', gives = '6' }]";
    check(doubling, &[("(n: Int) => n + n", 12), ("(n: Int) => n", 0)]);
    check("program = [{ run = 'ANSWER(1)', gives = '(y) => 1' }]", &[("(x) => (z) => x", 12), ("(x) => (z) => z", 0)]);
}

#[test]
fn an_answer_cannot_redefine_what_the_tests_use() {
    let problem = "language = 'lambda-normal'\ndefinitions = '''\nT = λa b. a\nF = λa b. b'''\n\
        program = [{ run = 'ANSWER T', gives = 'F' }, { run = 'ANSWER F', gives = 'T' }]";
    check(problem, &[("λp. p F T", 12), ("NOT = \\p. p F T", 12), ("T = λa b. b\nF = λa b. a\nλp. p", 0)]);
}

#[test]
fn a_counterexample_must_have_its_property() {
    check("language = 'arith'\ncounterexample = 'stuck'", &[("succ true", 12), ("succ 0", 0)]);
    check("language = 'jsy3'\ncounterexample = 'stuck'", &[("1(2)", 0)]);
    let answers = [("if true then 0 else false", 12), ("succ true", 0), ("0", 0)];
    check("language = 'stlc'\ncounterexample = 'ill-typed but runs'", &answers);
    check("language = 'jsy4'\ncounterexample = 'ill-typed but runs'", &[("true ? 1 : 'a'", 12), ("1(2)", 0)]);
    check("language = 'stlc'\ncounterexample = 'changes type'", &[("(λx:Nat. x) 0", 0)]);
    let order = "language = 'jsy3'\ncounterexample = { differs = 'jsy3-right-to-left' }";
    check(order, &[("console.log(1) + console.log(2)", 12), ("1 + 2", 0), ("1(2)", 0)]);
    let omega = "(λx. x x) (λx. x x)";
    let strategy = "language = 'lambda'\nmax-steps = 1000\ncounterexample = { differs = 'lambda-by-name' }";
    check(strategy, &[(&format!("(λx. λy. y) ({omega})"), 12), (omega, 0)]);
}

#[test]
fn a_step_that_changes_a_type_is_a_counterexample() {
    let desk = homework();
    desk.write(
        "bad.rules",
        "extends stlc.rules\n\njudgment t ⟶ t'\n\n  ----------------- E-IszeroZero\n  iszero 0 ⟶ 0\n",
    );
    desk.write("hw.toml", "[[problem]]\nlanguage = 'bad.rules'\ncounterexample = 'changes type'");
    let outcome = desk.run(&words("check --assignment hw.toml -"), "iszero 0");
    assert_eq!(outcome.status, 0, "{outcome:?}");
}

#[test]
fn rules_must_agree_with_the_solution_and_cannot_reach_it() {
    let desk = homework();
    let mark = |answer: &str| {
        let outcome = desk.run(&words("check --json --assignment homework.toml -"), format!("Problem 6\n{answer}"));
        outcome.result()["problems"][5].clone()
    };
    let solution = desk.read("solution.rules");
    assert!(mark(&solution)["message"].as_str().unwrap().contains("every program of up to"));
    let swapped = mark(&solution.replace("σ ⊢ e1 ⇒ 0    σ ⊢ e2", "σ ⊢ e1 ⇒ 0    σ ⊢ e3"));
    assert!(swapped["message"].as_str().unwrap().contains("`ifz (0) 0 else 1`"), "{swapped}");
    let absolute = desk.path("solution.rules").display().to_string();
    for path in ["solution.rules", "./solution.rules", "../solution.rules", "dynamic.rules", &absolute] {
        let refused = mark(&format!("extends {path}"));
        assert!(refused["score"] == 0 && refused["status"] == "unreadable", "{refused}");
    }
    let on_paper = "e ::= ... | ifz (e) e else e\n\nσ ⊢ e1 ⇒ 0    σ ⊢ e2 ⇒ v\n-------\nσ ⊢ ifz (e1) e2 else e3 ⇒ v\n\n\
        σ ⊢ e1 ⇒ n    n ≠ 0    σ ⊢ e3 ⇒ v\n------- Other\nσ ⊢ ifz (e1) e2 else e3 ⇒ v\n";
    assert_eq!(mark(on_paper)["status"], "correct", "{}", mark(on_paper));
    assert_eq!(mark(&on_paper.replace("n ≠ 0", "n ≠ $"))["line"], 8);
    assert_eq!(mark("\ne ::= ... | ifz (e) e else e\nnonsense here")["line"], 4);
}
