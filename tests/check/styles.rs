//! An answer key, rewritten in a random mix of styles, is correct; with one step spoiled, it is wrong at that step.

use fastrand::Rng;

use crate::{exercises, is_thorough, verdicts};

#[rustfmt::skip]
const LANGUAGES: [&str; 12] = [
    "jsy3", "jsy4", "jsy5", "stack", "scala", "jsy4-2016", "jsy5-2016", "jsy3-2024", "jsy4-2024", "jsy5-2024", "lambda", "stlc",
];
const ARROWS: [&str; 10] = ["-->", "->", "---->", "→", "⟶", "−→", "—>", "–>", "\u{f0e0}", "==>"];
const HEADINGS: [&str; 6] = ["Problem N", "## Question N", "QN.", "Exercise N:", "**Part N**", ""];
const PROSE: [&str; 4] = [
    "The left side goes first.",
    "Here is my answer, which I haven't checked:",
    "Name: Ada O'Neil",
    "now we use the next rule",
];

#[derive(Clone)]
struct Step {
    term: String,
    rules: Vec<String>,
}

/// The first term, with no rules, and the steps.
type Problem = Vec<Step>;

fn key(language: &str, seed: u64, count: usize) -> Vec<Problem> {
    let text = exercises(language, &["--seed", &seed.to_string(), "--count", &count.to_string(), "--answers"]);
    let step = |line: &str| match line.strip_prefix("--> ").and_then(|line| line.rsplit_once("    by ")) {
        Some((term, rules)) => Step { term: term.to_owned(), rules: rules.split(", ").map(str::to_owned).collect() },
        None => Step { term: line.split("    ").next().unwrap().to_owned(), rules: Vec::new() },
    };
    text.split("\n\n").map(|problem| problem.lines().skip(1).map(step).collect()).collect()
}

struct Writer<'a> {
    random: &'a mut Rng,
    language: &'a str,
}

impl Writer<'_> {
    fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.random.usize(..choices.len())]
    }

    fn term(&mut self, term: &str) -> String {
        let mut term = term.to_owned();
        if self.language.starts_with("jsy") && self.random.bool() {
            term = term.replace(" * ", " × ").replace(" - ", " − ");
            let quotes = ['“', '”'].into_iter().cycle();
            term = term.split('"').zip(quotes).flat_map(|(text, quote)| text.chars().chain([quote])).collect();
            term.pop();
        }
        if self.language.starts_with("jsy") && !term.contains('#') && self.random.bool() {
            term = term.replace(['[', ']'], "");
        }
        term
    }

    fn names(&mut self, rules: &[String]) -> String {
        let mut rules = rules.to_vec();
        match self.random.u8(..3) {
            0 => rules.reverse(),
            1 => rules = rules.split_off(rules.len() - 1),
            _ => {}
        }
        let names = rules.join(self.pick(&[", ", " and ", " > "]));
        if self.random.u8(..5) == 0 { names.to_uppercase() } else { names }
    }

    /// The arrow and what follows the term. A spoiled name has to be written.
    fn step(&mut self, step: &Step, opens_line: bool, must_name: bool) -> (String, String) {
        let has_comments = self.language != "stack";
        let plain = if opens_line && self.random.u8(..5) == 0 { self.pick(&["=>", "="]) } else { self.pick(&ARROWS) };
        // These two are tokens of the typed lambda calculus.
        let arrow = if self.language == "stlc" && !opens_line && ["->", "→", "–>"].contains(&plain) {
            "-->"
        } else {
            plain
        }
        .to_owned();
        let names = self.names(&step.rules);
        match self.random.u8(if must_name { 2 } else { 0 }..9) {
            0 => (arrow, String::new()),
            1 => (arrow, "   (the innermost part goes first)".to_owned()),
            2 => (arrow, format!("   ({names})")),
            3 => (arrow, format!(" [{names}]")),
            4 if has_comments && opens_line => (arrow, format!("  // {names}")),
            5 => (format!("-[{names}]->"), String::new()),
            6 => (format!("{arrow} [{names}]"), String::new()),
            7 if has_comments => (format!("--{names}-->"), String::new()),
            _ => (arrow, format!("  by {names}")),
        }
    }

    fn problem(&mut self, problem: &Problem, spoiled: Option<usize>) -> String {
        let layout = self.random.u8(..7);
        let is_numbered = matches!(layout, 0 | 3) && self.random.bool();
        let number = |number: usize| if is_numbered { format!("{number}. ") } else { String::new() };
        let mut text = if layout == 3 { String::new() } else { number(1) + &self.term(&problem[0].term) };
        for (index, step) in problem.iter().enumerate().skip(1) {
            let (arrow, after) = self.step(step, matches!(layout, 0 | 4 | 6), spoiled == Some(index));
            let term = self.term(&step.term);
            text += &match layout {
                1 => format!(" {arrow}\n{term}{after}"),
                2 => format!(" {arrow} {term}{after}"),
                3 => format!("{}{} {arrow} {term}{after}\n", number(index), self.term(&problem[index - 1].term)),
                4 => format!("\n   {arrow}\n{term}{after}"),
                5 if self.language != "stack" && self.language != "stlc" => format!("\n// {arrow}\n{term}{after}"),
                6 => format!("\n{}\n{arrow} {term}{after}", self.pick(&["", PROSE[0], PROSE[3]])),
                _ => format!("\n{}{arrow} {term}{after}", number(index + 1)),
            };
        }
        text.trim_end().to_owned()
    }

    fn file(&mut self, problems: &[Problem], spoiled: Option<(usize, usize)>) -> String {
        let mut text = String::new();
        for (index, problem) in problems.iter().enumerate() {
            let heading = self.pick(&HEADINGS).replace('N', &(index + 1).to_string());
            let prose = if self.random.bool() { self.pick(&PROSE) } else { "" };
            let fence = self.pick(&["```\n", ""]);
            let work = self.problem(problem, spoiled.filter(|&(which, _)| which == index).map(|(_, step)| step));
            text += &format!("{heading}\n{prose}\n{fence}{work}\n{fence}\n");
        }
        text
    }
}

