//! The mini-Scala course. Its interpreters give a value or an error, and every kind of error looks the same.

use std::rc::Rc;

use super::comparison::{Comparison, Difference, Stage, Symptom, Verdict};
use super::output::{Exception, Line, listed_lines};
use super::reference::{Evaluation, Typing, entry};
use super::testing::course::{Case, Course, LIMITS};
use crate::semantics::words::clipped;
use crate::semantics::{Fault, JudgmentKind, Language, Rule, Token};

pub struct Scala(pub Rc<dyn Language>);

/// What the course's `run` should make of a program.
struct Expected {
    /// The value, or why the program is ill-typed.
    outcome: Result<String, String>,
    rules: Vec<Rule>,
    /// The typing rules that would have to let an ill-typed program through, innermost first.
    failed: Vec<Rule>,
}

/// These have a part in every program, so a failure says nothing about them.
fn is_telling(rule: &Rule) -> bool {
    !["TypeProgram", "EvalProgram"].contains(&rule.name)
}

fn is_value(text: &str) -> bool {
    text.parse::<i64>().is_ok() || text.parse::<bool>().is_ok() || (text.starts_with('<') && text.ends_with('>'))
}

impl Scala {
    /// Nothing unless the program is ill-typed, or ends in an `Int` or a `Boolean`.
    fn expected(&self, text: &str) -> Option<Expected> {
        let entry = entry(text, &LIMITS);
        let typing = Typing::of(&*self.0, &entry);
        match typing.outcome {
            Ok(_) => {
                let evaluation = Evaluation::by_big_steps(&*self.0, &entry);
                let value = evaluation.value.ok().filter(|value| is_value(value) && !value.starts_with('<'))?;
                Some(Expected {
                    outcome: Ok(value),
                    rules: [typing.rules, evaluation.rules].concat(),
                    failed: Vec::new(),
                })
            }
            Err(error) => (error.fault == Fault::Type).then(|| Expected {
                outcome: Err(error.message.clone()),
                rules: typing.failed.clone(),
                failed: typing.failed.into_iter().rev().filter(is_telling).collect(),
            }),
        }
    }
}

impl Course for Scala {
    fn language(&self) -> &dyn Language {
        &*self.0
    }

