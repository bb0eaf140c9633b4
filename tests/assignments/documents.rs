//! The sheet, the key, the students' copy, feedback and the autograder.

use serde_json::json;

use crate::common::desk::Desk;
use crate::{homework, scores, words};

const ADDITION: &str = "λplus1 plus2 f x. plus1 f (plus2 f x)";

fn with_solutions() -> Desk {
    let desk = homework();
    let text = desk.read("homework.toml");
    let text = text.replace("points = 4", &format!("points = 4\nsolution = '{ADDITION}' # a secret remark"));
    let scope = "solution = 'val x = 1; val f = y => x; val x = 2; f(0)'";
    desk.write("homework.toml", text.replace("counterexample =", &format!("{scope}\ncounterexample =")));
    desk
}

#[test]
fn nothing_for_students_holds_a_solution_or_a_hidden_test() {
    let desk = with_solutions();
    let mut made = vec!["pages/second.html".to_owned(), "results.json".to_owned()];
    for name in ["sheet.md", "sheet.tex", "sheet.html", "copy.toml"] {
        assert_eq!(desk.run(&["assignment", "homework.toml", "--output", name], "").status, 0);
        made.push(name.to_owned());
    }
    let check = "check --assignment homework.toml class/second.txt";
    desk.run(&words(&format!("{check} --feedback pages --format gradescope --output results.json")), "");
    for name in made {
        let text = desk.read(&name).replace("%\n", "").replace("\\ ", " ");
        for secret in ["plus1", "secret", "ANSWER TWO", "IfOther", "solution.rules", "val x = 2", "the value is `6`"] {
            assert!(!text.contains(secret), "{name} has {secret}:\n{text}");
        }
        assert!(text.contains("ANSWER ZERO TWO"), "{name}:\n{text}");
    }
    assert!(desk.run(&words(check), "").stdout.contains("ANSWER TWO TWO"));
}

#[test]
fn the_key_earns_full_marks() {
    let desk = with_solutions();
    desk.run(&words("assignment homework.toml --answers --output key.md"), "");
    let outcome = desk.run(&words("check --json --require-rules --assignment homework.toml key.md"), "");
    assert_eq!(scores(&outcome.result()), json!([1, 5, 2, 4, 2, 3, null]), "{}", desk.read("key.md"));
}

#[test]
fn a_student_can_check_their_work_with_the_copy_alone() {
    let (teacher, student) = (homework(), Desk::new());
    teacher.run(&words("assignment homework.toml --output copy.toml"), "");
    student.write("hw.toml", teacher.read("copy.toml"));
    let check = |file: &str| student.run(&words("check --json --assignment hw.toml -"), teacher.read(file)).result();
    assert_eq!(scores(&check("class/first.md")), json!([1, 5, 2, 4, 2, 3, null]));
    assert_eq!(scores(&check("class/second.txt")), json!([0, 4, 1, 2, 0, 0, null]));
    assert!(check("class/first.md")["problems"][5]["message"].as_str().unwrap().contains("tries more"));
    assert!(!check("class/second.txt")["message"].as_str().unwrap().contains('6'));
}

#[test]
fn feedback_puts_a_mistake_under_its_line_and_keeps_text_as_text() {
    let desk = homework();
    desk.write("class/second.md", "Problem 7\n<script>alert(1)</script>");
    desk.run(&words("check --assignment homework.toml --feedback class/pages class"), "");
    assert!(desk.read("class/pages/second.html").contains("&lt;script&gt;alert(1)"));
    let page = desk.read("class/pages/second-2.html");
    assert!(page.contains("--&gt; b</div>\n<p class=\"mistake\">"), "{page}");
    assert!(page.contains("=&gt; 5 by Mul</div>\n<p class=\"mistake\">"), "{page}");
    let again = desk.run(&words("check --json --assignment homework.toml --feedback class/pages class"), "");
    assert_eq!(again.json().len(), 4);
}

#[test]
fn generated_problems_make_an_assignment_whose_key_passes() {
    let desk = Desk::new();
    for flags in ["--lang jsy5", "--lang imp", "--lang stlc --kind type", "--lang scala --kind eval"] {
        let made = desk.run(&words(&format!("exercise {flags} --seed 4 --count 3 --output hw.toml")), "");
        assert_eq!(made.status, 0, "{made:?}");
        desk.run(&words("assignment hw.toml --answers --output key.md"), "");
        let student = desk.run(&words("check --json --assignment hw.toml key.md"), "").result();
        assert_eq!(scores(&student), json!([1, 1, 1]), "{flags}: {student}");
    }
}

/// The header of a program for Linux on x86-64, with one part of this type.
fn elf(part: u8) -> Vec<u8> {
    let mut bytes = vec![0; 120];
    bytes[..7].copy_from_slice(b"\x7fELF\x02\x01\x01");
    for (at, value) in [(16, 2), (18, 62), (20, 1), (32, 64), (52, 64), (54, 56), (56, 1), (64, part)] {
        bytes[at] = value;
    }
    bytes
}

#[test]
fn an_autograder_has_its_scripts_at_the_root_and_a_binary_that_fits() {
    const LOADED: u8 = 1;
    const NAMES_A_LOADER: u8 = 3;
    let desk = homework();
    desk.write("static", elf(LOADED)).write("dynamic", elf(NAMES_A_LOADER)).write("windows", "MZ");
    let make = |binary: &str| desk.run(&words(&format!("assignment homework.toml -o a.zip --binary {binary}")), "");
    for (binary, reason) in [("dynamic", "not static"), ("windows", "not a Linux program")] {
        assert!(make(binary).stderr.contains(reason) && !desk.path("a.zip").exists());
    }
    assert_eq!(make("static").status, 0);
    let mut zip = zip::ZipArchive::new(std::fs::File::open(desk.path("a.zip")).unwrap()).unwrap();
    for name in ["setup.sh", "steplab", "assignment.toml", "dynamic.rules", "solution.rules"] {
        assert!(zip.by_name(name).is_ok(), "{name}");
    }
    assert_eq!(zip.by_name("run_autograder").unwrap().unix_mode().unwrap() & 0o777, 0o755);
}