/// Gives step `index` another number, or the rule of a step that uses other rules.
fn spoil(problem: &mut Problem, index: usize, Writer { random, language }: &mut Writer) -> bool {
    let term = &problem[index].term;
    let is_number = |&(at, _): &(usize, &str)| at == 0 || term[..at].ends_with([' ', '(', '⟨']);
    let number = term.match_indices(|next: char| next.is_ascii_digit()).find(is_number).map(|(at, _)| at);
    let is_other = |rule: &&String| {
        problem[index].rules.iter().all(|own| own.get(..2) != rule.get(..2) || own.starts_with("Do") && own != *rule)
    };
    let other = problem.iter().filter_map(|step| step.rules.last()).find(is_other).cloned();
    match (number, other) {
        // The typed lambda calculus has no numeral but 0.
        (Some(at), _) if random.bool() && *language != "stlc" => problem[index].term.insert_str(at, "77"),
        (_, Some(other)) => problem[index].rules = vec![other],
        _ => return false,
    }
    true
}

#[test]
fn a_key_in_any_mix_of_styles_is_correct_and_a_spoiled_step_is_found() {
    let (rounds, count) = if is_thorough() { (400, 60) } else { (4, 4) };
    let mut failures = Vec::new();
    // Exercises of the last are slow to make.
    for (seed, language) in (1..).zip(LANGUAGES).take(LANGUAGES.len() - usize::from(!is_thorough())) {
        let (key, mut random) = (key(language, seed, count), Rng::with_seed(seed));
        let mut cases = Vec::new();
        for _ in 0..rounds {
            let mut problems: Vec<Problem> =
                (0..random.usize(1..=3)).map(|_| key[random.usize(..key.len())].clone()).collect();
            let mut writer = Writer { random: &mut random, language };
            cases.push((writer.file(&problems, None), problems.len(), None));
            let which = writer.random.usize(..problems.len());
            let step = writer.random.usize(1..problems[which].len());
            if spoil(&mut problems[which], step, &mut writer) {
                cases.push((writer.file(&problems, Some((which, step))), problems.len(), Some((which, step))));
            }
        }
        let verdicts = verdicts(&["--lang", language], cases.iter().map(|(text, ..)| (".txt", text.as_str())));
        for ((text, count, spoiled), verdict) in cases.iter().zip(verdicts) {
            let is_fair = match *spoiled {
                None => verdict["status"] == "correct" && verdict["problems"].as_array().unwrap().len() == *count,
                Some((which, step)) => verdict["step"] == step && verdict["problems"][which]["status"] == "wrong",
            };
            let Some(message) = verdict["message"].as_str().filter(|_| !is_fair) else { continue };
            failures.push(format!(
                "{language}, spoiled {spoiled:?}: step {}, line {}: {message}\n{text}",
                verdict["step"], verdict["line"]
            ));
        }
    }
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures[..failures.len().min(12)].join("\n"));
}

/// Looking for a star's term rules states out without reading them, which must never lose the right one.
#[test]
fn a_star_finds_every_state_of_a_run() {
    for language in ["jsy3", "jsy5", "jsy5-2024", "scala", "stack"] {
        let leaps = |problem: Problem| {
            let (first, last) = (&problem[0].term, &problem[problem.len() - 1].term);
            problem.iter().map(|step| format!("{first}\n-->* {}\n-->* {last}\n", step.term)).skip(1).collect::<Vec<_>>()
        };
        let texts: Vec<String> =
            key(language, 9, if is_thorough() { 300 } else { 6 }).into_iter().flat_map(leaps).collect();
        for (text, verdict) in
            texts.iter().zip(verdicts(&["--lang", language], texts.iter().map(|text| (".txt", text.as_str()))))
        {
            assert_eq!(verdict["status"], "correct", "{text}{verdict}");
        }
    }
}
