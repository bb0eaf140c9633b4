//! A paste is read as its file would be.

use crate::desk::{Desk, step_shown};
use crate::pty::{READY, Terminal};

const BANK: &str = include_str!("../states/programs/bank.jsy");

/// Pastes `text` into a fresh REPL, and gives the transcript, which must replay.
fn pasted(language: &str, text: &str) -> String {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, &format!("--lang {language}"));
    terminal.pastes(text, "");
    terminal.answers(":save a.session\r", "Wrote");
    terminal.leave();
    desk.assert_replays("a.session");
    desk.read("a.session").split_once('\n').unwrap().1.to_owned()
}

#[test]
fn a_paste_does_what_typing_would() {
    let desk = Desk::new();
    let lines =
        ["const f = function (n) {", "\treturn n * 2", "}", ":step f(21)", "", ":continue", ":lang jsy4", "1 + 1"];
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers(&format!("\x1b[200~{}\x1b[201~\r", lines.join("\r")), "2: number");
    terminal.answers(":save pasted.session\r", "Wrote");
    terminal.leave();
    desk.session("jsy3", &lines);
    assert_eq!(desk.read("pasted.session"), desk.read("typed.session"));
}

#[test]
fn a_student_pastes_a_long_program_after_step_and_follows_it_to_the_end() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.press(":step ");
    terminal.pastes(BANK, "the language changes");
    let mut step = 0;
    loop {
        let shown = terminal.answers("\r", "");
        let lines: Vec<&str> = shown.lines().skip(1).collect();
        step += 1;
        assert_eq!(step_shown(&lines.join("\n")), step);
        if shown.ends_with("3: number\n") {
            break;
        }
        assert!(lines.len() <= 17 && lines.iter().all(|line| line.chars().count() <= 80), "{shown}");
        assert!(shown.contains('^') && shown.contains("      line "), "{shown}");
    }
    assert!(step > 100);
    terminal.answers(":save a.session\r", "Wrote");
    terminal.leave();
    desk.assert_replays("a.session");
}

#[test]
fn step_takes_a_paste_with_no_space_before_it_or_after_enter() {
    let desk = Desk::new();
    let program = "const a = 1 +\n  2\n  - 3\na\n";
    for before in [":step", ":s ", ":step\r"] {
        let mut terminal = Terminal::open(&desk, "");
        terminal.press(before);
        if before.ends_with('\r') {
            assert!(terminal.expect(READY).contains("paste the program"));
        }
        terminal.pastes(program, "0  const a = 1 + 2 - 3; a");
        terminal.leave();
    }
}

#[test]
fn the_code_between_two_commands_is_one_entry() {
    for (language, text, ending) in [
        ("jsy3", "const left = 50\n  - 8\n  - 2\nleft\n", "left = 40\n40\n"),
        ("jsy3", "const word = 1 < 2\n  ? 'yes'\n  : 'no'\nword", "\n'yes'\n"),
        ("jsy3", "const b = 2; const next = 3\nfalse\n  ? 1\n  :b > 5 ? 0\n:next", "\n3\n"),
        ("jsy3", "1 /* a\n:quit\n*/\n+ 1", "\n2\n"),
        ("jsy3", "const help = 1\n\nhelp", "\n1\n"),
        ("scala", "val n: Int = if (1 < 2) 3\n  else 4\nn", "\n3: Int\n"),
        ("stack", "5 |> n\n:n\n  n * Return ;\n|> f f # .", "\n25\nstack: ∅\n"),
    ] {
        let saved = pasted(language, text);
        assert!(saved.ends_with(ending) && saved.matches(&format!("{language}> ")).count() == 1, "{saved}");
    }
}

#[test]
fn code_belongs_to_the_command_before_it_if_that_takes_code() {
    let text =
        ":compare const x = 1;\nconst f = y => x;\n(x => f(0))(2)\n:env\n6\n* 7\n:t\n1 +\n:lang jsy4\n:type\n1\n< 2\n";
    insta::assert_snapshot!(pasted("jsy3", text));
}

#[test]
fn a_tab_does_not_complete_in_a_paste_without_brackets() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.press("const width = 9\rconst grow = w => {\r\tconst more = w\t\r\treturn w\t\t+ more\r}\r");
    terminal.press("const w\t= 100\rgrow(1) + w\t+ 1\r");
    terminal.expect("\n103\r");
    terminal.expect(READY);
    terminal.leave();
}
