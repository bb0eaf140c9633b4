//! The REPL's keys, history and colours on a pseudo-terminal.

use std::time::Duration;

use rexpect::process::Signal;

use crate::desk::Desk;
use crate::pty::{READY, Terminal};

const RUNAWAY: &str = "(function f(n: number): number { return f(n + 1) })(0)";

#[test]
fn unfinished_input_continues_and_comes_back_as_one_entry() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers("(20 +\r", "jsy3> ");
    assert!(terminal.answers("1) * 2\r", "\n42\n").contains("...> "));
    terminal.answers("\x1b[A + 1\r", "\n43\n");
    terminal.leave();
}

#[test]
fn keys_typed_ahead_are_not_lost() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal
        .press("const f = function f(n) { return n < 1 ? 0 : f(n - 1) }\r:env\rf(200000) + 100\r:env\r(200 +\r2)\r");
    terminal.expect("[Function: f]");
    terminal.press(":env\r300 + 3\r");
    for answer in ["\n100\r", "\n202\r", "\n303\r", READY] {
        terminal.expect(answer);
    }
    terminal.leave();
}

#[test]
fn ctrl_c_drops_the_line_and_the_unfinished_entry() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers("const x = 6\r", "\nx = 6");
    terminal.answers("(x +\r", "");
    terminal.answers("nonsense\x03", "...> ");
    assert!(terminal.answers("x * 7\r", "\n42\n").contains("jsy3> "));
    terminal.leave();
}

#[test]
fn ctrl_c_stops_a_runaway_program_and_keeps_the_environment() {
    let desk = Desk::new();
    desk.write("endless.stk", "\"started\" 0 While True ; 1 + ;");
    let mut terminal = Terminal::open(&desk, "--lang jsy5 --max-steps 1000000000000");
    terminal.answers("var x = 6\r", "x: number");
    terminal.press(&format!("x = 0; console.log('start' + 'ed'); {RUNAWAY}\r"));
    terminal.expect("started");
    terminal.answers("\x03", "stopped at step");
    terminal.answers("x * 7\r", "42: number");

    terminal.press(":load endless.stk\r");
    terminal.expect("started");
    terminal.answers("\x03", "stopped at step");
    terminal.answers("6 7 * .\r", "\n42\n");
    terminal.answers(":save a.session\r", "Wrote");
    terminal.leave();
    desk.assert_replays("a.session");
}

#[test]
fn ctrl_c_pauses_a_stepped_run() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "--lang jsy4 --max-steps 1000000000000");
    terminal.answers(&format!(":step console.log('start' + 'ed'); {RUNAWAY}\r"), "");
    terminal.press(":continue\r");
    terminal.expect("started");
    terminal.answers("\x03", "stopped at step");
    assert!(!terminal.answers(":back\r", "step> ").contains("error"));
    terminal.leave();
}

#[test]
fn ctrl_d_reports_an_unfinished_entry_and_leaves() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers("(1 +\r", "");
    assert!(terminal.leave().contains("syntax error"));
}

#[test]
fn two_repls_at_once_keep_both_histories_for_the_next() {
    let desk = Desk::new();
    let (mut first, mut second) = (Terminal::open(&desk, ""), Terminal::open(&desk, ""));
    first.answers("100 + 1\r", "101");
    second.answers("200 + 2\r", "202");
    first.answers("300 +\r", "");
    first.answers("3\r", "303");
    first.leave();
    second.answers("400 + 4\r", "404");
    second.leave();
    let mut next = Terminal::open(&desk, "");
    // Ctrl-P passes over a whole entry, where Up would move inside it.
    // An entry that is run again is added again, so the next is always four back.
    for value in ["101", "202", "303", "404"] {
        next.answers(&format!("{}\r", "\x10".repeat(4)), value);
    }
    next.leave();
}

#[test]
fn an_unwritable_home_is_no_error() {
    let desk = Desk::new();
    // Not even root can make a folder inside a file.
    let home = desk.write("file", "").path("file/home");
    let mut terminal = Terminal::spawn(&desk, "", &[("HOME", home.to_str().unwrap())]);
    assert!(!terminal.expect(READY).contains("error"));
    assert!(!terminal.answers("6 * 7\r", "42").contains("error"));
    terminal.answers("\x1b[A\r", "42");
    terminal.leave();
}

