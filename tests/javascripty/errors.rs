//! Error messages, as a student reads them.

use insta::assert_snapshot;

use crate::common::steplab;
use crate::{repl, run};

/// The message for each program, all of which must be wrong.
fn messages(level: &str, programs: &[&str]) -> String {
    let message = |program: &&str| {
        let outcome = steplab(&["run", "--lang", level, "-"], program);
        assert_eq!(outcome.status, 1, "{program}: {outcome:?}");
        outcome.stderr
    };
    programs.iter().map(message).collect::<Vec<_>>().join("\n")
}

#[test]
fn habits_from_javascript() {
    assert_snapshot!(messages(
        "jsy3",
        &[
            "if (1 < 2) { 3 } else { 4 }",
            "if (1 < 2) 3",
            "if (1 < 2) { 3 }",
            "const f = function (n) {\n  if (n < 1) return 0;\n  return 1\n}",
            "while (true) { console.log(1) }",
            "for (let i = 0; i < 3; i++) { console.log(i) }",
            "let x = 1",
            "1 == 1",
            "1 != 1",
            "7 % 2",
            "const x = 1; x += 1",
            "const x = 1; x++",
            "const x = 1; ++x",
            "2 ** 3",
            "[1, 2]",
            "`a`",
            "typeof 1",
            "typeof 'a'",
            "throw 'oops'",
            "try { 1 } catch (e) { 2 }",
            "parseInt('4')",
            "print(1)",
            "True",
            "function double(x) { return 2 * x }\ndouble(2)",
            "const add = (x, y) => x + y",
            "const f = () => 1",
            "const f = x => x; f()",
            "const f = x => x; f 3",
            "const f = function (x) { x + 1 }",
            "const f = x => { x + 1 }",
            "return 1",
            "const x;",
            "const function = 1",
            "# a comment",
        ]
    ));
}

#[test]
fn constructs_of_a_higher_level_name_it() {
    let jsy3 =
        ["(x: number) => x", "({ a: 1 })", "'abc'.length", "var x = 1", "const x = 1; x = 2", "null", "Math.sqrt(4)"];
    let jsy4 = ["x => x", "(x: int) => x", "(ref x: number) => x", "<number>1", "interface T { a: number }"];
    let jsy5 =
        ["(x: name bool) => x", "var y = 1; ref x = y", "(a: number, ref b: number) => a", "const x: number = 1"];
    assert_snapshot!([messages("jsy3", &jsy3), messages("jsy4", &jsy4), messages("jsy5", &jsy5)].join("\n"));
}

#[test]
fn syntax_errors() {
    assert_snapshot!(messages(
        "jsy4",
        &[
            "1 +",
            "(1 + 2",
            "1 + 2)",
            "(1 + 2}",
            "true ? 1",
            "'open",
            "/* open",
            "const = 1",
            "({ a 1 })",
            "(x:) => x",
            "1 @ 2"
        ]
    ));
}

#[test]
fn type_errors() {
    assert_snapshot!(messages(
        "jsy5",
        &[
            "1 + 'a'",
            "-true",
            "1 ? 2 : 3",
            "true ? 1 : 'a'",
            "1 === 'a'",
            "((x: number) => x) === ((x: number) => x)",
            "1(2)",
            "((x: number) => x)(1, 2)",
            "((x: number) => x)('a')",
            "({ count: 1 }).cuont",
            "const total = 1; totl",
            "function f(n: number) { return n }",
            "function (n: number): string { return n }",
            "const x = 1; x = 2",
            "var x = 1; x = 'a'",
            "1 = 2",
            "const y = 1; ((ref x: number) => x)(y)",
            "<string>1",
            "(x: int) => x",
            "interface T { a: number } (<T>{ a: 1 }).a",
        ]
    ));
}

#[test]
fn run_time_errors_point_into_deep_calls() {
    let jsy3 =
        ["const down = function down(n) {\n  return n === 0 ? n(1) : 1 + down(n - 1)\n}\ndown(5000)", "(x => x) === 1"];
    let jsy5 = [
        "const down = function down(n: number): number {\n  return n === 0 ? (<{ a: number }>null).a : 1 + down(n - 1)\n}\ndown(5000)",
        "<{ a: number; b: number }>{ a: 1 }",
        "(<{ a: number }><{}>{ a: 'text' }).a * 2",
    ];
    assert_snapshot!([messages("jsy3", &jsy3), messages("jsy5", &jsy5)].join("\n"));
}

#[test]
fn an_error_in_an_earlier_entry_shows_that_entry() {
    assert!(repl("jsy3", "const call = f => f(1)\ncall(2)\n").contains("const call = f => f(1)"));
}

#[test]
fn pasted_characters_are_named() {
    assert_snapshot!(messages(
        "jsy3",
        &[
            "“hi”",
            "‘hi’",
            "3 − 1",
            "3 – 1",
            "x ⇒ x",
            "1 ▷ 2",
            "const ﬁb = 1",
            "2 × 3",
            "1 ≤ 2",
            "1 +\u{200b} 2",
            "1；2"
        ]
    ));
}

#[test]
fn pasted_characters_are_harmless_as_spaces_and_in_strings() {
    assert_eq!(run("jsy3", "1\u{a0}+\u{2009}2 // “−”")["value"], "3");
    assert_eq!(run("jsy3", "'“ﬁ−⇒”'")["value"], "'“ﬁ−⇒”'");
}

#[test]
fn the_mark_stands_under_the_place_after_tabs_and_wide_characters() {
    assert_snapshot!(messages("jsy4", &["\t1 +\ttrue", "'漢字😀' + 1", "'e\u{301}' + 1"]));
    assert_eq!(run("jsy4", "1;\n\t'漢字' + nothing")["error"]["column"], 9);
}

#[test]
fn control_characters_never_come_out_raw() {
    let is_raw = |character: char| character.is_control() && character != '\n';
    for text in ["\u{1b}[2J", "\u{7}", "\u{8}", "\u{7f}", "\u{9b}2J", "\\x1b[2J"] {
        for program in
            [format!("'{text}' + 'a'"), format!("'{text}'(1)"), format!("1 {text} 2"), format!("/* {text} */ x")]
        {
            for verb in [&["run"][..], &["trace"], &["trace", "--json"], &["derive"], &["derive", "--json"]] {
                let shown = steplab(&[verb, &["-"]].concat(), &program).text();
                assert!(!shown.contains(is_raw), "{verb:?} {program:?}: {shown:?}");
            }
            let commands = [":ast", ":compare", ":rename", ":rule", ":break", ":load", ":help", ":lang", ":step"];
            let entries = commands.map(|command| format!("{command} {program}\n")).concat();
            let shown = repl("jsy3", &format!("{entries}:where\n:step\n:why\n:why not DoNeg\nconsole.log('{text}')\n"));
            assert!(!shown.contains(is_raw), "{program:?}: {shown:?}");
        }
    }
}
