//! The quiz, through the REPL.

use crate::common::steplab;

fn quiz(language: &str, program: &str, answers: &[&str]) -> String {
    steplab(&["--lang", language], format!(":quiz {program}\n{}\n", answers.join("\n"))).text()
}

#[track_caller]
fn assert_has(text: &str, phrases: &[&str]) {
    assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{text}");
}

#[test]
fn a_slip_is_asked_again_at_no_cost() {
    let slips = [
        "help",
        "DoPlusNumbr",
        "3",
        "DoDecl",
        "plus",
        "do plus",
        "[DoPlusNumber]",
        "DoPlusNumber",
        "help",
        "three",
        "3 +",
        "→ 3",
    ];
    let text = quiz("jsy3", "1 + 2", &slips);
    assert_has(&text, &["did you mean `DoPlusNumber`", "the 2016 edition", "that is a rule", "Score: 2 of 2\n"]);
    assert_has(&quiz("jsy3", "1 + 2", &["DoArith", "4"]), &["Score: 0 of 2"]);
}

#[test]
fn a_wildcard_earns_nothing() {
    assert_has(&quiz("stack", "7", &["push", "_", "⟨_, _, _, _⟩", "⟨_, [], ∅, ε⟩", "ε", ""]), &["Score: 1 of 2"]);
    assert_has(&quiz("stack", "7", &["push", "push", "<7 :: [], [], [], ε>"]), &["that is a rule", "Score: 2 of 2"]);
}

#[test]
fn a_new_cell_cannot_take_an_address_on_the_screen() {
    let answers = |address| ["DoVar", "var y = 2; y", "DoVar", address, ":abort"];
    assert_has(&quiz("jsy5", "var x = 1; var y = 2; y", &answers("*a1")), &["wrong address", "Score: 3 of 4"]);
    assert_has(&quiz("jsy5", "var x = 1; var y = 2; y", &answers("*a7")), &["Score: 4 of 4"]);
}

#[test]
fn no_hint_gives_the_answer() {
    let text = quiz("jsy3", "-(60 + 9), 0", &["?", "?", "?", "DoPlusNumber", "?", "?", "?", ":abort"]);
    assert!(!text.contains("69") && text.matches("Hint").count() == 6, "{text}");
    for (language, program) in [("jsy3", "1, 2"), ("jsy4", "!true"), ("stack", "7"), ("lambda", "(λx. x) (λy. y)")] {
        let text = quiz(language, program, &["?", "?", ":abort"]);
        assert!(
            text.lines().any(|line| line.contains("it is ") && line.contains(", ") && line.contains(" or ")),
            "{text}"
        );
    }
}

#[test]
fn editions_and_rule_files_have_quizzes() {
    assert_has(&quiz("jsy3-2024", "-true", &["TypeErrorNeg", "typeerror"]), &["Score: 2 of 2"]);
    assert_has(
        &quiz("jsy4-2016", "name x = 1 + 1; 2", &["DoConst", "DoDecl", "2"]),
        &["the 2014 edition", "Score: 2 of 2"],
    );
    assert_has(&quiz("stlc", "(λf:Bool → Bool. f) (λx:Bool. x)", &["e-appabs", "→ λy:Bool. y"]), &["Score: 2 of 2"]);
}
