//! How a student says which problem an answer is for.

use serde_json::json;

use crate::common::desk::Desk;
use crate::{marked, scores, words};

const SUMS: &str = "[[problem]]\nvalue = '5 + 5'\n[[problem]]\nvalue = '10 + 10'\n[[problem]]\nvalue = '15 + 15'";

#[test]
fn headings_come_in_many_styles() {
    for answers in [
        "Problem 1\n10\nProblem 2\n20\nProblem 3\n30",
        "# Homework 2\nAda\n\n## 1.\n10\n\n## 2. A harder sum\n20\n\n## 3 (1 point)\n```js\n30\n```\nThat was fun.",
        "1) 10\n2) 20\n3) 30",
        "1. 10\r\n2. 20\r\n3. 30\r\n",
        "(1) 10\n\n(2) 20\n\n(3) 30",
        "3) 30\n\n1) 10\n\n2) 20",
        "**Question 1:** 10\n\n---\n\nQ2. 20\n\n// Exercise 3\n30",
        "Problem 1: 10\n## 2.\n20.\n3) Answer: 30",
        "```\n1) 10\n2) 20\n3) 30\n```",
        "## Problem 1\n```\n10\n## Problem 2\n```\n20\n```\n## Problem 3\n30",
    ] {
        assert_eq!(scores(&marked(SUMS, answers)), json!([1, 1, 1]), "{answers}");
    }
}

#[test]
fn numbered_lines_inside_an_answer_are_no_headings() {
    let assignment = "language = 'fae'\n[[problem]]\nvalue = '1'\n[[problem]]\nderive = '|- 1 + 2 => ?'\n\
        [[problem]]\nvalue = '3'";
    let tree = "1. |- 1 => 1   Num\n2. |- 2 => 2   Num\n3. |- 1 + 2 => 3   Add 1, 2";
    for answers in [
        format!("Problem 1\n1\nProblem 2\n{tree}\nProblem 3\n3"),
        format!("1) 1\n2)\n{tree}\n3) 3"),
        format!("1. 1\n\n2.\n{tree}\n\n3. 3"),
    ] {
        assert_eq!(scores(&marked(assignment, &answers)), json!([1, 1, 1]), "{answers}");
    }
}

#[test]
fn guessing_twice_does_not_pay() {
    assert_eq!(scores(&marked(SUMS, "Problem 1\n9\nProblem 1\n10\nProblem 2\n19\n20")), json!([0, 0, 0]));
}

#[test]
fn a_file_with_no_heading_is_unreadable_and_not_wrong() {
    let student = marked(SUMS, "10, 20 and 30");
    assert!(student["status"] == "unreadable" && student["message"].as_str().unwrap().contains("heading"), "{student}");
}

#[test]
fn a_name_can_stand_for_a_heading() {
    let desk = Desk::new();
    desk.write("hw.toml", SUMS).write("class/ada/hw3_Problem1.txt", "10").write("class/ada/q2.md", "Problem 2\n20");
    desk.write("class/ada/Question 3/mine.txt", "30").write("class/ex2.txt", "1) 10\n2) 20\n3) 30");
    for student in desk.run(&words("check --json --assignment hw.toml class"), "").json() {
        assert_eq!(scores(&student), json!([1, 1, 1]), "{student}");
    }
}
