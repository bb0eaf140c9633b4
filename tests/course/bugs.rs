//! A right interpreter gets no finding, and a planted bug is found with its rule.

use libtest_mimic::Trial;

use crate::{assert_has, language_of, long_trial, test};

#[rustfmt::skip]
pub const JAVASCRIPTY: [&str; 13] = [
    "jsy3-2014", "jsy3-2015", "jsy3-2016", "jsy3-2024", "jsy4-2014", "jsy4-2015", "jsy4-2016", "jsy4-2018", "jsy4-2024",
    "jsy5-2014", "jsy5-2015", "jsy5-2016", "jsy5-2024",
];
const IN_FOLDERS: &str = "--debug --keep-going {dir}";

fn usual_arguments(driver: &str) -> &'static str {
    match driver {
        "stack" => "--quiet",
        "scala" => "{}",
        _ => IN_FOLDERS,
    }
}

fn right(driver: &'static str, arguments: &'static str) -> Trial {
    let is_quick = matches!((driver, arguments), ("stack", _) | ("scala", IN_FOLDERS));
    long_trial(format!("right::{driver} {arguments}"), is_quick, move || {
        let outcome = test(&format!("--lang {}", language_of(driver)), &format!("driver {driver} {arguments}"));
        assert_has(&outcome, 0, &["No findings"]);
        // Without flags, a big-step half that rightly fails hides the small steps.
        let (text, may_be_hidden) = (outcome.text(), driver.starts_with("jsy3") && !arguments.contains("--debug"));
        assert!(may_be_hidden || !(text.contains("Not seen to work") || text.contains("Nothing could be")), "{text}");
    })
}

/// `line` is one of `bugs.txt`.
fn planted(line: &'static str) -> impl Iterator<Item = Trial> {
    let [bug, drivers, rules] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] else { panic!("{line}") };
    drivers.split(' ').map(move |entry| {
        let driver = entry.trim_matches(['!', '~']);
        let arguments = if entry.contains('~') { "--keep-going {}" } else { usual_arguments(driver) };
        long_trial(format!("planted::{bug} {entry}"), entry.contains('!'), move || {
            let flags =
                format!("--json --lang {}{}", language_of(driver), if entry.contains('!') { " --count 0" } else { "" });
            let outcome = test(&flags, &format!("driver {driver} --bug={bug} {arguments}"));
            assert_eq!(outcome.status, 1, "{}", outcome.text());
            let names_rule = |finding: &serde_json::Value| {
                let suspects = finding["suspects"].as_array().unwrap();
                suspects.iter().take(3).any(|suspect| rules.split(' ').any(|rule| suspect == rule))
            };
            // Any other finding would send the student to right code.
            assert!(outcome.json().iter().all(names_rule), "{}", outcome.text());
            // One bug may break several cases of its rule, but it is one rule's bug.
            let findings = outcome.json();
            let mut told = findings.iter().filter(|finding| finding["kind"] != "unwritten");
            let first = told.next().map(|finding| &finding["suspects"][0]);
            assert!(told.all(|finding| Some(&finding["suspects"][0]) == first), "{}", outcome.text());
        })
    })
}

pub fn trials() -> Vec<Trial> {
    let ways = [IN_FOLDERS, "--debug --keep-going --interfaces --sbt --noisy {dir}", "--interfaces {}"];
    let mut trials: Vec<Trial> = JAVASCRIPTY.iter().flat_map(|driver| ways.map(|way| right(driver, way))).collect();
    trials.push(right("jsy4-2014", "--debug {dir}"));
    trials.extend([right("stack", "--quiet"), right("scala", "{}"), right("scala", IN_FOLDERS)]);
    trials.extend(include_str!("bugs.txt").lines().filter(|line| line.contains(" | ")).flat_map(planted));
    trials
}
