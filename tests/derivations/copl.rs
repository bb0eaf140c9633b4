//! CoPL's systems, from their rule files.

use crate::{checked, derived, wrong_nodes};

/// A system, a goal, and what its root then ends with.
#[rustfmt::skip]
const GOALS: [(&str, &str, &str); 20] = [
    ("nat", "S(S(Z)) times S(S(Z)) is ?", "S(S(S(S(Z))))"),
    ("comparenat1", "Z is less than S(S(S(Z)))", "S(S(S(Z)))"),
    ("comparenat2", "S(Z) is less than S(S(S(Z)))", "S(S(S(Z)))"),
    ("comparenat3", "Z is less than S(S(Z))", "S(S(Z))"),
    ("evalnatexp", "S(Z) + S(Z) * Z evalto ?", "evalto S(Z)"),
    ("reducenatexp", "S(Z) * S(Z) + Z -*-> S(Z)", "S(Z)"),
    ("evalml1", "if 4 < 5 then 2 -3 else 8 evalto ?", "evalto -1"),
    ("evalml1err", "1 + true + 2 evalto ?", "evalto error"),
    ("evalml2", "x = 3, y = 2 |- let x = x * 2 in x + y evalto ?", "evalto 8"),
    ("evalml3", "|- let y = 2 in fun x -> x + y evalto ?", "evalto (y = 2)[fun x -> x + y]"),
    ("namelessml3", "x, y |- fun z -> x z ==> ?", "fun . -> #3 #1"),
    ("evalnamelessml3", "|- let . = 3 in (fun . -> #2 * #1) 4 evalto ?", "evalto 12"),
    ("evalml4", "|- match 1 :: 2 :: [] with [] -> [] | a :: b -> b evalto ?", "evalto 2 :: []"),
    ("evalml5", "|- match 1 :: [] with [] -> 0 | _ :: l -> match l with a :: b -> 1 | [] -> 2 evalto ?", "evalto 2"),
    ("typingml4", "|- fun f -> f 0 :: 1 :: [] : ?", "(int -> int) -> int list"),
    ("polytypingml4", "|- let id = fun x -> x in if id true then id 1 else 2 : ?", ": int"),
    ("evalcontml1", "3 >> {_ + 4} evalto ?", "evalto 7"),
    ("evalcontml4", "|- 3 + (letcc k in 1 + k 2) evalto ?", "evalto 5"),
    ("evalrefml3", "|- let r = ref 1 in r := !r + 1 evalto 2 / @here = 2", "@here = 2"),
    ("while", "while (x < 2) do x := x + 1; y := x changes x = 0, y = 0 to ?", "to x = 2, y = 2"),
];

#[test]
fn each_system_derives_a_goal_and_accepts_what_it_wrote() {
    for (system, goal, end) in GOALS {
        let language = format!("copl-{system}");
        let tree = derived(&language, goal, &["--format", "braces"]);
        assert!(tree.split(" by ").next().unwrap().ends_with(end), "{tree}");
        assert_eq!(checked(&language, &[], &tree)["status"], "correct", "{tree}");
    }
}

fn blamed_lines(system: &str, tree: &str) -> Vec<u64> {
    let result = checked(&format!("copl-{system}"), &[], tree);
    assert_eq!(result["status"], "wrong", "{result}");
    wrong_nodes(&result).iter().filter_map(|node| node["line"].as_u64()).collect()
}

#[test]
fn a_step_is_blamed_at_its_rules_name() {
    let tree = "S(Z) plus Z is\n  S(S(Z))\n  by P-Succ {\n  Z plus Z is S(Z)\n  by P-Zero {}\n}";
    assert_eq!(blamed_lines("nat", tree), [5]);
    assert_eq!(blamed_lines("nat", "S(Z) plus Z is S(Z) by P-Succ {\n  Z plus Z is Z\n  ?\n}"), [3]);
}

#[test]
fn a_location_that_is_in_use_is_not_fresh() {
    let tree = "@a = 0 / |- ref 5 evalto @a / @a = 0, @a = 5 by E-Ref {\n@a = 0 / |- 5 evalto 5 / @a = 0 by E-Int {} }";
    assert_eq!(blamed_lines("evalrefml3", tree), [1]);
}

#[test]
fn a_variable_that_is_still_in_use_is_not_generalised() {
    let generalising = |context: &str, scheme: &str| {
        format!(
            "{context} |- let f = fun x -> x in 1 : int by T-Let {{
               {context} |- fun x -> x : 'a -> 'a by T-Fun {{ {context}, x : 'a |- x : 'a by T-Var {{}} }};
               {context}, f : {scheme} |- 1 : int by T-Int {{}} }}"
        )
    };
    assert_eq!(checked("copl-polytypingml4", &[], &generalising("y : int", "'b. 'b -> 'b"))["status"], "correct");
    assert_eq!(blamed_lines("polytypingml4", &generalising("y : 'a", "'a. 'a -> 'a")), [1]);
    assert_eq!(blamed_lines("polytypingml4", &generalising("y : int", "'b. 'a -> 'b")), [1]);
}

#[test]
fn a_frame_has_the_parentheses_of_its_expression() {
    let tree = derived("copl-evalcontml4", "|- (fun x -> x) (-2) * (1 + 2) evalto ?", &["--format", "braces"]);
    assert!(tree.contains("{|- _ * (1 + 2)}") && tree.contains("{|- _ (-2)}") && tree.contains("{1 + _}"), "{tree}");
    assert_eq!(checked("copl-evalcontml4", &[], &tree)["status"], "correct");
}
