//! The trees of `notations.txt`, as people write them.

use crate::{checked, wrong_nodes};

fn fault(case: &str, rewrite: fn(&str) -> String) -> Option<String> {
    let (heading, text) = case.split_once('\n').unwrap();
    let fields: Vec<&str> = heading.split(": ").collect();
    let (language, verdict) = fields[0].split_once(' ').unwrap();
    let result = checked(language, &[], &rewrite(text));
    let blamed: Vec<String> =
        wrong_nodes(&result).iter().map(|node| node["rule"].as_str().unwrap_or("none").to_owned()).collect();
    let is_right = result["status"] == verdict && blamed.join(" ") == *fields.get(2).unwrap_or(&"");
    (!is_right).then(|| format!("{heading}\n    {result}"))
}

fn check_all(rewrite: fn(&str) -> String) {
    let all = include_str!("notations.txt").replace('\r', "");
    let faults: Vec<String> = all.split("\n=== ").skip(1).filter_map(|case| fault(case, rewrite)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_tree_gets_its_verdict() {
    check_all(str::to_owned);
}

#[test]
fn line_ends_and_trailing_spaces_change_no_verdict() {
    check_all(|text| format!("\u{feff}{}", text.replace('\n', "  \r\n")));
}

#[test]
fn the_spaces_of_a_web_page_and_the_colours_of_a_terminal_change_no_verdict() {
    check_all(|text| text.replace(' ', "\u{a0}"));
    check_all(|text| text.lines().map(|line| format!("\u{1b}[1;32m{line}\u{1b}[0m\u{200b}\n")).collect());
}
