//! What people type first.

use insta::assert_snapshot;

use crate::common::steplab;
use crate::desk::{Desk, session};

#[test]
fn an_abbreviation_does_what_its_command_does() {
    let desk = Desk::new();
    desk.write("a.jsy", "const n = 1");
    let entries = [
        (":l", ":load", " a.jsy"),
        (":t", ":type", " n"),
        (":s", ":step", " 1 + 2 + 3 + 4 + 5"),
        (":s", ":step", ""),
        (":n", ":next", ""),
        (":b", ":break", " DoArith"),
        (":c", ":continue", ""),
        (":ba", ":back", " 2"),
        (":whe", ":where", ""),
        (":h", ":help", " step"),
        (":?", ":help", ""),
        ("?", ":help", ""),
        ("help", ":help", ""),
    ];
    let short = desk.session("jsy4", &entries.map(|(short, _, argument)| format!("{short}{argument}")));
    let long = desk.session("jsy4", &entries.map(|(_, long, argument)| format!("{long}{argument}")));
    assert!(
        short.answers == long.answers && !long.answers.iter().any(|answer| answer.starts_with("error")),
        "{}",
        short.text
    );
    assert_eq!(session("jsy3", &[":st"]).last(), "error: `:st` could be `:step` or `:stats`");
}

#[test]
fn each_way_to_quit_quits_in_each_language() {
    for language in ["jsy3", "stack", "scala"] {
        for quit in [":q", ":exit", "quit", "exit", "exit()"] {
            let outcome = steplab(&["--lang", language], format!("{quit}\n1\n"));
            assert_eq!((outcome.status, outcome.text().as_str()), (0, ""), "{quit} in {language}");
        }
    }
}

#[test]
fn a_bound_word_is_a_name() {
    assert_eq!(session("jsy3", &["const quit = 1; const help = 2", "quit", "help"]).answers[1..], ["1\n", "2\n"]);
    assert_eq!(session("stack", &["True", "?", "1 ; 2 ;"]).last(), "stack: top → 1 :: ∅");
}

#[test]
fn in_the_stack_language_a_program_that_starts_like_an_abbreviation_stays_one() {
    let lines = ["3 |> n", ":n n * Return ;", "# .", ":n n *", "Return ; # .", ":s 1 2 + 3", ":n", ":c"];
    assert_snapshot!(session("stack", &lines).text);
}

#[test]
fn an_abbreviation_inside_an_entry_is_a_command_only_if_it_cannot_be_code() {
    assert_eq!(session("jsy3", &["const b = 2", "false ? 1", ":b"]).last(), "2");
    assert_eq!(session("jsy3", &["(1 +", ":b"]).last(), "There are no breakpoints.");
}

#[test]
fn help_shows_a_rule_or_the_syntax() {
    let typed = session("jsy3", &[":help DoCall", ":rule DoCall", ":help DoCal", ":help DoCallName"]);
    assert_eq!(typed.answers[0], typed.answers[1]);
    assert!(typed.answers[2].contains("`DoCall`") && typed.answers[3].contains("jsy5"), "{}", typed.text);
    for language in ["jsy3", "jsy4", "jsy5", "jsy5-2024", "stack", "scala"] {
        let typed = session(language, &[":help syntax"]);
        let lines: Vec<&str> = typed.last().lines().collect();
        assert!(
            (5..24).contains(&lines.len()) && lines.iter().all(|line| line.chars().count() <= 80),
            "{}",
            typed.text
        );
    }
}

#[test]
fn rules_are_listed_on_one_screen_and_a_word_filters_them() {
    let typed = session("jsy5", &[":rules", ":rules call", ":rules all", ":rules zzz"]);
    assert!(typed.answers[0].lines().count() < 24 && typed.answers[0].contains("DoArith"), "{}", typed.answers[0]);
    assert!(typed.answers[1].contains("DoCallRef") && !typed.answers[1].contains("DoArith"));
    assert!(typed.answers[2].contains("─ DoArith") && typed.last().starts_with("error"));
}

#[test]
fn a_dropped_value_is_warned_of_on_standard_error() {
    for entry in ["console.log('x is', 5)\n", ":step console.log('x is', 5)\n:continue\n"] {
        let outcome = steplab(&[], entry);
        assert!(outcome.stdout.contains("5\n") && outcome.stderr.matches("warning").count() == 1, "{outcome:?}");
    }
}

#[test]
fn show_and_fold_off_leave_nothing_out_and_list_shows_the_source() {
    let desk = Desk::new();
    desk.write("bank.jsy", include_str!("../states/programs/bank.jsy"));
    let typed = desk.session(
        "jsy3",
        &[":step @bank.jsy", ":show", ":set fold off", ":restart", ":list", ":goto 20", ":list", ":list 99"],
    );
    assert!(typed.answers[0].contains("more statements") && !typed.answers[1].contains("more statements"));
    assert_eq!(typed.answers[1], typed.answers[3]);
    assert_snapshot!([4, 6, 7].map(|index| typed.answers[index].as_str()).concat());
}

#[cfg(unix)]
#[test]
fn a_path_may_be_spelt_as_dragging_a_file_spells_it() {
    let desk = Desk::new();
    desk.write("my file (it's 1).jsy", "6 * 7");
    for spelling in [r"my\ file\ \(it\'s\ 1\).jsy ", r"'my file (it'\''s 1).jsy' ", "\"my file (it's 1).jsy\""] {
        assert_eq!(desk.session("jsy3", &[format!(":load {spelling}")]).last(), "42");
    }
    desk.run(&[], ":save my\\ work.session\n");
    assert!(desk.path("my work.session").exists());
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_piped_session_with_a_failing_status() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};
    for entry in ["console.log(1)\n", "console.log(1), (function f(n) { return f(n) })(0)\n2\n"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_steplab"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        input.write_all(entry.as_bytes()).unwrap();
        output.read_line(&mut String::new()).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}
