//! Long programs can be followed on a small screen.

use crate::common::steplab;

const PROGRAMS: [&str; 5] = ["bank.jsy", "lists.jsy3", "shapes.jsy4", "trees.scala", "primes.stack"];

/// The lines of each step of a trace that is laid out.
fn steps(program: &str, width: usize) -> Vec<Vec<String>> {
    let outcome = steplab(&["trace", "--width", &width.to_string(), &format!("tests/states/programs/{program}")], "");
    assert_eq!(outcome.status, 0, "{}", outcome.text());
    let mut steps: Vec<Vec<String>> = Vec::new();
    for line in outcome.stdout.lines().skip_while(|line| line.starts_with("language: ")) {
        if line.starts_with(&format!("{:>4}  ", steps.len())) {
            steps.push(Vec::new());
        }
        steps.last_mut().unwrap().push(line.to_owned());
    }
    steps
}

#[test]
fn every_step_fits_and_some_look_as_they_did() {
    for program in PROGRAMS {
        for width in [80, 50] {
            let steps = steps(program, width);
            assert!(steps.len() > 30, "{program}");
            for step in &steps {
                let fits = step.len() <= 16 && step.iter().all(|line| line.chars().count() <= width);
                assert!(fits, "{program} at {width}:\n{}", step.join("\n"));
            }
            let samples = steps.iter().enumerate().filter(|(number, _)| *number < 3 || number % 17 == 0).take(12);
            let text: Vec<String> = samples.map(|(_, lines)| lines.join("\n")).collect();
            insta::assert_snapshot!(format!("{}_{width}", program.replace('.', "_")), text.join("\n\n"));
        }
    }
}

#[test]
fn a_very_deep_or_long_term_is_laid_out() {
    let deep = format!("{}1 + 1{}", "f(1, ".repeat(3000), ")".repeat(3000));
    let deep = format!("const f = (a: number, b: number) => a; {deep}");
    for program in [deep, "const x = 1 + 1; ".repeat(5000) + "x", "1 + ".repeat(20_000) + "1"] {
        let outcome = steplab(&["trace", "--width", "60", "--to", "2", "--lang", "jsy4", "-"], &program);
        assert!(outcome.stdout.contains('^') && outcome.stdout.lines().count() <= 3 * 16 + 2, "{}", outcome.text());
    }
}
