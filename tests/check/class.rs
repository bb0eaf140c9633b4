//! Marking a class: assignments, demanded rule names, the summary and the grade sheet.

#[cfg(unix)]
use crate::common::desk::Desk;
use crate::common::{Outcome, steplab, steplab_in};
use crate::exercises;

const SHEET: &str = "1 + 2 + 3\n\n4 * 5\n";
const RIGHT: &str = "1 + 2 + 3 --> 3 + 3 --> 6\n\n4 * 5 --> 20\n";

fn mark(sheet: &str, files: &[(&str, &str)], arguments: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files.iter().chain([&("sheet", sheet)]) {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    steplab_in(folder.path(), &[&["check"], arguments].concat(), "")
}

/// The status of each problem of `text`, by its first letter.
fn graded(sheet: &str, text: &str, flags: &[&str]) -> String {
    let outcome = mark(sheet, &[("work", text)], &[&["--json", "--assignment", "sheet", "work"], flags].concat());
    let verdict = outcome.result();
    let letters: String = verdict["problems"]
        .as_array()
        .unwrap()
        .iter()
        .map(|problem| &problem["status"].as_str().unwrap()[..1])
        .collect();
    assert_eq!(outcome.status == 0, letters.chars().all(|letter| letter == 'c'), "{outcome:?}");
    assert_eq!(verdict["status"] == "wrong", letters.contains('w'), "{verdict}");
    letters
}

#[test]
fn an_assignment_demands_every_step_of_every_problem() {
    for (text, expected) in [
        (RIGHT, "cc"),
        ("(4)*5 --> 20\n\n1+2+3 --> 3+3 --> 6", "cc"),
        ("", "ww"),
        ("Sorry, I was ill.", "ww"),
        ("6\n\n20", "ww"),
        ("4 * 5 --> 20", "wc"),
        ("1 + 2 + 3\n\n4 * 5 --> 20", "wc"),
        ("3 + 3 --> 6\n\n4 * 5 --> 20", "wc"),
        ("1 + 2 + 3 -->* 6\n\n4 * 5 --> 20", "wc"),
        ("1 + 2 + 3 --> ... --> 6\n\n4 * 5 --> …", "ww"),
        ("1 + 2 + 3 --> 3 + --> 6\n\n4 * 5 --> 20", "uc"),
        (&format!("{RIGHT}\n4 * 5 --> 21"), "cw"),
        (&format!("{RIGHT}\n1 + 1 --> 3"), "ccw"),
    ] {
        assert_eq!(graded(SHEET, text, &[]), expected, "{text}");
    }
    assert_eq!(graded("1. 1 + 2 + 3\n// harder\n2. 4 * 5", RIGHT, &[]), "cc");
    assert_eq!(graded("7\n", "7", &[]), "c");
    for (state, expected) in [("⟨7 :: ∅, [], ∅, ε⟩", "c"), ("⟨_, [], ∅, ε⟩", "w"), ("ε", "w")] {
        assert_eq!(graded("7\n", &format!("7 --> {state}"), &["--lang", "stack"]), expected);
    }
}

#[test]
fn a_bad_sheet_marks_nothing() {
    for (sheet, message) in
        [("1 + 2\n(3 +\n", "sheet:2"), ("Homework 3\n1 + 2\n", "sheet:1"), ("\n", "has no problems")]
    {
        let outcome = mark(sheet, &[("work", RIGHT)], &["--assignment", "sheet", "work"]);
        assert!(outcome.status == 2 && outcome.stdout.is_empty() && outcome.stderr.contains(message), "{outcome:?}");
    }
}

#[test]
fn rule_names_can_be_demanded() {
    let status = |text: &str| steplab(&["check", "--json", "--require-rules", "-"], text).result();
    assert_eq!(status("2 * 4 + 1 --> 8 + 1 (DoArith) --> 9 // DoPlusNumber")["status"], "correct");
    for text in ["2 * 4 + 1 --> 8 + 1 (DoArith) --> 9", "2 * 4 + 1 --> 8 + 1 (DoArith) -->* 9 (the sum)"] {
        assert!(status(text)["status"] == "wrong" && status(text)["step"] == 2, "{text}");
    }
    assert_eq!(status("2 * 4 + 1 --> 8 + 1 // SearchBinary1\n--> 9 // DoPlusNumber")["step"], 1);
}

#[test]
fn the_key_passes_its_own_sheet() {
    let slow = ["arith", "imp"].into_iter().filter(|_| crate::is_thorough());
    for language in
        ["jsy3", "jsy4", "jsy5", "stack", "scala", "jsy5-2016", "jsy3-2024", "lambda"].into_iter().chain(slow)
    {
        let flags = ["--seed", "5", "--count", if crate::is_thorough() { "200" } else { "3" }];
        let (sheet, key) = (exercises(language, &flags), exercises(language, &[&flags[..], &["--answers"]].concat()));
        // The key says which language it is in, unless that comes from a rule file.
        let extra = ["--require-rules", "--lang", language];
        let extra = if ["lambda", "arith", "imp"].contains(&language) { &extra[..] } else { &extra[..1] };
        assert_eq!(graded(&sheet, &key, extra), "c".repeat(sheet.lines().count()), "{key}");
    }
}

const CLASS: [(&str, &str); 5] = [
    ("class/ada.txt", RIGHT),
    ("class/bo/work.md", "4 * 5 --> 21"),
    ("class/cy, jr.pdf", "\0\0\0"),
    ("class/.git/HEAD", "x"),
    ("=1+1", RIGHT),
];

#[test]
fn a_folder_ends_with_a_summary() {
    let text = mark(SHEET, &CLASS, &["--assignment", "sheet", "class"]).stdout;
    assert!(
        text.ends_with("problem 2: 1 correct, 1 wrong, 1 unreadable\n3 files: 1 correct, 1 wrong, 1 unreadable\n"),
        "{text}"
    );
    assert_eq!(mark(SHEET, &CLASS, &["--json", "class"]).json().len(), 3);
}

#[test]
fn the_grade_sheet_has_a_row_for_each_file_and_holds_no_formula() {
    let sheet = mark(SHEET, &CLASS, &["--csv", "--assignment", "sheet", "class", "=1+1"]).stdout.replace('\\', "/");
    let expected = "file,problem 1,problem 2,score,status\nclass/ada.txt,correct,correct,2,correct\n\
        class/bo/work.md,wrong,wrong,0,wrong\n\"class/cy, jr.pdf\",unreadable,unreadable,0,unreadable\n\
        '=1+1,correct,correct,2,correct\n";
    assert_eq!(sheet, expected);
}

#[test]
fn the_example_in_the_help_is_right() {
    let help = steplab(&["check", "--help"], "").stdout;
    let example: Vec<&str> = help
        .lines()
        .skip_while(|line| !line.starts_with("A reduction"))
        .skip(1)
        .take_while(|line| !line.is_empty())
        .collect();
    let verdict = steplab(&["check", "--json", "--require-rules", "-"], example.join("\n")).result();
    assert!(verdict["status"] == "correct" && verdict["step"] == 2, "{verdict}");
}

#[cfg(unix)]
#[test]
fn a_class_loses_no_student_and_counts_none_twice() {
    let desk = Desk::new();
    for name in ["class/ada.txt", "class/bo/work.txt", "elsewhere/work.txt", "class/a;=1+1"] {
        desk.write(name, RIGHT);
    }
    for litter in ["Desktop.ini", "ada.txt~", "ada.txt:Zone.Identifier", "Icon\r", "__MACOSX/a", "~$essay.docx"] {
        desk.write(&format!("class/{litter}"), "x");
    }
    std::os::unix::fs::symlink("../elsewhere", desk.path("class/cy")).unwrap();
    std::os::unix::fs::symlink("..", desk.path("class/bo/up")).unwrap();
    let expected = "file,problem 1,problem 2,score,status\n\"class/a;=1+1\",correct,correct,2,correct\n\
        class/ada.txt,correct,correct,2,correct\nclass/bo/up,unreadable,,0,unreadable\n\
        class/bo/work.txt,correct,correct,2,correct\nclass/cy/work.txt,correct,correct,2,correct\n";
    for paths in [&["class"][..], &["class/**"], &["class", "class/ada.txt", "class/bo", "class/bo/work.txt"]] {
        assert_eq!(desk.run(&[&["check", "--csv"], paths].concat(), "").stdout, expected, "{paths:?}");
    }
}

#[test]
fn excel_gets_a_sheet_that_says_it_is_utf_8() {
    let sheet = mark(SHEET, &[("José", RIGHT)], &["--excel", "José"]).stdout;
    assert_eq!(sheet, "\u{feff}file,problem 1,problem 2,score,status\r\nJosé,correct,correct,2,correct\r\n");
}
