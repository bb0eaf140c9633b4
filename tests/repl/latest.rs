//! Every command is about the latest entry, or says which it is about.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::desk::{Desk, session, unwrapped};

const NULL: &str = "(<{ a: number }>null).a";

#[test]
fn a_plain_entry_takes_the_place_of_a_traced_run_until_that_is_revisited() {
    let typed = session("jsy3", &[":trace 1 + 2", "3 * 4 * 5", ":why", ":stats", ":revisit", ":why", ":stats"]);
    assert!(typed.answers[2].contains("12 * 5 ⟶ 60") && typed.answers[3].starts_with("2  steps\n"), "{}", typed.text);
    assert!(typed.answers[5].contains("1 + 2 ⟶ 3") && typed.answers[6].starts_with("1  step\n"), "{}", typed.text);
}

#[test]
fn a_derivation_is_what_is_exported_after_derive() {
    let desk = Desk::new();
    let input = ":trace 1 + 2\n:derive 3 * 4\n:export d.tex\n:export d.json\n:export d.txt\n:export d.html\n";
    let outcome = desk.run(&["--lang", "jsy4"], input);
    let derived = |format| desk.run(&["derive", "--lang", "jsy4", "--format", format, "-e", "3 * 4"], "").stdout;
    assert_eq!([desk.read("d.tex"), desk.read("d.json"), desk.read("d.txt")], ["latex", "json", "text"].map(derived));
    assert!(
        outcome.stdout.ends_with("Wrote d.txt.\n(This is of the earlier run of `1 + 2`.)\nWrote d.html.\n"),
        "{outcome:?}"
    );
}

#[test]
fn a_failed_program_shows_where_it_failed_what_it_had_and_that_this_is_undone() {
    let desk = Desk::new();
    desk.write("null.jsy", format!("var t = 1\nconst f = (n: number) => n + {NULL}\nt = 2\nf(t) * 3\n"));
    insta::assert_snapshot!(desk.session("jsy3", &[":load null.jsy", ":where", ":bt", ":mem", ":info", "t"]).text);
}

#[test]
fn an_entry_that_stays_out_of_the_transcript_is_still_the_latest() {
    let outcome = Desk::new().run(&[], "1 + 2\n:load missing.jsy\n:stats\n");
    assert!(outcome.stdout.contains("(This is of the earlier run of `1 + 2`.)"), "{outcome:?}");
    session("jsy3", &["1 + 2", ":load missing.jsy", ":stats"]);
}

#[test]
fn compare_sees_the_names_of_the_session() {
    let sum = "const g = function g(n) { return n < 1 ? 0 : n + g(n - 1) }";
    for (language, entries, expected) in [
        ("jsy3", &[sum, ":compare jsy3 jsy3-right-to-left g(4)"][..], "10 │ 10"),
        ("jsy3", &["const x = 1", ":step (y => y + x)(5)", "", ":compare jsy3 jsy4 x + 1"], "2 │ 2"),
        ("jsy5", &["var n = 1", "n = n + 1", "n * 100", ":compare jsy5 jsy5-2024 n + it"], "202 │ 202"),
        ("stack", &["7 |> n", ":compare stack stack n ."], "prints: 7 │ prints: 7"),
        ("lambda", &[":define id = \\x. x", ":compare lambda lambda id (\\y. y)"], "after 1 step."),
        ("jsy5", &["var n = 1", ":compare jsy5 jsy4 n"], "`var n = 1` fails in jsy4"),
    ] {
        let typed = session(language, entries);
        assert!(unwrapped(typed.last()).contains(expected), "{}", typed.text);
    }
}

#[test]
fn mem_sets_the_names_of_outer_calls_apart() {
    let deep = "const deep = function deep(var n: number): number { return n < 1 ? 0 : deep(n - 1) + n }";
    let typed = session("jsy5", &[deep, ":break deep if n === 1", ":step deep(3)", ":continue", ":mem"]);
    assert_eq!(typed.last(), "a1 = 3   (out of scope here: n)\na2 = 2   (out of scope here: n)\na3 = 1   ← n");
}

#[test]
fn in_a_pipe_a_plain_entry_finishes_and_names_the_breakpoint_that_it_passed() {
    let typed = session("jsy3", &["const twice = n => n * 2", ":break twice", "1 + 1", "twice(4)", ":reverse"]);
    assert_eq!(typed.answers[2], "2\n");
    assert!(typed.answers[3].starts_with("(Breakpoint 1 was passed at step 1") && typed.answers[3].ends_with("\n8\n"));
    assert!(typed.last().starts_with("Breakpoint 1: calls of twice\n   1  DoCall"), "{}", typed.text);
}

