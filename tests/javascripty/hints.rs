//! Following a hint makes its error go away.

use crate::{DIALECTS as ALL, outcome};

const UNTYPED: &str = "jsy3 jsy3-2024";
const TYPED: &str = "jsy4 jsy5 jsy4-2016 jsy5-2016 jsy4-2024 jsy5-2024";
const MEMORY: &str = "jsy5 jsy5-2016 jsy5-2024";
const CASTS: &str = "jsy5 jsy5-2016";

fn hints(dialect: &str, program: &str) -> String {
    let report = outcome(dialect, program).expect_err(program);
    report.split_once("hint: ").map_or("", |(_, hints)| hints).to_owned()
}

/// Dialects, a program with its mistake in `«…»`, what replaces that, and the value that the program then has.
/// In the replacement `$0`, `$1` … are the hint's pieces of code, and after ` @ ` comes what fills each `…` in them.
#[rustfmt::skip]
const MENDED: &[(&str, &str, &str, &str)] = &[
    (ALL, "«while (true) { 1 }»", "$0; loop(3)", "0"),
    (ALL, "«for (let i = 0; i < 3; i++) { 1 }»", "$0; loop(3)", "0"),
    (ALL, "«7 % 3»", "$0; $1", "1"),
    (ALL, "const x = 2; «x ** 3»", "$1", "8"),
    (ALL, "1 «==» 1", "$0", "true"),
    (ALL, "1 «!=» 1", "$0", "false"),
    (ALL, "true «&» false", "$0", "false"),
    (ALL, "true «and» false", "$0", "false"),
    (ALL, "(false «or» true)", "$0", "true"),
    (ALL, "«not» true", "$0", "false"),
    (ALL, "«#» a remark\n1", "$0", "1"),
    (ALL, "«True»", "$0", "true"),
    (ALL, "const e = 1; «print(e)»", "$0", "undefined"),
    (ALL, "const e = 1; «print e»", "$0", "undefined"),
    (ALL, "const p = «console.log»; p(1)", "$0", "undefined"),
    (ALL, "const condition = true; const a = 1; const b = 2; «if (condition) { a } else { b }»", "$0", "1"),
    (ALL, "«let x = 1»; x", "$0 @ 1", "1"),
    (ALL, "«int n = 1»; n", "$0 @ 1", "1"),
    (ALL, "«n = 1»; n", "$0 @ 1", "1"),
    (ALL, "const e = 1; «const x: number = e»; x", "$0", "1"),
    (ALL, "const e = 1; «const x»; x", "$0", "1"),
    (ALL, "1 + «const x = 1; x»", "$0", "2"),
    (ALL, "console.log(«const x = 1; x»)", "$0", "undefined"),
    (ALL, "const total = 1; «totl»", "$0", "1"),
    (UNTYPED, "const f = x => x; «f 3»", "$0", "3"),
    (UNTYPED, "const f = «(x, y) => x + y»; f(1)(2)", "$2", "3"),
    (UNTYPED, "const f = e «=> { e }»; f(1)", "$0", "1"),
    (UNTYPED, "const f = e «=> { e }»; f(1)", "$1", "1"),
    (UNTYPED, "const f = function (x) { «return» }; f(1)", "$0", "undefined"),
    (UNTYPED, "«function f(x) { return x }»\nf(1)", "$1 @ x @ return x", "1"),
    (UNTYPED, "«const fact = n => n < 1 ? 1 : n * fact(n - 1)»; fact(4)", "$0 @ n < 1 ? 1 : n * fact(n - 1)", "24"),
    (TYPED, "«const f = (n: number) => n < 1 ? 'a' : f(n - 1)»; f(4)", "$0 @ string @ n < 1 ? 'a' : f(n - 1)", "'a'"),
    (TYPED, "«const f = function (n: number): bool { return n < 1 || f(n - 1) }»; f(4)", "$0 @ n < 1 || f(n - 1)", "true"),
    (TYPED, "(«function f(n: number) { return n }»)(1)", "$0 @ return n", "1"),
    (TYPED, "(«(x: number): number => x»)(1)", "$0 @ x", "1"),
    (TYPED, "(«n» => n)(1)", "$0", "1"),
    (TYPED, "((x: «Number») => x)(1)", "$0", "1"),
    (TYPED, "((x: «numbr») => x)(1)", "$0", "1"),
    (TYPED, "((x: «int») => x)(1)", "$0", "1"),
    (TYPED, "((x: «any») => x)(1)", "$0", "1"),
    (TYPED, "((x: «String») => x)('a')", "$0", "'a'"),
    (TYPED, "((x: «Boolean») => x)(true)", "$0", "true"),
    (TYPED, "((x: «void») => x)(undefined)", "$0", "undefined"),
    (TYPED, "((x: «undefined») => x)(undefined)", "$0", "undefined"),
    (TYPED, "((f: «Function») => f(1))((x: number) => x)", "$0", "1"),
    (TYPED, "((o: «object») => o.x)({ x: 1 })", "$0", "1"),
    (TYPED, "(«[1, 2]»).second", "$0", "2"),
    (TYPED, "(«new Point(1, 2)»).y", "$0", "2"),
    (TYPED, "({ count: 1 }).«cuont»", "$0", "1"),
    (MEMORY, "var x = 1; «x += 5»; x", "$1", "6"),
    (MEMORY, "var x = 2; const k = 1; «x *= k + 2»\nx", "$1", "6"),
    (MEMORY, "var x = 9; true ? «x -= 4» : 0", "$1", "5"),
    (MEMORY, "const o = { n: 8 }; («o.n /= (1 + 1)»), o.n", "$1", "4"),
    (MEMORY, "var total = 1; «total++»; total", "$1", "2"),
    (MEMORY, "var total = 1; «++total»; total", "$1", "2"),
    (MEMORY, "var total = 1; «total--»; total", "$1", "0"),
    (CASTS, "const o = { a: 1 }; («o as {}»)", "$0", "{ a: 1 }"),
    (CASTS, "const o = { a: 1, b: 2 }; «o as { a: number }»; 1", "$0", "1"),
    (CASTS, "((x: «null») => 1)(null)", "$0", "1"),
    (CASTS, "interface T { a: number; t: T } const x = <T>{ a: 1, t: <T>null }; «x.a»", "$0", "1"),
    (CASTS, "interface T { a: number; t: T } const x = <T>{ a: 1, t: <T>null }; «x.t»", "$0", "null"),
    (CASTS, "interface T { a: bool } interface T { t: T } const x = <T>{ t: <T>null }; «x.t»", "$0", "null"),
    (CASTS, "interface Point { a: number } ((p: «Pointt») => 1)(<Point>null)", "$0", "1"),
    (CASTS, "((o: { a: number }) => o.a)(«{ a: 1, b: 2 }»)", "$0", "1"),
    (CASTS, "var o = { a: 1 }; o = «true ? null : null»; o", "$0", "null"),
    ("jsy5", "(«(x: name bool) => x»)(true)", "$3 @ x", "true"),
    ("jsy5-2016 jsy5-2024", "var y = 1; («(ref x: number) => x»)(y)", "$3 @ x", "1"),
    ("jsy4 jsy4-2024", "(«(x: const number)» => x)(1)", "$2", "1"),
];

