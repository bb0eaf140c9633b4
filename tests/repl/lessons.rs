//! What a student does in between the entries of a lesson.

use crate::desk::Desk;

#[test]
fn saving_in_a_lesson_saves_the_student_s_own_session() {
    let desk = Desk::new();
    desk.run(&[], "const own = 41\n:tutorial 1\n\n2 + 2\n:save a.session\n:abort\nown\n:save a.session\n");
    assert_eq!(desk.read("a.session"), "# steplab session 3\njsy3> const own = 41\nown = 41\njsy3> own\n41\n");
}

#[test]
fn a_transcript_that_is_opened_in_a_lesson_goes_into_the_student_s_own_session() {
    let desk = Desk::new();
    desk.write("a.session", "jsy3> const kept = 7\nkept = 7\n");
    let outcome = desk.run(&[], ":tutorial 1\n\n:replay a.session\n:abort\nkept * 6\n");
    assert!(outcome.stdout.ends_with("\n42\n"), "{outcome:?}");
}

#[test]
fn a_quiz_of_one_s_own_takes_enter_and_abort_and_then_the_lesson_goes_on() {
    let outcome = Desk::new().run(&[], ":tutorial 1\n:quiz 5 * 6 * 7\n\n30 * 7\n:abort\n\n");
    let (quiz, rest) = outcome.stdout.split_once("Score: 1 of 2").unwrap();
    assert!(!quiz.contains("jsy3> ") && quiz.contains("The step is by"), "{outcome:?}");
    assert!(rest.contains("next: ") && rest.contains("jsy3> ") && !rest.contains("End of the lesson"), "{outcome:?}");
}

#[test]
fn answering_the_lesson_s_quiz_takes_it_over() {
    let answers = "DoPlusNumber\n(1 + 2) * 7\n";
    let outcome = Desk::new().run(&[], format!(":tutorial quiz\n\n{answers}\n:abort\n\n"));
    let (own, rest) = outcome.stdout.split_once("Score: ").unwrap();
    assert!(!own.contains("quiz> ") && own.contains("The step is by"), "{outcome:?}");
    assert!(rest.contains("jsy3> :"), "{outcome:?}");
}

#[test]
fn the_rule_file_of_a_lesson_is_there_during_it_and_afterwards() {
    let desk = Desk::new();
    let lesson = include_str!("../../sessions/27-own-language.session");
    let entries =
        lesson.lines().filter(|line| ["jsy3> ", "sums> ", "step> "].iter().any(|prompt| line.starts_with(prompt)));
    let enters = "\n".repeat(entries.count() - 2);
    let input =
        format!(":tutorial 27\n\n\n:reload\n{enters}:lang sums.rules\nlet x = 20 in x + x + 2\n:export sums.rules\n");
    let outcome = desk.run(&[], input);
    assert!(
        outcome.stdout.ends_with("\n42\nWrote sums.rules.\n") && !outcome.stderr.contains("cannot read"),
        "{outcome:?}"
    );
    assert_eq!(desk.run(&["run", "--lang", "sums.rules", "-e", "let x = 1 in x + 1"], "").stdout, "2\n");
}

#[test]
fn the_list_is_in_groups() {
    let list = Desk::new().run(&[], ":tutorial\n").stdout;
    assert!(
        list.starts_with("Small steps, in JavaScripty\n   1 ") && list.contains("\nThe stack language\n  16 records"),
        "{list}"
    );
}
