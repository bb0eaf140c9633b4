//! `--output`, and patterns that the shell has left alone.

use crate::common::desk::Desk;

#[test]
fn the_extension_chooses_the_format() {
    let desk = Desk::new();
    desk.write("a.jsy4", "'é' + 'ß'");
    for (command, files) in [
        ("trace a.jsy4", &["t.TEX latex", "t.html html", "t.json json", "t.steps steps", "t.txt text", "t text"][..]),
        ("derive a.jsy4", &["d.tex latex", "d.jsonl json", "d.txt text"]),
        ("rules --lang stack", &["r.tex latex", "r.md markdown"]),
    ] {
        for (file, format) in files.iter().map(|pair| pair.split_once(' ').unwrap()) {
            let run = |flags: String| desk.run(&format!("{command} {flags}").split(' ').collect::<Vec<_>>(), "");
            let written = run(format!("--output {file}"));
            assert_eq!((written.status, written.text()), (0, String::new()));
            assert_eq!(desk.read(file), run(format!("--format {format}")).stdout, "{file}");
        }
    }
    for verb in ["run", "type"] {
        desk.run(&[verb, "a.jsy4", "-o", "result.json"], "");
        assert_eq!(desk.read("result.json"), desk.run(&[verb, "a.jsy4", "--json"], "").stdout);
    }
}

#[test]
fn a_flag_overrides_the_extension() {
    let desk = Desk::new();
    desk.run(&["trace", "--format", "steps", "-e", "'é' + (1 + 2)", "--output", "key.txt"], "");
    assert!(desk.read("key.txt").starts_with("'é' + (1 + 2)\n--> "));
    assert_eq!(desk.run(&["check", "key.txt"], "").status, 0);
}

#[test]
fn a_failure_leaves_the_old_file_and_no_other() {
    let desk = Desk::new();
    desk.write("old.tex", "kept").write("a.txt", "1 + 2");
    for (args, status, message) in [
        (&["trace", "-e", "1 +", "-o", "old.tex"][..], 1, "syntax error"),
        (&["trace", "missing", "-o", "old.tex"], 2, "no such file"),
        (&["run", "a.txt", "-o", "old.tex"], 2, "only `trace`, `derive`, `rules` and"),
        (&["trace", "a.txt", "-o", "new.pdf"], 2, "use .txt, .json, .tex, .html or .steps"),
        (&["derive", "a.txt", "-o", "new.html"], 2, "use .txt, .json or .tex"),
        (&["trace", "a.txt", "-o", "missing/new.tex"], 2, "cannot write missing/new.tex"),
        (&["trace", "a.txt", "-o", "./a.txt"], 2, "is an input"),
        (&["run", "old.tex", "a.txt", "-o", "a.txt"], 2, "is an input"),
        (&["replay", "a.txt", "-o", "a.txt"], 2, "`--output` does not go with"),
        (&["-o", "a.txt"], 2, "`--output` does not go with"),
    ] {
        let outcome = desk.run(args, "");
        assert!(outcome.status == status && outcome.stderr.contains(message), "{args:?}: {outcome:?}");
        assert_eq!([desk.read("old.tex"), desk.read("a.txt")], ["kept", "1 + 2"], "{args:?}");
        assert_eq!(desk.names(), ["a.txt", "old.tex"]);
    }
}

#[test]
fn a_run_that_fails_still_has_its_document() {
    let desk = Desk::new();
    assert_eq!(desk.run(&["trace", "-e", "1 + 1(2)", "-o", "run.tex"], "").status, 1);
    assert!(desk.read("run.tex").ends_with("\\end{document}\n"));
}

#[cfg(unix)]
#[test]
fn output_goes_through_a_link_even_if_it_dangles() {
    let desk = Desk::new();
    desk.write("folder/other", "");
    std::os::unix::fs::symlink("../real.txt", desk.path("folder/link.txt")).unwrap();
    std::os::unix::fs::symlink("loop.txt", desk.path("loop.txt")).unwrap();
    desk.run(&["run", "-e", "6 * 7", "-o", "folder/link.txt"], "");
    assert!(desk.path("folder/link.txt").is_symlink() && desk.read("real.txt") == "42\n");
    assert!(desk.run(&["run", "-e", "1", "-o", "loop.txt"], "").stderr.contains("circle"));
}

#[test]
fn patterns_are_expanded_in_order_without_hidden_files() {
    let desk = Desk::new();
    for name in ["b.jsy", "a.jsy", "._a.jsy", ".c.jsy", "a.stk"] {
        desk.write(&format!("lab [1]/{name}"), "1");
    }
    let outcome = desk.run(&["run", "--json", "lab [1]/*.jsy"], "");
    let files: Vec<String> =
        outcome.json().iter().map(|line| line["file"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(files, ["lab [1]/a.jsy", "lab [1]/b.jsy"]);
    assert_eq!(desk.run(&["trace", "--json", "*/?.stk"], "").result()["lang"], "stack");
    assert!(desk.run(&["trace", "*/*.jsy"], "").stderr.contains("matches 2 files"));
    let outcome = desk.run(&["run", "*.scala"], "");
    assert!(outcome.status == 2 && outcome.stderr.contains("no file matches *.scala"), "{outcome:?}");
}

#[test]
fn verbs_that_take_many_files_expand_patterns_and_pass_over_litter() {
    let desk = Desk::new();
    for (verb, extension, text) in [("check", "txt", "1 + 2\n--> 3\n"), ("replay", "session", "jsy3> 1\n1\n")] {
        desk.write(&format!("{verb}/a.{extension}"), text)
            .write(&format!("{verb}/._a.{extension}"), b"\0\x05\x16\x07\0\x02\0\0");
        desk.write(&format!("{verb}/__MACOSX/a.{extension}"), b"\0\x05\x16\x07");
        for path in [verb.to_owned(), format!("{verb}/*.{extension}")] {
            let outcome = desk.run(&[verb, &path], "");
            assert!(
                outcome.status == 0 && outcome.stdout.matches(&format!("a.{extension}")).count() == 1,
                "{outcome:?}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn output_may_go_to_a_device() {
    let outcome = Desk::new().run(&["run", "-e", "6 * 7", "-o", "/dev/null"], "");
    assert_eq!((outcome.status, outcome.text()), (0, String::new()));
}

#[cfg(unix)]
#[test]
fn a_command_that_is_killed_leaves_no_draft() {
    use std::io::Write;
    let desk = Desk::new();
    desk.write("old.txt", "kept");
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_steplab"));
    command.current_dir(desk.folder()).args(["run", "-", "-o", "old.txt"]);
    let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so once this is written the program is reading, and has begun its output.
    child.stdin.as_mut().unwrap().write_all(&vec![b' '; 1 << 21]).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((desk.names(), desk.read("old.txt")), (vec!["old.txt".to_owned()], "kept".to_owned()));
}

#[cfg(unix)]
#[test]
fn marking_ends_when_its_pipe_has_closed() {
    let desk = Desk::new();
    desk.write("a.txt", "1 + 2 --> 3");
    // Nothing writes to this pipe, so a marker that went on to it would wait for ever.
    desk.shell("mkfifo b.txt");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_steplab"));
    let status = command.current_dir(desk.folder()).args(["check", "a.txt", "b.txt"]).stdout(writer).status().unwrap();
    assert!(status.success());
}