#[test]
fn the_code_in_a_hint_mends_the_program() {
    for &(dialects, marked, replacement, value) in MENDED {
        let [before, mistake, after] = marked.split(['«', '»']).collect::<Vec<_>>()[..] else { panic!("{marked}") };
        for dialect in dialects.split(' ') {
            let hints = hints(dialect, &[before, mistake, after].concat());
            let mut parts = replacement.split(" @ ");
            let pieces = hints.split('`').skip(1).step_by(2).enumerate();
            let code = pieces.fold(parts.next().unwrap().to_owned(), |code, (index, piece)| {
                code.replace(&format!("${index}"), piece)
            });
            let mended = [before, &parts.fold(code, |code, filling| code.replacen('…', filling, 1)), after].concat();
            assert_eq!(outcome(dialect, &mended).as_deref(), Ok(value), "{dialect}: {marked}\n{hints}\n{mended}");
        }
    }
}

#[test]
fn a_dialect_that_an_error_says_to_switch_to_runs_the_program() {
    let programs = [
        "({ a: 1 }).a",
        "((x: number, y: number) => x)(1, 2)",
        "var x = 1; x = 2",
        "<{}>{ a: 1 }",
        "null",
        "(x: Null) => 1",
        "interface T { a: number } <T>null",
        "name x = 1; x",
        "(x: name bool) => x",
        "(name x: bool) => x",
        "var y = 1; ref x = y; x",
        "var y = 1; (x: name bool) => y",
        "(x: ref number, y: number) => x",
    ];
    for program in programs {
        for first in ALL.split(' ') {
            // A program with two constructs that a dialect lacks may take a switch for each.
            let switch = |dialect: &String| {
                outcome(dialect, program).err()?;
                let hints = hints(dialect, program);
                Some(
                    hints
                        .split_once("`:lang ")
                        .unwrap_or_else(|| panic!("{program}: {hints}"))
                        .1
                        .split('`')
                        .next()?
                        .to_owned(),
                )
            };
            let tried: Vec<String> = std::iter::successors(Some(first.to_owned()), switch).take(5).collect();
            assert!(tried.len() <= 3, "{program}: {tried:?}");
        }
    }
}

