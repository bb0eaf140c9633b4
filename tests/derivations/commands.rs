//! What `check` says of a tree, and what `derive` and `exercise` write.

use serde_json::json;

use crate::common::steplab;
use crate::{checked, derived, wrong_nodes};

const MISNAMED: &str = "|- 0 : Nat\n--------------- T-Pred\n|- succ 0 : Nat\n";

#[test]
fn a_wrong_node_has_its_place_its_rule_as_written_and_the_rule_that_would_fit() {
    let result = checked("stlc", &[], &MISNAMED.replace("T-Pred", "[t-pred]").replace("|- succ", "  |- succ"));
    let [node] = &wrong_nodes(&result)[..] else { panic!("{result}") };
    assert_eq!(json!([result["nodes"], node["line"], node["column"], node["rule"]]), json!([2, 3, 3, "t-pred"]));
    let message = node["message"].as_str().unwrap();
    assert!(message.starts_with("T-Pred") && message.ends_with("T-Succ would fit"), "{message}");
}

#[test]
fn names_of_rules_can_be_required() {
    let tree = MISNAMED.replace("T-Pred", "T-Succ");
    assert_eq!(checked("stlc", &[], &tree)["status"], "correct");
    assert_eq!(wrong_nodes(&checked("stlc", &["--require-rules"], &tree))[0]["line"], 1);
}

#[test]
fn a_premise_that_the_rule_does_not_ask_for_is_wrong() {
    for (language, ty) in [("stlc", "Nat"), ("jsy4", "number")] {
        let result = checked(language, &[], &format!("|- 0 : {ty}\n----------\n|- 0 : {ty}\n"));
        assert_eq!(wrong_nodes(&result).iter().map(|node| &node["line"]).collect::<Vec<_>>(), [3], "{result}");
    }
}

#[test]
fn each_tree_is_marked_in_the_level_that_it_needs() {
    let text = "--------- TypeNumber\n|- 1 : number\n\n--------- EvalVal\n|- 1 ⇓ 1\n";
    let result = steplab(&["check", "--json", "-"], text).result();
    assert_eq!(json!([result["status"], result["nodes"]]), json!(["correct", 2]), "{result}");
}

#[test]
fn a_goal_is_filled_in_and_one_with_no_derivation_says_where_it_fails() {
    let tree = derived("stlc", "x:Nat |- succ x : ?", &["--format", "braces"]);
    assert_eq!(tree, "∅, x:Nat |- succ x : Nat by T-Succ {\n  ∅, x:Nat |- x : Nat by T-Var {};\n}\n");
    let derive =
        |language: &str, goal: &str| steplab(&["derive", "--lang", language, "--max-steps", "500", "--goal", goal], "");
    let failed = derive("stlc", "|- succ true : ?");
    assert!(failed.status == 1 && failed.stdout.contains('✗'), "{}", failed.text());
    assert_eq!(derive("stlc", "|- 0 : Bool").status, 1);
    assert_eq!(derive("imp", "<while true do skip, {}> ==> ?").status, 3);
}

#[test]
fn a_long_term_is_clipped_unless_the_form_is_to_be_read_back() {
    let program = format!("\"{}\" + \"!\"", "long word ".repeat(900));
    let derive = |flags: &[&str]| steplab(&[&["derive", "--lang", "jsy4", "-e", &program], flags].concat(), "").stdout;
    assert!(derive(&[]).contains('…'));
    for flags in [&["--full"][..], &["--format", "latex", "--full"], &["--format", "indented"], &["--format", "braces"]]
    {
        assert_eq!(checked("jsy4", &[], &derive(flags))["status"], "correct", "{flags:?}");
    }
}

#[test]
fn a_narrow_screen_names_a_long_context_once() {
    let program = "(first: number, second: number) => first < second ? first : second";
    let drawn = steplab(&["derive", "--lang", "jsy4", "--width", "60", "-e", program], "").stdout;
    assert!(
        drawn.starts_with("Γ₁ = first: number, second: number\n") && drawn.contains("Γ₁ ⊢ first : number"),
        "{drawn}"
    );
    assert_eq!(checked("jsy4", &[], &drawn)["status"], "correct");
}

#[test]
fn exercises_have_4_to_15_nodes_and_the_rule_that_is_asked_for() {
    let flags = ["exercise", "--lang", "jsy4", "--kind", "type", "--rule", "typeif", "--seed", "3", "--count", "4"];
    let sheet = steplab(&flags, "").stdout;
    assert_eq!(sheet, steplab(&flags, "").stdout);
    assert_eq!(sheet.lines().count(), 4);
    for goal in sheet.lines() {
        let tree = derived("jsy4", goal, &["--format", "braces"]);
        assert!(
            goal.ends_with('?') && (4..=15).contains(&tree.matches(" by ").count()) && tree.contains("TypeIf"),
            "{tree}"
        );
    }
}

#[test]
fn a_goal_may_have_definitions_above_it() {
    let tree = derived("stlc", "same = \\b:Bool. b\nG = x:Bool\nG |- same x : ?", &["--format", "indented"]);
    assert!(tree.starts_with("∅, x:Bool ⊢ (λb:Bool. b) x : Bool "), "{tree}");
}
