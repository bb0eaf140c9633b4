//! The stack language's course. Its driver shows no states, only what the program printed.

use std::rc::Rc;

use super::comparison::{Comparison, Difference, Stage, Symptom, Verdict};
use super::output::{Exception, Line, listed_lines};
use super::reference::{Evaluation, entry};
use super::testing::course::{Case, Course, LIMITS};
use crate::semantics::{Language, Rule};

pub struct Stack(pub Rc<dyn Language>);

const PANIC: &str = "panic";

/// The text of a panic is the student's own.
fn canonical(line: &str) -> &str {
    if line.starts_with(PANIC) { PANIC } else { line.trim_end() }
}

/// Whether a closure's link can go stale: one is made inside a call and kept, in a run that also captures.
fn may_go_stale(steps: &[Rule]) -> bool {
    let mut depth = 0;
    let keeps_a_closure = steps.windows(2).any(|pair| {
        depth += i32::from(pair[0].name == "call") - i32::from(pair[0].name.starts_with("ret"));
        depth > 0 && pair[0].name == "pushFun" && !["ret1", "call"].contains(&pair[1].name)
    });
    keeps_a_closure && steps.contains(&Rule::named("ret1"))
}

impl Stack {
    fn evaluate(&self, text: &str) -> Evaluation {
        Evaluation::by_small_steps(&*self.0, &entry(text, &LIMITS))
    }
}

impl Course for Stack {
    fn language(&self) -> &dyn Language {
        &*self.0
    }

    fn trivial(&self) -> &'static [&'static str] {
        &["1 .", "True .", ".", "+"]
    }

    fn advice(&self) -> &'static str {
        "the starter code has `let _ = main ()` commented out; take the comment away, and give no `{}`, since it reads standard input"
    }

    fn programs(&self) -> [&'static str; 2] {
        [include_str!("programs/stack-aimed.txt"), include_str!("programs/stack-grammar.txt")]
    }

    fn admit(&self, text: &str) -> Option<Case> {
        let evaluation = self.evaluate(text);
        let is_small = |line: &String| line.parse::<i64>().ok().is_none_or(|number| number.abs() < 1 << 30);
        let is_fair =
            evaluation.has_ended() && evaluation.output.iter().all(is_small) && !may_go_stale(&evaluation.steps);
        is_fair.then(|| Case { text: text.to_owned(), aims: Vec::new(), rules: evaluation.rules })
    }

    /// Without a run of commands, or without the brackets around some.
    fn smaller(&self, text: &str) -> Vec<String> {
        let tokens: Vec<&str> = self.0.lexicon().code_tokens(text).map(|token| token.text).collect();
        let ranges = (0..tokens.len()).flat_map(|start| (start + 1..=tokens.len()).map(move |end| (start, end)));
        let is_balanced = |&(start, end): &(usize, usize)| {
            let mut opened = tokens[start..end].iter().scan(0, |open, token| {
                *open += match *token {
                    "?" | "While" => 2,
                    ":" => 1,
                    ";" => -1,
                    _ => 0,
                };
                Some(*open)
            });
            opened.try_fold(0, |_, open| (open >= 0).then_some(open)) == Some(0)
        };
        let is_short = |&(start, end): &(usize, usize)| {
            end - start <= 4 || start == 0 || tokens.get(end).is_none_or(|&next| next == ";") || tokens[end - 1] == ";"
        };
        let cuts = |(start, end): (usize, usize)| {
            let (before, after) = (&tokens[..start], &tokens[end..]);
            [
                [before, after].concat().join(" "),
                [before, &["1"], after].concat().join(" "),
                tokens[start..end].join(" "),
            ]
        };
        ranges.filter(is_short).filter(is_balanced).flat_map(cuts).filter(|text| !text.is_empty()).collect()
    }

    fn compare(&self, text: &str, lines: &[Line]) -> Comparison {
        let evaluation = self.evaluate(text);
        let expected: Vec<&str> = evaluation.output.iter().map(|line| canonical(line)).collect();
        let printed = || lines.iter().map(|line| line.text.as_str());
        // Any other line may be the student's debugging.
        let is_known = |line: &&str| {
            let is_word = [PANIC, "true", "false", "<closure>"].iter().any(|word| line.eq_ignore_ascii_case(word));
            is_word || expected.contains(line) || line.parse::<i64>().is_ok()
        };
        let got: Vec<&str> = printed().map(canonical).filter(is_known).collect();
        let panics = |lines: &[&str]| lines.contains(&PANIC);
        let exception = Exception::first(lines, &[]).map(|(_, exception)| exception);
        let symptom = match exception {
            Some(exception) => Symptom::of_crash(&exception),
            None if printed().any(|line| line.trim() == "Parse Error") => Symptom::Rejects,
            None if got == expected => {
                return Comparison { passed: evaluation.rules, ..Comparison::of(Verdict::Agrees) };
            }
            None if panics(&expected) && !panics(&got) => Symptom::MissedError,
            None if panics(&got) && !panics(&expected) => Symptom::WrongError,
            None => Symptom::WrongOutput,
        };
        let shown = exception
            .map_or_else(|| listed_lines(printed().filter(|line| !line.is_empty())), |own| own.text.to_owned());
        let difference = Difference::new(Stage::Result, symptom, shown, listed_lines(expected));
        Comparison::of(Difference { involved: evaluation.rules, ..difference })
    }

    fn rules(&self) -> Vec<Rule> {
        self.0.rules().iter().map(|entry| entry.rule).collect()
    }
}
