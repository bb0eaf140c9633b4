//! Steps that can be chosen, in a language where every derivation counts.

use crate::desk::{Desk, session, unwrapped};

const ANY_ORDER: &str = "n ::= <integer>
e ::= n | e + e
left e + e
run e -->* n
relation e --> e'

  n = n1 + n2
  ------------- Add
  n1 + n2 --> n

  e1 --> e1'
  -------------------- Left
  e1 + e2 --> e1' + e2

  e2 --> e2'
  -------------------- Right
  e1 + e2 --> e1 + e2'
";

const START: [&str; 2] = [":lang any.rules", ":step (1 + 2) + ((3 + 4) + (5 + 6))"];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("any.rules", ANY_ORDER);
    desk
}

#[test]
fn a_step_says_that_there_are_others_which_can_be_listed_and_taken() {
    let entries = [":choices", ":choose 4", ":choose 3", ":back", ":choices", ":continue", ":choices"];
    insta::assert_snapshot!(desk().session("jsy3", &[&START[..], &entries].concat()).answers[1..].concat());
}

#[test]
fn a_choice_is_part_of_the_run_until_an_earlier_one_is_made() {
    let desk = desk();
    let entries = [
        ":choose 3",
        ":choose 2",
        ":restart",
        ":step",
        ":step",
        ":restart",
        ":goto 2",
        ":stats",
        ":export a.txt",
        ":export a.steps",
    ];
    let again = [":back 2", ":choose 2", ":step"];
    let typed = desk.session("jsy3", &[&START[..], &entries, &again].concat());
    let answers = &typed.answers[2..];
    assert!(answers[1].contains("1 + 2 + (7 + 11)"), "{}", typed.text);
    assert!(answers[3].lines().take(2).eq(answers[0].lines().take(2)), "{}", typed.text);
    assert_eq!([&answers[4], &answers[6]], [&answers[1], &answers[1]]);
    assert!(answers[7].contains("3  Right"), "{}", typed.text);
    assert!(["a.txt", "a.steps"].iter().all(|file| desk.read(file).contains("1 + 2 + (7 + 11)")));
    assert_eq!(desk.run(&["check", "--lang", "any.rules", "a.steps"], "").status, 0);
    assert!(typed.last().contains("3 + (7 + (5 + 6))"), "{}", typed.text);
}

#[test]
fn a_deterministic_run_has_one_choice() {
    let typed = session("jsy3", &[":step 1 + 2", ":choices", ":choose 2", ":choose 1"]);
    assert!(
        typed.answers[1].ends_with("That is the only step.\n") && typed.answers[2].contains("there is no choice 2")
    );
    assert_eq!(typed.last(), "   1  DoPlusNumber\n3");
}

#[test]
fn a_result_that_equals_a_definition_is_shown_with_its_name() {
    let two = ":define two = \\f. \\x. f (f x)";
    let four = ":define four = \\s. \\z. s (s (s (s z)))";
    let typed = session("lambda-beta", &[two, four, "two two", ":trace two two", "two four"]);
    assert!(typed.answers[2..4].iter().all(|answer| answer.ends_with("\n= four\n")), "{}", typed.text);
    assert!(!unwrapped(typed.last()).contains('='), "{}", typed.text);
}
