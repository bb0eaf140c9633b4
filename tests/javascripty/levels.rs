//! A program with no `--lang` runs at the lowest level that has all its constructs.

use crate::common::steplab;

#[test]
fn the_lowest_fitting_level_is_chosen() {
    for (program, level) in [
        ("", "jsy3"),
        ("1 + true", "jsy3"),
        ("const ref = 2; 'var null' // var", "jsy3"),
        ("(x => x)(1, 2)", "jsy3"),
        ("(x: number) => x", "jsy4"),
        ("() => 1", "jsy4"),
        ("({ a: 1 }).a", "jsy4"),
        ("(name: string) => name", "jsy4"),
        ("(name x: string) => x", "jsy5"),
        ("var x = 1", "jsy5"),
        ("({ a: 1 }).a = 2", "jsy5"),
        ("null", "jsy5"),
        ("<number>1", "jsy5"),
        ("(x: Null) => 1", "jsy5"),
        ("interface T { a: number }", "jsy5"),
    ] {
        assert_eq!(steplab(&["run", "--json", "-"], program).result()["lang"], level, "{program}");
    }
}

#[test]
fn traces_and_errors_say_which_level_it_was() {
    assert!(steplab(&["trace", "-e", "({ a: 1 }).a"], "").stdout.contains("jsy4"));
    assert!(steplab(&["run", "-e", "var x = 1; x = true"], "").stderr.contains("jsy5"));
}

#[test]
fn a_syntax_error_is_not_blamed_on_the_level() {
    let result = steplab(&["run", "--json", "-"], "var x = 1;\nx = (2 +;").result();
    assert_eq!((&result["lang"], &result["error"]["line"]), (&"jsy5".into(), &2.into()));
}

#[test]
fn asking_for_a_type_picks_a_typed_level() {
    assert_eq!(steplab(&["type", "-e", "1 < 2"], "").stdout, "bool\n");
    assert_eq!(steplab(&["type", "--lang", "jsy3", "-e", "1 < 2"], "").status, 2);
}
