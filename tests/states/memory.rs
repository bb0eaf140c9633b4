//! `:mem` never calls a cell unreachable while the term can still reach it.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use crate::common::steplab;
use crate::session;

/// A language, a program and forms on numbers, with `#` for a subterm. Few names, so that they shadow each other.
const GRAMMARS: [(&str, &str, &[&str]); 2] = [
    (
        "jsy5",
        "var x = 1; var y = 2; const f = (x: number) => x + y; var x = #; # + x + y",
        &[
            "(# + #)",
            "(x = #)",
            "f(#)",
            "((x: number) => x + 1)(#)",
            "((var y: number) => #)(#)",
            "((name x: number) => x + x)(#)",
            "((ref y: number) => y = x)(y)",
            "({{ var x = #; # }})",
            "({{ const y = { k: # }; y.k + x; 1 }})",
        ],
    ),
    (
        "scala",
        "var x: Int = 1; lazy val y: Int = x; def f(x: Int): Int = x + y; var x: Int = #; # + x + y",
        &[
            "(# + #)",
            "(x = #)",
            "f(#)",
            "((x: Int) => x + 1)(#)",
            "((y: Int) => #)(#)",
            "{ var x: Int = #; # }",
            "{ lazy val y: Int = #; # }",
        ],
    ),
];

fn filled(form: &str, forms: &[&str], depth: u32, rng: &mut Rng) -> String {
    let mut subterm = || match depth {
        0 => ["x", "y", "1"][rng.usize(..3)].to_owned(),
        _ => filled(forms[rng.usize(..forms.len())], forms, depth - 1, rng),
    };
    form.split('#').map(str::to_owned).reduce(|text, piece| text + &subterm() + &piece).unwrap()
}

/// The addresses in a JSON state's term, and in the cells that those lead to.
fn reached(state: &Value) -> BTreeSet<String> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![&state["state"]]);
    while let Some(text) = pending.pop() {
        for word in text.as_str().unwrap().split(|character: char| !character.is_alphanumeric()) {
            if state["memory"].get(word).is_some() && reached.insert(word.to_owned()) {
                pending.push(&state["memory"][word]);
            }
        }
    }
    reached
}

fn called_unreachable(listing: &str) -> BTreeSet<String> {
    let lines = listing.lines().filter(|line| line.contains("(unreachable)"));
    lines.map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn no_cell_that_the_term_reaches_is_called_unreachable() {
    let rounds = if std::env::var_os("STEPLAB_THOROUGH").is_some() { 200 } else { 15 };
    for (language, program, forms) in GRAMMARS {
        let mut garbage = 0;
        for seed in 0..rounds {
            let program = filled(program, forms, 2, &mut Rng::with_seed(seed));
            let trace = steplab(&["trace", "--json", "--lang", language, "-e", &program], "").json();
            let states = &trace[..trace.len() - 2];
            let input = format!(":step {program}{}", "\n:mem\n:step".repeat(states.len()));
            let shown = session(language, &[&input]).stdout;
            for (number, state) in states.iter().enumerate() {
                let after = shown.split_once(&format!("{number:>4}  ")).expect(&program).1;
                let listing = after.split_once(&format!("\n{:>4}  ", number + 1)).expect(&program).0;
                let dead = called_unreachable(listing);
                assert!(dead.is_disjoint(&reached(state)), "{program}\n{state}\n{listing}");
                garbage += dead.len();
            }
        }
        assert!(garbage > 0, "no {language} program made garbage");
    }
}

#[test]
fn a_global_that_a_parameter_hides_is_still_in_use() {
    for (language, program) in [
        ("jsy5", "var x = 1; const f = (x: number) => x + 1; f(2) + x"),
        ("scala", "var x: Int = 1; val f: Int => Int = (x: Int) => x + 1; f(2) + x"),
    ] {
        let shown = session(language, &[&format!(":step {program}"), ":goto 3", ":mem"]).stdout;
        assert!(shown.ends_with("a1 = 1   (out of scope here: x)\n"), "{shown}");
    }
}