#[test]
fn tab_completes_commands_languages_names_rules_and_paths() {
    let desk = Desk::new();
    desk.write("my work/answer.jsy", "const magnitude = 6");
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers(":loa\t my\tan\t\r", "magnitude = 6");
    terminal.press("7 * magn\t");
    terminal.expect("magnitude");
    // Enter straight after Tab would make it a pasted one.
    std::thread::sleep(Duration::from_millis(100));
    terminal.answers("\r", "\n42\n");
    terminal.answers(":step @my\t\t\r", "const magnitude");
    terminal.answers(":break doifT\t\r", "set on rule DoIfTrue");
    terminal.answers(":set max-ste\t\r", "max-steps = ");
    terminal.answers(":set fold of\t\r", "fold = off");
    terminal.answers(":l my\\ work/an\t\r", "a run is paused");
    terminal.answers(":lang sc\t\r", "mini-Scala");
    terminal.leave();
}

#[test]
fn colour_is_on_unless_no_color_is_set() {
    let desk = Desk::new();
    let has_colour = |text: &str| {
        text.split("\x1b[")
            .skip(1)
            .any(|code| code.trim_start_matches(|next: char| next.is_ascii_digit() || next == ';').starts_with('m'))
    };
    for (no_color, is_coloured) in [("", true), ("1", false)] {
        let mut terminal = Terminal::spawn(&desk, "", &[("NO_COLOR", no_color)]);
        terminal.expect(READY);
        let typing = terminal.answers("const x = 'text'\r", "text");
        assert_eq!(typing.contains("mconst\x1b[0m"), is_coloured, "{typing:?}");
        let shown = terminal.answers(":step 1 + 2\r", "");
        assert_eq!((has_colour(&shown), shown.contains("^^^^^")), (is_coloured, !is_coloured), "{shown:?}");
        assert_eq!(has_colour(&terminal.answers("nothing\r", "not declared")), is_coloured);
        terminal.leave();
    }
}

#[test]
fn the_step_counter_shows_only_on_a_terminal_s_standard_error() {
    let desk = Desk::new();
    desk.write("endless.jsy", format!("console.log('started'); {RUNAWAY}"));
    let run = "run --max-steps 1000000000000 endless.jsy";
    let mut unseen = Terminal::spawn(&desk, &format!("{run} 2> errors"), &[]);
    unseen.expect("started");
    // This one starts later, so by the time it shows its counter the other's is due as well.
    let mut seen = Terminal::spawn(&desk, &format!("{run} > output"), &[]);
    seen.expect(" steps");
    std::thread::sleep(Duration::from_millis(200));
    // Not Ctrl-C: when the tests are a background job, `run` inherits an ignored SIGINT.
    seen.0.process_mut().signal(Signal::SIGTERM).unwrap();
    unseen.0.process_mut().signal(Signal::SIGTERM).unwrap();
    assert!(!unseen.0.exp_eof().unwrap().contains("steps"));
    seen.0.exp_eof().unwrap();
    assert_eq!([desk.read("output"), desk.read("errors")], ["started\n", ""]);
}

#[test]
fn up_reaches_the_line_above_in_an_unfinished_entry() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers("const f = function (n) {\r", "");
    terminal.answers("  return n + 10x\r", "");
    terminal.answers("\x1b[A", "...> ");
    terminal.answers("\x7f0\x1b[B}\r", "f = [Function");
    terminal.answers("f(1)\r", "\n101\n");
    terminal.answers(":save a.session\r", "Wrote");
    terminal.leave();
    assert!(desk.read("a.session").contains("jsy3> const f = function (n) {\n...>   return n + 100\n...> }\n"));
}

#[test]
fn ctrl_c_leaves_a_quiz_and_on_an_empty_line_says_how_to_exit() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers(":quiz 1 + 2\r", "Step 1");
    terminal.answers("\x03", "Score");
    assert!(terminal.answers("\x03", "`:quit` or press Ctrl-D").contains("jsy3> "));
    assert!(!terminal.answers("1 +\x03", "").contains("Ctrl-D"));
    terminal.answers(":save a.session\r", "Wrote");
    terminal.leave();
    desk.assert_replays("a.session");
}

#[cfg(target_os = "linux")]
#[test]
fn a_bad_byte_in_the_history_loses_no_entry_and_saving_goes_on() {
    let (desk, history) = (Desk::new(), ".local/state/steplab/history");
    desk.write(history, b"#V2\n100 + 1\n'\xe9' + '\xc3\xbc'\n200 + 2\n");
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers("\x1b[A\r", "\n202\n");
    terminal.answers("300 + 3\r", "\n303\n");
    terminal.leave();
    assert_eq!(desk.read(history), "#V2\n100 + 1\n'é' + 'ü'\n200 + 2\n300 + 3\n");
}

#[test]
fn the_banner_names_the_edition() {
    let desk = Desk::new();
    for (edition, expected) in [("", "jsy3 of the 2014"), ("2024", "jsy3-2024 of the 2024 edition")] {
        let mut terminal = Terminal::spawn(&desk, "", &[("STEPLAB_EDITION", edition)]);
        assert!(terminal.expect(READY).contains(expected));
        terminal.leave();
    }
}
