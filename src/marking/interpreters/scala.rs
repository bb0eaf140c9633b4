//! The mini-Scala course. Its interpreters give a value or an error, and every kind of error looks the same.

use std::rc::Rc;

use super::comparison::{Comparison, Difference, Stage, Symptom, Verdict};
use super::output::{Exception, listed_lines};
use super::reference::{Evaluation, Typing, entry};
use super::testing::course::{Case, Course, Generator, LIMITS, Reply};
use super::testing::tables::{self, TabledCourse};
use crate::semantics::words::clipped;
use crate::semantics::{Fault, JudgmentKind, Language, Rule, TokenKind, Tree};

pub struct Scala(pub Rc<dyn Language>);

/// The binary operators, and then the other signs that a bare operand must not have.
const OPERATORS: [&str; 6] = ["+", "-", "<", "==", "=", "=>"];

/// What the course's `run` should make of a program.
struct Expected {
    /// The value, or why the program is ill-typed.
    outcome: Result<String, String>,
    rules: Vec<Rule>,
    /// The typing rules that would have to let an ill-typed program through, innermost first.
    failed: Vec<Rule>,
    premises: Vec<(Rule, String)>,
}

/// These have a part in every program, so a failure says nothing about them.
fn is_telling(rule: &Rule) -> bool {
    !["TypeProgram", "EvalProgram"].contains(&rule.name)
}

fn is_value(text: &str) -> bool {
    text.parse::<i64>().is_ok() || text.parse::<bool>().is_ok() || (text.starts_with('<') && text.ends_with('>'))
}

impl Scala {
    /// Whether the course's parser reads `text` as we do. It groups all operators to the right, at one level, and
    /// wants a `;` after each declaration.
    fn is_read_alike(&self, text: &str, tree: &Tree) -> bool {
        let tokens: Vec<_> = self.0.lexicon().code_tokens(text).collect();
        let count = |words: &[&str]| tokens.iter().filter(|token| words.contains(&token.text)).count();
        let is_operand_plain = |&operand: &usize| {
            let span = &tree[operand].span;
            let own = || tokens.iter().filter(|token| span.contains(&token.start));
            let mut depth = 0;
            let mut outside = own().filter(|token| {
                depth += i32::from(matches!(token.text, "(" | "{")) - i32::from(matches!(token.text, ")" | "}"));
                depth == 0
            });
            let is_simple = outside.all(|token| !OPERATORS.contains(&token.text) && token.kind != TokenKind::Keyword);
            let is_enclosed = text[..span.start].trim_end().ends_with(['(', '{'])
                && text[span.end..].trim_start().starts_with([')', '}']);
            tree[operand].children.is_empty() || is_simple || is_enclosed
        };
        let mut operations = tree.nodes.iter().filter(|node| OPERATORS[..4].contains(&node.label.as_str()));
        operations.all(|node| node.children.iter().all(is_operand_plain))
            && count(&[";"]) == count(&["val", "var", "def", "trait"])
            && !tokens.windows(2).any(|pair| pair[0].text == "-" && pair[0].end() == pair[1].start)
    }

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
                    premises: Vec::new(),
                })
            }
            Err(error) => (error.fault == Fault::Type).then(|| Expected {
                outcome: Err(error.message.clone()),
                rules: typing.failed.clone(),
                failed: typing.failed.into_iter().rev().filter(is_telling).collect(),
                premises: typing.premises,
            }),
        }
    }
}

impl TabledCourse for Scala {
    fn tables(&self) -> [&'static str; 2] {
        [include_str!("programs/scala-aimed.txt"), include_str!("programs/scala-grammar.txt")]
    }
}

impl Course for Scala {
    fn language(&self) -> &dyn Language {
        &*self.0
    }

    fn trivial(&self) -> Vec<String> {
        ["1", "true", "1 + 2"].map(str::to_owned).into()
    }

    fn advice(&self) -> &'static str {
        "the homework needs a `main` that prints what `run` gives for a program; docs/interpreters.md has one"
    }

    fn aimed(&self) -> Vec<Case> {
        tables::aimed(self)
    }

    fn generator(&self, seed: u64) -> Generator<'_> {
        tables::generator(self, seed)
    }

    fn admit(&self, text: &str) -> Option<Case> {
        Some(Case { text: text.to_owned(), aims: Vec::new(), rules: self.expected(text)?.rules })
    }

    fn atoms(&self) -> Vec<String> {
        ["1", "true"].map(str::to_owned).into()
    }

    fn respell(&self, text: &str) -> Option<String> {
        let tree = self.0.parse_tree(&entry(text, &LIMITS)).ok()?;
        self.is_read_alike(text, &tree).then(|| text.to_owned())
    }

    fn unevaluated(&self, text: &str) -> Option<[String; 2]> {
        let value = self.expected(text)?.outcome.ok()?;
        let other = if value.parse::<bool>().is_ok() { "true" } else { "1" };
        Some([text, other].map(|branch| format!("if (true) {other} else {{ {branch} }}")))
    }

    fn kindred(&self) -> &'static [&'static str] {
        &["EvalIfTrue EvalIfFalse", "TypeValidTrait TypeValidArrow TypeValidInt TypeValidBool"]
    }

    fn compare(&self, text: &str, Reply { lines, .. }: &Reply) -> Comparison {
        let Some(Expected { outcome, rules, failed, premises }) = self.expected(text) else {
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
        Comparison::of(Difference {
            involved: super::comparison::distinct(involved),
            suspects: failed,
            facets: premises,
            ..difference
        })
    }

    fn rules(&self) -> Vec<Rule> {
        // The handout has no small steps.
        self.0.rules().iter().filter(|entry| entry.judgment != JudgmentKind::Step).map(|entry| entry.rule).collect()
    }
}
