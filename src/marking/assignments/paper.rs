//! An assignment as a sheet to read, with or without its answers.

use super::key::worked_answer;
use super::problem::{ANSWER, Homework, Problem, Property, Task};
use crate::render::article::{Article, Block};
use crate::render::sheet::points_text;
use crate::semantics::Result;

pub fn points_phrase(points: f64) -> String {
    format!("{} point{}", points_text(points), if points == 1.0 { "" } else { "s" })
}

fn asked_of(property: &Property, language: &str) -> String {
    match property {
        Property::Stuck => format!("Give a program of {language} that gets stuck."),
        Property::IllTypedButRuns => format!("Give a program of {language} that has no type, and yet runs to a value."),
        Property::ChangesType => format!("Give a program of {language} whose type a step changes."),
        Property::Differs(other) => {
            format!("Give a program whose result in {language} is not that in `{}`.", other.name)
        }
    }
}

/// What a problem asks, in steplab's words, and the term or the visible tests that go with it.
pub fn statement(problem: &Problem) -> (String, String) {
    let language = format!("`{}`", problem.bench.name);
    let naming = if problem.requires_rules { " Name each rule that you use." } else { "" };
    match &problem.task {
        Task::Reduce(term) => (format!("Reduce this in {language}, one step on each line.{naming}"), term.clone()),
        Task::Derive(goal) => (format!("Give a derivation of this in {language}.{naming}"), goal.clone()),
        Task::Value { term, .. } => (format!("Give the value of this in {language}."), term.clone()),
        Task::Type { term, .. } => (format!("Give the type of this in {language}."), term.clone()),
        Task::Program(tests) => {
            let visible = tests.iter().filter(|test| !test.is_hidden);
            let lines: Vec<String> = visible.map(|test| format!("{}   gives   {}", test.run, test.gives)).collect();
            let place =
                if lines.is_empty() { String::new() } else { format!(", to put for `{ANSWER}` in tests like these") };
            (format!("Write a term of {language}{place}."), lines.join("\n"))
        }
        Task::Counterexample(property) => (asked_of(property, &language), String::new()),
        Task::Rules(task) => {
            let visible = task.tests.iter().filter(|test| !test.is_hidden);
            let lines: Vec<&str> = visible.map(|test| &*test.run).collect();
            let trial = if lines.is_empty() { "" } else { " They are tried on programs like these." };
            (format!("Write rules that extend {language}.{trial}"), lines.join("\n"))
        }
        Task::Manual => (String::new(), String::new()),
    }
}

fn paragraphs(text: &str) -> impl Iterator<Item = Block> {
    text.split("\n\n")
        .filter(|paragraph| !paragraph.trim().is_empty())
        .map(|text| Block::Paragraph(text.trim().to_owned()))
}

fn question(problem: &Problem, blocks: &mut Vec<Block>) {
    let (asked, shown) = statement(problem);
    blocks.extend(paragraphs(&problem.text));
    let definitions = problem.bench.definitions.trim();
    if !definitions.is_empty() && !matches!(problem.task, Task::Manual) {
        blocks.extend([
            Block::Paragraph("You may use these definitions.".to_owned()),
            Block::Code(definitions.to_owned()),
        ]);
    }
    blocks.extend(paragraphs(&asked));
    blocks.extend((!shown.is_empty()).then_some(Block::Code(shown)));
}

fn heading(number: usize, problem: &Problem) -> Block {
    Block::Heading(format!("Problem {number} ({})", points_phrase(problem.points)))
}

pub fn sheet(homework: &Homework) -> Article {
    let mut blocks: Vec<Block> = paragraphs(&homework.text).collect();
    let total = points_phrase(homework.points());
    let advice = "Hand in one text file with a heading for each problem, such as `Problem 2`, or a file for each, \
        such as `problem2.txt`.";
    blocks.push(Block::Paragraph(format!("The sheet is worth {total}. {advice}")));
    for (number, problem) in (1..).zip(&homework.problems) {
        blocks.push(heading(number, problem));
        question(problem, &mut blocks);
    }
    Article { title: homework.title.clone(), blocks }
}

/// The answers alone, so that in Markdown it is an answer file.
pub fn key(homework: &Homework) -> Result<Article> {
    let mut blocks = Vec::new();
    for (number, problem) in (1..).zip(&homework.problems) {
        blocks.push(heading(number, problem));
        let answer = problem.solution.clone().map_or_else(|| worked_answer(problem), |text| Ok(Some(text)))?;
        match answer {
            Some(text) if matches!(problem.task, Task::Manual) => blocks.extend(paragraphs(&text)),
            Some(text) => blocks.push(Block::Code(text)),
            None => blocks.push(Block::Paragraph("The assignment gives no `solution` for this problem.".to_owned())),
        }
    }
    Ok(Article { title: format!("{}: the key", homework.title), blocks })
}
