//! What the parts of a rule file mean.

use crate::common::desk::Desk;
use crate::{steplab, with_rules};

/// Each program's value, or else the status of its error.
pub fn results(language: &str, cases: &[(&str, &str)]) {
    let desk = Desk::new();
    let paths: Vec<String> =
        (0..cases.len()).map(|index| desk.path(&index.to_string()).display().to_string()).collect();
    cases.iter().enumerate().for_each(|(index, (program, _))| _ = desk.write(&index.to_string(), program));
    let own =
        language.contains('\n').then(|| desk.write("mine.rules", language).path("mine.rules").display().to_string());
    let arguments = ["run", "--json", "--lang", own.as_deref().unwrap_or(language)];
    let outcome = steplab(&arguments.into_iter().chain(paths.iter().map(String::as_str)).collect::<Vec<_>>(), "");
    assert_eq!((outcome.json().len(), &*outcome.stderr), (cases.len(), ""));
    for (result, (program, expected)) in outcome.json().iter().zip(cases) {
        assert_eq!(result.get("value").unwrap_or(&result["status"]), expected, "{program}: {result}");
    }
}

#[test]
fn the_built_in_files_run_their_textbook_examples() {
    results(
        "arith",
        &[
            ("if iszero (pred (succ 0)) then succ 0 else 0", "succ 0"),
            ("succ true", "runtime-error"),
            ("succ 1", "syntax-error"),
        ],
    );
    results(
        "lambda",
        &[("(λx. x) (\\y. y) (lambda z. z)", "λz. z"), ("(λx. λy. λy'. x y y') (λz. y)", "λy'. λy''. (λz. y) y' y''")],
    );
    results("lambda-by-name", &[("(λx. λy. y) ((λx. x x) (λx. x x))", "λy. y")]);
    results("lambda-normal", &[("(λm. λs. λz. s (m s z)) (λs. λz. s z)", "λs. λz. s (s z)"), ("λx. f x", "f")]);
    results("stlc", &[("(λx:Nat. unit; x) 0", "0"), ("0; 0", "type-error")]);
    results("fae", &[("val a = 1; val b = 2; val a = 3; c => c", "⟨c => c, ∅[a ↦ 3][b ↦ 2]⟩"), ("2 * -3 + -1", "-7")]);
    results("imp", &[("n := 3; r := 1; while 0 < n do { r := r * n; n := n - 1 }", "∅[n ↦ 0][r ↦ 6]")]);
    results("jsy3.rules", &[("1 + 2 + '3'", "\"33\""), ("-0 ? 1 : -0", "-0"), ("1(2)", "runtime-error")]);
    results("jsy3-right-to-left", &[("(1 + 2) * (3 + 4)", "21")]);
    results("jsy3-no-short-circuit", &[("true || 1(2)", "runtime-error")]);
}

#[test]
fn languages_from_textbooks_run() {
    let double = "(fix y : nat ⇀ nat is λ(x : nat) ifz x { z ↪ z | s(x) ↪ s(s(y(x))) })(s(s(z)))";
    results("pcf.rules", &[(double, "s(s(s(s(z))))"), ("z(z)", "type-error")]);
    results(
        "references.rules",
        &[("let r = ref 1 in let q = r in q := !r + 1; !r", "2"), ("ref (ref unit)", "@2"), ("!1", "type-error")],
    );
    results("cek.rules", &[("(λx. λy. x + y) 1 2", "3"), ("λx. x", "clo(λx. x, ∅)"), ("1 2", "runtime-error")]);
    results("bfae.rules", &[("val f = u => u + 1; val p = Box(1); p.set(f(p.get)); p.get", "2")]);
    results("tuples.rules", &[("(λp. {p.2, p.1}) {1, λx. x}", "{λx. x, 1}"), ("{1, 2}.3", "runtime-error")]);
}

