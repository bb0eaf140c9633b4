//! After any walk, the state at step N is that of a straight run at N.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::common::steplab;
use crate::desk::{session, step_shown};

/// Shows the step, and all else that can be seen of the state.
const PROBE: &str = ":back 0\n:mem\n:env\n:where";

fn command(steps: u64, rule: &'static str) -> impl Strategy<Value = String> {
    let plain = [":next", ":out", ":restart", ":continue", ":reverse", ":delete", ":break loop", ":back", ":step"];
    prop_oneof![
        4 => (0..steps + steps / 20).prop_map(|step| format!(":goto {step}")),
        // Checkpoints lie at multiples of a power of two.
        2 => (1..=steps / 1024, 0..3u64).prop_map(|(index, offset)| format!(":goto {}", index * 1024 + offset - 1)),
        2 => (0..5000u64).prop_map(|count| format!(":back {count}")),
        1 => (1..9u64).prop_map(|count| format!(":step {count}")),
        1 => Just(format!(":until {rule}")),
        1 => Just(format!(":break {rule}")),
        6 => prop::sample::select(plain.to_vec()).prop_map(str::to_owned),
    ]
}

fn assert_walks_agree(language: &str, rule: &'static str, program: &str) {
    let result = steplab(&["run", "--json", "--lang", language, "-e", program], "").result();
    let steps = result["steps"].as_u64().unwrap();
    assert!(steps > 10_000 && result["status"] == "value", "{result}");
    let config = ProptestConfig {
        cases: if std::env::var_os("STEPLAB_THOROUGH").is_some() { 8 } else { 1 },
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        max_shrink_iters: 16,
        ..ProptestConfig::default()
    };
    let probes = |commands: &[String]| -> Vec<Vec<String>> {
        let walk: String = commands.iter().map(|command| format!("\n{command}\n{PROBE}")).collect();
        session(language, &[format!(":step {program}{walk}")]).answers[1..]
            .chunks(5)
            .map(|chunk| chunk[1..].to_vec())
            .collect()
    };
    let outcome = TestRunner::new(config).run(&prop::collection::vec(command(steps, rule), 16), |commands| {
        let walked = probes(&commands);
        let mut visited: Vec<u64> = walked.iter().map(|probe| step_shown(&probe[0])).collect();
        let last = visited[visited.len() - 1].to_string();
        visited.sort_unstable();
        visited.dedup();
        let forwards: Vec<String> = visited.iter().map(|step| format!(":goto {step}")).collect();
        let straight: BTreeMap<u64, Vec<String>> = visited.into_iter().zip(probes(&forwards)).collect();
        for probe in &walked {
            prop_assert_eq!(probe, &straight[&step_shown(&probe[0])]);
        }
        // `trace` has no timeline at all. Only the value is written differently, at the end.
        let trace = ["trace", "--width", "80", "--from", &last, "--to", &last, "--lang", language, "-e", program];
        let (traced, shown) = (steplab(&trace, "").stdout, &walked[walked.len() - 1][0]);
        prop_assert!(last == steps.to_string() || traced.starts_with(shown), "{}\n{}", shown, traced);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn jsy3() {
    let program = "const loop = function loop(n) { return n < 2 ? (x => x + n) : (f => g => x => f(g(x)))(loop(n - 1))(loop(n - 2)) }; \
                   loop(15)(0)";
    assert_walks_agree("jsy3", "SearchCall1", program);
}

#[test]
fn jsy4() {
    let program = "const loop = function loop(n: number, o: { s: string; k: number }): number { \
                   return n < 1 ? o.k : loop(n - 1, { s: 'a' + 'b', k: o.k + n }) }; loop(2000, { s: '', k: 0 })";
    assert_walks_agree("jsy4", "DoGetField", program);
}

#[test]
fn jsy5() {
    let program = "var total = 0; const box = { last: { n: 0 } }; const loop = function loop(var n: number): number { \
                   total = total + box.last.n; box.last = { n: n }; return n < 1 ? total : loop(n - 1) }; loop(2000)";
    assert_walks_agree("jsy5", "DoAssignField", program);
}

#[test]
fn stack() {
    let program = ": |> k : k Return ; Return ; |> loop 0 |> i 0 |> sum \
                   While 1000 i < ; i loop # # sum + |> sum i 1 + |> i ; sum .";
    assert_walks_agree("stack", "ret1", program);
}

#[test]
fn scala() {
    let program = "var total: Int = 0; def loop(n: Int): Int = { var own: Int = n; lazy val twice: Int = own + own; \
                   val done: Int = total = total + twice; if (n < 1) total else loop(n - 1) }; loop(2000)";
    assert_walks_agree("scala", "DoForce", program);
}
