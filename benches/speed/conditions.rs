//! What the condition of a breakpoint costs.

use anyhow::{Result, ensure};

use crate::measure::{STEPLAB, measure};

struct Case {
    title: &'static str,
    language: &'static str,
    /// It reaches the breakpoint a million times.
    program: &'static str,
    breakpoint: &'static str,
}

const LOOP: &str = "const loop = function loop(n: number): number { return n < 1 ? 0 : loop(n - 1) }; loop(1000000)";

const CASES: [Case; 7] = [
    Case { title: "a call", language: "jsy4", program: LOOP, breakpoint: ":break loop if n < 0" },
    Case { title: "a rule", language: "jsy4", program: LOOP, breakpoint: ":break DoIfFalse if n < 0" },
    Case {
        title: "a call, a million deep, whose condition calls",
        language: "jsy3",
        program: "const odd = x => x < 0; const sum = function sum(n) { return n < 1 ? 0 : n + sum(n - 1) }; sum(1000000)",
        breakpoint: ":break sum if odd(n)",
    },
    Case {
        title: "a watch, with a million live cells",
        language: "jsy5",
        program: "var last = <{}>{ n: 0 }; const loop = function loop(n: number): number { \
                  last = <{}>{ n: n, next: last }; return n < 1 ? 0 : loop(n - 1) }; loop(1000000)",
        breakpoint: ":watch last if n < 0",
    },
    Case {
        title: "a call",
        language: "scala",
        program: "def loop(n: Int): Int = if (n < 1) 0 else loop(n - 1); loop(1000000)",
        breakpoint: ":break loop if n < 0",
    },
    Case {
        title: "a watch",
        language: "stack",
        program: "0 |> i While 1000000 i < ; i 1 + |> i ;",
        breakpoint: ":watch i if 0 i <",
    },
    Case {
        title: "a watch, a million deep",
        language: "stack",
        program: ": |> n 1 n < ? 0 ; -1 n + down # ; Return ; |> down 1000000 down #",
        breakpoint: ":watch n if 0 n <",
    },
];

pub fn section() -> Result<()> {
    println!(
        "\n| a condition tried a million times | language | without (s) | with (s) | added (s) |\n|---|---|--:|--:|--:|"
    );
    for Case { title, language, program, breakpoint } in CASES {
        let time = |breakpoint| {
            measure(
                STEPLAB,
                &["--lang", language],
                &format!(":step {program}\n{breakpoint}\n:continue\n:info breakpoints\n"),
            )
        };
        let (without, with) = (time(":delete")?, time(breakpoint)?);
        ensure!(with.tail.contains(" if "), "`{breakpoint}` was not set");
        println!(
            "| {title} | {language} | {:.2} | {:.2} | {:.2} |",
            without.seconds,
            with.seconds,
            with.seconds - without.seconds
        );
    }
    Ok(())
}
