//! A right interpreter's output, with one leaf, label or order changed, is never called correct.

use libtest_mimic::Trial;

use crate::bugs::JAVASCRIPTY;
use crate::outputs::{printed, verdicts};
use crate::{long_trial, trials};

/// Nothing in them is left open by the courses, and every change below alters what they mean.
const PROGRAMS: [(u8, &str); 9] = [
    (3, "console.log('[a]'); console.log(1 / (-0)); console.log('4'); (0 * 2) + 3"),
    (3, "const f = function g(x) { return (x < 1) ? 'end' : g(x - 1) }; (!true) || f(1)"),
    (3, "const y = 5; console.log(y > 2); (function (x) { return function (z) { return x - z } })(y)"),
    (4, "console.log({a: {b: 1}, c: 2}); console.log({a: '7', b: -0}); ({a: 1 + 2, b: true})"),
    (4, "const f = function (x: number, y: bool): number { return y ? x : 0 }; console.log('[a]'); f(2 * 3, !false)"),
    (4, "const o = {a: 1, b: 'x'}; console.log(o.b); o.a < 2"),
    (5, "var x = 0; const o = {a: x, b: true}; console.log(o.a = 2); x = x - o.a"),
    (5, "var x = 1; var y = 2; const f = function (z: number) { return y = z + x }; f(3); console.log('[a]'); y < x"),
    (5, "const o = {a: {b: 1}, c: 2}; console.log(o); o.a"),
];

const REPLACEMENTS: [(&str, &str); 27] = [
    ("true", "false"),
    ("false", "true"),
    ("(0.0", "(-0.0"),
    ("-0.0", "0.0"),
    ("-Infinity", "Infinity"),
    ("1.0", "8.0"),
    ("2.0", "8.0"),
    ("3.0", "8.0"),
    ("'7'", "7.0"),
    ("[a]", "WRONG"),
    ("S(", "S(z"),
    ("Plus", "Times"),
    ("Minus", "Plus"),
    ("Lt", "Le"),
    ("Not", "Neg"),
    ("Or", "And"),
    ("Undefined", "N(1.0)"),
    ("TNumber", "TString"),
    ("MVar", "MConst"),
    ("Var(x)", "Var(z)"),
    ("a -> ", "d -> "),
    ("a: ", "d: "),
    (",a)", ",b)"),
    ("A(1)", "A(2)"),
    ("0x1", "0x2"),
    ("number", "string"),
    ("{ b: 1.0 },\n  c: 2.0", "{ c: 2.0 },\n  b: 1.0"),
];

pub fn trials() -> Vec<Trial> {
    let quick = ["jsy3-2024", "jsy4-2014", "jsy5-2016"];
    let of = |driver: &'static str| {
        long_trial(format!("changes::{driver}"), quick.contains(&driver), move || never_correct(driver))
    };
    JAVASCRIPTY.map(of).into_iter().chain(trials![a_string_is_not_the_number_that_it_spells]).collect()
}

/// `output` with the operands of one operator swapped, for each that has two unlike numbers.
fn swapped_operands(output: &str) -> Vec<String> {
    let swapped = |(at, _): (usize, &str)| {
        let (operator, rest) = output[at..].split_once(",N(")?;
        let (left, rest) = rest.split_once("),N(")?;
        let (right, rest) = rest.split_once(')')?;
        let is_plain = operator.len() < 14 && left.parse::<f64>().is_ok() && left != right;
        is_plain.then(|| format!("{}{operator},N({right}),N({left}){rest}", &output[..at]))
    };
    output.match_indices("Binary(").filter_map(swapped).collect()
}

/// `output` with two neighbouring lines swapped, where one holds a term and the other a term or what was printed.
fn swapped_lines(output: &str) -> Vec<String> {
    let lines: Vec<&str> = output.lines().collect();
    let first = lines.iter().position(|line| line.contains(" 1:")).unwrap_or(lines.len());
    let last = lines.iter().rposition(|line| line.contains('(')).unwrap_or(0);
    let swapped = |at: usize| {
        let mut own = lines.clone();
        own.swap(at, at + 1);
        own.join("\n") + "\n"
    };
    let is_term = |line: &str| line.contains('(') || line.ends_with("Undefined");
    (first..last.saturating_sub(1)).filter(|&at| is_term(lines[at]) || is_term(lines[at + 1])).map(swapped).collect()
}

fn never_correct(driver: &str) {
    let most = if std::env::var_os("STEPLAB_THOROUGH").is_some() { usize::MAX } else { 120 };
    let mut random = fastrand::Rng::with_seed(0);
    for (_, program) in PROGRAMS.iter().filter(|(lab, _)| driver[3..4] == lab.to_string()) {
        let output = printed(&format!("{driver} --debug"), program);
        // Lab 3's big-step half is not marked.
        let start = ["# Stepping", "Evaluating with step"].iter().find_map(|heading| output.find(heading));
        let (before, marked) = output.split_at(start.filter(|_| driver.starts_with("jsy3")).unwrap_or(0));
        let mut changed = [swapped_operands(marked), swapped_lines(marked)].concat();
        for (old, new) in REPLACEMENTS {
            changed.extend(
                marked.match_indices(old).map(|(at, _)| [&marked[..at], new, &marked[at + old.len()..]].concat()),
            );
        }
        random.shuffle(&mut changed);
        assert!(changed.len() > 20, "{output}");
        let outputs: Vec<String> =
            [marked.to_owned()].iter().chain(changed.iter().take(most)).map(|own| format!("{before}{own}")).collect();
        let verdicts = verdicts(&outputs);
        assert_eq!(verdicts[0]["status"], "correct", "{output}{}", verdicts[0]);
        for (output, verdict) in outputs.iter().zip(&verdicts).skip(1) {
            // A change to a part of state 0 that the first step drops gives the right run of another program.
            assert!(
                verdict["status"] != "correct" || verdict["program"] != verdicts[0]["program"],
                "{output}{verdict}"
            );
        }
    }
}

fn a_string_is_not_the_number_that_it_spells() {
    let with_states = printed("jsy3-2014 --debug", "console.log('4'); '5'");
    let outputs = [with_states.replace("\n4\n", "\n4.0\n"), with_states.replace("\n5\n", "\n5.0\n"), with_states];
    let statuses: Vec<_> = verdicts(&outputs).iter().map(|verdict| verdict["status"].clone()).collect();
    assert_eq!(statuses, ["wrong", "wrong", "correct"]);
}