    fn trivial(&self) -> &'static [&'static str] {
        &["1", "true", "1 + 2"]
    }

    fn advice(&self) -> &'static str {
        "the homework needs a `main` that prints what `run` gives for a program; docs/interpreters.md has one"
    }

    fn programs(&self) -> [&'static str; 2] {
        [include_str!("programs/scala-aimed.txt"), include_str!("programs/scala-grammar.txt")]
    }

    fn admit(&self, text: &str) -> Option<Case> {
        Some(Case { text: text.to_owned(), aims: Vec::new(), rules: self.expected(text)?.rules })
    }

    /// Cuts keep to whole declarations and whole brackets, so no operator loses the brackets that the course needs.
    fn smaller(&self, text: &str) -> Vec<String> {
        let tokens: Vec<Token> = self.0.lexicon().code_tokens(text).collect();
        // The index of the token that closes or ends what starts at `start`.
        let end_of = |start: usize, is_end: fn(&str) -> bool| {
            let mut open = 0;
            (start..tokens.len()).find(|&at| {
                open +=
                    i32::from(matches!(tokens[at].text, "(" | "{")) - i32::from(matches!(tokens[at].text, ")" | "}"));
                open == 0 && is_end(tokens[at].text)
            })
        };
        let before = |at: usize| at.checked_sub(1).map_or(";", |at| tokens[at].text);
        let starts_operand =
            |at: usize| ["=", "=>", ";", "(", "{", ",", "+", "-", "<", "==", "else"].contains(&before(at));
        let span = |start: usize, end: usize| tokens[start].start..tokens[end].end();
        let group = |at: usize| {
            let is_branch = before(at) == ")" && tokens[at].start > tokens[at - 1].end();
            let is_open = matches!(tokens[at].text, "(" | "{") && (starts_operand(at) || is_branch);
            is_open.then(|| end_of(at, |_| true)).flatten().map(|end| span(at, end))
        };
        let mut operands: Vec<_> = (0..tokens.len()).filter_map(group).collect();
        let last = (0..tokens.len()).rfind(|&at| {
            before(at) == ";"
                && (at == 0 || end_of(at, |text| text == ";").is_none())
                && text[..tokens[at].start].matches('{').count() == text[..tokens[at].start].matches('}').count()
        });
        operands.extend(last.map(|at| span(at, tokens.len() - 1)));
        let names =
            (0..tokens.len()).filter(|&at| starts_operand(at) && tokens[at].text.chars().all(char::is_lowercase));
        let names: Vec<_> = names.map(|at| span(at, at)).collect();
        let put = |place: &std::ops::Range<usize>, new: &str| [&text[..place.start], new, &text[place.end..]].concat();
        let mut texts = Vec::new();
        for place in operands.iter().chain(&names) {
            let inside = operands.iter().chain(&names).filter(|own| place.start <= own.start && own.end <= place.end);
            texts.extend(inside.map(|own| &text[own.clone()]).chain(["1", "true"]).map(|new| put(place, new)));
            let whole = &text[place.clone()];
            texts.push(whole.to_owned());
            texts.extend(whole.get(1..whole.len() - 1).map(|inner| inner.trim().to_owned()));
        }
        let declares =
            |&at: &usize| ["val", "var", "lazy", "def", "trait"].contains(&tokens[at].text) && before(at) != "lazy";
        let declarations =
            (0..tokens.len()).filter(declares).filter_map(|at| Some(span(at, end_of(at, |text| text == ";")?)));
        texts.extend(declarations.map(|place| [&text[..place.start], text[place.end..].trim_start()].concat()));
        texts
    }

    fn compare(&self, text: &str, lines: &[Line]) -> Comparison {
        let Some(Expected { outcome, rules, failed }) = self.expected(text) else {
            return Comparison::unknown("the program has no settled result");
        };
        let texts = || lines.iter().map(|line| line.text.trim());
        let refusal = texts().find(|text| text.contains("[ERROR]") || text.contains("PLError"));
        if refusal.is_some_and(|text| text.contains("bad syntax")) {
            return Comparison::unknown("the course's parser refuses it");
        }
        let crash = Exception::first(lines, &[]).map(|(_, exception)| exception).filter(|_| refusal.is_none());
        let value = texts().rfind(|text| is_value(text));
        let shown = || listed_lines(value.or_else(|| texts().rfind(|text| !text.is_empty())));
        let (symptom, got) = match (crash, refusal, &outcome) {
            (Some(crash), ..) => (Symptom::of_crash(&crash), clipped(crash.text, 200)),
            (None, Some(refusal), Ok(_)) => (Symptom::Rejects, clipped(refusal, 200)),
            (None, None, Ok(right)) if value != Some(right) => (Symptom::WrongResult, shown()),
            (None, None, Err(_)) => (value.map_or(Symptom::Crash, |_| Symptom::AcceptsIllTyped), shown()),
            _ => return Comparison { passed: rules, ..Comparison::of(Verdict::Agrees) },
        };
        let expected = outcome.unwrap_or_else(|reason| format!("an error: {reason}"));
        let mut involved: Vec<Rule> = rules.into_iter().filter(is_telling).collect();
        if !failed.is_empty() && symptom != Symptom::AcceptsIllTyped {
            // The interpreter may have crashed before it came to the premise that fails.
            involved.extend(Typing::of(&*self.0, &entry(text, &LIMITS)).rules.into_iter().filter(is_telling));
        }
        let difference = Difference::new(Stage::Result, symptom, got, expected);
        Comparison::of(Difference { involved: super::comparison::distinct(involved), suspects: failed, ..difference })
    }

    fn rules(&self) -> Vec<Rule> {
        // The handout has no small steps.
        self.0.rules().iter().filter(|entry| entry.judgment != JudgmentKind::Step).map(|entry| entry.rule).collect()
    }
}