#[derive(Clone, Copy, Debug)]
enum Action {
    /// A command, or none, before a program that ends well or fails.
    Program(&'static str, bool),
    Refused,
    Move(&'static str),
    Probe(&'static str),
}

fn action() -> impl Strategy<Value = Action> {
    let openings = vec!["", "", "", ":trace ", ":step ", ":derive ", ":type ", ":print "];
    prop_oneof![
        5 => (prop::sample::select(openings), any::<bool>()).prop_map(|(opening, fails)| Action::Program(opening, fails)),
        1 => Just(Action::Refused),
        3 => prop::sample::select(vec![":continue", ":continue", ":back", ":abort", ":revisit"]).prop_map(Action::Move),
        8 => prop::sample::select(vec![":why", ":stats", ":where", ":mem", ":export"]).prop_map(Action::Probe),
    ]
}

/// The program of entry `number` has a mark that no other has, in its memory, its context and each of its steps.
fn mark(number: usize) -> String {
    (7000 + number).to_string()
}

fn marks_in(text: &str, count: usize) -> Vec<usize> {
    (0..count).filter(|&number| text.contains(&mark(number))).collect()
}

fn line(number: usize, action: Action) -> String {
    let mark = mark(number);
    match action {
        // The number of zeros tells the programs' counts of steps apart.
        Action::Program(opening, fails) => {
            let last = if fails { NULL } else { "0" };
            format!("{opening}var v = {mark}; {mark} + ({}{last})", "0 + ".repeat(3 * number + 1))
        }
        Action::Refused => format!("{mark} + nope"),
        Action::Probe(":export") => format!(":export {number}.txt"),
        Action::Move(command) | Action::Probe(command) => command.to_owned(),
    }
}

/// What each entry shows, with what it writes.
fn answers(actions: &[Action]) -> Vec<String> {
    let desk = Desk::new();
    let lines = actions.iter().enumerate().map(|(number, &action)| line(number, action) + "\n:set depth 99\n");
    let stdout = desk.run(&["--lang", "jsy5"], lines.collect::<String>() + ":save all.session\n").stdout;
    desk.assert_replays("all.session");
    let written = |number: usize| std::fs::read_to_string(desk.path(&format!("{number}.txt"))).unwrap_or_default();
    stdout.split("depth = 99\n").enumerate().map(|(number, shown)| shown.to_owned() + &written(number)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: if std::env::var_os("STEPLAB_THOROUGH").is_some() { 300 } else { 16 },
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        max_shrink_iters: 16,
        ..ProptestConfig::default()
    })]

    #[test]
    fn whatever_is_shown_is_of_the_latest_entry_or_says_which_it_is_of(actions in prop::collection::vec(action(), 24)) {
        let (mut latest, mut stepped) = (None, None);
        // The program whose run is paused, and the one that has last been run to its end.
        let (mut paused, mut ran) = (None, None);
        for (number, (&action, answer)) in actions.iter().zip(answers(&actions)).enumerate() {
            let (label, body) = match unwrapped(&answer).split_once("`.)") {
                Some((label, body)) if label.starts_with("(This is of") => (marks_in(label, number).pop(), body.trim().to_owned()),
                _ => (None, unwrapped(&answer)),
            };
            match action {
                Action::Program(opening, _) => {
                    latest = Some(number);
                    if opening == ":trace " || (opening.is_empty() && paused.is_none()) {
                        ran = latest;
                    }
                    if matches!(opening, ":step " | ":trace ") {
                        stepped = latest;
                        paused = latest.filter(|_| opening == ":step ");
                    }
                }
                Action::Refused => latest = Some(number),
                Action::Move(_) if body.is_empty() => {}
                Action::Move(":revisit") => {
                    prop_assert_eq!(marks_in(&body, number).pop(), stepped);
                    paused = paused.filter(|_| paused == stepped);
                    latest = stepped;
                    ran = stepped.filter(|_| paused.is_none());
                }
                Action::Move(":abort") if paused.is_some() => (paused, ran) = (None, None),
                Action::Move(":abort") => {}
                Action::Move(command) => {
                    latest = label.or(paused).or(latest);
                    prop_assert_eq!(marks_in(&body, number).pop().or(latest), latest, "{}", answer);
                    paused = latest.filter(|_| command == ":back");
                    ran = latest;
                }
                // It is an error, which shows nothing.
                Action::Probe(_) if body.is_empty() => {}
                Action::Probe(command) => {
                    let subject = label.or(latest);
                    let named = marks_in(&body, number);
                    match command {
                        ":stats" => {
                            let steps: usize = body.split(' ').next().unwrap().parse().unwrap();
                            let all = 3 * subject.unwrap() + 3;
                            prop_assert!(if paused == subject { steps < all } else { steps == all }, "{}", answer);
                        }
                        ":mem" if paused.is_some() => prop_assert_eq!(paused, subject, "{}", answer),
                        // The memory holds the cells of earlier entries too.
                        ":mem" => prop_assert!(subject != ran || ran.is_none_or(|ran| named.contains(&ran)), "{}", answer),
                        ":where" if body.starts_with("The run has ended") => {
                            prop_assert!(matches!(actions[subject.unwrap()], Action::Program(_, false)) && paused.is_none());
                        }
                        _ => prop_assert_eq!(named, Vec::from_iter(subject), "{}", answer),
                    }
                }
            }
        }
    }
}
