//! Each command of the debugger.

use insta::assert_snapshot;

use crate::common::steplab;
use crate::desk::{Desk, session, step_shown};

/// A recursive function that prints and assigns, in each language as far as it can.
struct Sample {
    language: &'static str,
    file: &'static str,
    text: &'static str,
    call_rule: &'static str,
    /// What to watch.
    variable: Option<&'static str>,
}

const SAMPLES: [Sample; 5] = [
    Sample {
        language: "jsy3",
        file: "sum.jsy",
        text: "const sum = function sum(n) {\n  console.log(n)\n  return n < 1 ? 0 : n + sum(n - 1)\n}\nsum(2) * 2\n",
        call_rule: "DoCallRec",
        variable: None,
    },
    Sample {
        language: "jsy4",
        file: "sum.jsy",
        text: "const sum = function sum(n: number): number {\n  console.log({ n: n })\n  return n < 1 ? 0 : n + sum(n - 1)\n}\nsum(2) * 2\n",
        call_rule: "DoCallRec",
        variable: None,
    },
    Sample {
        language: "jsy5",
        file: "sum.jsy",
        text: "var calls = 0; const sum = function sum(n: number): number {\n  calls = calls + 1\n  return n < 1 ? 0 : n + sum(n - 1)\n}\nsum(2) * 2\n",
        call_rule: "DoCallRec",
        variable: Some("calls"),
    },
    Sample {
        language: "stack",
        file: "sum.stk",
        text: ": |> n\n  n .\n  1 n < ? 0 ; -1 n + sum # n + ; Return\n; |> sum\n2 sum # 2 * .\n",
        call_rule: "call",
        variable: Some("n"),
    },
    Sample {
        language: "scala",
        file: "sum.scala",
        text: "var calls: Int = 0; def sum(n: Int): Int = {\n  val done: Int = calls = calls + 1\n  if (n < 1) 0 else n + sum(n - 1)\n}\nsum(2) + 3\n",
        call_rule: "DoCallRec",
        variable: Some("calls"),
    },
];

impl Sample {
    /// The answers to `commands`, given at step 0.
    fn answers(&self, commands: &[&str]) -> Vec<String> {
        let start = format!(":step @{}", self.file);
        Desk::new()
            .write(self.file, self.text)
            .session(self.language, &[&[&*start], commands].concat())
            .answers
            .split_off(1)
    }

    fn steps_using(&self, rule: &str) -> Vec<u64> {
        let trace = steplab(&["trace", "--json", "--only", rule, "--lang", self.language, "-"], self.text).json();
        trace.iter().filter_map(|line| line["step"].as_u64()).collect()
    }

    /// Where `breakpoint` stops the run. Going backwards must find the same steps.
    fn hits(&self, breakpoint: &str) -> Vec<u64> {
        let answers = self.answers(&[&[breakpoint][..], &[":continue"; 60], &[":reverse"; 60]].concat());
        let hits = |answers: &[String]| -> Vec<u64> {
            answers.iter().filter(|answer| answer.contains("Breakpoint 1:")).map(|answer| step_shown(answer)).collect()
        };
        let mut backwards = hits(&answers[61..]);
        backwards.reverse();
        assert_eq!(hits(&answers[1..61]), backwards, "{} {breakpoint}", self.language);
        backwards
    }
}

#[test]
fn breakpoints_hit_the_same_steps_in_both_directions() {
    for sample in &SAMPLES {
        let calls = sample.steps_using(sample.call_rule);
        assert_eq!(calls.len(), 3, "{}", sample.language);
        assert_eq!(sample.hits(&format!(":break {}", sample.call_rule.to_uppercase())), calls);
        assert_eq!(sample.hits(":break sum"), calls);
        assert_eq!(
            sample.hits(":break 2"),
            calls.iter().map(|step| step + u64::from(sample.language == "stack")).collect::<Vec<_>>()
        );
        if let Some(variable) = sample.variable {
            assert_eq!(sample.hits(&format!(":watch {variable}")).len(), 3, "{}", sample.language);
        }
        if sample.language != "stack" {
            assert_eq!(sample.hits(":break SearchIf"), sample.steps_using("SearchIf"));
        }
    }
}

#[test]
fn a_walk_through_each_language() {
    for sample in &SAMPLES {
        let (start, until) = (format!(":step @{}", sample.file), format!(":until {}", sample.call_rule));
        let commands = [
            &start,
            &until,
            &until,
            ":where",
            ":env",
            ":mem",
            ":out",
            ":restart",
            &until,
            ":back",
            ":next",
            ":stats",
            ":continue",
        ];
        assert_snapshot!(
            sample.language,
            Desk::new().write(sample.file, sample.text).session(sample.language, &commands).text
        );
    }
}

