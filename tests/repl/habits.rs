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

#[test]
fn gdb_s_and_ghci_s_commands() {
    let sum = "const sum = function sum(n: number): number { return n < 1 ? 0 : n + sum(n - 1) }";
    let entries = [
        sum,
        ":b sum if n === 2",
        ":s 1 + sum(20)",
        ":c",
        ":bt 3",
        ":p n * 2",
        ":i n",
        ":i b",
        ":info frame",
        ":finish",
        ":info",
        ":info DoCall",
        ":info sun",
        ":f x + y",
    ];
    insta::assert_snapshot!(session("jsy4", &entries).text);
}

#[test]
fn print_keeps_nothing_and_leaves_the_run_in_hand() {
    let typed = session("jsy5", &["var n = 1 + 1", ":print n = 5", ":back", ":abort", "n"]);
    assert!(typed.answers[1].contains("not kept") && typed.answers[2].contains("var n = 2"), "{}", typed.text);
    assert_eq!(typed.last(), "2: number");
}

#[test]
fn in_the_stack_language_a_function_may_start_with_the_name_of_a_newer_command() {
    for entries in
        [&[":print 1 . ;"][..], &[":bt ;"], &[":i", "1 ;"], &[":r 1", ";"], &[":choose 2 ;"], &[":check 1 ;"]]
    {
        assert!(session("stack", entries).last().starts_with("stack: top → [0, [], "), "{entries:?}");
    }
    let typed = session("stack", &[":step : |> n n Return ; |> f 7 f #", ":goto 6", ":bt", ":print n 1 +"]);
    assert!(
        typed.answers[2].starts_with("#0  f (n = 7)") && typed.last().starts_with("stack: top → 8"),
        "{}",
        typed.text
    );
}

#[test]
fn the_last_value_is_called_it_unless_something_else_is() {
    for (language, entries, expected) in [
        ("jsy3", &["6 * 7", "const y = 2", "nope", "it * y"][..], "84"),
        ("jsy3", &["1", "const f = x => it + x", "100", "f(it)"], "101"),
        ("jsy3", &["const it = 1", "100", "it"], "1"),
        ("jsy3", &[":step 2 + 3", "", "it + 1"], "6"),
        ("jsy3", &["5", ":compare it + 1"], "6"),
        ("jsy3", &["5", ":env"], "No name is bound."),
        ("jsy5", &["({ a: 1 })", "const o = it", "it.a = 2", "o.a + it"], "4: number"),
        ("scala", &["1 + 1", "lazy val z: Int = it", "40", "it + z"], "42: Int"),
        ("lambda", &[":define k = \\x. \\y. x", "k k", "it (\\z. z)", "it (\\a. a) k"], "λa. a"),
    ] {
        let typed = session(language, entries);
        assert!(typed.last().ends_with(expected), "{}", typed.text);
    }
}

#[test]
fn reload_reads_the_last_program_again_as_it_was_read() {
    let desk = Desk::new();
    desk.write("a.jsy", "const n = 1 + 1");
    let typed = desk.session("jsy3", &[":reload", ":load a.jsy", ":step n + n", ":reload", ":step @a.jsy", "", ":r"]);
    assert!(typed.answers[0].contains("nothing to read") && typed.answers[4] == "n = 2\n", "{}", typed.text);
    assert!(typed.last().starts_with("   0  const n = 1 + 1"), "{}", typed.text);
}

#[test]
fn load_takes_a_file_of_definitions_whole_or_not_at_all() {
    let desk = Desk::new();
    desk.write("good", ":define id = \\x. x\n\n:define k = \\x.\n  \\y. x\nk id k\n")
        .write("bad", ":define a = \\x. x\n:define b = )\n");
    let typed = desk.session("lambda", &[":load good", ":load bad", ":env"]);
    assert_eq!(typed.answers[0], "id and k are defined.\n[id]\n");
    assert!(typed.answers[1].contains("bad:2:13") && typed.last().lines().count() == 2, "{}", typed.text);
}

#[test]
fn help_fits_one_screen_and_leads_to_every_command() {
    let typed = session("jsy3", &[":help", ":help all", ":help breakpoints"]);
    let overview = &typed.answers[0];
    assert!(overview.lines().count() <= 22 && overview.lines().all(|line| line.chars().count() <= 80), "{overview}");
    let mut commands = typed.answers[1].lines().filter_map(|line| line.strip_prefix("  :")?.split_whitespace().next());
    assert_eq!(commands.find(|name| !overview.split_whitespace().any(|word| word == format!(":{name}"))), None);
    assert!(typed.last().starts_with("Breakpoints\n  :break"));
}

#[test]
fn rules_finds_those_that_apply_to_an_operator_without_naming_it() {
    for (language, operator, found, absent) in [
        ("jsy3", "+", "SearchBinary1", "SearchEquality2"),
        ("jsy3", "&&", "SearchBinary1", "SearchBinaryArith2"),
        ("jsy3", "!", "SearchUnary", "SearchBinary1"),
        ("jsy4", "*", "SearchBinary2", "DoPlusString"),
        ("jsy3-right-to-left", "+", "SearchArithLeft", "SearchUnary"),
    ] {
        let typed = session(language, &[format!(":rules {operator}")]);
        assert!(typed.last().contains(found) && !typed.last().contains(absent), "{}", typed.text);
    }
}
