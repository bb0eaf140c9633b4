//! Conditions on breakpoints and watches.

use crate::desk::{Desk, session, step_shown, unwrapped};

/// Each language's `sum` adds the numbers up to its argument into `total`. Then come conditions: that its argument is 3,
/// that `total` is 12, and one that assigns, allocates and prints and is false.
const PROGRAMS: [(&str, &str, [&str; 3]); 4] = [
    (
        "jsy5",
        "var total = 0; const sum = function sum(n: number): number { total = total + n; return n < 1 ? total : sum(n - 1) }; sum(5)",
        ["n === 3", "total === 12", "(total = 99, console.log({ a: n }), false)"],
    ),
    (
        "jsy5-2024",
        "var total = 0; const sum = function sum(n: const number): number { total = total + n; return n < 1 ? total : sum(n - 1) }; sum(5)",
        ["n === 3", "total === 12", "(total = 99, console.log({ a: n }), false)"],
    ),
    (
        "scala",
        "var total: Int = 0; def sum(n: Int): Int = { val done: Int = total = total + n; if (n < 1) total else sum(n - 1) }; sum(5)",
        ["n == 3", "total == 12", "{ var own: Int = (total = 99); own < 0 }"],
    ),
    (
        "stack",
        ": |> n 1 n < ? 0 ; -1 n + sum # n + ; Return ; |> sum 5 |> i 0 |> total While i 0 < ; total i + |> total -1 i + |> i ; 5 sum # .",
        ["3 =", "total 12 =", "99 |> total \"noise\" False"],
    ),
];

#[test]
fn a_condition_stops_at_the_hit_that_counting_finds_in_both_directions() {
    for (language, program, [is_three, is_twelve, _]) in PROGRAMS {
        // In the stack language, giving `total` its first value is an assignment too.
        let writes_before = if language == "stack" { 3 } else { 2 };
        for (breakpoint, condition, passed) in [(":break sum", is_three, 2), (":watch total", is_twelve, writes_before)]
        {
            let step = format!(":step {program}");
            let counted = session(language, &[&step, breakpoint, &format!(":continue {passed}")]);
            let typed = session(
                language,
                &[&step, &format!("{breakpoint} if {condition}"), ":continue", ":continue", ":reverse"],
            );
            let stops = [counted.last(), &typed.answers[2]].map(step_shown);
            assert!(
                stops[0] == stops[1] && typed.answers[2].starts_with("Breakpoint 1"),
                "{}{}",
                counted.text,
                typed.text
            );
            if breakpoint == ":break sum" {
                assert!(
                    !typed.answers[3].contains("Breakpoint") && step_shown(typed.last()) == stops[0],
                    "{}",
                    typed.text
                );
            } else {
                assert!(typed.answers[2].contains("\n  old: 9\n  new: 12\n"), "{}", typed.text);
            }
        }
    }
}

#[test]
fn a_condition_changes_nothing() {
    for (language, program, [.., meddling]) in PROGRAMS {
        let step = format!(":step {program}");
        let tried =
            session(language, &[&step, &format!(":break sum if {meddling}"), ":continue", ":mem", ":env", ":stats"]);
        let plain = session(language, &[&step, ":break", ":continue", ":mem", ":env", ":stats"]);
        assert_eq!(tried.answers[2..], plain.answers[2..]);
    }
}

#[test]
fn a_condition_that_fails_counts_as_false_and_is_reported_once_in_a_run() {
    let down = "const down = function down(n: number): number { return n < 1 ? 0 : down(n - 1) }";
    for (condition, reason) in [
        ("m < 2", "`m` is not declared"),
        ("n + 1", "it gives `4`, which is neither true nor false"),
        ("n < true", "expected `number`"),
        ("(<{ a: boolean }>null).a", "`null`"),
        ("n === 3 && down(1e9) === 0", "more than 1,000,000 steps"),
    ] {
        let set = format!(":break down if {condition}");
        let typed = session("jsy5", &[down, &set, ":step down(3)", ":continue", ":reverse", ":continue"]);
        let first = unwrapped(&typed.answers[3]);
        assert!(
            first.starts_with("warning: ") && first.contains(reason) && first.ends_with(" 0: number"),
            "{}",
            typed.text
        );
        assert_eq!(typed.text.matches("warning: ").count(), 1, "{}", typed.text);
    }
}

#[test]
fn a_condition_sees_the_scope_of_its_line_its_rule_or_the_function_called() {
    let desk = Desk::new();
    desk.write(
        "a.jsy",
        "const same = x => x\nconst f = n => {\n  const m = n * 10\n  return same(m) + 1\n}\nf(1) + f(2) + f(3)\n",
    );
    for (breakpoint, term) in [
        (":break 4 if m === 20", "11 + ([same](20) + 1)"),
        (":break same if x > 25", "32 + (30 + 1)"),
        (":break DoConst if m > 15", "11 + ([same](20) + 1)"),
        (":break DoArith if n - 1", "const m = 20"),
    ] {
        let typed = desk.session("jsy3", &[":step @a.jsy", breakpoint, ":continue"]);
        assert!(typed.last().contains("Breakpoint 1") && unwrapped(typed.last()).contains(term), "{}", typed.text);
    }
}

#[test]
fn a_condition_sees_parameters_that_a_call_binds_one_by_one() {
    let f = "const f = (a: number, b: var number, c: const number) => a + b + c";
    let typed =
        session("jsy5-2024", &[f, ":break f if a + b + c === 9", ":step f(1, 1, 1) + f(1 + 1, 3, 4)", ":continue"]);
    assert!(typed.last().starts_with("Breakpoint 1") && typed.last().contains("3 + "), "{}", typed.text);
}

#[test]
fn a_condition_that_can_never_be_read_is_refused_at_once() {
    for (language, breakpoint, reason) in [
        ("jsy3", ":break DoArith if", "needs a condition"),
        ("jsy3", ":break DoArith if 1 +* 2", "syntax error"),
        ("lambda", ":break E-AppAbs if x", "no `true`"),
        ("imp", ":break Assign if x <", "syntax error"),
    ] {
        let typed = session(language, &[breakpoint, ":break"]);
        assert!(
            unwrapped(&typed.answers[0]).contains(reason) && typed.last() == "There are no breakpoints.",
            "{}",
            typed.text
        );
    }
}

#[test]
fn a_rule_file_tries_a_condition_by_its_own_rules() {
    let count = ":step x := 0; while x < 9 do x := x + 1";
    let typed = session("imp", &[":break Assign if 2 < x and x < 5", count, ":continue", ":continue", ":reverse"]);
    for (answer, store) in [(2, "x ↦ 3"), (3, "x ↦ 4"), (4, "x ↦ 3")] {
        let answer = unwrapped(&typed.answers[answer]);
        assert!(answer.starts_with("Breakpoint 1") && answer.contains(store), "{}", typed.text);
    }
    let typed = session("imp", &[":break Assign if y = 1", count, ":continue"]);
    assert_eq!(unwrapped(typed.last()).matches("no rule takes `y = 1`").count(), 1, "{}", typed.text);

    let sum = ":step (function sum(n) { return n < 1 ? 0 : n + sum(n - 1) })(5)";
    let typed = session("jsy3.rules", &[":break DoCallRec if n === 2", sum, ":continue"]);
    assert!(typed.last().starts_with("Breakpoint 1") && typed.last().contains("2 < 1"), "{}", typed.text);
}
