//! Rule files as handouts print them, and programs as students write them.

use crate::format::results;
use crate::{steplab, with_rules};

#[test]
fn evaluation_contexts_split_and_plug() {
    results(
        "handouts/contexts.rules",
        &[("#2 ((λx. x) 1, 2)", "2"), ("let r = ref 1 in (λu. !r) (r := 2)", "2"), ("#1 (λx. x)", "runtime-error")],
    );
    results(
        "handouts/exceptions.rules",
        &[
            ("try 1 + 6 ÷ (2 − 2) catch x ⇒ x + 5", "5"),
            ("try (try raise 1 catch x => raise (x + 1)) catch y => y + 10", "12"),
            ("if ~(1 < 0) /\\ true then 7 - 1 else 0", "6"),
            ("(λx y. x) 1 2", "1"),
            ("1 + raise 2", "runtime-error"),
        ],
    );
}

#[test]
fn a_program_may_bring_its_state_and_its_context() {
    results(
        "handouts/l1.rules",
        &[
            ("⟨l := 2 + !l; !l, {l ↦ 3}⟩", "5"),
            ("<!l + !m, l -> 1, m = 2>", "3"),
            ("!l", "runtime-error"),
            ("l:intref ⊢ ⟨!l, [l |-> 4]⟩", "4"),
            ("|- 1 + true", "type-error"),
            ("if true then 1 else true", "1"),
        ],
    );
    results("imp", &[("⟨x := x + y, [x ↦ 1, y ↦ 2]⟩", "∅[x ↦ 3][y ↦ 2]"), ("<skip, ·>", "∅")]);
}

#[test]
fn denotations_compute_and_a_step_may_end_in_a_bare_state() {
    results(
        "handouts/while.rules",
        &[
            ("⟨while x ≤ 1 && !(x = 5) do x ← x + 1, [x ↦ 0]⟩", "[][x ↦ 2]"),
            ("y <- x + 1; if y = 1 then z <- 2 else skip", "[][y ↦ 1][z ↦ 2]"),
        ],
    );
}

#[test]
fn a_run_may_end_on_a_judgment() {
    let double = "ap(fun[nat; nat](f.x.ifz[z; y.s(s(ap(f; y)))](x)); s(s(z)))";
    results("handouts/pcf.rules", &[(double, "s(s(s(s(z))))"), ("ap(z; z)", "type-error")]);
    let rules = "e ::= z | s(e) | oops\nrun e ⟼* e' val\njudgment e ⟼ e'\njudgment e val\n  --- Z\n  z val\n";
    results(rules, &[("z", "z"), ("oops", "runtime-error")]);
}

#[test]
fn sequences_are_matched_split_and_bound() {
    results(
        "handouts/records.rules",
        &[
            ("{a = (λx:Bool. x) true, b = false}.a", "true"),
            ("(λr:{a:Bool}. r) {b = false, a = true}", "{b = false, a = true}"),
            ("{}", "{}"),
            ("true true", "type-error"),
        ],
    );
    results(
        "handouts/tuples.rules",
        &[
            ("(1 + 1, (2, 3 + 4)).2.2", "7"),
            ("let x = 1 and y = 2 in let x = y and y = x in (x, y)", "(2, 1)"),
            ("(fun (x, y) -> fun (x) -> x + y)(1, 2)(3)", "5"),
            ("(fun () -> 1)()", "1"),
            ("(fun (x) -> x)(1, 2)", "runtime-error"),
        ],
    );
}

#[test]
fn larger_systems_from_textbooks_run() {
    results(
        "handouts/system-f.rules",
        &[("(Λa. λx:a. x) [int] 1", "1"), ("(/\\a. \\x:a. x) [forall b. b]", "λx:∀b. b. x"), ("λx:a. x", "type-error")],
    );
    let classes = "class A extends Object { } with { }
        class Pair extends Object { Object fst; Object snd; } with {
            Pair setfst(this; Object x) { return new Pair(x, this.snd); } }
        class Triple extends Pair { Object third; } with { } main";
    results(
        "handouts/featherweight.rules",
        &[
            (&format!("{classes} new Triple(new Object(), new A(), new A()).setfst(new A()).fst"), "new A()"),
            (&format!("{classes} new A().fst"), "runtime-error"),
        ],
    );
    let sum = "letrec sum = λ(n, total). if0 n then total else sum(n + -1, total + n) in sum(4, 0)";
    results("handouts/cek-machine.rules", &[(sum, "10"), ("(λ(). 1)()", "1")]);
    results("handouts/kfae.rules", &[("(vcc k; 2 * k(3)) + 5", "8")]);
}

#[test]
fn definitions_stand_above_a_program() {
    let church = "// Booleans\nTRUE = \\x y. x\nFALSE = λx y.\n    y\nNOT = λb. b FALSE TRUE\n\nNOT TRUE a b\n";
    results("lambda-beta", &[(church, "b"), ("LOOP = LOOP\nLOOP", "syntax-error"), ("I = λx. x\n", "syntax-error")]);
    results("lambda-beta", &[("(λn f x. f (n f x)) (λf x. x)", "λf. λx. f x")]);
}

const IDLE: &str = "run e ⟶* e'\njudgment e ⟶ e'\n";

