//! The cases of `written.txt`.

use std::collections::BTreeMap;

use serde_json::Value;

fn holds(header: &str, verdict: &Value) -> bool {
    let (claims, phrases) = header.split_once(" | ").unwrap_or((header, ""));
    let words: Vec<&str> = claims.split(' ').collect();
    let number = |key| words.iter().position(|word| *word == key).map(|at| words[at + 1].parse::<usize>().unwrap());
    let message = verdict["message"].as_str().unwrap();
    let is_kept = |phrase: &str| phrase.is_empty() || message.contains(&phrase[1..]) == phrase.starts_with('+');
    words[0].split('/').any(|status| verdict["status"] == status)
        && number("step").is_none_or(|step| verdict["step"] == step)
        && number("problems").is_none_or(|count| verdict["problems"].as_array().unwrap().len() == count)
        && phrases.split(" | ").all(is_kept)
}

#[test]
fn reductions_are_read_as_people_write_them() {
    let text = include_str!("written.txt").replace('\r', "");
    let mut by_flags: BTreeMap<Vec<&str>, Vec<(&str, &str, &str)>> = BTreeMap::new();
    for (header, body) in text.split("\n%% ").skip(1).map(|case| case.split_once('\n').unwrap()) {
        let words = || header.split(" | ").next().unwrap().split(' ');
        let extension = words().find(|word| word.starts_with('.')).unwrap_or(".txt");
        by_flags
            .entry(words().filter(|word| word.starts_with("--")).collect())
            .or_default()
            .push((header, extension, body));
    }
    assert!(by_flags.values().flatten().count() > 100);
    let mut failures = String::new();
    for (flags, cases) in by_flags {
        let verdicts = crate::verdicts(&flags, cases.iter().map(|&(_, extension, body)| (extension, body)));
        for ((header, _, body), verdict) in cases.iter().zip(verdicts).filter(|(case, verdict)| !holds(case.0, verdict))
        {
            failures += &format!(
                "%% {header}\n{body}\nGOT {} {} {}\n\n",
                verdict["status"], verdict["step"], verdict["message"]
            );
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
