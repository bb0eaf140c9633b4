//! The REPL on a pseudo-terminal. Each test waits for what it expects, so a slow machine only makes it slow.

use std::process::Command;
use std::time::Duration;

use rexpect::process::{Signal, WaitStatus};
use rexpect::session::{PtySession, spawn_command};

use crate::desk::Desk;

/// The editor turns bracketed paste on once it has the terminal, just before each prompt.
const READY: &str = "\x1b[?2004h";
const RUNAWAY: &str = "(function f(n: number): number { return f(n) })(0)";

struct Terminal(PtySession);

impl Terminal {
    /// Runs `steplab ARGUMENTS` by the shell, with the desk as its home.
    fn spawn(desk: &Desk, arguments: &str, variables: &[(&str, &str)]) -> Self {
        let mut command = Command::new("/bin/sh");
        command
            .args(["-c", &format!("exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_steplab")])
            .current_dir(desk.folder());
        command.env_clear().env("HOME", desk.folder()).env("TERM", "xterm").env("NO_COLOR", "1");
        command.envs(variables.iter().copied());
        let mut session = spawn_command(command, Some(120_000)).unwrap();
        session.process_mut().set_kill_timeout(Some(1000));
        Self(session)
    }

    fn open(desk: &Desk, arguments: &str) -> Self {
        let mut terminal = Self::spawn(desk, arguments, &[]);
        terminal.expect(READY);
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Waits for `text`, and gives what came before it.
    fn expect(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap().replace("\r\n", "\n")
    }

    /// Presses `keys`, and checks that the screen shows `expected` before the next prompt.
    fn answers(&mut self, keys: &str, expected: &str) -> String {
        self.press(keys);
        let shown = self.expect(READY);
        assert!(shown.contains(expected), "{keys:?} gave {shown:?}");
        shown
    }

    fn leave(mut self) -> String {
        self.press("\x04");
        let rest = self.0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait(), Ok(WaitStatus::Exited(_, 0))));
        rest
    }
}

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
fn keys_typed_ahead_are_not_lost() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.press("const f = function f(n) { return n < 1 ? 0 : f(n - 1) }\rf(200000) + 100\r(200 +\r2)\r");
    terminal.expect("[Function: f]");
    terminal.press("300 + 3\r");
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
    desk.write("endless.stk", "\"started\" While True ; ;");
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
    terminal.answers("7 * magn\t\r", "\n42\n");
    terminal.answers(":step @my\t\t\r", "const magnitude");
    terminal.answers(":break doifT\t\r", "set on rule DoIfTrue");
    terminal.answers(":set max-ste\t\r", "max-steps = ");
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
