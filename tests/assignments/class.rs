//! A class, as a course site exports one.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use crate::{homework, scores, words};

const CHECK: &str = "check --assignment homework.toml";

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn the_example_class_gets_its_marks() {
    let desk = homework();
    let outcome = desk.run(&words(&format!("{CHECK} --json class")), "");
    let name = |student: &Value| student["file"].as_str().unwrap()["class/".len()..].to_owned();
    let marks: Value = outcome.json().iter().map(|student| (name(student), scores(student))).collect();
    assert_eq!(marks, serde_json::from_str::<Value>(&desk.read("marks.json")).unwrap());
    assert_eq!(
        (outcome.status, &outcome.json()[0]["score"], &outcome.json()[0]["points"]),
        (1, &json!(17), &json!(22))
    );
}

#[test]
fn a_zip_is_one_student_and_none_of_it_reaches_the_disk() {
    let desk = homework();
    let inner = zip(&[("q1.txt", b"6")]);
    let reduction = desk.read("class/third/problem3.txt");
    let files: [(&str, &[u8]); 4] = [
        ("hw/mine.zip", &inner),
        ("../problem3.txt", reduction.as_bytes()),
        ("__MACOSX/q1.txt", b"7"),
        ("q1.txt~", b"7"),
    ];
    desk.write("zips/ada.zip", zip(&files));
    let before = desk.names();
    let students = desk.run(&words(&format!("{CHECK} --json zips")), "").json();
    assert_eq!((students.len(), scores(&students[0])), (1, json!([1, 0, 2, 0, 0, 0, null])));
    assert_eq!(desk.names(), before);
}

#[test]
fn no_student_spoils_the_marking_of_the_others() {
    let desk = homework();
    let names: Vec<String> = (0..1100).map(|number| format!("notes{number}.txt")).collect();
    let many: Vec<(&str, &[u8])> = names.iter().map(|name| (&**name, &b""[..])).collect();
    desk.write("others/many.zip", zip(&many)).write("others/broken.zip", "PK no zip");
    desk.write("others/large.zip", zip(&[("q1.txt", &vec![b' '; 5 << 20])]));
    desk.write("others/zoe.md", desk.read("class/first.md"));
    let students = desk.run(&words(&format!("{CHECK} --json --max-steps 2000 others")), "").json();
    let all: Vec<&Value> = students.iter().map(|student| &student["score"]).collect();
    assert_eq!(all, [0, 0, 0, 1, 17]);
    for (student, reason) in students.iter().zip(["not a sound zip", "larger than 4 MiB", "more than 1,000 files"]) {
        assert!(student["unmarked"][0].as_str().unwrap().contains(reason), "{student}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_to_the_solution() {
    let desk = homework();
    std::os::unix::fs::symlink("../../solution.rules", desk.path("class/third/problem6.rules")).unwrap();
    let student = desk.run(&words(&format!("{CHECK} --json class")), "").result();
    assert_eq!(
        (&student["problems"][5]["score"], &student["problems"][5]["status"]),
        (&json!(0), &json!("unreadable"))
    );
}

#[test]
fn a_picture_is_left_to_a_person() {
    let desk = homework();
    desk.write("scans/ada.pdf", "%PDF-1.4").write("scans/bo/work.md", desk.read("class/first.md"));
    desk.write("scans/bo/problem7.png", b"\x89PNG\0\0");
    let outcome = desk.run(&words(&format!("{CHECK} --json scans")), "");
    let [ada, bo] = &outcome.json()[..] else { panic!("{outcome:?}") };
    assert_eq!((outcome.status, scores(ada)), (0, json!([null, null, null, null, null, null, null])));
    assert_eq!((&bo["score"], &bo["for_a_person"]), (&json!(17), &json!(["problem7.png"])));

    desk.write("late/cy/work.txt", "Problem 1\n6\nProblem 2\nsee the picture").write("late/cy/q2.png", b"\x89PNG\0\0");
    let cy = desk.run(&words(&format!("{CHECK} --json late")), "").result();
    assert_eq!(cy["problems"][1]["status"], "manual", "{cy}");
}

#[test]
fn a_persons_marks_survive_marking_again() {
    let desk = homework();
    desk.run(&words(&format!("{CHECK} class --output grades.csv")), "");
    let sheet = desk.read("grades.csv").replace('\\', "/");
    assert!(sheet.contains("\nclass/second.txt,0,4,1,2,0,0,,7,wrong\n"), "{sheet}");
    // As Excel saves it where the decimal sign is a comma.
    let edited = sheet.replace(',', ";").replace("0;4;1;2;0;0;;", "1;4;1;2;0;0;2,5;").replace('\n', "\r\n");
    desk.write("grades.csv", format!("\u{feff}{edited}"));
    for _ in 0..2 {
        let outcome = desk.run(&words(&format!("{CHECK} class --marks grades.csv --output grades.csv")), "");
        assert!(desk.read("grades.csv").contains("second.txt,1,4,1,2,0,0,2.5,10.5,wrong\n"), "{outcome:?}");
        assert!(outcome.stderr.contains("problem 1: the sheet's 1 replaces 0"), "{outcome:?}");
    }
    let kept = desk.read("grades.csv");
    let outcome = desk.run(&words(&format!("{CHECK} class/first.md --marks grades.csv --output grades.csv")), "");
    assert!(outcome.status == 2 && desk.read("grades.csv") == kept, "{outcome:?}");
    desk.write("grades.csv", kept.replace("2.5", "6"));
    let outcome = desk.run(&words(&format!("{CHECK} class --marks grades.csv")), "");
    assert!(outcome.stderr.contains("grades.csv:3: problem 7: `6` is not a mark from 0 to 5"), "{outcome:?}");
}

#[test]
fn gradescope_gets_the_fields_that_it_reads() {
    let outcome = homework().run(&words(&format!("{CHECK} --format gradescope class/third")), "");
    let results: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((&results["score"], &results["output_format"]), (&json!(3.0), &json!("text")));
    let tests = results["tests"].as_array().unwrap();
    assert_eq!(tests.len(), 7);
    for (number, test) in (1..).zip(tests) {
        assert_eq!((&test["number"], &test["visibility"]), (&json!(format!("{number}")), &json!("visible")));
        assert!(test["name"].is_string() && test["output"].is_string(), "{test}");
        assert!(test["score"].as_f64().unwrap() <= test["max_score"].as_f64().unwrap(), "{test}");
    }
}
