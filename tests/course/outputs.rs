//! `steplab check` and `:step @FILE` on what a driver printed.

use std::process::Command;

use libtest_mimic::Trial;
use serde_json::Value;

use crate::bugs::JAVASCRIPTY;
use crate::common::desk::Desk;
use crate::{assert_has, language_of, this_program, trials};

pub fn trials() -> Vec<Trial> {
    trials![
        every_layout_is_read_and_its_language_found,
        a_wrong_step_is_shown_with_its_rule,
        each_kind_of_fault_is_placed,
        a_program_may_print_what_looks_like_a_driver,
        an_answer_file_finds_its_program_beside_it,
        a_cut_or_damaged_output_is_never_a_crash,
        the_repl_steps_the_program_of_an_output,
    ]
}

pub fn printed(arguments: &str, program: &str) -> String {
    let desk = Desk::new();
    let mut command = Command::new(this_program());
    command.arg("driver").args(arguments.split(' ')).arg(desk.write("prog.jsy", program).path("prog.jsy"));
    let output = command.output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

pub fn verdicts(outputs: &[String]) -> Vec<Value> {
    let desk = Desk::new();
    for (index, output) in outputs.iter().enumerate() {
        desk.write(&format!("{index:05}.txt"), output);
    }
    let verdicts = desk.run(&["check", "--json", "."], "").json();
    assert_eq!(verdicts.len(), outputs.len());
    verdicts
}

fn every_layout_is_read_and_its_language_found() {
    for driver in JAVASCRIPTY {
        let (program, steps) = match &driver[3..4] {
            "3" => ("const f = function (x) { return x * 2 }; console.log(f(1 + 2)); 'done'", 6),
            "4" => ("const f = function (x: number) { return x }; console.log({a: f(1), b: 'b'}); 1 < 2", 5),
            _ => ("var x = 1; const o = {a: x}; console.log(o.a = 2); x + o.a", 10),
        };
        let outputs = ["", " --sbt --noisy"].map(|flags| printed(&format!("{driver} --debug{flags}"), program));
        for verdict in verdicts(&outputs) {
            assert!(verdict["status"] == "correct" && verdict["step"] == steps, "{driver}: {verdict}");
            // The syntax classes of Lab 5 do not tell its later editions apart.
            let language = if driver.starts_with("jsy5") { "jsy5".to_owned() } else { language_of(driver) };
            assert!(
                verdict["lang"].as_str().unwrap().starts_with(language.trim_end_matches("-2016")),
                "{driver}: {verdict}"
            );
            assert_eq!(verdict["problems"][0]["status"], "correct");
        }
    }
}

fn a_wrong_step_is_shown_with_its_rule() {
    let output = printed("jsy3-2016 --bug=at-least-reversed", "!((4 + 5) >= 3)");
    let shown = ["wrong at step 2", "before    !(9 >= 3)", "got       !false", "expected  !true", "^^^^^"];
    let outcome = Desk::new().run(&["check", "-"], output);
    assert_has(&outcome, 1, &shown);
    assert_has(&outcome, 1, &["SearchUnary > DoInequalityNumber1", "── DoInequalityNumber1"]);
}

fn each_kind_of_fault_is_placed() {
    let cases = [
        ("jsy4-2018 --bug=order-gives-operand-type", "1 < 2", 0, "TypeInequalityNumber", "type is wrong"),
        ("jsy4-2014 --bug=sequence-left-unchecked", "-true; 1", 0, "TypeSeq", "ill-typed program is accepted"),
        ("jsy4-2014 --bug=minus-unwritten", "-((1 + 2) - 3)", 2, "DoArith", "crashes"),
        ("jsy4-2015 --bug=call-unwritten --keep-going", "(function () { return 1 })()", 1, "DoCall", "not written"),
        ("jsy5-2016 --bug=assignment-is-lost", "var x = 1; x = 2; 3", 2, "DoAssignVar", "memory is wrong"),
        ("jsy5-2015 --bug=assignment-is-lost", "var x = 1; x = 2", 2, "DoAssignVar", "memory is wrong"),
        ("jsy3-2024 --bug=print-is-silent", "console.log(1 + 2)", 2, "DoPrint", "printed is wrong"),
        ("jsy4-2014 --bug=field-binds", "const x = 1; ({x: x})", 1, "DoConst", "substitution"),
        ("jsy3-2014 --bug=nan-is-true", "!(0 / 0)", 2, "DoNot", "toBoolean"),
    ];
    let outputs = cases.map(|(driver, program, ..)| printed(&format!("{driver} --debug"), program));
    for ((_, _, step, rule, phrase), verdict) in cases.into_iter().zip(verdicts(&outputs)) {
        let is_placed = verdict["status"] == "wrong" && verdict["step"] == step && verdict["at_fault"] == rule;
        assert!(is_placed && verdict["message"].as_str().unwrap().contains(phrase), "{verdict}");
    }
}

fn a_program_may_print_what_looks_like_a_driver() {
    let texts =
        ["Step 1: N(7.0)", "##    1: N(7.0)", "StuckError", "# Stepping ...", "a),S(b", "[info] x", "File: a", ""];
    let program = |text| format!("console.log('{text}'); '{text}' + ')'");
    let of = |driver: &str| texts.map(|text| printed(&format!("{driver} --debug --keep-going"), &program(text)));
    let outputs = ["jsy3-2014", "jsy3-2016", "jsy5-2016"].map(of).concat();
    for (output, verdict) in outputs.iter().zip(verdicts(&outputs)) {
        assert!(verdict["status"] == "correct" && verdict["step"] == 3, "{output}{verdict}");
    }
}

fn an_answer_file_finds_its_program_beside_it() {
    let desk = Desk::new();
    desk.write("a.ans", "3\n");
    assert_has(&desk.run(&["check", "a.ans"], ""), 1, &["unreadable", "`.jsy`"]);
    for last_state in
        ["# Stepping ...\n## value: N(3.0)\n3.0\n", "## result:\n##  Map(A(1) -> N(1.0))\n##  A(1)\n0x1\n"]
    {
        assert_has(&desk.write("b.ans", last_state).run(&["check", "b.ans"], ""), 1, &["unreadable", "`.jsy`"]);
    }
    assert_has(&desk.run(&[], ":step @a.ans\n"), 0, &["does not show the program"]);
    assert_has(&desk.write("a.jsy", "1 + 2").run(&["check", "a.ans"], ""), 0, &["correct"]);
    assert_has(&desk.run(&[], ":step @a.ans\n:step\n:save a.session\n"), 0, &["DoPlusNumber"]);
    assert_has(&desk.run(&["replay", "a.session"], ""), 0, &["ok"]);
    desk.write("a.jsy", "(function f(x) { return f(x) })(1)");
    assert_has(&desk.run(&["check", "--max-steps", "99", "a.ans"], ""), 3, &["99 steps"]);
    assert_has(&desk.write("a.jsy", "2 + 2").run(&["check", "a.ans"], ""), 1, &["the result is wrong"]);
}

fn a_cut_or_damaged_output_is_never_a_crash() {
    let whole = printed("jsy5-2016 --debug", "var x = 1; (function (y: ref number) { return y = 2 })(x)");
    let ends = (1..whole.len() - 20).step_by(13);
    let cut = verdicts(&ends.clone().map(|end| whole[..end].to_owned()).collect::<Vec<_>>());
    assert!(cut.iter().all(|verdict| verdict["status"] != "correct"), "{cut:?}");
    verdicts(&ends.map(|at| [&whole[..at], &whole[at + 2..]].concat()).collect::<Vec<_>>());
}

fn the_repl_steps_the_program_of_an_output() {
    let desk = Desk::new();
    desk.write("out.txt", printed("jsy5-2016 --debug --sbt", "name x = 1 + 2; x"));
    assert_has(&desk.run(&[], ":step @out.txt\n:step\n"), 0, &["Switched to jsy5-2016", "name x = 1 + 2; x", "DoDecl"]);
}