const CALCULATOR: &str = r#"
n   ::= <integer>
str ::= <string>
x   ::= <name>
op  ::= + | - | / | % | < | ==
v   ::= n | str | true | false | λx. e  binds x in e
e   ::= v | x | e op e | text(e) | number(e) | fresh(e) | say(e) | either(e, e)
left e < e | e == e
left e + e | e - e
left e / e | e % e
eval e ⇓ v
judgment e ⇓ v
  ----- Value
  v ⇓ v

  e1 ⇓ v1    e2 ⇓ v2
  ------------------- Op
  e1 op e2 ⇓ v1 op v2

  e ⇓ v
  ----------------- Text
  text(e) ⇓ show(v)

  e ⇓ str
  --------------------------- Number
  number(e) ⇓ parseNumber(str)

  x ∉ fv(e)
  ---------------- Fresh
  fresh(e) ⇓ λx. e

  e ⇓ v    print v
  ---------------- Say
  say(e) ⇓ v

  e1 ⇓ true
  --------------------- First
  either(e1, e2) ⇓ true

  print "second"    e2 ⇓ v
  ------------------------ Second
  either(e1, e2) ⇓ v
"#;

#[test]
fn computations_have_their_documented_results() {
    let cases = [
        ("-7 / 2", "-3"),
        ("-7 % 2", "-1"),
        ("1 / 0", "runtime-error"),
        ("99999999999999999999 + 1", "100000000000000000000"),
        ("'a' + \"\\n\"", "\"a\\n\""),
        ("'a' + 1", "runtime-error"),
        ("'Z' < 'a'", "true"),
        ("(λx. x) == (λy. y)", "true"),
        ("text(λx. x + -1)", "\"λx. x + (-1)\""),
        ("number(' 12 ') + number('1e3')", "1012"),
        ("number('1.5')", "runtime-error"),
        ("fresh(x + x')", "λx''. x + x'"),
    ];
    results(CALCULATOR, &cases);
}

#[test]
fn only_the_rules_of_the_finished_derivation_print() {
    let printed = |program| with_rules(CALCULATOR, &["run", "--json", "-e", program]).result()["output"].to_string();
    assert_eq!(printed("either(say(true), say(2))"), r#"["true"]"#);
    assert_eq!(printed("either(say(1), say('b'))"), r#"["second","b"]"#);
    assert_eq!(printed("say(1) + say('b')"), "[]");
}

#[test]
fn a_map_may_be_written_like_a_substitution() {
    let rules = "extends imp.rules\nσ ::= ∅ | σ[n/x]  maps x to n\nremove B-Assign\n\
        judgment ⟨c, σ⟩ ⟶ ⟨c', σ'⟩\n  --- Assign\n  ⟨x := n, σ⟩ ⟶ ⟨skip, σ[n/x]⟩\n";
    results(rules, &[("x := 1; y := x; x := 2", "∅[2/x][1/y]")]);
}

#[test]
fn a_program_with_two_readings_shows_both() {
    let rules = "e ::= a | if e then e | if e then e else e\nrun e ⟶* e'\njudgment e ⟶ e'\n";
    let outcome = with_rules(rules, &["run", "-e", "if a then if a then a else a"]);
    assert_eq!(outcome.status, 1);
    for reading in ["`if a then (if a then a) else a`", "`if a then (if a then a else a)`"] {
        assert!(outcome.stderr.contains(reading), "{}", outcome.stderr);
    }
}

#[test]
fn a_file_is_read_in_the_encodings_of_a_program() {
    let text = include_str!("../../grammars/lambda.rules").replace("\r\n", "\n").replace('\n', "\r\n");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect();
    let windows = b"# caf\xe9\r\nextends lambda.rules\r\n".to_vec();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows] {
        let desk = Desk::new();
        desk.write("saved.rules", bytes).write("mine.rules", "extends saved.rules\n");
        for file in ["saved.rules", "mine.rules"] {
            assert_eq!(desk.run(&["run", "--lang", file, "-e", "(λx. x) λy. y"], "").text(), "λy. y\n");
        }
    }
}

#[test]
fn a_file_beside_the_teachers_comes_before_the_built_in_one() {
    let desk = Desk::new();
    desk.write("course/mine.rules", "extends arith.rules\n");
    let run = || desk.run(&["run", "--json", "--lang", "course/mine.rules", "-e", "pred 0"], "").result();
    assert_eq!((&run()["value"], &run()["lang"]), (&"0".into(), &"mine".into()));
    desk.write("course/arith.rules", "t ::= 0 | pred t\nrun t ⟶* t'\njudgment t ⟶ t'\n");
    assert_eq!(run()["value"], "pred 0");
}