#[test]
fn going_forward_again_shows_the_same_text() {
    for sample in &SAMPLES {
        let answers = sample.answers(&[":step 12", ":back 12", ":step 12", ":continue", ":restart", ":step 12"]);
        assert_eq!(step_shown(&answers[1]), 0);
        assert_eq!([&answers[2], &answers[5]], [&answers[0]; 2]);
    }
}

#[test]
fn side_effects_count_once_however_often_the_run_is_walked() {
    for (language, declaration, increment, expected) in [
        ("jsy5", "var x = 0", "x = x + 1", "11: number"),
        ("scala", "var x: Int = 0", "x = x + 1", "11: Int"),
        ("stack", "0 |> x", "x 1 + |> x", "stack: top → 11 :: ∅"),
    ] {
        let (step, later) = (format!(":step {increment}"), increment.replace('1', "10"));
        let lines = [declaration, &step, ":continue", ":restart", ":continue", &later, ":back", ":continue", "x"];
        assert_eq!(session(language, &lines).last(), expected);
        assert_eq!(session(language, &[declaration, increment, &later, ":restart", ":continue", "x"]).last(), expected);
    }
}

#[test]
fn an_expression_at_the_step_prompt_sees_the_run_and_leaves_it_alone() {
    let typed =
        session("jsy5", &["var x = 1", ":step x = 5; x + 1", "", "x", "x = 100", "const y = 2", ":continue", "x"]);
    assert_eq!([&typed.answers[3], typed.last()], ["5: number\n", "5: number"]);
    assert!(typed.answers[4].contains("not kept") && typed.answers[5].contains("not kept"), "{}", typed.text);
    assert!(typed.answers[6].ends_with("6: number\n"));
}

#[test]
fn a_failed_run_can_be_walked_backwards() {
    assert_snapshot!(
        session("stack", &["1 0 |> zero zero 6 /", ":back", ":where", "zero", ":step", ":step", ":mem"]).text
    );
}

#[test]
fn stepping_past_the_end_keeps_the_run() {
    let typed = session("jsy3", &[":step 1 + 2 + 3", ":step 1,000", ":step 5", ":back", ":goto 99", ":back 99"]);
    assert!(typed.answers[2].contains("the run has ended, at step 2"), "{}", typed.text);
    assert_eq!(typed.answers[3..].iter().map(|answer| step_shown(answer)).collect::<Vec<_>>(), [1, 2, 0]);
}

#[test]
fn breakpoints_are_listed_deleted_and_checked() {
    let setup = ["var total = 0", "const o = { size: 1 }", "const add = (ref x: number) => x = x + 1", ":break"];
    let slips =
        [":break ad", ":break DoArth", ":break TypeVar", ":break 3", ":watch totl", ":watch add", ":watch o.sise"];
    let set = [":watch total", ":watch o.size", ":watch a1", ":break add", ":delete 2 3", ":delete 9", ":break"];
    let run = [":step add(total), add(o.size), 0", ":out", ":continue", ":continue", ":delete", ":continue"];
    assert_snapshot!(session("jsy5", &[&setup[..], &slips, &set, &run].concat()).text);
}

#[test]
fn a_breakpoint_that_could_never_hit_is_refused() {
    let desk = Desk::new();
    desk.write("a.jsy", "const o = {\n  /* a\n  note */\n  f: 1\n}\nconst n = 1\nvar v = 2\n");
    let lines = [":load a.jsy", ":break 3", ":break 5", ":break 8", ":break a.jsy:4", ":step 1 + 1", ":abort"];
    assert_snapshot!(desk.session("jsy5", &[&lines[..], &[":watch n", ":watch o.f", ":watch v"]].concat()).text);
}

#[test]
fn until_says_when_its_rule_never_came() {
    assert!(
        session("jsy3", &[":step 1 + 2", ":until DoNeg"]).last().starts_with("No step on the way used rule DoNeg.")
    );
    assert!(!session("jsy3", &[":step -2", ":until DoNeg"]).last().contains("No step"));
}

#[test]
fn mem_shows_aliases_and_unreachable_cells() {
    let jsy5 = [":mem", "const a = { n: 1 }", "const b = a", "var c = { inner: a }", "c = { inner: { n: 2 } }", ":mem"];
    let scala = [":lang scala", "var x: Int = 1", "lazy val y: Int = x + 1", "var x: Int = 2", ":mem", "y", ":mem"];
    assert_snapshot!(session("jsy5", &[&jsy5[..], &scala, &[":lang jsy3", ":mem"]].concat()).text);
}

#[test]
fn debug_opens_at_step_0() {
    let outcome = steplab(&["debug", "-e", "1 + 2 + 3"], "\n");
    assert!(step_shown(&outcome.stdout) == 0 && outcome.stdout.contains("3 + 3"), "{outcome:?}");
}
