//! The binding tools, and `:compare`.

use insta::assert_snapshot;

use crate::repl;

fn answers(level: &str, entries: &[&str]) -> String {
    entries.iter().map(|entry| format!("{level}> {entry}\n{}", repl(level, entry))).collect()
}

#[test]
fn free_variables() {
    assert_eq!(repl("jsy3", ":free const x = x + y; x + z + y"), "x, y, z\n");
    assert_eq!(repl("jsy3", ":free function f(n) { return f(n) + g }"), "g\n");
    assert_eq!(repl("jsy4", ":free ({ a: b }).c"), "b\n");
    assert_eq!(repl("jsy3", "const y = 1\n:free x => x + y"), "y = 1\ny\n");
    assert_eq!(repl("jsy3", ":free x => x"), "no free variables\n");
}

#[test]
fn substitution_renames_only_when_it_must() {
    assert_snapshot!(answers(
        "jsy3",
        &[
            ":subst 1 + 2 for x in x * x",
            ":subst 3 for x in const x = x; x",
            ":subst y for x in y => x + y",
            ":subst y for x in (y => y)(x)",
            ":subst y for x in const y = x; y",
            ":subst y + y1 for x in y => y2 => x + y + y2",
            ":subst f for x in function f(n) { return f(x) }",
            ":subst y => y for x in y => x(y)",
            ":subst y + z for x in y => z => x",
            ":subst NaN for x in NaN => x",
            ":subst 'for x in' for x in x",
            ":subst 1 for x",
        ]
    ));
}

#[test]
fn a_substituted_term_keeps_its_shape() {
    for (dialect, command, result) in [
        ("jsy3", "1 for x in -x", "-(1)"),
        ("jsy3", "-1 for x in -x", "-(-(1))"),
        ("jsy3", "-y for x in -x", "-(-y)"),
        ("jsy3", "NaN for x in -x", "-(NaN)"),
        ("jsy3", "1 - 2 for x in 3 - x", "3 - (1 - 2)"),
        ("jsy3", "1, 2 for x in f(x)", "f((1, 2))"),
        ("jsy3", "y => y for x in x(1)", "(y => y)(1)"),
        ("jsy3", "const y = 1; y for x in x + 1", "({{ const y = 1; y }}) + 1"),
        ("jsy3", "x + 1 for x in -x", "-(x + 1)"),
        ("jsy4", "1 for x in x.f", "(1).f"),
        ("jsy4", "({}) for x in x; 1", "({}); 1"),
        ("jsy4", "console for x in x.log(1)", "(console).log(1)"),
        ("jsy5-2024", "y for x in (y: var number) => x", "(y1: var number) => y"),
        ("jsy5-2016", "y for x in name y = x; x + y", "name y1 = y; y + y1"),
    ] {
        assert_eq!(repl(dialect, &format!(":subst {command}")), format!("{result}\n"), "{command}");
    }
}

#[test]
fn namesake_interfaces_keep_one_name_each() {
    let entries = "interface T { a: number }\nconst x = <T>null\ninterface T { b: bool }\nconst y = <T>null\n\
                   :type y\n:type x\n:type ({ y: y, x: x })\n:type ({ x: x, y: y })\n";
    let shown = repl("jsy5", entries);
    assert!(shown.ends_with("T_2\nT\n{ y: T_2; x: T }\n{ x: T; y: T_2 }\n"), "{shown}");
}

#[test]
fn renaming_lowering_and_parse_trees() {
    let jsy3 = [
        ":rename const a = (b => b); function f(a) { return f(a) + c }",
        ":rename y => x0 + y",
        ":ast -f(1) * (2 + 3)",
    ];
    let jsy5 = [
        ":rename var a = 1; (ref b: number) => b = a",
        ":lower interface T { next: T } (t: T) => <T>null",
        ":lower interface A { n: number } interface B { a: A } <B>null",
        ":ast var o = { a: <number>1 }; o.a = 2",
    ];
    assert_snapshot!(answers("jsy3", &jsy3) + &answers("jsy5", &jsy5) + &answers("stack", &[":free x"]));
}

#[test]
fn compare_shows_both_scopings() {
    let entries = [
        ":compare const x = 1; const f = y => x; const g = x => f(0); console.log(x); g(2)",
        ":compare (x => y => x)(1)(2)",
        ":compare const f = y => x; (x => f(0))(5)",
    ];
    assert_snapshot!(answers("jsy3", &entries) + &answers("jsy4", &[":compare 1"]));
}

#[test]
fn compare_sees_earlier_entries_and_keeps_nothing() {
    let shown = repl("jsy3", "const x = 'outer'\nconst f = y => x\n:compare const z = 1; (x => f(0))('inner')\n:env\n");
    assert!(shown.lines().any(|line| line.contains("'outer'") && line.contains("'inner'")), "{shown}");
    assert!(!shown.contains("z ="), "{shown}");
}
