//! Values print and convert as in Node.

use serde_json::json;

use crate::run;

fn assert_values(level: &str, cases: &[(&str, &str)]) {
    for (program, value) in cases {
        assert_eq!(run(level, program)["value"], *value, "{program}");
    }
}

#[test]
fn numbers() {
    assert_values(
        "jsy3",
        &[
            ("1e21", "1e+21"),
            ("1e20", "100000000000000000000"),
            ("1e-7", "1e-7"),
            ("0.000001", "0.000001"),
            ("0.1 + 0.2", "0.30000000000000004"),
            ("-0", "-0"),
            ("'' + -0", "'0'"),
            ("-1 / 0", "-Infinity"),
            ("0 / 0", "NaN"),
            ("NaN === NaN", "false"),
            ("0x1f + 010 + .5 + 5.", "46.5"),
        ],
    );
}

#[test]
fn conversions() {
    assert_values(
        "jsy3",
        &[
            ("'' * 1", "0"),
            ("' 0x10 ' * 1", "16"),
            ("'1f' * 1", "NaN"),
            ("'inf' * 1", "NaN"),
            ("'-Infinity' * 1", "-Infinity"),
            ("undefined + 1", "NaN"),
            ("'' + (x => x)", "'function'"),
            ("'10' < '9'", "true"),
            ("'10' < 9", "false"),
            ("'😀' < '\\uffff'", "true"),
        ],
    );
}

#[test]
fn strings_choose_their_quotes() {
    assert_values(
        "jsy3",
        &[
            (r#""text""#, "'text'"),
            (r#""it's""#, r#""it's""#),
            (r#""'\"""#, r#"`'"`"#),
            (r#""'\"`""#, r#"'\'"`'"#),
            (r#""a\n\t\\""#, r"'a\n\t\\'"),
            (r#""\x1b""#, r"'\x1B'"),
            (r#""\ud83d" + "\ude00""#, "'😀'"),
        ],
    );
}

#[test]
fn functions_and_objects() {
    assert_values(
        "jsy5",
        &[
            ("() => 1", "[Function (anonymous)]"),
            ("function f(): number { return 1 }", "[Function: f]"),
            ("({ b: 'x', a: { c: {} }, n: null })", "{ b: 'x', a: { c: {} }, n: null }"),
            ("({ a: 1, b: 2, a: 3 })", "{ a: 3, b: 2 }"),
            ("const o = { a: 1 }; ({ l: o, r: o })", "{ l: { a: 1 }, r: { a: 1 } }"),
            ("interface T { me: T } const o = { me: <T>null }; o.me = <T>o; o", "{ me: [Circular] }"),
        ],
    );
}

#[test]
fn only_a_printed_string_is_bare() {
    let program = "console.log('a'); console.log({ s: 'a' }); console.log(-0); console.log('x\\ny')";
    assert_eq!(run("jsy4", program)["output"], json!(["a", "{ s: 'a' }", "-0", "x\ny"]));
}

#[test]
fn objects_compare_by_contents_in_jsy4_and_by_address_in_jsy5() {
    assert_values("jsy4", &[("({ a: 1, b: 2 }) === ({ b: 2, a: 1 })", "true")]);
    assert_values("jsy5", &[("({ a: 1 }) === ({ a: 1 })", "false"), ("const o = { a: 1 }; o === o", "true")]);
}
