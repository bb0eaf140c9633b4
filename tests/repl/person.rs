//! What the REPL does only for a person at a terminal. Its transcript must still replay in a pipe.

use crate::desk::Desk;
use crate::pty::{READY, Terminal};

/// Ends the session, and gives its transcript.
fn saved(desk: &Desk, mut terminal: Terminal) -> String {
    terminal.answers(":save a.session\r", "Wrote");
    terminal.leave();
    desk.assert_replays("a.session");
    desk.read("a.session")
}

#[test]
fn a_plain_entry_stops_at_a_breakpoint_and_counts_when_it_is_finished() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers("const twice = n => n * 2\r", "twice =");
    terminal.answers(":break twice if n > 1\r", "is set");
    assert!(!terminal.answers("twice(1)\r", "\n2\n").contains("Breakpoint"));
    terminal.answers("const eight = twice(4)\r", "Breakpoint 1: calls of twice");
    terminal.answers(":continue\r", "eight = 8");
    terminal.answers("eight + 1\r", "\n9\n");
    saved(&desk, terminal);
}

#[test]
fn an_entry_whose_state_repeats_ends_at_once() {
    for (language, program) in [
        ("jsy3", "(x => x(x))(x => x(x))"),
        ("jsy5", "var on = true; (function f(n: number): number { on = !on; return f(n) })(0)"),
        ("scala", "def f(n: Int): Int = if (n < 1) f(30) else f(n - 1); f(0)"),
        ("stack", "While True ; ;"),
        ("lambda", "(\\x. x x) (\\x. x x)"),
    ] {
        let desk = Desk::new();
        let mut terminal = Terminal::open(&desk, &format!("--lang {language}"));
        terminal.answers(&format!("{program}\r"), "the run never ends");
        saved(&desk, terminal);
    }
}

#[test]
fn a_run_whose_term_repeats_while_its_memory_or_output_moves_on_is_left_to_run() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "--lang jsy5 --max-steps 20000");
    terminal.answers("var n = 0; (function f(): number { n = n + 1; return n < 1000 ? f() : n })()\r", "1000: number");
    let shown = terminal.answers("(function f(): number { console.log(1); return f() })()\r", "has not ended after");
    assert!(shown.contains("`:set max-steps N`") && !shown.contains("--max-steps"), "{shown}");
    saved(&desk, terminal);
}

#[test]
fn a_quiz_gives_a_second_try_and_an_older_transcript_s_does_not() {
    let desk = Desk::new();
    desk.run(&[], ":quiz 2 * 3\nDoNeg\n6\n:save piped.session\n");
    let mut terminal = Terminal::open(&desk, "");
    terminal.answers(":quiz 1 + 2\r", "which rule");
    assert!(!terminal.answers("DoArith\r", "once more").contains("DoPlusNumber"));
    terminal.answers("DoNeg\r", "DoPlusNumber");
    terminal.answers("3\r", "Score: 1 of 2");
    assert!(!terminal.answers(":replay --quiet piped.session\r", "Replayed").contains("differs"));
    saved(&desk, terminal);
}

#[test]
fn declarations_wrap_between_tokens() {
    let desk = Desk::new();
    let fields: Vec<String> = (0..20).map(|index| format!("f{index}: 100")).collect();
    let mut terminal = Terminal::open(&desk, "--lang jsy4");
    for entry in [format!("const wide = {{ {} }}\r", fields.join(", ")), ":env\r".to_owned()] {
        let shown = terminal.answers(&entry, "wide: ");
        let shown = &shown[shown.rfind("wide: ").unwrap()..];
        assert!(shown.lines().all(|line| line.len() <= 80) && shown.matches("100").count() == 20, "{shown}");
    }
    saved(&desk, terminal);
}

#[test]
fn program_lines_that_arrive_together_are_one_paste_which_a_command_ends() {
    for line_end in ["\r", "\n", "\r\n"] {
        let desk = Desk::new();
        let mut terminal = Terminal::open(&desk, "");
        terminal.press(":step ");
        terminal.press(&["const a = 50", "", "  - 8", "a", ":continue", "a + 1", ""].join(line_end));
        terminal.expect("\n43\r");
        terminal.expect(READY);
        let text = saved(&desk, terminal);
        assert!(text.contains("jsy3> :step const a = 50\n...>\n...>   - 8\n...> a\n"), "{text}");
    }
}

#[test]
fn a_pasted_definition_ends_with_its_term() {
    let desk = Desk::new();
    let mut terminal = Terminal::open(&desk, "--lang lambda");
    terminal.pastes(":define id = \\x. x\n:define k = \\x.\n\\y.\n  x\n  id\nid (\\z. z)", "λz. z");
    terminal.answers(":env\r", "id = λx. x\nk = λx. λy. x [id]\n");
    saved(&desk, terminal);
}

#[test]
fn a_dumb_terminal_gets_no_escape_codes_from_a_long_run() {
    let desk = Desk::new();
    let mut terminal = Terminal::spawn(&desk, "--lang stack --max-steps 1000000000000", &[("TERM", "dumb")]);
    terminal.expect("stack> ");
    terminal.press("\"started\" 0 While True ; 1 + ;\n");
    let mut shown = terminal.expect("started\r");
    // The counter appears after a second.
    std::thread::sleep(std::time::Duration::from_millis(1500));
    terminal.press("\x03");
    shown += &terminal.expect("stopped at step");
    assert!(!shown.contains('\x1b'), "{shown:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_history_drops_its_oldest_entry_and_a_failed_write_leaves_it_whole() {
    const HISTORY: &str = ".local/state/steplab/history";
    let desk = Desk::new();
    let entries = |range: std::ops::Range<u32>| range.map(|number| format!("{number} + 1\n")).collect::<String>();
    let full = format!("#V2\n{}", entries(0..10_000));
    desk.write(HISTORY, &full);
    for (setup, expected) in
        [("ulimit -f 8; trap '' XFSZ;", full.clone()), ("", format!("#V2\n{}", entries(1..10_001)))]
    {
        let mut terminal = Terminal::spawn_after(&desk, setup, "", &[]);
        terminal.expect(READY);
        terminal.answers("10000 + 1\r", "10001");
        terminal.leave();
        assert!(desk.read(HISTORY) == expected, "{setup}");
    }
}
