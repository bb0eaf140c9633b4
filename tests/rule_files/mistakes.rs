//! What a teacher is told about a mistake in a rule file.

use insta::assert_snapshot;

use crate::common::desk::Desk;
use crate::with_rules;

/// Each case is a title, a file, and after `>>> ` a program if the file loads.
#[test]
fn each_mistake_is_shown_with_its_place_and_what_to_write() {
    let mut shown = String::new();
    for case in include_str!("fixtures/mistakes.txt").replace("\r\n", "\n").split("=== ").skip(1) {
        let (title, rest) = case.split_once('\n').unwrap();
        let (rules, program) = rest.split_once(">>> ").unwrap_or((rest, "x"));
        let outcome = with_rules(rules, &["run", "-e", program]);
        assert_eq!(outcome.status, if title.starts_with("a warning") { 0 } else { 2 }, "{title}: {}", outcome.text());
        assert!(
            [".rules:", "^", "hint: "].iter().all(|part| outcome.stderr.contains(part)),
            "{title}: {}",
            outcome.stderr
        );
        shown += &format!("=== {title}\n{}\n", outcome.stderr);
    }
    assert_snapshot!(shown);
}

#[test]
fn a_circle_of_files_is_named_whole() {
    let desk = Desk::new();
    desk.write("a.rules", "extends sub/b.rules\n").write("sub/b.rules", "extends ../a.rules\n");
    let outcome = desk.run(&["rules", "--lang", "a.rules"], "");
    assert_eq!(outcome.status, 2);
    assert!(outcome.stderr.contains("a.rules extends sub/b.rules extends sub/../a.rules"), "{}", outcome.stderr);
}

#[test]
fn extends_never_quotes_a_file_of_another_kind() {
    let desk = Desk::new();
    desk.write("notes.txt", "private ::= words\n").write("letter.rules", "private words\n");
    let mut targets = vec!["notes.txt", "letter.rules"];
    #[cfg(unix)]
    std::os::unix::fs::symlink(desk.path("notes.txt"), desk.path("link.rules")).unwrap();
    targets.extend(cfg!(unix).then_some("link.rules"));
    for target in targets {
        desk.write("mine.rules", format!("extends {target}\n"));
        for text in
            [desk.run(&["rules", "--lang", "mine.rules"], "").text(), desk.run(&[], ":lang mine.rules\n").text()]
        {
            assert!(text.contains("mine.rules:1:9") && !text.contains("private"), "{target}: {text}");
        }
    }
}