#[test]
fn nothing_is_offered_that_would_fail() {
    #[rustfmt::skip]
    let cases = [
        (ALL, "'abc'.length", ["needs", "switch"]),
        (ALL, "const s = 'abc'; s.size", ["needs", "switch"]),
        (UNTYPED, "(s => s.toUpperCase())('abc')", ["needs", "switch"]),
        (ALL, "Math.sqrt(4)", ["needs", "switch"]),
        (TYPED, "(x: Number) => x", ["needs", "switch"]),
        (ALL, "y = 1", ["needs", "switch"]),
        (ALL, "const o = 1; o as {}", ["o(as)", "to call"]),
        (ALL, "const o = 1; o instanceof o", ["o(", "to call"]),
        (ALL, "const f = 1; f 1 2", ["f(1)", "to call"]),
        (ALL, "def f", ["def(f)", "to call"]),
        (CASTS, "interface T { a: number } (<T>{ a: 1 }).b", ["cast", "`(<"]),
        (CASTS, "interface T { t: T } const x = <T>null; interface T { b: bool } x.t", ["`(<", "first"]),
        (CASTS, "((o: { a: number }) => 1)({ b: 1 })", ["cast", "`<"]),
        (CASTS, "((o: { a: number; b: number }) => 1)({ b: 1 })", ["cast", "`<"]),
        ("jsy5", "var p = { a: 1, b: 2 }; ((ref o: { a: number }) => 1)(p)", ["cast", "`<"]),
        (CASTS, "{ interface Point { a: number } } (p: Pointt) => 1", ["did you mean", "`Point`"]),
        (CASTS, "const f = (p: Pointt) => 1; interface Point { a: number }", ["did you mean", "`Point`"]),
    ];
    for (dialects, program, words) in cases {
        for dialect in dialects.split(' ') {
            let report = outcome(dialect, program).expect_err(program);
            assert!(!words.iter().any(|word| report.contains(word)), "{dialect}: {report}");
        }
    }
}

#[test]
fn a_name_used_too_early_is_explained() {
    assert!(hints("jsy3", "const x = x + 1").contains("its own initialiser"));
    assert!(hints("jsy3", "const even = n => odd(n)\nconst odd = n => n").contains("only later, at line 2"));
}