#[test]
fn what_was_accepted_keeps_its_reading() {
    let binder = format!("x ::= <name>\ne ::= x | x => e  binds x in e | e e\nleft e e\n{IDLE}");
    results(&binder, &[("f x => x", "f (x => x)")]);
    results(&format!("x ::= <name>\ne ::= x | x = x | e e\nright e e\n{IDLE}"), &[("X = a\nY = X", "X = a Y = X")]);
    let stack = "n ::= <integer>\ns ::= ε | n :: s\ne ::= push n | s\nrun e ⟶* s\njudgment e ⟶ e'\n  --- Push\n  push n ⟶ n :: ε\n";
    results(stack, &[("push 1", "1 :: ε")]);
    let in_programs = "e ::= a | b e | ε\nrun e ⟶* e\njudgment e ⟶ e'\n  --- Go\n  b e ⟶ e\n";
    results(in_programs, &[("b ε", "ε")]);
    let halves = "n ::= <integer>\ne ::= n | e // e\nleft e // e\nrun e ⟶* e'\njudgment e ⟶ e'\n";
    results(halves, &[("4 // 2", "4 // 2")]);
    // With no basic arrow this is a test, which holds of both answers.
    let test = format!(
        "e ::= a | b | c\n{IDLE}  a ⇝ c\n  --- Go\n  a ⟶ b\njudgment e ⇝ e'\n  --- B\n  a ⇝ b\n\n  --- C\n  a ⇝ c\n"
    );
    results(&test, &[("a", "b")]);
}

#[test]
fn a_comment_is_never_grammar() {
    results(&format!("e ::= a | b  // the two letters\n{IDLE}"), &[("b", "b")]);
    results(&format!("#Letters\ne ::= a | b  #the two letters\n{IDLE}"), &[("b", "b")]);
}

#[test]
fn a_value_that_no_program_has_may_be_substituted() {
    let rules = "x ::= <name>\ne ::= x | go | use x in e  binds x in e | (e, e)\nv ::= • | (v, v)\nrun e ⟶* v
judgment e ⟶ e'\n  v = •\n  --- Use\n  use x in e ⟶ e[v/x]\n";
    results(rules, &[("use x in (x, x)", "(•, •)"), ("•", "syntax-error")]);
}

#[test]
fn empty_lists_need_no_text_and_keep_their_order() {
    let rules = format!("x ::= <name>\nl ::= @<name>\nS ::= ε | S, l = x\ne ::= [S] | S done\ncomments (* *)\n{IDLE}");
    results(
        &rules,
        &[
            ("[]", "[ε]"),
            ("[@a = x, @a = y] (* (* nested *) *)", "[ε, @a = x, @a = y]"),
            ("done", "ε done"),
            ("[, @a = x]", "syntax-error"),
        ],
    );
}

#[test]
fn a_terminal_may_go_to_the_nearest_form() {
    let rules = "e ::= a | if e then e | if e then e else e | swap e\nnearest else\nrun e ⟶* e'\njudgment e ⟶ e'
  --- Swap\n  swap if e1 then e2 else e3 ⟶ if e1 then e3 else e2\n";
    results(
        rules,
        &[
            ("if a then if a then a else a", "if a then if a then a else a"),
            ("swap if a then a else if a then a", "if a then (if a then a) else a"),
        ],
    );
}

#[test]
fn every_sign_can_be_typed_and_an_error_says_how() {
    let rules = format!("e ::= □ | e ⇀ e | e ☃ | ⊤\nright e ⇀ e\nspell ⇀ as >->\n{IDLE}");
    results(&rules, &[("[] >-> ^|^ U+2603", "□ ⇀ ⊤ ☃")]);
    let error = with_rules(&rules, &["run", "-e", "□ □"]).stderr;
    assert!(error.contains("`>->` for `⇀`"), "{error}");
    let book = with_rules(&rules, &["rules"]).stdout;
    assert!(book.contains(">->") && book.contains("U+2603"), "{book}");
}

#[test]
fn two_judgments_may_each_have_a_rule_of_one_name() {
    let book = steplab(&["rules", "--lang", "handouts/l1.rules"], "").stdout;
    assert_eq!(book.matches("(op +)").count(), 2, "{book}");
}

#[test]
fn a_goal_may_be_written_in_any_of_its_spellings() {
    let derived = |language: &str, goal: &str| {
        let outcome = steplab(&["derive", "--lang", language, "--format", "indented", "--goal", goal], "");
        assert_eq!(outcome.status, 0, "{goal}: {}", outcome.text());
        outcome.stdout
    };
    let typing = derived("stlc", "∅ ⊢ λx:Bool. x : ?");
    for goal in ["|- \\x:Bool. x : ?", ". |- \\x:Bool. x : Bool -> Bool", "λx:Bool. x : ?", "{} ⊢ λx:Bool. x : ?"] {
        assert_eq!(derived("stlc", goal), typing);
    }
    assert_eq!(derived("imp", "<x := y, {y -> 1}> --> ?"), derived("imp", "⟨x := y, ∅[y ↦ 1]⟩ ⟶ ⟨?, ?⟩"));
    assert_eq!(derived("copl-evalml1", "1 is less than 2"), derived("copl-evalml1", "1 less than 2 is ?"));
    let backwards = "n ::= Z | S(n)\njudgment n1 is one below n2  gives n1\n  --- Pred\n  n is one below S(n)\n";
    let outcome = with_rules(backwards, &["derive", "--goal", "? is one below S(S(Z))"]);
    assert!(outcome.stdout.contains("S(Z) is one below S(S(Z))"), "{}", outcome.text());
}

#[test]
fn a_name_is_in_a_map_that_has_it_as_a_key() {
    let rules = "x ::= <name>\nn ::= <integer>\ne ::= def x e | has x\nσ ::= ∅ | σ[x ↦ n]  maps x to n\neval ∅ ⊢ e ⇒ n
judgment σ ⊢ e ⇒ n
  x ∉ σ    σ[x ↦ 1] ⊢ e ⇒ n
  --- Def
  σ ⊢ def x e ⇒ n

  x ∈ σ1
  --- Has
  σ1 ⊢ has x ⇒ 1
";
    results(rules, &[("def a has a", "1"), ("def a has b", "runtime-error"), ("def a def a has a", "runtime-error")]);
}
