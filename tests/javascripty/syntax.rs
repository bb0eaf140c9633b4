//! Blocks in parentheses, the comma that drops a value, and layout.

use crate::common::steplab;
use crate::{DIALECTS, outcome};

#[test]
fn parentheses_that_open_with_a_declaration_are_a_block() {
    for dialect in DIALECTS.split(' ') {
        for (program, value) in [
            ("(const a = 4; a)", "4"),
            ("1 + (const y = 2; y) * 3", "7"),
            ("const a = 1; (const a = 2; a) + a", "3"),
            ("( // a comment\nconst a = 1\nconst b = 2\na + b\n)", "3"),
            ("(const a = 1)", "undefined"),
            ("(const a = 1; (const b = a; b, a + b));", "2"),
            ("const f = 5\n(const a = f; a)", "5"),
            ("const name = 1; const ref = 2; (name) + (ref)", "3"),
        ] {
            assert_eq!(outcome(dialect, program).as_deref(), Ok(value), "{dialect}: {program}");
        }
        for wrong in
            ["(1; const a = 2; a)", "(1; 2)", "(const a = 1; a); a", "(const a = 1; return a)", "(const a = 1; a"]
        {
            assert!(outcome(dialect, wrong).is_err(), "{dialect}: {wrong}");
        }
    }
    assert_eq!(outcome("jsy3", "(x => (const y = x; y))(1)").unwrap(), "1");
    assert_eq!(outcome("jsy5", "(var x = 1; x = 2) + ((var x: number) => x)(1)").unwrap(), "3");
    assert_eq!(outcome("jsy5", "(interface T { a: number } <T>null)").unwrap(), "null");
    assert_eq!(outcome("jsy5-2016", "var y = 1; (ref x = y; x = 2) + (name z = y; z)").unwrap(), "4");
}

#[test]
fn a_comma_that_drops_a_value_is_warned_of() {
    let run = |dialect: &str, program: &str| steplab(&["run", "--lang", dialect, "-e", program], "");
    for (dialect, program, printed, dropped) in [
        ("jsy3", "console.log(\"x is\", 5)", "5\nundefined\n", "`\"x is\"`"),
        ("jsy5-2024", "jsy.print(1, 2, 3); 4", "3\n4\n", "`1, 2`"),
        ("jsy3", "const f = x => x; f(1, 2)", "2\n", "`1`"),
        ("jsy3-2024", "(y => (x => x)(y + 1, 2))(0)", "2\n", "`y + 1`"),
    ] {
        let outcome = run(dialect, program);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (0, printed));
        assert!(outcome.stderr.contains(&format!("drops the value of {dropped}")), "{outcome:?}");
    }
    for (dialect, program) in [
        ("jsy3", "console.log((1, 2)); (x => x)((1, 2)); 1, 2"),
        ("jsy4", "console.log(((x: number, y: number) => ({ a: x, b: 'a, b' }))(1, 2))"),
    ] {
        assert_eq!(run(dialect, program).stderr, "");
    }
}

#[test]
fn every_construct_is_laid_out_by_its_structure_and_reads_back() {
    let program = include_str!("fixtures/every-construct.jsy");
    let first_state = |program: &str| steplab::Stepper::new("jsy5", program).unwrap().state();
    let laid_out = ["80", "50"].map(|width| {
        let shown =
            steplab(&["trace", "--lang", "jsy5", "--width", width, "--no-fold", "--to", "0", "-"], program).stdout;
        let lines = shown.lines().filter(|line| line.starts_with(' ') && !line.contains('^') && !line.contains(" | "));
        let term: String = lines.map(|line| format!("{}\n", &line[6..])).collect();
        assert_eq!(first_state(&format!("{}\n{term}", program.lines().next().unwrap())), first_state(program));
        term
    });
    insta::assert_snapshot!(laid_out.join("\n"));
}
